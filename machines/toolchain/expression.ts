// The assembler's expressions: whole numbers of any size, with C's operators.
import { type Diagnostic, fail } from "../../hdl/diagnostics.ts";
import type { Syntax } from "./dialect.ts";
import { matchAt, type Phrase, part, QUOTED, quotedBytes, skipSpace } from "./phrase.ts";

export interface Value {
  readonly value: bigint;
  /** Written as a field's bits; see `NumberForm`. */
  readonly bits?: boolean;
}

export interface Scope {
  readonly syntax: Syntax;
  /** The value of `.` */
  readonly address: number;
  /** Whether comparisons, `&&` and `||` are operators too. */
  readonly conditions?: boolean;
  lookUp(name: Phrase): Value | Diagnostic;
}

export interface Reading extends Value {
  readonly end: number;
  /** Why the value is not to be trusted, though the text is well formed. */
  readonly fault?: Diagnostic;
}

const BINARY: Readonly<Record<string, [precedence: number, apply: (a: bigint, b: bigint) => bigint | boolean]>> = {
  "||": [1, (a, b) => a !== 0n || b !== 0n],
  "&&": [2, (a, b) => a !== 0n && b !== 0n],
  "==": [3, (a, b) => a === b],
  "!=": [3, (a, b) => a !== b],
  "<": [3, (a, b) => a < b],
  "<=": [3, (a, b) => a <= b],
  ">": [3, (a, b) => a > b],
  ">=": [3, (a, b) => a >= b],
  "|": [4, (a, b) => a | b],
  "^": [5, (a, b) => a ^ b],
  "&": [6, (a, b) => a & b],
  "<<": [7, (a, b) => a << b],
  ">>": [7, (a, b) => a >> b],
  "+": [8, (a, b) => a + b],
  "-": [8, (a, b) => a - b],
  "*": [9, (a, b) => a * b],
  "/": [9, (a, b) => a / b],
  "%": [9, (a, b) => a % b],
};
const ARITHMETIC = /<<|>>|[-+*/%&|^]/y;
const CONDITIONS = /<<|>>|&&|\|\||[=!<>]=|[-+*/%&|^<>]/y;
const PREFIXES: NonNullable<Syntax["prefixes"]> = { "-": (a) => -a, "+": (a) => a, "~": (a) => ~a };
const RADIX_PREFIX = { 2: "0b", 8: "0o", 10: "", 16: "0x" };
const CHARACTERS = new RegExp(QUOTED.source, "y");
const MOST_NESTING = 200;
const MOST_BITS = 1024n;

/** A whole phrase as one expression. */
export function readWhole(phrase: Phrase, scope: Scope): Reading {
  const reading = readExpression(phrase, 0, scope);
  if (reading && reading.end >= phrase.text.length) return reading;
  const message = reading ? "expected an operator or the end of the value here" : "expected a value here";
  const help = "write a number, a name, or an expression such as `(start + 4) * 2`";
  return fail("bad-expression", part(phrase, reading?.end ?? 0).span, message, help);
}

/** Reads as long an expression as there is at `start`. */
export function readExpression(phrase: Phrase, start: number, scope: Scope): Reading | undefined {
  const { text } = phrase;
  const { syntax } = scope;

  function faulty(from: number, end: number, message: string, help: string): Reading {
    return { value: 0n, end, fault: { code: "bad-expression", span: part(phrase, from, end).span, message, help } };
  }

  function literal(at: number): Reading | undefined {
    for (const { pattern, radix, bits } of syntax.numbers) {
      const match = matchAt(pattern, text, at);
      if (!match || /\w/.test(text[at + match[0].length] ?? "")) continue;
      return { value: BigInt(RADIX_PREFIX[radix] + match[1].replaceAll("_", "")), bits, end: at + match[0].length };
    }
    const quoted = matchAt(CHARACTERS, text, at)?.[0];
    if (!quoted || quoted === '""') return undefined;
    return { value: quotedBytes(quoted).reduce((sum, byte) => sum * 256n + BigInt(byte), 0n), end: at + quoted.length };
  }

  function operand(from: number, depth: number): Reading | undefined {
    const at = skipSpace(text, from);
    if (depth > MOST_NESTING) return undefined;
    const number = literal(at);
    if (number) return number;
    for (const [sign, apply] of Object.entries({ ...syntax.prefixes, ...PREFIXES })) {
      if (text.slice(at, at + sign.length).toLowerCase() !== sign) continue;
      const inner = operand(at + sign.length, depth + 1);
      return inner && { ...inner, value: apply(inner.value), bits: inner.bits && apply(inner.value) === inner.value };
    }
    if (text[at] === "(") {
      const inner = expression(at + 1, 0, depth + 1);
      const close = inner ? skipSpace(text, inner.end) : at;
      return inner && text[close] === ")" ? { ...inner, end: close + 1 } : undefined;
    }
    if (matchAt(/\.(?![\w.$])/y, text, at)) return { value: BigInt(scope.address), end: at + 1 };
    const name = matchAt(syntax.symbol, text, at)?.[0];
    if (!name || text[at + name.length] === '"') {
      const word = matchAt(/\d\w*|\w+"[^"]*"?/y, text, at)?.[0];
      const help = `write it as 42 or ${syntax.spelling.hex("2a")}`;
      return word ? faulty(at, at + word.length, `\`${word}\` is not a number`, help) : undefined;
    }
    const end = at + name.length;
    const found = scope.lookUp(part(phrase, at, end));
    return "code" in found ? { value: 0n, end, fault: found } : { value: found.value, bits: found.bits, end };
  }

  function expression(from: number, tighterThan: number, depth: number): Reading | undefined {
    let left = operand(from, depth);
    while (left) {
      const at = skipSpace(text, left.end);
      const sign = matchAt(scope.conditions ? CONDITIONS : ARITHMETIC, text, at)?.[0];
      if (!sign || BINARY[sign][0] <= tighterThan) break;
      const right = expression(at + sign.length, BINARY[sign][0], depth);
      if (!right) break;
      const [fault, end] = [left.fault ?? right.fault, right.end] as const;
      if (fault) left = { value: 0n, end, fault };
      else if ("/%".includes(sign) && right.value === 0n)
        left = faulty(from, end, "this divides by zero", "change the divisor");
      else if ((sign === "<<" || sign === ">>") && (right.value < 0n || right.value > MOST_BITS))
        left = faulty(from, end, `this shifts by ${right.value} bits`, `shift by 0 to ${MOST_BITS}`);
      else left = { value: BigInt(BINARY[sign][1](left.value, right.value)), end };
      if (BigInt.asIntN(2 * Number(MOST_BITS), left.value) !== left.value)
        left = faulty(from, end, "this value is too large", `keep it within ${MOST_BITS} bits`);
    }
    return left;
  }

  return expression(start, 0, 0);
}
