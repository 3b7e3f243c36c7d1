// Programs in hex: the course's `prog` files of one word on each line, and lines of `address: word`.
import { type Diagnostic, fail } from "../../hdl/diagnostics.ts";
import { placeOf, type Source } from "../../hdl/source.ts";
import { eachChecked } from "../toolchain/faults.ts";
import { splitUnits } from "../toolchain/memory-map.ts";
import type { Program, Segment } from "../toolchain/program.ts";
import type { Target } from "../toolchain/target.ts";
import { type Word, wordsByLine } from "./words.ts";

const ADDRESS = /^(?:0x)?([\da-f]{1,8}):$/i;
const WHOLE_WORD = /^(?:0x)?[\da-f]{8}$/i;
const SHORT_WORD = /^(?:0x)?[\da-f]{1,8}$/i;
/** `$readmemh` and Logisim images, which every machine reads. */
const OTHER_IMAGE = /^(@|v\d\.0$)/;
const ADDRESSED_FORM = "write an address and one or two words of eight hex digits, such as `00008: 0600ff01 00000020`";
const PROG_FORM = "write one word of up to eight hex digits on each line, such as `00010203`";

type Put = (address: number, word: Word) => void;

function readAddressed([first, ...words]: readonly Word[], put: Put): void {
  const digits = ADDRESS.exec(first.text)?.[1];
  if (!digits) fail("bad-image", first.span, `${first.shown} is not an address and a colon`, ADDRESSED_FORM);
  const address = Number.parseInt(digits, 16);
  if (address % 4 !== 0) fail("bad-image", first.span, "this address is not a word's", "make it a multiple of 4");
  if (words.length === 0) fail("bad-image", first.span, "this address has no word", ADDRESSED_FORM);
  for (const [i, word] of words.entries()) {
    if (!WHOLE_WORD.test(word.text)) fail("bad-image", word.span, `${word.shown} is not a word`, ADDRESSED_FORM);
    put(address + 4 * i, word);
  }
}

/** Gives nothing for a file in neither form. */
export function readHexProgram(source: Source, { memory }: Target): Program | undefined {
  const lines = wordsByLine(source);
  if (source.text.includes("\0") || lines.some(([{ text }]) => OTHER_IMAGE.test(text))) return undefined;
  // No label or mnemonic starts with a digit.
  const isHex = (text: string): boolean => WHOLE_WORD.test(text) || /^\d/.test(text);
  const isAddressed = lines.some(([{ text }]) => ADDRESS.test(text) && isHex(text));
  const isProg = lines.some(([{ text }, more]) => !more && SHORT_WORD.test(text) && isHex(text));
  if (!isAddressed && !isProg) return undefined;

  const words = new Map<number, Word>();
  const warnings: Diagnostic[] = [];
  const put: Put = (address, word) => {
    const [{ span }, earlier, at] = [word, words.get(address), `address 0x${address.toString(16)}`];
    if (!memory.find("program", address))
      fail("no-memory", span, `there is no memory at ${at}`, memory.describe("program"));
    if (earlier) {
      const [message, help] = [`this replaces the word at ${at}`, `that came from ${placeOf(earlier.span)}`];
      warnings.push({ code: "overlap", severity: "warning", span, message, help });
    }
    words.set(address, word);
  };
  eachChecked(lines.entries(), ([i, line]) => {
    if (isAddressed) return readAddressed(line, put);
    const wrong = SHORT_WORD.test(line[0].text) ? line.at(1) : line[0];
    if (wrong) fail("bad-image", wrong.span, `${wrong.shown} does not belong in a \`prog\` file`, PROG_FORM);
    put(4 * i, line[0]);
  });

  const sorted = [...words].sort(([a], [b]) => a - b);
  const segments: (Segment & { units: bigint[] })[] = [];
  for (const [address, { text }] of sorted) {
    const units = splitUnits(BigInt(Number.parseInt(text, 16)), 4, { unit: 8, order: "big" });
    const last = segments.at(-1);
    if (last && last.address + last.units.length === address) last.units.push(...units);
    else segments.push({ space: "program", address, units });
  }
  return {
    path: source.path,
    segments,
    lines: sorted.map(([address, { span }]) => ({ kind: "data", space: "program", address, length: 4, span })),
    symbols: [],
    warnings,
  };
}

/** The words from address 0 to the program's last, with zeros in its gaps. */
export function wordsFromZero({ segments }: Program): number[] {
  const end = segments.reduce((most, { address, units }) => Math.max(most, address + units.length), 0);
  const bytes = new DataView(new ArrayBuffer(4 * Math.ceil(end / 4)));
  for (const { address, units } of segments)
    for (const [i, unit] of units.entries()) bytes.setUint8(address + i, Number(unit));
  return Array.from({ length: bytes.byteLength / 4 }, (_, i) => bytes.getUint32(4 * i));
}

export function hexLines(words: readonly (number | bigint)[]): string {
  return words.map((word) => `${word.toString(16).padStart(8, "0")}\n`).join("");
}
