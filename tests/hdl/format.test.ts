import fc from "fast-check";
import { expect, test } from "vitest";
import { format } from "../../hdl/format.ts";
import { tokenize } from "../../hdl/lexer.ts";
import { parse } from "../../hdl/parser.ts";
import { bundledSources, SAMPLES, sourceOf, treeOf } from "./samples.ts";

const formatted = (text) => format(sourceOf(text));
const commentsOf = (text) =>
  tokenize(sourceOf(text)).flatMap(({ comments = [] }) => comments.map((c) => c.text.trim()));

function expectFaithful(text) {
  const result = formatted(text);
  expect(treeOf(result)).toBe(treeOf(text));
  expect(commentsOf(result)).toEqual(commentsOf(text));
  expect(formatted(result)).toBe(result);
}

test("settles spaces, indents, blank lines, braces, tables and remarks", () => {
  const untidy = `

module  M
{

\tin a:8,b   // first
out y : 8 // second



y=f( a [ 7 : 4 ],-b,
c?1:0 )+
1
if b{z=1
}
else{
// nothing

}
table a,b->y,z{
0b1x,- ->1,-
100|101,1->long,0 // why
else->0,0}
}`;
  expect(formatted(untidy)).toBe(`module M {
  in a: 8, b // first
  out y: 8   // second

  y = f(a[7:4], -b,
    c ? 1 : 0) +
    1
  if b {
    z = 1
  } else {
    // nothing
  }
  table a, b -> y, z {
    0b1x,      - -> 1,    -
    100 | 101, 1 -> long, 0 // why
    else         -> 0,    0
  }
}
`);
});

test("leaves tidy text alone", () => {
  expect(formatted(SAMPLES[0])).toBe(SAMPLES[0]);
  expect(formatted("")).toBe("");
});

test("refuses a file with a syntax error", () => {
  expect(() => formatted("module M {\n  y = \n}")).toThrow("a.lw:2:5: error: expected a value");
});

test("keeps the meaning of the bundled files", () => {
  const sources = bundledSources().slice(0, 20);
  expect(sources.length).toBeGreaterThan(5);
  for (const { text } of sources) expectFaithful(text);
});

test("keeps the tree and the comments, and is idempotent, whatever stands between the tokens", () => {
  const gap = fc.constantFrom("  ", "\n", "\n\n\n\t", " // a \n", "\n// b\n", "/* c */", "\n/* d\n e */ ", ";");
  let correct = 0;
  const edits = fc.array(fc.tuple(fc.nat(), gap, fc.boolean()), { maxLength: 30, size: "max" });
  const property = fc.property(fc.constantFrom(...SAMPLES), edits, (sample, changes) => {
    let text = sample;
    for (const [place, filler, replaces] of changes) {
      const tokens = tokenize(sourceOf(text));
      const at = place % tokens.length;
      const { start } = tokens[at];
      const next = text.slice(0, replaces ? (tokens[at - 1]?.end ?? 0) : start) + filler + text.slice(start);
      if (parse(sourceOf(next)).diagnostics.length > 0) continue;
      text = next;
      correct++;
    }
    expectFaithful(text);
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
  expect(correct).toBeGreaterThan(1000);
});
