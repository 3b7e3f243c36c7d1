import { expect, test } from "vitest";
import { wavesToSvg } from "../../compiler/draw/waves.ts";
import { latchwork, scratch } from "../support/cli.ts";

const FILES = {
  "pulse.lw": "module Pulse {\n  in a\n  out y\n  late = not(a) after 3ns\n  y = and(a, late)\n}\n",
  "rise.csv": "a\n0\n1\n0\n",
  "ring.lw": "module Ring {\n  in a\n  out y\n  y = nand(a, y)\n}\n",
  "count.lw": "module Count {\n  in clk, a\n  out n: 4\n  n = dff(n + 1, clk, enable: a, init: 0)\n}\n",
  "enable.csv": "a\n1\n0\n1\n1\n",
};

const traceOf = (svg: string, name: string) => new RegExp(`<g data-trace="${name}">(.*?)</g>`).exec(svg)?.[1] ?? "";
const textsOf = (trace: string) => Array.from(trace.matchAll(/>([^<]+)<\/text>/g), ([, text]) => text);

test("a pulse that comes and goes while a row settles is marked as a glitch", async () => {
  const pathOf = scratch(FILES);
  const { stdout } = await latchwork(
    "draw",
    pathOf("pulse.lw"),
    "--waves",
    "a, late,y",
    "--vectors",
    pathOf("rise.csv"),
  );
  expect(["a", "late", "y"].map((name) => traceOf(stdout, name).includes('class="glitch"'))).toEqual([
    false,
    false,
    true,
  ]);
});

test("each row of a clocked circuit is a cycle", async () => {
  const pathOf = scratch(FILES);
  const { stdout } = await latchwork("draw", pathOf("count.lw"), "--waves", "n", "--vectors", pathOf("enable.csv"));
  expect(textsOf(traceOf(stdout, "n"))).toEqual(["n", "0x0", "0x1", "0x2", "0x3"]);
  expect(stdout.match(/cycle \d/g)).toEqual(["cycle 1", "cycle 2", "cycle 3", "cycle 4"]);
});

test("a machine's states go by their names", async () => {
  const { stdout } = await latchwork("draw", "dlxj", "core.control", "--waves", "state", "--cycles", "4");
  expect(textsOf(traceOf(stdout, "state"))).toEqual(["state", "fetch", "dec_pcinc4_ab", "memory", "load_w_1"]);
});

test.each([
  [["pulse.lw", "--waves", "y"], 1, "give --vectors FILE"],
  [["pulse.lw", "--waves", "lat"], 1, "did you mean `late`?"],
  [["pulse.lw", "--cycles", "3"], 2, "go with --waves"],
  [["count.lw", "--waves", "n", "--cycles", "5000"], 1, "1 to 1000 rows or cycles"],
  [["ring.lw", "--waves", "y", "--vectors", "rise.csv"], 1, "settle"],
])("draw %s is refused", async (args, expected, words) => {
  const pathOf = scratch(FILES);
  const { status, stdout, stderr } = await latchwork("draw", ...args.map((arg) => (arg in FILES ? pathOf(arg) : arg)));
  expect([status, stdout]).toEqual([expected, ""]);
  expect(stderr).toContain(words);
});

test("a pulse far narrower than a pixel is still drawn", () => {
  const draw = (...times: number[]) => {
    const segments = [0, ...times].map((time, i) => ({
      time,
      text: "",
      level: i % 2 ? ("1" as const) : ("0" as const),
    }));
    return wavesToSvg(
      { traces: [{ name: "y", segments }], from: 0, to: 1e6, end: 1e6, cycles: [] },
      { theme: "light", width: 100 },
    );
  };
  expect([draw(), draw(370_000, 370_001)].map((svg) => /M37 \d+V\d+/.test(traceOf(svg, "y")))).toEqual([false, true]);
});
