// Lays out a state graph from left to right. The transitions into one state merge, and so share one arrowhead.
import type { Label, Part, Point, Wire } from "./diagram.ts";
import type { End, Link } from "./flow.ts";
import { corners, moved } from "./geometry.ts";
import { type Block, bestOf, type Elk, GRID, layOut } from "./layout.ts";
import { treeOf } from "./routes.ts";
import type { Sheet } from "./sheet.ts";
import { placeAt } from "./site.ts";
import type { StateMachine, Transition } from "./state-machine.ts";
import { rectangle } from "./symbols.ts";
import { label, widest, wrap } from "./text.ts";

const HEIGHT = 32;
/** Room for an arrowhead. */
const MARGIN = 12;
const LINE = 13;
const LOOP = 14;

function linesOf({ conditions }: Transition): string[] {
  return conditions.length === 0 ? [] : wrap(conditions.join(" | "), 28, 3);
}

/** The lines, centred on `x` and ending just above `y`. */
function stacked(lines: readonly string[], x: number, y: number): Label[] {
  return lines.map((line, i) => label(line, "net", x, y - (lines.length - i) * LINE + 5, "middle"));
}

/** The states in the order of a walk from the initial one, each before those that only it leads to. */
function inWalkingOrder({ states, initial, transitions }: StateMachine): bigint[] {
  const finished: bigint[] = [];
  const seen = new Set<bigint>();
  const roots = [...(initial !== undefined && states.has(initial) ? [initial] : []), ...states.keys()];
  for (const root of roots) {
    const trail = seen.has(root) ? [] : [root];
    seen.add(root);
    while (trail.length > 0) {
      const next = transitions.findLast(({ from, to }) => from === trail.at(-1) && !seen.has(to));
      if (next) {
        seen.add(next.to);
        trail.push(next.to);
      } else finished.unshift(...trail.splice(-1));
    }
  }
  return finished;
}

export async function drawStateGraph(machine: StateMachine, elk: Elk): Promise<Sheet> {
  const { states, transitions, initial } = machine;
  const order = inWalkingOrder(machine);
  const blocks: Block[] = [];
  const blockOf = new Map<bigint | Transition, number>();
  const add = (owner: bigint | Transition, width: number, top: number, below: number): void => {
    blockOf.set(owner, blocks.length);
    const [y, rest] = [top, below - 4].map((length) => GRID * Math.ceil(length / GRID));
    const [west, east] = [[{ x: 0, y }], [{ x: width, y }]];
    const solids = [{ x: 0, y: y - top, width, height: top + below }];
    blocks.push({ width, height: y + rest, west, east, solids, kind: typeof owner, anchor: 0 });
  };
  const pillWidth = (code: bigint): number => 2 * Math.ceil(widest([states.get(code) ?? ""], "name") / 2) + 24;
  const leaving = (code: bigint): Transition[] => transitions.filter(({ from, to }) => from === code && to !== code);
  const loopAt = (code: bigint): Transition | undefined =>
    transitions.find(({ from, to }) => from === code && to === code);
  for (const code of order) {
    const loop = loopAt(code);
    const lines = loop ? linesOf(loop) : [];
    const width = Math.max(pillWidth(code), 2 * Math.ceil(widest(lines, "net") / 2)) + 2 * MARGIN;
    add(code, width, HEIGHT / 2 + (loop ? LOOP + lines.length * LINE + 2 : 0), HEIGHT / 2);
    // A condition is a block of its own. It also keeps lines that part from touching lines that merge.
    for (const one of leaving(code).filter(({ conditions }) => conditions.length > 0))
      add(one, widest(linesOf(one), "net") + 8, linesOf(one).length * LINE + 2, 1);
  }
  const end = (owner: bigint | Transition): End => ({ block: blockOf.get(owner) ?? 0, port: 0 });
  const links: Link[] = order.flatMap((code) => {
    const arriving = transitions.filter(({ from, to }) => to === code && from !== code);
    return [
      { sources: [end(code)], sinks: leaving(code).flatMap((one) => (blockOf.has(one) ? end(one) : [])), weight: 10 },
      { sources: arriving.map((one) => end(blockOf.has(one) ? one : one.from)), sinks: [end(code)], weight: 4 },
    ];
  });
  const { layout } = await bestOf(blocks.length / 2, async (attempt) => ({
    layout: await layOut(elk, { blocks, links, orders: [], eager: true, attempt }),
  }));
  const side = (owner: bigint | Transition, share: number): Point => {
    const { block } = end(owner);
    return moved({ x: blocks[block].width * share, y: blocks[block].west[0].y }, layout.blocks[block]);
  };

  const parts = order.map((code): Part => {
    const [width, middle, name] = [pillWidth(code), side(code, 0.5), states.get(code) ?? ""];
    const pin = (x: number) => [{ x, y: middle.y, name: "", use: "data", nets: [] } as const];
    const [x, y] = [middle.x - width / 2, middle.y - HEIGHT / 2];
    const first = transitions.find(({ from }) => from === code);
    return {
      ...{ x, y, width, height: HEIGHT, id: name, code, family: "state" },
      about: `${code === initial ? "initial " : ""}state, code 0x${code.toString(16)}`,
      outline: rectangle(width, HEIGHT, HEIGHT / 2),
      detail: code === initial ? `M16 3H${width - 16}a13 13 0 0 1 0 26H16a13 13 0 0 1 0 -26` : undefined,
      labels: [label(name, "name", middle.x, middle.y, "middle")],
      inputs: pin(x),
      outputs: pin(x + width),
      place: first && placeAt(first.span),
    };
  });
  const along = (link: number, from: Point, to: Point): Point[] =>
    treeOf(layout.lines[link], [from, to]).between(from, to);
  const wires = transitions.map((transition): Wire => {
    const { from, to, span } = transition;
    const [a, b] = [order.indexOf(from), order.indexOf(to)];
    const [{ x, y }, top] = [side(from, 0.5), parts[a].y];
    const via = blockOf.has(transition) ? transition : from;
    const start = via === from ? [] : along(2 * a, side(from, 1), side(via, 0));
    const points =
      from === to
        ? [10, -10].flatMap((dx) =>
            (dx > 0 ? [top, top - LOOP] : [top - LOOP, top]).map((at) => ({ x: x + dx, y: at })),
          )
        : [
            { x: parts[a].x + parts[a].width, y },
            ...start,
            ...along(2 * b + 1, side(via, 1), side(to, 0)),
            parts[b].inputs[0],
          ];
    const anchor = from === to ? { x, y: top - LOOP } : side(via, 0.5);
    return {
      ...{ aliases: [], role: "data", nets: [], format: {}, dots: [], slashes: [] },
      path: `${states.get(from)} → ${states.get(to)}`,
      routes: [
        { from: { part: a, pin: 0 }, to: { part: b, pin: 0 }, points: corners(points.map(({ x, y }) => ({ x, y }))) },
      ],
      labels: stacked(linesOf(transition), anchor.x, anchor.y),
      place: placeAt(span),
      transition: [from, to],
    };
  });
  return { width: layout.width, height: layout.height, parts, wires, frames: [] };
}
