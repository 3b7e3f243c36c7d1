// The order and times of a design's clock edges.
import type { ClockShape } from "../../compiler/cells/cell.ts";
import type { Netlist } from "../../compiler/netlist.ts";
import { ClockSchedule } from "../event/clock-schedule.ts";
import type { Levels } from "./transitions.ts";

export interface Moment {
  readonly cycle: number;
  readonly time: number;
  readonly betweenCycles: boolean;
  readonly levels: Levels;
}

/** Between the edges of a pulsed `clk`. */
const PULSE = 10_000;
/** The most edges in a cycle that is compiled as a whole. */
const MOST_EDGES = 32;

export class Timeline {
  /** The nets of the `clock` components, or else the input `clk` if there is one. */
  readonly sources: number[];
  /** The input `clk`, if it is the source. */
  readonly pulsed?: number;
  private readonly shapes: (ClockShape & { net: number })[] = [];
  private readonly schedule?: ClockSchedule;

  constructor({ cells, inputs }: Netlist) {
    for (const [cell, { clock }] of cells.attributes)
      if (clock) this.shapes.push({ ...clock, net: cells.outputs.data[cell] });
    if (this.shapes.length > 0) this.schedule = new ClockSchedule(this.shapes);
    else this.pulsed = inputs.find(({ name, nets }) => name === "clk" && nets.length === 1)?.nets[0];
    this.sources = this.pulsed === undefined ? this.shapes.map(({ net }) => net) : [this.pulsed];
  }

  endOf(cycle: number, time: number): Moment {
    const next = this.schedule?.startOf(cycle + 1) ?? Number.POSITIVE_INFINITY;
    const levels = this.schedule ? this.levelsAt(next - 1) : "0".repeat(this.sources.length);
    return { cycle, time: Math.min(time, next), betweenCycles: true, levels };
  }

  /** Just after the next edge. */
  after({ cycle, time, betweenCycles }: Moment): Moment {
    const { schedule } = this;
    if (!schedule) {
      const levels = (betweenCycles ? "1" : "0").repeat(this.sources.length);
      return { cycle: cycle + Number(!betweenCycles), time: time + PULSE, betweenCycles: !betweenCycles, levels };
    }
    schedule.seek(betweenCycles ? schedule.startOf(cycle + 1) : time + 1);
    const edge = schedule.next;
    schedule.seek(edge + 1);
    const ends = schedule.next >= schedule.startOf(cycle + 2);
    return { cycle: cycle + Number(ends), time: edge, betweenCycles: ends, levels: this.levelsAt(edge) };
  }

  /** The levels after each edge of the cycle that starts at `start`, if all later cycles are the same. */
  repeating(start: Moment): Levels[] | undefined {
    if (this.shapes.some(({ period }) => (this.schedule?.period ?? 0) % period !== 0)) return undefined;
    const phases: Levels[] = [];
    for (let at = this.after(start); phases.push(at.levels) <= MOST_EDGES; at = this.after(at))
      if (at.betweenCycles) return at.levels === start.levels ? phases : undefined;
    return undefined;
  }

  /** The end of the last of `count` repeating cycles. */
  skip(start: Moment, count: number): Moment {
    const { cycle, time, levels } = start;
    if (count === 0) return start;
    if (!this.schedule) return { cycle: cycle + count, time: time + 2 * PULSE * count, betweenCycles: true, levels };
    const next = this.schedule.startOf(cycle + count + 1);
    let last = 0;
    for (const { period, phase, high } of this.shapes) {
      const rise = Math.floor((next - 1 - phase) / period) * period + phase;
      last = Math.max(last, rise + high < next ? rise + high : rise);
    }
    return { cycle: cycle + count, time: last, betweenCycles: true, levels };
  }

  private levelsAt(time: number): Levels {
    const isHigh = ({ period, phase, high }: ClockShape): boolean => {
      const rise = Math.floor((time - phase) / period) * period + phase;
      return rise >= (this.schedule?.period ?? 0) && time < rise + high;
    };
    return this.shapes.map((shape) => Number(isHigh(shape))).join("");
  }
}
