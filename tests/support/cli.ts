import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { Readable } from "node:stream";
import { onTestFinished } from "vitest";
import { diskFiles } from "../../cli/disk.ts";
import { createOutputFile } from "../../cli/output-file.ts";
import { runProgram } from "../../cli/program.ts";
import type { Terminal } from "../../cli/terminal.ts";

/** A terminal that keeps what is printed. `interrupt` presses Ctrl-C. */
export function recordingTerminal({
  input = "",
  ...changes
}: Partial<Omit<Terminal, "input">> & { input?: string } = {}) {
  const printed: Buffer[] = [];
  const handlers = new Set<() => void>();
  let errors = "";
  const terminal: Terminal = {
    files: diskFiles,
    interactive: false,
    exitCode: 0,
    out: (data) => void printed.push(Buffer.from(data)),
    err(text) {
      errors += text;
    },
    input: () => Readable.from([Buffer.from(input)]),
    create: createOutputFile,
    onInterrupt(handler) {
      handlers.add(handler);
      return () => handlers.delete(handler);
    },
    ...changes,
  };
  return {
    terminal,
    stdout: () => Buffer.concat(printed).toString(),
    stderr: () => errors,
    interrupt() {
      for (const handler of handlers) handler();
    },
  };
}

/** Runs a command in this process, on the real disk. `options` sets standard input or replaces parts of the terminal. */
export async function latchworkWith(options: Parameters<typeof recordingTerminal>[0], ...args: string[]) {
  const { terminal, stdout, stderr } = recordingTerminal(options);
  const status = await runProgram(args, terminal);
  return { status, stdout: stdout(), stderr: stderr() };
}

export function latchwork(...args: string[]) {
  return latchworkWith({}, ...args);
}

/** Writes files into a new folder that lasts as long as the test. Returns a function from a name to its path. */
export function scratch(contents: Record<string, string | Uint8Array> = {}) {
  const folder = mkdtempSync(join(tmpdir(), "latchwork test "));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  const pathOf = (name = "") => join(folder, name).replaceAll("\\", "/");
  for (const [name, content] of Object.entries(contents)) {
    mkdirSync(dirname(pathOf(name)), { recursive: true });
    writeFileSync(pathOf(name), content);
  }
  return pathOf;
}
