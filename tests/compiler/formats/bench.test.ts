import { expect, test } from "vitest";
import { annotateDelays } from "../../../compiler/timing/delays.ts";
import { placeOf, textOf } from "../../../hdl/source.ts";
import { plainBench, plainStepper } from "../../reference/gates.ts";
import { seeded } from "../../support/seeded.ts";
import { expectToSurviveDamage, faultsOf, imported, outputsFor } from "./circuits.ts";

const TOGGLE = `# toggles while t is 1
INPUT(t)
OUTPUT(q)
OUTPUT(7)
q = DFF(next)
next = XOR(q, t)   # used before it is driven
7 = nand(q, t, one)
one = vdd
`;

test("flip-flops get a clk and start at 0", () => {
  const netlist = imported("toggle.bench", TOGGLE);
  expect(netlist.inputs.map(({ name }) => name)).toEqual(["t", "clk"]);
  expect(outputsFor(netlist, [[1], [0], [1], [1]])).toEqual(["0 1", "1 1", "1 0", "0 1"]);
});

test("each gate has its name, its place and 1 ns", () => {
  const netlist = imported("folder/toggle.bench", TOGGLE);
  const cell = netlist.drivers[netlist.signal("next").nets[0]];
  const span = netlist.cellSpan(cell);
  expect([netlist.top.name, netlist.cellName(cell), placeOf(span), textOf(span)]).toEqual([
    "toggle",
    "next",
    "folder/toggle.bench:6:1",
    "next = XOR(q, t)",
  ]);
  expect(annotateDelays(netlist).rise[cell]).toBe(1000);
});

test("outputs keep their order, and may be inputs or come twice", () => {
  const netlist = imported("a.bench", "OUTPUT(y)\nOUTPUT(a)\nOUTPUT(y)\ninput ( a )\n\ty=NOT( a )\n\x1a");
  expect(netlist.outputs.map(({ name }) => name)).toEqual(["y", "a", "y"]);
  expect(outputsFor(netlist, [[0], [1]])).toEqual(["1 0 1", "0 1 0"]);
});

test("random circuits, in any order, agree with a plain evaluator", () => {
  for (let seed = 0; seed < 20; seed++) {
    const below = seeded(seed);
    const lines = Array.from({ length: 40 }, (_, i) => {
      const kind = ["AND", "OR", "NAND", "NOR", "XOR", "XNOR", "NOT", "BUFF", "DFF"][below(9)];
      const count = /^(NOT|BUFF|DFF)/.test(kind) ? 1 : 1 + below(4);
      const inputs = Array.from({ length: count }, () => `n${below(kind === "DFF" ? 43 : i + 3)}`);
      return [below(100), `n${i + 3} = ${kind}(${inputs.join(", ")})\nOUTPUT(n${i + 3})`];
    });
    const text = `INPUT(n0)\nINPUT(n1)\nINPUT(n2)\n${lines
      .sort()
      .map(([, line]) => line)
      .join("\n")}`;
    const rows = Array.from({ length: 12 }, () => [below(2), below(2), below(2)]);
    const step = plainStepper(plainBench(text));
    expect(outputsFor(imported("a.bench", text), rows)).toEqual(rows.map((row) => step(row).join(" ")));
  }
});

test("a chain of 100,000 gates, listed backwards, runs", () => {
  const gates = Array.from({ length: 100_000 }, (_, i) => `n${i} = NOT(n${i + 1})`);
  expect(outputsFor(imported("a.bench", `INPUT(n100000)\nOUTPUT(n0)\n${gates.join("\n")}`), [[0], [1]])).toEqual([
    "0",
    "1",
  ]);
});

test("one reading reports every fault", () => {
  expect(
    faultsOf("a.bench", "INPUT(alpha)\nOUTPUT(z)\nx = NADN(alpha)\ny = NOT(x, x)\ny = AND(x, alpah)\nclk = DFF(x)"),
  ).toEqual([
    "a.bench:3:5: error: there is no gate `NADN` [unknown-name]",
    "  help: did you mean `NAND`?",
    "a.bench:4:5: error: NOT takes one input, not 2 [wrong-arguments]",
    "  help: write it as `y = NOT(a)`",
    "a.bench:5:1: error: `y` is driven twice [multiple-drivers]",
    "  help: remove one driver; the other is on line 4",
    "a.bench:6:1: error: `clk` is the name of the input that clocks the flip-flops [duplicate-name]",
    "  help: give this net another name",
    "a.bench:2:8: error: nothing drives `z` [undriven]",
    expect.stringContaining("help: "),
    "a.bench:5:12: error: nothing drives `alpah` [undriven]",
    "  help: did you mean `alpha`?",
  ]);
});

test("what is no .bench file is refused briefly", () => {
  expect(faultsOf("a.bench", "# nothing\n")[0]).toContain("holds no circuit");
  expect(faultsOf("a.bench", "some prose\n".repeat(1000))).toHaveLength(40);
  expect(faultsOf("a.bench", TOGGLE, "b")[0]).toContain("has no module `b`");
});

test("damaged files", () => expectToSurviveDamage("a.bench", TOGGLE, 300));
