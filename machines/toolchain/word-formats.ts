// The `format:` of a table's column, or of the register in a stall or a forward.
import { hexDigits } from "../../compiler/logic.ts";
import type { MachineEntry } from "../../compiler/machine.ts";
import { memberName, type Type } from "../../compiler/types.ts";
import { fail, suggest } from "../../hdl/diagnostics.ts";
import { decimalText } from "../parts/fpu/notation.ts";
import { Disassembler } from "./disassembler.ts";
import type { Program } from "./program.ts";
import type { Target } from "./target.ts";

/** `address` is where an instruction came from. */
export type WordFormat = (value: bigint, address?: number) => string;

interface Context {
  readonly target: Target;
  readonly program?: Program;
  readonly entry: MachineEntry;
  readonly type: Type;
}

const EXPONENT_BITS = new Map([
  [16, 5],
  [32, 8],
  [64, 11],
]);

function float({ type: { width }, entry }: Context): WordFormat {
  const exponent = EXPONENT_BITS.get(width);
  if (!exponent) fail("bad-machine", entry.span, `a float does not have ${width} bits`, "give 16, 32 or 64 bits");
  return (value) => decimalText(value, { exponent, fraction: width - 1 - exponent });
}

function instruction({ target, program }: Context): WordFormat {
  const disassembler = new Disassembler(target, program);
  return (value, address = 0) => disassembler.wordText(value, address);
}

const NAMED: Readonly<Record<string, (context: Context) => WordFormat>> = {
  hex:
    ({ type }) =>
    (value) =>
      hexDigits(value, type.width),
  binary:
    ({ type }) =>
    (value) =>
      value.toString(2).padStart(type.width, "0"),
  signed:
    ({ type }) =>
    (value) =>
      String(BigInt.asIntN(type.width, value)),
  unsigned: () => String,
  yes: () => (value) => (value ? "Yes" : "No"),
  tick: () => (value) => (value ? "✓" : ""),
  float,
  instruction,
  mnemonic(context) {
    const whole = instruction(context);
    return (value) => whole(value).split(/\s/)[0];
  },
};

/** `Add1..Add3` is three names. Any other word is one. */
function rangeOf(word: string): string[] {
  const [, prefix, first, last] = /^(\D*)(\d{1,4})\.\.\1(\d{1,4})$/.exec(word) ?? [];
  if (prefix === undefined) return [word];
  return Array.from({ length: Number(last) - Number(first) + 1 }, (_, i) => `${prefix}${Number(first) + i}`);
}

/** Names split by commas if there are any, or else by spaces. An isa's set of names stands for all of its names. */
export function namesIn(text: string, { isa }: Target): string[] {
  const words = text.trim().split(text.includes(",") ? /\s*,\s*/ : /\s+/);
  return words.flatMap((word) => {
    const set = isa?.nameSets.find(({ name }) => name === word);
    return set ? Array.from(set.spellings, (spelling, code) => spelling ?? String(code)) : rangeOf(word);
  });
}

/** Without a format, the type decides. */
export function wordFormat(format: string | undefined, context: Context): WordFormat {
  const { type, target, entry } = context;
  if (format === undefined) {
    const plain = NAMED[type.kind === "isa" && target.isa ? "instruction" : "hex"](context);
    return (value, address) => memberName(type, value) ?? plain(value, address);
  }
  if (Object.hasOwn(NAMED, format)) return NAMED[format](context);
  if (format.includes("{}")) return (value) => format.replace("{}", String(value));
  const names = namesIn(format, target);
  if (names.length > 1) return (value) => names[Number(value)] ?? String(value);
  const known = [...Object.keys(NAMED), ...(target.isa?.nameSets.map(({ name }) => name) ?? [])];
  const help = `use one of ${known.join(", ")}, a pattern such as "r{}", or a list of names`;
  return fail("bad-machine", entry.span, `there is no format \`${format}\``, suggest(format, known, help));
}
