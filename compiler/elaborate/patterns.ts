// What a table's input cell, or the right side of `in`, matches.
import { fail } from "../../hdl/diagnostics.ts";
import type { Span } from "../../hdl/source.ts";
import type { Expression, ExpressionOf } from "../../hdl/syntax.ts";
import type { Pattern } from "../design.ts";
import { ones } from "../logic.ts";
import { constantNets, constantOf, type Nets, ONE, ZERO } from "../nets.ts";
import { bits, describeType, type Type } from "../types.ts";
import { expected, fit, integerOf, plain, quote, wordOf } from "./conversions.ts";
import { evaluate, itemsOf } from "./expressions.ts";
import type { Placed, Site } from "./site.ts";
import { isConstant, logicOf, number, typeIn, type Value, word, written } from "./values.ts";

/** Whether a value leaves some bits open. */
export function isPattern(value: Value): boolean {
  return value.kind === "instruction" || (value.kind === "number" && value.unknown !== 0n && !value.type);
}

/** The fewest aligned blocks that cover a range. */
function blocks(from: bigint, to: bigint, width: number): Pattern[] {
  const patterns: Pattern[] = [];
  for (let value = from; value < to; ) {
    let size = value === 0n ? 1n << BigInt(width) : value & -value;
    while (value + size > to) size >>= 1n;
    patterns.push({ mask: ones(width) & ~(size - 1n), value });
    value += size;
  }
  return patterns;
}

export function patternsIn(value: Value, type: Type, span: Span): Pattern[] {
  const all = ones(type.width);
  if (value.kind === "list") return value.items.flatMap((item) => patternsIn(item, type, span));
  if (value.kind === "range") {
    if (value.from >= 0n && value.to <= all + 1n) return blocks(value.from, value.to, type.width);
    const message = `${written(value)} reaches outside ${describeType(type)}`;
    return fail("width-mismatch", span, message, `keep it within 0..${all + 1n}`);
  }
  if (value.kind === "instruction") {
    if (value.type.width === type.width) return [value.instruction];
    const message = `${quote(span)} is an instruction of ${describeType(value.type)}, not of ${describeType(type)}`;
    return fail("width-mismatch", span, message, "match it against the whole instruction word");
  }
  const logic = isConstant(value) ? constantOf(fit(value, type, span, "what it is matched with").nets) : undefined;
  if (!logic)
    return expected("a constant or a pattern", value, span, "compare wires with `==`, and match on the result");
  return [{ mask: all & ~logic.unknown, value: logic.value & ~logic.unknown }];
}

/** Splits at each `|`. That binds tighter than `..`, so `1 | 4..8` arrives as a range from `1 | 4`. */
function alternatives(node: Expression): Expression[] {
  if (node.kind === "binary" && node.operator === "|") return [...alternatives(node.left), ...alternatives(node.right)];
  if (node.kind !== "range") return [node];
  const [before, after] = [alternatives(node.from), alternatives(node.to)];
  return [...before.slice(0, -1), { ...node, from: before[before.length - 1], to: after[0] }, ...after.slice(1)];
}

function options(site: Site, node: Expression, hint?: Type): { value: Value; span: Span }[] {
  return alternatives(node).flatMap((one) => {
    if (one.kind === "list") return itemsOf(site, one.items).flatMap((item) => options(item.site, item.node, hint));
    const value = plain(evaluate(site, one, hint), one.span);
    return (value.kind === "list" ? value.items : [value]).map((item) => ({ value: item, span: one.span }));
  });
}

export function patternsOf(site: Site, node: Expression, type: Type): Pattern[] {
  if (node.kind === "anything") return [{ mask: 0n, value: 0n }];
  return options(site.dry, node, type).flatMap(({ value, span }) => patternsIn(value, type, span));
}

/** One bit that says whether `nets` match any of the patterns, or with `negated` none. */
export function matches(site: Site, nets: Nets, patterns: readonly Pattern[], negated: boolean, at: Placed): Nets {
  if (patterns.length === 0) return [negated ? ONE : ZERO];
  if (patterns.some(({ mask }) => mask === 0n)) return [negated ? ZERO : ONE];
  if (patterns.length > 1) {
    const rows = patterns.map(({ mask, value }) => ({ mask, value, output: negated ? 0n : 1n }));
    return site.operate("table", [nets], 1, at, { rows, otherwise: negated ? 1n : 0n });
  }
  const [mask, value] = [patterns[0].mask, patterns[0].value].map((all) => constantNets(all, nets.length));
  const cared = (all: Nets): Nets => Array.from(all).filter((_, i) => mask[i] === ONE);
  return site.operate(negated ? "ne" : "eq", [cared(nets), cared(value)], 1, at);
}

export function contains(site: Site, node: ExpressionOf<"binary">): Value {
  const subject = plain(evaluate(site, node.left), node.left.span);
  const choices = options(site, node.right, typeIn(subject));
  if (subject.kind === "text" || (subject.kind === "number" && !subject.type)) {
    const isMatch = ({ value, span }: (typeof choices)[number]): boolean => {
      if (value.kind !== "range")
        return logicOf(value)
          ? integerOf(value, span) === logicOf(subject)?.value
          : written(value) === written(subject);
      const n = integerOf(subject, node.left.span);
      return n >= value.from && n < value.to;
    };
    if (choices.every(({ value }) => isConstant(value))) return number(choices.some(isMatch), 1);
  }
  const { type, nets } = wordOf(subject, node.left.span);
  const wires = choices.filter(({ value }) => !isConstant(value));
  const patterns = choices.flatMap(({ value, span }) => (isConstant(value) ? patternsIn(value, type, span) : []));
  if (wires.length === 0) return word(bits(1), matches(site, nets, patterns, false, node));
  const inner = { span: node.span };
  const hits = wires.map(({ value, span }) => site.cell("eq", [nets, fit(value, type, span).nets], 1, inner));
  if (patterns.length > 0) hits.push(matches(site, nets, patterns, false, inner));
  return word(bits(1), hits.length > 1 ? site.cell("or", hits, 1, node) : hits[0]);
}
