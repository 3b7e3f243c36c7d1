// The event-driven engine: four values, and every delay.
import type { Logic } from "../../compiler/logic.ts";
import type { Netlist } from "../../compiler/netlist.ts";
import { FIRST_NET, type Nets, ONE } from "../../compiler/nets.ts";
import { annotateDelays, type Delays } from "../../compiler/timing/delays.ts";
import { notPokable } from "../faults.ts";
import type { Simulator, Snapshot, WordPort } from "../simulator.ts";
import { Circuit } from "./circuit.ts";
import { checkAssertions } from "./design-checks.ts";
import type { Kernel, KernelState } from "./kernel.ts";
import { lowestBit } from "./layout.ts";
import type { Pages } from "./paged-memory.ts";
import { type Position, Sequencer } from "./sequencer.ts";
import { TimingChecks, type TimingOptions } from "./timing-checks.ts";
import { chunksOf, toChunks } from "./word-logic.ts";

export interface Observer {
  /** A net has gone to a level: 0, 1, 2 for Z or 3 for X. It may do so more than once at one time. */
  change(time: number, net: number, level: number): void;
  /** The simulator has been put into another state, and no changes were told. */
  jump?(): void;
}

export interface EventOptions {
  /** By default, unit delays and those that the source states. */
  readonly delays?: Delays;
}

interface EventSnapshot extends Snapshot {
  readonly kernel: KernelState;
  readonly position: Position;
  readonly memories: readonly Pages[];
  readonly conflicts: ReadonlyMap<number, number>;
}

export class EventSimulator implements Simulator {
  readonly engine = "event";
  readonly delays: Delays;
  private readonly circuit: Circuit;
  private readonly kernel: Kernel;
  private readonly sequencer: Sequencer;

  constructor(
    readonly netlist: Netlist,
    { delays = annotateDelays(netlist) }: EventOptions = {},
  ) {
    this.delays = delays;
    this.circuit = new Circuit(netlist, delays);
    this.kernel = this.circuit.kernel;
    this.sequencer = new Sequencer(netlist, this.circuit, delays);
  }

  get cycle(): number {
    return this.sequencer.position.cycle;
  }

  /** After `settle`, `phase` or `tick`, the time of the last change. */
  get time(): number {
    return this.kernel.wheel.now;
  }

  /** Whether no clock edge has come since the last cycle ended. */
  get betweenCycles(): boolean {
    return this.sequencer.position.betweenCycles;
  }

  /** Whether no change is on its way, clock edges aside. */
  get settled(): boolean {
    return !this.kernel.disturbed && this.kernel.nextChange() === Number.POSITIVE_INFINITY;
  }

  /** The time that `step` would reach, or infinity. After a `poke` it is the present, until the circuit has run. */
  get nextEventTime(): number {
    return this.kernel.disturbed ? this.time : Math.min(this.kernel.nextChange(), this.sequencer.nextEdge);
  }

  /** 0, 1, 2 for Z or 3 for X. */
  level(net: number): number {
    return this.kernel.level(net);
  }

  /** The change that is waiting out its delay on a net, if any. */
  pending(net: number): { time: number; level: number } | undefined {
    return this.kernel.pending(net);
  }

  /** Tells `observer` of every change until the returned function is called. It must not drive the simulator. */
  observe(observer: Observer): () => void {
    const { kernel } = this;
    return kernel.listen({
      changed(slot, mask) {
        for (let rest = mask; rest !== 0; rest &= rest - 1) {
          const net = slot + lowestBit(rest);
          observer.change(kernel.wheel.now, net, kernel.level(net));
        }
      },
      jumped: () => observer.jump?.(),
    });
  }

  /** Makes setup and hold violations faults, until the returned function is called. */
  checkTiming(options: TimingOptions = {}): () => void {
    return this.kernel.listen(new TimingChecks(this.netlist, this.circuit, this.delays, options));
  }

  peek(nets: Nets): Logic {
    let [value, unknown] = [0n, 0n];
    for (let first = 32 * (chunksOf(nets.length) - 1); first >= 0; first -= 32) {
      value = (value << 32n) | BigInt(this.gather(nets, first, 0) >>> 0);
      unknown = (unknown << 32n) | BigInt(this.gather(nets, first, 1) >>> 0);
    }
    return { value, unknown };
  }

  poke(nets: Nets, { value, unknown }: Logic): void {
    this.checkPokable(nets);
    this.scatter(nets, toChunks(value, nets.length), toChunks(unknown, nets.length));
  }

  port(nets: Nets): WordPort {
    const known = new Int32Array(chunksOf(nets.length));
    let checked = false;
    return {
      read: (into) => {
        let sure = true;
        for (let i = 0; i < known.length; i++) {
          const unknown = this.gather(nets, 32 * i, 1);
          into[i] = this.gather(nets, 32 * i, 0) & ~unknown;
          sure &&= unknown === 0;
        }
        return sure;
      },
      write: (words) => {
        if (!checked) this.checkPokable(nets);
        checked = true;
        this.scatter(nets, words, known);
      },
    };
  }

  readWord(memory: number, address: number): Logic {
    return this.circuit.memories[memory].read(address);
  }

  writeWord(memory: number, address: number, value: Logic): void {
    const words = this.circuit.memories[memory];
    words.write(address, value);
    for (const reader of words.readers) this.kernel.wake(reader);
    this.sequencer.touch();
  }

