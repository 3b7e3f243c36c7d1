// The event loop. A round commits all that is due, and only then evaluates the cells that it woke, so the order of
// cells never matters. Delays are inertial, bit by bit: a new heading cancels the change that was on its way.
import { Column } from "../../compiler/column.ts";
import { OUTPUTS, TAPPED, WEIGHTS } from "./gate-table.ts";
import { type Layout, levelIn, lowestBit, NO_NODE, TAP_SIZE } from "./layout.ts";
import { type Instant, Wheel, type WheelState } from "./wheel.ts";

export interface Listener {
  /** Some bits of a slot have just changed. */
  changed(time: number, slot: number, mask: number): void;
  /** A phase has closed. This alone may throw. */
  closed?(): void;
  /** The simulator has been put into another state, and no changes were told. */
  jumped?(): void;
}

export interface KernelState {
  readonly arrays: readonly (Int32Array | Uint16Array | Uint8Array)[];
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
  private readonly delays: Int32Array;
  private readonly masks: Int32Array;
  private readonly gateMasks: Int32Array;
  private readonly fanStarts: Int32Array;
  private readonly fanOut: Int32Array;
  private readonly tapStarts: Int32Array;
  private readonly taps: Int32Array;
  /**
   * A gate's change is due at the stamp `due[net]`. A slot has `dueCounts[slot]` changes on their way, and the i-th
   * moves the bits `dueMasks[slot + i]` at `due[slot + i]`. No bit is in two of them, so they fit.
   */
  private readonly due: Int32Array;
  private readonly dueMasks: Int32Array;
  private readonly dueCounts: Uint8Array;
  private readonly wokenGates: Int32Array;
  private wokenGateCount = 0;
  private readonly wokenNodes: Int32Array;
  private wokenNodeCount = 0;
  private readonly awake: Uint8Array;
  private readonly tappedGates: Int32Array;
  /** Slots that were overwritten from outside, with the values that their readers still believe. */
  private forced = new Map<number, readonly [value: number, unknown: number]>();
  private starting = true;

  constructor(
    private readonly layout: Layout,
    nodeCount: number,
  ) {
    const { netCount } = layout.netlist;
    const { bits, taps } = layout.finish();
    this.bits = bits;
    this.states = layout.states;
    this.delays = layout.delays;
    this.masks = layout.masks;
    this.gateMasks = layout.gateMasks;
    this.fanStarts = layout.fanOut.starts;
    this.fanOut = layout.fanOut.items;
    this.tapStarts = taps.starts;
    this.taps = taps.items;
    this.due = new Int32Array(netCount);
    this.dueMasks = new Int32Array(netCount);
    this.dueCounts = new Uint8Array(netCount);
    this.wokenGates = new Int32Array(this.fanOut.length + netCount);
    this.wokenNodes = new Int32Array(nodeCount);
    this.awake = new Uint8Array(nodeCount);
    this.tappedGates = new Int32Array(netCount);
  }

  /** Whether there is nothing left to do, at any time. */
  get quiet(): boolean {
    return this.wheel.instants.length === 0 && !this.disturbed;
  }

  /** Whether something was done from outside that no run has seen yet. */
  get disturbed(): boolean {
    return this.forced.size > 0 || this.starting || this.wokenNodeCount > 0;
  }

  level(net: number): number {
    const slot = this.layout.slotOf[net];
    return this.states[net] !== 0 ? this.states[net] & 3 : levelIn(this.bits, slot, net - slot);
  }

  /** Runs all that is due before `limit`. Returns what is left of `rounds`, or -1 if they ran out first. */
  run(limit: number, rounds: number): number {
    const { wheel } = this;
    const { instants } = wheel;
    this.begin();
    for (let left = rounds; ; left--) {
      if (this.sampleDue && (instants.length === 0 || instants[0].stamp !== wheel.stamp)) {
        this.sampleDue = false;
        this.sample();
        this.evaluateNodes();
      }
      if (instants.length === 0) return left;
      const before = wheel.now;
      const time = wheel.timeOf(instants[0].stamp);
      if (time >= limit) return left;
      if (left === 0) return -1;
      wheel.moveTo(time);
      const { gates, words } = wheel.take();
      const changes = (gates.length > 0 ? this.commitGates(gates) : 0) + this.commitWords(words);
      if (changes === 0) wheel.moveTo(before);
      if (this.wokenGateCount > 0) this.evaluateGates();
      this.evaluateNodes();
    }
  }

