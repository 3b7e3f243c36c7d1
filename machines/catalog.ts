// Turns what a user calls a design into one. The bundled machines are whatever `machines/*/*.lw` declares.
import { compileFile, libraryOf, libraryParts } from "../compiler/compile.ts";
import type { Definition, Design } from "../compiler/design.ts";
import { declarationsIn } from "../compiler/elaborate/library.ts";
import { readBench } from "../compiler/formats/bench.ts";
import { readBlif } from "../compiler/formats/blif.ts";
import { readYosys } from "../compiler/formats/yosys/read.ts";
import { fail, suggest } from "../hdl/diagnostics.ts";
import { BUNDLED, type Files, readSource } from "../hdl/files.ts";
import type { Source } from "../hdl/source.ts";

export interface CatalogEntry {
  readonly name: string;
  /** One line. */
  readonly about: string;
  readonly path: string;
}

export interface LoadOptions {
  readonly files: Files;
  readonly top?: string;
  readonly set?: Record<string, string>;
}

const MACHINE_FILE = /^[^/]*\/[^/]+\/[^/]+\.lw$/;
// Bundled files are formatted, so a declaration starts at the margin and its closing brace stands there too.
const MACHINE = /((?:^\/\/.*\n)*)^machine +([\w-]+)[^{\n]*\{(.*\}|[\s\S]*?^\})/gm;

function firstSentence(text: string): string {
  return text
    .replace(/\s+/g, " ")
    .trim()
    .split(/\.(?: (?=[A-Z])|$)/)[0];
}

/** Scanning is far quicker than parsing every file. */
function machinesIn(files: Files, paths: readonly string[]): CatalogEntry[] {
  return paths.flatMap((path) => {
    const { text } = readSource(files, path);
    if (!/^machine /m.test(text)) return [];
    return Array.from(text.matchAll(MACHINE), ([, comment, name, body]) => {
      const stated = /\babout *=\s*"((?:[^"\\]|\\.)*)"/.exec(body)?.[1].replace(/\\(.)/g, "$1");
      return { name, about: stated ?? firstSentence(comment.replace(/^\/\//gm, "")), path };
    });
  });
}

function machineFiles(files: Files): string[] {
  return files.list(`${BUNDLED}machines`).filter((path) => MACHINE_FILE.test(path));
}

/** In the order of their files and, within one, as written. */
export function bundledMachines(files: Files): CatalogEntry[] {
  return machinesIn(files, machineFiles(files));
}

/** The library's modules, and the last module of each `machines/parts/NAME/NAME.lw`. */
export function bundledParts(files: Files): CatalogEntry[] {
  const paths = files.list(`${BUNDLED}machines/parts`).filter((path) => /\/([^/]+)\/\1\.lw$/.test(path));
  const larger = paths.flatMap((path) => declarationsIn(files, path).findLast(({ kind }) => kind === "module") ?? []);
  return [...libraryParts(files), ...larger].map(({ name, doc, path }) => ({
    name,
    about: firstSentence(doc ?? ""),
    path,
  }));
}

const READERS = new Map<string, (source: Source, top?: string) => Definition>([
  ["bench", readBench],
  ["blif", readBlif],
  ["json", readYosys],
]);

function loadFile(path: string, extension: string, options: LoadOptions): Design {
  if (extension === "lw") return compileFile(path, options);
  const { files, top, set = {} } = options;
  const source = readSource(files, path);
  const read = READERS.get(extension);
  if (!read) {
    const help = /^s?v$/.test(extension)
      ? "have Yosys convert it with `write_json`, and name that file"
      : "name a .lw, .bench, .blif or Yosys .json file; a program goes after its machine, as in `run mips-pipe sort.s`";
    return fail("unknown-format", undefined, `${path} is not a kind of design that Latchwork reads`, help);
  }
  const [parameter] = Object.keys(set);
  if (parameter !== undefined) {
    const message = `${path} has no parameter \`${parameter}\``;
    fail("unknown-name", undefined, message, "only .lw designs have parameters");
  }
  return { top: read(source, top), elaborate: libraryOf(files) };
}

/** Takes a bundled machine, a library part, or the path of a .lw, .bench, .blif or Yosys .json file. */
export function loadDesign(nameOrPath: string, options: LoadOptions): Design {
  const { files } = options;
  const path = nameOrPath.replaceAll("\\", "/");
  if (/[./]/.test(path)) return loadFile(path, /\.(\w+)$/.exec(path)?.[1].toLowerCase() ?? "", options);

  const isWanted = ({ name }: CatalogEntry): boolean => name === path;
  // A machine's name nearly always starts with its folder's, so the other folders are seldom read.
  const likely = machineFiles(files).filter((file) => path.startsWith(file.split("/")[1]));
  const entry =
    machinesIn(files, likely).find(isWanted) ??
    bundledMachines(files).find(isWanted) ??
    bundledParts(files).find(isWanted);
  if (entry) return compileFile(entry.path, { ...options, top: options.top ?? entry.name });

  const names = [...bundledMachines(files), ...bundledParts(files)].map(({ name }) => name);
  const file = [`${path}.lw`, `${path}/${path}.lw`].find((one) => files.read(one));
  const family = names.filter((name) => name.startsWith(`${path.toLowerCase()}-`));
  const help = file
    ? `did you mean the file \`${file}\`?`
    : family.length > 0
      ? `choose one of ${family.join(", ")}`
      : suggest(path, names, "`latchwork list` shows the bundled names; a file needs its ending, such as .lw");
  return fail("unknown-design", undefined, `there is no bundled machine or library part \`${path}\``, help);
}