  /** The addresses of the words that are not 0. */
  usedWords(memory: number): Iterable<number> {
    return this.circuit.memories[memory].usedWords();
  }

  settle(): void {
    this.sequencer.finishPhase();
    checkAssertions(this.netlist, this.circuit, this.cycle);
  }

  phase(): void {
    const { sequencer } = this;
    sequencer.finishPhase();
    sequencer.edge();
    sequencer.finishPhase();
  }

  tick(cycles = 1, stopOn: Nets = []): number {
    const { sequencer, kernel } = this;
    const start = this.cycle;
    if (cycles > 0) sequencer.finishPhase();
    for (let ended = 0; ended < cycles; ) {
      while (this.cycle === start + ended) {
        sequencer.edge();
        sequencer.finishPhase();
      }
      ended++;
      for (let i = 0; i < stopOn.length; i++) if (kernel.level(stopOn[i]) === ONE) return ended;
    }
    return this.cycle - start;
  }

  /** Lets time pass. `clock` components run, and the input `clk` stays as it is. */
  advance(picoseconds: number): void {
    this.sequencer.runUntil(this.time + Math.max(0, Math.floor(picoseconds)), false);
  }

  /** Runs up to and including `time`, with the clock running as it does in `tick`. */
  runUntil(time: number): void {
    this.sequencer.runUntil(Math.max(Math.floor(time), this.time), true);
  }

  /** Runs to the next time at which a net changes, a clock edge included. Returns false if nothing ever will. */
  step(): boolean {
    return this.sequencer.step();
  }

  /** Between the rows of a table: waits for the next multiple of 10 ns, unless the design keeps its own time. */
  rest(): void {
    this.sequencer.rest();
  }

  /**
   * Starts afresh at the end of `cycle`, from the state that `load` pokes and writes.
   * The logic settles around that state with no edge seen and no time passing.
   */
  resumeAt(cycle: number, time: number, load: () => void): void {
    const { kernel } = this;
    const { listeners } = kernel;
    kernel.listeners = [];
    try {
      const fresh = new Circuit(this.netlist, this.delays);
      kernel.load(fresh.kernel.save());
      this.circuit.conflicts.clear();
      load();
      this.sequencer.resumeAt(cycle, time);
      for (const cell of this.circuit.conflicts.keys()) this.circuit.conflicts.set(cell, this.time);
    } finally {
      kernel.listeners = listeners;
    }
    for (const listener of listeners) listener.jumped?.();
  }

  snapshot(): Snapshot {
    const { circuit, engine, cycle, time } = this;
    const kernel = this.kernel.save();
    const bytes =
      kernel.arrays.reduce((sum, array) => sum + array.byteLength, 0) +
      kernel.wheel.instants.reduce((sum, { gates, words }) => sum + gates.byteLength + words.byteLength, 0) +
      circuit.memories.reduce((sum, memory) => sum + memory.unsavedBytes, 0);
    const memories = circuit.memories.map((memory) => memory.save());
    const [position, conflicts] = [{ ...this.sequencer.position }, new Map(circuit.conflicts)];
    const snapshot: EventSnapshot = { engine, cycle, time, bytes, kernel, position, memories, conflicts };
    return snapshot;
  }

  restore(snapshot: Snapshot): void {
    if (snapshot.engine !== this.engine)
      throw new Error(`the event engine cannot restore a ${snapshot.engine} snapshot`);
    const { kernel, position, memories, conflicts } = snapshot as EventSnapshot;
    this.kernel.load(kernel);
    this.sequencer.restore(position);
    for (const [i, memory] of this.circuit.memories.entries()) memory.load(memories[i]);
    this.circuit.conflicts.clear();
    for (const [cell, since] of conflicts) this.circuit.conflicts.set(cell, since);
    for (const listener of this.kernel.listeners) listener.jumped?.();
  }

  /** The values (`plane` 0) or unknowns (1) of up to 32 nets. */
  private gather(nets: Nets, first: number, plane: number): number {
    let word = 0;
    for (let i = Math.min(first + 32, nets.length) - 1; i >= first; i--) {
      word = (word << 1) | ((this.kernel.level(nets[i]) >> plane) & 1);
    }
    return word;
  }

  private checkPokable(nets: Nets): void {
    const { cells, drivers } = this.netlist;
    for (const net of nets) {
      const kind = drivers[net] < 0 ? undefined : cells.kind(drivers[net]);
      if (net < FIRST_NET || (kind && kind !== "dff" && kind !== "latch")) throw notPokable(this.netlist, net);
    }
  }

  private scatter(nets: Nets, values: ArrayLike<number>, unknowns: ArrayLike<number>): void {
    const { kernel, circuit } = this;
    const { slotOf } = circuit.layout;
    for (let i = 0; i < nets.length; ) {
      const slot = slotOf[nets[i]];
      let [mask, value, unknown] = [0, 0, 0];
      for (; i < nets.length && slotOf[nets[i]] === slot; i++) {
        const bit = nets[i] - slot;
        mask |= 1 << bit;
        value |= ((values[i >> 5] >>> i) & 1) << bit;
        unknown |= ((unknowns[i >> 5] >>> i) & 1) << bit;
      }
      kernel.force(slot, mask, value, unknown);
      // An open latch or an active clear has the last word.
      const holder = circuit.holders.get(this.netlist.drivers[slot]);
      if (holder !== undefined) kernel.wake(holder);
    }
    this.sequencer.touch();
  }
}
