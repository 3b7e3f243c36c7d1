// The event loop. A round commits all that is due, and only then evaluates the cells that it woke, so the order of
// cells never matters. Within one instant, cells without delay run until they are still, then flip-flops sample, and
// last the cells with a delay are evaluated, once. So a pulse of no width never reaches those.
// Delays are inertial, bit by bit: a new heading cancels the change that was on its way.
//
// Hot methods, here and in the classes beside this, are arrow functions. While a process has one simulator, V8 then
// takes `this` and its arrays for constants, and leaves out most of its checks.
import type { Column } from "../../compiler/column.ts";
import { CountedGates } from "./counted-gates.ts";
import { WEIGHTS } from "./gate-table.ts";
import { type Layout, levelIn, lowestBit, NO_NODE, TAP_SIZE } from "./layout.ts";
import { type Instant, Wheel, type WheelState } from "./wheel.ts";

export interface Listener {
  /** Some bits of a slot have just changed. The time is the wheel's: as an argument, it would be allocated. */
  changed(slot: number, mask: number): void;
  /** A phase has closed. This alone may throw. */
  closed?(): void;
  /** The simulator has been put into another state, and no changes were told. */
  jumped?(): void;
}

export interface KernelState {
  readonly arrays: readonly (Int32Array | Uint16Array)[];
  readonly woken: readonly number[];
  readonly wheel: WheelState;
  readonly forced: ReadonlyMap<number, readonly [value: number, unknown: number]>;
  readonly starting: boolean;
  readonly poweringUp: boolean;
}

export class Kernel {
  readonly wheel = new Wheel();
  readonly bits: Int32Array;
  listeners: readonly Listener[] = [];
  /** Until the first settling is over. An unknown clock or enable means nothing yet. */
  poweringUp = true;
  /** Asks for `sample` to be called once nothing else is due at this time. */
  sampleDue = false;
  sample: () => void = () => {};
  /** What evaluates each word cell. */
  readonly nodes: (() => void)[] = [];

  private readonly states: Uint16Array;
  private readonly facts: Int32Array;
  private readonly gates: CountedGates;
  /** The woken nodes: those without delay from the start, and the others from the end back. */
  private readonly woken: Int32Array;
  private instantCount = 0;
  private delayedStart = 0;
  private readonly awake: Uint8Array;
  /** Slots that were overwritten from outside, with the values that their readers still believe. */
  private forced = new Map<number, readonly [value: number, unknown: number]>();
  private starting = true;

  constructor(
    private readonly layout: Layout,
    /** By node: 1 if it may act without delay. */
    private readonly isInstant: Uint8Array,
  ) {
    const { bits, facts } = layout.finish();
    this.bits = bits;
    this.facts = facts;
    this.states = layout.states;
    this.gates = new CountedGates(layout, facts, this.wheel);
    this.woken = new Int32Array(isInstant.length);
    this.delayedStart = isInstant.length;
    this.awake = new Uint8Array(isInstant.length);
  }

  /** Whether there is nothing left to do, at any time. */
  get quiet(): boolean {
    return this.wheel.instants.length === 0 && !this.disturbed;
  }

  /** Whether something was done from outside that no run has seen yet. */
  get disturbed(): boolean {
    return this.forced.size > 0 || this.starting || this.instantCount > 0 || this.delayedStart < this.woken.length;
  }

  readonly level = (net: number): number => {
    const slot = this.layout.slotOf[net];
    return this.states[net] !== 0 ? this.states[net] & 3 : levelIn(this.bits, slot, net - slot);
  };

  /** Runs all that is due before `limit`. Returns what is left of `rounds`, or -1 if they ran out first. */
  readonly run = (limit: number, rounds: number): number => {
    const { wheel, gates } = this;
    const { instants } = wheel;
    this.begin();
    for (let left = rounds; ; ) {
      if (this.instantCount > 0) this.evaluateInstantNodes();
      if (gates.wokenCount > 0) gates.evaluateInstant();
      const before = wheel.now;
      if (instants.length > 0 && instants[0].stamp === wheel.stamp) {
        if (gates.wokenCount > 0) gates.hold();
      } else if (this.sampleDue) {
        this.sampleDue = false;
        this.sample();
        continue;
      } else {
        gates.evaluateRest();
        this.evaluateDelayedNodes();
        if (instants.length === 0 || wheel.timeOf(instants[0].stamp) >= limit) return left;
      }
      if (left-- === 0) return -1;
      wheel.moveTo(wheel.timeOf(instants[0].stamp));
      const instant = wheel.take();
      if (instant.gates.length > 0) this.commitGates(instant.gates);
      if (this.commitWords(instant.words) + instant.gates.length === 0) wheel.moveTo(before);
    }
  };

  /** Reacts to what was done from outside since the last run. */
  private begin(): void {
    if (this.forced.size > 0) {
      for (const [slot, [value, unknown]] of this.forced) this.propagate(slot, value, unknown);
      this.forced.clear();
    }
    if (this.starting) {
      this.starting = false;
      this.gates.wakeAll();
      this.wakeAll();
    }
  }

