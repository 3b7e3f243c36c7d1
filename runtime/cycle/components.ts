import { Column } from "../../compiler/column.ts";

/** A directed graph whose vertices are the numbers below `size`. */
export interface Dependencies {
  readonly size: number;
  degree(vertex: number): number;
  /** A negative result is no edge. */
  edge(vertex: number, index: number): number;
}

/**
 * Visits each strongly connected component that `roots` reach, after all that it depends on (Tarjan's algorithm).
 * `loop` holds the members of one that has a cycle, and `vertex` is the only member of any other.
 */
export function eachComponent(
  graph: Dependencies,
  roots: Iterable<number>,
  visit: (vertex: number, loop?: number[]) => void,
): void {
  const FINISHED = 0x7fffffff;
  const [entered, lowest, nextEdge] = [0, 1, 2].map(() => new Int32Array(graph.size));
  const feedsItself = new Set<number>();
  const [path, open] = [new Column(), new Column()];
  let clock = 0;
  const enter = (vertex: number): void => {
    entered[vertex] = lowest[vertex] = ++clock;
    path.push(vertex);
    open.push(vertex);
  };
  for (const root of roots) {
    if (entered[root] === 0) enter(root);
    while (path.length > 0) {
      const vertex = path.data[path.length - 1];
      if (nextEdge[vertex] < graph.degree(vertex)) {
        const next = graph.edge(vertex, nextEdge[vertex]++);
        if (next === vertex) feedsItself.add(vertex);
        else if (next >= 0 && entered[next] === 0) enter(next);
        else if (next >= 0) lowest[vertex] = Math.min(lowest[vertex], entered[next]);
        continue;
      }
      path.length--;
      if (lowest[vertex] < entered[vertex]) {
        const parent = path.data[path.length - 1];
        lowest[parent] = Math.min(lowest[parent], lowest[vertex]);
        continue;
      }
      const end = open.length;
      do entered[open.data[--open.length]] = FINISHED;
      while (open.data[open.length] !== vertex);
      const loops = end - open.length > 1 || (feedsItself.size > 0 && feedsItself.has(vertex));
      visit(vertex, loops ? Array.from(open.data.subarray(open.length, end)) : undefined);
    }
  }
}
