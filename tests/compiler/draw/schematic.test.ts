import { describe, expect, test } from "vitest";
import { diskFiles } from "../../../cli/disk.ts";
import { flatten } from "../../../compiler/flatten.ts";
import { loadDesign } from "../../../machines/catalog.ts";
import { netlistOf } from "../../support/design.ts";
import { crossingsOf, draw, illegibleViews, legibilityFaults, missingConnections } from "../../support/legibility.ts";
import { randomNetlist } from "../../support/random-netlist.ts";

const partOf = (diagram, id) => diagram.parts.find((part) => part.id === id);
const wireOf = (diagram, path) => diagram.wires.find((wire) => wire.path === path);
const idsOf = (diagram) => diagram.parts.map(({ id }) => id);
const textsOf = (owners) => owners.flatMap(({ labels }) => labels.map(({ text }) => text));

async function checked(netlist, view = {}) {
  const diagram = await draw(netlist, view);
  expect(legibilityFaults(diagram)).toEqual([]);
  if (!diagram.notice && !view.hideClocks) expect(missingConnections(netlist, diagram)).toEqual([]);
  return diagram;
}

const CHAIN = `
module Stage { in a, c; out y; y = xor(a, c) }
module Chain {
  param N = 3
  in a: N, first
  out y
  wire carry: N + 1
  carry[0] = first
  for i in 0..N { stage[i] = Stage(a[i], carry[i]); carry[i + 1] = stage[i] }
  y = carry[N]
}`;

describe("the measures of legibility", () => {
  const netlist = netlistOf("module M { in a, b; out y; n = not(a); y = and(n, b) }");

  test.each([
    ["overlaps", (d) => Object.assign(partOf(d, "n"), { x: partOf(d, "y").x, y: partOf(d, "y").y })],
    ["overlaps label", (d) => Object.assign(wireOf(d, "n").labels[0], partOf(d, "a").labels[0])],
    ["runs through n", (d) => Object.assign(partOf(d, "n"), { y: 0, height: d.height })],
    ["no wire reaches", (d) => d.wires.splice(d.wires.indexOf(wireOf(d, "b")), 1)],
    ["slant", (d) => wireOf(d, "b").routes[0].points.unshift({ x: 1, y: 1 })],
    ["runs along", (d) => d.wires.push({ ...wireOf(d, "b"), labels: [] })],
  ])("notice a drawing where something %s", async (fault, spoil) => {
    const diagram = structuredClone(await checked(netlist));
    spoil(diagram);
    expect(legibilityFaults(diagram).join("\n")).toContain(fault);
  });

  test("notice a missing connection", async () => {
    const diagram = await draw(netlist);
    partOf(diagram, "y").inputs.length = 0;
    expect(missingConnections(netlist, diagram)).toEqual(["n does not reach y"]);
  });
});

describe("DLXJ", () => {
  const netlist = flatten(loadDesign("dlxj", { files: diskFiles }));

  test("has a legible top level, ALU and state graph", async () => {
    expect(await illegibleViews(netlist, ["", "core.path.alu"])).toEqual([]);
  });

  test("has a datapath that fits a screen, with each source bus as one rail", async () => {
    const diagram = await checked(netlist, { path: "core.path", radix: "hex" });
    expect(diagram.width).toBeLessThan(1400);
    expect(diagram.height).toBeLessThan(800);
    expect(crossingsOf(diagram)).toBeLessThan(12);
    for (const [bus, drivers] of [
      ["s1_bus", 4],
      ["s2_bus", 5],
    ] as const) {
      const { rail, routes } = wireOf(diagram, `core.path.${bus}`);
      const uprights = routes.flatMap(({ points }) => (points.length > 2 ? points[1].x : []));
      expect([rail, routes.length, new Set(uprights).size]).toEqual([true, drivers, 1]);
    }
    const xs = ["c", "rf", "a", "alu"].map((name) => partOf(diagram, `core.path.${name}`).x);
    expect(xs).toEqual(xs.toSorted((a, b) => a - b));
    expect(["dest_bus", "en.pc_latch", "phi1"].map((name) => wireOf(diagram, `core.path.${name}`).role)).toEqual([
      "data",
      "control",
      "clock",
    ]);
  });
});

test.each([1, 2, 3])("a random netlist is drawn whole and legibly, seed %i", async (seed) => {
  await checked(randomNetlist(seed, { cells: 8, widest: 16 }), { radix: "binary" });
});

test("clocks and resets can be hidden", async () => {
  const netlist = netlistOf("module M { in clk, reset, d: 4; out q: 4; q = dff(d, clk, reset: reset) }");
  const roles = (diagram) => diagram.wires.map(({ role }) => role).sort();
  expect(roles(await checked(netlist))).toEqual(["clock", "data", "data", "reset"]);
  expect(roles(await checked(netlist, { hideClocks: true }))).toEqual(["data", "data"]);
});

