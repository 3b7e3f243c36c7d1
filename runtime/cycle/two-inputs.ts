// Gates that together depend on only two bits are one gate, or none. This finds the XORs in a netlist of NANDs.
import type { Graph } from "./graph.ts";
import { FALSE, TRUE } from "./nodes.ts";
import { AND, NOT, OR, XOR } from "./operations.ts";

// A truth table has a bit for each of the four values of `x` and `y`.
const X = 0b1010;
const Y = 0b1100;
const ALL = 0b1111;

function plain(graph: Graph, node: number): number {
  return graph.ops[node] === NOT ? graph.operand(node, 0) : node;
}

function isGate({ ops, widths, fields }: Graph, node: number): boolean {
  return ops[node] >= AND && ops[node] <= XOR && widths[fields[3 * node]] + widths[fields[3 * node + 1]] === 2;
}

function join(op: number, a: number, b: number): number {
  return a < 0 || b < 0 ? -1 : op === AND ? a & b : op === OR ? a | b : a ^ b;
}

/** The table of a node that is at most `depth` gates from `x` and `y`, or else -1. */
function tableOf(graph: Graph, node: number, x: number, y: number, depth: number): number {
  const inner = plain(graph, node);
  let table = inner === x ? X : inner === y ? Y : -1;
  if (table < 0 && depth > 0 && isGate(graph, inner)) {
    const first = tableOf(graph, graph.operand(inner, 0), x, y, depth - 1);
    table = first < 0 ? -1 : join(graph.ops[inner], first, tableOf(graph, graph.operand(inner, 1), x, y, depth - 1));
  }
  return table < 0 || inner === node ? table : table ^ ALL;
}

function build(graph: Graph, table: number, x: number, y: number): number {
  if (table === 0 || table === X || table === Y) return table === 0 ? FALSE : table === X ? x : y;
  if (table === (X ^ Y)) return graph.xor(x, y);
  if ((table & (table - 1)) === 0) return graph.and(table & X ? x : graph.not(x), table & Y ? y : graph.not(y));
  return table === ALL ? TRUE : graph.not(build(graph, table ^ ALL, x, y));
}

/** `a op b`, if `a` is a gate and `b` depends on nothing but its inputs. Otherwise -1. */
export function mergedGate(graph: Graph, op: number, a: number, b: number): number {
  const gate = plain(graph, a);
  if (!isGate(graph, gate)) return -1;
  const x = plain(graph, graph.operand(gate, 0));
  const y = plain(graph, graph.operand(gate, 1));
  const other = tableOf(graph, b, x, y, 1);
  return other < 0 ? -1 : build(graph, join(op, tableOf(graph, a, x, y, 1), other), x, y);
}
