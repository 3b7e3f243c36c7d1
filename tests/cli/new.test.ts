import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { latchwork, scratch } from "../support/cli.ts";

test("a copy passes its test, and fails it once its own hardware is broken", async () => {
  const path = scratch();
  expect((await latchwork("new", path("my-cpu"), "--from", "dlxj")).status).toBe(0);
  expect(await latchwork("test", path("my-cpu/my-cpu.lw"))).toMatchObject({ status: 0, stderr: "" });
  const control = readFileSync(path("my-cpu/datapath.lw"), "utf8");
  writeFileSync(path("my-cpu/datapath.lw"), control.replace("data_out = mdr", "data_out = ~mdr"));
  expect((await latchwork("test", path("my-cpu/my-cpu.lw"))).stderr).toContain("expected output ==");
});

test.each([
  [["old"], "exists already"],
  [["dlxj"], "is taken"],
  [["my cpu"], "cannot name a machine"],
  [["module"], "cannot name a machine"],
  [["mine", "--from", "dlxk"], "did you mean"],
])("%j is refused, and nothing is written", async ([name, ...flags], wording) => {
  const path = scratch({ "old/keep.txt": "" });
  expect(await latchwork("new", path(name), ...flags)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining(wording),
  });
  expect(readdirSync(path(), { recursive: true })).toHaveLength(2);
});
