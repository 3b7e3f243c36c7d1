import { describe, expect, test } from "vitest";
import { diskFiles } from "../../../cli/disk.ts";
import { flatten } from "../../../compiler/flatten.ts";
import { lower } from "../../../compiler/lower.ts";
import { analyseTiming } from "../../../compiler/timing/analysis.ts";
import { withPeriod } from "../../../compiler/timing/clocks.ts";
import { annotateDelays } from "../../../compiler/timing/delays.ts";
import { parseDelayModel, readDelayModel } from "../../../compiler/timing/model.ts";
import { overlayFiles } from "../../../hdl/files.ts";
import { loadDesign } from "../../../machines/catalog.ts";
import { designOf, netlistOf } from "../../support/design.ts";

const modelOf = (lines: string) => parseDelayModel({ path: "m.delays", text: `latchwork delays 1\n${lines}` });

const DESIGN = `
module Half {
  in a, b; out s, c
  s = xor(a, b)
  c = and(a, b) after 7ns
}
module Top {
  in clk, a: 4, b: 4
  left = Half(a[0], b[0])
  right = Half(a[1], b[1])
  for i in 0..2 { more[i] = Half(a[i], b[i]) }
  three = nand(a[0], a[1], a[2])
  eight = nand(for i in 0..8: cat(a, b)[i])
  same = a == b
  q = dff(a, clk)
  m = ram(words: 16, width: 4)
  word = m.read(a)
  m.write(a, b, clk)
}`;

/** In nanoseconds: rise, fall, setup and hold. */
function timesUnder(...models: string[]) {
  const netlist = netlistOf(DESIGN);
  const { rise, fall, setup, hold } = annotateDelays(netlist, { model: models.flatMap(modelOf) });
  const write = [...rise.keys()].find((cell) => netlist.cells.kind(cell) === "write") ?? -1;
  return (path: string) => {
    const cell = path === "write" ? write : netlist.drivers[netlist.signal(path).nets[0]];
    return [rise, fall, setup, hold].map((times) => times[cell] / 1000);
  };
}

