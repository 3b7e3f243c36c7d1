// What an expression can stand for.
import type { BundleDeclaration, MachineDeclaration, ModuleDeclaration, ParamsDeclaration } from "../../hdl/syntax.ts";
import type { Memory } from "../design.ts";
import type { Instruction } from "../isa.ts";
import { type Logic, logicDigits } from "../logic.ts";
import { constantOf, FIRST_NET, type Nets } from "../nets.ts";
import { describeType, memberName, type Type } from "../types.ts";
import type { Names } from "./names.ts";

export interface NumberValue extends Logic {
  readonly kind: "number";
  /** The width to use where the place gives none. */
  readonly width?: number;
  /** Made by `~`, so the ones above any width are no loss. */
  readonly complemented?: boolean;
  /** Set on what a test has read from a wire. */
  readonly type?: Type;
}

export interface Word {
  readonly kind: "word";
  readonly type: Type;
  readonly nets: Nets;
  readonly signed?: boolean;
}

/** Hardware such as `c ? 1 : 2`, which is built once its place has given it a width. */
export interface Unsized {
  readonly kind: "unsized";
  readonly least: number;
  readonly build: (type: Type) => Word;
}

export interface InstanceValue {
  readonly kind: "instance";
  readonly module: string;
  /** Only for a part of a finished design. */
  readonly path?: string;
  readonly member: (name: string) => Value | undefined;
  readonly names: () => string[];
  /** What the instance stands for when it is used as a wire. */
  readonly only?: () => Value;
}

/** The members of `stage[i] = ...`, each worked out only when it is used. */
export interface Family {
  readonly kind: "family";
  readonly name: string;
  readonly at: (index: number) => Value | undefined;
  readonly indices: () => number[];
}

export interface MemoryValue {
  readonly kind: "memory";
  readonly memory: Memory;
  /** Its place among the module's memories; absent when it is seen from a machine, under its path. */
  readonly index?: number;
  readonly priorities: Set<number>;
}

/** A declaration that still needs its parameters. `names` are those of its file. */
export interface Generic<Declaration extends { kind: string }> {
  readonly kind: Declaration["kind"];
  readonly declaration: Declaration;
  readonly names: Names;
}

export type Value =
  | NumberValue
  | Word
  | Unsized
  | InstanceValue
  | Family
  | MemoryValue
  | Generic<ModuleDeclaration>
  | Generic<BundleDeclaration>
  | Generic<ParamsDeclaration>
  | Generic<MachineDeclaration>
  | { readonly kind: "time"; readonly picoseconds: number }
  | { readonly kind: "text"; readonly text: string }
  | { readonly kind: "list"; readonly items: readonly Value[] }
  | { readonly kind: "range"; readonly from: bigint; readonly to: bigint }
  | { readonly kind: "type"; readonly type: Type }
  | { readonly kind: "instruction"; readonly instruction: Instruction; readonly type: Type };

export function number(value: bigint | number | boolean, width?: number): NumberValue {
  return { kind: "number", value: BigInt(value), unknown: 0n, width };
}

export function word(type: Type, nets: Nets): Word {
  return { kind: "word", type, nets };
}

/** The bits of a number, or of a word that is tied to constants. */
export function logicOf(value: Value): Logic | undefined {
  if (value.kind === "number") return value;
  return value.kind === "word" ? constantOf(value.nets) : undefined;
}

/** The type that a value brings with it, if any. */
export function typeIn(value: Value): Type | undefined {
  return value.kind === "word" || value.kind === "number" ? value.type : undefined;
}

export function isConstant(value: Value): boolean {
  if (value.kind === "word") return value.nets.every((net) => net < FIRST_NET);
  if (value.kind === "list") return value.items.every(isConstant);
  return !["unsized", "instance", "family", "memory"].includes(value.kind);
}

function typeText(type: Type): string {
  if (type.kind === "array") return `${typeText(type.element)}[${type.length}]`;
  return type.kind === "bits" ? String(type.width) : type.name;
}

/** A compile-time value, as it would be written. */
export function written(value: Value): string {
  switch (value.kind) {
    case "number":
    case "word": {
      const logic = logicOf(value);
      if (!logic) return describe(value);
      if (logic.unknown !== 0n) return `0b${logicDigits(logic, 1)}`;
      return (value.type && memberName(value.type, logic.value)) ?? String(logic.value);
    }
    case "time":
      return value.picoseconds % 1000 === 0 ? `${value.picoseconds / 1000}ns` : `${value.picoseconds}ps`;
    case "text":
      return JSON.stringify(value.text);
    case "list":
      return `[${value.items.map(written).join(", ")}]`;
    case "range":
      return `${value.from}..${value.to}`;
    case "type":
      return typeText(value.type);
    case "instruction":
      return value.instruction.name;
    default:
      return "declaration" in value ? value.declaration.name.name : describe(value);
  }
}

/** For messages such as "expected a number, but this is ...". */
export function describe(value: Value): string {
  switch (value.kind) {
    case "word":
      return `${isConstant(value) ? "a constant" : "a wire"} of ${describeType(value.type)}`;
    case "unsized":
      return "a wire";
    case "instance":
      return `an instance of ${value.module}`;
    case "family":
      return "an array of parts";
    case "params":
      return `the group of parameters ${written(value)}`;
    case "machine":
      return `the ${value.declaration.isFamily ? "family" : "machine"} ${written(value)}`;
    case "memory":
    case "list":
      return `a ${value.kind}`;
    default:
      return `the ${value.kind} ${written(value)}`;
  }
}
