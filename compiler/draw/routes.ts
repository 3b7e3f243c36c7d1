// From the lines that a layout gives one wire to a tree with junction dots.
import type { Point } from "./diagram.ts";
import { corners, segmentsOf } from "./geometry.ts";

export interface Tree {
  readonly dots: Point[];
  /** The way between two of the terminals. */
  between(from: Point, to: Point): Point[];
}

interface Vertex extends Point {
  readonly neighbours: Set<Vertex>;
}

/** The lines may overlap, close loops or run on past the last terminal. The tree does none of that. */
export function treeOf(lines: readonly (readonly Point[])[], terminals: readonly Point[]): Tree {
  const vertices = new Map<string, Vertex>();
  const vertex = ({ x, y }: Point): Vertex => {
    const found = vertices.get(`${x} ${y}`) ?? { x, y, neighbours: new Set() };
    vertices.set(`${x} ${y}`, found);
    return found;
  };
  for (const point of [...terminals, ...lines.flat()]) vertex(point);
  const sorted = [...vertices.values()].sort((a, b) => a.x - b.x || a.y - b.y);
  for (const [a, b] of lines.flatMap(segmentsOf)) {
    const along = sorted.filter(({ x, y }) => (x - a.x) * (x - b.x) <= 0 && (y - a.y) * (y - b.y) <= 0);
    for (let i = 1; i < along.length; i++) {
      along[i].neighbours.add(along[i - 1]);
      along[i - 1].neighbours.add(along[i]);
    }
  }

  // Each terminal joins the tree at its nearest point, so that branches share as much of a trunk as they can.
  const parents = new Map<Vertex, Vertex | undefined>([[vertex(terminals[0]), undefined]]);
  for (const terminal of terminals) {
    const towards = new Map<Vertex, Vertex | undefined>([[vertex(terminal), undefined]]);
    for (const at of towards.keys()) {
      if (parents.has(at)) {
        for (let [parent, child] = [at, towards.get(at)]; child; [parent, child] = [child, towards.get(child)])
          parents.set(child, parent);
        break;
      }
      for (const next of at.neighbours) if (!towards.has(next)) towards.set(next, at);
    }
  }
  const degrees = new Map<Vertex, number>();
  for (const [child, parent] of parents) {
    if (parent) for (const end of [child, parent]) degrees.set(end, (degrees.get(end) ?? 0) + 1);
  }
  const ancestry = (point: Point): Vertex[] => {
    const line = [vertex(point)];
    for (let at = parents.get(line[0]); at; at = parents.get(at)) line.push(at);
    return line;
  };
  const plain = ({ x, y }: Point): Point => ({ x, y });
  return {
    dots: [...degrees].flatMap(([at, degree]) => (degree > 2 ? plain(at) : [])),
    between(from, to) {
      const [up, down] = [ancestry(from), ancestry(to)];
      while (up.length > 1 && up.at(-2) === down.at(-2)) [up.length, down.length] = [up.length - 1, down.length - 1];
      return corners([...up, ...down.reverse()].map(plain));
    },
  };
}
