// The values of number, time and string tokens.
import { fail } from "./diagnostics.ts";
import { spanning, type Token } from "./lexer.ts";
import type { Expression, Text } from "./syntax.ts";

const PICOSECONDS: Readonly<Record<string, bigint>> = { ps: 1n, ns: 10n ** 3n, us: 10n ** 6n, ms: 10n ** 9n };
const RADIXES = {
  "0b": { name: "binary", bits: 1, ones: "1", wrong: /[^01xz]/, digits: "0 and 1" },
  "0x": { name: "hex", bits: 4, ones: "f", wrong: /[^0-9a-fxz]/, digits: "0 to 9 and a to f" },
};
const ESCAPES: Readonly<Record<string, string>> = { n: "\n", t: "\t", '"': '"', "\\": "\\" };

export function numberOf(token: Token): Expression {
  const span = spanning(token);
  const text = token.text.toLowerCase().replaceAll("_", "");
  if (/^\d+$/.test(text)) return { kind: "number", span, value: BigInt(text), unknown: 0n };

  const prefix = text.slice(0, 2);
  if (prefix === "0b" || prefix === "0x") {
    const radix = RADIXES[prefix];
    const digits = text.slice(2);
    const wrong = digits.match(radix.wrong)?.[0];
    if (wrong || !digits) {
      const message = wrong ? `\`${wrong}\` is not a ${radix.name} digit` : `\`${token.text}\` has no digits`;
      fail("syntax", span, message, `after \`${prefix}\` write the digits ${radix.digits}, or x or z`);
    }
    const value = BigInt(prefix + digits.replaceAll("x", radix.ones).replaceAll("z", "0"));
    const unknown = BigInt(prefix + digits.replace(/[^xz]/g, "0").replace(/[xz]/g, radix.ones));
    return { kind: "number", span, value, unknown, width: digits.length * radix.bits };
  }

  const [, whole, fraction = "", unit] = text.match(/^(\d+)(?:\.(\d+))?([pnum]s)?$/) ?? [];
  if (whole === undefined) {
    const help =
      "write a number as `42`, `0x2a` or `0b1010`, and a time in ps, ns, us or ms; a name starts with a letter";
    fail("syntax", span, `\`${token.text}\` is not a number, a time or a name`, help);
  }
  if (unit === undefined) {
    fail("syntax", span, `\`${token.text}\` is not a whole number`, `only a time has a fraction: \`${token.text}ns\``);
  }
  const scaled = BigInt(whole + fraction) * PICOSECONDS[unit];
  const scale = 10n ** BigInt(fraction.length);
  if (scaled % scale !== 0n) {
    fail(
      "syntax",
      span,
      `\`${token.text}\` is not a whole number of picoseconds`,
      "round it: time moves in steps of 1ps",
    );
  }
  const picoseconds = Number(scaled / scale);
  if (!Number.isSafeInteger(picoseconds)) {
    fail("syntax", span, `\`${token.text}\` is too long a time`, "keep a time under 9000000ms");
  }
  return { kind: "time", span, picoseconds };
}

export function stringOf(token: Token): Text {
  const value = token.text.slice(1, -1).replace(/\\(.)/gsu, (written: string, letter: string, at: number) => {
    const start = token.start + 1 + at;
    const span = { source: token.source, start, end: start + written.length };
    const help = 'the escapes are \\n, \\t, \\" and \\\\; in a path, write `/`';
    return ESCAPES[letter] ?? fail("syntax", span, `\`${written}\` is not an escape`, help);
  });
  return { kind: "text", span: spanning(token), value };
}
