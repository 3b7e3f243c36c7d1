// The latest time at which each bit can change, after each clock edge.
//
// Each edge has its own table of times. A latch that is open at an edge is just one more gate in that edge's table.
// A closed one passes a late value on into the table of the edge that opens it: that is time borrowing, and the only
// way in which arrival times depend on the period.
import type { Clocks } from "./clocks.ts";
import { FALL, NEVER, type Reach, RISE, type TimingGraph, UNGUARDED } from "./graph.ts";

/** An arc as a path takes it. It starts in the table of `edge`, which comes `cycles` before that of its end. */
export interface Hop {
  readonly arc: number;
  readonly edge: number;
  readonly cycles: number;
}

/** A change: `index` is twice the node plus the direction. */
interface Change {
  readonly edge: number;
  readonly index: number;
}

/** A ring through latches that needs `delay` to go round, and must do so in `cycles`. */
export interface Loop {
  readonly hops: readonly (Hop & { readonly cause: number; readonly effect: number })[];
  readonly delay: number;
  readonly cycles: number;
}

// Borrowing is worked out at a slightly longer period, so that a loop which fits exactly still loses on each round.
const MARGIN = 1e-3;
export const ROUNDING = 1e-6;

export class Arrivals {
  /** For each edge. */
  times: Float64Array[];
  readonly reaches: Reach[] = [];
  /** For each edge: the nets that change with it, in which directions. */
  private readonly launches: Map<number, readonly number[]>[] = [];
  private readonly unborrowed: Float64Array[] = [];
  /** For each edge: by latch output, the hops that may borrow time from it. */
  private readonly borrowers: Map<number, Hop[]>[];
  private period = 0;

  constructor(
    readonly graph: TimingGraph,
    clocks: Clocks,
  ) {
    const { edges } = clocks;
    this.borrowers = edges.map(() => new Map());
    for (const [edge, { net, rising }] of edges.entries()) {
      const launches = new Map<number, readonly number[]>();
      for (const { nets } of edge === 0 ? graph.netlist.inputs : [])
        for (const input of nets) launches.set(input, [FALL, RISE]);
      if (net !== undefined) launches.set(net, [Number(rising)]);
      const reach = graph.reach([...launches.keys()], this.arcsOpenAfter(edge, clocks));
      const times = graph.noTimes();
      for (const [node, directions] of launches) for (const direction of directions) times[2 * node + direction] = 0;
      graph.propagate(reach, times);
      this.launches.push(launches);
      this.reaches.push(reach);
      this.unborrowed.push(times);
    }
    this.times = this.unborrowed;
  }

  latest(edge: number, node: number): number {
    return Math.max(this.times[edge][2 * node + FALL], this.times[edge][2 * node + RISE]);
  }

  /** Whether a path can start at this node, and at this edge. */
  starts(edge: number, node: number): boolean {
    return this.launches[edge].has(node);
  }

  hopsInto(edge: number, node: number): Hop[] {
    const { first, arcs } = this.graph.fanIn;
    const own = [...arcs.subarray(first[node], first[node + 1])].filter((arc) => this.reaches[edge].live[arc]);
    return [...own.map((arc) => ({ arc, edge, cycles: 0 })), ...(this.borrowers[edge].get(node) ?? [])];
  }

  /** When a change in direction `cause` is at the start of a hop, counted from the edge of the hop's end. */
  timeBefore({ arc, edge, cycles }: Hop, cause: number): number {
    return this.times[edge][2 * this.graph.from.data[arc] + cause] - this.span(cycles);
  }

  span(cycles: number): number {
    return cycles * (this.period + MARGIN);
  }

  /** Works out the times at one period. If a loop of latches cannot keep up with it, there are none: returns the loop. */
  settle(period: number): Loop | undefined {
    this.period = period;
    if (this.borrowers.every(({ size }) => size === 0)) return undefined;
    this.times = this.unborrowed.map((times) => times.slice());
    for (;;) {
      const later = this.borrowers.flatMap((_, edge) => this.borrow(edge) ?? []);
      if (later.length === 0) return undefined;
      for (const change of later) {
        const loop = this.loopBehind(change);
        if (loop) return loop;
      }
    }
  }

  /** Returns a test of arcs that also notes, as it refuses them, the ways through closed latches. */
  private arcsOpenAfter(edge: number, clocks: Clocks): (arc: number) => boolean {
    const { graph } = this;
    const high = new Map<number, boolean>();
    return (arc) => {
      const pin = graph.guard.data[arc];
      if (pin === UNGUARDED) return true;
      const open = high.get(pin) ?? clocks.highAfter(edge, pin);
      high.set(pin, open);
      for (const opening of !open && graph.passes(arc) ? clocks.ticks(pin, RISE) : []) {
        const [hops, node] = [this.borrowers[opening.edge], graph.to.data[arc]];
        hops.set(node, [...(hops.get(node) ?? []), { arc, edge, cycles: clocks.gap(edge, opening.edge) }]);
      }
      return open;
    };
  }

  /** Lets late values through the latches that an edge opens. Returns the change that moved furthest, if any did. */
  private borrow(edge: number): Change | undefined {
    const times = this.times[edge];
    let [furthest, moved]: [Change | undefined, number] = [undefined, 0];
    for (const [node, hops] of this.borrowers[edge]) {
      for (const direction of [FALL, RISE]) {
        const index = 2 * node + direction;
        for (const hop of hops) {
          const time = this.timeBefore(hop, direction) + this.graph.delayOf(hop.arc, direction, direction);
          if (time <= times[index] + ROUNDING) continue;
          if (time - times[index] > moved) [furthest, moved] = [{ edge, index }, time - times[index]];
          times[index] = time;
        }
      }
    }
    if (furthest) this.graph.propagate(this.reaches[edge], times);
    return furthest;
  }

  /** Follows the latest causes of a change backwards. To meet the same change again is to have found a slow loop. */
  private loopBehind(last: Change): Loop | undefined {
    const { graph } = this;
    const hops: Loop["hops"][number][] = [];
    const seen = new Map<string, number>();
    let { edge, index } = last;
    while (!seen.has(`${edge} ${index}`)) {
      seen.set(`${edge} ${index}`, hops.length);
      const effect = index % 2;
      let [best, latest]: [Loop["hops"][number] | undefined, number] = [undefined, NEVER];
      for (const hop of this.hopsInto(edge, index >> 1)) {
        for (const cause of [FALL, RISE]) {
          const time = this.timeBefore(hop, cause) + graph.delayOf(hop.arc, cause, effect);
          if (time > latest) [best, latest] = [{ ...hop, cause, effect }, time];
        }
      }
      if (!best) return undefined;
      hops.push(best);
      [edge, index] = [best.edge, 2 * graph.from.data[best.arc] + best.cause];
    }
    const ring = hops.slice(seen.get(`${edge} ${index}`)).reverse();
    const delay = ring.reduce((sum, { arc, cause, effect }) => sum + graph.delayOf(arc, cause, effect), 0);
    const cycles = ring.reduce((sum, hop) => sum + hop.cycles, 0);
    // It reads best from the output of a latch.
    const start = ring.findIndex((hop) => hop.cycles > 0) + 1;
    return { hops: [...ring.slice(start), ...ring.slice(0, start)], delay, cycles };
  }
}
