// Which file of hdl/lib declares each name. Scanning is far quicker than parsing them all.
import { BUNDLED, type Files, readSource } from "../../hdl/files.ts";

export interface LibraryEntry {
  readonly kind: string;
  readonly name: string;
  readonly doc?: string;
  readonly path: string;
}

// The library is formatted, so a declaration starts at the margin.
const DECLARATION = /((?:^\/\/.*\n)*)^(module|enum|bundle|const|isa) +(\w+)/gm;

const indexes = new WeakMap<Files, Map<string, LibraryEntry>>();

export function libraryIndex(files: Files): ReadonlyMap<string, LibraryEntry> {
  let index = indexes.get(files);
  if (index) return index;
  index = new Map();
  for (const path of files.list(`${BUNDLED}hdl/lib`).filter((one) => one.endsWith(".lw"))) {
    for (const [, comment, kind, name] of readSource(files, path).text.matchAll(DECLARATION))
      index.set(name, { kind, name, path, doc: comment.replace(/^\/\/ ?/gm, "").trim() || undefined });
  }
  indexes.set(files, index);
  return index;
}
