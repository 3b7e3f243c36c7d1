/** A word of four-valued bits. Where `unknown` is set, a 1 in `value` is X and a 0 is Z. */
export interface Logic {
  readonly value: bigint;
  readonly unknown: bigint;
}

export function ones(width: number): bigint {
  return (1n << BigInt(width)) - 1n;
}

export function known(value: bigint): Logic {
  return { value, unknown: 0n };
}

export function allX(width: number): Logic {
  return { value: ones(width), unknown: ones(width) };
}

export function allZ(width: number): Logic {
  return { value: 0n, unknown: ones(width) };
}

/** Most significant first, from `0`, `1`, `z` and `x`. */
export function logicDigits({ value, unknown }: Logic, width: number): string {
  const values = value.toString(2).padStart(width, "0");
  if (unknown === 0n) return values;
  const unknowns = unknown.toString(2).padStart(width, "0");
  return Array.from(values, (digit, i) => (unknowns[i] === "0" ? digit : "zx"[Number(digit)])).join("");
}

export function hexDigits(value: bigint | number, bits: number): string {
  return value.toString(16).padStart(Math.ceil(bits / 4), "0");
}

export function upperHex(value: bigint | number, bits: number): string {
  return hexDigits(value, bits).toUpperCase();
}

/** As `sim` prints it: `0`, `1`, `x` or `z` for one bit, `0x2a` for more, and `0b10xz` where a bit is unknown. */
export function formatLogic(logic: Logic, width: number): string {
  if (width === 1) return logicDigits(logic, 1);
  return logic.unknown === 0n ? `0x${logic.value.toString(16)}` : `0b${logicDigits(logic, width)}`;
}
