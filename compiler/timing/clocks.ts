// A design's clock edges, and when each reaches the clock pins.
import { fail } from "../../hdl/diagnostics.ts";
import type { Cell, ClockShape, Kind } from "../cells/cell.ts";
import type { Design } from "../design.ts";
import { bottomUp, mapCells } from "../hierarchy.ts";
import { clkOf } from "../netlist.ts";
import { FALL, RISE, type TimingGraph, UNGUARDED } from "./graph.ts";
import { formatTime } from "./time.ts";

export interface ClockEdge {
  /** Absent in a design without a clock, whose one edge is the moment at which its inputs change. */
  readonly net?: number;
  readonly rising: boolean;
  /** It comes `offset` into each `period`, at the clocks' declared speed. */
  readonly period: number;
  readonly offset: number;
}

/** A clock edge as it arrives somewhere, `latency` after it left the clock at the soonest. */
export interface Tick {
  readonly edge: number;
  readonly latency: number;
}

/** Which port of each kind of storage element is its clock, and which must be steady when that clock acts. */
export const STORAGE: Partial<Record<Kind, { readonly clock: number; readonly data: readonly number[] }>> = {
  dff: { clock: 1, data: [0, 2, 3] },
  latch: { clock: 1, data: [0] },
  write: { clock: 2, data: [0, 1, 3, 4] },
};

function gcd(first: number, second: number): number {
  let [a, b] = [first, second];
  while (b > 0) [a, b] = [b, a % b];
  return a;
}

export class Clocks {
  /** The edge that starts a cycle comes first. */
  readonly edges: ClockEdge[] = [];
  /** The slowest `clock` component's period, if there is one. */
  readonly declaredPeriod?: number;
  /** The flip-flops, latches and write ports. */
  readonly storage: number[] = [];
  /** For each node on a way from a clock to a clock pin: the edges that make it fall, and those that make it rise. */
  readonly tree = new Map<number, [Tick[], Tick[]]>();
  private readonly cycle: number;

  constructor(private readonly graph: TimingGraph) {
    const { netlist } = graph;
    const { cells } = netlist;
    const shapes: [number, ClockShape][] = [];
    for (let cell = 0; cell < cells.count; cell++) {
      const kind = cells.kind(cell);
      const shape = kind === "clock" ? cells.attributes.get(cell)?.clock : undefined;
      if (shape) shapes.push([cells.outputs.data[cell], shape]);
      if (STORAGE[kind] && !netlist.scopeOf(cell).probe) this.storage.push(cell);
    }
    const clk = clkOf(netlist);
    if (shapes.length > 0) this.declaredPeriod = Math.max(...shapes.map(([, { period }]) => period));
    else if (clk && this.storage.length > 0) shapes.push([clk.nets[0], { period: 2, phase: 0, high: 1 }]);
    for (const [net, { period, phase, high }] of shapes.sort(([, a], [, b]) => a.phase - b.phase)) {
      this.edges.push({ net, rising: true, period, offset: phase });
      this.edges.push({ net, rising: false, period, offset: phase + high });
    }
    if (this.edges.length === 0) this.edges.push({ rising: true, period: 2, offset: 0 });
    this.cycle = this.declaredPeriod ?? 2;
    this.traceTree();
  }

  pinOf(cell: number): number {
    const { cells } = this.graph.netlist;
    return cells.input(cell, STORAGE[cells.kind(cell)]?.clock ?? 0)[0];
  }

  /** The edges that move a net in one direction. There are none if no clock reaches it. */
  ticks(net: number, direction: number): readonly Tick[] {
    return this.tree.get(net)?.[direction] ?? [];
  }

  /** The least time, in cycles, from one edge to the next `to` that comes after it. */
  gap(from: number, to: number): number {
    const [start, end] = [this.edges[from], this.edges[to]];
    const beat = gcd(start.period, end.period);
    return ((((end.offset - start.offset) % beat) + beat) % beat || beat) / this.cycle;
  }

  /** Whether a clock pin may be high just after an edge. */
  highAfter(edge: number, pin: number): boolean {
    const [falls, rises] = [this.ticks(pin, FALL), this.ticks(pin, RISE)];
    if (rises.length === 0 || rises.some((tick) => tick.edge === edge)) return true;
    const soonest = (ticks: readonly Tick[]): number => Math.min(...ticks.map((tick) => this.gap(edge, tick.edge)));
    return soonest(falls) <= soonest(rises);
  }

  /** Marks the nodes from which logic alone leads to a clock pin. */
  private feedersOfPins(): Set<number> {
    const { fanIn, from, guard } = this.graph;
    const feeders = new Set(this.storage.map((cell) => this.pinOf(cell)));
    for (const node of feeders) {
      for (const arc of fanIn.arcs.subarray(fanIn.first[node], fanIn.first[node + 1])) {
        if (guard.data[arc] === UNGUARDED) feeders.add(from.data[arc]);
      }
    }
    return feeders;
  }

  private traceTree(): void {
    const { graph, tree } = this;
    const { fanOut, to, guard } = graph;
    const feeders = this.feedersOfPins();
    for (const [edge, { net, rising }] of this.edges.entries()) {
      if (net === undefined) continue;
      const { order, live } = graph.reach([net], (arc) => guard.data[arc] === UNGUARDED && feeders.has(to.data[arc]));
      const soonest = new Map([[2 * net + Number(rising), 0]]);
      const arrive = (node: number, cause: number, latency: number): void => {
        const ticks = tree.get(node) ?? [[], []];
        ticks[cause].push({ edge, latency });
        tree.set(node, ticks);
        for (const arc of fanOut.arcs.subarray(fanOut.first[node], fanOut.first[node + 1])) {
          for (const effect of live[arc] ? [FALL, RISE] : []) {
            const [key, time] = [2 * to.data[arc] + effect, latency + graph.delayOf(arc, cause, effect)];
            if (time >= 0) soonest.set(key, Math.min(time, soonest.get(key) ?? time));
          }
        }
      };
      for (const node of order) {
        for (const direction of [FALL, RISE]) {
          const latency = soonest.get(2 * node + direction);
          if (latency !== undefined) arrive(node, direction, latency);
        }
      }
    }
  }
}

/** Speeds all the clocks of a design up or down together, so that the slowest has this period. */
export function withPeriod(design: Design, period: number): Design {
  const periods = bottomUp(design.top).flatMap(({ cells }) =>
    [...cells.attributes.values()].flatMap(({ clock }) => (clock ? [clock.period] : [])),
  );
  if (periods.length === 0) {
    const help = "without one, each cycle lasts until the circuit has settled; add `clk = clock(period: 10ns)`";
    fail("no-clock", undefined, `${design.top.name} has no \`clock\` component whose period could change`, help);
  }
  const slowest = Math.max(...periods);
  const scaled = (time: number): number => Math.round((time * period) / slowest);
  const rescale = (cell: Cell): Cell => {
    const old = cell.attributes.clock;
    if (!old) return cell;
    // Rounding the edges, and not the lengths, keeps each within half a picosecond of its place.
    const phase = scaled(old.phase);
    const clock = { period: scaled(old.period), phase, high: scaled(old.phase + old.high) - phase };
    if (clock.high <= 0 || clock.high >= clock.period || phase >= clock.period) {
      const message = `a period of ${formatTime(period)} leaves no time between a clock's edges`;
      fail("bad-clock", undefined, message, "choose a longer period; time moves in steps of 1ps");
    }
    return { ...cell, attributes: { ...cell.attributes, clock } };
  };
  return { ...design, top: mapCells(design.top, rescale) };
}
