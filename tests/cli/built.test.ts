// The package as it is built, used from a project of its own and run as a real process.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { cpSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { PACKAGE_ROOT } from "../../cli/disk.ts";
import { builtFolder } from "../support/built.ts";

const project = mkdtempSync(join(tmpdir(), "latchwork user "));
const installed = join(project, "node_modules/latchwork");
const tsc = join(PACKAGE_ROOT, "node_modules/typescript/bin/tsc");
const node = (...args: string[]) => spawnSync(process.execPath, args, { cwd: project, encoding: "utf8" });

beforeAll(() => {
  for (const path of ["package.json", "hdl/lib", "machines/dlxj"])
    cpSync(join(PACKAGE_ROOT, path), join(installed, path), { recursive: true });
  symlinkSync(join(PACKAGE_ROOT, "node_modules"), join(installed, "node_modules"), "junction");
  cpSync(builtFolder(), join(installed, "dist"), { recursive: true });
  writeFileSync(join(project, "a.lw"), "module M {\n in a\n out y\n y = not(a)\n}");
  writeFileSync(join(project, "v.txt"), `a\n${"0\n".repeat(300_000)}`);
});
afterAll(() => rmSync(project, { recursive: true, force: true }));

test("the manual's example passes strict types and runs, and misuse does not pass", () => {
  const [, example] = /```ts\n(.*?)```/s.exec(
    readFileSync(join(PACKAGE_ROOT, "docs/api.md"), "utf8").replaceAll("\r", ""),
  );
  const misuse = 'simulate(circuit, { engine: "fast" });\nconst n: number = counter.peek("count");\n';
  writeFileSync(join(project, "good.mts"), example);
  writeFileSync(join(project, "bad.mts"), example + misuse);
  const { stdout } = node(tsc, "--strict", "--module", "nodenext", "--target", "es2022", "good.mts", "bad.mts");
  expect(stdout.match(/^\S.*?(?=\()/gm)).toEqual(["bad.mts", "bad.mts"]);
  expect(node("good.mjs")).toMatchObject({ stdout: "5n 0101\n", stderr: "" });
});

async function stopEarly(stop: (child) => void) {
  const { bin } = JSON.parse(readFileSync(join(installed, "package.json"), "utf8"));
  const args = [join(installed, bin.latchwork), "sim", "a.lw", "--vectors", "v.txt"];
  const child = spawn(process.execPath, args, { cwd: project });
  let [stdout, stderr] = ["", ""];
  child.stderr.on("data", (data) => (stderr += data));
  child.stdout.on("data", (data) => {
    const first = !stdout.includes("1");
    stdout += data;
    if (first && stdout.includes("1")) stop(child);
  });
  const [status] = await once(child, "close");
  return { status, stdout, stderr };
}

test("a closed pipe ends the command quietly", async () => {
  expect(await stopEarly((child) => child.stdout.destroy())).toMatchObject({ status: 0, stderr: "" });
});

test("Ctrl-C stops it after a whole row", async () => {
  const { status, stdout, stderr } = await stopEarly((child) => child.kill("SIGINT"));
  const rows = stdout.split("\n").length - 2;
  expect([status, stdout.slice(-2)]).toEqual([130, "1\n"]);
  expect(stderr).toBe(`latchwork: stopped after ${rows.toLocaleString("en-US")} of 300,000 rows\n`);
});
