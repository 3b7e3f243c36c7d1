// Numbers as C's `printf` writes them. JavaScript's own methods round ties upwards, where C rounds them to even.

export function numberOf(bits: bigint, width: 32 | 64): number {
  const view = new DataView(new ArrayBuffer(8));
  view.setBigUint64(0, bits << BigInt(64 - width));
  return width === 32 ? view.getFloat32(0) : view.getFloat64(0);
}

/** The nearest whole number to `magnitude` × 10^`power`. */
function scaled(magnitude: number, power: number): bigint {
  let [whole, denominator] = [magnitude, 1n];
  for (; !Number.isInteger(whole); whole *= 2) denominator *= 2n;
  const numerator = BigInt(whole) * 10n ** BigInt(Math.max(power, 0));
  denominator *= 10n ** BigInt(Math.max(-power, 0));
  const [quotient, twice] = [numerator / denominator, 2n * (numerator % denominator)];
  return twice > denominator || (twice === denominator && quotient % 2n === 1n) ? quotient + 1n : quotient;
}

function fixed(magnitude: number, places: number): string {
  const digits = String(scaled(magnitude, places)).padStart(places + 1, "0");
  return places === 0 ? digits : `${digits.slice(0, -places)}.${digits.slice(-places)}`;
}

function scientific(magnitude: number, places: number): [mantissa: string, exponent: number] {
  const guess = Number(magnitude.toExponential(100).split("e")[1]);
  const digits = String(scaled(magnitude, places - guess)).padStart(places + 1, "0");
  const mantissa = places === 0 ? digits[0] : `${digits[0]}.${digits.slice(1, places + 1)}`;
  return [mantissa, guess + digits.length - places - 1];
}

const suffix = (exponent: number): string =>
  `e${exponent < 0 ? "-" : "+"}${String(Math.abs(exponent)).padStart(2, "0")}`;
const trimmed = (text: string): string => (text.includes(".") ? text.replace(/\.?0*$/, "") : text);

function unsignedText(magnitude: number, form: "e" | "f" | "g", precision: number): string {
  if (!Number.isFinite(magnitude)) return Number.isNaN(magnitude) ? "nan" : "inf";
  if (form === "f") return fixed(magnitude, precision);
  const places = form === "e" ? precision : Math.max(precision - 1, 0);
  const [mantissa, exponent] = scientific(magnitude, places);
  if (form === "e") return mantissa + suffix(exponent);
  if (exponent < -4 || exponent > places) return trimmed(mantissa) + suffix(exponent);
  return trimmed(fixed(magnitude, places - exponent));
}

/** As `%.Pe`, `%.Pf` or `%.Pg` would write a float's or a double's bits. */
export function printfText(bits: bigint, width: 32 | 64, form: "e" | "f" | "g", precision: number): string {
  return (bits >> BigInt(width - 1) ? "-" : "") + unsignedText(Math.abs(numberOf(bits, width)), form, precision);
}
