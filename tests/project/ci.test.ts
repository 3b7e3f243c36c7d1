import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { expect, test } from "vitest";
import { PACKAGE_ROOT } from "../../cli/disk.ts";
import { scratch } from "../support/cli.ts";

const file = (status, ...tests) => ({ status, assertionResults: tests.map((status) => ({ status })) });

test.each([
  ["a clean run", [file("passed", "passed", "passed")], 0, "2 0"],
  ["failed and skipped tests", [file("failed", "passed", "failed", "skipped")], 1, "1 2"],
  ["a file that did not load", [file("passed", "passed"), file("failed")], 1, "1 1"],
  ["an error outside any test", [file("passed", "passed")], 1, "1 1"],
  ["a run of nothing", [], 0, "0 1"],
  ["a crash that left no report", undefined, 137, "0 1"],
])("CI counts %s", (_, testResults, status, counts) => {
  const path = scratch(testResults ? { "report.json": JSON.stringify({ testResults }) } : {});
  const args = [join(PACKAGE_ROOT, ".ci/count.mjs"), path("report.json"), String(status)];
  expect(execFileSync(process.execPath, args, { encoding: "utf8" }).trim()).toBe(counts);
});
