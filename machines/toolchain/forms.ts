// Matching a statement against the syntax templates of an `isa`.
import type { Instruction, Isa, IsaField, NameSet, Pseudo, Template } from "../../compiler/isa.ts";
import { type Reading, readExpression, type Scope } from "./expression.ts";
import { matchAt, type Phrase, part, skipSpace } from "./phrase.ts";

export type Form = Instruction | Pseudo;

export interface Operand extends Reading {
  readonly name: string;
  readonly field?: IsaField;
  readonly phrase: Phrase;
}

/** How far a statement got, and what should have come there. */
export interface Mismatch {
  readonly at: number;
  readonly expected: string;
}

export interface Forms {
  /** By mnemonic, in lower case; instructions before pseudo-instructions. */
  readonly named: ReadonlyMap<string, readonly Form[]>;
  /** Those that do not start with a word of their own. */
  readonly others: readonly Form[];
}

const WORD = /[\w.]/;

export function mnemonicOf(text: string): string {
  return /^[\w.]*/.exec(text)?.[0] ?? "";
}

/** Every way to write a template's first word, which may hold names, as `ld{register}` does. */
function mnemonics(template: Template): string[] {
  let words = [""];
  for (const piece of template) {
    if (typeof piece === "string") {
      const word = mnemonicOf(piece);
      words = words.map((start) => start + word);
      if (word !== piece) break;
    } else if (piece.field?.operand.kind === "names") {
      const names = [...piece.field.operand.names.codes.keys()];
      if (words.length * names.length > 4096 || names.some((name) => mnemonicOf(name) !== name)) return [];
      words = words.flatMap((start) => names.map((name) => start + name));
    } else return [];
  }
  return words[0] === "" ? [] : [...new Set(words.map((word) => word.toLowerCase()))];
}

const formCache = new WeakMap<Isa, Forms>();

export function formsOf(isa: Isa): Forms {
  const cached = formCache.get(isa);
  if (cached) return cached;
  const named = new Map<string, Form[]>();
  const others: Form[] = [];
  for (const form of [...isa.instructions, ...isa.pseudos]) {
    const words = mnemonics(form.syntax);
    if (words.length === 0) others.push(form);
    for (const word of words) named.set(word, [...(named.get(word) ?? []), form]);
  }
  formCache.set(isa, { named, others });
  return { named, others };
}

export function describeForm({ syntax }: Form): string {
  return syntax.map((piece) => (typeof piece === "string" ? piece : `{${piece.name}}`)).join("");
}

function describeNames({ name, spellings }: NameSet): string {
  const all = spellings.filter((spelling) => spelling !== undefined);
  return `a ${name} (${all.length > 8 ? `${all[0]} to ${all.at(-1)}` : all.join(", ")})`;
}

/** Space is free around punctuation, and needed where the template has it between two words. */
function matchText(literal: string, text: string, from: number, looseCommas: boolean): number | Mismatch {
  let at = from;
  for (const [token] of literal.matchAll(/\s*,\s*|\s+|[\w.]+|./gs)) {
    const sign = token.trim();
    if (sign === "" || (sign === "," && looseCommas)) {
      if (WORD.test(text[at - 1] ?? "") && WORD.test(text[at] ?? "")) return { at, expected: "a space" };
      at = skipSpace(text, at);
      if (looseCommas && text[at] === ",") at = skipSpace(text, at + 1);
      continue;
    }
    const isWord = WORD.test(sign);
    if (!isWord) at = skipSpace(text, at);
    if (text.slice(at, at + sign.length).toLowerCase() !== sign.toLowerCase()) return { at, expected: `\`${sign}\`` };
    at = isWord ? at + sign.length : skipSpace(text, at + sign.length);
  }
  return at;
}

/** The longest name there. `open` says that the template goes on within the same word. */
function readName({ codes }: NameSet, text: string, at: number, open: boolean): Reading | undefined {
  const word = (matchAt(/\S{1,64}/y, text, at)?.[0] ?? "").toLowerCase();
  let best: Reading | undefined;
  for (const [name, code] of codes) {
    const end = at + name.length;
    if (end <= (best?.end ?? at) || !word.startsWith(name.toLowerCase())) continue;
    if (open || !/\w/.test(text[end] ?? "")) best = { value: BigInt(code), end };
  }
  return best;
}

export function matchForm({ syntax }: Form, statement: Phrase, scope: Scope): Operand[] | Mismatch {
  const { text } = statement;
  const operands: Operand[] = [];
  let at = 0;
  for (const [i, piece] of syntax.entries()) {
    if (typeof piece === "string") {
      const reached = matchText(piece, text, at, scope.syntax.looseCommas ?? false);
      if (typeof reached !== "number") return reached;
      at = reached;
      continue;
    }
    const operand = piece.field?.operand;
    const next = syntax[i + 1] ?? "";
    const reading =
      operand?.kind === "names"
        ? readName(operand.names, text, at, typeof next !== "string" || /^\w/.test(next))
        : readExpression(statement, at, scope);
    if (!reading) return { at, expected: operand?.kind === "names" ? describeNames(operand.names) : "a value" };
    operands.push({ ...reading, ...piece, phrase: part(statement, at, reading.end) });
    at = reading.end;
  }
  at = skipSpace(text, at);
  return at === text.length ? operands : { at, expected: "the end of the instruction" };
}
