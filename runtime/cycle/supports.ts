// A node's support is the set of slots that it depends on. A memory's word, a node that reads a busy one, or a node
// whose support grows too large is a source like a slot: it counts as one for the nodes after it.
import { Column } from "../../compiler/column.ts";
import type { Nodes } from "./nodes.ts";
import { ARITY, LOAD, SLOT } from "./operations.ts";

const MOST_SOURCES = 16;
const LAST = 0x7fffffff;

/** The empty set, which is also the root of the tree. */
export const NONE = 0;

/** Each set is kept once, and known by a number. */
export class Supports {
  /** For each node its support, or `NONE` for a source or a constant. */
  readonly of: Int32Array;
  /** For each set, the nearest one through which all its logic is read, leaving aside what the stage itself takes. */
  readonly parents: Int32Array;
  /** The sets in use, each before its parent. */
  readonly order: number[] = [];
  private readonly members = new Column();
  private readonly starts = new Column();
  private readonly byHash = new Map<number, number>();

  constructor(graph: Nodes, busy: Uint8Array) {
    const { count, ops } = graph;
    this.starts.push(0);
    this.starts.push(0);
    this.of = new Int32Array(count);
    const passed = new Int32Array(count);
    const bySize = Array.from({ length: MOST_SOURCES + 1 }, () => new Column());
    for (let node = 0; node < count; node++) {
      let support = NONE;
      for (let i = 0; i < ARITY[ops[node]] && support >= 0; i++)
        support = busy[graph.operand(node, i)] ? -1 : this.union(support, passed[graph.operand(node, i)]);
      const isSource = ops[node] === SLOT || ops[node] === LOAD || support < 0;
      if (isSource) this.members.push(node);
      else this.of[node] = support;
      passed[node] = isSource ? this.starts.push(this.members.length) - 1 : support;
      bySize[this.size(this.of[node])].push(node);
    }

    // A set is smaller than any that reads it, so each has its place in the tree before it is anyone's parent.
    const parents = new Int32Array(this.starts.length).fill(-1);
    this.parents = parents;
    const isPlaced = new Uint8Array(parents.length);
    isPlaced[NONE] = 1;
    for (const { data, length } of [bySize[0], ...bySize.slice(1).reverse()]) {
      for (const node of data.subarray(0, length)) {
        const reader = this.of[node];
        parents[reader] = Math.max(parents[reader], NONE);
        if (!isPlaced[reader]) this.order.push(reader);
        isPlaced[reader] = 1;
        for (let i = 0; i < ARITY[ops[node]]; i++) {
          const read = this.of[graph.operand(node, i)];
          if (read !== NONE && read !== reader)
            parents[read] = parents[read] < 0 ? reader : this.meet(parents[read], reader);
        }
      }
    }
    this.order.reverse();
  }

  size(set: number): number {
    return this.starts.data[set + 1] - this.starts.data[set];
  }

  private meet(one: number, other: number): number {
    let a = one;
    let b = other;
    while (a !== b && a !== NONE && b !== NONE) {
      if (this.size(a) < this.size(b)) a = this.parents[a];
      else b = this.parents[b];
    }
    return a === b ? a : NONE;
  }

  /** Or -1, if it is too large. */
  private union(a: number, b: number): number {
    if (a === b || a === NONE || b === NONE) return a === NONE ? b : a;
    const { members, starts, byHash } = this;
    const first = members.length;
    let hash = 0;
    for (let i = starts.data[a], j = starts.data[b]; i < starts.data[a + 1] || j < starts.data[b + 1]; ) {
      const left = i < starts.data[a + 1] ? members.data[i] : LAST;
      const right = j < starts.data[b + 1] ? members.data[j] : LAST;
      if (left <= right) i++;
      if (right <= left) j++;
      members.push(Math.min(left, right));
      hash = Math.imul(hash + Math.min(left, right), 0x9e3779b1) >> 2;
    }
    const size = members.length - first;
    let known = size > MOST_SOURCES ? -1 : size === this.size(a) ? a : byHash.get(hash);
    while (known !== undefined && known >= 0 && !this.matches(known, first)) known = byHash.get(++hash);
    if (known !== undefined) {
      members.length = first;
      return known;
    }
    const set = starts.push(members.length) - 1;
    byHash.set(hash, set);
    return set;
  }

  /** Whether a set equals the unfinished one that starts at `first`. */
  private matches(set: number, first: number): boolean {
    const { members, starts } = this;
    const offset = starts.data[set] - first;
    let same = starts.data[set + 1] - offset === members.length;
    for (let at = first; same && at < members.length; at++) same = members.data[at] === members.data[at + offset];
    return same;
  }
}
