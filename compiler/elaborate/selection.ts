// `a.field`, `a[i]` and `a[high:low]`.
import { fail, suggest } from "../../hdl/diagnostics.ts";
import type { Span } from "../../hdl/source.ts";
import type { Expression, ExpressionOf, Name } from "../../hdl/syntax.ts";
import type { Nets } from "../nets.ts";
import { arrayOf, bits, describeType, fieldsOf, type Type } from "../types.ts";
import { alike, countOf, expected, integerOf, plain, quote, wordOf } from "./conversions.ts";
import { evaluate, evaluateInteger, memberNames, memberOf } from "./expressions.ts";
import { LIMITS } from "./limits.ts";
import type { Placed, Site } from "./site.ts";
import { logicOf, type NumberValue, typeIn, type Value, type Word, word } from "./values.ts";

function part(whole: Word | NumberValue, offset: number, type: Type): Value {
  if (whole.kind === "word") return word(type, whole.nets.slice(offset, offset + type.width));
  const cut = (all: bigint): bigint => BigInt.asUintN(type.width, all >> BigInt(offset));
  return {
    kind: "number",
    value: cut(whole.value),
    unknown: cut(whole.unknown),
    width: type.width,
    type: whole.type && type,
  };
}

/** An instance's output or a bundle's field, if there is one of that name. */
export function fieldOf(base: Value, name: string, span: Span): Value | undefined {
  const output = base.kind === "instance" ? base.member(name) : undefined;
  if (output) return output;
  const whole = plain(base, span);
  if (whole.kind !== "word" && whole.kind !== "number") return undefined;
  const field = whole.type && fieldsOf(whole.type).find((one) => one.name === name);
  return field && part(whole, field.offset, field.type);
}

function noMember(owner: string, noun: string, { name, span }: Name, known: readonly string[]): never {
  const help = suggest(name, known, known.length > 0 ? `it has ${known.slice(0, 20).join(", ")}` : "remove the `.`");
  return fail("unknown-name", span, `${owner} has no ${noun} \`${name}\``, help);
}

export function member(site: Site, node: ExpressionOf<"member">): Value {
  const base = evaluate(site, node.base);
  const { name } = node.member;
  if (base.kind === "type")
    return memberOf(base.type, name) ?? noMember(quote(node.base.span), "member", node.member, memberNames(base.type));
  const found = fieldOf(base, name, node.base.span);
  if (found) return found;
  if (base.kind === "family" || base.kind === "list")
    return expected("one part", base, node.base.span, "choose a member first, as in `[0]`");
  if (base.kind === "memory") return expected("a wire", base, node.base.span, "read a word with `.read(address)`");
  const type = typeIn(plain(base, node.base.span));
  const fields = type ? fieldsOf(type).map((field) => field.name) : [];
  if (base.kind === "instance") return noMember(base.module, "output", node.member, [...base.names(), ...fields]);
  return noMember(type && "name" in type ? type.name : quote(node.base.span), "field", node.member, fields);
}

/** Anything with numbered elements. */
interface Sequence {
  readonly length: number;
  readonly size: string;
  readonly at: (index: number) => Value;
  readonly stretch: (from: number, to: number) => Value;
}

function sequenceOf(given: Value, span: Span): Sequence {
  const value = plain(given, span);
  if (value.kind === "list") {
    const { items } = value;
    const stretch = (from: number, to: number): Value => ({ kind: "list", items: items.slice(from, to) });
    return { length: items.length, size: `${items.length} items`, at: (i) => items[i], stretch };
  }
  const whole = value.kind === "number" ? value : wordOf(value, span);
  // A plain number has as many bits as anyone asks for.
  const type = whole.type ?? bits(LIMITS.width);
  const element = type.kind === "array" ? type.element : bits(1);
  return {
    length: type.kind === "array" ? type.length : type.width,
    size: describeType(type),
    at: (i) => part(whole, i * element.width, element),
    stretch: (from, to) => part(whole, from * element.width, arrayOf(element, to - from)),
  };
}

function outOfRange(what: string, at: Span, base: Expression, { length, size }: Sequence): never {
  const help = length > 0 ? `indices run from 0 to ${length - 1}` : "it is empty";
  return fail("index-range", at, `${what} is outside ${quote(base.span)}, which is ${size}`, help);
}

/** A mux over `ways`, whose select is a wire. */
export function choose(site: Site, select: Nets, ways: readonly Value[], spans: readonly Span[], at: Placed): Value {
  if (select.length === 0) return ways[0];
  return alike(ways, spans, "each other input", (inputs, type) =>
    word(type, site.cell("mux", [select, ...inputs], type.width, at)),
  );
}

export function index(site: Site, node: ExpressionOf<"index">): Value {
  const base = evaluate(site, node.base);
  const { span } = node.index;
  const where = plain(evaluate(site, node.index), span);
  if (base.kind === "family" && logicOf(where)) {
    const i = countOf(where, span, "an index", -LIMITS.width, Number.MAX_SAFE_INTEGER);
    const found = base.at(i);
    if (found) return found;
    if (site.names.excused) site.problems.giveUp();
    const known = base.indices();
    const help = `its members run from ${known[0]} to ${known.at(-1)}`;
    return fail("index-range", span, `\`${base.name}\` has no member ${i}`, help);
  }
  const sequence = sequenceOf(base, node.base.span);
  if (where.kind === "range") {
    const { from, to } = where;
    if (from > to) fail("index-range", span, `the range ${from}..${to} runs backwards`, "put the lower end first");
    if (from < 0 || to > sequence.length) outOfRange(`${from}..${to}`, span, node.base, sequence);
    return sequence.stretch(Number(from), Number(to));
  }
  if (logicOf(where)) {
    const i = integerOf(where, span);
    return i < 0 || i >= sequence.length ? outOfRange(`index ${i}`, span, node.base, sequence) : sequence.at(Number(i));
  }
  const select = wordOf(where, span).nets;
  const length = Math.min(sequence.length, 2 ** select.length);
  if (length === 0) outOfRange("any index", span, node.base, sequence);
  site.problems.spend(length, span);
  const ways = Array.from({ length }, (_, i) => plain(sequence.at(i), node.base.span));
  const result = choose(site, select, ways, new Array<Span>(length).fill(node.base.span), node);
  return base.kind === "number" ? wordOf(result, node.span) : result;
}

export function slice(site: Site, node: ExpressionOf<"slice">): Value {
  const sequence = sequenceOf(evaluate(site, node.base), node.base.span);
  const [high, low] = [evaluateInteger(site, node.high), evaluateInteger(site, node.low)];
  const span = { ...node.high.span, end: node.low.span.end };
  // A parameter may shrink a slice to nothing, but two written numbers in that order are a slip.
  const isWritten = node.high.kind === "number" && node.low.kind === "number";
  if (high < low - (isWritten ? 0n : 1n))
    fail("index-range", span, `the slice [${high}:${low}] runs backwards`, `put the high bit first: [${low}:${high}]`);
  if (low < 0 || high >= sequence.length) outOfRange(`[${high}:${low}]`, span, node.base, sequence);
  return sequence.stretch(Number(low), Number(high) + 1);
}