  /** Returns what ends it. */
  listen(listener: Listener): () => void {
    this.listeners = [...this.listeners, listener];
    return () => {
      this.listeners = this.listeners.filter((other) => other !== listener);
    };
  }

  readonly wake = (node: number): void => {
    if (this.awake[node] !== 0) return;
    this.awake[node] = 1;
    this.woken[this.isInstant[node] === 1 ? this.instantCount++ : --this.delayedStart] = node;
  };

  wakeAll(): void {
    for (let node = 0; node < this.nodes.length; node++) this.wake(node);
  }

  /** Sends a word cell's slot towards a value. Bits beyond its width are ignored. */
  readonly drive = (slot: number, value: number, unknown: number): void => {
    const { bits } = this;
    const turned = ((value ^ bits[8 * slot + 2]) | (unknown ^ bits[8 * slot + 3])) & this.facts[8 * slot + 4];
    if (turned !== 0) this.turn(slot, turned, value, unknown);
  };

  /** Overwrites some bits of a slot at once. Its readers hear of it when the next run begins. */
  force(slot: number, mask: number, value: number, unknown: number): void {
    const { bits } = this;
    const at = 8 * slot;
    if (!this.forced.has(slot)) this.forced.set(slot, [bits[at], bits[at + 1]]);
    this.cancel(slot, mask);
    for (let i = at; i < at + 4; i += 2) {
      bits[i] = (bits[i] & ~mask) | (value & mask);
      bits[i + 1] = (bits[i + 1] & ~mask) | (unknown & mask);
    }
  }

  /** The change that is on its way to a net, if any. */
  pending(net: number): { time: number; level: number } | undefined {
    const { bits, wheel } = this;
    const state = this.states[net];
    if (state !== 0) {
      const level = (state >> 2) & 3;
      return level === (state & 3) ? undefined : { time: wheel.timeOf(this.gates.due[net]), level };
    }
    const slot = this.layout.slotOf[net];
    const bit = net - slot;
    for (let i = slot; i < slot + bits[8 * slot + 4]; i++) {
      if (((bits[8 * i + 7] >>> bit) & 1) === 0) continue;
      const level = ((bits[8 * slot + 2] >>> bit) & 1) | (((bits[8 * slot + 3] >>> bit) & 1) << 1);
      return { time: wheel.timeOf(bits[8 * i + 6]), level };
    }
    return undefined;
  }

  /** When the next change is due, or infinity. */
  nextChange(): number {
    let earliest = Number.POSITIVE_INFINITY;
    for (const instant of this.wheel.instants) {
      const time = this.wheel.timeOf(instant.stamp);
      if (time < earliest && this.isLive(instant)) earliest = time;
    }
    return earliest;
  }

  save(): KernelState {
    const { starting, poweringUp } = this;
    const arrays = this.arrays().map((array) => array.slice());
    const woken = [
      ...this.woken.subarray(0, this.instantCount),
      ...this.woken.subarray(this.delayedStart).toReversed(),
    ];
    return { arrays, woken, wheel: this.wheel.save(), forced: new Map(this.forced), starting, poweringUp };
  }

  load(state: KernelState): void {
    for (const [i, array] of this.arrays().entries()) array.set(state.arrays[i]);
    this.wheel.load(state.wheel);
    this.forced = new Map(state.forced);
    this.starting = state.starting;
    this.poweringUp = state.poweringUp;
    this.gates.forget();
    this.instantCount = 0;
    this.delayedStart = this.woken.length;
    this.awake.fill(0);
    for (const node of state.woken) this.wake(node);
  }

  private arrays(): (Int32Array | Uint16Array)[] {
    return [this.bits, this.states, this.gates.due];
  }

  private isLive({ stamp, gates, words }: Instant): boolean {
    for (let i = 0; i < gates.length; i++) if (this.gates.due[gates.data[i]] === stamp) return true;
    for (let i = 0; i < words.length; i++) if (changeAt(this.bits, 8 * words.data[i], stamp) >= 0) return true;
    return false;
  }

  private readonly commitGates = (list: Column): void => {
    const { gates, states, bits } = this;
    gates.commit(list);
    for (let i = 0; i < gates.tappedCount; i++) {
      const net = gates.tapped[i];
      bits[8 * net] = states[net] & 1;
      bits[8 * net + 1] = (states[net] >> 1) & 1;
      this.copyToTaps(net, 1);
    }
    if (this.listeners.length > 0) for (let i = 0; i < list.length; i++) this.tell(list.data[i], 1);
  };

  private readonly evaluateInstantNodes = (): void => {
    const { nodes, woken, awake } = this;
    for (let i = 0; i < this.instantCount; i++) {
      awake[woken[i]] = 0;
      nodes[woken[i]]();
    }
    this.instantCount = 0;
  };

  private readonly evaluateDelayedNodes = (): void => {
    const { nodes, woken, awake } = this;
    for (let i = woken.length - 1; i >= this.delayedStart; i--) {
      awake[woken[i]] = 0;
      nodes[woken[i]]();
    }
    this.delayedStart = woken.length;
  };

