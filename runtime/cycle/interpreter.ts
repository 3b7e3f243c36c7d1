import type { Logic } from "../../compiler/logic.ts";
import type { Nets } from "../../compiler/nets.ts";
import type { Graph } from "./graph.ts";
import { TRUE } from "./nodes.ts";
import { ARITY, CONSTANT, compute, LOAD, LOOKUP, SLOT } from "./operations.ts";
import type { Wiring } from "./wiring.ts";

const MOST_AT_ONCE = 256;

/** A node's value, from the store and its operands' values. */
export function evaluate(graph: Graph, node: number, operand: (node: number) => bigint): bigint {
  const op = graph.ops[node];
  const width = graph.widths[node];
  const a = graph.operand(node, 0);
  const b = graph.operand(node, 1);
  if (op === CONSTANT) return graph.constantValue(node);
  if (op === SLOT) return graph.store.read(a, width);
  if (op === LOAD || op === LOOKUP) return graph.store.read(Number(operand(a)) + b, width);
  const c = ARITY[op] > 2 ? operand(graph.operand(node, 2)) : 0n;
  return BigInt.asUintN(width, compute(op, operand(a), ARITY[op] > 1 ? operand(b) : BigInt(b), c));
}

/** Works out any node from the store when it is asked for, so compiled code need keep none. */
export class Interpreter {
  private readonly graph: Graph;
  private values = new BigUint64Array(0);
  /** A value holds while its stamp equals `now`. */
  private stamps = new Float64Array(0);
  private now = 1;
  private readonly known = (node: number): bigint => this.values[node];

  constructor(private readonly wiring: Wiring) {
    this.graph = wiring.graph;
  }

  /** To be called whenever the store has changed. */
  forget(): void {
    this.now++;
  }

  value(root: number): bigint {
    const { graph } = this;
    if (this.values.length < graph.count)
      [this.values, this.stamps] = [new BigUint64Array(graph.ops.length), new Float64Array(graph.ops.length)];
    const { values, stamps, now } = this;
    if (stamps[root] === now) return values[root];
    for (const node of graph.isLeaf(root) ? [root] : graph.cone([root], (one) => stamps[one] !== now)) {
      values[node] = evaluate(graph, node, this.known);
      stamps[node] = now;
    }
    return values[root];
  }

  /** Nets that nothing drives are Z. */
  peek(nets: Nets): Logic {
    if (nets.length > MOST_AT_ONCE) {
      // Growing one huge number a piece at a time would take quadratic time.
      const half = nets.length >> 1;
      const [low, high] = [this.peek(nets.slice(0, half)), this.peek(nets.slice(half))];
      const by = BigInt(half);
      return { value: (high.value << by) | low.value, unknown: (high.unknown << by) | low.unknown };
    }
    const { nodes, bits, driven } = this.wiring;
    let [value, unknown] = [0n, 0n];
    // From the top down, a run of one node's bits at a time.
    for (let end = nets.length, start = end - 1; end > 0; end = start--) {
      const net = nets[start];
      const continues = (lower: number): boolean =>
        nodes[lower] === nodes[net] && bits[lower] === bits[net] - (end - start) && driven[lower] === driven[net];
      while (start > 0 && continues(nets[start - 1])) start--;
      const length = BigInt(end - start);
      const floats = driven[net] !== TRUE && this.value(driven[net]) === 0n;
      const run = this.value(nodes[net]) >> BigInt(bits[nets[start]]);
      value = (value << length) | BigInt.asUintN(end - start, run);
      unknown = (unknown << length) | (floats ? (1n << length) - 1n : 0n);
    }
    return { value, unknown };
  }
}
