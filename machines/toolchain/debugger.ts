// Stepping, breakpoints, edits and rewind, for any machine or bare circuit. The terminal and the viewer both use it.
import type { Logic } from "../../compiler/logic.ts";
import type { Nets } from "../../compiler/nets.ts";
import { fail } from "../../hdl/diagnostics.ts";
import type { Source } from "../../hdl/source.ts";
import { EventSimulator } from "../../runtime/event/event-simulator.ts";
import { History, isBefore, type Moment } from "../../runtime/history.ts";
import { isClocked } from "../../runtime/rows.ts";
import type { Engine, Simulator } from "../../runtime/simulator.ts";
import { Breakpoints, type Hit } from "./breakpoints.ts";
import type { Computer, ComputerState } from "./computer.ts";
import { Inspection, phraseOf } from "./inspection.ts";
import { Listing, type ListingLine } from "./listing.ts";
import type { Phrase } from "./phrase.ts";
import { loadState, saveState } from "./saved-state.ts";

export type Unit = "event" | "phase" | "cycle" | "instruction";

/** Why a move ended. `start`: there is no earlier moment. `quiet`: nothing happens, or no instruction retires. */
export interface Pause extends Partial<Hit> {
  readonly reason: "done" | "breakpoint" | "halt" | "error" | "input" | "start" | "quiet";
}

/** A step gives up on an instruction that takes more cycles than this, as when the processor is held. */
const LONGEST_INSTRUCTION = 10_000;

export class Debugger {
  readonly computer: Computer;
  readonly inspection: Inspection;
  readonly breakpoints: Breakpoints;
  /** Without a clock there are no cycles: every step longer than an event lets the circuit settle. */
  readonly clocked: boolean;
  history: History<ComputerState>;
  /** Called after each cycle that a forward `step` or `run` completes. */
  onCycle?: () => void;
  private readonly budget?: number;
  private armedAt?: number;

  /** `budget` is the most bytes to spend on snapshots. */
  constructor(computer: Computer, { budget }: { budget?: number } = {}) {
    this.computer = computer;
    this.inspection = new Inspection(computer);
    this.breakpoints = new Breakpoints(computer, this.inspection);
    this.clocked = isClocked(computer.netlist);
    this.budget = budget;
    this.history = new History(computer, budget);
  }

  get simulator(): Simulator {
    return this.computer.simulator;
  }

  /** The latest moment reached. Its cycle counts from reset, as `computer.cycles` does. */
  get furthest(): Moment {
    const { cycle, time } = this.history.furthest;
    return { cycle: cycle - this.computer.resetCycles, time };
  }

  /** The address of the instruction under way, or about to start. A multicycle machine's PC moves on before that. */
  get currentAddress(): number | undefined {
    const { computer } = this;
    const { retire, stages } = computer.wiring;
    const underWay = stages.length === 0 && computer.cycles > 0 && !computer.retired;
    return (underWay ? computer.number(retire?.with.pc) : undefined) ?? computer.pc;
  }

  private pause(otherwise: Pause["reason"] = "done"): Pause {
    return { reason: this.computer.stop?.reason ?? otherwise };
  }

  /** Runs whole cycles, one at a time if anyone is watching. */
  private cycles(count: number, pauseOn?: Nets): void {
    const { history, computer, onCycle } = this;
    if (!onCycle) history.run(count, pauseOn);
    else
      for (let left = count; left > 0; left--) {
        const before = computer.cycles;
        history.run(1);
        if (computer.cycles > before) onCycle();
        if (computer.stop || (pauseOn && computer.number(pauseOn))) return;
      }
  }

  /** Returns whether a whole unit was completed. */
  private forward(unit: Unit, most = LONGEST_INSTRUCTION): boolean {
    const { history, computer } = this;
    const before = history.now;
    const { retire } = computer.wiring;
    if (unit === "event" && (this.clocked || this.simulator.engine === "event")) history.instant();
    else if (!this.clocked) return this.settle();
    else if (unit === "phase") {
      // The rest of a phase that is under way counts as one.
      if (this.simulator instanceof EventSimulator && !this.simulator.betweenCycles)
        history.move((one) => one.settle());
      if (!isBefore(before, history.now)) history.move((one) => one.phase());
    } else if (unit === "cycle" || !retire) this.cycles(1);
    else {
      this.cycles(most, retire.step);
      if (!computer.retired) return false;
    }
    return isBefore(before, history.now);
  }

