import { expect, test } from "vitest";
import { analyseTiming } from "../../../compiler/timing/analysis.ts";
import { plainBlif, plainStepper } from "../../reference/gates.ts";
import { seeded } from "../../support/seeded.ts";
import { expectToSurviveDamage, faultsOf, imported, outputsFor } from "./circuits.ts";

const COUNTER = `.model counter
.inputs up
.outputs q[0] \\
  q[1]   # continued
.subckt stage t=up q=q[0] carry=c
.subckt stage t=c q=q[1]
.end

.model stage
.inputs t
.outputs q carry
.default_input_arrival 0 0
.latch d q 1
.names t q d
01 1
10 1
.names t q carry
0- 0
-0 0
.end
`;

const ALL_ROWS = Array.from({ length: 16 }, (_, row) => [0, 1, 2, 3].map((bit) => (row >> bit) & 1));
const cover = (rows: string) => `.inputs a b c d\n.outputs y\n.names a b c d y\n${rows}\n`;

test("subcircuits share the clock, and latches keep their first value", () => {
  const netlist = imported("a.blif", COUNTER);
  expect(netlist.top.children.map(({ definition }) => definition.name)).toEqual(["stage", "stage"]);
  expect(outputsFor(netlist, [[1], [1], [0], [1], [1]])).toEqual(["1 1", "0 0", "1 0", "1 0", "0 1"]);
  expect(imported("a.blif", COUNTER, "stage").top.name).toBe("stage");
});

test("random covers agree with a plain evaluator, and take 1 ns", () => {
  for (let seed = 0; seed < 150; seed++) {
    const below = seeded(seed);
    const level = below(2);
    const cubes = Array.from(
      { length: below(5) },
      () => `${Array.from("abcd", () => "01--"[below(4)]).join("")} ${level}`,
    );
    const text = cover(cubes.join("\n"));
    const netlist = imported("a.blif", text);
    expect(outputsFor(netlist, ALL_ROWS), text).toEqual(ALL_ROWS.map(plainStepper(plainBlif(text))).map(String));
    if (netlist.cells.count > 0) expect(analyseTiming(netlist).paths[0].steps.at(-1).time, text).toBe(1000);
  }
});

test.each([
  ["11-1 1", "and"],
  ["11-- 0", "nand"],
  ["00-- 1", "nor"],
  ["1--- 1\n-1-- 1", "or"],
  ["0--- 1\n-0-- 1", "nand"],
  ["--0- 1", "not"],
  ["0001 0\n0010 0\n0100 0\n1000 0\n1110 0\n1101 0\n1011 0\n0111 0", "xnor"],
])("the cover %j is one %s", (rows, kind) => {
  const netlist = imported("a.blif", cover(rows));
  expect([netlist.cells.count, netlist.cells.kind(0)]).toEqual([1, kind]);
  expect(outputsFor(netlist, ALL_ROWS)).toEqual(ALL_ROWS.map(plainStepper(plainBlif(cover(rows)))).map(String));
});

test("latches of each type, on a clock that the file names", () => {
  const latches = ["re", "fe", "ah", "al"].map((type) => `.latch d ${type} ${type} c 2`);
  const netlist = imported("a.blif", `.inputs d c\n.outputs re fe ah al\n${latches.join("\n")}`);
  const rows = [
    [1, 0],
    [1, 1],
    [0, 1],
    [0, 0],
    [1, 0],
    [1, 1],
    [1, 0],
  ];
  expect(outputsFor(netlist, rows)).toEqual([
    "0 0 0 1",
    "1 0 1 1",
    "1 0 0 1",
    "1 0 0 0",
    "1 0 0 1",
    "1 0 1 1",
    "1 1 1 1",
  ]);
});

test("a declared clock is driven as clk, and constants need no gate", () => {
  const netlist = imported(
    "a.blif",
    ".outputs q zero\n.clock phi\n.names one\n1\n.names zero\n.latch one q re phi\n.exdc\n.names q",
  );
  expect(outputsFor(netlist, [[], []])).toEqual(["0 0", "1 0"]);
});

test.each([
  [cover("11 1"), "a.blif:4:1: error: this is no row for a cover of 4 inputs"],
  [cover("1111 1\n0000 0"), "a.blif:5:1: error: a cover mixes rows for 1 with rows for 0"],
  [".inputs a\n.ouputs a", "did you mean `.outputs`?"],
  [".outputs y\n.gate nand2 a=x O=y", "a.blif:2:1: error: `.gate` needs logic"],
  [".outputs y\n.names x y\n1 1", "a.blif:2:8: error: nothing drives `x`"],
  [".inputs a\n.latch a q rising clk", "this `.latch` cannot be read"],
  [COUNTER.replace("t=c", "tt=c"), "`stage` has no port `tt`"],
  [COUNTER.replace("t=c ", ""), "nothing drives the input `t` of `stage`"],
  [COUNTER.replace("stage t=c", "stag t=c"), "did you mean `stage`?"],
  [COUNTER.replace(".latch", ".subckt counter up=t\n.latch"), "counter > stage > counter"],
  [`${COUNTER}.names x`, "this comes after `.end`"],
  ["", "holds no circuit"],
])("fault %#", (text, words) => expect(faultsOf("a.blif", text).join("\n")).toContain(words));

test("damaged files", () => expectToSurviveDamage("a.blif", COUNTER, 400));
