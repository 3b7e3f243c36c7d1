// Places blocks and routes links with ELK's layered algorithm.
import type { ELK, ElkExtendedEdge, ElkNode, ElkPort, LayoutOptions } from "elkjs/lib/elk-api.js";
import type { Box, Point } from "./diagram.ts";
import { directionsOf, type End, type Link, type Member } from "./flow.ts";
import { lengthOf, moved, segmentsOf } from "./geometry.ts";

export type Elk = Pick<ELK, "layout">;

/** A rectangle that no wire may enter, with ports at these heights on its sides. */
export interface Block {
  readonly width: number;
  readonly height: number;
  readonly west: readonly number[];
  readonly east: readonly number[];
  /** The layout may order the ports as it likes. */
  readonly loose?: boolean;
  readonly column?: "first" | "last";
  readonly group?: string;
}

export interface Problem {
  readonly blocks: readonly Block[];
  readonly links: readonly Link[];
  /** Each from left to right. */
  readonly orders: readonly (readonly Member[])[];
  /** The least width of each group's frame. */
  readonly groupWidths?: ReadonlyMap<string, number>;
  readonly seed?: number;
}

export interface Layout {
  readonly width: number;
  readonly height: number;
  /** Each block's corner, and the heights of its ports from there. */
  readonly blocks: readonly (Point & Pick<Block, "west" | "east">)[];
  readonly groups: ReadonlyMap<string, Box>;
  /** The lines of each link. They may overlap, and run on past a turn. */
  readonly lines: readonly Point[][][];
}

/** Network simplex gives the straightest wires, but is too slow for more blocks than this. */
const MOST_FOR_SIMPLEX = 110;

const SPACING: LayoutOptions = {
  "elk.spacing.nodeNode": "14",
  "elk.spacing.edgeNode": "10",
  "elk.spacing.edgeEdge": "12",
  "elk.layered.spacing.nodeNodeBetweenLayers": "10",
  "elk.layered.spacing.edgeNodeBetweenLayers": "8",
  "elk.layered.spacing.edgeEdgeBetweenLayers": "12",
};

function optionsFor({ blocks, seed = 1 }: Problem): LayoutOptions {
  const small = blocks.length <= MOST_FOR_SIMPLEX;
  return {
    ...SPACING,
    "elk.algorithm": "layered",
    "elk.direction": "RIGHT",
    "elk.edgeRouting": "ORTHOGONAL",
    "elk.randomSeed": `${seed}`,
    "elk.padding": "[top=12,left=12,bottom=12,right=12]",
    "elk.separateConnectedComponents": "false",
    "elk.layered.thoroughness": small ? "12" : "3",
    "elk.layered.nodePlacement.strategy": small ? "NETWORK_SIMPLEX" : "BRANDES_KOEPF",
  };
}

function port(id: string, side: "WEST" | "EAST", x: number, y: number): ElkPort {
  return { id, x, y, width: 0, height: 0, layoutOptions: { "elk.port.side": side } };
}

function nodeOf(id: string, { width, height, west, east, loose, column }: Block): ElkNode {
  return {
    id,
    width,
    height,
    ports: [
      ...west.map((y, i) => port(`${id}w${i}`, "WEST", 0, y)),
      ...east.map((y, i) => port(`${id}e${i}`, "EAST", width, y)),
    ],
    layoutOptions: {
      "elk.portConstraints": loose ? "FIXED_SIDE" : "FIXED_POS",
      ...(column && { "elk.layered.layering.layerConstraint": `${column.toUpperCase()}_SEPARATE` }),
    },
  };
}

/**
 * ELK gets no loops. A link that runs back goes forward into a turning point on the right, and a second turning point
 * on the left feeds both that one and the sinks. So all of a link's feedback shares one line.
 */
