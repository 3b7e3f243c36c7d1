// Evaluates an expression, placing whatever hardware it stands for.
import { fail, suggest } from "../../hdl/diagnostics.ts";
import type { Expression, ExpressionOf, Name } from "../../hdl/syntax.ts";
import { constantNets, type Nets } from "../nets.ts";
import { arrayOf, bits, type Type } from "../types.ts";
import { bundleType } from "./bundles.ts";
import { builtIn, call } from "./calls.ts";
import { alike, checkWidth, countOf, expected, fit, integerOf, plain, timeOf, wordOf } from "./conversions.ts";
import { LIMITS } from "./limits.ts";
import { Binding, forced, type Names, Round } from "./names.ts";
import { binary, unary } from "./operators.ts";
import { REPORTED } from "./problems.ts";
import { index, member, slice } from "./selection.ts";
import type { Site } from "./site.ts";
import { isConstant, logicOf, number, typeIn, type Value, word } from "./values.ts";
import { Wire } from "./wires.ts";

/** An enum's member or an isa's instruction. */
export function memberOf(type: Type, name: string): Value | undefined {
  if (type.kind === "enum") {
    const code = type.members.get(name);
    return code === undefined ? undefined : word(type, constantNets(code, type.width));
  }
  const instruction = type.kind === "isa" ? type.isa.instructions.find((one) => one.name === name) : undefined;
  return instruction && { kind: "instruction", instruction, type };
}

export function memberNames(type?: Type): string[] {
  if (type?.kind === "enum") return [...type.members.keys()];
  return type?.kind === "isa" ? type.isa.instructions.map(({ name }) => name) : [];
}

export function unknownName(site: Site, { name, span }: Name, others: readonly string[] = []): never {
  if (site.names.excused) throw REPORTED;
  const help = suggest(name, [...others, ...site.names.all()], "declare it, or import the file that does");
  return fail("unknown-name", span, `nothing is named \`${name}\` here`, help);
}

function lookUp(site: Site, use: Name, hint?: Type): Value {
  const { name, span } = use;
  const found = site.names.find(name);
  // A member comes first, so that `add = op == add` means what it says.
  const meant = hint && memberOf(hint, name);
  if (meant && found instanceof Wire && found.state === "done" && typeIn(found.force()) === hint) {
    fail("ambiguous-name", span, `\`${name}\` is both a wire and a member of its type`, "rename the wire");
  }
  if (meant) return meant;
  if (found) return forced(found, use);
  if (name === "true" || name === "false") return number(name === "true", 1);
  if (builtIn(name) && !site.names.excused && hint?.kind !== "enum")
    fail(
      "unknown-name",
      span,
      `no wire is named \`${name}\``,
      `declare one, or place the component with \`${name}(...)\``,
    );
  return unknownName(site, use, memberNames(hint));
}

/** Whether an expression makes sense only once its type is known, as an enum's plain members do. */
export function needsHint(names: Names, node: Expression): boolean {
  if (node.kind === "choice") return needsHint(names, node.yes) && needsHint(names, node.no);
  return node.kind === "name" && node.name !== "true" && node.name !== "false" && !names.find(node.name);
}

/** An expression with the place in which to evaluate it, as `for` in a list makes many. */
export interface Item {
  readonly node: Expression;
  readonly site: Site;
}

export function rounds(site: Site, variable: Name, over: Expression): Names[] {
  const source = plain(evaluate(site, over), over.span);
  const round = (item: Value, at: number): Names => new Round(site.names, variable.name, item, at);
  if (source.kind === "range") {
    const length = Math.max(0, Number(source.to - source.from));
    site.problems.spend(length, over.span);
    return Array.from({ length }, (_, i) => round(number(source.from + BigInt(i)), Number(source.from) + i));
  }
  if (source.kind === "type" && source.type.kind === "enum") {
    const { type } = source;
    return Array.from(type.members.values(), (code, i) => round(word(type, constantNets(code, type.width)), i));
  }
  if (source.kind !== "list") return expected("a range, a list or an enum", source, over.span, "write it as `0..N`");
  site.problems.spend(source.items.length, over.span);
  return source.items.map(round);
}

