// A design with its hierarchy intact: each module elaborated once for each set of parameters.
import type { Span } from "../hdl/source.ts";
import type { CellTable } from "./cell-table.ts";
import type { Expansion } from "./cells/cell.ts";
import type { Machine } from "./machine.ts";
import type { Nets } from "./nets.ts";
import type { Type } from "./types.ts";

/** A named word. Several may share nets, since a connection is no cell. */
export interface Signal {
  readonly name: string;
  readonly role: "in" | "out" | "wire" | "bus";
  readonly type: Type;
  readonly nets: Nets;
  /** An input's default. */
  readonly fallback?: bigint;
  readonly span: Span;
}

export interface Instance {
  readonly name: string;
  readonly definition: Definition;
  /** The parent's nets at each port of the definition. Those at an output are a run of their own. */
  readonly inputs: readonly Nets[];
  readonly outputs: readonly Nets[];
  readonly span: Span;
}

export interface Memory {
  readonly name: string;
  readonly kind: "ram" | "rom" | "regfile";
  readonly words: number;
  readonly type: Type;
  /** Word 0 always reads 0. */
  readonly zero: boolean;
  readonly order: "big" | "little";
  /** The words that do not start at 0. */
  readonly init: ReadonlyMap<number, bigint>;
  readonly span: Span;
}

export interface TableColumn {
  readonly text: string;
  readonly type: Type;
  readonly nets: Nets;
}

export interface Pattern {
  readonly mask: bigint;
  readonly value: bigint;
}

/** A `table` as it was written, for views such as the state graph. Its hardware is among the cells. */
export interface WrittenTable {
  readonly inputs: readonly TableColumn[];
  readonly outputs: readonly TableColumn[];
  readonly rows: readonly {
    /** For each input column, the patterns of which one must match. Absent in the `else` row. */
    readonly inputs?: readonly { readonly text: string; readonly patterns: readonly Pattern[] }[];
    readonly outputs: readonly Nets[];
    readonly span: Span;
  }[];
  readonly span: Span;
}

export interface LayoutHints {
  /** Each group's name, and the names that its statements drive. */
  readonly groups: ReadonlyMap<string, readonly string[]>;
  /** Lists of part or group names, each from left to right. */
  readonly orders: readonly (readonly string[])[];
}

/** Nets are local. Each net in use is a constant, an input's, or in the output of one cell or instance. */
export interface Definition {
  readonly name: string;
  readonly doc?: string;
  readonly span: Span;
  /** Each parameter's value, as it would be written. */
  readonly params: ReadonlyMap<string, string>;
  readonly netCount: number;
  readonly inputs: readonly Signal[];
  readonly outputs: readonly Signal[];
  /** All named words, the ports included. */
  readonly signals: ReadonlyMap<string, Signal>;
  readonly cells: CellTable;
  /** A cell has the name that its statement drives, such as `sum[3]`; inner ones add `$1`, `$2` and so on. */
  readonly cellNames: readonly string[];
  readonly cellSpans: readonly Span[];
  readonly instances: readonly Instance[];
  readonly memories: readonly Memory[];
  readonly tables: readonly WrittenTable[];
  readonly hints: LayoutHints;
}

export interface Design {
  readonly top: Definition;
  readonly machine?: Machine;
  /** Elaborates a library module, or one of the design's own. Results are cached. */
  readonly elaborate: (expansion: Expansion) => Definition;
}
