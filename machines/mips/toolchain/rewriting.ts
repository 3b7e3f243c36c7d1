// The liberties that MIPS assemblers take with any instruction, beyond the `pseudo`s of the isa.
import type { Assembly } from "../../toolchain/assembly.ts";
import { type Encoding, encode } from "../../toolchain/encoder.ts";
import { readExpression } from "../../toolchain/expression.ts";
import { type Form, formsOf, mnemonicOf } from "../../toolchain/forms.ts";
import { type Phrase, part } from "../../toolchain/phrase.ts";
import { isaOf } from "../../toolchain/target.ts";
import { operandsOf, registerCode } from "./operands.ts";

export const upperHalf = (value: bigint): bigint => BigInt.asUintN(16, (value + 0x8000n) >> 16n);
export const lowerHalf = (value: bigint): bigint => BigInt.asIntN(16, value);

interface Address {
  readonly register: string;
  readonly value: bigint;
  readonly base?: string;
  /** Whether the instruction's own 16 bits will do. As for GNU `as`, they never do for a label. */
  readonly short: boolean;
}

/** Each takes a register, the register after it, and the offsets of a word's most and least significant bytes. */
type Sequence = (rt: string, next: string, high: (size: number) => number, low: (size: number) => number) => string[];

/** Pseudo-instructions that reach memory through `$at`. */
export const SEQUENCES: Readonly<Record<string, Sequence>> = {
  ulw: (rt, _, high, low) => [`lwl ${rt}, ${high(4)}($at)`, `lwr ${rt}, ${low(4)}($at)`],
  usw: (rt, _, high, low) => [`swl ${rt}, ${high(4)}($at)`, `swr ${rt}, ${low(4)}($at)`],
  ulh: (rt, _, high, low) => [`lb ${rt}, ${high(2)}($at)`, ...withLowByte(rt, low(2))],
  ulhu: (rt, _, high, low) => [`lbu ${rt}, ${high(2)}($at)`, ...withLowByte(rt, low(2))],
  ush: (rt, _, high, low) => [`sb ${rt}, ${low(2)}($at)`, `ror ${rt}, 8`, `sb ${rt}, ${high(2)}($at)`, `rol ${rt}, 8`],
  ld: (rt, next) => [`lw ${rt}, 0($at)`, `lw ${next}, 4($at)`],
  sd: (rt, next) => [`sw ${rt}, 0($at)`, `sw ${next}, 4($at)`],
  lwc0: (cs) => ["lw $at, 0($at)", `mtc0 $at, ${cs}`],
  // The address is in `$at`, so the value passes through `$k0`, which is the kernel's to spoil.
  swc0: (cs) => [`mfc0 $k0, ${cs}`, "sw $k0, 0($at)"],
};

function withLowByte(rt: string, offset: number): string[] {
  return [`lbu $at, ${offset}($at)`, `sll ${rt}, ${rt}, 8`, `or ${rt}, ${rt}, $at`];
}

const COMPUTES =
  /^((add|sub|slt)i?u?|(and|x?or)i?|nor|s(le|gt|ge)u?|seq|sne|mulo?u?|(div|rem)u?|s(ll|rl|ra)v?|ro[lr])$/;
const COMPARES = /^(b(eq|ne)l?|b(lt|le|gt|ge)u?|t(eq|ne|lt|ge)u?|multu?)$/;

function takesAddress({ syntax }: Form): boolean {
  const base = syntax.at(-2);
  return syntax.at(-1) === ")" && typeof base !== "string" && base?.name === "rs";
}

export function encodingOf(assembly: Assembly, statement: Phrase): Encoding {
  const { syntax, address, unit, target } = assembly;
  return encode(statement, { isa: isaOf(target), syntax, address, unit, lookUp: (name) => assembly.lookUp(name) });
}

/** `register, value(base)`, where the value or the base may be missing. */
function addressOf(assembly: Assembly, operands: Phrase): Address | undefined {
  const [, first, register] = /^((\$\w+|\d+)\b[\s,]*)[^\s,]/.exec(operands.text) ?? [];
  if (!first) return undefined;
  const based = /\(\s*(\$(?!L)\w+)\s*\)$/.exec(operands.text);
  const offset = part(operands, first.length, based?.index);
  if (offset.text.startsWith("$") && !offset.text.startsWith("$L")) return undefined;
  let labelled = false;
  const lookUp: Assembly["lookUp"] = (name) => {
    const found = assembly.lookUp(name);
    labelled ||= "code" in found || "space" in found;
    return found;
  };
  readExpression(offset, 0, { syntax: assembly.syntax, address: assembly.address, lookUp });
  const value = offset.text === "" ? 0n : BigInt.asIntN(32, assembly.value(offset, -(2n ** 31n), 2n ** 32n - 1n));
  const short = value === lowerHalf(value) && (!labelled || offset.text.startsWith("%"));
  return { register, value, base: based?.[1], short };
}

