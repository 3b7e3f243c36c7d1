// Floating-point numbers as text, in exact integer arithmetic.
import { ones } from "../../../compiler/logic.ts";

/** The bits of each field. */
export interface Format {
  readonly exponent: number;
  readonly fraction: number;
}

/** Single and double precision, by their widths. */
export const BINARY: Readonly<Record<32 | 64, Format>> = {
  32: { exponent: 8, fraction: 23 },
  64: { exponent: 11, fraction: 52 },
};

function biasOf({ exponent }: Format): number {
  return 2 ** (exponent - 1) - 1;
}

/** The nearest number to `top / bottom`, ties to even, without its sign. */
function nearest(top: bigint, bottom: bigint, format: Format): bigint {
  if (top === 0n) return 0n;
  const scaled = (power: number): [bigint, bigint] =>
    power < 0 ? [top << BigInt(-power), bottom] : [top, bottom << BigInt(power)];
  const guess = top.toString(2).length - bottom.toString(2).length;
  const [a, b] = scaled(guess);
  const exponent = Math.max(a < b ? guess - 1 : guess, 1 - biasOf(format));
  const [dividend, divisor] = scaled(exponent - format.fraction);
  const [whole, twice] = [dividend / divisor, 2n * (dividend % divisor)];
  const significand = whole + BigInt(twice > divisor || (twice === divisor && whole % 2n === 1n));
  // The hidden bit, when there is one, adds 1 to the exponent's field.
  const bits = (BigInt(exponent + biasOf(format) - 1) << BigInt(format.fraction)) + significand;
  const infinity = ones(format.exponent) << BigInt(format.fraction);
  return bits < infinity ? bits : infinity;
}

/** The bits of a decimal number such as `-1.5e3`, or of `inf`, `nan` or `snan`. Undefined for any other text. */
export function decimalBits(text: string, format: Format): bigint | undefined {
  const [, sign, word, whole = "", part = "", power = "0"] =
    /^([+-]?)(?:(inf|infinity|nan|snan)|(?=\.?\d)(\d*)\.?(\d*)(?:e([+-]?\d+))?)$/i.exec(text) ?? [];
  if (sign === undefined) return undefined;
  const top = sign === "-" ? 1n << BigInt(format.exponent + format.fraction) : 0n;
  if (word) {
    const fraction = { n: 1n << BigInt(format.fraction - 1), s: 1n }[word[0].toLowerCase()] ?? 0n;
    return top | (ones(format.exponent) << BigInt(format.fraction)) | fraction;
  }
  // Past this, every format has long since overflowed or underflowed.
  const reach = 6000 + text.length;
  const tens = Math.max(-reach, Math.min(reach, Number(power) - part.length));
  const scale = 10n ** BigInt(Math.abs(tens));
  const digits = BigInt(whole + part);
  return top | (tens < 0 ? nearest(digits, scale, format) : nearest(digits * scale, 1n, format));
}

/** `sign:exponent:fraction`, each in binary. */
export function fieldText(bits: bigint, { exponent, fraction }: Format): string {
  const digits = bits.toString(2).padStart(1 + exponent + fraction, "0");
  return `${digits[0]}:${digits.slice(1, 1 + exponent)}:${digits.slice(1 + exponent)}`;
}

/** Decimal, `0x` and the raw bits, or the three fields in binary, where the fraction may leave off its last zeros. */
export function operandBits(text: string, format: Format): bigint | undefined {
  const width = 1 + format.exponent + format.fraction;
  if (/^(0x[\da-f]+|0b[01]+)$/i.test(text)) return BigInt(text) >> BigInt(width) === 0n ? BigInt(text) : undefined;
  const [, sign, exponent, fraction] = /^([01])[:|_ ]([01]+)[:|_ ]([01]+)$/.exec(text) ?? [];
  if (!sign) return decimalBits(text, format);
  const fits = exponent.length === format.exponent && fraction.length <= format.fraction;
  return fits ? BigInt(`0b${sign}${exponent}${fraction.padEnd(format.fraction, "0")}`) : undefined;
}

/** The shortest decimal that reads back as the same bits. */
export function decimalText(bits: bigint, format: Format): string {
  const magnitude = BigInt.asUintN(format.exponent + format.fraction, bits);
  const sign = magnitude === bits ? "" : "-";
  const field = Number(magnitude >> BigInt(format.fraction));
  const fraction = BigInt.asUintN(format.fraction, bits);
  if (field === 2 ** format.exponent - 1)
    return fraction === 0n ? `${sign}inf` : fraction >> BigInt(format.fraction - 1) ? "nan" : "snan";
  if (magnitude === 0n) return `${sign}0`;
  const significand = field > 0 ? fraction | (1n << BigInt(format.fraction)) : fraction;
  const twos = Math.max(field, 1) - biasOf(format) - format.fraction;
  const exact = twos < 0 ? significand * 5n ** BigInt(-twos) : significand << BigInt(twos);
  for (let dropped = `${exact}`.length - 1; ; dropped--) {
    const unit = 10n ** BigInt(dropped);
    const digits = `${(exact + unit / 2n) / unit}`;
    const tens = dropped + Math.min(twos, 0);
    if (decimalBits(`${digits}e${tens}`, format) === magnitude) return sign + withPoint(digits, digits.length + tens);
  }
}

/** `point` digits stand before the decimal point. */
function withPoint(all: string, point: number): string {
  const digits = all.replace(/0+$/, "");
  if (point > 16 || point < -4) return `${digits[0]}${digits.length > 1 ? "." : ""}${digits.slice(1)}e${point - 1}`;
  if (point <= 0) return `0.${"0".repeat(-point)}${digits}`;
  return point < digits.length ? `${digits.slice(0, point)}.${digits.slice(point)}` : digits.padEnd(point, "0");
}
