// Files that earlier versions wrote must always open. The viewer's own are in tests/viewer/fixtures.
import { expect, test } from "vitest";
import { readCases } from "../../cli/batch/cases.ts";
import { diskFiles } from "../../cli/disk.ts";
import { latchwork, latchworkWith } from "../support/cli.ts";

const stored = (name) => `tests/project/stored/${name}`;

test("a debugger state of version 1", async () => {
  const input = `restore ${stored("version-1.state.json")}\nprint count\nstep 2\nprint count, m[2]\n`;
  const { stdout, stderr } = await latchworkWith({ input }, "debug", stored("counter.lw"));
  expect(stderr).toBe("");
  expect(stdout).toMatch(/count = 0x3\b.*count = 0x5\b.*m\[2\] = 0xd\b/s);
});

test("a delay model of version 1", async () => {
  const { stdout } = await latchwork("timing", stored("counter.lw"), "--delays", stored("version-1.delays"));
  // The slower of the flip-flop's two delays, the inverter's, and the memory's setup time.
  expect(stdout).toContain(`Shortest clock period: ${25 + 100 + 20} ns`);
});

test("a batch file of version 1", () => {
  expect(readCases(diskFiles, stored("version-1.batch.json"))).toMatchObject([
    { design: "dlxj", program: stored("sum.asm"), cycles: 1000, expect: { registers: { r1: "0xf", r2: -1 } } },
    { design: "RippleAdder", set: { N: "2" }, vectors: stored("sums.txt"), megabytes: 512 },
  ]);
});