  /** Reacts to what was done from outside since the last run. */
  private begin(): void {
    if (this.forced.size > 0) {
      for (const [slot, [value, unknown]] of this.forced) this.propagate(slot, value, unknown);
      this.forced.clear();
    }
    if (this.starting) {
      this.starting = false;
      const { states } = this;
      for (let net = 0; net < states.length; net++) if (states[net] !== 0) this.wokenGates[this.wokenGateCount++] = net;
      this.wakeAll();
    }
    if (this.wokenGateCount > 0) this.evaluateGates();
    this.evaluateNodes();
  }

  /** Returns what ends it. */
  listen(listener: Listener): () => void {
    this.listeners = [...this.listeners, listener];
    return () => {
      this.listeners = this.listeners.filter((other) => other !== listener);
    };
  }

  wake(node: number): void {
    if (this.awake[node] !== 0) return;
    this.awake[node] = 1;
    this.wokenNodes[this.wokenNodeCount++] = node;
  }

  wakeAll(): void {
    for (let node = 0; node < this.nodes.length; node++) this.wake(node);
  }

  /** Sends a word cell's slot towards a value. Bits beyond its width are ignored. */
  drive(slot: number, value: number, unknown: number): void {
    const { bits, delays } = this;
    const at = 4 * slot;
    const mask = this.masks[slot];
    const turned = ((value ^ bits[at + 2]) | (unknown ^ bits[at + 3])) & mask;
    if (turned === 0) return;
    bits[at + 2] = value & mask;
    bits[at + 3] = unknown & mask;
    if (this.dueCounts[slot] !== 0) this.cancel(slot, turned);
    const moving = turned & ((value ^ bits[at]) | (unknown ^ bits[at + 1]));
    if (delays[at] === delays[at + 1]) this.schedule(slot, moving, delays[at]);
    else {
      this.schedule(slot, moving & ~value & ~unknown, delays[at]);
      this.schedule(slot, moving & value & ~unknown, delays[at + 1]);
      this.schedule(slot, moving & unknown, delays[at + 2]);
    }
  }

  /** Overwrites some bits of a slot at once. Its readers hear of it when the next run begins. */
  force(slot: number, mask: number, value: number, unknown: number): void {
    const { bits } = this;
    const at = 4 * slot;
    if (!this.forced.has(slot)) this.forced.set(slot, [bits[at], bits[at + 1]]);
    this.cancel(slot, mask);
    for (let i = at; i < at + 4; i += 2) {
      bits[i] = (bits[i] & ~mask) | (value & mask);
      bits[i + 1] = (bits[i + 1] & ~mask) | (unknown & mask);
    }
  }

