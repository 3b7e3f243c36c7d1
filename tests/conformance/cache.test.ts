import { expect, test } from "vitest";
import { latchwork, latchworkWith } from "../support/cli.ts";
import { sharedPath, sharedText } from "../support/shared.ts";

const published = sharedText("data/traces/expected.tsv").trim().split("\n").slice(1);

test.each(published)("the published counts: %s", async (row) => {
  const [trace, ...numbers] = row.split("\t");
  const [s, ways, b, hits, misses, evictions] = numbers.map(Number);
  const shape = `--size ${2 ** (s + b) * ways} --line ${2 ** b} --ways ${ways} --json`.split(" ");
  const { stdout } = await latchwork("cache", sharedPath(`data/traces/${trace}`), ...shape);
  expect(JSON.parse(stdout)).toMatchObject({ hits, misses, evictions });
});

test("Example 12.1 of the Pep/9 text", async () => {
  const text = sharedText("specs/pep9-organization-and-caches.txt");
  const [, address, tag, index, offset] = /Example 12\.1\*\*.*?\$\$(\d+).*?= (\d+) \\ (\d+) \\ (\d+)/s.exec(text);
  const shape = "--size 128 --line 16 --address-bits 16 --each".split(" ");
  const { stdout } = await latchworkWith({ input: address }, "cache", "-", ...shape);
  expect(stdout).toMatch(new RegExp(`tag ${tag} .*index ${index} \\(3\\) +offset ${offset} `));
});
