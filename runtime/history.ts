// Rewind: going back is restoring a snapshot and running forward again, with the same edits at the same moments.
import type { Nets } from "../compiler/nets.ts";
import { EventSimulator } from "./event/event-simulator.ts";
import type { Simulator } from "./simulator.ts";

/** A simulator with whatever drives it. The same moves from the same state must lead to the same state. */
export interface Rewindable<State> {
  readonly simulator: Simulator;
  /** Set while it will not move. */
  readonly stop?: unknown;
  /** As `Simulator.tick`, but returns whether `pauseOn` ended it. */
  run(cycles: number, pauseOn?: Nets): boolean;
  /** Makes a move that goes at most to the end of the cycle. */
  advance(move: (simulator: Simulator) => void): void;
  snapshot(): State;
  restore(state: State): void;
}

/** The simulator's own count of cycles completed, and its time. */
export interface Moment {
  readonly cycle: number;
  readonly time: number;
}

interface Checkpoint<State> extends Moment {
  readonly state: State;
  /** How many edits came before it. */
  readonly edits: number;
}

const DEFAULT_BUDGET = 64 * 2 ** 20;
const MOST_CHECKPOINTS = 256;
/** Cycles between snapshots. A snapshot larger than `SMALL_BYTES` is taken that much more rarely. */
const SPACING = { cycle: 1000, event: 50 };
const SMALL_BYTES = { cycle: 2 ** 16, event: 2 ** 20 };
/** The same for moves within cycles, which are all that a circuit without a clock makes. */
const STEP_SPACING = 2000;
/** A long replay leaves a snapshot this many cycles before its goal, since the next goal is likely near. */
const NEARBY = 64;
const FOREVER = Number.POSITIVE_INFINITY;

export function isBefore(a: Moment, b: Moment): boolean {
  return a.cycle < b.cycle || (a.cycle === b.cycle && a.time < b.time);
}

export class History<State extends { readonly bytes: number }> {
  /** The latest moment reached since the last edit. */
  furthest: Moment;
  /** Cycles simulated so far, replays included. */
  simulated = 0;
  private readonly subject: Rewindable<State>;
  private readonly budget: number;
  /** In order. The first is never dropped. */
  private checkpoints: Checkpoint<State>[] = [];
  private readonly edits: (Moment & { readonly apply: () => void })[] = [];
  private applied = 0;
  private steps = 0;

  /** Snapshots take at most `budget` bytes, but the first and one other are kept whatever their size. */
  constructor(subject: Rewindable<State>, budget = DEFAULT_BUDGET) {
    this.subject = subject;
    this.budget = budget;
    this.furthest = this.now;
    this.remember();
  }

  get now(): Moment {
    const { cycle, time } = this.subject.simulator;
    return { cycle, time };
  }

  get start(): Moment {
    const { cycle, time } = this.checkpoints[0];
    return { cycle, time };
  }

  /** What the snapshots take. */
  get bytes(): number {
    return this.checkpoints.reduce((sum, { state }) => sum + state.bytes, 0);
  }

  /** When the next edit is due, after going back past it. */
  get nextEdit(): Moment | undefined {
    return this.edits.at(this.applied);
  }

  /** Changes the subject now, and again whenever a replay gets here. What was to come after this moment is dropped. */
  edit(apply: () => void): void {
    const { now } = this;
    apply();
    this.dropFuture(now);
    this.edits.push({ ...now, apply });
    this.applied++;
    this.steps++;
  }

  /** Goes back to just before the last edit, which running on makes again. Returns false if there is none. */
  beforeEdit(): boolean {
    if (this.applied === 0) return false;
    this.seek(this.edits[this.applied - 1], this.applied - 1);
    return true;
  }

  dropFuture(now = this.now): void {
    this.edits.length = this.applied;
    this.checkpoints = this.checkpoints.filter((one) => one.edits <= this.applied && !isBefore(now, one));
    this.furthest = now;
  }

