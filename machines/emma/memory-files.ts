// HASE's files for the data memory and the microcode memory: an entry to a line, from address 0.
import { upperHex } from "../../compiler/logic.ts";
import { fail, suggest } from "../../hdl/diagnostics.ts";
import { readSource, resolvePath } from "../../hdl/files.ts";
import { placeOf, type Source, textOf } from "../../hdl/source.ts";
import { eachChecked } from "../toolchain/faults.ts";
import { controlStoreOf, type Microprogram } from "../toolchain/microcode.ts";
import { linesOf, type Phrase, part } from "../toolchain/phrase.ts";
import { nameOf, type Target } from "../toolchain/target.ts";

const DECIMAL = /^[-+]?\d+$/;
const OPERAND_BITS = 8;

interface Line extends Phrase {
  readonly fields: readonly Phrase[];
}

interface Entry {
  readonly line: Line;
  readonly address: number;
}

/** Leaves out comments and empty lines. */
function linesIn(source: Source): Line[] {
  return [...linesOf(source)].flatMap((whole) => {
    const line = part(whole, 0, /\/\/|;/.exec(whole.text)?.index);
    const fields = Array.from(line.text.matchAll(/\S+/g), ({ 0: text, index }) =>
      part(line, index, index + text.length),
    );
    return fields.length > 0 ? { ...line, fields } : [];
  });
}

function quoted({ text }: Phrase): string {
  return `\`${text.slice(0, 40).replace(/\p{C}/gu, "?")}\``;
}

function decimal(phrase: Phrase, lowest: number, highest: number): number {
  const help = `write one decimal number from ${lowest} to ${highest}`;
  if (!DECIMAL.test(phrase.text)) fail("syntax", phrase.span, `${quoted(phrase)} is not a whole number`, help);
  const value = Number(phrase.text);
  if (value < lowest || value > highest) fail("out-of-range", phrase.span, `${quoted(phrase)} is out of range`, help);
  return value;
}

/** The data memory's first words. */
export function readData(source: Source, words: number): bigint[] {
  const lines = linesIn(source);
  if (lines.length > words)
    fail("no-memory", lines[words].span, `the data memory has only ${words} words`, "shorten the file");
  const values: bigint[] = [];
  eachChecked(lines, (line) => values.push(BigInt.asUintN(32, BigInt(decimal(line, -(2 ** 31), 2 ** 32 - 1)))));
  return values;
}

/** Gives each line its address, and carries out `.org` and `.include`. */
function layOut(first: Source, target: Target, words: number): Entry[] {
  const entries = new Map<number, Entry>();
  const included = new Set([first.path]);
  // Unknown after a faulty `.org`, whose lines would only add more faults.
  let address: number | undefined = 0;
  const visit = (line: Line): void => {
    const [{ text: head }] = line.fields;
    const rest = part(line, head.length);
    if (head.toLowerCase() === ".org") {
      address = undefined;
      address = decimal(rest, 0, words - 1);
    } else if (head.toLowerCase() === ".include") {
      const name = /^["“](.+)["”]$/.exec(rest.text)?.[1];
      if (name === undefined) fail("syntax", line.span, "expected a file's name", 'write `.include "basic.mem"`');
      const path = resolvePath(line.span.source.path, name);
      if (included.has(path)) fail("bad-microcode", rest.span, `${name} is included already`, "remove this line");
      included.add(path);
      eachChecked(linesIn(readSource(target.files, path, rest.span)), visit);
    } else if (address !== undefined) {
      const here = address++;
      const other = entries.get(here)?.line.span;
      if (other)
        fail("overlap", line.span, `address ${here} is filled already, by ${placeOf(other)}`, "move one of the two");
      if (here === words)
        fail("no-memory", line.span, `${nameOf(target)} has only ${words} microwords`, "shorten the microcode");
      entries.set(here, { line, address: here });
    }
  };
  eachChecked(linesIn(first), visit);
  return [...entries.values()];
}

/** Labels mean nothing to HASE and may repeat, so only one that is an operand must stand once. */
function operandOf(operand: Phrase, entries: readonly Entry[]): number {
  if (!/^[\p{L}_]/u.test(operand.text)) return decimal(operand, -128, 255);
  const labelOf = ({ line }: Entry): string => line.fields[0].text;
  const [found, second] = entries.filter((entry) => labelOf(entry) === operand.text);
  if (!found) {
    const help = suggest(operand.text, entries.map(labelOf), "write a decimal number, or the label of another line");
    fail("unknown-symbol", operand.span, `no line has the label ${quoted(operand)}`, help);
  }
  if (second) {
    const message = `${quoted(operand)} labels both address ${found.address} and address ${second.address}`;
    fail("duplicate-symbol", operand.span, message, "rename one of them");
  }
  return found.address;
}

function wordOf({ line, address }: Entry, entries: readonly Entry[]): bigint {
  if (line.fields.length !== 3) {
    const help = "write a label, eight hex digits and an operand, as in `ld 20D00900 0`; a comment starts with //";
    fail("syntax", line.span, `the line for address ${address} needs 3 fields, but has ${line.fields.length}`, help);
  }
  const [, word, operand] = line.fields;
  const digits = /^(?:0x)?([\da-f]{8})$/i.exec(word.text)?.[1];
  if (!digits) {
    const help = "the digits are: paths, condition, MPC, PC, registers, memory, ALU ports, ALU function";
    fail("syntax", word.span, `${quoted(word)} at address ${address} is not eight hex digits`, help);
  }
  return (
    (BigInt(`0x${digits}`) << BigInt(OPERAND_BITS)) | BigInt.asUintN(OPERAND_BITS, BigInt(operandOf(operand, entries)))
  );
}

export function readMicrocode(source: Source, target: Target): Microprogram {
  const { store } = controlStoreOf(target);
  const entries = layOut(source, target, target.netlist.memories[store].words);
  if (entries.length === 0)
    fail("bad-microcode", undefined, `${source.path} has no microwords`, "start with JUMP's: `JUMP 20030000 0`");
  const words = new Map<number, bigint>();
  eachChecked(entries, (entry) => words.set(entry.address, wordOf(entry, entries)));
  return {
    lines: entries.map(({ address, line }) => ({ address, span: line.span })),
    contents: new Map([[store, words]]),
  };
}

/** The microcode as HASE itself takes it: a line for every address, with numbers for operands and no comments. */
export function writeMicrocode({ lines, contents }: Microprogram): string {
  const [words] = contents.values();
  const labels = new Map(lines.map(({ address, span }) => [address, textOf(span).split(/\s/)[0]]));
  return Array.from({ length: Math.max(...labels.keys()) + 1 }, (_, address) => {
    const word = words.get(address) ?? 0n;
    const digits = upperHex(word >> BigInt(OPERAND_BITS), 32);
    // The shifts of A and B take a signed count, and all else an address.
    const operand = /[CD]$/.test(digits) ? BigInt.asIntN(OPERAND_BITS, word) : BigInt.asUintN(OPERAND_BITS, word);
    return `${labels.get(address) ?? "-"} ${digits} ${operand}\n`;
  }).join("");
}
