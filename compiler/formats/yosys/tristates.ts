// Yosys spells a tri-state driver as a choice between a value and Z, perhaps through several multiplexers.
import { FLOATING, type Nets, ONE, ZERO } from "../../nets.ts";
import type { YosysCell } from "./cell.ts";
import type { Bit } from "./json.ts";

const CHOICES = new Set(["$mux", "$pmux", "$_MUX_"]);
const BUFFERS = new Set(["$tribuf", "$_TBUF_"]);

function waysOf(cell: YosysCell): Bit[] {
  return BUFFERS.has(cell.type) ? cell.bits("A") : [...cell.bits("A"), ...cell.bits("B")];
}

/** The choices and buffers whose output may be Z. */
export function floatingCells(cells: readonly YosysCell[]): Set<YosysCell> {
  const choices = cells.filter(({ type }) => CHOICES.has(type) || BUFFERS.has(type));
  const found = new Set(choices.filter((cell) => BUFFERS.has(cell.type) || waysOf(cell).includes("z")));
  if (found.size === 0) return found;
  const readers = new Map<Bit, YosysCell[]>();
  for (const cell of choices) {
    for (const bit of waysOf(cell))
      if (typeof bit === "number") readers.get(bit)?.push(cell) ?? readers.set(bit, [cell]);
  }
  for (const cell of found)
    for (const bit of cell.bits("Y")) for (const reader of readers.get(bit) ?? []) found.add(reader);
  return found;
}

/**
 * No component passes Z on, so each of these cells gives a value and, for each bit, whether it is driven.
 * One such cell reads both from another, and all else reads a tri-state driver that is made of the two.
 */
export function placeFloating(cells: ReadonlySet<YosysCell>): void {
  const pairs = new Map<Bit, [value: number, on: number]>();
  const outputs = Array.from(cells, (cell) => {
    const bits = cell.bits("Y");
    const [values, ons] = [cell.wiring.builder.wire(bits.length), cell.wiring.builder.wire(bits.length)];
    for (const [i, bit] of bits.entries()) if (typeof bit === "number") pairs.set(bit, [values[i], ons[i]]);
    return { cell, bits, values, ons };
  });
  for (const { cell, bits, values, ons } of outputs) {
    const width = bits.length;
    if (width === 0) continue;
    const buffer = BUFFERS.has(cell.type);
    const select = buffer ? cell.port(cell.has("E") ? "E" : "EN", 1) : cell.port("S");
    const ways: Bit[] = buffer
      ? [...bits.map((): Bit => "z"), ...cell.bits("A", width)]
      : [...cell.bits("A", width), ...cell.bits("B", width * select.length)];
    const split = cell.wiring
      .nets(ways)
      .map((net, i) => pairs.get(ways[i]) ?? (net === FLOATING ? [ZERO, ZERO] : [net, ONE]));
    const way = (index: number, part: 0 | 1): Nets =>
      split.slice(index * width, (index + 1) * width).map((pair) => pair[part]);
    const indices = Array.from({ length: select.length + 1 }, (_, index) => index);
    const live = indices.filter((index) => way(index, 1).some((on) => on !== ZERO));
    const value =
      live.length === 1
        ? way(live[0], 0)
        : cell.chooseOneHot(
            select,
            indices.map((index) => way(index, 0)),
          );

    // Bits that are switched alike share one driver.
    const groups = new Map<string, number[]>();
    const switches = (bit: number): number[] => indices.map((index) => split[index * width + bit][1]);
    for (let bit = 0; bit < width; bit++)
      groups.get(String(switches(bit)))?.push(bit) ?? groups.set(String(switches(bit)), [bit]);
    for (const group of groups.values()) {
      const levels = switches(group[0]);
      const plain = levels.length === 2 && levels[0] === ZERO && levels[1] === ONE;
      const on = plain
        ? select
        : cell.chooseOneHot(
            select,
            levels.map((level) => [level]),
          );
      for (const bit of group) cell.wiring.builder.connect([values[bit], ons[bit]], [value[bit], on[0]]);
      const driver = cell.place("tri", [group.map((bit) => value[bit]), on], group.length);
      cell.drive(
        group.map((bit) => bits[bit]),
        driver,
      );
    }
  }
}
