import { existsSync, mkdirSync, rmSync, writeFileSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import type { Command } from "commander";
import { fail } from "../../hdl/diagnostics.ts";
import { withSlashes } from "../../hdl/files.ts";
import { copyMachine } from "../../machines/copy.ts";
import { addExamples } from "../arguments.ts";
import { moveIntoPlace } from "../output-file.ts";
import type { Terminal } from "../terminal.ts";

/** The folder appears whole or not at all. */
function writeFolder(folder: string, contents: ReadonlyMap<string, string | Uint8Array>): void {
  const draft = `${folder}.${process.pid}.tmp`;
  try {
    for (const [path, content] of contents) {
      mkdirSync(dirname(join(draft, path)), { recursive: true });
      writeFileSync(join(draft, path), content);
    }
    moveIntoPlace(draft, folder);
  } finally {
    rmSync(draft, { recursive: true, force: true });
  }
}

export function define(command: Command, terminal: Terminal): void {
  command
    .description("Copy a bundled machine into a new folder, with its programs and a test, for you to change.")
    .argument("<name>", "the new folder; its last part names the machine")
    .option("--from <machine>", "the machine to copy", "dlxj")
    .action((path: string, { from }: { from: string }) => {
      const folder = resolve(withSlashes(path));
      if (existsSync(folder))
        fail("file-exists", undefined, `${path} exists already`, "choose another name, or move it away");
      const name = basename(folder);
      const contents = copyMachine(terminal.files, from, name);
      writeFolder(folder, contents);
      const steps = ["test *", `run ${name}`, `view ${name}`].map((step) => `  latchwork ${step}.lw\n`).join("");
      terminal.out(`Copied ${from} to ${path} (${contents.size} files). In that folder, try:\n${steps}`);
    });
  addExamples(command, "new my-cpu --from dlxj");
}
