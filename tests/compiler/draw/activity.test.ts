import { expect, test } from "vitest";
import { activityOf, overlaid } from "../../../compiler/draw/activity.ts";
import { toSvg } from "../../../compiler/draw/svg.ts";
import { valueLines, valueText } from "../../../compiler/draw/values.ts";
import { known } from "../../../compiler/logic.ts";
import { CycleSimulator } from "../../../runtime/cycle/cycle-simulator.ts";
import { EventSimulator } from "../../../runtime/event/event-simulator.ts";
import { netlistOf } from "../../support/design.ts";
import { draw } from "../../support/legibility.ts";

async function bench(text, view = {}) {
  const netlist = netlistOf(text);
  const diagram = structuredClone(await draw(netlist, { radix: "unsigned", ...view }));
  const simulator = new EventSimulator(netlist);
  const sample = () => ({ values: simulator.peek(diagram.nets), time: simulator.time });
  return {
    netlist,
    diagram,
    sample,
    /** Sets inputs, and lets some nanoseconds pass. */
    run(inputs, ns = 100) {
      for (const [name, value] of Object.entries(inputs))
        simulator.poke(netlist.signal(name).nets, known(BigInt(value)));
      if (ns > 0) simulator.advance(ns * 1000);
      const { wires, parts } = activityOf(diagram, sample());
      return {
        wire: (path) => wires[diagram.wires.findIndex((wire) => wire.path === path)],
        part: (id) => parts[diagram.parts.findIndex((part) => part.id === id)],
        lit: diagram.wires.flatMap(({ path }, i) => (wires[i].lit.length > 0 ? path : [])).sort(),
      };
    },
  };
}

test("only the path through a mux's selected input is lit", async () => {
  const { run } = await bench("module M { in s, a: 4, b: 4; out y: 4; n = not(b); y = s ? n : a }");
  const first = run({ s: 0, a: 1, b: 2 });
  const second = run({ s: 1 });
  expect([first.lit, second.lit]).toEqual([
    ["a", "y"],
    ["b", "n", "y"],
  ]);
  expect(first.part("y").through).not.toBe(second.part("y").through);
});

test("a path into a module, or out of one, is lit only while the other side takes it", async () => {
  const text = `module Store { in clk, load, d: 4; out q: 4; q = dff(~d, clk, enable: load) }
    module Source { in a: 4; out y: 4, unused: 4; y = not(a); unused = buf(a) }
    module M { in clk, load, a: 4; s = Source(a); store = Store(clk, load, s.y) }`;
  const [outside, inside] = [await bench(text), await bench(text, { path: "s" })];
  expect([outside.run({ load: 0, a: 3 }).lit, inside.run({ load: 0, a: 3 }).lit]).toEqual([[], []]);
  expect(outside.run({ load: 1 }).lit).toContain("s.y");
  expect(inside.run({ load: 1 }).lit).toEqual(["s.a", "s.y"]);
});

test("a latch's input is lit when its enable waits only for the clock", async () => {
  const { run } = await bench("module M { in clk, load, d: 4; out q: 4; q = latch(d, enable: load & clk) }");
  expect(run({ clk: 0, load: 0, d: 3 }).lit).toEqual([]);
  expect(run({ load: 1 }).lit).toEqual(["d"]);
});

test("a bus shows who drives it, and when it floats, is unknown or is in conflict", async () => {
  const { run, diagram } = await bench(
    "module M { in a: 4, b: 4, ea, eb; out y: 4; bus s: 4; s = tri(a, enable: ea); s = tri(b, enable: eb); y = s }",
  );
  const { path } = diagram.wires.find(({ rail }) => rail);
  expect(run({}, 0).wire(path).level).toBe("x");
  expect(run({ a: 5, b: 6, ea: 0, eb: 0 }).wire(path)).toMatchObject({ level: "z", text: "Z" });
  const driven = run({ eb: 1 });
  expect([driven.wire(path).text, driven.wire(path).lit.length, driven.lit]).toEqual(["6", 1, ["b", path]]);
  expect(() => run({ ea: 1 })).toThrow("bus conflict");
  expect(run({}, 0).wire(path).level).toBe("conflict");
});