  /** Lets a circuit without a clock come to rest, or else goes on to the next edit that was rewound. */
  private settle(): boolean {
    const { history } = this;
    const [before, edit] = [history.now, history.nextEdit];
    history.move((simulator) => simulator.settle());
    if (isBefore(before, history.now) || history.nextEdit !== edit) return true;
    if (!edit) return false;
    history.seek(edit);
    history.move((simulator) => simulator.settle());
    return true;
  }

  private backward(unit: Unit): boolean {
    const { history, simulator, computer } = this;
    const moved = isBefore(history.start, history.now);
    if (!this.clocked && (unit !== "event" || !moved)) return history.beforeEdit();
    if (unit === "cycle" || (unit === "instruction" && !computer.wiring.retire)) {
      const { now } = history;
      if (!simulator.betweenCycles) history.seek({ cycle: now.cycle, time: 0 });
      if (!isBefore(history.now, now)) history.seek({ cycle: now.cycle - 1, time: 0 });
    } else this.quietly(() => history.back((most) => this.forward(unit, most)));
    return moved;
  }

  private quietly<Result>(search: () => Result): Result {
    const { onCycle } = this;
    this.onCycle = undefined;
    try {
      return search();
    } finally {
      this.onCycle = onCycle;
    }
  }

  /** A negative `count` goes back. Breakpoints do not stop it. On the cycle engine, an event is a phase. */
  step(unit: Unit, count = 1): Pause {
    const { history, computer } = this;
    if (unit === "cycle" && this.clocked && count > 0) this.cycles(count);
    else if (unit === "cycle" && this.clocked && count < -1) {
      this.backward(unit);
      const cycle = history.now.cycle + count + 1;
      history.seek({ cycle, time: 0 });
      if (cycle < history.start.cycle) return { reason: "start" };
    } else if (count < 0) {
      for (let left = -count; left > 0; left--) if (!this.backward(unit)) return { reason: "start" };
    } else
      for (let left = count; left > 0; left--) if (!this.forward(unit) || computer.stop) return this.pause("quiet");
    return this.pause();
  }

  /** Runs to the next moment at which a breakpoint could be hit, and tests them. */
  private search(most: number): Hit | undefined {
    const { breakpoints, computer } = this;
    const before = computer.cycles;
    this.cycles(breakpoints.everyCycle ? 1 : most, computer.wiring.retire?.step);
    return computer.cycles > before ? breakpoints.check() : undefined;
  }

  /** Runs until a breakpoint, a stop, or the end of so many cycles. */
  run(cycles: number): Pause {
    const { breakpoints, computer } = this;
    if (!this.clocked) return this.pause(this.settle() ? "done" : "quiet");
    if (breakpoints.all.length === 0) return this.step("cycle", cycles);
    breakpoints.arm();
    for (const end = computer.cycles + cycles; computer.cycles < end; ) {
      const hit = this.search(end - computer.cycles);
      if (computer.stop) break;
      if (hit) return { reason: "breakpoint", ...hit };
    }
    return this.pause();
  }

  /** As `seekTime` forwards, but stops at breakpoints. */
  runUntil(time: number): Pause {
    const { breakpoints, history } = this;
    if (breakpoints.all.length === 0 || !this.clocked || time < this.simulator.time) return this.seekTime(time);
    // Slow motion crosses one cycle in many calls, and a change early in it still counts at its end.
    if (this.armedAt !== this.simulator.time) breakpoints.arm();
    let hit: Hit | undefined;
    history.seekTime(Math.floor(time), () => {
      hit = breakpoints.check();
      return hit !== undefined;
    });
    this.armedAt = this.simulator.time;
    return hit && !this.computer.stop ? { reason: "breakpoint", ...hit } : this.pause();
  }

  /** Lets `visit` seek anywhere, and then puts everything back as it was. */
  excursion<Result>(visit: () => Result): Result {
    return this.history.excursion(visit);
  }

