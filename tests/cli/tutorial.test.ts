// Follows the tutorial in an empty folder: saves each file, and runs each command.
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { diskFiles } from "../../cli/disk.ts";
import { overlayFiles } from "../../hdl/files.ts";
import { latchworkWith } from "../support/cli.ts";
import { callsIn } from "../support/manual.ts";

const page = readFileSync(new URL("../../docs/tutorial.md", import.meta.url), "utf8").replaceAll("\r", "");
const saved = Array.from(page.matchAll(/Save this as\s`(.+?)`:\n\n```\w+\n(.*?)```/gs), ([, name, text]) => [
  name,
  text,
]);
const files = overlayFiles(diskFiles, Object.fromEntries(saved));

test.each(callsIn("docs/tutorial.md"))("latchwork %s", async (args, shown) => {
  const { status, stdout, stderr } = await latchworkWith({ files }, ...args.split(" "));
  expect(stdout + stderr).toMatch(shown);
  expect(status).toBe(0);
});
