// Squeezes a layout from side to side. A layered layout makes each column as wide as its widest part, which wastes
// much of a screen. Here everything keeps its height and its neighbours, so no crossing is added.
import type { Box, Point } from "./diagram.ts";
import type { Member } from "./flow.ts";
import { boundsOf, moved, segmentsOf } from "./geometry.ts";
import type { Block, Layout, Problem } from "./layout.ts";

/** Things that move together: a column of like blocks, an upright stretch of wire, or one side of a frame. */
interface Slider {
  x: number;
  /** How much shorter its wires get as it moves right. */
  pull: number;
  /** The sliders that must stay at least this far to its right. */
  readonly clearances: Map<Slider, number>;
}

/** Something that takes room. The box is where it was, and `offset` leads from its slider to its left side. */
interface Solid extends Box {
  readonly slider: Slider;
  readonly offset: number;
  readonly link?: number;
  /** The room that it wants beside it. */
  readonly berth: number;
}

const MARGIN = 12;
/** Solids with less than this between them in height cannot pass one another. */
const HEADROOM = 8;
const TEXT_HEADROOM = 3;
const BERTHS = { block: 4, wire: 6, rail: 12, frame: 8 };

function slider(): Slider {
  return { x: 0, pull: 0, clearances: new Map() };
}

/** Like blocks that the layout put in one column stay in line. */
function columnsOf(blocks: readonly Block[], corners: readonly Point[]): Slider[] {
  const columns: { kind?: string; left: number; right: number; slider: Slider }[] = [];
  return blocks.map(({ kind, width }, i) => {
    const [left, right] = [corners[i].x, corners[i].x + width];
    const found = columns.find(
      (one) => kind !== undefined && one.kind === kind && one.left < right && left < one.right,
    );
    if (!found) columns.push({ kind, left, right, slider: slider() });
    return (found ?? columns[columns.length - 1]).slider;
  });
}

function keepApart(solids: readonly Solid[]): void {
  const byTop = solids.toSorted((a, b) => a.y - b.y);
  for (const [i, upper] of byTop.entries()) {
    for (let k = i + 1; k < byTop.length && byTop[k].y < upper.y + upper.height + HEADROOM; k++) {
      const lower = byTop[k];
      const bothBlocks = upper.berth === BERTHS.block && lower.berth === BERTHS.block;
      if (bothBlocks && lower.y >= upper.y + upper.height + TEXT_HEADROOM) continue;
      const [left, right] = upper.x + upper.width / 2 <= lower.x + lower.width / 2 ? [upper, lower] : [lower, upper];
      // Two that were above one another had room enough.
      if (left.slider === right.slider || left.x + left.width > right.x) continue;
      const gap = left.link !== undefined && left.link === right.link ? 0 : left.berth + right.berth;
      const distance = left.offset + left.width + gap - right.offset;
      const { clearances } = left.slider;
      clearances.set(right.slider, Math.max(distance, clearances.get(right.slider) ?? -Infinity));
    }
  }
}

/** Packs everything to the left, then lets what is pulled to the right go as far as it can. False if it cannot be done. */
function slide(solids: readonly Solid[]): boolean {
  const sliders = [...new Set(solids.toSorted((a, b) => a.x - b.x).map((solid) => solid.slider))];
  for (const solid of solids) solid.slider.x = Math.max(solid.slider.x, MARGIN - solid.offset);
  for (let [pushed, passes] = [true, 0]; pushed; passes++) {
    if (passes > sliders.length) return false;
    pushed = false;
    for (const { x, clearances } of sliders) {
      for (const [other, distance] of clearances) if (other.x < x + distance) [other.x, pushed] = [x + distance, true];
    }
  }
  const edge = solids.reduce((most, { slider, offset, width }) => Math.max(most, slider.x + offset + width), 0);
  const limits = new Map<Slider, number>();
  for (const { slider, offset, width } of solids)
    limits.set(slider, Math.min(limits.get(slider) ?? Infinity, edge - offset - width));
  const pulled = sliders.filter(({ pull }) => pull > 0).reverse();
  for (let pass = 0; pass < 3; pass++) {
    for (const one of pulled)
      one.x = Math.min(limits.get(one) ?? 0, ...Array.from(one.clearances, ([other, distance]) => other.x - distance));
  }
  return true;
}

