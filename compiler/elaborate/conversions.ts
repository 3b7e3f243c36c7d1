// Turns a value into what its place needs, or says why it cannot be.
import { fail } from "../../hdl/diagnostics.ts";
import { type Span, textOf } from "../../hdl/source.ts";
import { constantNets, constantOf, type Nets } from "../nets.ts";
import { arrayOf, bits, describeType, type Type } from "../types.ts";
import { LIMITS } from "./limits.ts";
import { describe, isConstant, logicOf, type NumberValue, type Value, type Word, word, written } from "./values.ts";

/** Source text for a message. */
export function quote(span: Span): string {
  const text = textOf(span).replace(/\s+/g, " ");
  return text.length > 40 ? "this" : `\`${text}\``;
}

export function expected(what: string, value: Value, span: Span, help = `put ${what} here`): never {
  return fail("wrong-kind", span, `expected ${what}, but ${quote(span)} is ${describe(value)}`, help);
}

/** Looks through an instance with one output, and lists the members of a family. */
export function plain(value: Value, span: Span): Value {
  if (value.kind === "instance" && value.only) return value.only();
  if (value.kind !== "family") return value;
  const items = value.indices().map((_, index) => {
    const help = "number the members from 0 without gaps, or use them one at a time";
    return value.at(index) ?? fail("index-range", span, `\`${value.name}\` has no member ${index}`, help);
  });
  return { kind: "list", items };
}

export function integerOf(value: Value, span: Span): bigint {
  const logic = logicOf(plain(value, span));
  if (logic?.unknown === 0n) return logic.value;
  if (logic) return fail("unknown-bits", span, `${quote(span)} is ${written(value)}`, "only 0s and 1s will do here");
  const help = "use a number, a `param`, a `const` or a loop's variable";
  return expected("a compile-time number", value, span, help);
}

export function countOf(value: Value, span: Span, what: string, least = 0, most: number = LIMITS.width): number {
  const count = integerOf(value, span);
  if (count >= least && count <= most) return Number(count);
  const code = count > most ? "too-large" : "bad-value";
  return fail(code, span, `${what} cannot be ${count}`, `keep it from ${least} to ${most}`);
}

export function timeOf(value: Value, span: Span): number {
  if (value.kind === "time") return value.picoseconds;
  return expected("a time", value, span, "give a unit, as in `2ns` or `500ps`");
}

export function stringOf(value: Value, span: Span): string {
  return value.kind === "text" ? value.text : expected("a text", value, span, "put it in double quotes");
}

export function checkWidth(width: number, span: Span): number {
  if (width <= LIMITS.width) return width;
  return fail("too-large", span, `this would be ${width} bits wide`, `the most is ${LIMITS.width}`);
}

export function bitLength(value: bigint): number {
  return value < 0n ? (value === -1n ? 1 : bitLength(~value) + 1) : value.toString(2).length;
}

/** The narrowest that a value without a width of its own can be. */
export function leastWidth(value: Value, span: Span): number {
  if (value.kind === "number") return value.width ?? bitLength(value.value | value.unknown);
  return value.kind === "unsized" ? value.least : wordOf(value, span).type.width;
}

/** Whether the place decides the width. */
export function isFlexible(value: Value): boolean {
  if (value.kind === "list") return value.items.every(isFlexible);
  return value.kind === "number" || value.kind === "unsized";
}

/** The type shared by values that must be alike: a named one if there is any. Absent when all are flexible. */
export function commonType(values: readonly Value[], span: Span): Type | undefined {
  let common: Type | undefined;
  for (const value of values) {
    if (isFlexible(value)) continue;
    const { type } = wordOf(value, span);
    if (!common || (common.kind === "bits" && type.width === common.width)) common = type;
  }
  return common;
}

/** A value as a word of its own natural width. */
export function wordOf(given: Value, span: Span): Word {
  const value = plain(given, span);
  if (value.kind === "word") return value;
  if (value.kind === "number") return fit(value, value.type ?? bits(leastWidth(value, span)), span);
  if (value.kind === "unsized") return value.build(bits(value.least));
  if (value.kind === "type" && value.type.kind === "bundle") return defaults(value.type, span);
  if (value.kind === "list") {
    const items = value.items.map((item) => plain(item, span));
    const widest = (): number => items.reduce((most, item) => Math.max(most, leastWidth(item, span)), 1);
    const element = commonType(items, span) ?? bits(widest());
    checkWidth(element.width * items.length, span);
    return fit({ kind: "list", items }, arrayOf(element, items.length), span);
  }
  if (value.kind === "instance") {
    const outputs = value.names().map((name) => `\`.${name}\``);
    const help = outputs.length > 0 ? `choose an output: ${outputs.join(", ")}` : "it has no outputs";
    return expected("a wire", value, span, help);
  }
  if (value.kind === "memory") return expected("a wire", value, span, "read a word with `.read(address)`");
  return expected("a wire", value, span, value.kind === "module" ? "place it by adding `(...)`" : undefined);
}

