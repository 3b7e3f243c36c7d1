// One statement to the bits of its instructions.
import type { Instruction, Isa, IsaField, Pseudo } from "../../compiler/isa.ts";
import { type Diagnostic, suggest } from "../../hdl/diagnostics.ts";
import type { Scope } from "./expression.ts";
import { describeForm, type Form, formsOf, type Mismatch, matchForm, mnemonicOf, type Operand } from "./forms.ts";
import { matchAt, type Phrase, part } from "./phrase.ts";

export interface Encoded {
  readonly instruction: Instruction;
  /** As wide as the instruction is long. */
  readonly bits: bigint;
}

/** A statement with faults still has a size where it can, so that later labels stay right. */
export interface Encoding {
  readonly words: readonly Encoded[];
  readonly faults: readonly Diagnostic[];
}

export interface Site extends Scope {
  readonly isa: Isa;
  /** The bits at each address. */
  readonly unit: number;
  /** Forms of fewer bits are passed over. */
  readonly atLeast?: number;
}

export function bitsOf({ words }: Encoding): number {
  return words.reduce((sum, { instruction }) => sum + instruction.length, 0);
}

function fieldValue({ value, bits, phrase }: Operand, field: IsaField, site: Site): bigint | Diagnostic {
  const { operand, width } = field;
  const refuse = (message: string, help: string): Diagnostic => ({
    code: "out-of-range",
    span: phrase.span,
    message,
    help,
  });
  const size = 1n << BigInt(width);
  if (operand.kind === "relative" || operand.kind === "absolute") {
    const [address, scale] = [BigInt(site.address), BigInt(operand.scale)];
    const from = operand.kind === "relative" ? address + BigInt(operand.from) : address - (address % (size * scale));
    const lowest = operand.kind === "relative" ? -size / 2n : 0n;
    const steps = (value - from) / scale;
    if ((value - from) % scale !== 0n) return refuse("this target is not aligned", `make it a multiple of ${scale}`);
    if (steps >= lowest && steps < lowest + size) return steps;
    const help = `from here it reaches the addresses ${from + lowest * scale} to ${from + (lowest + size - 1n) * scale}`;
    return refuse(`the target, ${value}, is too far for the ${width} bits of \`${field.name}\``, help);
  }
  const lowest = operand.kind === "signed" || operand.kind === "either" ? -size / 2n : 0n;
  const highest = (operand.kind === "signed" && !bits ? size / 2n : size) - 1n;
  const meant = bits && value >> BigInt(site.isa.width) === 0n ? BigInt.asIntN(site.isa.width, value) : value;
  if ([value, meant].some((one) => one >= lowest && one <= highest)) return value;
  return refuse(`${value} does not fit in the ${width} bits of \`${field.name}\``, `use ${lowest} to ${highest}`);
}

function encodeInstruction(instruction: Instruction, operands: readonly Operand[], site: Site): Encoding {
  const faults: Diagnostic[] = [];
  let word = instruction.value;
  for (const operand of operands) {
    if (!operand.field) continue;
    const value = operand.fault ?? fieldValue(operand, operand.field, site);
    if (typeof value !== "bigint") faults.push(value);
    else word |= BigInt.asUintN(operand.field.width, value) << BigInt(operand.field.offset);
  }
  return { words: [{ instruction, bits: word >> BigInt(site.isa.width - instruction.length) }], faults };
}

function expand(pseudo: Pseudo, operands: Operand[], statement: Phrase, site: Site, within: Form[]): Encoding {
  const faults: Diagnostic[] = [];
  const texts = new Map<string, string>();
  for (const operand of operands) {
    const { name, field, value, phrase } = operand;
    const kind = field?.operand.kind;
    // How far a target is depends on the instruction that ends up holding it.
    const checked = operand.fault ?? (field && kind !== "relative" ? fieldValue(operand, field, site) : value);
    if (typeof checked !== "bigint") faults.push(checked);
    texts.set(name, kind === "names" ? phrase.text : `(${operand.fault && kind === "relative" ? "." : value})`);
  }
  const words: Encoded[] = [];
  const sound = faults.length === 0;
  let { address } = site;
  for (const template of pseudo.expansion) {
    const text = template.map((piece) => (typeof piece === "string" ? piece : texts.get(piece.name))).join("");
    const inner = { ...site, address, atLeast: 0 };
    const step = encode({ text: text.trim(), span: statement.span }, inner, [...within, pseudo]);
    words.push(...step.words);
    if (sound) faults.push(...step.faults.map((fault) => ({ ...fault, span: statement.span })));
    address += bitsOf(step) / site.unit;
  }
  return { words, faults };
}

function unknownInstruction(statement: Phrase, site: Site): Diagnostic {
  const word = mnemonicOf(statement.text) || statement.text.split(/\s/)[0];
  const known = [...formsOf(site.isa).named.keys(), ...Object.keys(site.syntax.directives)];
  const shown = word.slice(0, 40).replace(/\p{C}/gu, "?");
  return {
    code: "unknown-instruction",
    span: part(statement, 0, word.length).span,
    message: `\`${shown}\` is not an instruction of ${site.isa.name}, or a directive`,
    help: suggest(
      shown,
      /\w/.test(shown) ? known : [],
      `a label ends in \`:\`, and a comment starts with \`${site.syntax.comments[0]}\``,
    ),
  };
}

function wrongOperands(statement: Phrase, { at, expected }: Mismatch, forms: readonly Form[]): Diagnostic {
  const end = at + (matchAt(/[\w$.]+|./y, statement.text, at)?.[0].length ?? 0);
  const ways = [...new Set(forms.map((form) => `\`${describeForm(form)}\``))];
  const help = `write ${ways.slice(0, 6).join(" or ")}`;
  return { code: "bad-operand", span: part(statement, at, end).span, message: `expected ${expected} here`, help };
}

/** The first form that assembles. If none does, the faults are those of the last that matched, the most general. */
export function encode(statement: Phrase, site: Site, within: Form[] = []): Encoding {
  const { named, others } = formsOf(site.isa);
  const forms = named.get(mnemonicOf(statement.text).toLowerCase()) ?? [];
  let closest: Encoding | undefined;
  let furthest: Mismatch = { at: 0, expected: "an instruction" };
  for (const form of [...forms, ...others]) {
    if (within.includes(form)) continue;
    const match = matchForm(form, statement, site);
    if (!Array.isArray(match)) {
      if (match.at > furthest.at) furthest = match;
      continue;
    }
    const encoding =
      "mask" in form ? encodeInstruction(form, match, site) : expand(form, match, statement, site, within);
    if (encoding.faults.length === 0 && bitsOf(encoding) >= (site.atLeast ?? 0)) return encoding;
    if (!closest || closest.faults.length > 0) closest = encoding;
  }
  if (closest) return closest;
  const fault = forms.length > 0 ? wrongOperands(statement, furthest, forms) : unknownInstruction(statement, site);
  return { words: [], faults: [fault] };
}