export function compact(layout: Layout, { blocks, links, orders, groupWidths }: Problem): Layout {
  const columns = columnsOf(blocks, layout.blocks);
  const solids: Solid[] = [];
  const ports = new Map<string, Pick<Solid, "slider" | "offset">>();
  for (const [i, { solids: boxes, anchor, west, east, column }] of blocks.entries()) {
    const [corner, slider] = [layout.blocks[i], columns[i]];
    for (const box of boxes)
      solids.push({ ...moved(box, corner), slider, offset: box.x - anchor, berth: BERTHS.block });
    for (const port of [...west, ...east])
      ports.set(`${corner.x + port.x} ${corner.y + port.y}`, { slider, offset: port.x - anchor });
    if (column) slider.pull += column === "first" ? -1e6 : 1e6;
  }

  const lines = layout.lines.map((ofLink, link) => {
    const { weight, rail } = links[link];
    const uprights = new Map<number, Slider>();
    const holderOf = ({ x, y }: Point, isEnd: boolean): Pick<Solid, "slider" | "offset"> => {
      const port = isEnd ? ports.get(`${x} ${y}`) : undefined;
      if (!port && !uprights.has(x)) uprights.set(x, slider());
      return port ?? { slider: uprights.get(x) as Slider, offset: 0 };
    };
    const held = ofLink.map((line) =>
      line.map((point, i) => ({ ...point, ...holderOf(point, i === 0 || i === line.length - 1) })),
    );
    const counted = new Set<string>();
    for (const line of held) {
      for (const [i, [a, b]] of segmentsOf(line).entries()) {
        const [from, to] = [line[i], line[i + 1]];
        for (const end of [from, to]) {
          const box = a.x === b.x ? boundsOf([a, b]) : boundsOf([end]);
          if (end.slider === uprights.get(end.x))
            solids.push({ ...box, slider: end.slider, offset: 0, link, berth: rail ? BERTHS.rail : BERTHS.wire });
        }
        if (a.y !== b.y || counted.has(`${a.x} ${b.x} ${a.y}`)) continue;
        counted.add(`${a.x} ${b.x} ${a.y}`);
        // The stub at a turning point is cut off later, so it holds nothing back.
        const isStub = (end: typeof from): boolean =>
          (end === line[0] || end === line.at(-1)) && !ports.has(`${end.x} ${end.y}`);
        if (!isStub(to)) from.slider.pull += weight;
        if (!isStub(from)) to.slider.pull -= weight;
      }
    }
    return held;
  });

  const frames = [...layout.groups].map(([name, box]) => {
    const [left, right] = [slider(), slider()];
    left.pull = 1;
    left.clearances.set(right, groupWidths?.get(name) ?? 0);
    solids.push({ ...box, width: 0, slider: left, offset: 0, berth: BERTHS.frame });
    solids.push({ ...box, x: box.x + box.width, width: 0, slider: right, offset: 0, berth: BERTHS.frame });
    return { name, box, left, right };
  });
  const sidesOf = (member: Member) => {
    if (typeof member === "string")
      return frames.flatMap((one) => (one.name === member ? { ...one, reach: 0 } : []))[0];
    const { width, anchor } = blocks[member];
    return { box: layout.blocks[member], left: columns[member], right: columns[member], reach: width - anchor };
  };
  for (const order of orders) {
    for (let i = 1; i < order.length; i++) {
      const [before, after] = [sidesOf(order[i - 1]), sidesOf(order[i])];
      if (before.box.x < after.box.x && before.right !== after.left)
        before.right.clearances.set(after.left, before.reach);
    }
  }
  keepApart(solids);
  if (solids.length === 0 || !slide(solids)) return layout;
  return {
    width: solids.reduce((most, { slider, offset, width }) => Math.max(most, slider.x + offset + width), 0) + MARGIN,
    height: layout.height,
    blocks: layout.blocks.map((block, i) => ({ ...block, x: columns[i].x - blocks[i].anchor })),
    groups: new Map(frames.map(({ name, box, left, right }) => [name, { ...box, x: left.x, width: right.x - left.x }])),
    lines: lines.map((held) => held.map((line) => line.map(({ slider, offset, y }) => ({ x: slider.x + offset, y })))),
  };
}
