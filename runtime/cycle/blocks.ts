// Finds large pieces of logic with few inputs. Each keeps its inputs and results, and runs only when an input changes.
//
// A node's support is the set of slots that it depends on. Nodes of one support change together, so they form a block.
// A memory's word, or a node whose support grows too large, counts as a slot for the nodes after it.
import { eachComponent } from "./components.ts";
import type { Graph } from "./graph.ts";
import { FALSE, TRUE } from "./nodes.ts";
import { ARITY, COST, LOAD, OFFER, REFRESH, RESULT, SELECT, SLOT } from "./operations.ts";
import { type Assignment, mapStage, rootsOf, type Stage } from "./stage.ts";
import { Supports } from "./supports.ts";

export interface Block {
  /** The address of a byte that is 1 while the results belong to the kept inputs. */
  readonly fresh: number;
  /** Computes the results from the kept inputs. */
  readonly graph: Graph;
  readonly stage: Stage;
  readonly cost: number;
}

interface Group {
  /** Readers first. */
  readonly members: number[];
  readonly inputs: Set<number>;
  readonly results: Set<number>;
  readonly cost: number;
}

const UNREAD = -1;
/** A block must cost this many times more than keeping its inputs and results. */
const LEAST_RATIO = 4;

/** For each node, the support whose group it belongs to, or 0. And each group's cost. */
function assignSupports(graph: Graph, roots: readonly number[]): { homes: Int32Array; costs: Int32Array } {
  const { count, ops } = graph;
  const readers = new Int32Array(count);
  for (let node = 0; node < count; node++) for (let i = 0; i < ARITY[ops[node]]; i++) readers[graph.operand(node, i)]++;
  const [sets, supports, shares] = [new Supports(), new Int32Array(count), new Float32Array(count)];
  for (let node = 0; node < count; node++) {
    let support = 0;
    let cost = COST[ops[node]];
    for (let i = 0; i < ARITY[ops[node]]; i++) {
      const operand = graph.operand(node, i);
      support = sets.union(support, supports[operand]);
      cost += shares[operand] / readers[operand];
    }
    const isSource = ops[node] === SLOT || ops[node] === LOAD || support < 0;
    supports[node] = isSource ? sets.only(node) : support;
    shares[node] = isSource ? 0 : cost;
  }

  // A node that only one group reads joins it, unless it is heavy enough to be worth skipping by itself.
  const [homes, costs] = [new Int32Array(count), new Int32Array(sets.count)];
  const onlyReader = new Int32Array(count).fill(UNREAD);
  for (const root of roots) onlyReader[root] = 0;
  for (let node = count - 1; node >= 0; node--) {
    const reader = onlyReader[node];
    if (reader === UNREAD) continue;
    if (shares[node] > 0)
      homes[node] = reader > 0 && shares[node] < 2 * graph.tuning.blockCost ? reader : supports[node];
    // Guards skip most of a tree of muxes anyway.
    costs[homes[node]] += ops[node] === SELECT ? 1 : COST[ops[node]];
    for (let i = 0; i < ARITY[ops[node]]; i++) {
      const operand = graph.operand(node, i);
      onlyReader[operand] = onlyReader[operand] === UNREAD || onlyReader[operand] === homes[node] ? homes[node] : 0;
    }
  }
  return { homes, costs };
}

/** Each node's group, if that pays for its upkeep. */
function groupBySupport(graph: Graph, roots: readonly number[]): (Group | undefined)[] {
  const { blockCost } = graph.tuning;
  const { homes, costs } = assignSupports(graph, roots);
  const groups = new Map<number, Group>();
  for (const [support, cost] of costs.entries())
    if (support > 0 && cost > blockCost)
      groups.set(support, { members: [], inputs: new Set(), results: new Set(), cost });
  for (const root of roots) groups.get(homes[root])?.results.add(root);
  for (let node = graph.count - 1; node >= 0; node--) {
    const group = groups.get(homes[node]);
    group?.members.push(node);
    for (let i = 0; i < ARITY[graph.ops[node]]; i++) {
      const operand = graph.operand(node, i);
      if (homes[operand] === homes[node] || graph.isConstant(operand)) continue;
      group?.inputs.add(operand);
      groups.get(homes[operand])?.results.add(operand);
    }
  }
  for (const [support, { cost, inputs, results }] of groups) {
    const upkeep = COST[OFFER] * inputs.size + COST[RESULT] * results.size;
    if (blockCost > 0 && cost < blockCost + LEAST_RATIO * upkeep) groups.delete(support);
  }
  return Array.from(homes, (support) => groups.get(support));
}

/** The stage with its blocks taken out. `graph` holds the stage's nodes and no others. */
export function cutBlocks(graph: Graph, stage: Stage): { stage: Stage; blocks: Block[] } {
  const { count, store } = graph;
  const blocks: Block[] = [];
  // Among plain gates, a few bits never stand for much logic.
  if (graph.widths.subarray(0, count).every((width) => width === 1)) return { stage, blocks };
  const roots = rootsOf(stage);
  const groups = groupBySupport(graph, roots);
  if (!groups.some(Boolean)) return { stage, blocks };

  const images = Int32Array.from({ length: count }, (_, node) => node);
  const cut = ({ members, inputs, results, cost }: Group): void => {
    const inner = new Map([...inputs].map((input) => [input, graph.newSlot(graph.widths[input])]));
    const kept = [...inner.values()].map((slot) => graph.operand(slot, 0));
    const offered = [...inputs].reduce((last, input, i) => graph.intern(OFFER, 1, last, images[input], kept[i]), FALSE);
    const refreshed = graph.intern(REFRESH, 1, offered, blocks.length, 0);
    const assignments: Assignment[] = [];
    for (const node of members.toReversed()) {
      const value = graph.copy(graph, node, (operand) => inner.get(operand) ?? operand);
      inner.set(node, value);
      if (!results.has(node)) continue;
      const slot = graph.newSlot(graph.widths[node]);
      assignments.push({ slot, when: TRUE, value });
      images[node] = graph.intern(RESULT, graph.widths[node], refreshed, graph.operand(slot, 0), 0);
    }
    blocks.push({ fresh: store.allocateValues(1), graph, stage: { assignments }, cost });
  };
  // A group's first member stands for it, and waits for all its inputs.
  const waits = new Map(
    [...new Set(groups)].flatMap((group) => (group ? [[group.members[0], [...group.inputs]]] : [])),
  );
  const dependencies = {
    size: count,
    degree: (node: number) => waits.get(node)?.length ?? (groups[node] ? 1 : ARITY[graph.ops[node]]),
    edge: (node: number, i: number) => waits.get(node)?.[i] ?? groups[node]?.members[0] ?? graph.operand(node, i),
  };
  eachComponent(dependencies, roots, (node, loop) => {
    if (loop) throw new Error("a block depends on itself");
    const group = groups[node];
    if (!group) images[node] = graph.copy(graph, node, (operand) => images[operand]);
    else if (waits.has(node)) cut(group);
  });
  return { stage: mapStage(stage, (node) => images[node]), blocks };
}
