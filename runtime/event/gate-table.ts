// A one-bit gate is a 16-bit state that counts its inputs, so that a change costs one addition and one look-up:
//
//   bit 15: a word cell reads it | 14-12: kind | 11-8: unknown inputs | 7-4: high inputs | 3-2: heading | 1-0: level
//
// No gate's state is 0: kind 0 is `and`, whose counts cannot both be 0 as it has at most 14 inputs.
// The heading is the level that the output has, or will have once its delay is over.
import { GATES, KINDS } from "../../compiler/cells/cell.ts";
import { ONE, UNKNOWN, ZERO } from "../../compiler/nets.ts";

export const MAX_COUNTED_INPUTS = 14;
const FULL = 15;
export const TAPPED = 1 << 15;

/** What an input at each level adds to the state. */
export const WEIGHTS = Int32Array.of(0, 1 << 4, 1 << 8, 1 << 8);

const CONJUNCTIONS: ReadonlySet<string> = new Set(["and", "nand", "not", "buf"]);
const INVERTING: ReadonlySet<string> = new Set(["nand", "nor", "xnor", "not"]);

export function isGate(kindCode: number): boolean {
  return kindCode < GATES.length;
}

/** With all inputs low and the output unknown. A conjunction counts its missing inputs as high. */
export function initialState(kindCode: number, inputs: number): number {
  const spare = CONJUNCTIONS.has(KINDS[kindCode]) ? FULL - inputs : 0;
  return (kindCode << 12) | (spare << 4) | (UNKNOWN << 2) | UNKNOWN;
}

function outputOf(kind: string, highs: number, unknowns: number): number {
  const low = INVERTING.has(kind) ? ONE : ZERO;
  if (CONJUNCTIONS.has(kind)) return highs + unknowns < FULL ? low : unknowns ? UNKNOWN : low ^ 1;
  if (kind === "or" || kind === "nor") return highs ? low ^ 1 : unknowns ? UNKNOWN : low;
  return unknowns ? UNKNOWN : low ^ (highs & 1);
}

/** By `state >> 2`: the level that the inputs call for, plus 4 if that is not the heading. */
export const OUTPUTS = Uint8Array.from({ length: 1 << 14 }, (_, index) => {
  const output = outputOf(GATES[(index >> 10) & 7], (index >> 2) & 15, (index >> 6) & 15);
  return output === (index & 3) ? output : output + 4;
});
