// Operators, as shorthand for word-level components.
import { fail } from "../../hdl/diagnostics.ts";
import type { BinaryOperator, Comparison, Expression, ExpressionOf } from "../../hdl/syntax.ts";
import type { Kind } from "../cells/cell.ts";
import { constantNets, type Nets, ONE, ZERO } from "../nets.ts";
import { bits, type Type } from "../types.ts";
import { calculate, isComparison } from "./arithmetic.ts";
import {
  alike,
  bitLength,
  checkWidth,
  countOf,
  fit,
  integerOf,
  isFlexible,
  joined,
  leastWidth,
  plain,
  wordOf,
} from "./conversions.ts";
import { evaluate, evaluateAlike, itemsOf } from "./expressions.ts";
import { contains, isPattern, matches, patternsIn } from "./patterns.ts";
import type { Site } from "./site.ts";
import { isConstant, logicOf, number, type Value, type Word, word } from "./values.ts";

type Binary = ExpressionOf<"binary">;

const SAME_WIDTH: Partial<Record<BinaryOperator, Kind>> = { "&": "and", "|": "or", "^": "xor", "+": "add", "-": "sub" };
const OTHER = "the other operand";

function plainWord(nets: Nets): Word {
  return word(bits(nets.length), nets);
}

function operand(site: Site, node: Expression, hint?: Type): Value {
  return plain(evaluate(site, node, hint), node.span);
}

function isSigned(value: Value): boolean {
  return value.kind === "word" && value.signed === true;
}

function oneBit(value: Value, node: Expression, operator: string): Nets {
  const width = value.kind === "word" ? value.type.width : 1;
  if (width === 1) return fit(value, bits(1), node.span, `an operand of \`${operator}\``).nets;
  const help = `compare it with 0, or use \`${operator === "!" ? "~" : operator[0]}\` to work bit by bit`;
  return fail("width-mismatch", node.span, `\`${operator}\` takes one bit, but this is ${width} bits`, help);
}

export function unary(site: Site, node: ExpressionOf<"unary">, hint?: Type): Value {
  const { operator } = node;
  const value = operand(site, node.operand, operator === "!" ? undefined : hint);
  if (value.kind === "number") {
    const a = integerOf(value, node.operand.span);
    if (operator !== "~") return operator === "!" ? number(a === 0n, 1) : number(-a);
    return value.type
      ? { ...value, value: BigInt.asUintN(value.type.width, ~a) }
      : { ...number(~a), complemented: true };
  }
  if (operator === "!") return plainWord(site.operate("not", [oneBit(value, node.operand, "!")], 1, node));
  return alike([value], [node.operand.span], OTHER, ([nets], { width }) => {
    if (operator === "~") return plainWord(site.operate("not", [nets], width, node));
    return plainWord(site.operate("sub", [constantNets(0n, width), nets], width, node));
  });
}

/** A constant on the left decides at compile time, and the right side is then built only if it matters. */
function logical(site: Site, node: Binary): Value {
  const { operator } = node;
  const decisive = operator === "||";
  const left = site.problems.attempt(() => operand(site, node.left));
  const truth = (value: Value | undefined, side: Expression): boolean | undefined => {
    if (value?.kind === "number") return integerOf(value, side.span) !== 0n;
    if (!value || !isConstant(value)) return undefined;
    const [net] = oneBit(value, side, operator);
    return net <= ONE ? net === ONE : undefined;
  };
  const known = truth(left, node.left);
  if (known === decisive) return number(decisive, 1);
  if (known !== undefined) site.narrow(node, node.right);
  const right = operand(site, node.right);
  const other = truth(right, node.right);
  const b = other === undefined ? oneBit(right, node.right, operator) : [other ? ONE : ZERO];
  if (known !== undefined) return other === undefined ? plainWord(b) : number(other, 1);
  const a = oneBit(left ?? site.problems.giveUp(), node.left, operator);
  return plainWord(other === !decisive ? a : site.operate(decisive ? "or" : "and", [a, b], 1, node));
}

/** Whether both are signed. A plain number goes along with the other side. */
function signedness(node: Binary, left: Value, right: Value): boolean {
  const signed = isSigned(left) || isSigned(right);
  if (signed && [left, right].some((side) => !isSigned(side) && !isFlexible(side)))
    fail("type-mismatch", node.span, "only one side is signed", "write `signed(...)` around both sides, or neither");
  return signed;
}