function loadAddress(assembly: Assembly, { register, value, base, short }: Address): string[] {
  if (short) return [`addiu ${register}, ${base ?? "$zero"}, ${value}`];
  const sum = base && registerCode(assembly, base) === registerCode(assembly, register) ? "$at" : register;
  const halves = [`lui ${sum}, ${upperHalf(value)}`, `addiu ${sum}, ${sum}, ${lowerHalf(value)}`];
  return base ? [...halves, `addu ${register}, ${sum}, ${base}`] : halves;
}

function access(assembly: Assembly, name: string, address: Address): string[] {
  const { register, value, base, short } = address;
  const code = registerCode(assembly, register);
  if (name === "la") return loadAddress(assembly, address);
  if (Object.hasOwn(SEQUENCES, name)) {
    const big = assembly.target.memory.layout("program", assembly.address).order === "big";
    const [first, last] = [(): number => 0, (size: number): number => size - 1];
    const steps = SEQUENCES[name](register, `$${(code ?? 0) + 1}`, big ? first : last, big ? last : first);
    return [...loadAddress(assembly, { ...address, register: "$at" }), ...steps];
  }
  if (short) return [`${name} ${register}, ${value}(${base ?? "$zero"})`];
  // A load can build its address in the register that it is about to overwrite.
  const isFree = /^(l[bh]u?|lw|ll)$/.test(name) && code && code !== registerCode(assembly, base ?? "");
  const sum = isFree ? register : "$at";
  const index = base ? [`addu ${sum}, ${sum}, ${base}`] : [];
  return [`lui ${sum}, ${upperHalf(value)}`, ...index, `${name} ${register}, ${lowerHalf(value)}(${sum})`];
}

/** Other readings of a statement: the destination as a source too, and a constant in place of a register. */
function alternatives(assembly: Assembly, name: string, operands: Phrase): string[][] {
  const written = operandsOf(assembly, operands).map(({ text }) => text);
  const isShort = COMPUTES.test(name) ? written.length === 2 : /^(negu?|not|abs)$/.test(name) && written.length === 1;
  const list = isShort ? [written[0], ...written] : written;
  const statement = (items: string[]): string => `${name} ${items.join(", ")}`;
  const found = isShort ? [[statement(list)]] : [];
  const at = COMPARES.test(name) ? 1 : 2;
  if ((COMPARES.test(name) || /^(?!s(ll|rl|ra)|ro)/.test(name)) && /^[^$]/.test(list[at] ?? "")) {
    if (list[at] === "0") found.push([statement(list.with(at, "$zero"))]);
    else found.push([`li $at, ${list[at]}`, statement(list.with(at, "$at"))]);
  }
  return found;
}

/** GNU `as` takes 0x8000 to 0xffff as the bits of a negative constant, where SPIM and MARS take the number. */
function asBits(assembly: Assembly, name: string, operands: Phrase): string | undefined {
  const last = /^(addiu?|sltiu?)$/.test(name) ? operandsOf(assembly, operands).at(-1) : undefined;
  const value = (last && readExpression(last, 0, assembly)?.value) ?? 0n;
  if (!last || value >> 15n !== 1n) return undefined;
  return `${name} ${operands.text.slice(0, -last.text.length)}${lowerHalf(value)}`;
}

/** The statements to assemble in place of one. */
export function rewrite(assembly: Assembly, statement: Phrase, gnu: boolean): Phrase[] {
  const name = mnemonicOf(statement.text).toLowerCase();
  const operands = part(statement, name.length);
  const phrases = (texts: string[]): Phrase[] => texts.map((text) => ({ text, span: statement.span }));
  const forms = formsOf(isaOf(assembly.target)).named.get(name) ?? [];
  if (name === "la" || Object.hasOwn(SEQUENCES, name) || forms.some(takesAddress)) {
    const address = addressOf(assembly, operands);
    if (address) return phrases(access(assembly, name, address)).flatMap((step) => rewriteStep(assembly, step));
    if (forms.length > 0) return [statement];
    assembly.error("bad-operand", operands.span, "expected a register and an address", `write \`${name} $t0, label\``);
    return [];
  }
  const bits = gnu ? asBits(assembly, name, operands) : undefined;
  return bits ? phrases([bits]) : rewriteStep(assembly, statement);
}

function rewriteStep(assembly: Assembly, statement: Phrase): Phrase[] {
  const name = mnemonicOf(statement.text).toLowerCase();
  if (!COMPUTES.test(name) && !COMPARES.test(name) && !/^(negu?|not|abs)$/.test(name)) return [statement];
  const written = encodingOf(assembly, statement);
  if (written.faults.length === 0) return [statement];
  const tried = alternatives(assembly, name, part(statement, name.length)).map((texts) => {
    const steps = texts.map((text) => ({ text, span: statement.span }));
    return { steps, encodings: steps.map((step) => encodingOf(assembly, step)) };
  });
  const sound = tried.find(({ encodings }) => encodings.every(({ faults }) => faults.length === 0));
  // Failing that, the faults to tell of are those of a reading whose operands are at least of the right kinds.
  const shaped = tried.find(({ encodings }) => encodings.every(({ words }) => words.length > 0));
  return (sound ?? (written.words.length === 0 ? shaped : undefined))?.steps ?? [statement];
}
