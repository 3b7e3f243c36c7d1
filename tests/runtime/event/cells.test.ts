import { expect, test } from "vitest";
import { DefinitionBuilder } from "../../../compiler/builder.ts";
import { GATES, KINDS } from "../../../compiler/cells/cell.ts";
import { CELL_KINDS } from "../../../compiler/cells/kinds.ts";
import { flatten } from "../../../compiler/flatten.ts";
import { ones } from "../../../compiler/logic.ts";
import { bits } from "../../../compiler/types.ts";
import { LatchworkError } from "../../../hdl/diagnostics.ts";
import { EventSimulator } from "../../../runtime/event/event-simulator.ts";
import { seeded } from "../../support/seeded.ts";

const span = { source: { path: "cell.lw", text: "" }, start: 0, end: 0 };
const WIDTHS = [1, 1, 2, 5, 16, 31, 32, 33, 63, 64, 65, 100];

/** The widths of a cell's inputs, and of its output. */
function shapeOf(kind, pick) {
  const width = pick(WIDTHS);
  const several = (counts) => Array(pick(counts)).fill(width);
  if (kind === "not" || kind === "buf") return [[width], width];
  if (GATES.includes(kind)) return [several(width === 1 ? [1, 2, 14, 15, 16, 32, 33, 70] : [1, 2, 3]), width];
  if (["bus", "wor", "wand"].includes(kind)) return [several([1, 2, 4]), width];
  if (kind === "tri") return [[width, 1], width];
  if (kind === "mux") return [[pick([1, 2, 3, 32, 35]), ...several([1, 2, 3, 4, 7])], width];
  if (kind === "table") return [[pick([1, 4, 12, 13, 32, 40])], width];
  if (kind === "add") return [[width, width, 1], width];
  if (kind === "sub") return [[width, width], width];
  if (["shl", "shr", "sar"].includes(kind)) return [[width, pick([1, 3, 5, 7, 32, 40])], width];
  const other = pick(WIDTHS);
  return kind === "mul" ? [[width, other], width + other] : [[width, width], 1];
}

function checkCell(kind, below) {
  const pick = (choices) => choices[below(choices.length)];
  const random = (width) => BigInt(`0b${Array.from({ length: width }, () => below(2)).join("")}`);
  const sparse = (width) => 1n << BigInt(below(width));
  const word = (width) => pick([random, random, sparse, ones, () => 0n, (n) => ones(n) ^ sparse(n)])(width);
  const [widths, width] = shapeOf(kind, pick);
  const builder = new DefinitionBuilder();
  const ports = widths.map((n, i) => builder.input(`i${i}`, bits(n), span));
  // Each input is a whole word, or is pieced together, repeated, tied off or fed by gates.
  const inputs = ports.map((nets) => {
    const cut = below(nets.length);
    return pick([
      () => nets,
      () => nets,
      () => [...nets.slice(cut), ...nets.slice(0, cut)],
      () => nets.map((_, i) => nets[Math.min(i, cut)]),
      () => nets.map((net, i) => (i > cut ? pick([0, 0, 0, 1, 2, 3]) : net)),
      () => nets.flatMap((net) => builder.cell({ kind: "buf", inputs: [[net]], width: 1, name: "b", span, rise: 1 })),
    ])();
  });
  const rows = Array.from({ length: kind === "table" ? pick([0, 1, 3, 8]) : 0 }, () => {
    const mask = word(widths[0]);
    return { mask, value: word(widths[0]) & mask, output: word(width) };
  });
  const attributes = { rows, otherwise: word(width) };
  builder.cell({ kind, inputs, width, name: "y", span, rise: pick([0, 3]), fall: pick([0, 3, 5]), attributes });
  const netlist = flatten({ top: builder.finish("One", span), elaborate: undefined });
  const cell = netlist.cells.at(netlist.cells.count - 1);
  const output = Array.from({ length: width }, (_, i) => cell.output + i);
  const simulator = new EventSimulator(netlist);
  for (let row = 0; row < 12; row++) {
    const shared = word(widths[0]);
    for (const { nets } of netlist.inputs) {
      const value = nets.length === widths[0] && pick([true, false]) ? shared : word(nets.length);
      simulator.poke(nets, { value, unknown: row % 3 === 2 && pick([true, false]) ? word(nets.length) : 0n });
    }
    try {
      simulator.settle();
    } catch (error) {
      if (!(kind === "bus" && error instanceof LatchworkError)) throw error;
    }
    const levels = cell.inputs.map((nets) => simulator.peek(nets));
    expect(simulator.peek(output)).toEqual(CELL_KINDS[kind].evaluate(levels, cell));
  }
}

test.each(KINDS.filter((kind) => CELL_KINDS[kind].evaluate))("%s agrees with its reference model", (kind) => {
  for (let seed = 0; seed < 50; seed++) checkCell(kind, seeded(seed));
});
