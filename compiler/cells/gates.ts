// Gates and bus drivers. All work bit by bit, by Verilog's truth tables.
import { type Logic, ones } from "../logic.ts";
import type { Gate, KindDefinition } from "./cell.ts";

function highs({ value, unknown }: Logic): bigint {
  return value & ~unknown;
}

function lows({ value, unknown }: Logic, all: bigint): bigint {
  return ~value & ~unknown & all;
}

/** Bits that are neither high nor low are X. */
function fromLevels(high: bigint, low: bigint, all: bigint): Logic {
  return { value: all & ~low, unknown: all & ~(high | low) };
}

type Levels = (inputs: readonly Logic[], all: bigint) => [high: bigint, low: bigint];

const conjunction: Levels = (inputs, all) => [
  inputs.reduce((high, input) => high & highs(input), all),
  inputs.reduce((low, input) => low | lows(input, all), 0n),
];

const disjunction: Levels = (inputs, all) => [
  inputs.reduce((high, input) => high | highs(input), 0n),
  inputs.reduce((low, input) => low & lows(input, all), all),
];

const difference: Levels = (inputs, all) => {
  const sure = inputs.reduce((mask, input) => mask & ~input.unknown, all);
  const odd = inputs.reduce((sum, input) => sum ^ input.value, 0n);
  return [odd & sure, ~odd & sure];
};

function gate(levels: Levels, inverted: boolean): KindDefinition {
  return {
    ports: ["in"],
    evaluate(inputs, { width }) {
      const all = ones(width);
      const [high, low] = levels(inputs, all);
      return inverted ? fromLevels(low, high, all) : fromLevels(high, low, all);
    },
  };
}

/** A floating driver counts as the level that cannot win. */
function wired(levels: Levels, idleHigh: boolean): KindDefinition {
  return {
    ports: ["driver"],
    evaluate(inputs, { width }) {
      const driven = inputs.map(({ value, unknown }) => ({
        value: idleHigh ? value | unknown : value,
        unknown: unknown & value,
      }));
      return fromLevels(...levels(driven, ones(width)), ones(width));
    },
  };
}

export const GATE_KINDS: Record<Gate | "tri" | "bus" | "wor" | "wand", KindDefinition> = {
  and: gate(conjunction, false),
  or: gate(disjunction, false),
  nand: gate(conjunction, true),
  nor: gate(disjunction, true),
  xor: gate(difference, false),
  xnor: gate(difference, true),
  not: gate(conjunction, true),
  buf: gate(conjunction, false),
  tri: {
    ports: ["data", "enable"],
    evaluate([data, enable], { width }) {
      const all = ones(width);
      if (enable.unknown) return { value: all, unknown: all };
      return enable.value ? { value: data.value | data.unknown, unknown: data.unknown } : { value: 0n, unknown: all };
    },
  },
  bus: {
    ports: ["driver"],
    evaluate(inputs, { width }) {
      const all = ones(width);
      const maybeHigh = inputs.reduce((mask, input) => mask | input.value, 0n);
      const maybeLow = inputs.reduce((mask, input) => mask | (all & ~(input.value ^ input.unknown)), 0n);
      return { value: maybeHigh, unknown: all & ~(maybeHigh ^ maybeLow) };
    },
  },
  wor: wired(disjunction, false),
  wand: wired(conjunction, true),
};