export function itemsOf(site: Site, nodes: readonly Expression[], items: Item[] = []): Item[] {
  for (const node of nodes) {
    if (node.kind !== "each") items.push({ node, site });
    else for (const names of rounds(site, node.variable, node.over)) itemsOf(site.within(names), [node.value], items);
  }
  return items;
}

/** Evaluates items that should share a type, so that one can tell what the plain names in another mean. */
export function evaluateAlike(items: readonly Item[], given?: Type): Value[] {
  if (items.length === 0) return [];
  let hint = given;
  const values = new Array<Value | undefined>(items.length);
  let failed = false;
  const take = ({ node, site }: Item, i: number): void => {
    const value = site.problems.attempt(() => plain(evaluate(site, node, hint), node.span));
    const type = value && typeIn(value);
    if (type && (!hint || hint.kind === "bits")) hint = type;
    failed ||= !value;
    values[i] = value;
  };
  const waiting: number[] = [];
  for (const [i, item] of items.entries()) {
    if (needsHint(item.site.names, item.node)) waiting.push(i);
    else take(item, i);
  }
  // After a failure a plain name may be a good member of a type that is no longer known.
  if (!failed || hint) for (const i of waiting) take(items[i], i);
  if (failed) throw REPORTED;
  return values as Value[];
}

export function evaluateAs(site: Site, node: Expression, type: Type, place?: string): Nets {
  return fit(evaluate(site, node, type), type, node.span, place).nets;
}

export function evaluateConstant(site: Site, node: Expression, hint?: Type): Value {
  const value = plain(evaluate(site.dry, node, hint), node.span);
  if (isConstant(value)) return value;
  return expected("a compile-time value", value, node.span, "use numbers, parameters and constants only");
}

export function evaluateInteger(site: Site, node: Expression): bigint {
  return integerOf(evaluate(site.dry, node), node.span);
}

/** The branch of an `if` that applies. */
export function isTrue(site: Site, condition: Expression): boolean {
  const value = plain(evaluate(site.dry, condition), condition.span);
  if (logicOf(value)) return integerOf(value, condition.span) !== 0n;
  const help = "`if` chooses hardware at compile time; choose between wires with `c ? a : b` or `mux`";
  return expected("a compile-time condition", value, condition.span, help);
}

/** In a type, a number is a width and `T[n]` is an array. */
export function evaluateType(site: Site, node: Expression | undefined): Type {
  if (!node) return bits(1);
  if (node.kind === "index" && !isListName(site, node.base)) {
    const element = evaluateType(site, node.base);
    const length = countOf(evaluate(site.dry, node.index), node.index.span, "an array's length");
    checkWidth(element.width * length, node.span);
    return arrayOf(element, length);
  }
  const value = evaluate(site.dry, node);
  if (value.kind === "type") return value.type;
  if (value.kind === "bundle") return bundleType(site.compilation, value, new Map());
  if (!logicOf(value)) return expected("a width or a type", value, node.span, "for a wire's width, write `width(...)`");
  return bits(countOf(value, node.span, "a width"));
}

function isListName(site: Site, node: Expression): boolean {
  if (node.kind === "index") return false;
  const found = node.kind === "name" ? site.names.find(node.name) : undefined;
  const usable = found && (!(found instanceof Binding) || found.constant);
  return node.kind === "list" || (usable === true && forced(found).kind === "list");
}

