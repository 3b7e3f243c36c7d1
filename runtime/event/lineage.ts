// The recent changes of every slot, each with the moment that launched it.

import { Column } from "../../compiler/column.ts";
import type { Netlist } from "../../compiler/netlist.ts";
import { FIRST_NET, type Nets } from "../../compiler/nets.ts";
import { FanIn } from "../fan-in.ts";
import { groupRecords, type Layout, type Lists, lowestBit } from "./layout.ts";
import { UNSET_TIME, type Wheel } from "./wheel.ts";

export const NONE = -1;
/** Room for this many changes of each cell, to find the path of one that is late. */
const CHANGES_PER_CELL = 32;
const MOST_CHANGES = 1 << 21;

/** Each slot that holds some of `nets`, with their mask in it. */
export function slotMasks({ slotOf }: Layout, nets: Nets): Map<number, number> {
  const masks = new Map<number, number>();
  for (const net of nets) {
    if (net >= FIRST_NET) masks.set(slotOf[net], (masks.get(slotOf[net]) ?? 0) | (1 << (net - slotOf[net])));
  }
  return masks;
}

/** Changes are numbered from 0 up, and the latest are kept in rings. */
export class Lineage {
  /** While set, every change in flight was launched by one clock edge at this time, and no cause need be sought. */
  soleLaunch = UNSET_TIME;
  /** The rings' length less one, as a mask. */
  private readonly ring: number;
  private readonly times: Float64Array;
  /** The time of the clock edge, or of the change from outside, that set it off. */
  private readonly launches: Float64Array;
  /** Four to a change: slot, mask, how many changes ago the slot's last was or else 0, and whether it is clocked. */
  private readonly details: Int32Array;
  private readonly latest: Float64Array;
  /** By cell: the slots that can trigger it, each with a mask. */
  private readonly triggers: Lists;
  private count = 0;

  constructor(
    private readonly netlist: Netlist,
    private readonly layout: Layout,
    private readonly wheel: Wheel,
  ) {
    const { cells, netCount } = netlist;
    const length = 2 ** Math.ceil(Math.log2(Math.min(CHANGES_PER_CELL * cells.count + 1024, MOST_CHANGES)));
    this.ring = length - 1;
    this.times = new Float64Array(length);
    this.launches = new Float64Array(length);
    this.details = new Int32Array(4 * length);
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
    this.soleLaunch = UNSET_TIME;
  }

  /** Returns the change's number. */
  readonly add = (slot: number, mask: number): number => {
    const time = this.wheel.now;
    const { details, launches, latest, soleLaunch } = this;
    const change = this.count;
    const at = change & this.ring;
    if (soleLaunch >= 0) {
      launches[at] = soleLaunch;
      details[4 * at + 3] = 1;
    } else {
      const cause = this.findCause(time, slot, change);
      launches[at] = cause === NONE ? time : this.launchOf(cause);
      details[4 * at + 3] = Number(cause !== NONE && this.isClocked(cause));
    }
    this.times[at] = time;
    details[4 * at] = slot;
    details[4 * at + 1] = mask;
    details[4 * at + 2] = this.kept(latest[slot]) === NONE ? 0 : change - latest[slot];
    latest[slot] = this.count++;
    return change;
  };

  timeOf(change: number): number {
    return this.times[change & this.ring];
  }

  launchOf(change: number): number {
    return this.launches[change & this.ring];
  }

  /** Whether it comes from a clock or from storage, and not straight from an input. */
  isClocked(change: number): boolean {
    return this.details[4 * (change & this.ring) + 3] === 1;
  }

  /** Has a change, and all that follows from it, count as clocked, and as launched no sooner than `launch`. */
  relaunch(change: number, launch: number): void {
    this.details[4 * (change & this.ring) + 3] = 1;
    this.launches[change & this.ring] = Math.max(launch, this.launchOf(change));
  }

  /** The last change to some bits of a slot between two times, both included. */
  readonly find = (slot: number, mask: number, from: number, to: number): number => {
    for (let change = this.kept(this.latest[slot]); change !== NONE; ) {
      const at = change & this.ring;
      if (this.times[at] < from) break;
      if (this.times[at] <= to && (this.details[4 * at + 1] & mask) !== 0) return change;
      change = this.details[4 * at + 2] === 0 ? NONE : this.kept(change - this.details[4 * at + 2]);
    }
    return NONE;
  };

  /** From the launch to `last`, whose bits in `mask` are the ones of interest. */
  pathTo(last: number, mask: number): { net: number; time: number }[] {
    const path: { net: number; time: number }[] = [];
    const { starts, items } = this.triggers;
    for (let [change, wanted] = [last, mask]; change !== NONE; ) {
      const at = change & this.ring;
      const slot = this.details[4 * at];
      path.push({ net: slot + lowestBit(this.details[4 * at + 1] & wanted), time: this.times[at] });
      change = this.findCause(this.times[at], slot, change);
      const cell = this.netlist.drivers[slot];
      for (let i = starts[cell]; change !== NONE && i < starts[cell + 1]; i += 2) {
        if (items[i] === this.details[4 * (change & this.ring)]) wanted = items[i + 1];
      }
    }
    return path.reverse();
  }

  private kept(change: number): number {
    return change >= this.count - this.ring ? change : NONE;
  }

  /** A trigger that changed one delay ago. Of several, the one launched last, so that none is blamed unduly. */
  private findCause(time: number, slot: number, effect: number): number {
    const cell = this.netlist.drivers[slot];
    if (cell < 0) return NONE;
    const { starts, items } = this.triggers;
    const { layout } = this;
    let cause = NONE;
    for (let level = layout.delayOf(slot, 0) === layout.delayOf(slot, 1) ? 1 : 0; level < 2; level++) {
      const then = time - layout.delayOf(slot, level);
      for (let i = starts[cell]; i < starts[cell + 1]; i += 2) {
        const change = this.find(items[i], items[i + 1], then, then);
        if (change === NONE || change >= effect) continue;
        if (cause === NONE || this.launchOf(change) > this.launchOf(cause)) cause = change;
      }
    }
    return cause;
  }
}
