// The cells that hold no state, as nodes.
import type { Cell, Kind } from "../../compiler/cells/cell.ts";
import { ones } from "../../compiler/logic.ts";
import { type Nets, ZERO } from "../../compiler/nets.ts";
import type { Graph } from "./graph.ts";
import type { Memories } from "./memories.ts";
import { muxWord } from "./multiplexers.ts";
import { FALSE, TRUE } from "./nodes.ts";
import { AND, COUNT_ONES, NOT, OR, XOR } from "./operations.ts";
import { tableWord } from "./tables.ts";
import type { Wiring } from "./wiring.ts";
import * as Words from "./words.ts";

type Word = Words.Word;

export interface Site {
  readonly graph: Graph;
  readonly wiring: Wiring;
  readonly memories: Memories;
  /** Whether only operations on single bits may be used. */
  readonly bitwise: boolean;
}

export interface CellRule {
  value(cell: Cell, site: Site): Word;
  /** A short way for a gate of one bit, of which there may be millions. */
  bit?(nets: readonly number[], site: Site): number;
  /** A cell that gives this one's output bits from `low` up to `high`, from only the nets that matter to them. */
  slice?(cell: Cell, low: number, high: number): Cell;
}

/** A narrower cell, for one that works bit by bit on every input but that at `shared`. */
function bitSlice(shared = -1): CellRule["slice"] {
  return (cell, low, high) => ({
    ...cell,
    output: cell.output + low,
    width: high - low,
    inputs: cell.inputs.map((nets, port) => (port === shared ? nets : nets.slice(low, high))),
  });
}

/** A cell of full width, for one whose first `ports` inputs carry only upwards, or only downwards. */
function carrySlice(ports: number, upwards: boolean): CellRule["slice"] {
  return (cell, low, high) => {
    const kept = (nets: Nets): Nets => nets.map((net, i) => ((upwards ? i < high : i >= low) ? net : ZERO));
    return { ...cell, inputs: cell.inputs.map((nets, port) => (port < ports ? kept(nets) : nets)) };
  };
}

/** The terms of a one-bit gate. Three or more bits of one node are tested together. */
function termsOf({ graph, wiring }: Site, op: number, nets: readonly number[]): number[] {
  if (nets.length < 3 || nets.every((net) => graph.widths[wiring.nodes[net]] === 1))
    return nets.map((net) => wiring.bit(net));
  const groups = new Map<number, number[]>();
  for (const net of nets) {
    const group = groups.get(wiring.nodes[net]);
    if (group) group.push(net);
    else groups.set(wiring.nodes[net], [net]);
  }
  return [...groups].flatMap(([node, group]) => {
    if (group.length < 3 || graph.widths[node] === 1) return group.map((net) => wiring.bit(net));
    const flags = group.map((net) => 1n << BigInt(wiring.bits[net]));
    const mask = graph.constant(flags.reduce((all, flag) => (op === XOR ? all ^ flag : all | flag)));
    const seen = graph.and(node, mask);
    if (op === XOR) return graph.field(graph.make(COUNT_ONES, 7, seen, 0, 0), 0, 1);
    return op === AND ? graph.equal(seen, mask) : graph.nonZero(seen);
  });
}

function gate(op: number, inverted: boolean): CellRule {
  const neutral = op === AND ? TRUE : FALSE;
  const join = (graph: Graph, a: number, b: number): number =>
    a === neutral ? b : b === neutral ? a : graph.make(op, 1, a, b, 0);
  const bit = (nets: readonly number[], site: Site): number => {
    const { graph } = site;
    const terms = termsOf(site, op, nets);
    // Inverted terms are joined apart from the others, so that one inverter serves them all.
    let plain = neutral;
    let negated = neutral;
    for (let i = 0; i < terms.length; i++) {
      if (graph.ops[terms[i]] === NOT) negated = join(graph, negated, terms[i]);
      else plain = join(graph, plain, terms[i]);
    }
    return inverted ? graph.not(join(graph, plain, negated)) : join(graph, plain, negated);
  };
  return {
    bit,
    slice: bitSlice(),
    value({ inputs, width }, site) {
      const { graph, wiring } = site;
      if (width === 1)
        return [
          bit(
            inputs.map((nets) => nets[0]),
            site,
          ),
        ];
      const words = inputs.map((nets) => wiring.word(nets));
      const word = words.reduce((all, next) => all.map((limb, i) => graph.make(op, 0, limb, next[i], 0)));
      return inverted ? Words.invertWord(graph, word, width) : word;
    },
  };
}

