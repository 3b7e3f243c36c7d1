// A command's whole view of the outside, so that tests can run one in-process.
import { writeSync } from "node:fs";
import { isatty } from "node:tty";
import type { Files } from "../hdl/files.ts";
import { diskFiles } from "./disk.ts";
import { createOutputFile, type OutputFile, writeWhole } from "./output-file.ts";

export interface Terminal {
  readonly files: Files;
  /** Whether a person is watching standard error. */
  readonly interactive: boolean;
  /** For a failure that the command has reported itself. Throwing a `LatchworkError` does both. */
  exitCode: number;
  out(data: string | Uint8Array): void;
  err(text: string): void;
  input(): NodeJS.ReadableStream;
  create(path: string): OutputFile;
  /** Until the returned function is called, Ctrl-C calls `handler` and does not end the process. */
  onInterrupt(handler: () => void): () => void;
}

/** Thrown by `out` once its reader has gone, as after `| head`. */
export class ClosedPipe extends Error {}

/** Blocks until all is written, so a slow reader holds the command back and nothing is left over at exit. */
function writeAll(descriptor: number, data: string | Uint8Array): void {
  const bytes = typeof data === "string" ? Buffer.from(data) : data;
  for (let written = 0; written < bytes.length; ) {
    try {
      written += writeSync(descriptor, bytes, written);
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code === "EPIPE" || code === "EOF" || code === "ECONNRESET") throw new ClosedPipe();
      if (code !== "EAGAIN") throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
    }
  }
}

export function processTerminal(): Terminal {
  const [outIsConsole, interactive] = [isatty(1), isatty(2)];
  return {
    files: diskFiles,
    interactive,
    exitCode: 0,
    // A Windows console shows Unicode only through the streams.
    out: (data) => (outIsConsole ? void process.stdout.write(data) : writeAll(1, data)),
    err(text) {
      try {
        if (interactive) process.stderr.write(text);
        else writeAll(2, text);
      } catch {
        // There is nowhere left to report it.
      }
    },
    input: () => process.stdin,
    create: createOutputFile,
    onInterrupt(handler) {
      process.on("SIGINT", handler);
      return () => process.off("SIGINT", handler);
    },
  };
}

/** To the file of `--out`, or else to standard output. */
export function deliver(text: string, out: string | undefined, terminal: Terminal): void {
  if (out === undefined) terminal.out(text);
  else writeWhole(terminal.create(out), text);
}
