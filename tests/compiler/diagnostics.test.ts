import { describe, expect, test } from "vitest";
import { diskFiles } from "../../cli/disk.ts";
import { checkFile } from "../../compiler/compile.ts";
import { LatchworkError } from "../../hdl/diagnostics.ts";
import { overlayFiles } from "../../hdl/files.ts";
import { positionOf, textOf } from "../../hdl/source.ts";
import { netlistOf } from "../support/design.ts";

function faultsOf(text, options = {}) {
  try {
    netlistOf(text, options);
  } catch (error) {
    if (error instanceof LatchworkError) return error.diagnostics;
    throw error;
  }
  return [];
}

const PRELUDE = `
enum Op { add, sub }
enum Light { red, green }
bundle Pair { high: 4, low: 4 }
module Inner { param N = 4; in a: N; out y: N, z; y = a; z = a[0] }
`;
const inModule = (body) => `${PRELUDE}module Top {\nin clk, a: 8, b: 4, op: Op\n${body}\n}`;

// The body, then the one fault's code, the text that it points at, and some of its message and help.
const IN_MODULES = [
  ["total = a; x = totl", "unknown-name", "totl", /nothing is named `totl`.*did you mean `total`/],
  ["x = Iner(b)", "unknown-name", "Iner", /no module or component.*did you mean `Inner`/],
  ["x = Inner(b); y = x.w", "unknown-name", "w", /Inner has no output `w`/],
  ["x = Pair(a).lo", "unknown-name", "lo", /Pair has no field `lo`.*did you mean `low`/],
  ["x = op == sbu", "unknown-name", "sbu", /did you mean `sub`/],
  ["x = a + b", "width-mismatch", "b", /`b` is 4 bits, but the other operand is 8 bits.*zext/],
  ["out y: 4; y = a", "width-mismatch", "a", /`a` is 8 bits, but `y` is 4 bits.*\[3:0\]/],
  ["x = b + 16", "width-mismatch", "16", /16 needs 5 bits/],
  ["x = Inner(a)", "width-mismatch", "a", /Inner's `a` is 4 bits/],
  ["x = a && clk", "width-mismatch", "a", /`&&` takes one bit/],
  ["x = dff(a, b)", "width-mismatch", "b", /`clk` is 1 bit/],
  ["x = zext(a, 4)", "width-mismatch", "a", /cannot make 8 bits into 4/],
  ["x = mux(clk, a, a, 7)", "width-mismatch", "7", /cannot reach this input/],
  ["x = signed(b) < 9", "width-mismatch", "signed(b) < 9", /9 is not a signed number of 4 bits/],
  ["out y: Light; y = op", "type-mismatch", "op", /Op \(1 bit\), but `y` is Light.*`Light\(...\)`/],
  ["x = signed(a) < a", "type-mismatch", "signed(a) < a", /only one side is signed/],
  ["out y", "undriven", "y", /nothing drives `y`/],
  ["out y: 8; y[3:2] = 0; y[0] = 1", "undriven", "y", /bits \[7:4\], \[1\] of `y`/],
  ["x = Inner()", "undriven", "Inner", /Inner's `a`/],
  ["wire p, q; p = q; q = p", "undriven", "p", /only connected to itself/],
  ["out y; y = 0\ny = 1", "multiple-drivers", "y", /driven twice: here and on line 8.*`bus`/],
  ["x = a\nx = ~a", "multiple-drivers", "x", /driven twice/],
  ["out y; for i in 0..2 { y = a[i] }", "multiple-drivers", "y", /every round of the loop/],
  ["for i in 0..2 { t[0] = a[i] }", "multiple-drivers", "t[0]", /`t\[0\]` is driven twice/],
  ["a = 0", "multiple-drivers", "a", /is an input/],
  ["x = a[8]", "index-range", "8", /index 8 is outside `a`.*from 0 to 7/],
  ["x = a[0:3]", "index-range", "0:3", /runs backwards.*\[3:0\]/],
  ["x = a[4..9]", "index-range", "4..9", /outside `a`/],
  ["t[0] = a; x = t[1]", "index-range", "1", /`t` has no member 1/],
  ["table b -> y {\n0b1xxx -> 1\n0bx1xx -> 0\n}", "overlapping-rows", "0bx1xx -> 0", /line 9 both match b = 0b1100/],
  ["table op, clk -> y {\nadd -> 1\n}", "table-shape", "add -> 1", /has 2 inputs, but this row has 1/],
  ["q = dff(q + 1, clk)", "unknown-width", "q", /feeds back into itself.*`q: 8 = ...`/],
  ["x = cat(a, 5)", "unknown-width", "5", /how wide/],
  ["const P = Q; const Q = P", "circular", "P", /in terms of itself/],
  ["if clk { x = a }", "wrong-kind", "clk", /compile-time condition.*`c \? a : b`/],
  ["x = a / 2", "wrong-kind", "a / 2", /only at compile time/],
  ["x = Inner(b) + 1", "wrong-kind", "Inner(b)", /choose an output: `.y`, `.z`/],
  ["x = not(a) after 2", "wrong-kind", "2", /expected a time.*`2ns`/],
  ["x = dff(a, clk, enabel: 1)", "unknown-argument", "enabel", /did you mean `enable`/],
  ["x = dff(a)", "missing-argument", "dff(a)", /needs `clk`/],
  ["x = or(a)", "missing-argument", "or(a)", /`any`/],
  ["x = Inner(b, b)", "too-many-arguments", "b", /no input left/],
  ["wire a: 8", "duplicate-name", "a", /declared twice/],
  ['const N = 3; x = a + b[0..N]; assert N > 4, "N is too small"', "assertion", "N > 4", /N is too small/],
  [
    "m = ram(words: 16, width: 8); m.write(b, a, clk)\nm.write(b, a, clk)",
    "write-clash",
    "m.write(b, a, clk)",
    /priority/,
  ],
  ["x[3:0] = b", "unknown-name", "x", /nothing is named `x`/],
  ["wire w: 2 ** 40", "too-large", "2 ** 40", /a width cannot be/],
  ["for i in 0..1000000000 { t[i] = not(clk) }", "too-large", "0..1000000000", /loop rounds/],
  ["for i in 0..5000 { for j in 1..5000 { t[i][j] = not(clk) } }", "too-large", "1..5000", /loop rounds/],
  ["for i in 0..4000 { const B = 1 << 4000000; assert B > i }", "too-large", "1 << 4000000", /steps/],
];

describe("each fault is reported once, at its place, with help", () => {
  test.each(IN_MODULES)("%s", (body, code, at, wording) => {
    const faults = faultsOf(inModule(body));
    expect(faults.map((fault) => [fault.code, textOf(fault.span)])).toEqual([[code, at]]);
    expect(`${faults[0].message}; ${faults[0].help}`).toMatch(wording);
    expect(faults[0].instance).toBe("Top");
  });
});

test("one compile reports every fault, in the file's order, and none that merely follows from another", () => {
  const faults = faultsOf(`module Top {
    in a: 8, b: 4
    out x: 8, y: 8, z
    x = later + 1
    y = a +
    }
    module Real {
    in a: 8, b: 4
    out x: 8, y: 8, z
    x = later + 1
    later = one & other
    y = a + b
  }`);
  expect(faults.map(({ code, span }) => [code, positionOf(span).line])).toEqual([
    ["syntax", 5],
    ["undriven", 9],
    ["unknown-name", 11],
    ["unknown-name", 11],
    ["width-mismatch", 12],
  ]);
});

test("a fault shows the instance that has it", () => {
  const [fault, ...others] = faultsOf(`
    module Pick { param I = 0; in a: 4; out y; y = a[I] }
    module Row { in a: 4; for i in 3..6 { cell[i] = Pick(a, I: i) } }
    module Top { in a: 4; row = Row(a) }`);
  expect(others).toEqual([]);
  expect(fault).toMatchObject({ code: "index-range", instance: "Top.row.cell[4]" });
});

test.each([
  ["the same parameters", "module A { in a; out y; y = A(a) }", "endless-recursion"],
  ["a growing parameter", "module A { param N = 1; in a; out y; y = A(a, N: N + 1) }", "endless-recursion"],
  ["a bundle", "bundle B { inner: B }\nmodule A { in b: B }", "endless-recursion"],
  [
    "doubling",
    "module A { param N = 60; in a; out y; if N == 0 { y = not(a) } else { y = A(a, N: N - 1) ^ A(a, N: N - 1) } }",
    "too-large",
  ],
])("a module that contains itself is refused: %s", (_, text, code) => {
  expect(faultsOf(text).map((fault) => fault.code)).toEqual([code]);
});

describe("imports", () => {
  test("a cycle is named file by file", () => {
    const others = { "parts/a.lw": 'import "b.lw"', "parts/b.lw": 'import "../design.lw"' };
    const [fault] = faultsOf('import "parts/a.lw"\nmodule Top { }', { others });
    expect(fault.code).toBe("import-cycle");
    expect(fault.message).toContain("design.lw -> parts/a.lw -> parts/b.lw -> design.lw");
  });

  test("a missing file does not make each of its names an error", () => {
    const faults = faultsOf('import "gone.lw"\nmodule Top { in a; x = Gone(a) }');
    expect(faults.map(({ code }) => code)).toEqual(["missing-file"]);
  });

  test("they are not passed on, and two may share a name until it is used", () => {
    const others = { "a.lw": 'import "c.lw"\nconst K = 1', "b.lw": "const K = 2", "c.lw": "const C = 3" };
    const withBody = (body) =>
      faultsOf(`import "a.lw"\nimport "b.lw"\nmodule Top { ${body} }`, { others }).map(({ code }) => code);
    expect([withBody(""), withBody("x = K"), withBody("x = C")]).toEqual([[], ["ambiguous-name"], ["unknown-name"]]);
  });
});

test("a setting must name a parameter and suit it", () => {
  const text = "module Top { param WIDTH = 1; param DELAY = 1ns }";
  expect(faultsOf(text, { set: { WIDHT: "2" } })[0].help).toBe("did you mean `WIDTH`?");
  expect(faultsOf(text, { set: { DELAY: "2" } })[0].help).toContain("like its default, 1ns");
  expect(faultsOf(text, { set: { WIDTH: "2 +" } })[0].code).toBe("syntax");
});

test.each([
  ["pcc = q", "unknown-name", /did you mean `pc`/],
  ["pc = count.qq", "unknown-name", /did you mean `q`/],
  ["register = q", "bad-entry", /needs a label/],
  ["reset = q[0]", "wrong-kind", /an input of Top/],
  ["halt = q", "width-mismatch", /`halt` is 1 bit/],
  ["output tty = q", "missing-argument", /needs `when`/],
])("a machine's entry: %s", (entry, code, wording) => {
  const [fault] = faultsOf(`
    module Count { in clk; out q: 4, r; q = dff(q + 1, clk); r = 0 }
    module Top { in clk; count = Count(clk); q = count.q }
    machine m {\ntop = Top\n${entry}\n}`);
  expect(fault.code).toBe(code);
  expect(`${fault.message}; ${fault.help}`).toMatch(wording);
});

test.each([
  ['A = "a {rz}", op: 1', "unknown-name"],
  ['A = "a {rd}", op: 16', "width-mismatch"],
  ['A = "a {rd}, {imm}", op: 1', "overlapping-fields"],
  ['A = "a {rd}", op: 1, length: 4', "index-range"],
  ['pseudo "b {x}" = "a {y}"', "unknown-name"],
  ["field far[8:0]", "index-range"],
])("an isa's item: %s", (item, code) => {
  const faults = faultsOf(
    `isa I: 8 {\nfield op[7:4]\nfield rd[3:2]\nfield imm[3:0]\n${item}\n}\nmodule Top { in ir: I }`,
  );
  expect(faults.map((fault) => fault.code)).toEqual([code]);
});

test("checking a file also finds faults in what its top does not use", () => {
  const files = (text) => overlayFiles(diskFiles, { "f.lw": text });
  expect(() => checkFile("f.lw", { files: files("module Spare { out y }\nmodule Top { }") })).toThrow(
    "nothing drives `y`",
  );
  expect(checkFile("f.lw", { files: files("enum Op { add }") })).toBeUndefined();
});
