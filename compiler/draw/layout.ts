// Places blocks and routes links with ELK's layered algorithm.
import type { ELK, ElkExtendedEdge, ElkNode, ElkPort, LayoutOptions } from "elkjs/lib/elk-api.js";
import { compact } from "./compact.ts";
import type { Box, Point } from "./diagram.ts";
import { directionsOf, type End, type Link, type Member } from "./flow.ts";
import { lengthOf, moved, segmentsOf } from "./geometry.ts";
import { straighten } from "./straighten.ts";

export type Elk = Pick<ELK, "layout">;

/** All heights are multiples of this, so that wires run straight or else step clearly. */
export const GRID = 12;
/** The shape of the screen that a drawing should fill. */
export const ASPECT = 2;

/** Wires reach the `west` ports from the left, and leave the `east` ports to the right. */
export interface Block {
  readonly width: number;
  readonly height: number;
  readonly west: readonly Point[];
  readonly east: readonly Point[];
  /** What nothing else may touch. */
  readonly solids: readonly Box[];
  /** Blocks of one kind in one column are lined up by their anchors. */
  readonly kind?: string;
  readonly anchor: number;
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
  /** For state graphs: each block goes as far left as it can, not where its links are shortest. */
  readonly eager?: boolean;
  /** Counts from 1. Each gives another layout. */
  readonly attempt?: number;
}

export interface Layout {
  readonly width: number;
  readonly height: number;
  /** Each block's corner, and the heights of its ports from there. */
  readonly blocks: readonly (Point & { readonly west: number[]; readonly east: number[] })[];
  readonly groups: ReadonlyMap<string, Box>;
  /** The lines of each link. They may overlap, and run on past a turn. */
  readonly lines: readonly Point[][][];
}

/** Network simplex gives the straightest wires, but is too slow for more blocks than this. */
const MOST_FOR_SIMPLEX = 110;

const SPACING: LayoutOptions = {
  "elk.spacing.nodeNode": `${GRID}`,
  "elk.spacing.edgeNode": `${GRID}`,
  "elk.spacing.edgeEdge": `${GRID}`,
  "elk.layered.spacing.nodeNodeBetweenLayers": "10",
  "elk.layered.spacing.edgeNodeBetweenLayers": "8",
  "elk.layered.spacing.edgeEdgeBetweenLayers": "12",
};

function optionsFor({ blocks, eager, attempt = 1 }: Problem): LayoutOptions {
  // With loose ports only the order of things is wanted.
  const small = blocks.length <= MOST_FOR_SIMPLEX;
  const asWritten = attempt === 2 && !eager && blocks.every(({ group }) => group === undefined);
  const fine = small && !blocks.some(({ loose }) => loose);
  return {
    ...SPACING,
    "elk.algorithm": "layered",
    "elk.direction": "RIGHT",
    "elk.edgeRouting": "ORTHOGONAL",
    "elk.randomSeed": `${attempt}`,
    "elk.layered.layering.strategy": eager ? "LONGEST_PATH_SOURCE" : "NETWORK_SIMPLEX",
    "elk.layered.considerModelOrder.strategy": asWritten ? "PREFER_NODES" : "NONE",

    "elk.padding": "[top=12,left=12,bottom=12,right=12]",
    "elk.separateConnectedComponents": "false",
    "elk.layered.thoroughness": small ? (eager ? "30" : "7") : "2",
    "elk.layered.nodePlacement.strategy": fine ? "NETWORK_SIMPLEX" : "BRANDES_KOEPF",
  };
}

function port(id: string, side: "WEST" | "EAST", x: number, y: number): ElkPort {
  return { id, x, y, width: 0, height: 0, layoutOptions: { "elk.port.side": side } };
}

