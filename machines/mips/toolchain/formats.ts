// Object code: ELF, flat binaries, hex text and CMU's `.O` listings.

import { readImage } from "../../../compiler/image.ts";
import { hexDigits } from "../../../compiler/logic.ts";
import { decodeText } from "../../../hdl/decode.ts";
import { fail } from "../../../hdl/diagnostics.ts";
import { type Files, readBytes, readSource } from "../../../hdl/files.ts";
import { Disassembler } from "../../toolchain/disassembler.ts";
import { joinUnits, splitUnits } from "../../toolchain/memory-map.ts";
import { inOrder } from "../../toolchain/object-code.ts";
import { linesOf } from "../../toolchain/phrase.ts";
import type { Program, ProgramLine, Segment } from "../../toolchain/program.ts";
import type { Setup } from "../../toolchain/setup.ts";
import { nameOf, type Target } from "../../toolchain/target.ts";
import { elfOrder, readElf } from "./elf.ts";
import { hasDelaySlot, layoutOf, orderOf } from "./layout.ts";

const IMAGE_ENDING = /\.(hex|ihex|mem|bin|raw|img|rom)$/i;
const HEX_WORDS = /^(?:\s*(?:(?:0x)?[\da-f]{8}|[01]{32}|@[\da-f]+|(?:0x)?[\da-f]{8}:)(?!\S))+\s*$/i;
const ENTRY_MARK = /^[^\S\n]*\/\/[^\S\n]*entry:[^\S\n]*([\da-f]{1,8})\s*$/im;
const LISTED = /^\s*(?:\[[^\]]*\]\s*)?(?:0x)?([\da-f]{1,8})(?::\s*|\s+)(?:0x)?([\da-f]{8})(?!\w)/i;
/** As `writeListing` starts, whatever the file was then called. */
const OWN_LISTING = /^\s*0x[\da-f]+:\s+[\da-f]{8}[^\S\n]+(?![\da-f]{8})\.?[a-z]/i;

function segmentsOf(words: ReadonlyMap<number, bigint>, target: Target): Segment[] {
  const segments: (Segment & { units: bigint[] })[] = [];
  for (const [address, word] of inOrder(words)) {
    const units = splitUnits(word, 4, { unit: 8, order: orderOf(target) });
    const last = segments.at(-1);
    const space = target.memory.find("program", address)?.holds === "data" ? "data" : "program";
    if (last && last.address + last.units.length === address) last.units.push(...units);
    else segments.push({ space, address, units });
  }
  return segments;
}

/** By their addresses. */
function wordsOf({ segments }: Program, target: Target): [address: number, word: bigint][] {
  const words = new Map<number, bigint[]>();
  for (const { address: start, units, space } of segments) {
    if (space === "data" && target.memory.find(space, start) !== target.memory.find("program", start)) {
      const message = `object code for ${nameOf(target)} cannot fill its data memory`;
      fail("bad-image", undefined, message, "run the source, or have the program store its data");
    }
    for (const [i, unit] of units.entries()) {
      const [address, lane] = [start + i - ((start + i) % 4), (start + i) % 4];
      words.set(address, (words.get(address) ?? [0n, 0n, 0n, 0n]).with(lane, unit));
    }
  }
  const layout = { unit: 8, order: orderOf(target) };
  return inOrder(new Map(Array.from(words, ([address, units]) => [address, joinUnits(units, layout)])));
}

/** Words without an address start at the text segment. */
function readWords(files: Files, path: string, target: Target): Program {
  const { text } = layoutOf(target);
  const source = readSource(files, path);
  const image = readImage(files, path, { width: 32, words: 2 ** 30, order: orderOf(target) });
  const words = new Map(Array.from(image, ([index, word]) => [index * 4 + (index * 4 < text ? text : 0), word]));
  const mark = ENTRY_MARK.exec(source.text)?.[1];
  const entry = mark === undefined ? undefined : Number.parseInt(mark, 16);
  return { path, segments: segmentsOf(words, target), lines: [], symbols: [], entry };
}