function defaults(type: Type & { kind: "bundle" }, span: Span): Word {
  const fields = type.fields.map(({ name, type: { width }, fallback }) => {
    if (fallback !== undefined) return constantNets(fallback, width);
    return fail("missing-argument", span, `${type.name} needs its field \`${name}\``, `add \`${name}: ...\``);
  });
  return word(type, joined(fields.reverse()));
}

/** The first word is the least significant. */
export function joined(words: readonly Nets[]): number[] {
  const nets: number[] = [];
  for (const part of words) for (let i = 0; i < part.length; i++) nets.push(part[i]);
  return nets;
}

function isCompatible(a: Type, b: Type): boolean {
  if (a === b || a.kind === "bits" || b.kind === "bits") return true;
  if (a.kind === "array" && b.kind === "array") return a.length === b.length && isCompatible(a.element, b.element);
  return a.kind === "isa" && b.kind === "isa";
}

function numberNets({ value, unknown, complemented }: NumberValue, width: number, span: Span, place: string): Nets {
  const needed = value === 0n && unknown === 0n ? 0 : bitLength(complemented && value < 0n ? ~value : value | unknown);
  if (needed <= width) return constantNets(value, width, unknown);
  const message = `${unknown ? quote(span) : value} needs ${needed} bits, but ${place} has ${width}`;
  return fail("width-mismatch", span, message, "use a smaller number or a wider wire");
}

/** A value as a word of `type`. Nothing is ever cut off or padded. `place` names what needs it. */
export function fit(given: Value, type: Type, span: Span, place = "its place"): Word {
  const value = plain(given, span);
  if (value.kind === "number") return word(type, numberNets(value, type.width, span, place));
  if (value.kind === "unsized") return word(type, value.build(type).nets);
  if (value.kind === "list" && value.items.length > 0) {
    const { length } = value.items;
    if (type.kind === "array" ? type.length === length : type.width % length === 0) {
      const element = type.kind === "array" ? type.element : bits(type.width / length);
      return word(type, joined(value.items.map((item) => fit(item, element, span, `an element of ${place}`).nets)));
    }
    const message = `${quote(span)} has ${length} items, but ${place} is ${describeType(type)}`;
    fail("width-mismatch", span, message, "give one item for each element");
  }
  const found = value.kind === "list" ? word(bits(0), []) : wordOf(value, span);
  if (found.type.width === type.width && isCompatible(found.type, type)) return { ...found, type };
  const message = `${quote(span)} is ${describeType(found.type)}, but ${place} is ${describeType(type)}`;
  if (found.type.width === type.width) {
    const help = `to reuse the bits, write \`${"name" in type ? type.name : "bits"}(...)\` around it`;
    return fail("type-mismatch", span, message, help);
  }
  const narrow =
    type.width === 1 ? "pick one bit, as in `[0]`, or compare it" : `take a slice, as in \`[${type.width - 1}:0]\``;
  const widen = `widen it with \`zext(..., ${type.width})\` or \`sext(..., ${type.width})\``;
  return fail("width-mismatch", span, message, found.type.width > type.width ? narrow : widen);
}

/** A compile-time value as the bits of `type`. */
export function constantIn(value: Value, type: Type, span: Span, place?: string): bigint {
  const logic = isConstant(value) ? constantOf(fit(value, type, span, place).nets) : undefined;
  return logic?.unknown === 0n ? logic.value : integerOf(value, span);
}

/** Builds hardware from operands of one type: now if any has a width, and otherwise when the result's place gives one. */
export function alike(
  values: readonly Value[],
  spans: readonly Span[],
  place: string,
  build: (operands: Nets[], type: Type) => Word,
): Value {
  const sized = values.map((value, i) => (isFlexible(value) ? value : wordOf(value, spans[i])));
  const make = (type: Type): Word =>
    build(
      sized.map((value, i) => fit(value, type, spans[i], place).nets),
      type,
    );
  const type = commonType(sized, spans[0]);
  if (type) return make(type);
  const least = sized.reduce((most, value, i) => Math.max(most, leastWidth(value, spans[i])), 1);
  return { kind: "unsized", least, build: make };
}
