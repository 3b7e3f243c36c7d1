// The source text of DLXsim and WinDLX, which differ little, and of DARC2.
import { fail } from "../../../hdl/diagnostics.ts";
import type { Source } from "../../../hdl/source.ts";
import { BINARY, decimalBits, type Format } from "../../parts/fpu/notation.ts";
import type { Assembly } from "../../toolchain/assembly.ts";
import type { Directive, NumberForm, Syntax } from "../../toolchain/dialect.ts";
import { data, section } from "../../toolchain/directives.ts";
import { formsOf, mnemonicOf } from "../../toolchain/forms.ts";
import { items, type Phrase, part } from "../../toolchain/phrase.ts";
import { plainSyntax } from "../../toolchain/plain-dialect.ts";
import { isaOf, type Target } from "../../toolchain/target.ts";
import { codeOf, originOf } from "./origin.ts";

const [TEXT, DATA] = [0x100, 0x1000];
const SYMBOL = /[\p{L}_$][\p{L}\d_$.]*/uy;
const DEFINITION = new RegExp(`(${SYMBOL.source})[ \\t]*[:=]`, "gu");
const REGISTER = String.raw`[r$]\d+`;
const IS_REGISTER = new RegExp(`^(${REGISTER}|f\\d+)$`, "i");
const BASE = new RegExp(String.raw`\(\s*${REGISTER}\s*\)$`, "i");
const LOAD = /^l(bu?|hu?|w|f|d)$/;
const STORE = /^s[bhwfd]$/;

const NUMBERS: readonly NumberForm[] = [
  { pattern: /0x([\da-f]+)/iy, radix: 16 },
  { pattern: /0([0-7]+)/y, radix: 8 },
  { pattern: /(0|[1-9]\d*)/y, radix: 10 },
];

/** `#` marks decimal and `$` binary. Anything else is hexadecimal, unless it is a label. */
function darcNumbers(labels: readonly string[]): NumberForm[] {
  const taken = labels.filter((label) => /^[\da-f]+$/i.test(label));
  return [
    { pattern: /0x([\da-f]+)/iy, radix: 16, bits: true },
    { pattern: /(?<=#[-+]?)(\d+)/y, radix: 10 },
    { pattern: /\$([01]+)/y, radix: 2, bits: true },
    { pattern: new RegExp(`(?!(?:${taken.join("|") || "$"})\\b)([\\da-f]+)`, "iy"), radix: 16, bits: true },
  ];
}

function floats(format: Format): Directive {
  return (assembly, operands) => {
    assembly.align(4);
    for (const { text, span } of operands.text === "" ? [operands] : items(operands)) {
      const bits = decimalBits(text.replace(/^#/, ""), format);
      if (bits === undefined) fail("bad-operand", span, "expected a decimal number here", "write it as 2, -0.5 or 1e6");
      assembly.emit(bits, 1 + format.exponent + format.fraction);
    }
  };
}

/** A label is private to its file unless that exports it. One that no file defines may be another in a different case. */
function scopes(sources: readonly Source[]): { labels: string[]; keyOf: NonNullable<Syntax["keyOf"]> } {
  const files = sources.map((source) => {
    const code = codeOf(source);
    const exported = [...code.matchAll(/\.globa?l[^\S\n]+(.*)/gi)].flatMap(([, names]) => names.trim().split(/[\s,]+/));
    return { source, exported, defined: new Set(Array.from(code.matchAll(DEFINITION), ([, name]) => name)) };
  });
  const labels = files.flatMap(({ defined }) => [...defined]);
  const spellings = new Map(labels.map((label) => [label.toLowerCase(), label]));
  return {
    labels,
    keyOf(written, span) {
      const exact = files.some(({ defined }) => defined.has(written));
      const name = exact ? written : (spellings.get(written.toLowerCase()) ?? written);
      const own = files.findIndex(({ source }) => source === span.source);
      return own >= 0 && files[own].defined.has(name) && !files[own].exported.includes(name) ? `${own} ${name}` : name;
    },
  };
}

/** Spells out an address that lacks its offset or its base, and gives a constant operand its own mnemonic. */
function normalised(statement: Phrase, target: Target): Phrase {
  const mnemonic = mnemonicOf(statement.text).toLowerCase();
  const operands = items(part(statement, mnemonic.length)).map(({ text }) => text);
  const rewritten = (name: string): Phrase => ({ text: `${name} ${operands.join(", ")}`, span: statement.span });
  if (operands.length === 2 && (LOAD.test(mnemonic) || STORE.test(mnemonic))) {
    const at = LOAD.test(mnemonic) ? 1 : 0;
    const base = BASE.exec(operands[at]);
    if (base?.index || operands[at] === "" || IS_REGISTER.test(operands[at])) return statement;
    operands[at] = base ? `0${operands[at]}` : `${operands[at]}(r0)`;
    return rewritten(mnemonic);
  }
  const hasImmediateForm = !/[vi]/.test(mnemonic) && formsOf(isaOf(target)).named.has(`${mnemonic}i`);
  return hasImmediateForm && operands.length === 3 && !IS_REGISTER.test(operands[2])
    ? rewritten(`${mnemonic}i`)
    : statement;
}

function chooseEntry(assembly: Assembly): void {
  const symbols = [...assembly.symbols.values()];
  const main = ["_main", "main"].flatMap((wanted) => symbols.filter(({ name, space }) => space && name === wanted));
  const first = assembly.placed.find(({ kind }) => kind === "instruction");
  assembly.entry ??= main.length > 0 ? Number(main[0].value) : first?.address;
}

export function dlxSyntax(target: Target, sources: readonly Source[]): Syntax {
  const plain = plainSyntax(target);
  const darc = originOf(target, sources) === "darc2";
  const { labels, keyOf } = scopes(sources);
  const size = 4 * (target.memory.regionsOf("program").at(0)?.memory.words ?? 0);
  const text = section("text", "program");
  const exports: Directive = () => undefined;
  return {
    comments: [";"],
    symbol: SYMBOL,
    keyOf: darc ? (name) => name.toLowerCase() : keyOf,
    numbers: darc ? darcNumbers(labels) : NUMBERS,
    prefixes: { "#": (value) => value },
    directives: {
      ...plain.directives,
      ".text": text,
      ".code": text,
      // Either section may hold code, so both are in the program's space.
      ".data": section("data", "program", DATA),
      ".global": exports,
      ".globl": exports,
      ".word": data(32, { aligned: true }),
      ".half": data(16, { aligned: true }),
      ".float": floats(BINARY[32]),
      ".double": floats(BINARY[64]),
    },
    spelling: { ...plain.spelling, origin: ".text" },
    begin(assembly) {
      // DARC2's programs choose their data's addresses freely, so their code keeps out of the way.
      assembly.moveTo(darc ? size - size / 8 : TEXT);
      if (!labels.includes("memSize"))
        assembly.symbols.set(darc ? "memsize" : "memSize", { name: "memSize", value: BigInt(size) });
    },
    intercept(assembly, statement) {
      if (/^[.=]/.test(statement.text)) return false;
      assembly.align(4);
      assembly.instruction(normalised(statement, target));
      return true;
    },
    finish: chooseEntry,
  };
}
