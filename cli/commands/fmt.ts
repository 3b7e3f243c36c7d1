import type { Command } from "commander";
import { type Diagnostic, fail, LatchworkError } from "../../hdl/diagnostics.ts";
import { readBytes, readSource } from "../../hdl/files.ts";
import { format } from "../../hdl/format.ts";
import { addExamples } from "../arguments.ts";
import { writeWhole } from "../output-file.ts";
import type { Terminal } from "../terminal.ts";
import { expandWildcards } from "../wildcards.ts";

/** Returns whether the file was formatted already. */
function formatFile(path: string, rewrite: boolean, terminal: Terminal): boolean {
  const source = readSource(terminal.files, path);
  if (!/\.lw$/i.test(path)) fail("unknown-format", undefined, `${path} is not a .lw file`, "fmt takes only .lw files");
  const formatted = format(source);
  if (formatted === source.text) return true;
  if (rewrite) {
    // Keeping Windows line ends keeps the change small in version control.
    const windows = /\r\0?\n/.test(Buffer.from(readBytes(terminal.files, path)).toString("latin1"));
    writeWhole(terminal.create(path), windows ? formatted.replaceAll("\n", "\r\n") : formatted);
  }
  return false;
}

export function define(command: Command, terminal: Terminal): void {
  command
    .description("Format .lw files in place. A file with a syntax error is reported and left as it is.")
    .argument("<files...>", "the .lw files")
    .option("--check", "change nothing; name the files that are not formatted, and fail if there are any")
    .action((paths: string[], { check }: { check?: boolean }) => {
      let diagnostics: Diagnostic[] = [];
      for (const path of expandWildcards(paths)) {
        try {
          if (formatFile(path, !check, terminal) || !check) continue;
          terminal.exitCode = 1;
          terminal.out(`${path} is not formatted\n`);
        } catch (error) {
          if (!(error instanceof LatchworkError)) throw error;
          diagnostics = diagnostics.concat(error.diagnostics);
        }
      }
      if (diagnostics.length > 0) throw new LatchworkError(diagnostics);
    });
  addExamples(command, "fmt cpu.lw alu.lw", "fmt --check *.lw");
}