test.each([
  ["bus", "conflict"],
  ["bus or", "word"],
])("on the cycle engine, drivers that disagree on a `%s` show as %s", async (kind, level) => {
  const netlist = netlistOf(
    `module M { in a, b; out y: 2; ${kind} s: 2; s = tri(1, enable: a); s = tri(2, enable: b); y = s }`,
  );
  const diagram = await draw(netlist);
  const simulator = new CycleSimulator(netlist);
  for (const { nets } of netlist.inputs) simulator.poke(nets, known(1n));
  if (level === "conflict") expect(() => simulator.settle()).toThrow("bus conflict");
  else simulator.settle();
  const { wires } = activityOf(diagram, { values: simulator.peek(diagram.nets), time: 0 });
  expect(wires[diagram.wires.findIndex(({ rail }) => rail)].level).toBe(level);
});

test("a gate waits out the delay of the edge that it is about to make", async () => {
  const { run } = await bench("module M { in a; out y; y = not(a) after (3ns, 2ns) }");
  expect(run({ a: 0 }).part("y").waiting).toBeUndefined();
  expect(run({ a: 1 }, 1).part("y").waiting).toBe(2000);
  expect(run({}, 1).part("y").waiting).toBeUndefined();
  expect(run({ a: 0 }, 1).part("y").waiting).toBe(3000);
});

test("the gates inside a word-level cell have values, though no engine simulates them", async () => {
  const { run } = await bench("module M { in a: 6, b: 6; out y: 6; y = a + b }", { path: "y" });
  for (const [a, b] of [
    [0, 0],
    [21, 43],
    [63, 63],
    [37, 9],
  ]) {
    const { wire } = run({ a, b });
    expect([wire("y.sum").text, wire("y.cout").text]).toEqual([`${(a + b) % 64}`, `${(a + b) >> 6}`]);
  }
});

test("an overlay follows its nets, and no side branch", async () => {
  const { netlist, diagram } = await bench(
    "module M { in a, b; out y, side; n = not(a); side = buf(a); y = and(n, b) }",
  );
  const { parts, routes } = overlaid(diagram, {
    kind: "why",
    nets: ["a", "n", "y"].map((name) => netlist.signal(name).nets[0]),
  });
  expect(diagram.parts.flatMap(({ id }, i) => (parts[i] ? id : []))).toEqual(["a", "n", "y", "y$port"]);
  expect(routes.flat().map(({ to }) => diagram.parts[to.part].id)).toEqual(["n", "y", "y$port"]);
});

test.each([
  ["hex", 0xfen, 0n, "0x0fe"],
  ["hex", 0x1a0n, 0x10fn, "0xXaZ"],
  ["unsigned", 0x1fen, 0n, "510"],
  ["signed", 0x1fen, 0n, "-2"],
  ["binary", 5n, 6n, "0b000000XZ1"],
  ["signed", 0x1ffn, 0x1ffn, "X"],
])("in %s, 9 bits of %s with %s unknown are %s", (radix, value, unknown, text) => {
  expect(valueText({ value, unknown }, 9, {}, radix)).toBe(text);
});

test("enums and bundles are written by name", async () => {
  const { diagram } = await bench(
    "enum Op { add, sub }\nbundle B { op: Op, n: 4 }\nmodule M { in b: B; out y: B; y = b }",
  );
  expect(valueLines(known(0x1cn), 5, diagram.wires[0].format, "unsigned")).toEqual(["op = sub", "n = 12"]);
});

test("an SVG file holds the values, and names only as text", async () => {
  const { run, diagram, sample } = await bench("module M { in a: 8; out y: 8; y = not(a) }");
  run({ a: 55 });
  const name = `"><script>&'\u0000`;
  diagram.title = diagram.notice = diagram.wires[0].path = diagram.parts[0].id = diagram.parts[0].labels[0].text = name;
  const svg = toSvg(diagram, { sample: sample() });
  expect(svg).toContain(">200</text>");
  expect(svg.split("&#34;&#62;&#60;script&#62;&#38;&#39;\ufffd")).toHaveLength(6);
  expect(svg).not.toContain("<script");
});
