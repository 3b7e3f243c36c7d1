import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { NO_ATTRIBUTES } from "../../compiler/cell-table.ts";
import { type Cell, DEFAULT_DELAY, type Kind } from "../../compiler/cells/cell.ts";
import { CELL_KINDS } from "../../compiler/cells/kinds.ts";
import { expandCell, WORD_LEVEL } from "../../compiler/expansions.ts";
import { flatten } from "../../compiler/flatten.ts";
import { known, ones } from "../../compiler/logic.ts";
import { type Lowering, lower } from "../../compiler/lower.ts";
import type { Netlist } from "../../compiler/netlist.ts";
import { netRange } from "../../compiler/nets.ts";
import { EventSimulator } from "../../runtime/event/event-simulator.ts";
import { designOf } from "../support/design.ts";

const design = designOf(`
module Less { in a; out y; y = a }
module Padded { param N = 1; in a: N, b: N, cin; out sum: N; sum = a + b + zext(cin, N) }
module Narrow { param N = 1; in a: N; out sum: N; sum = a }
module Unit {
  in a: 4, b: 4
  out sum: 4, difference: 4, less
  sum = a + (b ^ (a << b[0]))
  difference = a - b
  less = a < b
}
module Top {
  in a: 4, b: 4
  left = Unit(a, b)
  right = Unit(b, a)
}`);

const lowered = (lowering: Lowering) => flatten(lower(design, lowering));
const moduleAt = (netlist: Netlist, path: string) => netlist.findScope(path)?.definition.name;

function wordCells(netlist: Netlist) {
  const cells = netRange(0, netlist.cells.count).filter((cell) => WORD_LEVEL.has(netlist.cells.kind(cell)));
  return cells.map((cell) => netlist.cellName(cell).replace(/\$.*/, "$")).sort();
}

describe("lowering", () => {
  test("leaves no word-level cell, keeps every name, and takes the library's `Less` and not the design's", () => {
    const netlist = lowered({ gates: [""] });
    expect(wordCells(netlist)).toEqual([]);
    expect(netlist.signal("left.sum").nets).toEqual(netlist.signal("left.sum.sum").nets);
    expect(moduleAt(netlist, "right.less.tree")).toBe("CompareTree");
  });

  test("of one instance leaves its twin alone, and of one statement takes its inner cells too", () => {
    const right = ["right.difference", "right.less", "right.sum", "right.sum$"];
    expect(wordCells(lowered({ gates: ["left"] }))).toEqual(right);
    expect(wordCells(lowered({ gates: ["left.sum"] }))).toEqual(["left.difference", "left.less", ...right]);
  });

  test("a choice reaches the adder inside a subtractor, opens nothing else, and yields to a longer path", () => {
    const netlist = lowered({ expand: ["right.sum=prefix", "ripple"] });
    expect(["left.sum", "right.sum", "right.difference.difference"].map((path) => moduleAt(netlist, path))).toEqual([
      "RippleAdder",
      "PrefixAdder",
      "RippleAdder",
    ]);
    expect(wordCells(netlist)).toEqual(["left.less", "left.sum$", "right.less", "right.sum$"]);
  });

  test("a user's own adder may use `+`", () => {
    const netlist = lowered({ gates: [""], expand: ["add:Padded"] });
    expect([moduleAt(netlist, "left.sum"), moduleAt(netlist, "left.sum.sum")]).toEqual(["Padded", "LookaheadAdder"]);
  });

  test.each<[Lowering, RegExp]>([
    [{ gates: ["left.smu"] }, /no part `left.smu`.*did you mean `left.sum`/s],
    [{ gates: ["lef"] }, /no part `lef`/],
    [{ expand: ["left.less=ripple"] }, /left.less has no `add` component/],
    [{ expand: ["array"] }, /Top has no `mul` component/],
    [{ expand: ["xor:Padded"] }, /not a word-level kind/],
    [{ expand: ["add:Missing"] }, /Missing/],
    [{ expand: ["add:Narrow"] }, /Narrow cannot stand for `add`: it takes 4 bits/],
  ])("refuses %j", (lowering, message) => {
    expect(() => lower(design, lowering)).toThrow(message);
  });
});

describe("a cell's gates match its reference model on every input", () => {
  function compare(kind: Kind, widths: number[], width: number, attributes = NO_ATTRIBUTES) {
    const inputs = widths.map((count) => netRange(4, count));
    const cell: Cell = { kind, inputs, output: 0, width, rise: DEFAULT_DELAY, fall: DEFAULT_DELAY, attributes };
    const netlist = flatten(lower({ ...design, top: expandCell(design, cell) }, { gates: [""] }));
    const simulator = new EventSimulator(netlist);
    const [ins, outs] = [netlist.inputs, netlist.outputs].map((ports) => ports.flatMap(({ nets }) => [...nets]));
    const [got, wanted] = [[], []] as unknown[][];
    for (let all = 0n; all <= ones(ins.length); all++) {
      simulator.poke(ins, known(all));
      simulator.settle();
      let shift = 0;
      const operands = widths.map((count) => {
        shift += count;
        return known((all >> BigInt(shift - count)) & ones(count));
      });
      got.push(simulator.peek(outs.slice(0, width)));
      wanted.push(CELL_KINDS[kind].evaluate?.(operands, cell));
    }
    expect(got).toEqual(wanted);
  }

  const SHAPES: [Kind, number[], number][] = [
    ["add", [3, 3, 1], 3],
    ["sub", [3, 3], 3],
    ["mul", [2, 4], 6],
    ["mux", [1, 2], 2],
    ["mux", [2, 2, 2, 2], 2],
    ["mux", [4, 1, 1], 1],
    ["table", [2], 2],
    ...(["eq", "ne", "lt", "lts"] as const).map((kind): [Kind, number[], number] => [kind, [3, 3], 1]),
    ...(["shl", "shr", "sar"] as const).map((kind): [Kind, number[], number] => [kind, [3, 4], 3]),
  ];

  test.each(SHAPES)("%s of %j", (kind, widths, width) => compare(kind, widths, width));

  test("no kind is left out", () => {
    expect(new Set(SHAPES.map(([kind]) => kind))).toEqual(WORD_LEVEL);
  });

  test("tables whose rows overlap", () => {
    const [input, output] = [fc.bigInt(0n, 15n), fc.bigInt(0n, 7n)];
    const row = fc.tuple(input, input, output).map(([mask, value, output]) => ({ mask, value: value & mask, output }));
    const property = fc.property(fc.array(row, { maxLength: 10 }), output, (rows, otherwise) =>
      compare("table", [4], 3, { rows, otherwise }),
    );
    fc.assert(property, { seed: 3, numRuns: 80 });
  });
});
