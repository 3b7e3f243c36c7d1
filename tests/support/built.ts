// The command as it is built, for tests that need real processes.
import { execFileSync, spawnSync } from "node:child_process";
import { join } from "node:path";
import { PACKAGE_ROOT } from "../../cli/disk.ts";

let dist: string | undefined;

/** A fresh `dist` without the viewer, made once by each worker. Below node_modules it still finds the package. */
export function builtFolder() {
  if (dist) return dist;
  dist = join(PACKAGE_ROOT, `node_modules/.cache/latchwork-${process.env.VITEST_POOL_ID}`);
  const tsc = join(PACKAGE_ROOT, "node_modules/typescript/bin/tsc");
  execFileSync(process.execPath, [tsc, "-p", PACKAGE_ROOT, "--noCheck", "--emitDeclarationOnly", "--outDir", dist]);
  execFileSync(process.execPath, [join(PACKAGE_ROOT, "bundle.js"), dist]);
  return dist;
}

export const builtCommand = () => join(builtFolder(), "cli/main.js");

export function runBuilt(cwd: string, ...args: string[]) {
  return spawnSync(process.execPath, [builtCommand(), ...args], { cwd, encoding: "utf8" });
}
