import { decodeText } from "./decode.ts";
import { fail } from "./diagnostics.ts";
import type { Source, Span } from "./source.ts";

/** Paths with this prefix name files that ship with Latchwork, such as `latchwork:hdl/lib/adders.lw`. */
export const BUNDLED = "latchwork:";

/** The core's only way to files, so that it runs the same over a disk and in a browser. Paths use "/". */
export interface Files {
  read(path: string): Uint8Array | undefined;
  /** The paths of all files below a bundled folder, sorted. */
  list(folder: string): string[];
  /** The same for all paths that lead to one file, such as `alu.lw` and `ALU.lw` on Windows. By default, the path. */
  identity?(path: string): string;
}

export function identityOf(files: Files, path: string): string {
  return files.identity?.(path) ?? path;
}

/** Windows users part folders with backslashes, and their scripts should work everywhere. */
export function withSlashes(path: string): string {
  return path.replaceAll("\\", "/");
}

/** Resolves `path` as written in the file `from`. */
export function resolvePath(from: string, path: string): string {
  const written = withSlashes(path);
  const absolute = /^(\/|[A-Za-z]+:)/.test(written);
  const joined = absolute ? written : withSlashes(from).replace(/[^/:]*$/, "") + written;
  const root = /^([A-Za-z]+:)?\/*/.exec(joined)?.[0] ?? "";
  const parts: string[] = [];
  for (const part of joined.slice(root.length).split("/")) {
    if (part === ".." && parts.length > 0 && parts.at(-1) !== "..") parts.pop();
    else if (part !== "." && part !== "" && !(part === ".." && root !== "")) parts.push(part);
  }
  return root + parts.join("/");
}

/** `at` is the place that asked for the file. */
export function readBytes(files: Files, path: string, at?: Span): Uint8Array {
  return files.read(path) ?? fail("missing-file", at, `there is no file ${path}`, "check the path and its spelling");
}

export function readSource(files: Files, path: string, at?: Span): Source {
  return { path, text: decodeText(readBytes(files, path, at)) };
}

/** `base` with some files replaced or added from memory. */
export function overlayFiles(base: Files, texts: Readonly<Record<string, string>>): Files {
  const held = new Map(Object.entries(texts).map(([path, text]) => [identityOf(base, path), text]));
  return {
    read(path) {
      const text = held.get(identityOf(base, path));
      return text === undefined ? base.read(path) : new TextEncoder().encode(text);
    },
    identity: (path) => identityOf(base, path),
    list: (folder) => base.list(folder),
  };
}