  /** Goes back to where a breakpoint was last hit, or to the start. */
  runBack(): Pause {
    const { breakpoints, history } = this;
    if (breakpoints.all.length === 0 || !this.clocked) return this.restart();
    const hits = new Map<number, Hit>();
    const forward = (most: number): boolean => {
      const hit = this.search(most);
      if (hit) hits.set(history.now.cycle, hit);
      return hit !== undefined;
    };
    const found = this.quietly(() => history.back(forward, () => breakpoints.arm()));
    return found ? { reason: "breakpoint", ...hits.get(history.now.cycle) } : { reason: "start" };
  }

  /** Goes back to before everything, edits included. They are made again on the way forward. */
  restart(): Pause {
    this.history.seek(this.history.start, 0);
    return { reason: "start" };
  }

  /** To the end of a cycle, counted from reset; forwards or back. */
  seekCycle(cycle: number): Pause {
    if (!this.clocked) return this.restart();
    this.history.seek({ cycle: cycle + this.computer.resetCycles, time: 0 });
    return this.pause(this.computer.cycles > cycle ? "start" : "done");
  }

  /** To a time in picoseconds; forwards or back. */
  seekTime(time: number): Pause {
    if (!this.clocked && this.simulator.engine === "cycle") return this.pause("quiet");
    this.history.seekTime(Math.floor(time));
    return this.pause(time < this.history.start.time ? "start" : "done");
  }

  /** Changes the computer in a way that replays. Since a halt or an error may no longer hold, it can run on. */
  edit(change: () => void): void {
    const { computer } = this;
    this.history.edit(() => {
      change();
      if (computer.stop?.reason !== "input") computer.stop = undefined;
      computer.advance((one) => (one instanceof EventSimulator ? one.runUntil(one.time) : one.settle()));
    });
  }

  poke(nets: Nets, value: Logic): void {
    this.edit(() => this.simulator.poke(nets, value));
  }

  writeWord(memory: number, address: number, value: Logic): void {
    this.edit(() => this.simulator.writeWord(memory, address, value));
  }

  writeRegister(name: string, value: bigint): void {
    this.edit(() => this.computer.writeRegister(name, value));
  }

  /** Sets a register, a net or a word of memory, each given as an expression. */
  assign(target: string | Phrase, expression: string | Phrase): void {
    const [left, right] = [phraseOf(target), phraseOf(expression)];
    const place = this.inspection.place(left);
    if (!place?.write) {
      this.inspection.evaluate(left);
      fail("not-assignable", left.span, "this cannot be set", "name a register, an input, a flip-flop or `*ADDRESS`");
    }
    const { type, write } = place;
    const value = this.inspection.value(right, { type, symbolsFirst: true });
    const bits = BigInt.asUintN(type.width, value);
    if (value !== bits && value !== BigInt.asIntN(type.width, value))
      fail("out-of-range", right.span, `${value} does not fit in ${type.width} bits`, "give a smaller value");
    this.edit(() => write(bits));
  }

  /** Console input; with `last`, no more will come. */
  supply(data: string | Uint8Array, last = false): void {
    this.history.edit(() => this.computer.supply(data, last));
  }

  /** Takes back the last edit, and goes to the moment at which it was made. Returns false if there is none. */
  undo(): boolean {
    const found = this.history.beforeEdit();
    if (found) this.history.dropFuture();
    return found;
  }

  private finishCycle(): void {
    if (!this.clocked) this.history.move((simulator) => simulator.settle());
    else if (!this.simulator.betweenCycles) this.history.run(1);
    if (!this.simulator.betweenCycles)
      fail("mid-cycle", undefined, "the run has failed in the middle of a cycle", "go back a cycle first");
  }

  /** Finishes the cycle first. The change is an edit: going back before it returns to the engine that was used then. */
  useEngine(engine: Engine): void {
    if (engine === this.simulator.engine) return;
    this.finishCycle();
    this.history.edit(() => this.computer.useEngine(engine));
  }

  evaluate(expression: string | Phrase): bigint {
    return this.inspection.value(phraseOf(expression));
  }

  listing(): ListingLine[] {
    return this.computer.target.isa ? new Listing(this.computer).whole : [];
  }

  /** Finishes the cycle, and gives the whole state as text. */
  save(): string {
    this.finishCycle();
    return saveState(this.computer);
  }

  /** Takes what `save` gave, on either engine. History starts anew there. */
  load(source: Source): void {
    loadState(this.computer, source);
    this.history = new History(this.computer, this.budget);
  }
}
