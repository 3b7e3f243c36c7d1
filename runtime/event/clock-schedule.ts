// The edges of a design's `clock` components, in order.
import type { ClockShape } from "../../compiler/cells/cell.ts";
import type { Kernel } from "./kernel.ts";
import { UNSET_TIME } from "./wheel.ts";

interface Clock extends ClockShape {
  readonly net: number;
  /** Its next edge. */
  time: number;
  rising: boolean;
}

export class ClockSchedule {
  /** Of the slowest clock. All rest until one such period is over. */
  readonly period: number = UNSET_TIME;
  /** The time of the next edge. */
  next = UNSET_TIME;
  private readonly clocks: Clock[];

  constructor(shapes: readonly (ClockShape & { readonly net: number })[]) {
    this.clocks = shapes.map(({ net, period, phase, high }) => ({
      net,
      period,
      phase,
      high,
      time: UNSET_TIME,
      rising: true,
    }));
    this.period = shapes.reduce((slowest, { period }) => Math.max(slowest, period), 0);
    this.seek(0);
  }

  /** Makes the first edge at or after `time` the next. */
  seek(time: number): void {
    for (const clock of this.clocks) {
      const { period, phase, high } = clock;
      const rise = Math.ceil((Math.max(time, this.period) - phase) / period) * period + phase;
      clock.rising = rise - period < this.period || rise - period + high < time;
      clock.time = clock.rising ? rise : rise - period + high;
    }
    this.next = this.clocks.reduce((soonest, clock) => Math.min(soonest, clock.time), Number.POSITIVE_INFINITY);
  }

  /** When a cycle's first edge comes: the first rise in its period. */
  startOf(cycle: number): number {
    const time = cycle * this.period;
    let start = Number.POSITIVE_INFINITY;
    for (const { period, phase } of this.clocks) {
      start = Math.min(start, Math.ceil((time - phase) / period) * period + phase);
    }
    return start;
  }

  /** Moves the time to the next edge, and makes it. */
  fire(kernel: Kernel): void {
    const now = this.next;
    let next = Number.POSITIVE_INFINITY;
    kernel.wheel.moveTo(now);
    for (const clock of this.clocks) {
      if (clock.time === now) {
        kernel.drive(clock.net, Number(clock.rising), 0);
        clock.time += clock.rising ? clock.high : clock.period - clock.high;
        clock.rising = !clock.rising;
      }
      next = Math.min(next, clock.time);
    }
    this.next = next;
  }

  /** Puts each clock at the level that it has before its next edge. */
  impose(kernel: Kernel): void {
    for (const { net, rising } of this.clocks) kernel.force(net, 1, Number(!rising), 0);
  }
}
