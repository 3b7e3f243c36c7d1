import type { Isa } from "./isa.ts";

export interface BitsType {
  readonly kind: "bits";
  readonly width: number;
}

export interface EnumType {
  readonly kind: "enum";
  readonly name: string;
  readonly width: number;
  readonly members: ReadonlyMap<string, bigint>;
}

export interface Field {
  readonly name: string;
  readonly type: Type;
  /** The position of its least significant bit. */
  readonly offset: number;
  readonly fallback?: bigint;
}

export interface BundleType {
  readonly kind: "bundle";
  readonly name: string;
  readonly width: number;
  readonly fields: readonly Field[];
}

/** Element 0 is the least significant. */
export interface ArrayType {
  readonly kind: "array";
  readonly width: number;
  readonly element: Type;
  readonly length: number;
}

export interface IsaType {
  readonly kind: "isa";
  readonly name: string;
  readonly width: number;
  readonly isa: Isa;
}

export type Type = BitsType | EnumType | BundleType | ArrayType | IsaType;

const bitsTypes: BitsType[] = [];

export function bits(width: number): BitsType {
  bitsTypes[width] ??= { kind: "bits", width };
  return bitsTypes[width];
}

/** An array of single bits is just a word. */
export function arrayOf(element: Type, length: number): Type {
  if (element.kind === "bits" && element.width === 1) return bits(length);
  return { kind: "array", width: element.width * length, element, length };
}

export function fieldsOf(type: Type): readonly Field[] {
  if (type.kind === "bundle") return type.fields;
  if (type.kind !== "isa") return [];
  return type.isa.fields.map(({ name, offset, width }) => ({ name, offset, type: bits(width) }));
}

export function memberName(type: Type, value: bigint): string | undefined {
  if (type.kind === "enum") for (const [name, code] of type.members) if (code === value) return name;
  return undefined;
}

export function describeType(type: Type): string {
  const size = type.width === 1 ? "1 bit" : `${type.width} bits`;
  if (type.kind === "bits") return size;
  if (type.kind === "array") return `${type.length} × ${describeType(type.element)}`;
  return `${type.name} (${size})`;
}
