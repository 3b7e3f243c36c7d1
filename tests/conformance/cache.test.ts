import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { latchwork, latchworkWith } from "../support/cli.ts";

const sharedPath = (path) => join(import.meta.dirname, "../../../shared", path);
const published = readFileSync(sharedPath("data/traces/expected.tsv"), "utf8").trim().split("\n").slice(1);

test.each(published)("the published counts: %s", async (row) => {
  const [trace, ...numbers] = row.split("\t");
  const [s, ways, b, hits, misses, evictions] = numbers.map(Number);
  const shape = `--size ${2 ** (s + b) * ways} --line ${2 ** b} --ways ${ways} --json`.split(" ");
  const { stdout } = await latchwork("cache", sharedPath(`data/traces/${trace}`), ...shape);
  expect(JSON.parse(stdout)).toMatchObject({ hits, misses, evictions });
});

test("Example 12.1 of the Pep/9 text", async () => {
  const text = readFileSync(sharedPath("specs/pep9-organization-and-caches.txt"), "utf8");
  const [, address, tag, index, offset] = /Example 12\.1\*\*.*?\$\$(\d+).*?= (\d+) \\ (\d+) \\ (\d+)/s.exec(text);
  const shape = "--size 128 --line 16 --address-bits 16 --each".split(" ");
  const { stdout } = await latchworkWith({ input: address }, "cache", "-", ...shape);
  expect(stdout).toMatch(new RegExp(`tag ${tag} .*index ${index} \\(3\\) +offset ${offset} `));
});
