import type { Logic } from "./logic.ts";

/** A net is one bit, named by an integer. A word is a list of nets, least significant first. */
export type Nets = readonly number[] | Int32Array;

// The first four nets are constants. Each one's number is its `value` bit plus twice its `unknown` bit.
export const ZERO = 0;
export const ONE = 1;
export const FLOATING = 2;
export const UNKNOWN = 3;
export const FIRST_NET = 4;

export function netRange(first: number, width: number): number[] {
  const nets = new Array<number>(width);
  for (let i = 0; i < width; i++) nets[i] = first + i;
  return nets;
}

/** A negative value is taken in two's complement. */
export function constantNets(value: bigint, width: number, unknown = 0n): number[] {
  const values = BigInt.asUintN(width, value).toString(2).padStart(width, "0");
  const unknowns = BigInt.asUintN(width, unknown).toString(2).padStart(width, "0");
  return netRange(0, width).map((i) => Number(values[width - 1 - i]) + 2 * Number(unknowns[width - 1 - i]));
}

/** The value of a word whose nets are all constants. */
export function constantOf(nets: Nets): Logic | undefined {
  for (let i = nets.length - 1; i >= 0; i--) if (nets[i] >= FIRST_NET) return undefined;
  const plane = (shift: number): bigint => {
    let digits = "";
    for (let low = 0; low < nets.length; low += 16) {
      let chunk = 0;
      for (let i = Math.min(low + 16, nets.length) - 1; i >= low; i--) chunk = (chunk << 1) | ((nets[i] >> shift) & 1);
      digits = chunk.toString(16).padStart(4, "0") + digits;
    }
    return BigInt(`0x0${digits}`);
  };
  return { value: plane(0), unknown: plane(1) };
}
