// Static timing: the worst paths, the shortest clock period, and slack. All times are in picoseconds.
import type { Netlist } from "../netlist.ts";
import { Arrivals, type Loop, ROUNDING } from "./arrivals.ts";
import { type Check, findChecks } from "./checks.ts";
import { type ClockEdge, Clocks } from "./clocks.ts";
import { annotateDelays, type Delays } from "./delays.ts";
import { NEVER, TimingGraph } from "./graph.ts";
import { type Ending, loopSteps, type Route, type Step, worstRoutes } from "./paths.ts";

export interface TimingOptions {
  readonly delays?: Delays;
  /** The period to measure slack against, if not that of the design's clocks. */
  readonly period?: number;
  /** How many of the worst paths to list; 1 by default. */
  readonly paths?: number;
}

export interface Endpoint {
  /** `loop`: a ring of latches, which must come round to its own start in time. */
  readonly kind: Check["kind"] | "loop";
  /** The output, or the cell or write port that reads the path's last net. */
  readonly name: string;
}

export interface TimingPath {
  readonly steps: readonly Step[];
  readonly delay: number;
  readonly end: Endpoint;
  /** The clock edges that start it and end it, in a clocked design. */
  readonly launch?: ClockEdge;
  readonly capture?: ClockEdge;
  /** `delay + setup - latency` must fit in `cycles` periods. `latency` is the capturing edge's way from its clock. */
  readonly setup: number;
  readonly latency: number;
  readonly cycles: number;
  /** If there is a period to measure against. */
  readonly slack?: number;
}

export interface Timing {
  /** The critical path first: the one that sets the shortest period, or else the longest. */
  readonly paths: readonly TimingPath[];
  /** For a design with flip-flops, latches or write ports. */
  readonly shortestPeriod?: number;
  readonly period?: number;
  /** The least slack at each endpoint, from the worst up, if there is a period. */
  readonly slacks: readonly (Endpoint & { readonly slack: number })[];
  /** Nets at which a loop that no clock breaks was cut. Paths do not go round such a loop. */
  readonly cutLoops: readonly number[];
  /** The storage cells that no clock reaches. They are timed as gates, with their inputs due by the next cycle. */
  readonly unclocked: readonly number[];
  /** How long after a clock edge, or a change of the inputs, a net can still change. -Infinity if it never does. */
  arrival(net: number): number;
}

function periodFor(time: number, cycles: number): number {
  return Math.ceil(time / cycles - ROUNDING);
}

function slackOf({ required, arrival }: Ending): number {
  return required - arrival;
}

class Analysis {
  readonly clocks: Clocks;
  readonly arrivals: Arrivals;
  private readonly checks: readonly Check[];

  constructor(private readonly graph: TimingGraph) {
    this.clocks = new Clocks(graph);
    this.checks = findChecks(graph, this.clocks);
    this.arrivals = new Arrivals(graph, this.clocks);
  }

  /** Settles the arrival times at the first period from `least` up that every loop can keep up with. */
  settleFrom(least: number): { period: number; loop?: Loop } {
    let settled: { period: number; loop?: Loop } = { period: least };
    for (let loop = this.arrivals.settle(least); loop; loop = this.arrivals.settle(settled.period)) {
      settled = { period: Math.max(settled.period + 1, periodFor(loop.delay, loop.cycles)), loop };
    }
    return settled;
  }

  /** Each failing path or loop says what period it needs, and the search jumps there, until none fails. */
  shortestPeriod(): { period: number; loop?: Loop } {
    for (let settled = this.settleFrom(0); ; ) {
      const [route] = worstRoutes(this.arrivals, this.endings(settled.period), 1);
      const path = route && this.pathOf(route);
      const needed = path ? periodFor(path.delay + path.setup - path.latency, path.cycles) : 0;
      if (needed <= settled.period) return settled;
      settled = this.settleFrom(needed);
    }
  }

