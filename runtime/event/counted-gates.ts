// The hot loops for one-bit gates. A gate is named by its output net, and its state is laid out as gate-table.ts says.
import { Column } from "../../compiler/column.ts";
import { OUTPUTS, TAPPED, WEIGHTS } from "./gate-table.ts";
import type { Layout } from "./layout.ts";
import type { Wheel } from "./wheel.ts";

const NO_LIST = new Column();

export class CountedGates {
  /** After `commit`: the gates that changed and that word cells read. */
  readonly tapped: Int32Array;
  tappedCount = 0;
  wokenCount = 0;
  /** The stamp at which each gate's change is due. */
  readonly due: Int32Array;
  private readonly states: Uint16Array;
  private readonly fanStarts: Int32Array;
  private readonly fanOut: Int32Array;
  /** The gates whose output may turn. One may be listed once for each of its inputs. */
  private readonly woken: Int32Array;
  /** Gates with a delay, which wait while this instant has more rounds. */
  private readonly held = new Column();
  private readonly isHeld: Uint8Array;
  private readonly someAreInstant: boolean;

  constructor(
    { states, fanOut }: Layout,
    private readonly facts: Int32Array,
    private readonly wheel: Wheel,
  ) {
    this.states = states;
    this.due = new Int32Array(states.length);
    this.fanStarts = fanOut.starts;
    this.fanOut = fanOut.items;
    this.woken = new Int32Array(fanOut.items.length + states.length);
    this.tapped = new Int32Array(states.length);
    this.isHeld = new Uint8Array(states.length);
    this.someAreInstant = states.some((state, net) => state !== 0 && facts[8 * net + 2] === 0);
  }

  wakeAll(): void {
    const { states, woken } = this;
    for (let net = 0; net < states.length; net++) if (states[net] !== 0) woken[this.wokenCount++] = net;
  }

  forget(): void {
    this.wokenCount = this.held.length = 0;
    this.isHeld.fill(0);
  }

  /** Makes the changes in a list that are still due, and cuts the list down to those. */
  readonly commit = (list: Column): void => {
    const { states, due, fanStarts, fanOut, woken, tapped } = this;
    const outputs = OUTPUTS;
    const weights = WEIGHTS;
    const { data, length } = list;
    const stamp = this.wheel.stamp | 0;
    const past = (stamp - 1) | 0;
    let wokenCount = this.wokenCount | 0;
    let tappedCount = 0;
    let changes = 0;
    for (let i = 0; i < length; i++) {
      const net = data[i];
      if (due[net] !== stamp) continue;
      due[net] = past;
      data[changes++] = net;
      const state = states[net];
      const level = (state >> 2) & 3;
      states[net] = (state & ~3) | level;
      if (state >= TAPPED) tapped[tappedCount++] = net;
      const step = weights[level] - weights[state & 3];
      for (let at = fanStarts[net], end = fanStarts[net + 1]; at < end; at++) {
        const reader = fanOut[at];
        const counted = states[reader] + step;
        states[reader] = counted;
        // It stays listed only if its output would turn. A branch here could not be predicted.
        woken[wokenCount] = reader;
        wokenCount += outputs[counted >> 2] >> 2;
      }
    }
    list.length = changes;
    this.wokenCount = wokenCount;
    this.tappedCount = tappedCount;
  };

  /** Adds `step` to the counts of the gates that read a net. */
  readonly recount = (net: number, step: number): void => {
    const { states, fanOut, woken } = this;
    let wokenCount = this.wokenCount;
    for (let at = this.fanStarts[net], end = this.fanStarts[net + 1]; at < end; at++) {
      const reader = fanOut[at];
      const counted = states[reader] + step;
      states[reader] = counted;
      woken[wokenCount] = reader;
      wokenCount += OUTPUTS[counted >> 2] >> 2;
    }
    this.wokenCount = wokenCount;
  };

  /** Evaluates the woken gates that have no delay. */
  evaluateInstant(): void {
    if (!this.someAreInstant) return;
    this.hold();
    this.evaluate(this.woken, this.wokenCount);
    this.wokenCount = 0;
  }

  /** Moves the gates with a delay from `woken`, which has room for only one round, to `held`. */
  readonly hold = (): void => {
    const { woken, held, isHeld, facts } = this;
    let kept = 0;
    for (let i = 0; i < this.wokenCount; i++) {
      const net = woken[i];
      if (facts[8 * net + 2] === 0) woken[kept++] = net;
      else if (isHeld[net] === 0) {
        isHeld[net] = 1;
        held.push(net);
      }
    }
    this.wokenCount = kept;
  };

  evaluateRest(): void {
    const { held } = this;
    if (held.length > 0) {
      for (let i = 0; i < held.length; i++) this.isHeld[held.data[i]] = 0;
      this.evaluate(held.data, held.length);
      held.length = 0;
    }
    if (this.wokenCount > 0) this.evaluate(this.woken, this.wokenCount);
    this.wokenCount = 0;
  }

  private readonly evaluate = (gates: Int32Array, count: number): void => {
    const { states, due, facts, wheel } = this;
    const outputs = OUTPUTS;
    const past = (wheel.stamp - 1) | 0;
    let delay = -1;
    let stamp = 0;
    let list = NO_LIST;
    for (let i = 0; i < count; i++) {
      const net = gates[i];
      const state = states[net];
      const level = outputs[state >> 2] - 4;
      if (level < 0) continue;
      states[net] = (state & ~12) | (level << 2);
      if (level === (state & 3)) {
        due[net] = past;
        continue;
      }
      if (facts[8 * net + level] !== delay) {
        delay = facts[8 * net + level];
        const instant = wheel.after(delay);
        stamp = instant.stamp | 0;
        list = instant.gates;
      }
      due[net] = stamp;
      list.push(net);
    }
  };
}
