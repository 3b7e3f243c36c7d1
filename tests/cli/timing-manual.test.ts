// Follows the manual's pages on timing: every command must print what the page shows.
import { describe, expect, test } from "vitest";
import { listingsOf } from "../machines/toolchain/examples.ts";
import { latchwork, scratch } from "../support/cli.ts";
import { callsIn } from "../support/manual.ts";

describe.each(["docs/timing.md", "docs/dlxj-timing.md"])("%s", (page) => {
  test.each(callsIn(page))("latchwork %s", async (args, shown) => {
    const { status, stdout, stderr } = await latchwork(...args.split(" "));
    expect(stdout + stderr).toMatch(shown);
    expect(status).toBe(shown.source.includes("error\\:") ? 1 : 0);
  });
});

test("the manual's delay model fits DLXJ", async () => {
  const [text] = listingsOf("docs/timing.md", "delays");
  const { stdout } = await latchwork("timing", "dlxj", "--delays", scratch({ "m.delays": text })("m.delays"));
  expect(stdout).toMatch(/ 70 +read +memory\./);
});