  /** As `Simulator.tick`. */
  run(cycles: number, pauseOn: Nets = []): void {
    const { subject } = this;
    const end = subject.simulator.cycle + cycles;
    for (this.arrive(); !subject.stop && subject.simulator.cycle < end; ) {
      const paused = this.stride({ cycle: end, time: 0 }, pauseOn);
      this.arrive();
      if (paused) return;
    }
  }

  /** To the next time at which anything changes; on the cycle engine that is a phase. */
  instant(): void {
    this.arrive();
    const { now, subject } = this;
    for (let tries = 0; tries < 2 && !isBefore(now, this.now); tries++) {
      // The first try may only take in a poke.
      const due = subject.simulator instanceof EventSimulator ? subject.simulator.nextEventTime : 0;
      const limit = Math.min(due, this.nextEdit?.time ?? FOREVER);
      if (limit < FOREVER) this.creep(limit);
      this.arrive();
    }
  }

  /** Makes a move that may be longer than an instant. It ends early at an edit. */
  move(move: (simulator: Simulator) => void): void {
    this.arrive();
    const { cycle } = this.subject.simulator;
    this.subject.advance(move);
    this.count(cycle);
    const edit = this.nextEdit;
    if (edit && isBefore(edit, this.now)) this.seek(edit);
    else this.arrive();
  }

  /** Goes to a moment that was reached before, or to the end of a cycle if `time` is 0. At most `edits` are made. */
  seek(goal: Moment, edits = FOREVER): void {
    const { subject } = this;
    const isPast = (one: Moment): boolean => (goal.time === 0 ? one.cycle >= goal.cycle : isBefore(goal, one));
    this.rewindTo((one) => !isPast(one) && one.edits <= edits);
    const nearby = goal.cycle - subject.simulator.cycle > 2 * NEARBY ? goal.cycle - NEARBY : 0;
    for (this.arrive(edits); !subject.stop && isBefore(this.now, goal); this.arrive(edits)) {
      const { cycle } = subject.simulator;
      this.stride(cycle < nearby ? { cycle: nearby, time: 0 } : goal);
      if (cycle < nearby && subject.simulator.cycle === nearby) this.remember();
    }
  }

  /** On the cycle engine, to the last clock edge at or before `time`. `pauseAfterCycle` may end it early. */
  seekTime(time: number, pauseAfterCycle?: () => boolean): void {
    const { subject } = this;
    this.rewindTo((one) => one.time <= time);
    for (this.arrive(); !subject.stop && subject.simulator.time < time; this.arrive()) {
      const before = this.now;
      this.creep(Math.min(time, this.nextEdit?.time ?? FOREVER));
      if (subject.simulator.time > time) this.seek(before);
      if (subject.simulator.engine === "cycle" && !isBefore(before, this.now)) return;
      if (subject.simulator.cycle === before.cycle) continue;
      this.arrive();
      if (pauseAfterCycle?.()) return;
    }
  }

  /** Lets `visit` move anywhere, but not edit, and then puts everything back. */
  excursion<Result>(visit: () => Result): Result {
    const { furthest } = this;
    const home = { ...this.now, state: this.subject.snapshot(), edits: this.applied };
    try {
      return visit();
    } finally {
      this.restore(home);
      this.furthest = furthest;
    }
  }

  /**
   * Goes to the last earlier moment at which `forward` would have ended with true, or else to the start.
   * `forward` makes a move of at most so many cycles, and `begin` is called before each series of such moves.
   */
  back(forward: (cycles: number) => boolean, begin?: () => void): boolean {
    const here = this.now;
    if (here.cycle - 2 > this.start.cycle) this.seek({ cycle: here.cycle - 2, time: 0 });
    for (let until = here; ; ) {
      const from = this.checkpoints.findLast((one) => isBefore(one, until));
      if (!from) break;
      const near = until === here && isBefore(from, this.now) && isBefore(this.now, here);
      if (!near) this.restore(from);
      this.arrive();
      const first = this.now;
      begin?.();
      let found: Moment | undefined;
      for (let before = first; isBefore(before, until); before = this.now) {
        const hit = forward(Math.max(1, until.cycle - before.cycle));
        if (!isBefore(before, this.now)) break;
        if (hit && isBefore(this.now, here) && !isBefore(until, this.now)) found = this.now;
      }
      if (found) {
        this.seek(found);
        return true;
      }
      until = first;
    }
    this.seek(this.start);
    return false;
  }