  private readonly commitWords = ({ data, length }: Column): number => {
    const { bits } = this;
    const stamp = this.wheel.stamp | 0;
    let changes = 0;
    for (let i = 0; i < length; i++) {
      const slot = data[i];
      const at = slot << 3;
      const entry = changeAt(bits, at, stamp);
      if (entry < 0) continue;
      const mask = bits[entry + 7];
      const last = at + (--bits[at + 4] << 3);
      if (entry !== last) {
        bits[entry + 6] = bits[last + 6];
        bits[entry + 7] = bits[last + 7];
      }
      const value = bits[at];
      const unknown = bits[at + 1];
      bits[at] = (value & ~mask) | (bits[at + 2] & mask);
      bits[at + 1] = (unknown & ~mask) | (bits[at + 3] & mask);
      this.propagate(slot, value, unknown);
      changes++;
    }
    return changes;
  };

  /** Tells the readers of a slot that it no longer holds the given value. */
  private readonly propagate = (slot: number, oldValue: number, oldUnknown: number): void => {
    const { bits } = this;
    const changed = (bits[8 * slot] ^ oldValue) | (bits[8 * slot + 1] ^ oldUnknown);
    this.copyToTaps(slot, changed);
    for (let rest = changed & this.facts[8 * slot + 5]; rest !== 0; rest &= rest - 1) {
      const bit = lowestBit(rest);
      const old = ((oldValue >>> bit) & 1) | (((oldUnknown >>> bit) & 1) << 1);
      this.gates.recount(slot + bit, WEIGHTS[levelIn(bits, slot, bit)] - WEIGHTS[old]);
    }
    if (this.listeners.length > 0 && changed !== 0) this.tell(slot, changed);
  };

  private readonly copyToTaps = (slot: number, changed: number): void => {
    const { bits, facts } = this;
    for (let at = facts[8 * slot + 6], end = facts[8 * slot + 7]; at < end; at += TAP_SIZE) {
      const mask = facts[at];
      if ((mask & changed) === 0) continue;
      const guard = facts[at + 6];
      if ((bits[guard] === facts[at + 7] || bits[guard + 1] !== 0) && facts[at + 1] !== NO_NODE)
        this.wake(facts[at + 1]);
      const spread = facts[at + 2];
      if (spread === 0) continue;
      const shift = facts[at + 3];
      const operand = facts[at + 4];
      const kept = facts[at + 5];
      bits[operand] = (bits[operand] & kept) | Math.imul((bits[8 * slot] & mask) >>> shift, spread);
      bits[operand + 1] = (bits[operand + 1] & kept) | Math.imul((bits[8 * slot + 1] & mask) >>> shift, spread);
    }
  };

  private tell(slot: number, mask: number): void {
    const { listeners } = this;
    for (let i = 0; i < listeners.length; i++) listeners[i].changed(slot, mask);
  }

  private readonly cancel = (slot: number, mask: number): void => {
    const { bits } = this;
    const at = slot << 3;
    let kept = at;
    for (let entry = at, end = at + (bits[at + 4] << 3); entry < end; entry += 8) {
      if ((bits[entry + 7] & ~mask) === 0) continue;
      bits[kept + 6] = bits[entry + 6];
      bits[kept + 7] = bits[entry + 7] & ~mask;
      kept += 8;
    }
    bits[at + 4] = (kept - at) >> 3;
  };

  /** Gives the bits `turned` a new heading. In one piece, it is too long for V8 to compile into every cell's code. */
  private readonly turn = (slot: number, turned: number, value: number, unknown: number): void => {
    const { bits, facts, wheel } = this;
    const at = slot << 3;
    bits[at + 2] = (bits[at + 2] & ~turned) | (value & turned);
    bits[at + 3] = (bits[at + 3] & ~turned) | (unknown & turned);
    if (bits[at + 4] !== 0) this.cancel(slot, turned);
    let moving = turned & ((value ^ bits[at]) | (unknown ^ bits[at + 1]));
    const even = facts[at] === facts[at + 1];
    for (let level = 0; moving !== 0; level++) {
      const mask = even || level === 2 ? moving : moving & ~unknown & (level === 0 ? ~value : value);
      if (mask === 0) continue;
      moving &= ~mask;
      const delay = facts[at + level];
      const stamp = (wheel.stamp + delay) | 0;
      const entry = changeAt(bits, at, stamp);
      if (entry >= 0) bits[entry + 7] |= mask;
      else {
        const added = at + (bits[at + 4]++ << 3);
        bits[added + 6] = stamp;
        bits[added + 7] = mask;
        wheel.after(delay).words.push(slot);
      }
    }
  };
}

/** The record of the change that is due at `stamp`, for the slot whose first record is `at`; or -1. */
function changeAt(bits: Int32Array, at: number, stamp: number): number {
  for (let entry = at + ((bits[at + 4] - 1) << 3); entry >= at; entry -= 8) if (bits[entry + 6] === stamp) return entry;
  return -1;
}
