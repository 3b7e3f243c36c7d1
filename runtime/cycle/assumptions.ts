// A guard costs a branch wherever idle logic meets busy logic. Where most of a stage sleeps behind a few slots, a copy
// of the stage with those slots as constants costs one test in all.
import type { Graph } from "./graph.ts";
import { FALSE, TRUE } from "./nodes.ts";
import { ARITY } from "./operations.ts";
import { mapStage, rootsOf, type Stage } from "./stage.ts";

/** The slots that are tried, those with the most readers first. */
const MOST_TRIALS = 64;

export interface Shortcut {
  /** Does what the whole stage does, unless `broken` is 1. */
  readonly stage: Stage;
  readonly broken: number;
  /** The number of nodes that it does without. */
  readonly saved: number;
}

/** A stage and its nodes, each after its operands. */
interface Version {
  readonly stage: Stage;
  readonly nodes: readonly number[];
}

function assuming(graph: Graph, { stage, nodes }: Version, constants: Iterable<[number, number]>): Version {
  const images = new Int32Array(graph.count).fill(-1);
  for (const [slot, constant] of constants) images[slot] = constant;
  const image = (node: number): number => (images[node] < 0 ? node : images[node]);
  for (const node of nodes) {
    for (let i = 0; i < ARITY[graph.ops[node]] && images[node] < 0; i++)
      if (images[graph.operand(node, i)] >= 0) images[node] = graph.remake(node, image);
  }
  const simpler = mapStage(stage, image);
  return { stage: simpler, nodes: graph.cone(rootsOf(simpler)) };
}

/** `steadyValue` gives the value that a slot is expected to keep, if there is one. */
export function findShortcut(
  graph: Graph,
  stage: Stage,
  steadyValue: (slot: number) => bigint | undefined,
): Shortcut | undefined {
  const { assumptionCost } = graph.tuning;
  const whole = { stage, nodes: graph.cone(rootsOf(stage)) };
  const pays = ({ nodes }: Version): boolean => assumptionCost === 0 || 2 * nodes.length <= whole.nodes.length;
  if (whole.nodes.length < 8 * assumptionCost) return undefined;
  const steady = new Map<number, number>();
  const readers = new Int32Array(graph.count);
  for (const node of whole.nodes) {
    for (let i = 0; i < ARITY[graph.ops[node]]; i++) readers[graph.operand(node, i)]++;
    const value = graph.isLeaf(node) && !graph.isConstant(node) ? steadyValue(node) : undefined;
    if (value === 0n || (value === 1n && graph.widths[node] === 1)) steady.set(node, value ? TRUE : FALSE);
  }
  if (!pays(assuming(graph, whole, steady))) return undefined;

  // A bit is more likely than a word to be what the rest waits for.
  const isWord = (slot: number): number => Number(graph.widths[slot] > 1);
  const candidates = [...steady].sort(([a], [b]) => isWord(a) - isWord(b) || readers[b] - readers[a]);
  let [best, broken, trials]: [Version, number, number] = [whole, FALSE, 0];
  for (const [slot, constant] of candidates) {
    if (!best.nodes.includes(slot)) continue;
    if (++trials > MOST_TRIALS) break;
    const trial = assuming(graph, best, [[slot, constant]]);
    if (best.nodes.length - trial.nodes.length < assumptionCost) continue;
    [best, broken] = [trial, graph.or(broken, graph.not(graph.equal(slot, constant)))];
  }
  if (broken === FALSE || !pays(best)) return undefined;
  return { stage: best.stage, broken, saved: whole.nodes.length - best.nodes.length };
}
