// A table as the two planes of a programmable logic array.
import { netRange } from "../nets.ts";
import type { Cell, Expansion, Row } from "./cell.ts";

function bitOf(word: bigint, position: number): boolean {
  return ((word >> BigInt(position)) & 1n) === 1n;
}

/** For each row, the earlier ones that can match along with it and give another output. */
function rivalsOf(rows: readonly Row[]): bigint[][] {
  // Rows of one mask overlap only when their values are equal, so a long plain table needs no search of all pairs.
  const earlier = new Map<bigint, Map<bigint, number>>();
  return rows.map(({ mask, value, output }, row) => {
    const overlapping: number[] = [];
    for (const [otherMask, byValue] of earlier) {
      if ((otherMask & ~mask) === 0n) {
        const other = byValue.get(value & otherMask);
        if (other !== undefined) overlapping.push(other);
      } else {
        for (const [otherValue, other] of byValue)
          if (!((value ^ otherValue) & mask & otherMask)) overlapping.push(other);
      }
    }
    const alike = earlier.get(mask) ?? new Map<bigint, number>();
    if (!alike.has(value)) earlier.set(mask, alike.set(value, row));
    return overlapping.filter((other) => rows[other].output !== output).map(BigInt);
  });
}

/** `Pla` in hdl/lib/tables.lw describes the parameters. */
export function plaOf({ inputs, width, attributes: { rows = [], otherwise = 0n } }: Cell): Expansion {
  const columns = netRange(0, inputs[0].length);
  const literalsOf = ({ mask, value }: Row): bigint[] =>
    columns.filter((i) => bitOf(mask, i)).map((i) => BigInt(bitOf(value, i) ? i : columns.length + i));
  const termsOf = (output: number): bigint[] =>
    rows.flatMap((row, term) => (bitOf(row.output ^ otherwise, output) ? [BigInt(term)] : []));
  return {
    module: "Pla",
    params: {
      INPUTS: BigInt(columns.length),
      TERMS: rows.map(literalsOf),
      YIELDS: rivalsOf(rows),
      SUMS: netRange(0, width).map(termsOf),
      INVERTED: otherwise,
    },
  };
}
