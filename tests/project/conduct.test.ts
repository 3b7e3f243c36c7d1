// What every command does alike: errors as JSON, whole files, closed pipes and Windows paths.
import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { ClosedPipe } from "../../cli/terminal.ts";
import { latchwork, latchworkWith, scratch } from "../support/cli.ts";

const FILES = {
  "lab/top.lw": `import "parts\\\\not.lw"\n\nmodule Top {\n  in a\n  out y\n\n  y = Not(a)\n}\n\ntest "inverts" {\n  a = 0\n  expect y == 1\n}\n`,
  "lab/parts/not.lw": "module Not {\n  in a\n  out y\n\n  y = not(a)\n}\n",
  "lab/rows.txt": "a\n0\n1\n",
  "lab/slow.delays": "latchwork delays 1\nnot 5ns\n",
  "lab/stop.asm": "done: j done\n",
  "lab/stop.hex": "0\n",
  "lab/script.txt": "source more.txt\n",
  "lab/more.txt": "print y\n",
  "lab/trace.din": "0 10\n",
  "lab/sums.txt": "3f800000 3f800000\n",
};

/** `@` stands for the folder, and `OUT` for a file to write. */
const CALLS = [
  "list",
  "check @top.lw",
  "test @top.lw --delays @slow.delays",
  "fmt --check @top.lw",
  "sim @top.lw --vectors @rows.txt --vcd OUT",
  "run dlxj @stop.asm --input @rows.txt --vcd OUT",
  "debug @top.lw --script @script.txt",
  "asm dlxj @stop.asm --out OUT",
  "disasm dlxj @stop.hex --out OUT",
  "timing @top.lw --delays @slow.delays",
  "compare @stop.asm dlxj",
  "draw @top.lw --waves a,y --vectors @rows.txt --out OUT",
  "why @top.lw y --at 1ns --vectors @rows.txt",
  "cache @trace.din",
  "fp f32_add --vectors @sums.txt",
  "export @top.lw --vectors @rows.txt --out OUT",
];

function argumentsOf(call, folder) {
  return call.split(" ").map((word) => word.replace("OUT", "@out").replace("@", () => `${folder}/`));
}

describe.each(CALLS)("%s", (call) => {
  const withoutOutput = call.replace(/ \S+ OUT/, "");

  test("takes backslashes in paths", async () => {
    const folder = scratch(FILES)("lab");
    const args = argumentsOf(call, folder).map((word) => word.replaceAll("/", "\\"));
    expect(await latchwork(...args)).toMatchObject({ status: 0 });
    expect(readdirSync(folder).includes("out")).toBe(call.includes("OUT"));
  });

  test("ends quietly when its reader has gone", async () => {
    function out() {
      throw new ClosedPipe();
    }
    const { status, stderr } = await latchworkWith({ out }, ...argumentsOf(withoutOutput, scratch(FILES)("lab")));
    expect([status, stderr.includes("error")]).toEqual([0, false]);
  });
});

test.each(CALLS.filter((call) => call.includes("OUT")))("a failed %s leaves the old file", async (call) => {
  const broken = {
    "lab/rows.txt": "a\n0\n7\n",
    "lab/stop.asm": "j nowhere\n",
    "lab/stop.hex": "?\n",
    "lab/out": "old",
  };
  const path = scratch({ ...FILES, ...broken });
  const before = readdirSync(path("lab"));
  expect((await latchwork(...argumentsOf(call, path("lab")))).status).toBe(1);
  expect([readdirSync(path("lab")), readFileSync(path("lab/out"), "utf8")]).toEqual([before, "old"]);
});

test.each([...CALLS.slice(1), "batch @lab.json"])("with --json, the errors of %s are JSON", async (call) => {
  const args = [...argumentsOf(call.replace(/ \S+ OUT/, ""), scratch()("none")), "--json"];
  for (const more of [[], ["--no-such-option"]]) {
    const { status, stdout, stderr } = await latchwork(...args, ...more);
    expect([status > 0, stderr]).toEqual([true, ""]);
    expect(JSON.stringify(JSON.parse(stdout))).toMatch(/"code":"(missing-file|wrong-call)"/);
  }
});

