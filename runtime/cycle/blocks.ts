// Finds large pieces of idle logic with few inputs. Each keeps its inputs and results, and runs only when an input
// changes. Nodes of one support change together, so a block is the logic of one and of all below it in their tree.
import { eachComponent } from "./components.ts";
import type { Graph } from "./graph.ts";
import { FALSE, TRUE } from "./nodes.ts";
import { ARITY, COST, OFFER, REFRESH, RESULT, SELECT } from "./operations.ts";
import { type Assignment, mapStage, rootsOf, type Stage } from "./stage.ts";
import { NONE, Supports } from "./supports.ts";

export interface Block {
  /** The address of a byte that is 1 once the block has run. */
  readonly fresh: number;
  /** Computes the results from the kept inputs. */
  readonly graph: Graph;
  readonly stage: Stage;
  readonly cost: number;
}

/** A block must cost this many times more than keeping its inputs and results. */
const LEAST_RATIO = 3;

/** For each support, the one that heads the outermost block around it, or `NONE`. */
function chooseBlocks(graph: Graph, supports: Supports, roots: readonly number[]): Int32Array {
  const { count, ops, tuning } = graph;
  const { of, parents, order } = supports;
  const [costs, results, heads] = [0, 1, 2].map(() => new Int32Array(parents.length));
  const leaves = new Uint8Array(count);
  for (const root of roots) leaves[root] = 1;
  for (let node = count - 1; node >= 0; node--) {
    // Guards skip most of a tree of muxes anyway.
    costs[of[node]] += ops[node] === SELECT ? 1 : COST[ops[node]];
    results[of[node]] += leaves[node];
    for (let i = 0; i < ARITY[ops[node]]; i++)
      if (of[graph.operand(node, i)] !== of[node]) leaves[graph.operand(node, i)] = 1;
  }
  for (const set of order) {
    const upkeep = COST[OFFER] * supports.size(set) + COST[RESULT] * results[set];
    const least = tuning.blockCost === 0 ? 0 : tuning.blockCost + LEAST_RATIO * upkeep;
    if (costs[set] >= least) heads[set] = set;
    costs[parents[set]] += costs[set];
  }
  for (const set of order.toReversed()) heads[set] = heads[parents[set]] || heads[set];
  return heads;
}

/** The stage with its blocks taken out. `graph` holds the stage's nodes and no others. */
export function cutBlocks(graph: Graph, stage: Stage, busy: Uint8Array): { stage: Stage; blocks: Block[] } {
  const { count, store } = graph;
  const blocks: Block[] = [];
  const [roots, supports] = [rootsOf(stage), new Supports(graph, busy)];
  const heads = chooseBlocks(graph, supports, roots);
  if (!heads.some(Boolean)) return { stage, blocks };
  const headOf = (node: number): number => heads[supports.of[node]];

  const results = new Map<number, Set<number>>();
  const take = (node: number): void => {
    const head = headOf(node);
    if (head !== NONE) results.set(head, (results.get(head) ?? new Set<number>()).add(node));
  };
  for (const root of roots) take(root);
  for (let node = 0; node < count; node++) {
    for (let i = 0; i < ARITY[graph.ops[node]]; i++)
      if (headOf(graph.operand(node, i)) !== headOf(node)) take(graph.operand(node, i));
  }

  // Logic that a block shares with others, and that is in no block itself, is copied into it. That saves inputs.
  const cones = [...results].map(([head, nodes]) => {
    const inputs: number[] = [];
    const members = graph.cone(nodes, (node) => {
      const isInput = supports.of[node] === NONE || (headOf(node) !== NONE && headOf(node) !== head);
      if (isInput && !graph.isConstant(node)) inputs.push(node);
      return !isInput;
    });
    return { head, inputs, members, results: nodes };
  });

  const images = Int32Array.from({ length: count }, (_, node) => node);
  const cut = ({ inputs, members, results: wanted }: (typeof cones)[number]): void => {
    const inner = new Map(inputs.map((input) => [input, graph.newSlot(graph.widths[input])]));
    const kept = [...inner.values()].map((slot) => graph.operand(slot, 0));
    const offered = inputs.reduce((last, input, i) => graph.intern(OFFER, 1, last, images[input], kept[i]), FALSE);
    const refreshed = graph.intern(REFRESH, 1, offered, blocks.length, 0);
    const assignments: Assignment[] = [];
    let cost = 0;
    for (const node of members) {
      const value = graph.copy(graph, node, (operand) => inner.get(operand) ?? operand);
      inner.set(node, value);
      cost += COST[graph.ops[node]];
      if (!wanted.has(node)) continue;
      const slot = graph.newSlot(graph.widths[node]);
      assignments.push({ slot, when: TRUE, value });
      images[node] = graph.intern(RESULT, graph.widths[node], refreshed, graph.operand(slot, 0), 0);
      graph.seen[images[node]] = graph.seen[node];
    }
    blocks.push({ fresh: store.allocateValues(1), graph, stage: { assignments }, cost });
  };

  // After the nodes comes a vertex for each block, which its results wait for and which waits for its inputs.
  const vertices = new Map(cones.map(({ head }, i) => [head, count + i]));
  const dependencies = {
    size: count + cones.length,
    degree: (at: number) => (at >= count ? cones[at - count].inputs.length : headOf(at) ? 1 : ARITY[graph.ops[at]]),
    edge: (at: number, i: number) =>
      at >= count ? cones[at - count].inputs[i] : (vertices.get(headOf(at)) ?? graph.operand(at, i)),
  };
  eachComponent(dependencies, roots, (at, loop) => {
    if (loop) throw new Error("a block depends on itself");
    if (at >= count) cut(cones[at - count]);
    else if (headOf(at) === NONE) images[at] = graph.copy(graph, at, (operand) => images[operand]);
  });
  return { stage: mapStage(stage, (node) => images[node]), blocks };
}
