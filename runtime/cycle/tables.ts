// A `table` cell as look-ups.
import type { Row } from "../../compiler/cells/cell.ts";
import { ones } from "../../compiler/logic.ts";
import type { Nets } from "../../compiler/nets.ts";
import { FALSE, TRUE } from "./nodes.ts";
import { TRAILING_ZEROS } from "./operations.ts";
import type { Wiring } from "./wiring.ts";
import { eachLimb, LIMB, limbOf, selectWord, type Word } from "./words.ts";

/** The most input bits that index a table of outputs directly, unless the rows fill much of a larger one. */
const DIRECT_BITS = 10;
/** The input bits that index each table of matching rows. */
const GROUP_BITS = 8;

/** Visits each value of the input bits at `positions` that a row allows. */
function eachMatch(row: Row, positions: readonly number[], visit: (value: number) => void): void {
  const squeeze = (word: bigint): number =>
    positions.reduce((bits, position, i) => bits | (Number((word >> BigInt(position)) & 1n) << i), 0);
  const [free, value] = [squeeze(~row.mask), squeeze(row.value)];
  for (let rest = free; rest > 0; rest = (rest - 1) & free) visit(value | rest);
  visit(value);
}

/** For each value of the input bits at `positions`, the set of rows that allow it. Row `r` is bit `r`. */
function matchingRows(rows: readonly Row[], positions: readonly number[]): bigint[] {
  const sets = new Array<bigint>(1 << positions.length).fill(0n);
  for (const [index, row] of rows.entries()) {
    const flag = 1n << BigInt(index);
    eachMatch(row, positions, (value) => {
      sets[value] |= flag;
    });
  }
  return sets;
}

function firstRows(rows: readonly Row[], positions: readonly number[]): Row[] {
  const firsts = new Array<Row>(1 << positions.length);
  for (const row of rows) {
    eachMatch(row, positions, (value) => {
      firsts[value] ??= row;
    });
  }
  return firsts;
}

function positionsOf(mask: bigint): number[] {
  return [...mask.toString(2)].reverse().flatMap((digit, position) => (digit === "1" ? [position] : []));
}

/** `rows` ends with one that always matches. `asGates` keeps to operations on single bits. */
function compareRows(wiring: Wiring, input: Nets, rows: readonly Row[], width: number, asGates: boolean): Word {
  const { graph } = wiring;
  const matches = ({ mask, value }: Row): number => {
    const terms = asGates
      ? positionsOf(mask).map((at) => graph.equal(wiring.bit(input[at]), Number((value >> BigInt(at)) & 1n)))
      : wiring.word(input).map((limb, i) => {
          const seen = graph.and(limb, graph.constant(limbOf(mask, i)));
          return graph.equal(seen, graph.constant(limbOf(value, i)));
        });
    return terms.reduce((all, term) => graph.and(all, term), TRUE);
  };
  const outputOf = (row: Row): Word => eachLimb(width, (i) => graph.constant(limbOf(row.output, i)));
  return rows.reduceRight<Word>((later, row) => selectWord(graph, matches(row), outputOf(row), later), []);
}

/** `bitwise` asks for gates alone, and needs a width of 1. */
export function tableWord(
  wiring: Wiring,
  input: Nets,
  written: readonly Row[],
  otherwise: bigint,
  width: number,
  bitwise: boolean,
): Word {
  const { graph } = wiring;
  const rows = [...written, { mask: 0n, value: 0n, output: otherwise }]
    .filter(({ mask, value }) => (value & ~mask) === 0n)
    .map((row) => ({ ...row, output: row.output & ones(width) }));
  const positions = positionsOf(rows.reduce((all, row) => all | row.mask, 0n));
  const loose = positions.every((at) => graph.widths[wiring.nodes[input[at]]] === 1);
  const asGates = bitwise || (loose && width === 1 && rows.length <= 8);
  const isShort = written.length <= 1 + Math.ceil(positions.length / GROUP_BITS);
  if (asGates || isShort || !graph.tuning.lookups) return compareRows(wiring, input, rows, width, asGates);

  const indexAt = (group: readonly number[]): number => wiring.limb(group.map((at) => input[at]));
  const lookUp = (chosen: readonly Row[], index: number): Word =>
    eachLimb(width, (i) =>
      graph.lookup(
        chosen.map((row) => limbOf(row.output, i)),
        index,
      ),
    );
  if (positions.length <= Math.max(DIRECT_BITS, Math.log2(rows.length) + 2))
    return lookUp(firstRows(rows, positions), indexAt(positions));

  // Each group of input bits looks up the set of rows that it allows. The first row in every set wins.
  let result: Word | undefined;
  for (let first = Math.floor((rows.length - 1) / LIMB) * LIMB; first >= 0; first -= LIMB) {
    const some = rows.slice(first, first + LIMB);
    let allowed = graph.constant(ones(some.length));
    for (let at = 0; at < positions.length; at += GROUP_BITS) {
      const group = positions.slice(at, at + GROUP_BITS);
      allowed = graph.and(allowed, graph.lookup(matchingRows(some, group), indexAt(group)));
    }
    const padded = Array.from({ length: 2 * LIMB }, (_, i) => some[i] ?? some[0]);
    const found = lookUp(padded, graph.make(TRAILING_ZEROS, 7, allowed, 0, 0));
    result = result ? selectWord(graph, graph.nonZero(allowed), found, result) : found;
  }
  return result ?? [FALSE];
}
