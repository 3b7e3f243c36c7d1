import { globSync } from "tinyglobby";
import { withSlashes } from "../hdl/files.ts";

/** The files that match, as `folder` sees them. Only `*` is special, since students' folders hold brackets and the like. */
export function matchingFiles(pattern: string, folder = "."): string[] {
  const written = withSlashes(pattern);
  // No relative path leads to another drive, so a whole path is searched from its own folder.
  const start = /^([A-Za-z]:)?\/([^*]*\/)?/.exec(written)?.[0] ?? "";
  const escaped = written.slice(start.length).replace(/[()[\]{}?!+@|]/g, "\\$&");
  return globSync(escaped, { cwd: start || folder, expandDirectories: false, caseSensitiveMatch: false })
    .map((path) => start + path)
    .sort();
}

/** Windows' shells leave `*.lw` to the program. A pattern that matches nothing stays, to be reported as missing. */
export function expandWildcards(paths: readonly string[]): string[] {
  return paths.flatMap((path) => {
    const found = path.includes("*") ? matchingFiles(path) : [];
    return found.length > 0 ? found : [path];
  });
}
