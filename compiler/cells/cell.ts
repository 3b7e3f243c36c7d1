// What a cell is, and what the definition of a kind of cell must say.
import type { Logic } from "../logic.ts";
import type { Nets } from "../nets.ts";

export const GATES = ["and", "or", "nand", "nor", "xor", "xnor", "not", "buf"] as const;

/**
 * Every kind of cell. The ports of each are listed with its definition in this folder.
 * A cell has one output, a run of consecutive nets; `write` and `assert` have none.
 */
export const KINDS = [
  ...GATES,
  ...(["tri", "bus", "wor", "wand"] as const),
  ...(["mux", "table", "add", "sub", "mul", "eq", "ne", "lt", "lts", "shl", "shr", "sar"] as const),
  ...(["dff", "latch", "clock", "read", "write", "assert"] as const),
] as const;

export type Gate = (typeof GATES)[number];
export type Kind = (typeof KINDS)[number];

/** A row matches when `input & mask` equals `value`. */
export interface Row {
  readonly mask: bigint;
  readonly value: bigint;
  readonly output: bigint;
}

/** Times are in picoseconds. */
export interface ClockShape {
  readonly period: number;
  readonly phase: number;
  readonly high: number;
}

/** What some kinds need beside their ports. */
export interface Attributes {
  /** `table`: the first row that matches gives the output, and `otherwise` when none does. */
  readonly rows?: readonly Row[];
  readonly otherwise?: bigint;
  /** `dff`, `latch`: the value at power-up, which `reset` and `clear` load too. */
  readonly init?: bigint;
  readonly clock?: ClockShape;
  /** `read`, `write`: an index into the `memories` of the definition or netlist that holds the cell. */
  readonly memory?: number;
  /** `write`: of ports that write one word at one edge, the highest wins. */
  readonly priority?: number;
  /** `assert` */
  readonly message?: string;
}

/** Stands for a delay that the source leaves to the delay model. */
export const DEFAULT_DELAY = -1;

export interface Cell {
  readonly kind: Kind;
  readonly inputs: readonly Nets[];
  /** The output is the nets from `output` up to `output + width`. */
  readonly output: number;
  readonly width: number;
  /** In picoseconds, or `DEFAULT_DELAY`. */
  readonly rise: number;
  readonly fall: number;
  readonly attributes: Attributes;
}

export type Parameter = bigint | string | readonly Parameter[];

/** A library module that does a cell's job. Its inputs, joined in order, are the cell's inputs, joined in order. */
export interface Expansion {
  readonly module: string;
  /** Look the module up as the design's file would, and not in the library alone. */
  readonly own?: boolean;
  readonly params: Readonly<Record<string, Parameter>>;
}

export interface KindDefinition {
  /** Input names. Where a kind takes any number of inputs, the last name stands for the rest. */
  readonly ports: readonly string[];
  /** The reference model, for kinds without state. The engines' fast paths are tested against it. */
  evaluate?(inputs: readonly Logic[], cell: Cell): Logic;
  /** For word-level kinds. */
  expansion?(cell: Cell): Expansion;
}