function binary(value: (graph: Graph, a: Word, b: Word, cell: Cell) => Word, slice?: CellRule["slice"]): CellRule {
  return {
    slice,
    value: (cell, { graph, wiring }) => value(graph, wiring.word(cell.inputs[0]), wiring.word(cell.inputs[1]), cell),
  };
}

/** The stretches of a bus, none wider than a limb, within which each driver floats as a whole or not at all. */
export function busStretches(
  { inputs, width }: Cell,
  wiring: Wiring,
): { low: number; high: number; drivers: { driven: number; value: number }[] }[] {
  const stretches = [];
  for (let low = 0, high = 1; low < width; low = high++) {
    const alike = (nets: Nets): boolean => wiring.driven[nets[high]] === wiring.driven[nets[low]];
    while (high < width && high % Words.LIMB !== 0 && inputs.every(alike)) high++;
    const drivers = inputs.map((nets) => ({ driven: wiring.driven[nets[low]], value: wiring.limb(nets, low, high) }));
    stretches.push({ low, high, drivers });
  }
  return stretches;
}

function bus(isWiredAnd: boolean): CellRule {
  return {
    slice: bitSlice(),
    value(cell, { graph, wiring }) {
      const word = Words.eachLimb(cell.width, () => FALSE);
      for (const { low, high, drivers } of busStretches(cell, wiring)) {
        const idle = isWiredAnd ? graph.constant(ones(high - low)) : FALSE;
        const level = drivers.reduceRight(
          (rest, { driven, value }) =>
            isWiredAnd ? graph.and(rest, graph.select(driven, value, idle)) : graph.select(driven, value, rest),
          idle,
        );
        const limb = Math.floor(low / Words.LIMB);
        word[limb] = graph.or(word[limb], graph.place(level, low % Words.LIMB));
      }
      return word;
    },
  };
}

export const CELL_RULES: Partial<Record<Kind, CellRule>> = {
  and: gate(AND, false),
  or: gate(OR, false),
  nand: gate(AND, true),
  nor: gate(OR, true),
  xor: gate(XOR, false),
  xnor: gate(XOR, true),
  not: gate(AND, true),
  buf: gate(AND, false),
  tri: binary((graph, data, [enable]) => Words.selectWord(graph, enable, data, []), bitSlice(1)),
  bus: bus(false),
  wand: bus(true),
  wor: gate(OR, false),
  mux: {
    value: ({ inputs, width }, { wiring, bitwise }) => muxWord(wiring, inputs, width, bitwise),
    slice: bitSlice(0),
  },
  table: {
    value: ({ inputs, width, attributes: { rows = [], otherwise = 0n } }, { wiring, bitwise }) =>
      tableWord(wiring, inputs[0], rows, otherwise, width, bitwise),
    slice({ attributes: { rows = [], otherwise = 0n }, ...cell }, low, high) {
      const at = BigInt(low);
      const attributes = {
        rows: rows.map((row) => ({ ...row, output: row.output >> at })),
        otherwise: otherwise >> at,
      };
      return { ...cell, output: cell.output + low, width: high - low, attributes };
    },
  },
  add: {
    value: ({ inputs: [a, b, carry], width }, { graph, wiring }) =>
      Words.addWords(graph, wiring.word(a), wiring.word(b), wiring.limb(carry), width),
    slice: carrySlice(2, true),
  },
  sub: binary((graph, a, b, { width }) => Words.subtractWords(graph, a, b, width), carrySlice(2, true)),
  mul: binary((graph, a, b, { width }) => Words.multiplyWords(graph, a, b, width), carrySlice(2, true)),
  eq: binary((graph, a, b) => [Words.equalWords(graph, a, b)]),
  ne: binary((graph, a, b) => [graph.not(Words.equalWords(graph, a, b))]),
  lt: binary((graph, a, b) => [Words.lessWords(graph, a, b)]),
  lts: binary((graph, a, b, { inputs: [{ length }] }) => [
    Words.lessWords(graph, Words.flipSign(graph, a, length), Words.flipSign(graph, b, length)),
  ]),
  shl: binary((graph, a, by, { width }) => Words.shiftWord(graph, a, by, width, true), carrySlice(1, true)),
  shr: binary((graph, a, by, { width }) => Words.shiftWord(graph, a, by, width, false), carrySlice(1, false)),
  sar: binary((graph, a, by, { width }) => Words.shiftSigned(graph, a, by, width), carrySlice(1, false)),
  read: {
    value: ({ inputs, attributes }, { graph, wiring, memories }) =>
      memories.readPort(graph, attributes.memory ?? 0, wiring.word(inputs[0])),
  },
};