  /** One move towards `goal` that passes no edit, and no cycle at which a snapshot is due. */
  private stride(goal: Moment, pauseOn?: Nets): boolean {
    const edit = this.nextEdit;
    const next = edit && isBefore(edit, goal) ? edit : goal;
    const { cycle } = this.subject.simulator;
    if (next.cycle <= cycle) {
      this.creep(next.time);
      return false;
    }
    const spacing = this.spacing;
    const paused = this.subject.run(Math.min(next.cycle - cycle, spacing - (cycle % spacing)), pauseOn);
    this.count(cycle);
    return paused;
  }

  /** One instant or phase, not past `time` where the engine can help it. */
  private creep(time: number): void {
    const { cycle } = this.subject.simulator;
    this.subject.advance((simulator) => {
      if (simulator instanceof EventSimulator) simulator.runUntil(Math.min(simulator.nextEventTime, time));
      else simulator.phase();
    });
    this.count(cycle);
    if (++this.steps >= STEP_SPACING && this.subject.simulator.time <= time) this.remember();
  }

  private count(from: number): void {
    const { cycle } = this.subject.simulator;
    this.simulated += cycle - from;
    if (cycle > from && cycle % this.spacing === 0 && !isBefore(this.nextEdit ?? this.now, this.now)) this.remember();
  }

  private get spacing(): number {
    const { engine } = this.subject.simulator;
    const { bytes } = this.checkpoints[this.checkpoints.length - 1].state;
    return SPACING[engine] * 2 ** Math.max(0, Math.ceil(Math.log2(bytes / SMALL_BYTES[engine])));
  }

  /** Makes the edits that are due, up to `most` in all. */
  private arrive(most = FOREVER): void {
    const { now, edits } = this;
    while (this.applied < Math.min(most, edits.length) && !isBefore(now, edits[this.applied]))
      edits[this.applied++].apply();
    if (isBefore(this.furthest, now)) this.furthest = now;
  }

  /** Restores the latest snapshot that will do, unless the present will do and is later. */
  private rewindTo(willDo: (one: Moment & { edits: number }) => boolean): void {
    const best = this.checkpoints.findLast(willDo) ?? this.checkpoints[0];
    const { now, applied } = this;
    const edit = this.nextEdit;
    const isSound = !edit || !isBefore(edit, now);
    if (!isSound || !willDo({ ...now, edits: applied }) || isBefore(now, best)) this.restore(best);
  }

  private restore({ state, edits }: Checkpoint<State>): void {
    this.subject.restore(state);
    this.applied = edits;
    this.steps = 0;
  }

  private remember(): void {
    const { now, checkpoints } = this;
    this.steps = 0;
    const at = checkpoints.findLastIndex((one) => !isBefore(now, one));
    if (at >= 0 && !isBefore(checkpoints[at], now)) return;
    const fresh = { ...now, state: this.subject.snapshot(), edits: this.applied };
    checkpoints.splice(at + 1, 0, fresh);
    while (checkpoints.length > 2 && (checkpoints.length > MOST_CHECKPOINTS || this.bytes > this.budget))
      this.thin(fresh);
  }

  /** Drops the snapshot that leaves the smallest gap for its distance from the present: the gaps grow with age. */
  private thin(present: Checkpoint<State>): void {
    const { checkpoints } = this;
    let [victim, least] = [1, FOREVER];
    for (let i = 1; i < checkpoints.length; i++) {
      const gap = (checkpoints[i + 1] ?? this.furthest).time - checkpoints[i - 1].time;
      const loss = gap / (Math.abs(checkpoints[i].time - present.time) + 1);
      if (checkpoints[i] !== present && loss < least) [victim, least] = [i, loss];
    }
    checkpoints.splice(victim, 1);
  }
}
