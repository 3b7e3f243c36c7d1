import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { latchwork, scratch } from "../support/cli.ts";

const ADDER = `module Adder {
  in a: 20, b: 20
  out sum: 20, odd
  sum = a + b
  odd = sum[0]
}`;
const COUNTER = `module Counter {
  in clk, run
  out count: 4
  count = dff(count + 1, clk, enable: run, init: 0)
}`;
const SHARED = `module Shared {
  in one, two
  out y, pair: 2
  bus line
  line = tri(1, enable: one)
  line = tri(0, enable: two)
  y = line
  pair = cat(one, line)
}`;

function sim(design: string, vectors: string, ...args: string[]) {
  const path = scratch({ "a.lw": design, "v.txt": vectors });
  return latchwork("sim", path("a.lw"), "--vectors", path("v.txt"), ...args);
}

test.each([[], ["--engine", "event"], ["--engine", "cycle"], ["--gates"]].map((args) => [args]))(
  "with %j, prints each row's outputs before it pulses clk",
  async (args) => {
    const rows = Array.from({ length: 300 }, (_, i) => [i * 3001, i * i]);
    const sums = rows.map(([a, b]) => (a + b) % 2 ** 20).map((sum) => `0x${sum.toString(16)} ${sum % 2}\n`);
    expect(await sim(ADDER, `b a\n${rows.join("\n")}`, ...args)).toEqual({
      status: 0,
      stdout: `sum odd\n${sums.join("")}`,
      stderr: "",
    });
    expect((await sim(COUNTER, "run\n1\n1\n0\n1", ...args)).stdout).toBe("count\n0x0\n0x1\n0x2\n0x2\n");
    expect((await sim(COUNTER, "clk run\n0 1\n1 1\n1 1\n0 1\n1 1", ...args)).stdout).toBe(
      "count\n0x0\n0x1\n0x1\n0x1\n0x2\n",
    );
  },
);

test("shows X and Z without being told the engine", async () => {
  expect((await sim(SHARED, "one two\n1 0\n0 0\n0 1")).stdout).toBe("y pair\n1 0x3\nz 0b0z\n0 0x0\n");
  expect((await sim(COUNTER.replace(", init: 0", ""), "run\n0")).stdout).toBe("count\n0bxxxx\n");
  expect((await sim("module M {\n in a\n out y\n y = not(a)\n}", "a\n0\nx")).stdout).toBe("y\n1\nx\n");
  expect((await sim("module M {\n in a\n out y: 2\n y = 0b1z\n}", "a\n0")).stdout).toBe("y\n0b1z\n");
  expect(await sim(ADDER, "a b\n1 x", "--engine", "cycle")).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("v.txt:2:3: error: the cycle engine has no X or Z"),
  });
});

test("says which inputs have no column", async () => {
  expect(await sim(ADDER, "a\n5")).toEqual({
    status: 0,
    stdout: "sum odd\n0x5 1\n",
    stderr: expect.stringMatching(/no column for `b`/),
  });
});

test("an input with a default keeps it", async () => {
  const run = await sim(ADDER.replace("b: 20", "b: 20 = 3"), "a\n5");
  expect(run).toEqual({ status: 0, stdout: "sum odd\n0x8 0\n", stderr: "" });
});

test("--report activity stands in place of the rows", async () => {
  const { stdout } = await sim(COUNTER, "run\n1\n1\n1", "--report", "activity");
  expect(stdout).toMatch(/^net +toggles.*\ncount\[0\] +3 +0\n/s);
});

test("--vcd shows every row, even when the cycle engine is asked for", async () => {
  const path = scratch()("a.vcd");
  const waves = async (design, vectors) => {
    const { stderr } = await sim(design, vectors, "--engine", "cycle", "--vcd", path);
    return stderr + readFileSync(path, "utf8");
  };
  expect(await waves(COUNTER, "run\n1\n1\n1")).toMatch(/^\$version.*b0001 .*b0010 .*b0011 /s);
  expect(await waves(ADDER, "a b\n1 1\n2 2")).toMatch(/using the event engine.*b0+10 .*b0+100 /s);
});

test("prints nothing for a bad table", async () => {
  expect(await sim(ADDER, "a b\n1 1\n1 two")).toMatchObject({ status: 1, stdout: "" });
});

test("a fault names its row, and keeps the rows and the waveforms before it", async () => {
  const path = scratch();
  const { status, stdout, stderr } = await sim(SHARED, "one two\n1 0\n\n1 1\n0 0", "--vcd", path("a.vcd"));
  expect([status, stdout]).toEqual([1, "y pair\n1 0x3\n"]);
  expect(stderr).toMatch(/error: .*line.*stopped after 1 of 3 rows/s);
  expect(readdirSync(path())).toEqual(["a.vcd"]);
  expect(readFileSync(path("a.vcd"), "utf8")).toMatch(/\$var .* line .*\$enddefinitions.*#\d+/s);
});

test.each(["event", "cycle"])("--random on %s follows the stated recipe", async (engine) => {
  let [s, h] = [1, 0];
  const next = () => {
    s ^= s << 13;
    s ^= s >>> 17;
    s ^= s << 5;
    return s >>> 0;
  };
  for (let row = 0; row < 1000; row++) {
    const [low, high] = [next(), next()];
    const sum = ((low & 0xfffff) + ((low >>> 20) | ((high & 0xff) << 12))) & 0xfffff;
    h = (Math.imul(h, 31) + (sum | ((sum & 1) << 20))) >>> 0;
  }
  const path = scratch({ "a.lw": ADDER });
  const { stdout } = await latchwork("sim", path("a.lw"), "--random", "1000", "--engine", engine);
  expect(stdout).toBe(`${h.toString(16).padStart(8, "0")}\n`);
});
