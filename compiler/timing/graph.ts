// A netlist as arcs between bits: a change at one end may cause a change at the other, a known time later.
import type { Kind } from "../cells/cell.ts";
import { Column } from "../column.ts";
import type { Netlist } from "../netlist.ts";
import { FIRST_NET, type Nets } from "../nets.ts";
import type { Delays } from "./delays.ts";

/** Rises and falls are timed apart, so tables of times hold node `n`'s at `2 * n + direction`. */
export const FALL = 0;
export const RISE = 1;
export const NEVER = Number.NEGATIVE_INFINITY;

// An arc's sense has bit `2 * cause + effect` set for each direction that can cause the other.
const FOLLOWS = 0b1001;
const INVERTS = 0b0110;
const EITHER = 0b1111;
const TRIGGERS = 0b1100;

const BITWISE: Partial<Record<Kind, number>> = {
  and: FOLLOWS,
  or: FOLLOWS,
  buf: FOLLOWS,
  wor: FOLLOWS,
  wand: FOLLOWS,
  nand: INVERTS,
  nor: INVERTS,
  not: INVERTS,
  xor: EITHER,
  xnor: EITHER,
  bus: EITHER,
};

export const UNGUARDED = -1;

/** The arcs of node `n` are `arcs[first[n]]` up to `arcs[first[n + 1]]`. */
export interface Adjacency {
  readonly first: Int32Array;
  readonly arcs: Int32Array;
}

/** What some sources can reach, without the arcs that close loops. */
export interface Reach {
  /** Each node comes after all that lead to it. */
  readonly order: Int32Array;
  /** 1 for each arc that is followed. */
  readonly live: Uint8Array;
  readonly cut: readonly number[];
}

function groupBy(ends: Column, nodeCount: number): Adjacency {
  const first = new Int32Array(nodeCount + 2);
  for (let arc = 0; arc < ends.length; arc++) first[ends.data[arc] + 2]++;
  for (let node = 2; node < first.length; node++) first[node] += first[node - 1];
  const arcs = new Int32Array(ends.length);
  for (let arc = 0; arc < ends.length; arc++) arcs[first[ends.data[arc] + 1]++] = arc;
  return { first, arcs };
}

/**
 * The nodes are the nets, then one for each memory's contents, then one inside each cell whose every output bit depends
 * on every input bit. A machine's probes are left out.
 */
export class TimingGraph {
  nodeCount: number;
  readonly from = new Column();
  readonly to = new Column();
  readonly cell = new Column();
  /** For an arc into a storage element's output: the net at its clock pin, which decides when the arc is open. */
  readonly guard = new Column();
  readonly fanIn: Adjacency;
  readonly fanOut: Adjacency;
  private readonly sense = new Column();
  /** Two for each arc, by the direction of the effect. */
  private readonly delay = new Column();

  constructor(
    readonly netlist: Netlist,
    readonly delays: Delays,
  ) {
    this.nodeCount = netlist.netCount + netlist.memories.length;
    for (const { probe, firstCell, definition } of netlist.scopes) {
      if (!probe) for (let i = 0; i < definition.cells.count; i++) this.addCell(firstCell + i);
    }
    this.fanIn = groupBy(this.to, this.nodeCount);
    this.fanOut = groupBy(this.from, this.nodeCount);
  }

  /** `NEVER` if a change in direction `cause` cannot have that effect. */
  delayOf(arc: number, cause: number, effect: number): number {
    return (this.sense.data[arc] >> (2 * cause + effect)) & 1 ? this.delay.data[2 * arc + effect] : NEVER;
  }

  /** Whether it is the way through a latch, from data to output. */
  passes(arc: number): boolean {
    return this.guard.data[arc] !== UNGUARDED && this.sense.data[arc] !== TRIGGERS;
  }

  /** A depth-first search along the arcs that `allowed` accepts. */
  reach(sources: Nets, allowed: (arc: number) => boolean): Reach {
    const { first, arcs } = this.fanOut;
    const [NEW, OPEN, DONE] = [0, 1, 2];
    const states = new Uint8Array(this.nodeCount);
    const next = first.slice();
    const order = new Int32Array(this.nodeCount);
    const live = new Uint8Array(this.from.length);
    const cut: number[] = [];
    let start = order.length;
    for (const source of sources) {
      const stack = states[source] === NEW ? [source] : [];
      while (stack.length > 0) {
        const node = stack[stack.length - 1];
        states[node] = OPEN;
        if (next[node] === first[node + 1]) {
          states[node] = DONE;
          order[--start] = node;
          stack.pop();
          continue;
        }
        const arc = arcs[next[node]++];
        if (!allowed(arc)) continue;
        const target = this.to.data[arc];
        if (states[target] === OPEN) cut.push(arc);
        else live[arc] = 1;
        if (states[target] === NEW) stack.push(target);
      }
    }
    return { order: order.subarray(start), live, cut };
  }

