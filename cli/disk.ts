import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { fail } from "../hdl/diagnostics.ts";
import { BUNDLED, type Files } from "../hdl/files.ts";

function findPackageRoot(): string {
  let folder = dirname(fileURLToPath(import.meta.url));
  while (!existsSync(join(folder, "package.json")) && folder !== dirname(folder)) folder = dirname(folder);
  return folder;
}

export const PACKAGE_ROOT = findPackageRoot();

export function diskPath(path: string): string {
  return path.startsWith(BUNDLED) ? join(PACKAGE_ROOT, path.slice(BUNDLED.length)) : path;
}

export const diskFiles: Files = {
  read(path) {
    try {
      return readFileSync(diskPath(path));
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code === "ENOENT" || code === "ENOTDIR") return undefined;
      if (code === "EISDIR") return fail("unreadable-file", undefined, `${path} is a folder`, "name a file inside it");
      return fail(
        "unreadable-file",
        undefined,
        `cannot read ${path} (${code})`,
        "check the file's permissions and size",
      );
    }
  },
  list(folder) {
    return readdirSync(diskPath(folder), { recursive: true, encoding: "utf8" })
      .map((name) => `${folder}/${name.replaceAll("\\", "/")}`)
      .filter((path) => statSync(diskPath(path)).isFile())
      .sort();
  },
};
