// Takes needless steps out of wires: a level stretch between two bends moves into line with a neighbour, if there is room.
import type { Box, Point } from "./diagram.ts";
import { boundsOf, corners, lengthOf, moved, segmentsOf } from "./geometry.ts";
import type { Layout, Problem } from "./layout.ts";

type Lines = readonly Point[][];

/** The room that a wire keeps from a part, and from a wire that runs beside it. */
const CLEARANCE = { part: 6, wire: 11 };
const MOST_BLOCKS = 120;

function isNear(a: Box, b: Box, across: number, down: number): boolean {
  return (
    a.x - across < b.x + b.width &&
    b.x - across < a.x + a.width &&
    a.y - down < b.y + b.height &&
    b.y - down < a.y + a.height
  );
}

function stretchesOf(lines: Lines): Box[] {
  const boxes = lines.flatMap(segmentsOf).map(boundsOf);
  return [...new Map(boxes.map((box) => [Object.values(box).join(), box])).values()];
}

function costOf(lines: Lines, others: readonly Box[]): number {
  const crossings = new Set<string>();
  const own = stretchesOf(lines);
  for (const a of own)
    for (const b of others) if (isNear(a, b, 0, 0)) crossings.add(a.width ? `${b.x} ${a.y}` : `${a.x} ${b.y}`);
  const uprights = new Set(own.flatMap(({ x, width }) => (width === 0 ? x : [])));
  return 10 * crossings.size + uprights.size + lines.reduce((sum, line) => sum + lengthOf(line), 0) / 100;
}

/** The lines with one level stretch at another height, together with all that overlap it. */
function shifted(lines: Lines, stretch: Box, y: number, isPort: (point: Point) => boolean): Lines | undefined {
  let run = stretch;
  const level = stretchesOf(lines).filter((box) => box.height === 0 && box.y === stretch.y);
  for (const _ of level) run = boundsOf([run, ...level.filter((box) => isNear(box, run, 1, 1))]);
  const moves = (point: Point): boolean => isNear({ ...point, width: 0, height: 0 }, run, 1, 1);
  if (lines.some((line) => line.some((point) => moves(point) && isPort(point)))) return undefined;
  return lines.map((line) => corners(line.map((point) => (moves(point) ? { x: point.x, y } : point))));
}

export function straighten(layout: Layout, { blocks }: Problem): Layout {
  if (blocks.length > MOST_BLOCKS) return layout;
  const placed = <T extends Point>(of: (block: (typeof blocks)[number]) => readonly T[]): T[] =>
    blocks.flatMap((block, i) => of(block).map((thing) => moved(thing, layout.blocks[i])));
  const headings = [...layout.groups.values()].flatMap((box) => [
    { ...box, height: 24 },
    { ...box, y: box.y + box.height, height: 0 },
  ]);
  const solids = [...placed(({ solids }) => solids), ...headings];
  const ports = new Set(placed(({ west, east }) => [...west, ...east]).map(({ x, y }) => `${x} ${y}`));
  const isPort = ({ x, y }: Point): boolean => ports.has(`${x} ${y}`);
  const all: Lines[] = [...layout.lines];
  const stretches = all.map(stretchesOf);

  for (const link of all.keys()) {
    const others = stretches.flatMap((boxes, i) => (i === link ? [] : boxes));
    const isFree = (box: Box): boolean =>
      !solids.some((solid) => isNear(box, solid, 0, box.height === 0 ? CLEARANCE.part : 2)) &&
      !others.some(
        (other) =>
          (other.height === 0) === (box.height === 0) &&
          (box.height === 0 ? isNear(box, other, 1, CLEARANCE.wire) : isNear(box, other, CLEARANCE.wire, 1)),
      );
    const improved = (lines: Lines): Lines | undefined => {
      const cost = costOf(lines, others);
      const old = stretches[link];
      const isOld = (box: Box): boolean =>
        old.some((one) => Object.values(boundsOf([one, box])).join() === Object.values(one).join());
      for (const stretch of old.filter(({ height }) => height === 0)) {
        const steps = old.filter((box) => box.width === 0 && isNear(box, stretch, 1, 1));
        for (const y of new Set(steps.map((box) => (box.y === stretch.y ? box.y + box.height : box.y)))) {
          const next = shifted(lines, stretch, y, isPort);
          const span = { ...stretch, y };
          if (!next || !isFree(span) || costOf(next, others) >= cost - 0.01) continue;
          if (stretchesOf(next).every((box) => isOld(box) || isFree(trimmed(box, old)))) return next;
        }
      }
      return undefined;
    };
    for (let next = improved(all[link]); next; next = improved(next))
      [all[link], stretches[link]] = [next, stretchesOf(next)];
  }
  return { ...layout, lines: all.map((lines) => [...lines]) };
}

/** A level stretch without its ends that were there before, which may lie close to their own ports. */
function trimmed(box: Box, old: readonly Box[]): Box {
  let [left, right] = [box.x, box.x + box.width];
  for (const { x, y, width, height } of old) {
    if (height > 0 || box.height > 0 || y !== box.y) continue;
    if (x <= left) left = Math.max(left, x + width);
    if (x + width >= right) right = Math.min(right, x);
  }
  return { ...box, x: left, width: Math.max(0, right - left) };
}
