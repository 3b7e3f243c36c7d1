import { Column } from "../../compiler/column.ts";

const MOST_SUPPORT = 16;
const LAST = 0x7fffffff;

/** Sets of nodes, each kept once and known by a number. Set 0 is empty. */
export class Supports {
  private readonly members = new Column();
  private readonly starts = new Column();
  private readonly byHash = new Map<number, number>();

  constructor() {
    this.starts.push(0);
    this.starts.push(0);
  }

  get count(): number {
    return this.starts.length - 1;
  }

  only(node: number): number {
    this.members.push(node);
    return this.starts.push(this.members.length) - 1;
  }

  /** Or -1, if it is too large. */
  union(a: number, b: number): number {
    if (a === b || a <= 0 || b === 0) return a === 0 ? b : a;
    const { members, starts } = this;
    const first = members.length;
    let hash = 0;
    for (let i = starts.data[a], j = starts.data[b]; i < starts.data[a + 1] || j < starts.data[b + 1]; ) {
      const left = i < starts.data[a + 1] ? members.data[i] : LAST;
      const right = j < starts.data[b + 1] ? members.data[j] : LAST;
      if (left <= right) i++;
      if (right <= left) j++;
      members.push(Math.min(left, right));
      hash = Math.imul(hash + Math.min(left, right), 0x9e3779b1) >> 1;
    }
    const size = members.length - first;
    const known = size > MOST_SUPPORT ? -1 : this.byHash.get(hash);
    if (known !== undefined && (known < 0 || this.matches(known, first))) {
      members.length = first;
      return known;
    }
    this.byHash.set(hash, this.count);
    return starts.push(members.length) - 1;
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
