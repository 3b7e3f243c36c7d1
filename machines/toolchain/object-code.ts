// Programs as files: source text, a family's own formats, or memory images.
import { readImage } from "../../compiler/image.ts";
import { hexDigits, ones } from "../../compiler/logic.ts";
import { fail, suggest } from "../../hdl/diagnostics.ts";
import { BUNDLED, type Files, overlayFiles, readSource, resolvePath } from "../../hdl/files.ts";
import { placeOf } from "../../hdl/source.ts";
import { assemble } from "./assembler.ts";
import { entryOf, textEntry } from "./entries.ts";
import { laneOf, type Region, splitUnits } from "./memory-map.ts";
import type { Program, Segment } from "./program.ts";
import { machineOf, type Target } from "./target.ts";

const IMAGE_ENDING = /\.(hex|ihex|mem|bin|raw|img|rom)$/i;
const MEMORY_MARK = /^[^\S\n]*\/\/[^\S\n]*memory:[^\S\n]*(\S+)[^\S\n]*$/gm;
const ENTRY_MARK = /^[^\S\n]*\/\/[^\S\n]*entry:[^\S\n]*([\da-f]{1,12})[^\S\n]*$/im;

/** The words that a program sets in each memory, over what the memory starts with. */
export function wordsOf(program: Program, { memory }: Target): Map<Region, Map<number, bigint>> {
  const images = new Map<Region, Map<number, bigint>>();
  for (const { space, address, units } of program.segments) {
    for (const [i, unit] of units.entries()) {
      const region = memory.find(space, address + i);
      if (!region) {
        const message = `${program.path} fills address 0x${(address + i).toString(16)}, where there is no memory`;
        fail("no-memory", undefined, message, memory.describe(space));
      }
      const words = images.get(region) ?? new Map<number, bigint>();
      const [word, shift] = laneOf(region, address + i);
      const before = words.get(word) ?? region.memory.init.get(word) ?? 0n;
      images.set(region, words.set(word, (before & ~(ones(region.unit) << shift)) | (unit << shift)));
    }
  }
  return images;
}

export function inOrder(words: ReadonlyMap<number, bigint>): [address: number, word: bigint][] {
  return [...words].sort(([a], [b]) => a - b);
}

/** The family's format, or else a word in hex on each line, as Verilog's `$readmemh` reads. */
export function writeObject(program: Program, target: Target): string {
  if (target.dialect.write) return target.dialect.write(program, target);
  const first = target.memory.regionsOf("program").at(0);
  const { entry = first?.base } = program;
  const lines = entry === first?.base ? [] : [`// entry: ${entry?.toString(16)}`];
  const images = [...wordsOf(program, target)].sort(([a], [b]) => Number(b === first) - Number(a === first));
  for (const [region, words] of images) {
    if (region !== first) lines.push(`// memory: ${region.label}`);
    let next = 0;
    for (const [address, word] of inOrder(words)) {
      if (address !== next) lines.push(`@${address.toString(16)}`);
      lines.push(hexDigits(word, region.memory.type.width));
      next = address + 1;
    }
  }
  return lines.map((line) => `${line}\n`).join("");
}

function readSegments(files: Files, path: string, region: Region): Segment[] {
  const { memory, unit, unitsPerWord, base, label, holds = "program" } = region;
  const { order, words, type } = memory;
  const space = holds === "program" || holds === "data" ? holds : label;
  const segments: (Segment & { units: bigint[] })[] = [];
  for (const [index, word] of inOrder(readImage(files, path, { width: type.width, words, order }))) {
    const [address, units] = [base + index * unitsPerWord, splitUnits(word, unitsPerWord, { unit, order })];
    const last = segments.at(-1);
    if (last && last.address + last.units.length === address) last.units.push(...units);
    else segments.push({ space, address, units });
  }
  return segments;
}