  /** A table of times in which nothing changes. */
  noTimes(): Float64Array {
    return new Float64Array(2 * this.nodeCount).fill(NEVER);
  }

  /** Makes each node's times the latest that those before it allow. */
  propagate({ order, live }: Reach, times: Float64Array): void {
    const { first, arcs } = this.fanOut;
    for (const node of order) {
      for (let i = first[node]; i < first[node + 1]; i++) {
        const arc = arcs[i];
        if (!live[arc]) continue;
        const target = 2 * this.to.data[arc];
        for (let effect = FALL; effect <= RISE; effect++) {
          const afterFall = times[2 * node + FALL] + this.delayOf(arc, FALL, effect);
          const afterRise = times[2 * node + RISE] + this.delayOf(arc, RISE, effect);
          times[target + effect] = Math.max(times[target + effect], afterFall, afterRise);
        }
      }
    }
  }

  /** 0 if there is none. */
  longestPath(starts: readonly number[], ends: readonly number[]): number {
    const times = this.noTimes();
    for (const net of starts) times.fill(0, 2 * net, 2 * net + 2);
    const everything = this.reach(starts, () => true);
    this.propagate(everything, times);
    return ends.reduce((longest, net) => Math.max(longest, times[2 * net + FALL], times[2 * net + RISE]), 0);
  }

  private addArc(
    from: number,
    to: number,
    cell: number,
    sense: number,
    rise: number,
    fall: number,
    guard: number,
  ): void {
    if (from < FIRST_NET) return;
    this.from.push(from);
    this.to.push(to);
    this.cell.push(cell);
    this.sense.push(sense);
    this.guard.push(guard);
    this.delay.push(fall);
    this.delay.push(rise);
  }

  private addCell(cell: number): void {
    const { cells, netCount } = this.netlist;
    const [kind, output, width] = [cells.kind(cell), cells.outputs.data[cell], cells.widths.data[cell]];
    const [rise, fall] = [this.delays.rise[cell], this.delays.fall[cell]];
    const [pins, start, end] = [cells.pins.data, cells.pinStart(cell), cells.pinStart(cell + 1)];
    const bitByBit = (firstPin: number, endPin: number, sense: number, guard = UNGUARDED): void => {
      for (let pin = firstPin; pin < endPin; pin++) {
        this.addArc(pins[pin], output + ((pin - firstPin) % width), cell, sense, rise, fall, guard);
      }
    };
    const toAllBits = (node: number, sense: number, guard = UNGUARDED): void => {
      for (let bit = 0; bit < width; bit++) this.addArc(node, output + bit, cell, sense, rise, fall, guard);
    };
    const contents = (): number => netCount + (cells.attributes.get(cell)?.memory ?? 0);

    const sense = BITWISE[kind];
    if (sense !== undefined) {
      bitByBit(start, end, sense);
    } else if (kind === "tri") {
      bitByBit(start, start + width, EITHER);
      toAllBits(pins[start + width], EITHER);
    } else if (kind === "mux") {
      const select = cells.input(cell, 0);
      bitByBit(start + select.length, end, FOLLOWS);
      for (const net of select) toAllBits(net, EITHER);
    } else if (kind === "dff" || kind === "latch") {
      const pin = pins[start + width];
      toAllBits(pin, TRIGGERS, pin);
      if (kind === "latch") bitByBit(start, start + width, FOLLOWS, pin);
      else toAllBits(pins[end - 1], TRIGGERS);
    } else if (kind === "write") {
      const [pin] = cells.input(cell, 2);
      this.addArc(pin, contents(), cell, TRIGGERS, rise, fall, pin);
    } else if (kind !== "clock" && kind !== "assert") {
      const inside = this.nodeCount++;
      for (let pin = start; pin < end; pin++) this.addArc(pins[pin], inside, cell, EITHER, 0, 0, UNGUARDED);
      if (kind === "read") this.addArc(contents(), inside, cell, EITHER, 0, 0, UNGUARDED);
      toAllBits(inside, EITHER);
    }
  }
}
