// IEEE 754 by exact fractions. A format is { exponent, fraction }, and numbers are their bits.
export const [INEXACT, UNDERFLOW, OVERFLOW, DIVIDE_BY_ZERO, INVALID] = [1, 2, 4, 8, 16];
export const SINGLE = { exponent: 8, fraction: 23 };
export const DOUBLE = { exponent: 11, fraction: 52 };
export const MODES = ["near_even", "min_mag", "max", "min"];

const biasOf = (format) => 2 ** (format.exponent - 1) - 1;
const infinityOf = (format) => (2n ** BigInt(format.exponent) - 1n) << BigInt(format.fraction);
const signOf = (negative, format) => (negative ? 1n << BigInt(format.exponent + format.fraction) : 0n);
const nanOf = (format) => infinityOf(format) | (1n << BigInt(format.fraction - 1));

/** A finite number is `digits × 2^power`. */
export function decode(bits, format) {
  const magnitude = BigInt.asUintN(format.exponent + format.fraction, bits);
  const field = Number(magnitude >> BigInt(format.fraction));
  const fraction = BigInt.asUintN(format.fraction, bits);
  const nan = magnitude > infinityOf(format);
  return {
    negative: magnitude !== bits,
    zero: magnitude === 0n,
    infinite: magnitude === infinityOf(format),
    nan,
    signalling: nan && magnitude < nanOf(format),
    digits: field === 0 ? fraction : fraction + (1n << BigInt(format.fraction)),
    power: Math.max(field, 1) - biasOf(format) - format.fraction,
  };
}

/** `top / bottom × 2^power` as a whole number. */
function whole(negative, top, bottom, power, mode) {
  const [a, b] = power < 0 ? [top, bottom << BigInt(-power)] : [top << BigInt(power), bottom];
  const [below, twice] = [a / b, 2n * (a % b)];
  const away =
    mode === (negative ? "min" : "max") || (mode === "near_even" && (twice > b || (twice === b && below % 2n === 1n)));
  return { value: twice > 0n && away ? below + 1n : below, inexact: twice > 0n };
}

function round(negative, top, bottom, power, format, mode, tininess) {
  const sign = signOf(negative, format);
  if (top === 0n) return { result: sign, flags: 0 };
  let exponent = top.toString(2).length - bottom.toString(2).length + power;
  if (whole(false, top, bottom, power - exponent, "min_mag").value === 0n) exponent--;
  const least = 1 - biasOf(format);
  const at = (scale) => whole(negative, top, bottom, power - scale + format.fraction, mode);
  const { value, inexact } = at(Math.max(exponent, least));
  const bits = (BigInt(Math.max(exponent, least) - least) << BigInt(format.fraction)) + value;
  if (bits >= infinityOf(format)) {
    const isInfinite = mode === "near_even" || mode === (negative ? "min" : "max");
    return { result: sign | (infinityOf(format) - (isInfinite ? 0n : 1n)), flags: OVERFLOW | INEXACT };
  }
  const carried = tininess === "after" && exponent < least && at(exponent).value >> BigInt(format.fraction + 1) > 0n;
  const tiny = exponent + (carried ? 1 : 0) < least;
  return { result: sign | bits, flags: inexact ? INEXACT | (tiny ? UNDERFLOW : 0) : 0 };
}

function squareRoot(n) {
  let root = 0n;
  for (let bit = 1n << BigInt(n.toString(2).length >> 1); bit > 0n; bit >>= 1n)
    if ((root + bit) ** 2n <= n) root += bit;
  return root;
}

const signedAt = (x, power) => (x.negative ? -x.digits : x.digits) << BigInt(x.power - power);

/** `op` is a member of FpOp; `to` is the result's format where it differs. Every NaN result is `nanOf`. */
export function ieee(op, a, b, format, mode = "near_even", { to = format, tininess = "after" } = {}) {
  const finite = (negative, top, bottom, power) => round(negative, top, bottom, power, to, mode, tininess);
  if (op === "from_integer") {
    const n = BigInt.asIntN(32, a);
    return finite(n < 0n, n < 0n ? -n : n, 1n, 0);
  }
  const x = decode(a, format);
  const y = decode(["sqrt", "convert", "to_integer"].includes(op) ? 0n : b, format);
  const invalid = { result: nanOf(to), flags: INVALID };
  const infinite = (negative, flags = 0) => ({ result: signOf(negative, to) | infinityOf(to), flags });
  const power = Math.min(x.power, y.power);
  if (op === "to_integer") {
    const { value, inexact } = whole(x.negative, x.digits, 1n, x.power, mode);
    const n = x.negative ? -value : value;
    if (x.nan || x.infinite || BigInt.asIntN(32, n) !== n) return { result: 0x7fffffffn, flags: INVALID };
    return { result: BigInt.asUintN(32, n), flags: inexact ? INEXACT : 0 };
  }
  if (op === "eq" || op === "lt" || op === "le") {
    if (x.nan || y.nan) return { result: 0n, flags: op !== "eq" || x.signalling || y.signalling ? INVALID : 0 };
    const [p, q] = [signedAt(x, power), signedAt(y, power)];
    return { result: BigInt({ eq: p === q, lt: p < q, le: p <= q }[op]), flags: 0 };
  }
  if (x.nan || y.nan) return { result: nanOf(to), flags: x.signalling || y.signalling ? INVALID : 0 };
  const differ = x.negative !== y.negative;
  if (op === "convert") return x.infinite ? infinite(x.negative) : finite(x.negative, x.digits, 1n, x.power);
  if (op === "mul") {
    if (x.infinite || y.infinite) return x.zero || y.zero ? invalid : infinite(differ);
    return finite(differ, x.digits * y.digits, 1n, x.power + y.power);
  }
  if (op === "div") {
    if ((x.infinite && y.infinite) || (x.zero && y.zero)) return invalid;
    if (x.infinite || y.zero) return infinite(differ, x.infinite ? 0 : DIVIDE_BY_ZERO);
    return finite(differ, y.infinite ? 0n : x.digits, y.digits, x.power - y.power);
  }
  if (op === "sqrt") {
    if (x.negative && !x.zero) return invalid;
    if (x.infinite) return infinite(false);
    // A root that is not whole lies strictly between two whole numbers, far below the last place.
    const shift = 2 * format.fraction + 8 + (x.power & 1);
    const root = squareRoot(x.digits << BigInt(shift));
    return finite(
      x.negative,
      2n * root + (root * root === x.digits << BigInt(shift) ? 0n : 1n),
      2n,
      (x.power - shift) / 2,
    );
  }
  y.negative = y.negative !== (op === "sub");
  if (x.infinite && y.infinite && x.negative !== y.negative) return invalid;
  if (x.infinite || y.infinite) return infinite(x.infinite ? x.negative : y.negative);
  const sum = signedAt(x, power) + signedAt(y, power);
  const negative = sum !== 0n ? sum < 0n : x.negative === y.negative ? x.negative : mode === "min";
  return finite(negative, sum < 0n ? -sum : sum, 1n, power);
}
