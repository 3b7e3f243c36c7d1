// Follows the manual's pages on timing: every command must print what the page shows.
import { describe, expect, test } from "vitest";
import { listingsOf } from "../machines/toolchain/examples.ts";
import { latchwork, scratch } from "../support/cli.ts";

/** `...` stands for any text, with the spaces and line ends around it. */
function patternOf(shown: string) {
  const pieces = shown.split("...").map((piece) => piece.trim().replace(/[^\w\s]/g, "\\$&"));
  return new RegExp(`^\\s*${pieces.join(".*")}\\s*$`, "s");
}

describe.each(["docs/timing.md", "docs/dlxj-timing.md"])("%s", (page) => {
  const calls = listingsOf(page, "console")
    .flatMap((text) => text.split(/^\$ latchwork /m).slice(1))
    .map((call) => [call.slice(0, call.indexOf("\n")), call.slice(call.indexOf("\n") + 1)]);

  test.each(calls)("latchwork %s", async (args, shown) => {
    const { status, stdout, stderr } = await latchwork(...args.split(" "));
    expect(stdout + stderr).toMatch(patternOf(shown));
    expect(status).toBe(shown.includes("error:") ? 1 : 0);
  });
});

test("the manual's delay model fits DLXJ", async () => {
  const [text] = listingsOf("docs/timing.md", "delays");
  const { stdout } = await latchwork("timing", "dlxj", "--delays", scratch({ "m.delays": text })("m.delays"));
  expect(stdout).toMatch(/ 70 +read +memory\./);
});