function choice(site: Site, node: ExpressionOf<"choice">, hint?: Type): Value {
  const condition = plain(evaluate(site, node.condition), node.condition.span);
  if (condition.kind !== "number") fit(condition, bits(1), node.condition.span, "a condition");
  const fixed = logicOf(condition);
  if (fixed?.unknown === 0n) {
    const chosen = fixed.value ? node.yes : node.no;
    site.narrow(node, chosen);
    return evaluate(site, chosen, hint);
  }
  const select = fit(condition, bits(1), node.condition.span, "a condition").nets;
  const [yes, no] = evaluateAlike(itemsOf(site, [node.yes, node.no]), hint);
  return alike([no, yes], [node.no.span, node.yes.span], "the other choice", (ways, type) =>
    word(type, site.cell("mux", [select, ...ways], type.width, node)),
  );
}

function delayed(site: Site, node: ExpressionOf<"after">, hint?: Type): Value {
  const [rise, fall] = [node.rise, node.fall ?? node.rise].map((time) => {
    const delay = timeOf(evaluate(site.dry, time), time.span);
    if (delay >= 0 && delay <= LIMITS.delay) return delay;
    return fail("bad-value", time.span, "this delay is out of range", "keep it from 0ns to 2ms");
  });
  const outer = site.timed;
  const timed = { at: node.value, rise, fall, used: false };
  site.narrow(node, node.value);
  site.timed = timed;
  try {
    const value = evaluate(site, node.value, hint);
    if (value.kind === "instance" && timed.at.kind === "call") {
      const help = "put `after` on the components inside it, or set the instance's delay in a delay model";
      fail("bad-value", node.span, "a module has no delay of its own", help);
    }
    const result = hint && value.kind !== "word" ? fit(value, hint, node.span) : wordOf(value, node.span);
    // Plain wiring has no component to be slow, so it gets a buffer.
    return timed.used ? result : word(result.type, site.cell("buf", [result.nets], result.type.width, timed.at));
  } finally {
    site.timed = outer;
  }
}

/** Up to this many bits, a value costs nothing of its own. */
const FREE_BITS = 1024;

/** One value may take megabytes, and a loop may keep many. */
function paidFor({ problems }: Site, { span }: Expression, result: Value): Value {
  if (result.kind === "number") {
    let size = FREE_BITS;
    while (BigInt.asIntN(size, result.value) !== result.value) size *= 2;
    if (size > FREE_BITS) problems.spend(size * LIMITS.stepsFor.numberBit, span);
  }
  const length = result.kind === "word" ? result.nets.length : result.kind === "list" ? result.items.length : 0;
  if (length > FREE_BITS) problems.spend(length * LIMITS.stepsFor.connection, span);
  return result;
}

/** `hint` is the type that the place expects, if known. It only resolves plain member names; the caller still checks. */
export function evaluate(site: Site, node: Expression, hint?: Type): Value {
  switch (node.kind) {
    case "name":
      return lookUp(site, node, hint);
    case "number":
      return { kind: "number", value: node.value, unknown: node.unknown, width: node.width };
    case "text":
      return { kind: "text", text: node.value };
    case "time":
      return { kind: "time", picoseconds: node.picoseconds };
    case "range":
      return { kind: "range", from: evaluateInteger(site, node.from), to: evaluateInteger(site, node.to) };
    case "list":
      return {
        kind: "list",
        items: evaluateAlike(itemsOf(site, node.items), hint?.kind === "array" ? hint.element : undefined),
      };
    case "member":
      return member(site, node);
    case "index":
      return paidFor(site, node, index(site, node));
    case "slice":
      return paidFor(site, node, slice(site, node));
    case "unary":
      return paidFor(site, node, unary(site, node, hint));
    case "binary":
      return paidFor(site, node, binary(site, node, hint));
    case "choice":
      return choice(site, node, hint);
    case "after":
      return delayed(site, node, hint);
    case "call":
      return paidFor(site, node, call(site, node, hint));
    case "each":
      return fail("misplaced", node.span, "a `for` here would give many values", "put it in `[...]` to make a list");
    case "spread":
      return fail(
        "misplaced",
        node.span,
        "`..` only fills a bundle's fields or a module's inputs and parameters",
        "remove the `..`",
      );
    case "anything":
      return fail("misplaced", node.span, "`-` alone only belongs in a table", "give a value");
  }
}
