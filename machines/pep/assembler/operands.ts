// Pep's operands: one constant or one symbol, and never an expression.
import { fail } from "../../../hdl/diagnostics.ts";
import type { Assembly } from "../../toolchain/assembly.ts";
import { type Phrase, part } from "../../toolchain/phrase.ts";

export type Edition = 8 | 9 | 10;

export const SYMBOL = /^[A-Za-z_]\w*$/;
const NUMBER = /^(?:[-+]?\d+|0x[\da-f]+)$/i;
const STRING = /^"(?:[^"\\]|\\.)*"$/s;
const CHARACTER = /^'(?:[^'\\]|\\.)+'$/s;
const ESCAPES = new Map(Object.entries({ b: 8, t: 9, n: 10, v: 11, f: 12, r: 13, '"': 34, "'": 39, "\\": 92 }));

/** Characters beyond ASCII are taken in UTF-8, as the console shows them. */
function unquote(quoted: Phrase, edition: Edition): number[] {
  const pieces = quoted.text.slice(1, -1).matchAll(/\\x([\da-f]{2})|\\(.)|[^\\]+/gisu);
  return [...pieces].flatMap(({ 0: text, 1: hex, 2: escaped, index }) => {
    if (hex) return [Number.parseInt(hex, 16)];
    if (escaped === undefined) return [...new TextEncoder().encode(text)];
    const byte = escaped === "0" && edition === 10 ? 0 : ESCAPES.get(escaped);
    if (byte !== undefined) return [byte];
    const { span } = part(quoted, index + 1, index + 1 + text.length);
    const help = String.raw`use \b \f \n \r \t \v \' \" \\, or \x and two hex digits, as in \x00`;
    return fail("bad-operand", span, `\`${text}\` is not an escape of Pep/${edition}`, help);
  });
}

export function stringBytes(phrase: Phrase, edition: Edition): number[] {
  if (STRING.test(phrase.text)) return unquote(phrase, edition);
  return fail("bad-operand", phrase.span, "expected a string here", 'write it in straight quotes, as "text\\n"');
}

export function bigEndian(bytes: readonly number[]): bigint {
  return BigInt(`0x0${bytes.map((byte) => byte.toString(16).padStart(2, "0")).join("")}`);
}

/** The value of a constant that must fit in so many bytes, signed or unsigned. */
export function constantOf(phrase: Phrase, size: 1 | 2, edition: Edition): bigint {
  const { text, span } = phrase;
  if (NUMBER.test(text)) {
    const [value, limit] = [BigInt(text), 1n << BigInt(8 * size)];
    if (value >= -limit / 2n && value < limit) return value;
    const room = size === 1 ? "a byte" : "a word";
    return fail("out-of-range", span, `this does not fit in ${room}`, `use ${-limit / 2n} to ${limit - 1n}`);
  }
  const isCharacter = CHARACTER.test(text);
  if (!isCharacter && !STRING.test(text)) {
    const help = `write one of 42, 0x2A, 'c' and "cc", with straight quotes; Pep has no expressions`;
    fail("bad-operand", span, "expected a constant here", help);
  }
  const [bytes, most] = [unquote(phrase, edition), isCharacter ? 1 : size];
  if (bytes.length === 0 || bytes.length > most) {
    const message = `this has ${bytes.length} bytes, where there is room for ${most === 1 ? "one" : "one or two"}`;
    fail("out-of-range", span, message, "longer text belongs in .ASCII");
  }
  return bigEndian(bytes);
}

/** A symbol's value, or a constant's. */
export function wordOf(assembly: Assembly, phrase: Phrase, edition: Edition): bigint {
  if (!SYMBOL.test(phrase.text)) return constantOf(phrase, 2, edition);
  const found = assembly.lookUp(phrase);
  if ("value" in found) return found.value;
  // The shared lookup would take `x` or `n` for a misplaced addressing mode.
  if (found.code === "unknown-symbol") assembly.diagnostics.push(found);
  else assembly.error("unknown-symbol", phrase.span, `\`${phrase.text}\` is not defined`, "define it as a label");
  return 0n;
}

/** An address, or a count of bytes. */
export function unsignedOf(phrase: Phrase): number {
  const value = NUMBER.test(phrase.text) ? Number(phrase.text) : -1;
  if (value >= 0 && value <= 0xffff) return value;
  return fail("bad-operand", phrase.span, "expected a number here", "use 0 to 65535, or 0x0000 to 0xFFFF");
}

export function symbolOf(phrase: Phrase): Phrase {
  if (SYMBOL.test(phrase.text)) return phrase;
  return fail("bad-operand", phrase.span, "expected a symbol here", "name a label or an .EQUATE");
}
