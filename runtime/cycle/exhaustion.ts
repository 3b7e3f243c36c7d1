import type { Graph } from "./graph.ts";
import { evaluate } from "./interpreter.ts";
import { FALSE } from "./nodes.ts";
import { ARITY, LOAD } from "./operations.ts";

const MOST_NODES = 300;
const MOST_BITS = 12;
/** Evaluations of a node, for one design. */
const BUDGET = 500_000;

/** Shows that a bit is never 1, by trying every value of the few bits that it comes from. */
export class Exhaustion {
  private budget = BUDGET;
  private readonly known = new Map([[FALSE, true]]);

  constructor(private readonly graph: Graph) {}

  /** False if it can be 1, or if that is too hard to rule out. */
  isNever(bit: number): boolean {
    const never = this.known.get(bit) ?? (this.budget > 0 && this.tryAll(bit));
    this.known.set(bit, never);
    return never;
  }

  /** The nodes to take as free, such that they have few bits in all. Taking any node as free only adds cases. */
  private unknownsOf(root: number): number[] {
    const { graph } = this;
    const sets = new Map<number, number[]>();
    const setOf = (node: number): number[] => sets.get(node) ?? (graph.isConstant(node) ? [] : [node]);
    let entered = 0;
    for (const node of graph.cone([root], (one) => !graph.isLeaf(one) && entered++ < MOST_NODES)) {
      const operands = Array.from({ length: ARITY[graph.ops[node]] }, (_, i) => graph.operand(node, i));
      const all = [...new Set(operands.flatMap(setOf))];
      const bits = all.reduce((sum, one) => sum + graph.widths[one], 0);
      if (bits <= MOST_BITS && graph.ops[node] !== LOAD) sets.set(node, all);
    }
    this.budget -= entered;
    return setOf(root);
  }

  private tryAll(root: number): boolean {
    const { graph } = this;
    const unknowns = this.unknownsOf(root);
    const order = graph.cone([root], (node) => !unknowns.includes(node));
    const values = new Map<number, bigint>();
    const levelOf = (node: number): bigint => values.get(node) ?? 0n;
    const bits = unknowns.reduce((sum, node) => sum + graph.widths[node], 0);
    for (let trial = 0; trial < 1 << bits; trial++) {
      let rest = trial;
      for (const node of unknowns) {
        values.set(node, BigInt(rest & ((1 << graph.widths[node]) - 1)));
        rest >>= graph.widths[node];
      }
      for (const node of order) values.set(node, evaluate(graph, node, levelOf));
      this.budget -= order.length;
      if (levelOf(root) !== 0n) return false;
    }
    return true;
  }
}
