// Which file of hdl/lib declares each name. Scanning is far quicker than parsing them all.
import { BUNDLED, type Files, readSource } from "../../hdl/files.ts";

export interface LibraryEntry {
  readonly kind: string;
  readonly name: string;
  readonly doc?: string;
  readonly path: string;
}

// Bundled files are formatted, so a declaration starts at the margin.
const DECLARATION = /((?:^\/\/.*\n)*)^(module|enum|bundle|params|const|isa) +(\w+)/gm;

export function declarationsIn(files: Files, path: string): LibraryEntry[] {
  return Array.from(readSource(files, path).text.matchAll(DECLARATION), ([, comment, kind, name]) => {
    return { kind, name, path, doc: comment.replace(/^\/\/ ?/gm, "").trim() || undefined };
  });
}

const indexes = new WeakMap<Files, Map<string, LibraryEntry>>();

export function libraryIndex(files: Files): ReadonlyMap<string, LibraryEntry> {
  let index = indexes.get(files);
  if (index) return index;
  index = new Map();
  for (const path of files.list(`${BUNDLED}hdl/lib`).filter((one) => one.endsWith(".lw"))) {
    for (const entry of declarationsIn(files, path)) index.set(entry.name, entry);
  }
  indexes.set(files, index);
  return index;
}
