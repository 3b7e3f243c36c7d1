// Word-level components. None passes Z on: a floating input counts as X.
import { allX, known, type Logic, ones } from "../logic.ts";
import type { Cell, Expansion, KindDefinition } from "./cell.ts";
import { plaOf } from "./pla.ts";

function sized(module: string): (cell: Cell) => Expansion {
  return ({ inputs }) => ({ module, params: { N: BigInt(inputs[0].length) } });
}

/**
 * The result is unknown from the lowest unknown input bit up. The bits below it stay known, as they do in gates, so a
 * sum that feeds its own higher bits can settle.
 */
function arithmetic(
  ports: readonly string[],
  expansion: (cell: Cell) => Expansion,
  compute: (operands: bigint[]) => bigint,
): KindDefinition {
  return {
    ports,
    expansion,
    evaluate(inputs, { width }) {
      const doubtful = inputs.reduce((mask, input) => mask | input.unknown, 0n);
      const unknown = BigInt.asUintN(width, doubtful | -doubtful);
      return { value: BigInt.asUintN(width, compute(inputs.map((input) => input.value))) | unknown, unknown };
    },
  };
}

function less(module: string, read: (width: number, word: bigint) => bigint): KindDefinition {
  return {
    ports: ["a", "b"],
    expansion: sized(module),
    evaluate([a, b], { inputs: [{ length }] }) {
      return a.unknown | b.unknown ? allX(1) : known(BigInt(read(length, a.value) < read(length, b.value)));
    },
  };
}

function equality(module: string, whenEqual: bigint): KindDefinition {
  return {
    ports: ["a", "b"],
    expansion: sized(module),
    evaluate([a, b]) {
      const unknown = a.unknown | b.unknown;
      if ((a.value ^ b.value) & ~unknown) return known(whenEqual ^ 1n);
      return unknown ? allX(1) : known(whenEqual);
    },
  };
}

function shifter(module: string, shift: (word: bigint, by: bigint, width: number) => bigint): KindDefinition {
  return {
    ports: ["a", "amount"],
    expansion: ({ inputs }) => ({ module, params: { N: BigInt(inputs[0].length), S: BigInt(inputs[1].length) } }),
    evaluate([a, amount], { width }) {
      if (amount.unknown) return allX(width);
      const by = amount.value < width ? amount.value : BigInt(width);
      const move = (word: bigint): bigint => shift(word, by, width) & ones(width);
      return { value: move(a.value | a.unknown), unknown: move(a.unknown) };
    },
  };
}

/** What is sure when the result is one of `candidates`: the bits on which they all agree. */
function agreement(candidates: readonly Logic[]): Logic {
  const first = candidates[0].value;
  const unknown = candidates.reduce((mask, one) => mask | one.unknown | (one.value ^ first), 0n);
  return { value: first | unknown, unknown };
}

export const WORD_KINDS = {
  // A select past the last input gives 0. An unknown select keeps the bits on which all its possible inputs agree.
  mux: {
    ports: ["select", "in"],
    expansion: ({ inputs, width }) => ({
      module: "Multiplexer",
      params: { N: BigInt(width), S: BigInt(inputs[0].length), WAYS: BigInt(inputs.length - 1) },
    }),
    evaluate([select, ...ways]) {
      const possible = ways.filter((_, way) => ((BigInt(way) ^ select.value) & ~select.unknown) === 0n);
      return agreement((select.value | select.unknown) < ways.length ? possible : [...possible, known(0n)]);
    },
  },
  // An unknown input bit matters only to the rows that look at it and could still match.
  table: {
    ports: ["in"],
    expansion: plaOf,
    evaluate([input], { attributes: { rows = [], otherwise = 0n } }) {
      const possible: Logic[] = [];
      for (const { mask, value, output } of rows) {
        if ((input.value ^ value) & mask & ~input.unknown) continue;
        possible.push(known(output));
        if ((mask & input.unknown) === 0n) return agreement(possible);
      }
      return agreement([...possible, known(otherwise)]);
    },
  },
  add: arithmetic(["a", "b", "carry"], sized("LookaheadAdder"), ([a, b, carry]) => a + b + carry),
  sub: arithmetic(["a", "b"], sized("Subtractor"), ([a, b]) => a - b),
  // The factors may differ in width, and the product is as wide as both.
  mul: arithmetic(
    ["a", "b"],
    ({ inputs }) => ({
      module: "CarrySaveMultiplier",
      params: { N: BigInt(inputs[0].length), M: BigInt(inputs[1].length) },
    }),
    ([a, b]) => a * b,
  ),
  eq: equality("Equal", 1n),
  ne: equality("NotEqual", 0n),
  lt: less("Less", BigInt.asUintN),
  lts: less("SignedLess", BigInt.asIntN),
  shl: shifter("ShiftLeft", (word, by) => word << by),
  shr: shifter("ShiftRight", (word, by) => word >> by),
  sar: shifter("ShiftRightSigned", (word, by, width) => BigInt.asIntN(width, word) >> by),
} satisfies Record<string, KindDefinition>;
