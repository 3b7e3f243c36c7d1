// Swaps the words of real designs for one another, which leaves most of them parsing, so the elaborator sees them.
import { expect, test } from "vitest";
import { diskFiles } from "../../cli/disk.ts";
import { checkFile } from "../../compiler/compile.ts";
import { flatten } from "../../compiler/flatten.ts";
import { LatchworkError } from "../../hdl/diagnostics.ts";
import { overlayFiles, readSource } from "../../hdl/files.ts";
import { createSimulator } from "../../runtime/simulate.ts";
import { seeded } from "../support/seeded.ts";

const ROUNDS = 40;
const STRANGE = [
  "0",
  "-1",
  "4000000000",
  "[]",
  '"x"',
  "2ns",
  "0bx",
  "(0..0)",
  "clk",
  "dff",
  "[1, [2]]",
  "(clk ? 1 : 2)",
  "cat()",
];
const FILES = [
  "dlxj/dlxj.lw",
  "dlxj/isa.lw",
  "dlxj/signals.lw",
  "dlxj/memory.lw",
  "dlxj/alu.lw",
  "parts/fpu/bits.lw",
  "parts/fpu/formats.lw",
];

test.each(FILES)("a changed %s gives a design that runs, or errors with places", (name) => {
  const path = `latchwork:machines/${name}`;
  const text = readSource(diskFiles, path).text.replace(/\/\/.*/g, "");
  const words = [
    ...text.matchAll(/\b(?!(?:module|in|out|wire|param|const|import|enum|bundle|table|for|if|else|field)\b)\w+/g),
  ];
  const below = seeded(name.length);
  const outcomes = new Set();
  for (let round = 0; round < ROUNDS; round++) {
    const { 0: old, index } = words[below(words.length)];
    const other = below(2) ? words[below(words.length)][0] : STRANGE[below(STRANGE.length)];
    const files = overlayFiles(diskFiles, { [path]: text.slice(0, index) + other + text.slice(index + old.length) });
    try {
      const design = checkFile(path, { files });
      if (design) createSimulator(flatten(design), { engine: round % 2 ? "event" : "cycle" }).settle();
      outcomes.add("runs");
    } catch (error) {
      const context = `${text.slice(Math.max(0, index - 60), index)}«${other}»: ${error.stack}`;
      expect(
        error instanceof LatchworkError && error.diagnostics.every(({ span, help }) => span && help),
        context,
      ).toBe(true);
      outcomes.add(error.diagnostics[0].code);
    }
  }
  expect(outcomes.size).toBeGreaterThan(2);
});