/** A line is an address, a word and any text. Other lines, such as labels, are passed over. */
function readListing(files: Files, path: string, target: Target): Program {
  const words = new Map<number, bigint>();
  const lines: ProgramLine[] = [];
  for (const { text, span } of linesOf(readSource(files, path))) {
    const [, place, word] = LISTED.exec(text) ?? [];
    const example = "write it as `0x1c: 24020001 addiu r2,r0,1`";
    if (!word && /^\s*(\[.*\]\s*)?0x[\da-f]+:/i.test(text))
      fail("bad-image", span, "this line has no word of eight hex digits", example);
    if (!word) continue;
    const address = Number.parseInt(place, 16);
    if (address % 4 !== 0 || words.has(address))
      fail("bad-image", span, "this address is not a new multiple of 4", "give each word an address of its own");
    if (!target.memory.find("program", address))
      fail("no-memory", span, "there is no memory at this address", "run it on mips-cmu, or add --set MAP=split");
    words.set(address, BigInt(`0x${word}`));
    lines.push({ kind: "instruction", space: "program", address, length: 4, span });
  }
  if (words.size === 0)
    fail("bad-image", undefined, `${path} has no line with an address and a word`, "write each as `0x1c: 24020001`");
  return { path, segments: segmentsOf(words, target), lines, symbols: [] };
}

function isHexText(bytes: Uint8Array): boolean {
  const lines = decodeText(bytes)
    .replace(/(\/\/|#).*/g, "")
    .split("\n")
    .filter((line) => /\S/.test(line));
  return lines.length > 0 && lines.every((line) => line.length < 1000 && HEX_WORDS.test(line));
}

export function readObjectCode(files: Files, path: string, target: Target): Program | undefined {
  const bytes = readBytes(files, path);
  const order = elfOrder(bytes);
  if (order) {
    if (order !== orderOf(target) || !hasDelaySlot(target)) {
      const message = `${path} is for a ${order}-endian processor with a delay slot`;
      fail("bad-image", undefined, message, `give ${nameOf(target)} DELAY_SLOT=true and ORDER=${order}`);
    }
    const program = readElf(bytes, path, target);
    if (program.segments.length > 0) return program;
    fail("empty-program", undefined, `${path} has no instructions or data`, "build it again");
  }
  if (/\.o$/i.test(path) || OWN_LISTING.test(decodeText(bytes.subarray(0, 256))))
    return readListing(files, path, target);
  return IMAGE_ENDING.test(path) || isHexText(bytes) ? readWords(files, path, target) : undefined;
}

/** A flat binary does not state its byte order, but makes far more sense in one than in the other. */
function likelyOrder(bytes: Uint8Array, { machine }: Setup): string | undefined {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const common = machine?.isa?.instructions.filter(({ name }) =>
    /^(ADD|SUB|OR|LUI|[LS]W$|BEQ$|BNE$|JR|SYS|HALT)/.test(name),
  );
  let lead = 0;
  for (let at = 0; at + 4 <= Math.min(bytes.length, 4096); at += 4) {
    const isCommon = (little: boolean): number =>
      Number(common?.some(({ mask, value }) => (BigInt(view.getUint32(at, little)) & mask) === value) ?? 0);
    lead += isCommon(false) - isCommon(true);
  }
  return lead === 0 ? undefined : lead > 0 ? "big" : "little";
}

/** What a program's file says of the processor that it is for. */
export function parametersFor(setup: Setup & { readonly program?: string }): Record<string, string> {
  const { program, files, machine } = setup;
  const bytes = program === undefined ? undefined : files.read(program);
  if (!bytes || program === undefined) return {};
  const isFlat = IMAGE_ENDING.test(program) && bytes.includes(0) && bytes[0] < 0xfe;
  // The compiler's text does not state a byte order either, and mips-linux-gnu's is big.
  const compiled = elfOrder(bytes) ?? (/^\s*\.ident\s+"GCC/m.test(decodeText(bytes)) ? "big" : undefined);
  const order = compiled ?? (isFlat ? likelyOrder(bytes, setup) : undefined);
  const needed = [
    ["ORDER", order && `"${order}"`],
    ["DELAY_SLOT", compiled && "1"],
  ];
  return Object.fromEntries(needed.filter(([name, value]) => value && machine?.params.has(String(name))));
}

/** A word in hex on each line. `@` moves to a word's address, which is a quarter of its byte's. */
export function writeHex(program: Program, target: Target): string {
  let next = layoutOf(target).text;
  const lines = (program.entry ?? next) === next ? [] : [`// entry: ${program.entry?.toString(16)}`];
  for (const [address, word] of wordsOf(program, target)) {
    if (address !== next) lines.push(`@${(address / 4).toString(16)}`);
    lines.push(hexDigits(word, 32));
    next = address + 4;
  }
  return `${lines.join("\n")}\n`;
}

export function writeListing(program: Program, target: Target): string {
  const disassembler = new Disassembler(target);
  return wordsOf(program, target)
    .map(
      ([address, word]) =>
        `0x${address.toString(16)}:\t${hexDigits(word, 32)}\t${disassembler.wordText(word, address)}\n`,
    )
    .join("");
}
