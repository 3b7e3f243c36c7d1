// What Windows needs of paths, as far as any system can show it. tests/windows shows the rest.
import { readFileSync } from "node:fs";
import { relative } from "node:path";
import { expect, test } from "vitest";
import { diskFiles } from "../../cli/disk.ts";
import { collect } from "../../cli/view/collect.ts";
import { type Files, overlayFiles, readSource } from "../../hdl/files.ts";
import { loadDesign } from "../../machines/catalog.ts";
import { projectFiles } from "../../machines/project.ts";
import { latchwork, scratch } from "../support/cli.ts";

const BOTH = {
  "pair.lw": "bundle Pair { low; high }",
  "both.lw": 'import "pair.lw"\nmodule Both { in pair: Pair; out y; y = pair.low & pair.high }',
};
const top = (pair) => `import "both.lw"\nimport "${pair}"\nmodule Top { in a; out y; y = Both(Pair(low: a, high: a)) }`;
const passing = 'module M { out y; y = 1 }\ntest "is one" { expect y }';

test("a file that is imported by a relative path and by a whole one is one file", async () => {
  const path = scratch(BOTH);
  const files = overlayFiles(diskFiles, { [path("top.lw")]: top(path("pair.lw")) });
  expect(loadDesign(relative(".", path("top.lw")), { files }).top.name).toBe("Top");
});

test("where letter case does not count, two spellings are one file, in the viewer too", () => {
  const path = scratch({ ...BOTH, "top.lw": top("PAIR.lw") });
  const folded = (one) => one.replace("PAIR", "pair");
  const disk: Files = { list: diskFiles.list, read: (one) => diskFiles.read(folded(one)), identity: folded };
  const { project, problems } = collect({ design: path("top.lw") }, disk);
  expect([problems, Object.keys(project.files).sort()]).toEqual([[], ["both.lw", "pair.lw", "top.lw"]]);
  expect(loadDesign("top.lw", { files: projectFiles(project, diskFiles) }).top.name).toBe("Top");
  expect(readSource(overlayFiles(disk, { "pair.lw": "unsaved" }), "PAIR.lw").text).toBe("unsaved");
});

test("two files of a project whose names differ only in case stay two", () => {
  const files = projectFiles({ files: { "a.lw": "small", "A.lw": "large" } }, diskFiles);
  expect(["a.lw", "A.lw"].map((path) => readSource(files, path).text)).toEqual(["small", "large"]);
});

test("test and fmt expand a wildcard that the shell has left", async () => {
  const path = scratch({ "lab [1]/a.lw": passing, "lab [1]/B.LW": passing, "lab [1]/c.txt": "" });
  const pattern = path("lab [1]/*.lw");
  for (const form of [pattern, relative(".", pattern).replaceAll("/", "\\")])
    expect((await latchwork("test", form)).stdout).toMatch(/B\.LW.*a\.lw.*2 passed, 0 failed/s);
  expect((await latchwork("fmt", pattern)).status).toBe(0);
  expect(readFileSync(path("lab [1]/a.lw"), "utf8")).toMatch(/\n$/);
  expect((await latchwork("fmt", path("none/*.lw"))).stderr).toMatch(/there is no file .*none\/\*\.lw/);
});
