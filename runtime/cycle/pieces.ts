// Where wide registers, muxes and ORs are cut into nodes. In a bundle that is cut every 64 bits, some fields lie across
// a cut, and must be taken apart and joined again at each stage of a pipeline. So the cuts go between fields.
import type { CellTable } from "../../compiler/cell-table.ts";
import type { Netlist } from "../../compiler/netlist.ts";
import { FIRST_NET, type Nets } from "../../compiler/nets.ts";
import { LIMB } from "./words.ts";

/** Each round passes cuts on through at least one more cell. In a loop they may never settle, and any cuts will do. */
const ROUNDS = 12;

/** The bits of a word from `low` up to `high`, at most a limb's worth. */
export type Piece = readonly [low: number, high: number];

/** As few pieces as there can be, if each ends where a field begins. A field longer than a limb is cut all the same. */
export function cutIntoPieces(width: number, beginsField: (bit: number) => boolean = () => false): Piece[] {
  const pieces: Piece[] = [];
  for (let low = 0; low < width; ) {
    const most = Math.min(low + LIMB, width);
    let high = most;
    while (high > low && high < width && !beginsField(high)) high--;
    if (high === low) high = most;
    pieces.push([low, high]);
    low = high;
  }
  return pieces;
}

/** The inputs whose bits go straight to the same places in the output. */
function passedWords(cells: CellTable, cell: number): readonly Nets[] {
  const kind = cells.kind(cell);
  if (kind === "dff") return [cells.input(cell, 0)];
  return kind === "mux" || kind === "or" ? cells.at(cell).inputs.slice(kind === "mux" ? 1 : 0) : [];
}

/** By cell. The others are cut into limbs. */
export function findPieces({ cells, drivers }: Netlist): Map<number, Piece[]> {
  const wide = new Map<number, readonly Nets[]>();
  for (let cell = 0; cell < cells.count; cell++) {
    const words = cells.widths.data[cell] > LIMB ? passedWords(cells, cell) : [];
    if (words.length > 0) wide.set(cell, words);
  }
  const found = new Map<number, Piece[]>();
  const cuts = new Set<number>();
  const begins = (net: number, below: number): boolean =>
    net >= FIRST_NET && (net !== below + 1 || drivers[net] !== drivers[below] || cuts.has(net));
  for (let [round, isMoving] = [0, true]; round < ROUNDS && isMoving; round++) {
    isMoving = false;
    for (const [cell, words] of wide) {
      const [output, old = []] = [cells.outputs.data[cell], found.get(cell)];
      const pieces = cutIntoPieces(cells.widths.data[cell], (bit) =>
        words.some((nets) => begins(nets[bit], nets[bit - 1])),
      );
      isMoving ||= String(pieces) !== String(old);
      found.set(cell, pieces);
      for (const [low] of old) cuts.delete(output + low);
      for (const [low] of pieces) cuts.add(output + low);
    }
  }
  return found;
}