/** An image fills the program memory, and after a line `// memory: LABEL` that one. */
function readImageProgram(files: Files, path: string, target: Target): Program {
  const { name, span } = machineOf(target);
  const first = target.memory.regionsOf("program").at(0);
  if (!first) fail("no-memory", span, `${name} has no memory for a program`, "add an entry `memory main = PATH`");
  const source = readSource(files, path);
  const { text } = source;
  const marks = [...text.matchAll(MEMORY_MARK)];
  // Each part is read with those before it blanked, so that errors keep their lines.
  const partOf = (from: number, to?: number): Files =>
    marks.length === 0
      ? files
      : overlayFiles(files, { [path]: text.slice(0, from).replace(/[^\n]/g, "") + text.slice(from, to) });
  const others = marks.flatMap(({ 0: mark, 1: label, index }, i) => {
    const region = target.memory.regions.find((one) => one.label === label);
    if (region) return readSegments(partOf(index, marks[i + 1]?.index), path, region);
    const labels = target.memory.regions.map((one) => one.label);
    const at = { source, start: index, end: index + mark.length };
    return fail(
      "bad-image",
      at,
      `${name} has no memory \`${label}\``,
      suggest(label, labels, `it has ${labels.join(", ")}`),
    );
  });
  const entry = ENTRY_MARK.exec(text)?.[1];
  const segments = [...readSegments(partOf(0, marks[0]?.index), path, first), ...others];
  return { path, segments, lines: [], symbols: [], entry: entry ? Number.parseInt(entry, 16) : undefined };
}

export function readObject(files: Files, path: string, target: Target): Program {
  return target.dialect.read?.(files, path, target) ?? readImageProgram(files, path, target);
}

/** Nothing but hex words, one of which starts with a digit as no mnemonic does. */
function looksLikeImage(text: string): boolean {
  const words = text.replace(/\/\/.*/g, "");
  return /^[\s\da-f@]*$/i.test(words) && /^\d/m.test(words);
}

/** The manual calls the bundled programs by their bare names. */
function refuseBundledName(files: Files, path: string, target: Target): void {
  const example = examplePath(target);
  if (!example?.startsWith(BUNDLED) || /[/\\]/.test(path) || files.read(path)) return;
  const near = [resolvePath(example, "."), `${BUNDLED}machines`].flatMap((folder) => files.list(folder));
  const bundled = near.find((one) => one.endsWith(`/${path}`));
  if (bundled) fail("missing-file", undefined, `there is no file ${path}`, `for the bundled one, write ${bundled}`);
}

/** Assembles or loads a file, as its ending or else its contents say. */
export function readProgram(files: Files, path: string, target: Target): Program {
  machineOf(target);
  refuseBundledName(files, path, target);
  const own = target.dialect.read?.(files, path, target);
  if (own) return own;
  const source = readSource(files, path);
  if (IMAGE_ENDING.test(path) || looksLikeImage(source.text)) return readImageProgram(files, path, target);
  if (source.text.includes("\0"))
    fail("unknown-format", undefined, `${path} is not text`, "if it is a raw memory image, end its name in .bin");
  return refuseEmpty(assemble(source, target));
}

export function refuseEmpty(program: Program): Program {
  if (program.segments.length > 0) return program;
  return fail(
    "empty-program",
    undefined,
    `${program.path} has no instructions or data`,
    "check that the file was saved",
  );
}

/** The path of the program that the machine's `example` entry names. */
export function examplePath({ netlist }: Target): string | undefined {
  const [entry, path] = [entryOf(netlist, "example"), textEntry(netlist, "example")];
  return entry && path !== undefined ? resolvePath(entry.span.source.path, path) : undefined;
}

/** The named program, or else the machine's example. A machine with neither runs what its memories start with. */
export function chooseProgram(
  files: Files,
  path: string | undefined,
  target: Target,
  notice: (text: string) => void,
): Program | undefined {
  if (path !== undefined) {
    const program = readProgram(files, path, target);
    const caveat = target.dialect.caveat?.(program, target);
    if (caveat) notice(`${caveat.span ? placeOf(caveat.span) : path}: ${caveat.message}; ${caveat.help}`);
    return program;
  }
  const example = examplePath(target);
  if (example !== undefined) {
    notice(`no program was named, so this is the example ${example}`);
    return readProgram(files, example, target);
  }
  const { machine, memory } = target;
  const regions = memory.regionsOf("program");
  if (!machine || regions.length === 0 || regions.some((region) => region.memory.init.size > 0)) return undefined;
  return fail(
    "no-program",
    undefined,
    `${machine.name} has no program to run`,
    "name a program's file after the design",
  );
}
