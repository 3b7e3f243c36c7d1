// C's printf, over arguments that lie in a program's memory. Text is one character to a byte.
import { printfText } from "../../parts/fpu/printf.ts";

export interface Arguments {
  word(): number;
  double(): bigint;
  string(): string;
}

const CONVERSION = /%([-+ #0]*)(\d+|\*)?(?:\.(\d*|\*))?[lhL]?([cdiouxXfeEgGs%])/g;
const MOST_WIDTH = 4096;
const RADIX: Readonly<Record<string, number>> = { o: 8, x: 16, X: 16 };

/** What goes before any zeros that fill the field, and what after. */
function convert(letter: string, flags: string, precision: number | undefined, values: Arguments): [string, string] {
  const signOf = (negative: boolean): string =>
    negative ? "-" : flags.includes("+") ? "+" : flags.includes(" ") ? " " : "";
  if (letter === "c") return ["", String.fromCharCode(values.word() & 0xff)];
  if (letter === "s") return ["", values.string().slice(0, precision)];
  if (/[feg]/i.test(letter)) {
    const form = letter === "f" ? letter : /e/i.test(letter) ? "e" : "g";
    const text = printfText(values.double(), 64, form, precision ?? 6);
    return [signOf(text.startsWith("-")), text.replace(/^-/, "")];
  }
  const signed = /[di]/.test(letter);
  const value = signed ? values.word() | 0 : values.word();
  const digits = value === 0 && precision === 0 ? "" : Math.abs(value).toString(RADIX[letter]);
  const prefix = flags.includes("#") && value !== 0 && letter in RADIX ? (letter === "o" ? "0" : "0x") : "";
  return [signed ? signOf(value < 0) : prefix, digits.padStart(precision ?? 0, "0")];
}

export function printf(format: string, values: Arguments): string {
  const count = (text: string): number =>
    Math.max(-MOST_WIDTH, Math.min(MOST_WIDTH, text === "*" ? values.word() | 0 : Number(text)));
  return format.replace(
    CONVERSION,
    (_, flags: string, wide: string | undefined, exact: string | undefined, letter: string) => {
      if (letter === "%") return "%";
      const width = count(wide ?? "");
      const precision = exact === undefined ? -1 : count(exact);
      const [sign, digits] = convert(letter, flags, precision < 0 ? undefined : precision, values);
      const left = width < 0 || flags.includes("-");
      const zeros = flags.includes("0") && !left && (/[feg]/i.test(letter) || precision < 0);
      const text = sign + (zeros ? digits.padStart(width - sign.length, "0") : digits);
      const padded = left ? text.padEnd(Math.abs(width)) : text.padStart(width);
      return /[XEG]/.test(letter) ? padded.toUpperCase() : padded;
    },
  );
}
