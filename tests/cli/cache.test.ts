import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { PlainCache } from "../reference/cache.ts";
import { latchwork, latchworkWith, scratch } from "../support/cli.ts";
import { seeded } from "../support/seeded.ts";

const piped = (input, options) => latchworkWith({ input }, "cache", "-", ...options.split(" "));
const json = async (input, options) => JSON.parse((await piped(input, `${options} --json`)).stdout);

test("a sweep over a gzipped trace agrees with the plain model", async () => {
  const below = seeded(5);
  const accesses = Array.from({ length: 3000 }, () => [below(2), 2 ** 40 * below(2) + 4 * below(80)]);
  const path = scratch({ "t.gz": gzipSync(accesses.map(([type, at]) => `${type} ${at.toString(16)}\r\n`).join("")) });
  const sweep = "--size 256 --ways 4 --replace plru,fifo --write back,through --allocate no --penalty 7 --json";
  const results = JSON.parse((await latchwork("cache", path("t.gz"), ...sweep.split(" "))).stdout);
  expect(results).toHaveLength(4);
  for (const result of results) {
    const { size, line, ways, replace, write } = result;
    const model = new PlainCache({ size, line, ways, replace, writeBack: write === "back", writeAllocate: false });
    for (const [type, address] of accesses) model.access(type === 1, address, [0]);
    expect(result).toMatchObject(model.counts);
    expect(result.meanAccessTime).toBeCloseTo(1 + (7 * model.counts.misses) / accesses.length, 9);
  }
});

test("--each splits an address, and tells what became of it", async () => {
  const { stdout } = await piped("w 0x25\n0x27\n0x45", "--size 32 --line 8 --address-bits 8 --each --engine event");
  expect(stdout.split("\n").slice(0, 3)).toEqual([
    "write  0x25  tag 001 (1)  index 00 (0)  offset 101 (5)  miss",
    "read   0x27  tag 001 (1)  index 00 (0)  offset 111 (7)  hit",
    "read   0x45  tag 010 (2)  index 00 (0)  offset 101 (5)  miss, eviction, write-back",
  ]);
  expect(stdout).toMatch(/hits +1 \(33\.33%\).*mean access time +7\.667 cycles/s);
});

test("extended Dinero spans lines, and cleans and invalidates the whole cache", async () => {
  const result = await json("w e 4\nc 0 0\nr 10 1\nv 0 0\nr 0 1\n", "--size 64");
  expect(result).toMatchObject({ hits: 1, misses: 3, evictions: 0, writeBacks: 2, dirtyLines: 0, cycles: 34 });
});

test("Valgrind's instruction fetches count only when asked for", async () => {
  const trace = "I  400,4\n M 10,4\n";
  expect(await json(trace, "--size 64")).toMatchObject({ hits: 1, misses: 1 });
  expect(await json(trace, "--size 64 --only instructions")).toMatchObject({ hits: 0, misses: 1 });
});

test("a sweep leaves out what cannot be built, and says so", async () => {
  const { stdout, stderr } = await piped("0", "--size 16..32 --ways 2,full --csv");
  expect(stdout.match(/^\d+,16,\d/gm)).toEqual(["32,16,2", "16,16,1"].sort());
  expect(stderr).toMatch(/left out: .* sets of 2 ways/);
});

test.each([
  ["--size 100", /100 bytes do not divide into lines of 16/],
  ["--line 12", /power of two/],
  ["--size 48 --ways 3 --replace plru", /plru needs/],
  ["--replace mru", /lru, plru, fifo, random/],
  ["--size 8..4", /range goes up/],
  ["--ways 1,2 --each", /one cache/],
])("%s is a wrong call", async (options, message) => {
  expect(await piped("0", options)).toMatchObject({ status: 2, stdout: "", stderr: expect.stringMatching(message) });
});

test("a file that cannot be read gives no counts", async () => {
  const path = scratch({ "cut.gz": gzipSync("0 10\n".repeat(1000)).subarray(0, 30), empty: "" });
  const cases = { "cut.gz": /damaged or cut short/, empty: /has no accesses/, absent: /no file/, "": /is a folder/ };
  for (const [name, message] of Object.entries(cases))
    expect(await latchwork("cache", path(name))).toEqual({
      status: 1,
      stdout: "",
      stderr: expect.stringMatching(message),
    });
});
