// The three designs that fix the core of the language behave as their comments say.
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { latchwork, scratch } from "../support/cli.ts";
import { sharedPath } from "../support/shared.ts";

const example = (name: string) => sharedPath(`examples/${name}.lw`);

function sim(name: string, vectors: string, ...args: string[]) {
  return latchwork("sim", example(name), "--vectors", scratch({ v: vectors })("v"), ...args);
}

/** A function from a top-level wire to its changes, as `[nanoseconds, digits]`. */
async function waveforms(name: string, vectors: string, ...args: string[]) {
  const path = scratch()("a.vcd");
  expect(await sim(name, vectors, "--vcd", path, ...args)).toMatchObject({ status: 0, stderr: "" });
  const [header, body] = readFileSync(path, "utf8").split("$enddefinitions");
  return (wire: string) => {
    const [, code] = new RegExp(`\\$var wire \\d+ (\\S+) ${wire} `).exec(header);
    let time = 0;
    return body.split("\n").flatMap((line) => {
      if (line.startsWith("#")) time = Number(line.slice(1)) / 1000;
      const [, word, bit, changed] = /^(?:b(\w+) |([01xz]))(\S+)$/.exec(line) ?? [];
      return changed === code ? [[time, word ?? bit]] : [];
    });
  };
}

test("all three are formatted as they stand", async () => {
  const run = await latchwork("fmt", "--check", ...["adder", "hazard", "accumulator"].map(example));
  expect(run).toEqual({ status: 0, stdout: "", stderr: "" });
});

test("hazard: y drops from 2 ns to 5 ns after sel falls, and holds when it rises", async () => {
  const changes = await waveforms("hazard", "sel a b\n1 1 1\n0 1 1\n1 1 1");
  const [, [fall], [rise]] = changes("sel");
  expect(rise).toBeGreaterThan(fall + 5);
  expect(changes("y").filter(([time]) => time >= fall)).toEqual([
    [fall + 2, "0"],
    [fall + 5, "1"],
  ]);
});

describe("adder", () => {
  test.each(["event", "cycle"])("adds every pair of 4-bit words on the %s engine", async (engine) => {
    const rows = Array.from({ length: 512 }, (_, i) => [i & 15, (i >> 4) & 15, i >> 8]);
    const sums = rows.map(([a, b, cin]) => a + b + cin).map((sum) => `0x${(sum & 15).toString(16)} ${sum >> 4}\n`);
    const { stdout } = await sim("adder", `a b cin\n${rows.join("\n")}`, "--set", "N=4", "--engine", engine);
    expect(stdout).toBe(`sum cout\n${sums.join("")}`);
  });

  test("--top names the full adder", async () => {
    const { stdout } = await sim("adder", "a b cin\n1 0 0\n1 1 0\n1 1 1", "--top", "FullAdder");
    expect(stdout).toBe("sum cout\n1 0\n0 1\n1 1\n");
  });

  test.each([1, 8, 32])("with N = %i, the longest path takes 2N + 2 ns", async (n) => {
    const high = 2 ** n - 2;
    const changes = await waveforms("adder", `a b cin\n${high} 0 1\n${high + 1} 0 1`, "--set", `N=${n}`);
    expect(changes("cout").at(-1)).toEqual([changes("a").at(-1)[0] + 2 * n + 2, "1"]);
    const { stdout } = await latchwork("timing", example("adder"), "--set", `N=${n}`, "--json");
    expect(JSON.parse(stdout).criticalPath.delayNs).toBe(2 * n + 2);
  });
});

describe("accumulator", () => {
  const start = "reset load add data\n1 0 0 0\n0 1 0 100\n";

  test.each(["event", "cycle"])("loads, adds, holds and resets on the %s engine", async (engine) => {
    const { stdout } = await sim("accumulator", `${start}0 0 1 30\n0 0 0 9\n1 1 0 9\n0 0 0 0`, "--engine", engine);
    expect(stdout.split("\n").slice(2)).toEqual(["0x0 0", "0x64 0", "0x82 1", "0x82 1", "0x0 0", ""]);
  });

  test("the bus floats when neither source is enabled, and a handover is no conflict", async () => {
    const changes = await waveforms("accumulator", `${start}0 0 1 1\n0 1 0 2\n0 0 0 2`);
    expect(changes("source").at(-1)[1]).toBe("zzzzzzzz");
  });

  test.each(["event", "cycle"])(
    "both sources with different values are a conflict on the %s engine",
    async (engine) => {
      const { status, stderr } = await sim("accumulator", `${start}0 1 1 5`, "--engine", engine);
      expect(status).toBe(1);
      expect(stderr).toMatch(/^.*accumulator\.lw:\d+:\d+: error: .*`source.*\[bus-conflict\]/);
      for (const part of [/accumulator\.lw:8\b/, /accumulator\.lw:9\b/, /\d ns/]) expect(stderr).toMatch(part);
    },
  );

  test("both sources with the same value are not", async () => {
    expect((await sim("accumulator", "reset load add data\n1 0 0 0\n1 1 1 5")).status).toBe(0);
  });
});