test("--help gives a command's own options first, and those of particular machines last", async () => {
  const { stdout } = await latchwork("run", "--help");
  expect(stdout).toMatch(/\nOptions:.*--cycles.*\nDesign options:.*--top.*\nOptions of particular machines:.*--os/s);
});

test("a bundled program's bare name leads to its path", async () => {
  expect((await latchwork("run", "dlxj", "primes.asm")).stderr).toContain(
    "latchwork:machines/dlxj/programs/primes.asm",
  );
});

test("a very wide multiplier runs as a word, and is refused as gates", async () => {
  const path = scratch({ "m.lw": "module M {\n  in a: 4096, b: 4096\n  out y: 8192\n  y = a * b\n}\n" })("m.lw");
  expect((await latchwork("check", path)).status).toBe(0);
  expect((await latchwork("check", path, "--gates")).stderr).toMatch(/4096 by 4096 bits .*\[too-large\]/);
});

const DOUBLING = "module A { param N = 16; in a: 32; out y: 32; y = N == 0 ? a + 1 : A(A(a, N: N - 1), N: N - 1) }";

test.each([
  ["module A { in a: 70000; out y: 70000; y = a + 1 }", ["--gates"], "`add` on 70000 bits is too large"],
  [DOUBLING, ["--gates"], "the design has more than 16777216 bits of wire"],
  ["module A { in a: 2 ** 20; out y; for i in 0..5000 { c[i] = a }; y = a[0] }", [], "33554432 connections"],
  ["module A { in a: 2 ** 16; out y; y = and(for i in 0..600: a)[0] }", [], "more than 33554432 connections"],
])("a design that would not fit in memory is refused: %s", async (text, flags, message) => {
  expect((await latchwork("check", scratch({ "a.lw": text })("a.lw"), ...flags)).stderr).toContain(message);
});

test.each(
  [
    ["a.asm", "j 0\n".repeat(1_000_001), "more than 4000000 characters"],
    ["a.asm", ".space 4000000000\n", "no memory at address"],
    ["a.asm", ".org 0xfffffff0\n.word 1\n", "no memory at address"],
    ["a.asm", `.word ${"(".repeat(100_000)}\n`, "bad-expression"],
    ["a.hex", "v2.0 raw\n99999999*1\n", "repeats at most"],
  ].map(([name, text, message]) => ({ name, text, message })),
)("a huge program is refused: $message", async ({ name, text, message }) => {
  expect((await latchwork("asm", "dlxj", scratch({ [name]: text })(name))).stderr).toContain(message);
});

test("a program of too many values is refused once, at the line that passes the limit", async () => {
  const path = scratch({ "a.s": `.data\n${".word 1:1000000\n".repeat(100)}` })("a.s");
  expect((await latchwork("asm", "mips-single", path, path)).stderr.match(/:\d+:\d+: error.*/g)).toEqual([
    expect.stringMatching(/^:3:1: .* more than 1048576 instructions and values/),
  ]);
});

test("a family's name leads to its machines, and `test` takes a machine's", async () => {
  expect((await latchwork("run", "mips")).stderr).toMatch(/choose one of .*mips-pipe/);
  expect((await latchwork("test", "dlxj")).stdout).toMatch(/^ok .* 0 failed/s);
});

test("a control character that an error quotes is spelt out", async () => {
  const path = scratch({ "a.delays": "latchwork delays 1\n\u001b[32m 1ns\n" })("a.delays");
  const { stderr } = await latchwork("timing", "FullAdder", "--delays", path);
  expect(stderr).toContain("`\\x1b[32m` is not a kind of component");
  expect(stderr).not.toContain("\u001b");
});
