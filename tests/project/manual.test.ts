import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { diskFiles, PACKAGE_ROOT } from "../../cli/disk.ts";
import { ENTRY_RULES } from "../../compiler/machine.ts";
import { bundledMachines } from "../../machines/catalog.ts";

/** What stands as code in the first column of a page's tables. */
function rowNames(page: string, cell = /^\|[^|]*/gm) {
  const cells = readFileSync(join(PACKAGE_ROOT, "docs", page), "utf8").match(cell);
  return cells.flatMap((text) => Array.from(text.matchAll(/`([^`]+)`/g), ([, code]) => code));
}

test("the list of machines has each bundled one, once", () => {
  const names = bundledMachines(diskFiles).map(({ name }) => name);
  const listed = rowNames("machine-list.md", /^\| \[[^|]*/gm);
  expect(listed.sort()).toEqual(names.sort());
});

test("the manual has a row for each entry of a machine, and gives each of its options", () => {
  const rows = [...rowNames("machines.md"), ...rowNames("pipelines.md")];
  const prose = ["machines.md", "pipelines.md"].map((page) => readFileSync(join(PACKAGE_ROOT, "docs", page))).join("");
  const missing = Object.entries(ENTRY_RULES).flatMap(([key, { options = {} }]) => [
    ...(rows.some((row) => row.split(" ")[0] === key) ? [] : [key]),
    ...Object.keys(options).flatMap((option) => (prose.includes(`${option}:`) ? [] : `${key}, ${option}:`)),
  ]);
  expect(missing).toEqual([]);
});