  /** From the least slack up; of equals, the later arrival first. */
  endings(period: number): Ending[] {
    const { clocks, arrivals } = this;
    const endings: Ending[] = [];
    for (const check of this.checks) {
      for (let edge = 0; edge < clocks.edges.length; edge++) {
        const arrival = arrivals.latest(edge, check.net);
        if (arrival === NEVER) continue;
        const options = check.deadlines.map((deadline): Ending => {
          const cycles = clocks.gap(edge, deadline.edge);
          return { check, edge, deadline, cycles, required: cycles * period + deadline.latency - check.setup, arrival };
        });
        endings.push(options.reduce((soonest, one) => (one.required < soonest.required ? one : soonest)));
      }
    }
    return endings.sort((a, b) => slackOf(a) - slackOf(b) || b.arrival - a.arrival);
  }

  pathOf({ ending: { check, deadline }, edge, cycles, steps }: Route): TimingPath {
    const [launch, capture] = [edge, deadline.edge].map((one) => this.clocks.edges[one]);
    const edges = launch.net === undefined ? {} : { launch, capture };
    const delay = steps[steps.length - 1].time;
    return { steps, delay, end: this.endOf(check), ...edges, setup: check.setup, latency: deadline.latency, cycles };
  }

  pathRound(loop: Loop): TimingPath {
    const steps = loopSteps(this.graph, loop);
    const end: Endpoint = { kind: "loop", name: this.graph.netlist.cellName(steps[0].cell) };
    return { steps, delay: loop.delay, end, setup: 0, latency: 0, cycles: loop.cycles };
  }

  slacks(period: number): Timing["slacks"] {
    const { loop } = this.settleFrom(period);
    const worst = new Map<string, Endpoint & { slack: number }>();
    if (loop) worst.set("", { ...this.pathRound(loop).end, slack: Math.round(loop.cycles * period - loop.delay) });
    for (const ending of this.endings(period)) {
      const key = `${ending.check.kind} ${ending.check.owner}`;
      if (!worst.has(key)) worst.set(key, { ...this.endOf(ending.check), slack: Math.round(slackOf(ending)) });
    }
    return [...worst.values()].sort((a, b) => a.slack - b.slack);
  }

  private endOf({ kind, owner }: Check): Endpoint {
    const { cells, outputs, memories } = this.graph.netlist;
    if (kind === "output") return { kind, name: outputs[owner].name };
    const memory = cells.attributes.get(owner)?.memory;
    return { kind, name: memory === undefined ? this.graph.netlist.cellName(owner) : `${memories[memory].name}.write` };
  }
}

export function analyseTiming(netlist: Netlist, options: TimingOptions = {}): Timing {
  const graph = new TimingGraph(netlist, options.delays ?? annotateDelays(netlist));
  const analysis = new Analysis(graph);
  const { clocks, arrivals } = analysis;
  const { paths: count = 1, period = clocks.declaredPeriod } = options;

  const shortest = analysis.shortestPeriod();
  const routes = worstRoutes(arrivals, analysis.endings(shortest.period), count);
  const paths = [
    ...(shortest.loop ? [analysis.pathRound(shortest.loop)] : []),
    ...routes.map((route) => analysis.pathOf(route)),
  ];
  const withSlack = (path: TimingPath): TimingPath =>
    period === undefined
      ? path
      : { ...path, slack: Math.round(path.cycles * period + path.latency - path.setup - path.delay) };
  const cutArcs = arrivals.reaches.flatMap(({ cut }) => cut);
  const onNet = (arc: number): number => Math.min(graph.from.data[arc], graph.to.data[arc]);
  return {
    paths: paths.slice(0, count).map(withSlack),
    shortestPeriod: clocks.storage.length > 0 ? shortest.period : undefined,
    period,
    slacks: period === undefined ? [] : analysis.slacks(period),
    cutLoops: [...new Set(cutArcs.map(onNet))].filter((node) => node < netlist.netCount),
    unclocked: clocks.storage.filter((cell) => !clocks.tree.has(clocks.pinOf(cell))),
    arrival: (net) => Math.max(...clocks.edges.map((_, edge) => arrivals.latest(edge, net))),
  };
}
