// node bundle.js [FOLDER]
// Writes the command and the library to FOLDER/cli. As some hundred modules, they took a third of a short run to load.
import { rmSync } from "node:fs";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { buildSync } from "esbuild";
import { globSync } from "tinyglobby";

const root = fileURLToPath(new URL(".", import.meta.url));
const outdir = join(resolve(root, process.argv[2] ?? "dist"), "cli");

for (const stale of globSync("part-*.js", { cwd: outdir, absolute: true })) rmSync(stale);
buildSync({
  absWorkingDir: root,
  entryPoints: ["cli/main.ts", "cli/api.ts", "cli/batch/worker.ts"],
  outdir,
  // All in one folder, since cli/batch/pool.ts looks for its worker beside itself.
  entryNames: "[name]",
  chunkNames: "part-[hash]",
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "node",
  target: "node20",
  packages: "external",
});
