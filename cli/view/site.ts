// The built viewer: static files that need only a project.json beside them.
import { existsSync, mkdirSync, readdirSync, readFileSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import { fail } from "../../hdl/diagnostics.ts";
import { withSlashes } from "../../hdl/files.ts";
import { PACKAGE_ROOT } from "../disk.ts";
import { writeWhole } from "../output-file.ts";
import type { Terminal } from "../terminal.ts";

export const PROJECT_FILE = "project.json";

/** Each file's bytes, by its address below the site's root. */
export type Site = ReadonlyMap<string, Uint8Array>;

export function readSite(folder = join(PACKAGE_ROOT, "dist/site")): Site {
  if (!existsSync(join(folder, "index.html")))
    fail("missing-file", undefined, "the viewer has not been built", "run `npm run build` in Latchwork's folder");
  const names = readdirSync(folder, { recursive: true, encoding: "utf8" });
  return new Map(
    names
      .filter((name) => statSync(join(folder, name)).isFile())
      .map((name) => [name.replaceAll("\\", "/"), readFileSync(join(folder, name))]),
  );
}

/** Refuses to replace a page or a project.json that an earlier call did not write. */
export function writeSite(site: Site, project: string, written: string, terminal: Terminal): void {
  const folder = withSlashes(written);
  const marks = { "index.html": 'name="generator" content="Latchwork"', [PROJECT_FILE]: '"latchwork-project"' };
  for (const [name, mark] of Object.entries(marks)) {
    const path = join(folder, name);
    if (existsSync(path) && !readFileSync(path, "utf8").includes(mark))
      fail("unwritable-file", undefined, `${path} exists, and is not Latchwork's`, "name a new or empty folder");
  }
  for (const [name, content] of new Map<string, Uint8Array | string>([...site, [PROJECT_FILE, project]])) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeWhole(terminal.create(join(folder, name)), content);
  }
}
