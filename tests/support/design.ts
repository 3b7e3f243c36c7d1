// Compiles source text that a test holds.
import { diskFiles } from "../../cli/disk.ts";
import { compileFile } from "../../compiler/compile.ts";
import { flatten } from "../../compiler/flatten.ts";
import { overlayFiles } from "../../hdl/files.ts";

/** `others` are more files, by path, for the text to import. */
export function designOf(text, { top = undefined, set = undefined, others = {} } = {}) {
  return compileFile("design.lw", { files: overlayFiles(diskFiles, { ...others, "design.lw": text }), top, set });
}

export function netlistOf(text, options = {}) {
  return flatten(designOf(text, options));
}
