// What the assembler and the loaders make, and a computer loads.
import type { Diagnostic } from "../../hdl/diagnostics.ts";
import { positionOf, type Span } from "../../hdl/source.ts";

/** Consecutive addresses. `space` is `"program"`, `"data"`, or the label of one of the machine's memories. */
export interface Segment {
  readonly space: string;
  readonly address: number;
  /** One value for each address; usually bytes. */
  readonly units: readonly bigint[];
}

/** What one statement put in memory. A pseudo-instruction has one of these for each real instruction. */
export interface ProgramLine {
  readonly kind: "instruction" | "data";
  readonly space: string;
  readonly address: number;
  /** In addresses. */
  readonly length: number;
  readonly span: Span;
}

export interface ProgramSymbol {
  readonly name: string;
  readonly value: bigint;
  /** Where a label points; a constant has none. */
  readonly space?: string;
  readonly span?: Span;
}

export interface Program {
  readonly path: string;
  readonly segments: readonly Segment[];
  /** In the order written. Empty for object code. */
  readonly lines: readonly ProgramLine[];
  readonly symbols: readonly ProgramSymbol[];
  /** Where to start, if not where reset leaves the PC. */
  readonly entry?: number;
  /** Faults that do not affect the object code. */
  readonly warnings?: readonly Diagnostic[];
}

/** The statement that filled an address of the program's space. */
export function lineAt(program: Program, address: number): ProgramLine | undefined {
  return program.lines.find(
    ({ space, address: at, length }) => space === "program" && at <= address && address < at + length,
  );
}

/** The first instruction on or after a source line, counted from 1. */
export function instructionFrom(program: Program, line: number, path = program.path): ProgramLine | undefined {
  return program.lines.find(
    ({ kind, span }) => kind === "instruction" && span.source.path === path && positionOf(span).line >= line,
  );
}

/** The first label of each address in one space. */
export function labelsOf(program: Program | undefined, space = "program"): Map<number, string> {
  const labels = program?.symbols.filter((symbol) => symbol.space === space) ?? [];
  return new Map(labels.reverse().map(({ value, name }) => [Number(value), name]));
}