function nodeOf(id: string, { width, height, west, east, loose, column }: Omit<Block, "solids" | "anchor">): ElkNode {
  return {
    id,
    width,
    height,
    ports: [
      ...west.map(({ y }, i) => port(`${id}w${i}`, "WEST", 0, y)),
      ...east.map(({ y }, i) => port(`${id}e${i}`, "EAST", width, y)),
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
        "elk.padding": "[top=36,left=12,bottom=12,right=12]",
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
  const join = (link: number, from: string, to: string, weight: number, alone = false): void => {
    const layoutOptions = {
      "elk.edge.thickness": "0",
      "elk.layered.priority.shortness": `${weight}`,
      // Of the branches of a fan only one can be straight.
      "elk.layered.priority.straightness": `${alone ? 4 * weight : 1}`,
    };
    edges.push({ id: `${link} ${edges.length}`, sources: [from], targets: [to], layoutOptions });
  };
  const east = ({ block, port }: End): string => `b${block}e${port}`;
  const west = ({ block, port }: End): string => `b${block}w${port}`;
  for (const [i, { sources, sinks, weight }] of links.entries()) {
    const [late, early] = [new Set<End>(), new Set<End>()];
    for (const source of sources) {
      for (const sink of sinks) {
        if (isForward(source.block, sink.block))
          join(i, east(source), west(sink), weight, sources.length + sinks.length === 2);
        else {
          late.add(source);
          early.add(sink);
        }
      }
    }
    if (late.size === 0) continue;
    const homes = new Set([...late, ...early].map(({ block }) => blocks[block].group));
    const home = homes.size === 1 ? [...homes][0] : undefined;
    add(nodeOf(`l${i}`, { width: 0, height: 0, west: [], east: [{ x: 0, y: 0 }] }), home);
    add(nodeOf(`r${i}`, { width: 0, height: 0, west: [{ x: 0, y: 0 }], east: [] }), home);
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
  // ELK's lines end at a block's sides, and go on from there to its ports.
  const ports = new Map<string, Point>();
  for (const [i, { west, east }] of problem.blocks.entries()) {
    const corner = whole(placed.get(`b${i}`) ?? {});
    for (const [k, point] of west.entries()) ports.set(`b${i}w${k}`, moved(point, corner));
    for (const [k, point] of east.entries()) ports.set(`b${i}e${k}`, moved(point, corner));
  }
  const lines = problem.links.map((): Point[][] => []);
  for (const { id, sources, targets, sections = [], container = "root" } of root.edges ?? []) {
    const inRoot = (point: Point): Point => whole(moved(point, placed.get(container) ?? { x: 0, y: 0 }));
    for (const { startPoint, bendPoints = [], endPoint } of sections) {
      const [start, end] = [ports.get(sources[0]) ?? inRoot(startPoint), ports.get(targets[0]) ?? inRoot(endPoint)];
      lines[Number.parseInt(id, 10)]?.push([start, ...bendPoints.map(inRoot), end]);
    }
  }
  const blocks = problem.blocks.map(({ west, east }, i) => {
    const node = placed.get(`b${i}`) ?? { id: "", x: 0, y: 0 };
    const heightOf = (id: string): number => node.ports?.find((one) => one.id === id)?.y ?? 0;
    const side = (ports: readonly Point[], letter: string) => ports.map((_, k) => heightOf(`b${i}${letter}${k}`));
    return { ...whole(node), west: side(west, "w"), east: side(east, "e") };
  });
  const groups = new Map<string, Box>();
  for (const [id, node] of placed) {
    if (id.startsWith("g"))
      groups.set(id.slice(1), { ...whole(node), width: node.width ?? 0, height: node.height ?? 0 });
  }
  const layout = { width: Math.ceil(root.width ?? 0), height: Math.ceil(root.height ?? 0), blocks, groups, lines };
  return problem.blocks.some(({ loose }) => loose) ? layout : compact(straighten(layout, problem), problem);
}

/** The lower `clutter` is, the easier to read: few crossings and bends, short wires, and a size that suits a screen. */
export function measure({ lines, width, height }: Layout): { crossings: number; clutter: number } {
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
  const clutter = crossings.size * 10 + upright.length * 2 + length / 100 + Math.max(width, height * ASPECT) / 8;
  return { crossings: crossings.size, clutter };
}

/** Tries a few layouts, and keeps the one that reads best. */
export async function bestOf<T extends { layout: Layout }>(
  blockCount: number,
  make: (attempt: number) => Promise<T>,
): Promise<T> {
  const attempts = blockCount > 80 ? 1 : blockCount < 12 || blockCount > 50 ? 2 : 4;
  const measured = (made: T) => ({ made, ...measure(made.layout) });
  let best = measured(await make(1));
  for (let attempt = 2; attempt <= attempts && best.crossings > 0; attempt++) {
    const next = measured(await make(attempt));
    if (next.clutter < best.clutter) best = next;
  }
  return best.made;
}