describe("a delay model", () => {
  test("sets each kind's times, and leaves the rest and any `after` alone", () => {
    const at = timesUnder("xor 3ns 2.5ns\nand 4ns\ndff 500ps hold 2ns\nram 9ns setup 4ns");
    expect(["left.s", "left.c", "three", "q", "word", "write"].map(at)).toEqual([
      [3, 2.5, 0, 0],
      [7, 7, 0, 0],
      [1, 1, 0, 0],
      [0.5, 0.5, 1, 2],
      [9, 9, 0, 0],
      [0, 0, 4, 0],
    ]);
  });

  test("takes the smallest gate that fits, or a tree of the widest", () => {
    const at = timesUnder("nand4 5ns\nnand2 2ns");
    expect([at("three")[0], at("eight")[0]]).toEqual([5, 10]);
  });

  test("overrides one component, one instance, an array of them or a memory", () => {
    const at = timesUnder("left.c: 2ns\nright: xor 6ns\nmore: xor 8ns\nmore[1]: xor 9ns\nm: 20ns setup 3ns\nxor 4ns");
    const paths = ["left.c", "right.c", "left.s", "right.s", "more[0].s", "more[1].s", "word"];
    expect(paths.map((path) => at(path)[0])).toEqual([2, 7, 4, 6, 8, 9, 20]);
    expect(at("write")[2]).toBe(3);
  });

  test("overrides every instance of a module, less strongly than an instance's own rule", () => {
    const at = timesUnder("left: xor 6ns\nHalf: xor 8ns\nxor 4ns");
    expect(["left.s", "right.s", "more[1].s", "same"].map((path) => at(path)[0])).toEqual([6, 8, 8, 5]);
    expect(() => timesUnder("Half: 2ns")).toThrow(/is a whole module/);
    expect(() => timesUnder("Half: dff 2ns")).toThrow(/has no `dff` in it/);
  });

  test("reaches the gates inside a word-level component", () => {
    expect(["", "xor 5ns", "same: xor 8ns", "same: 3ns"].map((lines) => timesUnder(lines)("same")[0])).toEqual([
      2, 6, 9, 3,
    ]);
  });

  test("lies over an earlier one", () => {
    const at = timesUnder("nand2 2ns\nnand4 5ns\ndff 3ns setup 4ns", "nand8 6ns\ndff hold 1ns");
    expect([at("three")[0], at("q")]).toEqual([6, [3, 3, 4, 1]]);
  });

  test("may have comments, tabs, capitals and spaces before units", () => {
    const text = "\uFEFF# mine\r\nLatchwork Delays 1\r\n\r\n\tXOR\t3 ns // slow\r\nw[3:0] : 2NS\r\n";
    const rules = readDelayModel(overlayFiles(diskFiles, { "m.txt": text }), "m.txt");
    expect(rules).toMatchObject([
      { kind: "xor", rise: 3000, fall: 3000 },
      { path: "w[3:0]", rise: 2000 },
    ]);
  });

  test.each([
    ["lach 2ns", /m.delays:2:1: error: `lach` is not a kind.*did you mean `latch`/s],
    ["and 2", /2:5: error: `2` is not a time/],
    ["and 2,5ns", /`2,5ns` is not a time/],
    ["and -1ns", /`-1ns` is not a time/],
    ["and 0.0001ns", /is not a time/],
    ["and 3ms", /too long/],
    ["and 1ns 2ns 3ns", /`3ns` is out of place/],
    ["and", /no time is given/],
    ["and 1ns setup 1ns", /`and` has no setup time/],
    ["dff setup", /`setup` has no time/],
    ["dff hold 1ns hold 2ns", /given twice/],
    ["not2 1ns", /no `not` of 2 inputs/],
    ["or 1ns\nor 2ns", /3:1: error: an earlier line/],
    ["or\nand", /2:1: error.*3:1: error/s],
    ["lift.s: 1ns", /no part `lift.s`/],
    ["left: 1ns", /whole module/],
    ["left: nand 1ns", /`left` has no `nand`/],
    ["xor 2ms\nnor 2ms", /comes to more than 2ms/],
  ])("refuses %j", (lines, message) => {
    expect(() => timesUnder(lines)).toThrow(message);
  });

  test("needs its header, in a version that is known", () => {
    const read = (text: string) => () => parseDelayModel({ path: "m", text });
    for (const text of ["", "and 1ns"]) expect(read(text)).toThrow(/m:1:1: error: this is not a delay model/);
    expect(read("latchwork delays 2")).toThrow(/in format 2/);
  });
});

test("the file `unit` states the default, and probes take no time under any model", () => {
  const netlist = flatten(loadDesign("dlxj", { files: diskFiles }));
  const under = (name: string) => annotateDelays(netlist, { model: readDelayModel(diskFiles, name) });
  expect(under("unit")).toEqual(annotateDelays(netlist));
  const { rise, setup } = under("74ls");
  const probes = [...rise.keys()].filter((cell) => netlist.scopeOf(cell).probe);
  expect(new Set(probes.flatMap((cell) => [rise[cell], setup[cell]]))).toEqual(new Set([0]));
});

test.each(["a + b", "a - b", "a * b", "a < b", "a << b", "a[0] ? a : b", "a + b after 30ns"])(
  "`%s` takes as long as its gates",
  (expression) => {
    const design = designOf(`module Top {\n in a: 6, b: 6; out y: width(z); z = ${expression}; y = z\n}`);
    for (const model of [[], readDelayModel(diskFiles, "74ls")]) {
      const [words, gates] = [design, lower(design, { gates: [""] })].map(flatten).map((netlist) => {
        return analyseTiming(netlist, { delays: annotateDelays(netlist, { model }) }).paths[0].delay;
      });
      expect(words).toBe(gates);
      expect(words).toBeGreaterThan(2000);
    }
  },
);

test("a new period rescales all clocks together", () => {
  const design = designOf(
    "module Top {\n a = clock(period: 80ns, phase: 40ns, high: 30ns); b = clock(period: 20ns)\n}",
  );
  expect([...flatten(withPeriod(design, 8000)).cells.attributes.values()].map(({ clock }) => clock)).toEqual([
    { period: 8000, phase: 4000, high: 3000 },
    { period: 2000, phase: 0, high: 1000 },
  ]);
  expect(() => withPeriod(design, 2)).toThrow(/leaves no time/);
  expect(() => withPeriod(designOf(DESIGN), 8000)).toThrow(/has no `clock` component/);
});