test("a fork has a junction dot, and a word its width", async () => {
  const diagram = await checked(netlistOf("module M { in a: 12; out x: 12, y: 12; x = not(a); y = buf(a) }"));
  expect(wireOf(diagram, "a").dots).toHaveLength(1);
  expect(textsOf([wireOf(diagram, "a")])).toEqual(["12"]);
});

test("slices are named at their pins, and several words meet in a join", async () => {
  const diagram = await checked(
    netlistOf(`bundle Pair { high: 4, low: 4 }
      module M { in p: Pair, b: 8; out x: 8, y: 8; x = sext(p.low, 8) + 3; y = cat(p.high, b[5:2]) }`),
  );
  expect(textsOf(diagram.wires)).toEqual(expect.arrayContaining(["sext low", "high", "[5:2]", "3"]));
  expect(partOf(diagram, "y$join").inputs.map(({ name }) => name)).toEqual(["7:4", "3:0"]);
});

test("a net with many readers becomes a label at each", async () => {
  const diagram = await checked(netlistOf("module M { in s; out y: 7; for i in 0..7 { y[i] = not(s) } }"));
  const trunk = diagram.wires.indexOf(wireOf(diagram, "s"));
  expect(diagram.wires[trunk].routes.map(({ to }) => to)).toEqual([undefined]);
  expect(textsOf(diagram.wires.filter(({ parent }) => parent === trunk))).toEqual(Array(7).fill("s"));
});

test("a long array is one symbol until it is spread out or searched", async () => {
  const netlist = netlistOf(CHAIN, { set: { N: "17" } });
  const { copies, inside, id } = (await checked(netlist)).parts.find((part) => part.copies);
  expect(copies).toBe(17);
  const spread = await checked(netlist, inside);
  expect(spread.parts.filter(({ foldsInto }) => foldsInto === id)).toHaveLength(17);
  expect(idsOf(await draw(netlist, { focus: "stage[9]" }))).toContain("stage[9]");
});

test("in a crowded module, an expression is one symbol that shows its text", async () => {
  const filler = "w = not(not(not(not(not(not(not(not(not(not(not(not(d))))))))))))";
  const netlist = netlistOf(`module M { in a, b, c, d; out y, w; y = a & !b | c; ${filler} }`);
  const folded = partOf(await checked(netlist), "y{}");
  expect([textsOf([folded]), folded.inputs.length]).toEqual([["a & !b | c"], 3]);
  expect((await checked(netlist, folded.inside)).parts.filter(({ foldsInto }) => foldsInto === "y{}")).toHaveLength(3);
});

test("a reduction takes its word on one wire, and so does a mux over an array", async () => {
  const diagram = await checked(netlistOf("module M { in words: 4[16], i: 4; out y: 4, z; y = words[i]; z = any(y) }"));
  expect(["y", "z"].map((id) => partOf(diagram, id).inputs.map(({ name }) => name))).toEqual([
    ["0–15", "select"],
    ["in"],
  ]);
});

test("a byte that is added is data, even if it also steers", async () => {
  const netlist = netlistOf("module M { in a: 8, n: 3; out y: 8; y = a == 7 && n == 2 ? a + 1 : 0 }");
  const diagram = await draw(netlist);
  expect(["a", "n"].map((path) => wireOf(diagram, path).role)).toEqual(["data", "control"]);
});

test("in a busy module only the data's way is wired, and a unit that steers stands aside", async () => {
  const diagram = await checked(
    netlistOf(`
      module Step { in a: 16, x, y; out b: 16; b = x && y ? a + 1 : a }
      module Steer { in a: 16, b: 16, c: 16; out x, y; x = a < b; y = b < c }
      module M {
        in a: 16
        out y: 16
        step[0] = Step(a, steer.x, steer.y)
        for i in 1..10 { step[i] = Step(step[i - 1], steer.x, steer.y) }
        steer = Steer(step[1], step[4], step[7])
        y = step[9]
      }`),
  );
  const lines = diagram.wires.flatMap(({ routes }) => routes.filter(({ from, to }) => from && to));
  const chain = [...Array.from({ length: 10 }, (_, i) => `step[${i}]`), "y$port"];
  expect(lines.map(({ to }) => diagram.parts[to.part].id).sort()).toEqual(chain);
});

test("a long ripple adder keeps its carries as wires", async () => {
  const diagram = await draw(flatten(loadDesign("RippleAdder", { files: diskFiles, set: { N: "12" } })));
  const isStage = (end) => end && diagram.parts[end.part].family === "module";
  expect(diagram.wires.filter(({ routes }) => isStage(routes[0].from) && isStage(routes[0].to))).toHaveLength(11);
});

