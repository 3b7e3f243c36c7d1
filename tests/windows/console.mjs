// A Windows user's folder and command prompt. Latchwork is installed in the current folder, and X: is a second drive.
import { equal } from "node:assert/strict";
import { spawn, spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";

const MAIN = resolve("node_modules/latchwork/dist/cli/main.js");

/** A new folder whose files have Windows' line ends. */
export function folderWith(files = {}, parent = process.cwd()) {
  const cwd = mkdtempSync(join(parent, "Zoë's lab "));
  const path = (name = "") => join(cwd, name);
  function write(name, text) {
    mkdirSync(dirname(path(name)), { recursive: true });
    writeFileSync(path(name), text.replaceAll("\n", "\r\n"));
  }
  for (const [name, text] of Object.entries(files)) write(name, text);

  /** Types a line into cmd.exe. */
  const attempt = (line, input) => spawnSync(line, { cwd, input, shell: true, encoding: "utf8", timeout: 240_000 });
  return {
    path,
    write,
    attempt,
    read: (name) => readFileSync(path(name), "utf8"),
    type(line, input) {
      const { status, stdout, stderr } = attempt(line, input);
      equal(status, 0, `${line}\n${stdout}${stderr}`);
      return stdout;
    },
    /** With no shell between, so that the process itself can be ended. */
    start(t, ...args) {
      const child = spawn(process.execPath, [MAIN, ...args], { cwd });
      t.after(() => child.kill());
      return child;
    },
  };
}
