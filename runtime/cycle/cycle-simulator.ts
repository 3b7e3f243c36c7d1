// The compiled engine: two values, settled once for each clock edge.
import { known, type Logic } from "../../compiler/logic.ts";
import type { Netlist } from "../../compiler/netlist.ts";
import type { Nets } from "../../compiler/nets.ts";
import type { Simulator, Snapshot, WordPort } from "../simulator.ts";
import { Circuit } from "./circuit.ts";
import { explainAssertion, explainConflict, explainUnrest } from "./diagnosis.ts";
import { Interpreter } from "./interpreter.ts";
import type { SavedPages } from "./memories.ts";
import { compiledPort, writeNets } from "./ports.ts";
import { type CycleLoop, Fault, Programs } from "./programs.ts";
import { type Moment, Timeline } from "./timeline.ts";
import type { Levels } from "./transitions.ts";
import { type Tuning, tuningFor } from "./tuning.ts";

interface CycleSnapshot extends Snapshot {
  readonly moment: Moment;
  readonly condition: Condition;
  readonly state: Uint8Array;
  readonly pages: SavedPages;
}

type Condition = "off" | "poked" | "settled";

const NO_NETS: Nets = [];

export class CycleSimulator implements Simulator {
  readonly engine = "cycle";
  readonly tuning: Tuning;
  /** Is called whenever the circuit has settled. While it is set, `tick` goes edge by edge. */
  onSettled?: () => void;
  private readonly timeline: Timeline;
  private readonly circuit: Circuit;
  private readonly programs: Programs;
  private readonly interpreter: Interpreter;
  private readonly ports = new Map<string, WordPort>();
  /** Its levels are those that the state has seen. A poke of `clk` is at first only in the store. */
  private moment: Moment;
  private condition: Condition = "off";

  /** Throws `NeedsEventEngine` for a design that it cannot run. */
  constructor(
    readonly netlist: Netlist,
    tuning: Partial<Tuning> = {},
  ) {
    this.tuning = { ...tuningFor(netlist), ...tuning };
    this.timeline = new Timeline(netlist);
    this.circuit = new Circuit(netlist, this.timeline.sources, this.tuning);
    this.programs = new Programs(this.circuit, this.timeline);
    this.interpreter = new Interpreter(this.circuit.wiring);
    this.moment = this.timeline.endOf(0, 0);
  }

  get cycle(): number {
    return this.moment.cycle;
  }

  /** The time of the last edge. */
  get time(): number {
    return this.moment.time;
  }

  /** Whether no clock edge has come since the last cycle ended. */
  get betweenCycles(): boolean {
    return this.moment.betweenCycles;
  }

  peek(nets: Nets): Logic {
    return this.interpreter.peek(nets);
  }

  /** X and Z are taken as 0. */
  poke(nets: Nets, { value, unknown }: Logic): void {
    writeNets(this.circuit, nets, value & ~unknown);
    this.disturb();
  }

  port(nets: Nets): WordPort {
    const key = nets.join();
    const port =
      this.ports.get(key) ??
      compiledPort(
        this.circuit,
        nets.slice(),
        (steps) => this.programs.compile(steps),
        () => this.disturb(),
      );
    this.ports.set(key, port);
    return port;
  }

  readWord(memory: number, address: number): Logic {
    return known(this.circuit.memories.read(memory, address));
  }

  writeWord(memory: number, address: number, { value, unknown }: Logic): void {
    this.circuit.memories.write(memory, address, value & ~unknown);
    this.disturb();
  }

  /** The addresses of the words that are not 0. */
  usedWords(memory: number): Iterable<number> {
    return this.circuit.memories.usedWords(memory);
  }

  settle(): void {
    this.absorb();
    if (this.circuit.assertions.length > 0) this.check(this.programs.assertions()());
  }

  phase(): void {
    this.absorb();
    this.cross(this.timeline.after(this.moment));
    if (this.betweenCycles) this.settle();
  }

