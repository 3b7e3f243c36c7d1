// The import direction is a set of rules in biome.json.
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { PACKAGE_ROOT } from "../../cli/disk.ts";
import { scratch } from "../support/cli.ts";

const RANKS = { hdl: 0, compiler: 1, runtime: 2, machines: 3, viewer: 4, cli: 4 };
const LAYERS = Object.keys(RANKS);

/** The files below `folder` whose imports are refused. */
function offenders(folder: string) {
  const biome = join(PACKAGE_ROOT, "node_modules/@biomejs/biome/bin/biome");
  const rules = ["--only=style/noRestrictedImports", "--only=correctness/noNodejsModules"];
  const args = [
    biome,
    "lint",
    ...rules,
    "--vcs-enabled=false",
    "--reporter=github",
    "--max-diagnostics=none",
    ...LAYERS,
  ];
  const { stdout } = spawnSync(process.execPath, args, { cwd: folder, encoding: "utf8" });
  const found = stdout.replaceAll("\\", "/").matchAll(/^::error title=lint\/.*?,file=(.*?),/gm);
  return Array.from(found, ([, path]) => path.replace(folder.replaceAll("\\", "/"), "").replace(/^\//, "")).sort();
}

test("imports point up the layers, and only cli uses Node", () => {
  expect(offenders(PACKAGE_ROOT)).toEqual([]);
});

test("every wrong import is caught, and no right one", () => {
  const files = { "biome.json": readFileSync(join(PACKAGE_ROOT, "biome.json"), "utf8") };
  const wrong = [];
  for (const from of LAYERS) {
    for (const to of [...LAYERS, "tests", "node"]) {
      const path = (up) => (to === "node" ? "node:fs" : `${up}${to}/a.ts`);
      const forms = {
        [`${from}/${to}.ts`]: `import { a } from "${path("../")}";`,
        [`${from}/inner/${to}-again.ts`]: `export { a } from "${path("../../")}";`,
        [`${from}/inner/${to}-later.ts`]: `await import("${path("../../")}");`,
      };
      Object.assign(files, forms);
      const allowed = to === "node" ? from === "cli" : to === from || RANKS[to] < RANKS[from];
      if (!allowed) wrong.push(...Object.keys(forms));
    }
  }
  expect(offenders(scratch(files)())).toEqual(wrong.sort());
});