test("a table is one symbol with its columns as pins", async () => {
  const diagram = await checked(
    netlistOf("module M { in s: 2, a: 4; out y: 4, w; table s -> y, w { 0 -> a, 1; 1 -> 5, 0; else -> 0, 1 } }"),
  );
  const [table, ...others] = diagram.parts.filter(({ family }) => family !== "port");
  expect([table.inputs, table.outputs].map((pins) => pins.map(({ name }) => name).sort())).toEqual([
    ["a", "s"],
    ["w", "y"],
  ]);
  expect(others).toEqual([]);
});

test("hints put parts in order, even against their wires, and keep groups in frames", async () => {
  const diagram = await checked(
    netlistOf(`module M {
      in clk, a: 4
      out y: 4
      group front { first = dff(a, clk); second = dff(first, clk) }
      last = dff(second, clk)
      apart = dff(a, clk)
      y = last ^ apart
      order second, first
      order front, last, apart
    }`),
  );
  const xs = ["second", "first", "last", "apart"].map((id) => partOf(diagram, id).x);
  expect(xs).toEqual(xs.toSorted((a, b) => a - b));
  const [{ x, y, width, height, label }] = diagram.frames;
  const framed = diagram.parts.filter((part) => part.x > x && part.x < x + width && part.y > y && part.y < y + height);
  expect([label.text, framed.map(({ id }) => id).sort()]).toEqual(["front", ["first", "second"]]);
});

test("an instance opens in place, with its wires meeting the frame", async () => {
  const diagram = await checked(netlistOf(CHAIN), { open: ["stage[1]"], radix: "hex" });
  const frame = partOf(diagram, "stage[1]");
  expect([frame.opened, partOf(diagram, "stage[0]").opened, partOf(diagram, "stage[1].y").family]).toEqual([
    true,
    false,
    "gate",
  ]);
  const starts = ["a", "c"].map((name) => wireOf(diagram, `stage[1].${name}`).routes[0].points[0]);
  expect(starts).toEqual(frame.inputs.map(({ x, y }) => ({ x, y })));
});

test.each(["a + b", "a - b", "zext(a < b, 2)", "a << b", "b[0] ? a : ~a"])(
  "%s can be opened, and dived into down to gates",
  async (expression) => {
    const netlist = netlistOf(`module M { in a: 2, b: 2; out y: 2; y = ${expression} }`);
    let diagram = await draw(netlist);
    const opens = (part) => part.opened === false;
    expect(legibilityFaults(await draw(netlist, { open: [diagram.parts.find(opens).id] }))).toEqual([]);
    while (diagram.parts.some(opens)) diagram = await draw(netlist, diagram.parts.find(opens).inside);
    expect(diagram.crumbs.length).toBeGreaterThan(1);
    expect(diagram.parts.some(({ family }) => family === "gate")).toBe(true);
  },
);

test("a module too large to lay out is drawn as a cone, whose edge leads on", async () => {
  const gates = Array.from({ length: 400 }, (_, i) => `n${i + 1} = nand(n${i}, b)`).join("\n");
  const netlist = netlistOf(`module M { in n0, b; out y; ${gates}; y = n400 }`);
  const diagram = await checked(netlist);
  expect(diagram.notice).toBe("The logic around y: 28 of 400 parts");
  expect(idsOf(await checked(netlist, partOf(diagram, "n372").inside))).toEqual(
    expect.arrayContaining(["n372", "n350", "n373$port"]),
  );
});

test("an unknown part or wire is the user's error", async () => {
  const netlist = netlistOf(CHAIN);
  await expect(draw(netlist, { path: "stage[3]" })).rejects.toThrow(/no part `stage\[3\]`[\s\S]*did you mean/);
  await expect(draw(netlist, { focus: "cary", cone: true })).rejects.toThrow("did you mean `carry`?");
});

test("fields and ports without bits are left out", async () => {
  const diagram = await checked(
    netlistOf(`bundle B { x: 2, none: 0, z: 2 }
      module Inner { in b: B, none: 0; out y; y = any(b) }
      module M { in x: 2, z: 2, none: 0; out y; y = Inner(B(x: x, none, z), none) }`),
  );
  expect(textsOf(diagram.parts)).not.toContain("none");
});

test("a module with nothing in it, or only wires, still draws", async () => {
  expect((await checked(netlistOf("module M {}"))).parts).toEqual([]);
  expect(idsOf(await checked(netlistOf("module M { in a: 2, idle; out y: 2, k: 2; y = a; k = 1 }")))).toHaveLength(4);
});
