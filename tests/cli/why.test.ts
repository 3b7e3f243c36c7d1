import { expect, test } from "vitest";
import { latchwork, scratch } from "../support/cli.ts";
import { HAZARD } from "../support/event.ts";

function ask(design, vectors, ...args) {
  const path = scratch({ "a.lw": design, "a.csv": vectors });
  return latchwork("why", path("a.lw"), ...args, "--vectors", path("a.csv"));
}

const FALL = "sel a b\n1 1 1\n0 1 1";

test("it prints the chain with times, source and places", async () => {
  const { status, stdout } = await ask(HAZARD, FALL, "y", "--at", "15ns");
  expect(status).toBe(0);
  expect(stdout.replace(/ +\/.*a\.lw/g, " a.lw").split("\n")).toEqual([
    "y is 1 at 15 ns",
    "  15 ns  y     0 -> 1  or(and(a, sel), and(b, nsel)) a.lw:5:7",
    "  14 ns  y$2   0 -> 1  and(b, nsel) a.lw:5:23",
    "  13 ns  nsel  0 -> 1  not(sel) a.lw:4:10",
    "  10 ns  sel   1 -> 0 a.lw:2:6",
    "It goes back to `sel` at 10 ns, which is an input.",
    "",
  ]);
});

test("a net that it prints can be asked about, and the answer had as JSON", async () => {
  const { stdout } = await ask(HAZARD, FALL, "y$1", "--at", "12ns", "--json");
  const steps = [
    { net: "y$1", value: "0", timeNs: 11 },
    { net: "sel", value: "0", timeNs: 10 },
  ];
  expect(JSON.parse(stdout)).toMatchObject({ net: "y$1", value: "0", timeNs: 12, origin: "input", steps });
});

test("a fault that ends the run is told, and its X is explained", async () => {
  const design = "module M { in on; out y; bus b; b = tri(0, enable: on); b = tri(1, enable: 1); y = not(b) }";
  const { stdout, stderr } = await ask(design, "on\n0\n1\n0", "y", "--at", "1us");
  expect(stderr).toMatch(/warning: bus conflict.*the run ends at 12 ns/s);
  expect(stdout).toContain("The X began at 11 ns in `b`, which is driven both ways at once.");
});

test("on a machine it runs the program, and ends at a clock edge", async () => {
  const { stdout } = await latchwork("why", "dlxj", "core.path.pc", "--at", "2us");
  expect(stdout).toMatch(/took .*It goes back to `clocks.phi2` at \d+ ns, which is a clock/s);
});

test("a wrong name or time is refused", async () => {
  expect(await ask(HAZARD, FALL, "nsl", "--at", "1ns")).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("did you mean `nsel`"),
  });
  expect(await ask(HAZARD, FALL, "y", "--at", "15")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("with its unit"),
  });
});
