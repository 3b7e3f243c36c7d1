import { expect, test } from "vitest";
import { latchwork, scratch } from "../support/cli.ts";

const json = async (...args) => JSON.parse((await latchwork(...args, "--json")).stdout);

test("each column is what `run` and `timing` say of that machine and setting", async () => {
  const path = scratch({ "p.s": "main: li $t0, 3\nloop: addi $t0, $t0, -1\nbnez $t0, loop\nli $v0, 10\nsyscall\n" })(
    "p.s",
  );
  const { runs } = await json("compare", path, "mips-multi", "mips-pipe", "FORWARDING=false");
  for (const [i, args] of [["mips-multi"], ["mips-pipe", "--set", "FORWARDING=false"]].entries()) {
    const [{ cycles, instructions, counters }, { shortestPeriodNs }] = [
      await json("run", args[0], path, ...args.slice(1)),
      await json("timing", ...args),
    ];
    expect(runs[i]).toMatchObject({
      stop: "halt",
      cycles,
      counters,
      cpi: cycles / instructions,
      timeNs: cycles * shortestPeriodNs,
    });
  }
  expect(runs[1].counters.stalls_raw).toBeGreaterThan(0);
});

test("a run that fails keeps its column, and a setting needs a design", async () => {
  const path = scratch({ "p.hex": "ffffffff\n" });
  const { status, stdout, stderr } = await latchwork("compare", path("p.hex"), "dlxj", "dlxj", "PERIOD=90ns", "--csv");
  expect([status, ...stdout.split("\n").slice(0, 2)]).toEqual([1, ",dlxj,dlxj PERIOD=90ns", "stop,error,error"]);
  expect(stderr).toContain("in dlxj PERIOD=90ns");
  expect((await latchwork("compare", path("p.hex"), "N=1", "dlxj")).stderr).toContain("comes before any design");
});
