// An elaborated `isa`: what the assembler, the disassembler and decoders share.
import type { Span } from "../hdl/source.ts";

export interface NameSet {
  readonly name: string;
  /** Every spelling, as declared. */
  readonly codes: ReadonlyMap<string, number>;
  /** The first spelling of each code. */
  readonly spellings: readonly (string | undefined)[];
}

export type Operand =
  | { readonly kind: "unsigned" | "signed" | "either" }
  | { readonly kind: "names"; readonly names: NameSet }
  // The field holds (target - address - from) / scale, signed.
  | { readonly kind: "relative"; readonly from: number; readonly scale: number }
  // The field holds target / scale; the bits above it come from the instruction's address.
  | { readonly kind: "absolute"; readonly scale: number };

export interface IsaField {
  readonly name: string;
  readonly offset: number;
  readonly width: number;
  readonly operand: Operand;
}

/** Assembly syntax: literal text and `{placeholders}`. Only in a pseudo-instruction may one have no field. */
export type Template = readonly (string | { readonly name: string; readonly field?: IsaField })[];

export interface Instruction {
  readonly name: string;
  readonly syntax: Template;
  /** A word is this instruction when `word & mask` equals `value`. Both span the isa's whole width. */
  readonly mask: bigint;
  readonly value: bigint;
  /** In bits. A short instruction is the top `length` bits of the word. */
  readonly length: number;
  readonly span: Span;
}

export interface Pseudo {
  readonly syntax: Template;
  readonly expansion: readonly Template[];
  readonly span: Span;
}

export interface Isa {
  readonly name: string;
  readonly width: number;
  readonly base?: Isa;
  readonly nameSets: readonly NameSet[];
  readonly fields: readonly IsaField[];
  readonly instructions: readonly Instruction[];
  readonly pseudos: readonly Pseudo[];
}
