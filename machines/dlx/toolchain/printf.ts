// C's printf, over arguments that lie in a program's memory. Text is one character to a byte.

export interface Arguments {
  word(): number;
  double(): number;
  string(): string;
}

const CONVERSION = /%([-+ #0]*)(\d+|\*)?(?:\.(\d*|\*))?[lhL]?([cdiouxXfeEgGs%])/g;
const MOST_WIDTH = 4096;
const RADIX: Readonly<Record<string, number>> = { o: 8, x: 16, X: 16 };

/** `value` × 10^`places`, exactly, with a tie rounded to even as C does. JavaScript's `toFixed` rounds a tie up. */
function scaled(value: number, places: number): bigint {
  let [whole, bottom] = [value, 1n];
  for (; !Number.isInteger(whole); whole *= 2) bottom *= 2n;
  const top = BigInt(whole) * 10n ** BigInt(Math.max(places, 0));
  bottom *= 10n ** BigInt(Math.max(-places, 0));
  const [below, twice] = [top / bottom, 2n * (top % bottom)];
  return twice > bottom || (twice === bottom && below % 2n === 1n) ? below + 1n : below;
}

function fixed(value: number, places: number): string {
  const digits = String(scaled(value, places)).padStart(places + 1, "0");
  return places > 0 ? `${digits.slice(0, -places)}.${digits.slice(-places)}` : digits;
}

function scientific(value: number, places: number): { text: string; power: number } {
  let power = Number(value.toExponential(100).split("e")[1]);
  if (String(scaled(value, places - power)).length > places + 1) power++;
  const digits = String(scaled(value, places - power)).padStart(places + 1, "0");
  const exponent = `${power < 0 ? "-" : "+"}${String(Math.abs(power)).padStart(2, "0")}`;
  return { text: `${digits[0]}${places > 0 ? "." : ""}${digits.slice(1)}e${exponent}`, power };
}

function real(value: number, letter: string, precision: number, keepsZeros: boolean): string {
  if (!Number.isFinite(value)) return Number.isNaN(value) ? "nan" : "inf";
  if (letter === "f") return fixed(value, precision);
  if (letter === "e") return scientific(value, precision).text;
  const places = Math.max(precision, 1) - 1;
  const { text, power } = scientific(value, places);
  const chosen = power < -4 || power > places ? text : fixed(value, places - power);
  return keepsZeros ? chosen : chosen.replace(/(\.\d*?[1-9])0*(?=e|$)|\.0*(?=e|$)/, "$1");
}

/** What goes before any zeros that fill the field, and what after. */
function convert(letter: string, flags: string, precision: number | undefined, values: Arguments): [string, string] {
  const signOf = (negative: boolean): string =>
    negative ? "-" : flags.includes("+") ? "+" : flags.includes(" ") ? " " : "";
  if (letter === "c") return ["", String.fromCharCode(values.word() & 0xff)];
  if (letter === "s") return ["", values.string().slice(0, precision)];
  if (/[feg]/i.test(letter)) {
    const value = values.double();
    const digits = real(Math.abs(value), letter.toLowerCase(), precision ?? 6, flags.includes("#"));
    return [signOf(value < 0 || Object.is(value, -0)), digits];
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
