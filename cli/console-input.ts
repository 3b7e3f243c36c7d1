// What a simulated program reads.
import { decodeText } from "../hdl/decode.ts";
import { type Files, readBytes } from "../hdl/files.ts";
import { INTERRUPTED } from "./progress.ts";
import type { Terminal } from "./terminal.ts";

/** Text reaches the program as UTF-8 with plain line ends, however it was saved. Anything else goes byte for byte. */
export function readInputFile(files: Files, path: string): string | Uint8Array {
  const bytes = readBytes(files, path);
  const text = decodeText(bytes);
  return /[^\P{Cc}\s]/u.test(text) ? bytes : text;
}

/** A Windows console ends each line with CR LF. A chunk may end inside a character, so this works on bytes. */
function withPlainLineEnds(chunk: Buffer): Buffer {
  return chunk.includes(0) ? chunk : Buffer.from(chunk.toString("latin1").replaceAll("\r\n", "\n"), "latin1");
}

/** Standard input is not touched until something is asked of it, so a program that reads nothing never waits. */
export class LazyInput {
  private readonly terminal: Terminal;
  private chunks?: AsyncIterator<string | Buffer>;

  constructor(terminal: Terminal) {
    this.terminal = terminal;
  }

  /** More input, `"end"`, or `"interrupted"` with the exit status set. */
  async next(): Promise<Uint8Array | "end" | "interrupted"> {
    this.chunks ??= this.terminal.input()[Symbol.asyncIterator]();
    let release = (): void => {};
    const interrupt = new Promise<undefined>((resolve) => {
      release = this.terminal.onInterrupt(() => resolve(undefined));
    });
    const chunk = await Promise.race([this.chunks.next(), interrupt]).finally(release);
    if (chunk) return chunk.done ? "end" : withPlainLineEnds(Buffer.from(chunk.value));
    this.terminal.exitCode = INTERRUPTED;
    return "interrupted";
  }

  /** Lets the process end although the input has not. */
  close(): void {
    if (this.chunks) (this.terminal.input() as { destroy?(): void }).destroy?.();
  }
}
