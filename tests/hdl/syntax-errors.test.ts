import { expect, test } from "vitest";
import { parse } from "../../hdl/parser.ts";
import { textOf } from "../../hdl/source.ts";
import { sourceOf } from "./samples.ts";

function expectFault(text, marked, words) {
  const { diagnostics } = parse(sourceOf(text));
  expect(diagnostics.map(({ span }) => textOf(span))).toEqual([marked]);
  expect(`${diagnostics[0].message}; ${diagnostics[0].help}`).toContain(words);
}

test.each([
  ["y = a +", "+", "expected a value after `+`"],
  ["wire w:", ":", "expected a value after `:`; it is written as `wire w: 8`"],
  ["y = a b", "b", "expected an operator or the end of the line, but found `b`"],
  ["y = and(a, b", "(", "this `(` is never closed"],
  ["y = a)", ")", "this `)` closes nothing"],
  ["in table", "table", "`table` is a reserved word"],
  ["out = 1", "out", "`out` is a reserved word"],
  ["wrie w: 8", "wrie", "did you mean `wire`?"],
  ["expect a", "expect", "`expect` belongs in a test, not in a module"],
  ["else { }", "else", "this `else` has no `if`"],
  ["if a = 1 { }", "=", "compare with `==`"],
  ["if N > 1\n    y = 1", "1", "end this line with `{`"],
  ["y = dff(d, enable = e)", "=", "name an argument with a colon"],
  ["y = a\n    | b", "|", "put `|` at the end of that line"],
  ["y = a < b < c", "<", "comparisons do not chain"],
  ["y = a after 2 ns", "ns", "write `2ns`"],
  ["y = 0b12", "0b12", "`2` is not a binary digit"],
  ["y = 1.5", "1.5", "only a time has a fraction"],
  ["table a -> y { 0 => 1 }", "=", "the arrow is written `->`"],
  ['assert a, "x', '"x', "this text has no closing quote"],
  // Habits from Verilog and VHDL.
  ["input a", "input", "declare inputs as `in a: 8, b`"],
  ["in [7:0] a", "[", "a width follows the name"],
  ["y <= a", "<=", "drive a wire with `=`"],
  ["y = a and b", "and", "write `a & b`"],
  ["y = {a, b}", "{", "join bits with `cat(a, b)`"],
  ["y = 8'hff", "8'hff", "write `0xff`"],
  ["-- note", "-", "a comment starts with `//`"],
  // Pasted from a PDF.
  ["y = a – b", "–", "`–` is an en dash (U+2013); type `-`"],
  ["y = a — b", "—", "`—` is an em dash (U+2014)"],
  ["assert a, “x”", "“x”", '`“` is a curly quote (U+201C); type `"`'],
  ["y = a\u00adb", "\u00ad", "an invisible character here (U+00AD)"],
  ["größe = 1", "ö", "a name cannot hold `ö`"],
])("in a module, %j is explained", (line, marked, words) => {
  expectFault(`module M {\n  ${line}\n  z = 1\n}\n`, marked, words);
});

test.each([
  ["modul M {\n}", "modul", "did you mean `module`?"],
  ["module M(a, b) {\n}", "(", "declare the ports inside the block"],
  ["module M {\n  in a\n\nmodule N {\n}", "module M {", "missing its closing `}`"],
  ["module M {\n  for i in 0..2 {\n    y = 1\n}", "for i in 0..2 {", "missing its closing `}`"],
  ["module M {\n}\n}", "}", "this `}` closes nothing"],
  ["in a", "in", "`in` belongs in a module"],
  ["param N = 1", "param", "move it there, or write `const`"],
  ["enum E { in, out }", "in", "`in` is a reserved word"],
  ["bundle B { in: 3 }", "in", "`in` is a reserved word"],
  ["isa I {\n}", "{", "it is written as `isa Name: 32 { ... }`"],
  ['import "a\\b.lw"', "\\b", "in a path, write `/`"],
  ["/* open", "/* open", "this comment is never closed"],
])("in a file, %j is explained", expectFault);
