// The recent changes of every slot, each with the change that caused it and the moment that launched it.

import { Column } from "../../compiler/column.ts";
import type { Netlist } from "../../compiler/netlist.ts";
import { FIRST_NET, type Nets } from "../../compiler/nets.ts";
import { FanIn } from "../fan-in.ts";
import { groupRecords, type Layout, type Lists, lowestBit } from "./layout.ts";

export const NONE = -1;
const CAPACITY = 1 << 19;

/** Each slot that holds some of `nets`, with their mask in it. */
export function slotMasks({ slotOf }: Layout, nets: Nets): Map<number, number> {
  const masks = new Map<number, number>();
  for (const net of nets) {
    if (net >= FIRST_NET) masks.set(slotOf[net], (masks.get(slotOf[net]) ?? 0) | (1 << (net - slotOf[net])));
  }
  return masks;
}

/** Changes are numbered from 0 up, and the latest `CAPACITY` are kept in rings. */
export class Lineage {
  private readonly times = new Float64Array(CAPACITY);
  private readonly slots = new Int32Array(CAPACITY);
  private readonly masks = new Int32Array(CAPACITY);
  /** How many changes ago were the slot's change before, and the cause; 0 for none. */
  private readonly earlier = new Int32Array(CAPACITY);
  private readonly causes = new Int32Array(CAPACITY);
  /** The time of the clock edge, or of the change from outside, that set it off. */
  private readonly launches = new Float64Array(CAPACITY);
  private readonly clocked = new Uint8Array(CAPACITY);
  private readonly latest: Float64Array;
  /** By cell: the slots that can trigger it, each with a mask. */
  private readonly triggers: Lists;
  private count = 0;

  constructor(
    private readonly netlist: Netlist,
    private readonly layout: Layout,
  ) {
    const { cells, netCount } = netlist;
    this.latest = new Float64Array(netCount).fill(NONE);
    const fanIn = new FanIn(netlist);
    const records = new Column();
    for (let cell = 0; cell < cells.count; cell++) {
      for (const [slot, mask] of slotMasks(layout, fanIn.ofCell(cell))) {
        for (const item of [cell, slot, mask]) records.push(item);
      }
    }
    this.triggers = groupRecords(records, 2, cells.count);
  }

  clear(): void {
    this.latest.fill(NONE);
  }

  /** Returns the change's number. */
  add(time: number, slot: number, mask: number): number {
    const change = this.count;
    const cause = this.findCause(time, slot);
    const at = change & (CAPACITY - 1);
    const before = this.kept(this.latest[slot]);
    this.launches[at] = cause === NONE ? time : this.launchOf(cause);
    this.clocked[at] = cause === NONE ? 0 : this.clocked[cause & (CAPACITY - 1)];
    this.times[at] = time;
    this.slots[at] = slot;
    this.masks[at] = mask;
    this.earlier[at] = before === NONE ? 0 : change - before;
    this.causes[at] = cause === NONE ? 0 : change - cause;
    this.latest[slot] = this.count++;
    return change;
  }

  timeOf(change: number): number {
    return this.times[change & (CAPACITY - 1)];
  }

  launchOf(change: number): number {
    return this.launches[change & (CAPACITY - 1)];
  }

  hasCause(change: number): boolean {
    return this.causes[change & (CAPACITY - 1)] !== 0;
  }

  /** Whether it comes from a clock or from storage, and not straight from an input. */
  isClocked(change: number): boolean {
    return this.clocked[change & (CAPACITY - 1)] === 1;
  }

  /** Has a change, and all that follows from it, count as clocked, and as launched no sooner than `launch`. */
  relaunch(change: number, launch: number): void {
    this.clocked[change & (CAPACITY - 1)] = 1;
    this.launches[change & (CAPACITY - 1)] = Math.max(launch, this.launchOf(change));
  }

  /** The last change to some bits of a slot between two times, both included. */
  find(slot: number, mask: number, from: number, to: number): number {
    for (let change = this.kept(this.latest[slot]); change !== NONE; ) {
      const at = change & (CAPACITY - 1);
      if (this.times[at] < from) break;
      if (this.times[at] <= to && (this.masks[at] & mask) !== 0) return change;
      change = this.earlier[at] === 0 ? NONE : this.kept(change - this.earlier[at]);
    }
    return NONE;
  }

  /** From the launch to `last`, whose bits in `mask` are the ones of interest. */
  pathTo(last: number, mask: number): { net: number; time: number }[] {
    const path: { net: number; time: number }[] = [];
    const { starts, items } = this.triggers;
    for (let [change, wanted] = [last, mask]; change !== NONE; ) {
      const at = change & (CAPACITY - 1);
      const slot = this.slots[at];
      path.push({ net: slot + lowestBit(this.masks[at] & wanted), time: this.times[at] });
      change = this.causes[at] === 0 ? NONE : this.kept(change - this.causes[at]);
      const cell = this.netlist.drivers[slot];
      for (let i = starts[cell]; change !== NONE && i < starts[cell + 1]; i += 2) {
        if (items[i] === this.slots[change & (CAPACITY - 1)]) wanted = items[i + 1];
      }
    }
    return path.reverse();
  }

  private kept(change: number): number {
    return change > this.count - CAPACITY ? change : NONE;
  }

  /** A trigger that changed one delay ago. Of several, the one launched last, so that none is blamed unduly. */
  private findCause(time: number, slot: number): number {
    const cell = this.netlist.drivers[slot];
    if (cell < 0) return NONE;
    const { starts, items } = this.triggers;
    const { delays } = this.layout;
    let cause = NONE;
    for (let level = delays[4 * slot] === delays[4 * slot + 1] ? 1 : 0; level < 2; level++) {
      const then = time - delays[4 * slot + level];
      for (let i = starts[cell]; i < starts[cell + 1]; i += 2) {
        const change = this.find(items[i], items[i + 1], then, then);
        if (change !== NONE && (cause === NONE || this.launchOf(change) > this.launchOf(cause))) cause = change;
      }
    }
    return cause;
  }
}
