// Lists paths from the worst down, by walking backwards from where they end.
import type { Arrivals, Hop, Loop } from "./arrivals.ts";
import type { Check } from "./checks.ts";
import type { Tick } from "./clocks.ts";
import { FALL, NEVER, RISE, type TimingGraph } from "./graph.ts";

export interface Step {
  readonly net: number;
  /** The cell that drives the net, or -1 for an input. */
  readonly cell: number;
  readonly rising: boolean;
  readonly delay: number;
  /** Since the path's start. */
  readonly time: number;
}

/** A check as it applies to the changes that follow one clock edge. */
export interface Ending {
  readonly check: Check;
  readonly edge: number;
  readonly deadline: Tick;
  /** From the edge to the deadline's. */
  readonly cycles: number;
  /** How long after the edge the net must be steady, and how long it may take. */
  readonly required: number;
  readonly arrival: number;
}

export interface Route {
  readonly ending: Ending;
  /** The edge at which it starts, and the cycles from that to its deadline's. */
  readonly edge: number;
  readonly cycles: number;
  readonly steps: readonly Step[];
}

/** The last part of a path. */
interface Tail {
  readonly ending: Ending;
  readonly edge: number;
  readonly node: number;
  /** The delay from a fall of the node to the end, and from a rise. */
  readonly rest: readonly number[];
  readonly cycles: number;
  /** The slack of the worst path that ends this way. */
  readonly slack: number;
  readonly next?: { readonly arc: number; readonly tail: Tail };
}

/** Nodes that are no nets take no step of their own. */
function stepsOf(
  { netlist }: TimingGraph,
  changes: readonly [node: number, direction: number, delay: number][],
): Step[] {
  const steps: Step[] = [];
  let time = 0;
  for (const [net, direction, delay] of changes) {
    time += delay;
    if (net >= netlist.netCount) continue;
    const since = time - (steps.at(-1)?.time ?? 0);
    steps.push({ net, cell: netlist.drivers[net], rising: direction === RISE, delay: since, time });
  }
  return steps;
}

export function loopSteps(graph: TimingGraph, { hops }: Loop): Step[] {
  return stepsOf(graph, [
    [graph.from.data[hops[0].arc], hops[0].cause, 0],
    ...hops.map(({ arc, cause, effect }): [number, number, number] => [
      graph.to.data[arc],
      effect,
      graph.delayOf(arc, cause, effect),
    ]),
  ]);
}

function extend(arrivals: Arrivals, tail: Tail, hop: Hop): Tail {
  const { graph } = arrivals;
  const { ending } = tail;
  const rest = [FALL, RISE].map((cause) =>
    Math.max(...tail.rest.map((delay, effect) => graph.delayOf(hop.arc, cause, effect) + delay)),
  );
  const arrival = Math.max(...rest.map((delay, cause) => arrivals.timeBefore(hop, cause) + delay));
  const slack = ending.required - arrival + arrivals.span(tail.cycles);
  const [node, cycles] = [graph.from.data[hop.arc], tail.cycles + hop.cycles];
  return { ending, edge: hop.edge, node, rest, cycles, slack, next: { arc: hop.arc, tail } };
}

function routeOf({ graph, times }: Arrivals, whole: Tail): Route {
  const { ending, edge, node, rest } = whole;
  const slower = (total: (direction: number) => number): number => (total(FALL) > total(RISE) ? FALL : RISE);
  let cause = slower((direction) => times[edge][2 * node + direction] + rest[direction]);
  const changes: [number, number, number][] = [[node, cause, 0]];
  for (let next = whole.next; next; next = next.tail.next) {
    const { arc, tail } = next;
    const effect = slower((direction) => graph.delayOf(arc, cause, direction) + tail.rest[direction]);
    changes.push([tail.node, effect, graph.delayOf(arc, cause, effect)]);
    cause = effect;
  }
  return { ending, edge, cycles: whole.cycles + ending.cycles, steps: stepsOf(graph, changes) };
}

/**
 * The `count` paths of least slack. `endings` are sorted likewise. Arrival times say exactly how bad the worst path
 * with a given tail is, so each path costs one walk, and the turnings not taken are the candidates for the next.
 */
export function worstRoutes(arrivals: Arrivals, endings: readonly Ending[], count: number): Route[] {
  const { from } = arrivals.graph;
  const bySlack = (a: Tail, b: Tail): number => Math.round(a.slack - b.slack);
  let candidates = endings.slice(0, count).map((ending): Tail => {
    const { edge, check, required, arrival } = ending;
    return { ending, edge, node: check.net, rest: [0, 0], cycles: 0, slack: required - arrival };
  });
  const routes: Route[] = [];
  for (let tail = candidates.shift(); tail && routes.length < count; tail = candidates.shift()) {
    while (!arrivals.starts(tail.edge, tail.node)) {
      const end: Tail = tail;
      // A net on two pins of one gate is still one way in.
      const ways = new Map<string, Tail>();
      for (const hop of arrivals.hopsInto(end.edge, end.node)) {
        const [key, way] = [`${hop.edge} ${from.data[hop.arc]}`, extend(arrivals, end, hop)];
        if (way.slack < (ways.get(key)?.slack ?? -NEVER)) ways.set(key, way);
      }
      const [worst, ...others] = [...ways.values()].sort((a, b) => a.slack - b.slack);
      if (count > 1) for (const other of others) candidates.push(other);
      tail = worst;
    }
    routes.push(routeOf(arrivals, tail));
    candidates = candidates.sort(bySlack).slice(0, count - routes.length);
  }
  return routes;
}
