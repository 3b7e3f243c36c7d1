import { expect, test } from "vitest";
import { formatCsv } from "../../cli/tables.ts";
import { latchwork, scratch } from "../support/cli.ts";

const PIPE = `module Pipe {
  param N = 2
  param TAPS = [1, 2]
  in clk, a: N
  out q: N
  held = dff(a, clk)
  slow = not(held) after 4ns
  q = dff(slow, clk)
}
`;

test("reports the critical path with its source places, the period, slack and counts", async () => {
  const path = scratch({ "pipe.lw": PIPE })("pipe.lw");
  const { stdout, status } = await latchwork("timing", path, "--period", "5ns");
  expect(status).toBe(0);
  expect(stdout.replaceAll(path, "pipe.lw")).toMatchInlineSnapshot(`
    "Critical path: 5 ns, from clk to q
    It has 1 period, from when clk rises until clk rises, less 1 ns of setup. Slack: -1 ns.
      ns  delay  cell   net      source
       0      0  input  clk      pipe.lw:4:6
       1      1  dff    held[0]  pipe.lw:6:10
       5      4  not    slow[0]  pipe.lw:7:10

    Shortest clock period: 6 ns (166.7 MHz)
    At 5 ns, timing is missed at 1 of 3 endpoints.
      slack (ns)  endpoint
              -1  q
               4  output q
               4  held

    module  instances  gates  flip-flops  latches  memory bits
    Pipe            1      2           4        0            0
    total                  2           4        0            0
    "
  `);
});

test("prints JSON", async () => {
  const { stdout } = await latchwork("timing", "RippleAdder", "--set", "N=2", "--paths", "3", "--json");
  const { criticalPath, paths, shortestPeriodNs, total } = JSON.parse(stdout);
  expect(criticalPath).toMatchObject({ delayNs: 5, end: { kind: "output", name: "cout" } });
  expect([criticalPath.nets[0], criticalPath.nets.at(-1)]).toEqual(["a[0]", "stage[1].cout"]);
  expect([paths.length, shortestPeriodNs, total.gates]).toEqual([3, null, 10]);
});

test("sweeps designs against widths", async () => {
  const { stdout } = await latchwork("timing", "RippleAdder", "Equal", "--set", "N=4, 8", "--csv");
  expect(stdout.split("\n")).toEqual([
    "design,N,delay (ns),gates,flip-flops,latches",
    "RippleAdder,4,9,20,0,0",
    "RippleAdder,8,17,40,0,0",
    "Equal,4,2,5,0,0",
    "Equal,8,2,9,0,0",
    "",
  ]);
});

test("keeps a list in brackets as one value, and sweeps as one JSON object", async () => {
  const path = scratch({ "pipe.lw": PIPE })("pipe.lw");
  const { stdout } = await latchwork("timing", path, "--set", "TAPS=[1,2],[3]", "--json");
  expect(JSON.parse(stdout).sweep.map(({ set }: { set: object }) => set)).toEqual([{ TAPS: "[1,2]" }, { TAPS: "[3]" }]);
});

test("CSV holds no formulas", () => {
  expect(formatCsv([["=1+1", " @a", "-x", -3, 'a "b", c']])).toBe(`'=1+1,' @a,'-x,-3,"a ""b"", c"\n`);
});

test("lays a user's delays over a bundled model", async () => {
  const path = scratch({ "my.delays": "latchwork delays 1\nhalf: 100ns\n" })("my.delays");
  const { stdout } = await latchwork("timing", "FullAdder", "--delays", "74LS", "--delays", path, "--json");
  expect(JSON.parse(stdout).criticalPath.delayNs).toBe(100 + 10 + 14);
});

test("counts the same hardware at both levels", async () => {
  const totals = [[], ["--gates"]].map(async (more) => {
    return JSON.parse((await latchwork("timing", "BoothMultiplier", "--json", ...more)).stdout).total;
  });
  expect(await totals[0]).toEqual(await totals[1]);
  expect((await totals[0]).flipFlops).toBe(16 + 8 + 1 + 4);
});

test("notes a loop that it had to cut", async () => {
  expect((await latchwork("timing", "SrLatch")).stderr).toMatch(/note: loops that no clock breaks were cut at n?q/);
});

test.each([
  [2, /Give a time/, "--period", "40"],
  [2, /from 1 to 1000/, "--paths", "0"],
  [2, /empty value/, "--set", "N=4,,8"],
  [1, /did you mean `74ls`/, "--delays", "74s"],
  [1, /no file none.delays/, "--delays", "none.delays"],
  [1, /did you mean `ripple`/, "--expand", "riple"],
])("exits with %i and says %s", async (status, message, ...args) => {
  expect(await latchwork("timing", "Subtractor", ...args)).toMatchObject({
    status,
    stderr: expect.stringMatching(message),
  });
});
