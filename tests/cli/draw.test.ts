import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { latchwork, scratch } from "../support/cli.ts";

const TOY = `enum Phase { even, odd }
module Inner { in a, b; out y; slow = not(a); y = and(slow, b) }
module Toy {
  in clk, a, b
  out y, phase: Phase
  wire next: Phase
  inner = Inner(a, b)
  y = inner
  phase = dff(next, clk)
  table phase -> next { even -> odd; odd -> even }
}`;

async function drawToy(...args: string[]) {
  return latchwork("draw", scratch({ "toy.lw": TOY })("toy.lw"), ...args);
}

const partsIn = (svg: string) => [...svg.matchAll(/data-part="([^"]*)"/g)].map(([, id]) => id);

test("draw writes the top module, a part, an opened part, a cone or a state graph", async () => {
  const { status, stdout: out, stderr: err } = await drawToy();
  expect([status, err]).toEqual([0, ""]);
  expect(out).toMatch(/^<svg xmlns="http:\/\/www.w3.org\/2000\/svg".*<\/svg>\n$/s);
  expect(partsIn(out)).toEqual(expect.arrayContaining(["clk", "inner", "phase"]));
  expect(partsIn((await drawToy("--hide-clocks")).stdout)).not.toContain("clk");
  expect(partsIn((await drawToy("inner")).stdout)).toEqual([
    "inner.a",
    "inner.b",
    "inner.slow",
    "inner.y",
    "inner.y$port",
  ]);
  expect(partsIn((await drawToy("--open", "inner")).stdout)).toEqual(expect.arrayContaining(["phase", "inner.slow"]));
  const cone = await drawToy("--cone", "inner.slow");
  expect([partsIn(cone.stdout), cone.stderr]).toEqual([
    ["inner.a", "inner.slow", "inner.y$port"],
    "The logic around slow: 1 of 2 parts.\n",
  ]);
  expect(partsIn((await drawToy("--states")).stdout).sort()).toEqual(["even", "odd"]);
});

test("draw marks the critical path, in either theme, in a file", async () => {
  const file = scratch()("toy.svg");
  expect((await drawToy("inner", "--theme", "dark", "-o", file)).stdout).toBe("");
  expect(readFileSync(file, "utf8")).toContain(".paper{fill:#151b24}");
  expect(readFileSync(file, "utf8")).not.toContain('class="halo marked"');
  expect((await drawToy("--top", "Inner", "--critical")).stdout.split('class="halo marked"')).toHaveLength(6);
});

test.each([
  [["iner"], 1, "did you mean `inner`?"],
  [["--open", "iner"], 1, "no part `iner` to open"],
  [["--cone", "nxt"], 1, "did you mean `next`?"],
  [["inner", "--states"], 1, "inner has no state machine"],
  [["--states", "--cone", "y"], 2, "cannot be used with"],
  [["--theme", "pink"], 2, "light, dark"],
])("draw %j is refused", async (args, status, message) => {
  expect(await drawToy(...args)).toMatchObject({ status, stdout: "", stderr: expect.stringContaining(message) });
});
