// npm run test:windows [-- TITLE]
// Installs the packed product in a new Wine prefix, and has Windows' Node run journeys.mjs on it.
import { execFileSync, spawnSync } from "node:child_process";
import {
  closeSync,
  copyFileSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  openSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { PACKAGE_ROOT } from "../../cli/disk.ts";

const { WINDOWS_NODE = "" } = process.env;
if (!existsSync(WINDOWS_NODE) || spawnSync("wine", ["--version"]).status !== 0) {
  console.error("This needs Wine, and WINDOWS_NODE set to the node.exe of Node for Windows.");
  process.exit(1);
}

const folder = mkdtempSync(join(tmpdir(), "latchwork-windows-"));
const prefix = join(folder, "prefix");
const course = join(prefix, "drive_c/My Course");
const env = { ...process.env, WINEPREFIX: prefix, WINEDEBUG: "-all", WINEPATH: "C:\\nodejs" };

/** Wine would let root write to a read-only file. */
const AS_A_USER =
  process.getuid?.() === 0 ? ["setpriv", "--bounding-set=-dac_override", "--inh-caps=-dac_override"] : [];

/** Windows' Node cannot use a Unix pipe, so its output passes through a file. */
function wine(cwd: string, ...args: string[]) {
  const log = join(folder, "log");
  const descriptor = openSync(log, "w");
  const [program, ...rest] = [...AS_A_USER, "wine", ...args];
  const { status } = spawnSync(program, rest, {
    cwd,
    env,
    stdio: ["ignore", descriptor, descriptor],
    timeout: 900_000,
  });
  closeSync(descriptor);
  process.stdout.write(readFileSync(log));
  if (status !== 0) throw new Error(`wine ${args.join(" ")} failed`);
}

try {
  wine(folder, "winecfg", "-v", "win10");
  for (const made of [course, join(prefix, "drive_c/nodejs"), join(folder, "second")]) mkdirSync(made);
  symlinkSync(join(folder, "second"), join(prefix, "dosdevices/x:"));
  copyFileSync(WINDOWS_NODE, join(prefix, "drive_c/nodejs/node.exe"));

  execFileSync("npm", ["pack", "--silent", "--pack-destination", folder], { cwd: PACKAGE_ROOT });
  const { name, version, bin } = JSON.parse(readFileSync(join(PACKAGE_ROOT, "package.json"), "utf8"));
  writeFileSync(join(course, "package.json"), "{}");
  const flags = ["--prefer-offline", "--no-audit", "--no-fund"];
  execFileSync("npm", ["install", ...flags, join(folder, `${name}-${version}.tgz`)], { cwd: course });
  // The latchwork.cmd that npm writes leans on a quirk of cmd.exe that Wine 8 lacks.
  writeFileSync(
    join(prefix, "drive_c/nodejs/latchwork.cmd"),
    `@node "C:\\My Course\\node_modules\\${name}\\${bin[name]}" %*\r\n`,
  );

  const only = process.argv.slice(2).map((title) => `--test-name-pattern=${title}`);
  wine(course, "node", "--test-reporter=spec", ...only, `Z:${join(PACKAGE_ROOT, "tests/windows/journeys.mjs")}`);
} catch (error) {
  console.error(String(error));
  process.exitCode = 1;
} finally {
  for (const flag of ["--kill", "--wait"]) spawnSync("wineserver", [flag], { env });
  rmSync(folder, { recursive: true, force: true });
}