  tick(cycles = 1, stopOn: Nets = NO_NETS): number {
    const start = this.cycle;
    if (cycles > 0) this.absorb();
    while (this.cycle - start < cycles) {
      const loop = this.betweenCycles && !this.onSettled ? this.programs.loop(this.moment, stopOn) : undefined;
      if (loop) {
        if (this.runLoop(loop, Math.ceil(cycles) - (this.cycle - start))) break;
        continue;
      }
      this.phase();
      if (this.betweenCycles && this.peek(stopOn).value !== 0n) break;
    }
    return this.cycle - start;
  }

  /** Goes on from the end of `cycle`, with the state that `load` pokes and writes. No flip-flop sees an edge. */
  resumeAt(cycle: number, time: number, load: () => void): void {
    this.show(this.timeline.endOf(cycle, time));
    this.condition = "off";
    load();
    this.powerUp();
  }

  snapshot(): Snapshot {
    const { engine, cycle, time, moment, condition } = this;
    const [state, { pages, bytes }] = [this.circuit.state.slice(), this.circuit.memories.save()];
    const snapshot: CycleSnapshot = {
      engine,
      cycle,
      time,
      bytes: bytes + state.length,
      moment,
      condition,
      state,
      pages,
    };
    return snapshot;
  }

  restore(snapshot: Snapshot): void {
    if (snapshot.engine !== this.engine)
      throw new Error(`the cycle engine cannot restore a ${snapshot.engine} snapshot`);
    const { moment, condition, state, pages } = snapshot as CycleSnapshot;
    this.circuit.memories.restore(pages);
    this.circuit.state.set(state);
    [this.moment, this.condition] = [moment, condition];
    this.interpreter.forget();
  }

  private disturb(): void {
    if (this.condition === "settled") this.condition = "poked";
    this.interpreter.forget();
  }

  private show(moment: Moment): void {
    this.moment = moment;
    this.circuit.setLevels(moment.levels);
    this.interpreter.forget();
  }

  private pokedLevels(): Levels {
    const { pulsed } = this.timeline;
    return pulsed === undefined ? this.moment.levels : this.circuit.levelOf(pulsed);
  }

  private powerUp(): void {
    this.show({ ...this.moment, levels: this.pokedLevels() });
    this.condition = "poked";
    this.check(this.programs.powerUp(this.moment.levels)());
  }

  /** Follows up what was poked: the data first, and then any edge of `clk`. */
  private absorb(): void {
    if (this.condition === "settled") return;
    if (this.condition === "off") this.powerUp();
    const [was, now] = [this.moment.levels, this.pokedLevels()];
    const code = this.programs.settle(was)();
    // A conflict that the edge would end is none.
    if (was === now || code !== Fault.conflict) this.check(code);
    this.condition = "settled";
    if (was === now) this.onSettled?.();
    else this.cross({ ...this.moment, levels: now });
    if (code !== 0) this.check(this.programs.settle(now)());
  }

  private cross(next: Moment): void {
    const program = this.programs.between(this.moment.levels, next.levels);
    this.show(next);
    this.check(program());
    this.onSettled?.();
  }

  /** Returns whether a stop net ended the run. */
  private runLoop(loop: CycleLoop, cycles: number): boolean {
    const { done, edges, fault, stopped } = loop.run(cycles);
    let moment = this.timeline.skip(this.moment, done);
    for (let edge = 0; edge < edges; edge++) moment = this.timeline.after(moment);
    if (edges > 0) this.show(moment);
    this.moment = moment;
    this.check(fault);
    return stopped;
  }

  /** Takes note that a program ran, and throws the fault that it ended with. */
  private check(code: number): void {
    const { circuit, interpreter, moment } = this;
    interpreter.forget();
    if (code === 0) return;
    if (code === Fault.assertion) throw explainAssertion(circuit, interpreter, moment);
    // The fault stands until something changes, so look again next time.
    this.condition = "poked";
    if (code === Fault.conflict) throw explainConflict(circuit, interpreter, moment);
    const round = this.programs.round(moment.levels);
    throw explainUnrest(circuit, interpreter, moment, () => {
      round();
      interpreter.forget();
    });
  }
}
