import { closeSync, existsSync, fstatSync, openSync, readdirSync, readSync, realpathSync, statSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { fail } from "../hdl/diagnostics.ts";
import { BUNDLED, type Files, withSlashes } from "../hdl/files.ts";

function findPackageRoot(): string {
  let folder = dirname(fileURLToPath(import.meta.url));
  while (!existsSync(join(folder, "package.json")) && folder !== dirname(folder)) folder = dirname(folder);
  return folder;
}

export const PACKAGE_ROOT = findPackageRoot();

export function diskPath(path: string): string {
  return path.startsWith(BUNDLED) ? join(PACKAGE_ROOT, path.slice(BUNDLED.length)) : withSlashes(path);
}

const MOST_MEBIBYTES = 256;

/** Reads in pieces, since a pipe or a device does not tell its size. Gives up past the limit. */
function readLimited(path: string): Uint8Array | undefined {
  const limit = MOST_MEBIBYTES * 2 ** 20;
  const descriptor = openSync(path, "r");
  try {
    const stated = fstatSync(descriptor).size;
    const pieces: Buffer[] = [];
    for (let total = 0; Math.max(total, stated) <= limit; ) {
      const piece = Buffer.allocUnsafe(Math.max(stated - total, 1 << 16));
      const length = readSync(descriptor, piece);
      if (length === 0) return Buffer.concat(pieces);
      pieces.push(length === piece.length ? piece : Buffer.from(piece.subarray(0, length)));
      total += length;
    }
    return undefined;
  } finally {
    closeSync(descriptor);
  }
}

export const diskFiles: Files = {
  read(path) {
    let bytes: Uint8Array | undefined;
    try {
      bytes = readLimited(diskPath(path));
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code === "ENOENT" || code === "ENOTDIR") return undefined;
      if (code === "EISDIR") return fail("unreadable-file", undefined, `${path} is a folder`, "name a file inside it");
      if (code === "EBUSY")
        return fail(
          "unreadable-file",
          undefined,
          `cannot read ${path}: it is open in another program`,
          "close it there",
        );
      return fail("unreadable-file", undefined, `cannot read ${path} (${code})`, "check the file's permissions");
    }
    return (
      bytes ?? fail("too-large", undefined, `${path} is over ${MOST_MEBIBYTES} MiB`, "split it into smaller files")
    );
  },
  list(folder) {
    return readdirSync(diskPath(folder), { recursive: true, encoding: "utf8" })
      .map((name) => `${folder}/${name.replaceAll("\\", "/")}`)
      .filter((path) => statSync(diskPath(path)).isFile())
      .sort();
  },
  identity(path) {
    if (path.startsWith(BUNDLED)) return path;
    let real = resolve(withSlashes(path));
    try {
      real = realpathSync.native(real);
    } catch {
      // An editor's file may not be on the disk yet.
    }
    return process.platform === "win32" ? real.toLowerCase() : real;
  },
};
