import fc from "fast-check";
import { expect, test } from "vitest";
import { formatLogic } from "../../compiler/logic.ts";
import { LatchworkError } from "../../hdl/diagnostics.ts";
import { readVectors } from "../../runtime/vectors.ts";
import { netlistOf } from "../support/design.ts";

const netlist = netlistOf("module M {\n in a: 8, cin, wide: 70\n out y\n y = not(cin)\n}");

function read(text: string) {
  const { columns, rows } = readVectors({ path: "v.csv", text }, netlist);
  const values = rows.map((row) => row.map((value, i) => formatLogic(value, columns[i].nets.length)));
  return [columns.map(({ name }) => name), ...values].map((cells) => cells.join(" "));
}

test.each([
  ["spaces", "a cin\n42 1\n0x0f 0\n"],
  ["tabs, blank lines and no last line end", "\n a\tcin\n\n0b10_1010\t1\t\n\n0X0F\t0"],
  ["commas and comments", "# sums\na, cin\n42, 1 // first\n# none\n15, 0"],
  ["semicolons, a title and empty rows", "sep=;\nTests for a;;\n;;\na;cin;\n42,00;1;\n;;\n15;0;\n"],
  ["quotes", '"Lab 2, adders",""\n"a","cin"\n"42","1"\n"",""\n"15","0"\n'],
  ["a spreadsheet's capitals and booleans", "A,Cin\n42.0,TRUE\n15,FALSE"],
  ["pasted typography", "“a”\u00a0cin\n42\u00a01\n15\u20090"],
])("reads a table with %s", (_, text) => {
  expect(read(text)).toEqual(["a cin", "0x2a 1", "0xf 0"]);
});

test("takes wide, negative and unknown values, and parts of inputs", () => {
  expect(read("wide a\n590295810358705651713 -1\n0 –128").slice(1)).toEqual(["0x200000000000000001 0xff", "0x0 0x80"]);
  expect(read("a[7:4] cin\n0b1xz0 z\nx X")).toEqual(["a[7:4] cin", "0b1xz0 z", "0bxxxx x"]);
});

test.each([
  ["", "v.csv is empty"],
  ["a cim\n1 1", /1:3: error: M has no input `cim`.*did you mean `cin`/s],
  ["1 1\n2 0", /1:1: error: M has no input `1`.*the first line names the inputs: a cin wide/s],
  ["a y\n1 1", "1:3: error: `y` is an output of M"],
  ["a a[0]\n1 1", "1:3: error: `a[0]` has a column already"],
  ["a cin\n1\n1 1 1", /2:1: error: this row has 1 value, but the header names 2.*3:5: error: this row has 3 values/s],
  ["a cin\n1 1\n256 2", /3:1: error: `256` does not fit in `a`, which has 8 bits.*3:5: error: `2` does not fit/s],
  ["a\n-129", "`-129` does not fit"],
  ["a\n1010", "for binary, write 0b1010"],
  ["a\nff", "2:1: error: `ff` is not a value for `a`"],
  ["wide\n1.000", "write a whole number with all its digits"],
  ["wide\n1.2E+10", "format the column as text"],
  ["a;cin;wide\n1,5;;2", "this row has 2 values"],
  ["a,cin\n#REF!,1", "`#REF!` is not a value"],
  ["PK\x03\x04", "save it as CSV"],
])("refuses %j", (text, words) => {
  expect(() => read(text)).toThrow(words);
});

test("any text gives rows of the header's length or a diagnostic", () => {
  const pieces = fc.constantFrom(...'01xz-,; \n"#[].', "a", "cin", "0x", "0b", "\n1", " 0");
  const property = fc.property(fc.constantFrom("", "a cin\n"), fc.array(pieces, { maxLength: 20 }), (start, parts) => {
    try {
      expect(new Set(read(start + parts.join("")).map((line) => line.split(" ").length)).size).toBe(1);
    } catch (error) {
      expect(error).toBeInstanceOf(LatchworkError);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 2000 });
});