  /** The change that is on its way to a net, if any. */
  pending(net: number): { time: number; level: number } | undefined {
    const { bits, wheel, due } = this;
    const state = this.states[net];
    if (state !== 0) {
      const level = (state >> 2) & 3;
      return level === (state & 3) ? undefined : { time: wheel.timeOf(due[net]), level };
    }
    const slot = this.layout.slotOf[net];
    const bit = net - slot;
    for (let i = slot; i < slot + this.dueCounts[slot]; i++) {
      if (((this.dueMasks[i] >>> bit) & 1) === 0) continue;
      const level = ((bits[4 * slot + 2] >>> bit) & 1) | (((bits[4 * slot + 3] >>> bit) & 1) << 1);
      return { time: wheel.timeOf(due[i]), level };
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
    return { arrays, wheel: this.wheel.save(), forced: new Map(this.forced), starting, poweringUp };
  }

  load(state: KernelState): void {
    for (const [i, array] of this.arrays().entries()) array.set(state.arrays[i]);
    this.wheel.load(state.wheel);
    this.forced = new Map(state.forced);
    this.starting = state.starting;
    this.poweringUp = state.poweringUp;
    this.wokenNodeCount = 0;
    for (const [node, awake] of this.awake.entries()) if (awake) this.wokenNodes[this.wokenNodeCount++] = node;
  }

  private arrays(): (Int32Array | Uint16Array | Uint8Array)[] {
    return [this.bits, this.states, this.due, this.dueMasks, this.dueCounts, this.awake];
  }

  private isLive({ stamp, gates, words }: Instant): boolean {
    const { due, dueCounts } = this;
    return (
      gates.data.subarray(0, gates.length).some((net) => due[net] === stamp) ||
      words.data.subarray(0, words.length).some((slot) => due.subarray(slot, slot + dueCounts[slot]).includes(stamp))
    );
  }

  private commitGates(list: Column): number {
    const { states, due, bits, fanStarts, fanOut, wokenGates, tappedGates } = this;
    const [outputs, weights] = [OUTPUTS, WEIGHTS];
    const { data, length } = list;
    const stamp = this.wheel.stamp | 0;
    let woken = this.wokenGateCount | 0;
    let changes = 0;
    let tapped = 0;
    for (let i = 0; i < length; i++) {
      const net = data[i];
      if (due[net] !== stamp) continue;
      due[net] = stamp - 1;
      data[changes++] = net;
      const state = states[net];
      const level = (state >> 2) & 3;
      states[net] = (state & ~3) | level;
      if (state >= TAPPED) tappedGates[tapped++] = net;
      const step = weights[level] - weights[state & 3];
      for (let at = fanStarts[net], end = fanStarts[net + 1]; at < end; at++) {
        const reader = fanOut[at];
        const counted = states[reader] + step;
        states[reader] = counted;
        // Kept only if its output would turn. A branch here could not be predicted.
        wokenGates[woken] = reader;
        woken += outputs[counted >> 2] >> 2;
      }
    }
    this.wokenGateCount = woken;
    for (let i = 0; i < tapped; i++) {
      const net = tappedGates[i];
      bits[4 * net] = states[net] & 1;
      bits[4 * net + 1] = (states[net] >> 1) & 1;
      this.copyToTaps(net, 1);
    }
    if (this.listeners.length > 0) for (let i = 0; i < changes; i++) this.tell(data[i], 1);
    return changes;
  }

  private evaluateGates(): void {
    const { states, due, delays, wokenGates, wheel } = this;
    const outputs = OUTPUTS;
    const count = this.wokenGateCount;
    this.wokenGateCount = 0;
    let delay = -1;
    let stamp = 0;
    let list = NO_LIST;
    for (let i = 0; i < count; i++) {
      const net = wokenGates[i];
      const state = states[net];
      const level = outputs[state >> 2] - 4;
      if (level < 0) continue;
      states[net] = (state & ~12) | (level << 2);
      if (level === (state & 3)) {
        due[net] = wheel.stamp - 1;
        continue;
      }
      if (delays[4 * net + level] !== delay) {
        delay = delays[4 * net + level];
        const instant = wheel.after(delay);
        stamp = instant.stamp | 0;
        list = instant.gates;
      }
      due[net] = stamp;
      list.push(net);
    }
  }

  private evaluateNodes(): void {
    const { nodes, wokenNodes, awake } = this;
    for (let i = 0; i < this.wokenNodeCount; i++) {
      const node = wokenNodes[i];
      awake[node] = 0;
      nodes[node]();
    }
    this.wokenNodeCount = 0;
  }

  private commitWords({ data, length }: Column): number {
    const { bits, due, dueMasks, dueCounts } = this;
    const stamp = this.wheel.stamp | 0;
    let changes = 0;
    for (let i = 0; i < length; i++) {
      const slot = data[i];
      const last = slot + dueCounts[slot] - 1;
      let entry = last;
      while (entry >= slot && due[entry] !== stamp) entry--;
      if (entry < slot) continue;
      const mask = dueMasks[entry];
      due[entry] = due[last];
      dueMasks[entry] = dueMasks[last];
      dueCounts[slot]--;
      const at = 4 * slot;
      const value = bits[at];
      const unknown = bits[at + 1];
      bits[at] = (value & ~mask) | (bits[at + 2] & mask);
      bits[at + 1] = (unknown & ~mask) | (bits[at + 3] & mask);
      this.propagate(slot, value, unknown);
      changes++;
    }
    return changes;
  }

  /** Tells the readers of a slot that it no longer holds the given value. */
  private propagate(slot: number, oldValue: number, oldUnknown: number): void {
    const { bits } = this;
    const changed = (bits[4 * slot] ^ oldValue) | (bits[4 * slot + 1] ^ oldUnknown);
    this.copyToTaps(slot, changed);
    for (let rest = changed & this.gateMasks[slot]; rest !== 0; rest &= rest - 1) {
      const bit = lowestBit(rest);
      const old = ((oldValue >>> bit) & 1) | (((oldUnknown >>> bit) & 1) << 1);
      this.recount(slot + bit, WEIGHTS[levelIn(bits, slot, bit)] - WEIGHTS[old]);
    }
    if (this.listeners.length > 0 && changed !== 0) this.tell(slot, changed);
  }

  private recount(net: number, step: number): void {
    const { states, fanOut, wokenGates } = this;
    let woken = this.wokenGateCount;
    for (let at = this.fanStarts[net], end = this.fanStarts[net + 1]; at < end; at++) {
      const reader = fanOut[at];
      const counted = states[reader] + step;
      states[reader] = counted;
      wokenGates[woken] = reader;
      woken += OUTPUTS[counted >> 2] >> 2;
    }
    this.wokenGateCount = woken;
  }

  private copyToTaps(slot: number, changed: number): void {
    const { bits, taps } = this;
    for (let at = this.tapStarts[slot], end = this.tapStarts[slot + 1]; at < end; at += TAP_SIZE) {
      const mask = taps[at];
      if ((mask & changed) === 0) continue;
      if (taps[at + 1] !== NO_NODE) this.wake(taps[at + 1]);
      const spread = taps[at + 2];
      if (spread === 0) continue;
      const shift = taps[at + 3];
      const operand = taps[at + 4];
      const kept = taps[at + 5];
      bits[operand] = (bits[operand] & kept) | Math.imul((bits[4 * slot] & mask) >>> shift, spread);
      bits[operand + 1] = (bits[operand + 1] & kept) | Math.imul((bits[4 * slot + 1] & mask) >>> shift, spread);
    }
  }

  private tell(slot: number, mask: number): void {
    const { listeners } = this;
    for (let i = 0; i < listeners.length; i++) listeners[i].changed(this.wheel.now, slot, mask);
  }

  private cancel(slot: number, mask: number): void {
    const { due, dueMasks, dueCounts } = this;
    let kept = slot;
    for (let i = slot, end = slot + dueCounts[slot]; i < end; i++) {
      if ((dueMasks[i] & ~mask) === 0) continue;
      due[kept] = due[i];
      dueMasks[kept++] = dueMasks[i] & ~mask;
    }
    dueCounts[slot] = kept - slot;
  }

  private schedule(slot: number, mask: number, delay: number): void {
    if (mask === 0) return;
    const { due, dueMasks, dueCounts } = this;
    const stamp = (this.wheel.stamp + delay) | 0;
    const end = slot + dueCounts[slot];
    for (let i = slot; i < end; i++) {
      if (due[i] !== stamp) continue;
      dueMasks[i] |= mask;
      return;
    }
    due[end] = stamp;
    dueMasks[end] = mask;
    dueCounts[slot]++;
    this.wheel.after(delay).words.push(slot);
  }
}

const NO_LIST = new Column();