function compare(site: Site, node: Binary, operator: Comparison, left: Value, right: Value): Value {
  const isEquality = operator === "==" || operator === "!=";
  if (isEquality && (isPattern(left) || isPattern(right))) {
    const [subject, pattern, at] = isPattern(right) ? [left, right, node.right] : [right, left, node.left];
    const { type, nets } = wordOf(subject, node.span);
    return plainWord(matches(site, nets, patternsIn(pattern, type, at.span), operator === "!=", node));
  }
  const signed = !isEquality && signedness(node, left, right);
  const result = alike([left, right], [node.left.span, node.right.span], OTHER, ([a, b], { width }) => {
    if (width === 0) return plainWord([["==", "<=", ">="].includes(operator) ? ONE : ZERO]);
    if (isEquality) return plainWord(site.operate(operator === "==" ? "eq" : "ne", [a, b], 1, node));
    for (const side of [left, right]) {
      if (side.kind !== "number" || (signed ? BigInt.asIntN(width, side.value) === side.value : side.value >= 0n))
        continue;
      const message = `${side.value} is not ${signed ? "a signed" : "an unsigned"} number of ${width} bits`;
      fail(
        "width-mismatch",
        node.span,
        message,
        signed ? "widen the other side" : "write `signed(...)` around the wire",
      );
    }
    const inputs = operator === "<" || operator === ">=" ? [a, b] : [b, a];
    const isStrict = operator === "<" || operator === ">";
    const less = site.operate(signed ? "lts" : "lt", inputs, 1, isStrict ? node : { span: node.span });
    return plainWord(isStrict ? less : site.operate("not", [less], 1, node));
  });
  return wordOf(result, node.span);
}

function shift(site: Site, node: Binary, left: Value, right: Value): Value {
  const kind = node.operator === "<<" ? "shl" : isSigned(left) ? "sar" : "shr";
  const fixed = logicOf(right) && countOf(right, node.right.span, "a shift");
  const amount = fixed === undefined ? wordOf(right, node.right.span).nets : [];
  const result = alike([left], [node.left.span], OTHER, ([nets], { width }) => {
    if (fixed === undefined) return plainWord(site.operate(kind, [nets, amount], width, node));
    const fill = kind === "sar" ? nets[width - 1] : ZERO;
    return plainWord(Array.from(nets, (_, i) => nets[kind === "shl" ? i - fixed : i + fixed] ?? fill));
  });
  if (result.kind !== "unsized" || kind !== "shl") return result;
  // With no width from its place, `1 << n` loses no bits.
  return { ...result, least: result.least + (fixed ?? 2 ** Math.min(amount.length, 16) - 1) };
}

function multiply(site: Site, node: Binary, left: Value, right: Value): Value {
  const signed = signedness(node, left, right);
  const [a, b] = [left, right].map((side, i) => {
    const { span } = i === 0 ? node.left : node.right;
    if (side.kind !== "number") return wordOf(side, span).nets;
    if (side.value < 0n && !signed)
      fail("bad-value", span, "this factor is negative", "write `signed(...)` around the other");
    const width = signed && side.value >= 0n ? bitLength(side.value) + 1 : leastWidth(side, span);
    return fit(side, bits(width), span).nets;
  });
  const width = checkWidth(a.length + b.length, node.span);
  if (a.length === 0 || b.length === 0) return plainWord(constantNets(0n, width));
  if (!signed) return plainWord(site.operate("mul", [a, b], width, node));
  // Read as unsigned, a negative factor is too large by 2^width, so the other factor comes off the top.
  const inner = { span: node.span };
  const correct = (product: Nets, negative: Nets, other: Nets): Nets => {
    const signs = new Array<number>(other.length).fill(negative[negative.length - 1]);
    const excess = site.operate("and", [other, signs], other.length, inner);
    const top = site.operate("sub", [product.slice(negative.length), excess], other.length, inner);
    return joined([product.slice(0, negative.length), top]);
  };
  return plainWord(correct(correct(site.operate("mul", [a, b], width, inner), a, b), b, a));
}

/** Words tied to constants keep their width, except beside what a test has read, which is always a whole number. */
function isCalculated(operator: BinaryOperator, left: Value, right: Value): boolean {
  if (!isConstant(left) || !isConstant(right)) return false;
  const sides = [left, right];
  if (sides.some((side) => side.kind === "instruction" || side.kind === "list")) return false;
  if (["/", "%", "**"].includes(operator) || sides.some((side) => side.kind === "number" && side.type)) return true;
  return sides.every((side) => side.kind !== "word");
}

export function binary(site: Site, node: Binary, hint?: Type): Value {
  const { operator } = node;
  if (operator === "&&" || operator === "||") return logical(site, node);
  if (operator === "in") return contains(site, node);
  const kind = SAME_WIDTH[operator];
  const isShift = operator === "<<" || operator === ">>";
  const [left, right] =
    kind || isComparison(operator)
      ? evaluateAlike(itemsOf(site, [node.left, node.right]), kind && hint?.kind === "bits" ? hint : undefined)
      : site.problems.each([node.left, node.right], (side) => operand(site, side));
  if (isCalculated(operator, left, right)) return calculate(node, left, right);
  if (isComparison(operator)) return compare(site, node, operator, left, right);
  if (isShift) return shift(site, node, left, right);
  if (operator === "*") return multiply(site, node, left, right);
  if (!kind) {
    const help = "shift or slice for a power of two, or place one of the library's dividers";
    return fail("wrong-kind", node.span, `\`${operator}\` works only at compile time`, help);
  }
  return alike([left, right], [node.left.span, node.right.span], OTHER, (inputs, { width }) =>
    plainWord(site.operate(kind, kind === "add" ? [...inputs, [ZERO]] : inputs, width, node)),
  );
}
