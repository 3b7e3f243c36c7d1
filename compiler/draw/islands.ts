// Parts that only labels join to the rest are laid out by themselves, and put where the drawing has room.
import { alg, Graph } from "@dagrejs/graphlib";
import type { Box, Point } from "./diagram.ts";
import type { End } from "./flow.ts";
import { boundsOf, moved, segmentsOf } from "./geometry.ts";
import { ASPECT, type Elk, GRID, type Layout, layOut, type Problem } from "./layout.ts";

/** The blocks that wires, hints, groups or the edge columns hold together, the most first. */
function islandsOf({ blocks, links, orders }: Problem): number[][] {
  const graph = new Graph({ directed: false });
  const tie = (members: readonly (number | string)[]): void => {
    graph.setPath(members.map((member) => (typeof member === "number" ? `${member}` : `group ${member}`)));
  };
  for (const { sources, sinks } of links) tie([...sources, ...sinks].map(({ block }) => block));
  for (const order of orders) tie(order);
  for (const [i, { group, column }] of blocks.entries()) {
    graph.setNode(`${i}`);
    if (group !== undefined) tie([i, group]);
    if (column) graph.setEdge(`${i}`, "edge");
  }
  // The inputs stay together, so that they are easy to find.
  const isInput = (id: string): boolean => blocks[Number(id)]?.west.length === 0;
  const components = alg.components(graph);
  const inputs = components.filter((ids) => ids.length === 1 && isInput(ids[0]));
  return [...components.filter((ids) => !inputs.includes(ids)), inputs.flat()]
    .map((ids) =>
      ids
        .map(Number)
        .filter(Number.isInteger)
        .sort((a, b) => a - b),
    )
    .filter(({ length }) => length > 0)
    .sort((a, b) => b.length - a.length);
}

/** The place for an island that enlarges the drawing least, and of those the nearest to its upper left. */
function roomFor({ width, height }: Layout, taken: readonly Box[], whole: Pick<Box, "width" | "height">): Point {
  let best = { x: 0, y: whole.height, cost: Infinity };
  for (let y = 0; y < whole.height + GRID; y += GRID) {
    const beside = taken.filter((box) => box.y < y + height && y < box.y + box.height).sort((a, b) => a.x - b.x);
    const x = beside.reduce((free, box) => (box.x < free + width ? Math.max(free, box.x + box.width) : free), 0);
    const [across, down] = [Math.max(whole.width, x + width), Math.max(whole.height, y + height)];
    const cost = Math.max(across, ASPECT * down) + (across + down) / 2 + (3 * x + y) / 100;
    if (cost < best.cost) best = { x: Math.ceil(x), y, cost };
  }
  return best;
}

export async function layOutIslands(elk: Elk, problem: Problem): Promise<Layout> {
  const islands = islandsOf(problem);
  if (islands.length < 2) return layOut(elk, problem);
  const whole = { width: 0, height: 0 };
  const blocks: Layout["blocks"][number][] = [];
  const groups = new Map<string, Box>();
  const lines = problem.links.map((): Point[][] => []);
  const taken: Box[] = [];
  const laid = [];
  for (const island of islands) {
    const inner = (end: End): End => ({ ...end, block: island.indexOf(end.block) });
    const own = [...problem.links.entries()].filter(([, { sources }]) => island.includes(sources[0]?.block));
    const hasGroup = (name: string): boolean => island.some((block) => problem.blocks[block].group === name);
    const layout = await layOut(elk, {
      ...problem,
      blocks: island.map((block) => problem.blocks[block]),
      links: own.map(([, link]) => ({ ...link, sources: link.sources.map(inner), sinks: link.sinks.map(inner) })),
      orders: problem.orders
        .filter(([first]) => (typeof first === "number" ? island.includes(first) : hasGroup(first)))
        .map((order) => order.map((member) => (typeof member === "number" ? island.indexOf(member) : member))),
    });
    laid.push({ island, own, layout });
  }
  const [main, ...others] = laid;
  for (const { island, own, layout } of [main, ...others.sort((a, b) => b.layout.height - a.layout.height)]) {
    const corner = roomFor(layout, taken, whole);
    for (const [i, block] of island.entries()) {
      blocks[block] = moved(layout.blocks[i], corner);
      taken.push(...problem.blocks[block].solids.map((solid) => moved(solid, blocks[block])));
    }
    for (const [i, [link]] of own.entries()) {
      lines[link] = layout.lines[i].map((line) => line.map((point) => moved(point, corner)));
      taken.push(...lines[link].flatMap(segmentsOf).map(boundsOf));
    }
    for (const [name, box] of layout.groups) groups.set(name, moved(box, corner));
    taken.push(...groups.values());
    whole.width = Math.max(whole.width, corner.x + layout.width);
    whole.height = Math.max(whole.height, corner.y + layout.height);
  }
  return { ...whole, blocks, groups, lines };
}