function graphOf(problem: Problem): ElkNode {
  const { blocks, links, orders, groupWidths } = problem;
  const { isForward, unwired } = directionsOf(links, orders, (block) => blocks[block].group);
  const children: ElkNode[] = [];
  const groups = new Map<string, ElkNode>();
  const add = (node: ElkNode, group: string | undefined): void => {
    if (group !== undefined && !groups.has(group)) {
      const layoutOptions = {
        ...optionsFor(problem),
        "elk.padding": "[top=32,left=10,bottom=10,right=10]",
        "elk.nodeSize.constraints": "MINIMUM_SIZE",
        "elk.nodeSize.minimum": `(${groupWidths?.get(group) ?? 0},0)`,
      };
      const frame = { id: `g${group}`, children: [], layoutOptions };
      groups.set(group, frame);
      children.push(frame);
    }
    ((group !== undefined && groups.get(group)?.children) || children).push(node);
  };
  for (const [i, block] of blocks.entries()) add(nodeOf(`b${i}`, block), block.group);

  const edges: ElkExtendedEdge[] = [];
  const join = (link: number, from: string, to: string, weight: number): void => {
    const layoutOptions = {
      "elk.layered.priority.shortness": `${weight}`,
      "elk.layered.priority.straightness": `${weight}`,
    };
    edges.push({ id: `${link} ${edges.length}`, sources: [from], targets: [to], layoutOptions });
  };
  const east = ({ block, port }: End): string => `b${block}e${port}`;
  const west = ({ block, port }: End): string => `b${block}w${port}`;
  for (const [i, { sources, sinks, weight }] of links.entries()) {
    const [late, early] = [new Set<End>(), new Set<End>()];
    for (const source of sources) {
      for (const sink of sinks) {
        if (isForward(source.block, sink.block)) join(i, east(source), west(sink), weight);
        else {
          late.add(source);
          early.add(sink);
        }
      }
    }
    if (late.size === 0) continue;
    const homes = new Set([...late, ...early].map(({ block }) => blocks[block].group));
    const home = homes.size === 1 ? [...homes][0] : undefined;
    add(nodeOf(`l${i}`, { width: 0, height: 0, west: [], east: [0] }), home);
    add(nodeOf(`r${i}`, { width: 0, height: 0, west: [0], east: [] }), home);
    join(i, `l${i}e0`, `r${i}w0`, 1);
    for (const source of late) join(i, east(source), `r${i}w0`, 1);
    for (const sink of early) join(i, `l${i}e0`, west(sink), 1);
  }
  const id = (member: Member): string => `${typeof member === "number" ? "b" : "g"}${member}`;
  for (const [from, to] of unwired) join(-1, id(from), id(to), 1);
  const layoutOptions = {
    ...optionsFor(problem),
    ...(groups.size > 0 && { "elk.hierarchyHandling": "INCLUDE_CHILDREN" }),
  };
  return { id: "root", children, edges, layoutOptions };
}

export async function layOut(elk: Elk, problem: Problem): Promise<Layout> {
  const root: ElkNode = await elk.layout(graphOf(problem));
  const whole = ({ x = 0, y = 0 }: Partial<Point>): Point => ({ x: Math.round(x + 0.01), y: Math.round(y + 0.01) });
  const placed = new Map<string, ElkNode & Point>([["root", { ...root, x: 0, y: 0 }]]);
  for (const parent of placed.values()) {
    for (const child of parent.children ?? []) placed.set(child.id, moved({ x: 0, y: 0, ...child }, parent));
  }
  const lines = problem.links.map((): Point[][] => []);
  for (const { id, sections = [], container = "root" } of root.edges ?? []) {
    const origin = placed.get(container) ?? { x: 0, y: 0 };
    for (const { startPoint, bendPoints = [], endPoint } of sections)
      lines[Number.parseInt(id, 10)]?.push([startPoint, ...bendPoints, endPoint].map((at) => whole(moved(at, origin))));
  }
  const blocks = problem.blocks.map(({ west, east }, i) => {
    const node = placed.get(`b${i}`) ?? { id: "", x: 0, y: 0 };
    const heightOf = (id: string): number => node.ports?.find((one) => one.id === id)?.y ?? 0;
    const side = (ports: readonly number[], letter: string) => ports.map((_, k) => heightOf(`b${i}${letter}${k}`));
    return { ...whole(node), west: side(west, "w"), east: side(east, "e") };
  });
  const groups = new Map<string, Box>();
  for (const [id, node] of placed) {
    if (id.startsWith("g"))
      groups.set(id.slice(1), { ...whole(node), width: node.width ?? 0, height: node.height ?? 0 });
  }
  return { width: Math.ceil(root.width ?? 0), height: Math.ceil(root.height ?? 0), blocks, groups, lines };
}

/** The lower, the easier to read: few crossings and bends, short wires, and a size that suits a wide screen. */
export function clutterOf({ lines, width, height }: Layout): number {
  const segments = lines.flatMap((ofLink, link) => ofLink.flatMap(segmentsOf).map(([a, b]) => ({ link, a, b })));
  const crossings = new Set<string>();
  const upright = segments.filter(({ a, b }) => a.x === b.x);
  for (const { link, a, b } of segments.filter((one) => one.a.y === one.b.y)) {
    for (const other of upright) {
      const meets = (other.a.x - a.x) * (other.a.x - b.x) < 0 && (a.y - other.a.y) * (a.y - other.b.y) < 0;
      if (meets && other.link !== link) crossings.add(`${other.a.x} ${a.y}`);
    }
  }
  const length = lines.flat().reduce((sum, line) => sum + lengthOf(line), 0);
  return crossings.size * 10 + upright.length * 2 + length / 100 + Math.max(width, height * 1.7) / 8;
}

/** Tries a few seeds, and keeps the layout that reads best. */
export async function bestOf<T extends { layout: Layout }>(
  blockCount: number,
  attempt: (seed: number) => Promise<T>,
): Promise<T> {
  let best = await attempt(1);
  const seeds = blockCount < 6 || blockCount > 80 ? 1 : blockCount > 45 ? 2 : 3;
  for (let seed = 2; seed <= seeds; seed++) {
    const next = await attempt(seed);
    if (clutterOf(next.layout) < clutterOf(best.layout)) best = next;
  }
  return best;
}
