// Text that is too long to hold, from a file or standard input, gzipped or not.
import { createReadStream } from "node:fs";
import { pipeline, Readable } from "node:stream";
import { createGunzip } from "node:zlib";
import { decodePieces } from "../hdl/decode.ts";
import { fail } from "../hdl/diagnostics.ts";
import { diskPath } from "./disk.ts";
import type { Terminal } from "./terminal.ts";

/** Enough to tell gzip, and the text's encoding. */
const HEAD_BYTES = 16;

async function* unzipped(stream: NodeJS.ReadableStream): AsyncGenerator<Uint8Array> {
  const pieces = stream[Symbol.asyncIterator]() as AsyncIterableIterator<Buffer>;
  let head = Buffer.alloc(0);
  while (head.length < HEAD_BYTES) {
    const { done, value } = await pieces.next();
    if (done) break;
    head = Buffer.concat([head, value]);
  }
  async function* whole(): AsyncGenerator<Uint8Array> {
    yield head;
    yield* pieces;
  }
  const isZipped = head[0] === 0x1f && head[1] === 0x8b;
  // A failure reaches the reader through the last stream.
  yield* isZipped ? pipeline(Readable.from(whole()), createGunzip(), () => undefined) : whole();
}

/** The path `-` is standard input. */
export async function* streamText(path: string, terminal: Terminal): AsyncGenerator<string> {
  try {
    yield* decodePieces(unzipped(path === "-" ? terminal.input() : createReadStream(diskPath(path))));
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === undefined) throw error;
    if (code === "ENOENT" || code === "ENOTDIR")
      fail("missing-file", undefined, `there is no file ${path}`, "check the path and its spelling");
    if (code === "EISDIR") fail("unreadable-file", undefined, `${path} is a folder`, "name a file inside it");
    if (code.startsWith("Z_"))
      fail("unreadable-file", undefined, `${path} is gzipped, but damaged or cut short`, "copy or compress it again");
    fail("unreadable-file", undefined, `cannot read ${path} (${code})`, "check the file's permissions");
  }
}
