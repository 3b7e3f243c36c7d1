// Operators on compile-time values. Numbers are whole and of any size.
import { fail } from "../../hdl/diagnostics.ts";
import type { BinaryOperator, Comparison, ExpressionOf } from "../../hdl/syntax.ts";
import { ones } from "../logic.ts";
import { bits } from "../types.ts";
import { bitLength, checkWidth, countOf, integerOf, timeOf } from "./conversions.ts";
import { describe, logicOf, type NumberValue, number, typeIn, type Value, written } from "./values.ts";

type Binary = ExpressionOf<"binary">;

const COMPARISONS: Record<Comparison, (a: bigint | number, b: bigint | number) => boolean> = {
  "==": (a, b) => a === b,
  "!=": (a, b) => a !== b,
  "<": (a, b) => a < b,
  "<=": (a, b) => a <= b,
  ">": (a, b) => a > b,
  ">=": (a, b) => a >= b,
};

const OPERATIONS: Partial<Record<BinaryOperator, (a: bigint, b: bigint) => bigint>> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => a / b,
  "%": (a, b) => a % b,
  "**": (a, b) => a ** b,
  "<<": (a, b) => a << b,
  ">>": (a, b) => a >> b,
  "&": (a, b) => a & b,
  "|": (a, b) => a | b,
  "^": (a, b) => a ^ b,
};

export function isComparison(operator: BinaryOperator): operator is Comparison {
  return operator in COMPARISONS;
}

function cannot({ operator, span }: Binary, left: Value, right: Value): never {
  const message = `\`${operator}\` does not work on ${describe(left)} and ${describe(right)}`;
  return fail("wrong-kind", span, message, "give it two values of one kind");
}

function divisor(value: bigint | number, node: Binary): void {
  if (Number(value) === 0) fail("bad-value", node.right.span, "this divides by zero", "check the parameters");
}

/** In a test `x` and `z` stand for themselves, and a lone one for all bits; elsewhere they match anything. */
function isSame(a: Value, b: Value): boolean {
  const [left, right] = [logicOf(a), logicOf(b)];
  if (!left || !right) return written(a) === written(b);
  const sampled = [a, b].find((one): one is NumberValue => one.kind === "number" && one.type !== undefined);
  if (!sampled) return ((left.value ^ right.value) & ~(left.unknown | right.unknown)) === 0n;
  const other = sampled === a ? b : a;
  const isLone = other.kind === "number" && !other.type && other.width === 1 && other.unknown === 1n;
  const spread = isLone ? ones(sampled.type?.width ?? 1) : 1n;
  const { value, unknown } = sampled === a ? right : left;
  return sampled.value === value * spread && sampled.unknown === unknown * spread;
}

function onTimes(node: Binary, left: Value, right: Value): Value {
  const { operator } = node;
  const time = (picoseconds: number): Value => ({ kind: "time", picoseconds: Math.round(picoseconds) });
  if (left.kind !== "time") {
    if (operator !== "*") return cannot(node, left, right);
    return time(Number(integerOf(left, node.left.span)) * timeOf(right, node.right.span));
  }
  const a = left.picoseconds;
  if ((operator === "*" || operator === "/") && right.kind !== "time") {
    const factor = Number(integerOf(right, node.right.span));
    if (operator === "/") divisor(factor, node);
    return time(operator === "*" ? a * factor : a / factor);
  }
  const b = timeOf(right, node.right.span);
  if (isComparison(operator)) return number(COMPARISONS[operator](a, b), 1);
  if (operator === "+" || operator === "-") return time(operator === "+" ? a + b : a - b);
  if (operator !== "/") return cannot(node, left, right);
  divisor(b, node);
  return number(Math.floor(a / b));
}

export function calculate(node: Binary, left: Value, right: Value): Value {
  const { operator } = node;
  if (left.kind === "time" || right.kind === "time") return onTimes(node, left, right);
  const areNumbers = logicOf(left) && logicOf(right);
  if (!areNumbers && left.kind !== right.kind) return cannot(node, left, right);
  if (operator === "==" || operator === "!=") return number(isSame(left, right) === (operator === "=="), 1);
  if (operator === "+" && left.kind === "text" && right.kind === "text") {
    checkWidth(left.text.length + right.text.length, node.span);
    return { kind: "text", text: left.text + right.text };
  }
  if (!areNumbers) return cannot(node, left, right);
  const [a, b] = [integerOf(left, node.left.span), integerOf(right, node.right.span)];
  if (isComparison(operator)) return number(COMPARISONS[operator](a, b), 1);
  if (operator === "/" || operator === "%") divisor(b, node);
  if (operator === "<<" || operator === ">>" || operator === "**") countOf(right, node.right.span, "this count");
  if (operator === "**") checkWidth((bitLength(a) - 1) * Number(b), node.span);
  if (operator === "<<") checkWidth(bitLength(a) + Number(b), node.span);
  if (operator === "*") checkWidth(bitLength(a) + bitLength(b), node.span);
  const result = number(OPERATIONS[operator]?.(a, b) ?? cannot(node, left, right));
  // What a test has read keeps its width through bitwise operators, so that `~(a & b)` means what it does on wires.
  const width = Math.max(typeIn(left)?.width ?? 0, typeIn(right)?.width ?? 0);
  const keepsWidth = "&|^".includes(operator) && width > 0 && result.value >> BigInt(width) === 0n;
  return keepsWidth ? { ...result, width, type: bits(width) } : result;
}
