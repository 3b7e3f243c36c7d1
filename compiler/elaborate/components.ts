// The built-in components, but for memories.
import { fail } from "../../hdl/diagnostics.ts";
import type { Span } from "../../hdl/source.ts";
import type { Call } from "../../hdl/syntax.ts";
import type { Gate } from "../cells/cell.ts";
import { constantNets, type Nets, ONE, ZERO } from "../nets.ts";
import { bits, describeType, type Type } from "../types.ts";
import { type BuiltIn, Given, listedArguments, plainArguments, unknownArgument } from "./arguments.ts";
import { alike, constantIn, fit, isFlexible, plain, timeOf, wordOf } from "./conversions.ts";
import { evaluate, evaluateAlike, type Item, memberNames, memberOf } from "./expressions.ts";
import { patternsIn } from "./patterns.ts";
import { choose } from "./selection.ts";
import type { Site } from "./site.ts";
import { selectByRows } from "./tables.ts";
import { logicOf, number, typeIn, type Value, type Word, word } from "./values.ts";

function spansOf(items: readonly Item[]): Span[] {
  return items.map(({ node }) => node.span);
}

function gate(kind: Gate, whenEmpty?: bigint): BuiltIn {
  const isInverting = kind.startsWith("n") || kind === "xnor";
  return (site, node, hint) => {
    const items = listedArguments(site, node);
    const isCounted = node.args.some(({ value }) => value.kind === "each");
    if (whenEmpty === undefined ? items.length !== 1 : items.length < 2 && !isCounted) {
      const help =
        whenEmpty === undefined
          ? "join several with `cat`"
          : "to combine the bits of one word, use `any`, `all` or `parity`";
      const takes = whenEmpty === undefined ? "one input" : "two or more inputs";
      fail(items.length > 1 ? "too-many-arguments" : "missing-argument", node.span, `\`${kind}\` takes ${takes}`, help);
    }
    if (items.length === 0) return { ...number(whenEmpty ?? 0n), complemented: true };
    const placed = items.length > 1 ? kind : isInverting ? "not" : "buf";
    return alike(evaluateAlike(items, hint), spansOf(items), "each other input", (inputs, type) =>
      word(placed === "buf" ? type : bits(type.width), site.cell(placed, inputs, type.width, node)),
    );
  };
}

function reduction(kind: "or" | "and" | "xor"): BuiltIn {
  return (site, node) => {
    const { nets } = new Given(site, node, ["a"]).read("a", wordOf);
    if (nets.length < 2) return word(bits(1), [nets[0] ?? (kind === "and" ? ONE : ZERO)]);
    const inputs = Array.from(nets, (net) => [net]);
    return word(bits(1), site.operate(kind, inputs, 1, node));
  };
}

/** The data input of a component whose output has the same type. */
function data(given: Given, name: string, hint?: Type): Word {
  return given.read(
    name,
    (value, span) => (hint && isFlexible(value) ? fit(value, hint, span) : wordOf(value, span)),
    hint,
  );
}

function storage(site: Site, node: Call, kind: "dff" | "latch", given: Given, controls: Nets[], hint?: Type): Value {
  const { type, nets } = data(given, "d", hint);
  const initType = type.kind === "bits" && hint?.width === type.width ? hint : type;
  const init = given.option("init", (value, span) => constantIn(value, initType, span, "the stored value"), initType);
  return word(type, site.cell(kind, [nets, ...controls], type.width, node, init === undefined ? undefined : { init }));
}

function muxByName(site: Site, node: Call, select: Word, hint?: Type): Value {
  const ways = [...plainArguments(site.dry, node).named.values()].map((way) => ({ ...way, site }));
  const rows = ways.map(({ name }) => {
    if (name.name === "else") return undefined;
    const member = memberOf(select.type, name.name);
    if (member) return patternsIn(member, select.type, name.span);
    const members = memberNames(select.type);
    if (members.length > 0)
      return unknownArgument(`a mux over ${describeType(select.type)}`, name, [...members, "else"]);
    return fail(
      "unknown-argument",
      name.span,
      "this mux's select is not an enum",
      "list the inputs in order, without names",
    );
  });
  const fixed = logicOf(select);
  if (fixed?.unknown === 0n) {
    const hit = rows.findIndex((patterns) => patterns?.some(({ mask, value }) => (fixed.value & mask) === value));
    return chosen(site, node, ways[hit < 0 ? rows.indexOf(undefined) : hit], hint);
  }
  return alike(evaluateAlike(ways, hint), spansOf(ways), "each other input", (inputs, type) => {
    const cases = rows.flatMap((patterns, i) => (patterns ? [{ patterns, nets: inputs[i] }] : []));
    const otherwise = inputs[rows.indexOf(undefined)] ?? constantNets(0n, type.width);
    return word(type, selectByRows(site, select.nets, cases, otherwise, node));
  });
}

/** With a constant select, only one input is built. */
function chosen(site: Site, node: Call, way: Item | undefined, hint?: Type): Value {
  if (!way) return number(0);
  site.narrow(node, way.node);
  return evaluate(way.site, way.node, hint);
}

const mux: BuiltIn = (site, node, hint) => {
  const { unnamed, named } = plainArguments(site, node);
  const [first, ...ways] = unnamed;
  if (!first || ways.length > 0 === named.size > 0) {
    const help = "write `mux(select, a, b)`, or name every input after a member of the select's enum";
    return fail("missing-argument", node.span, "a mux takes a select and then its inputs", help);
  }
  const value = plain(evaluate(first.site, first.node), first.node.span);
  const select = wordOf(value, first.node.span);
  if (named.size > 0) return muxByName(site, node, select, hint);
  if (typeIn(value) && ways.length > 2 ** select.type.width) {
    const message = `a select of ${describeType(select.type)} cannot reach this input`;
    fail("width-mismatch", ways[2 ** select.type.width].node.span, message, "widen the select, or remove inputs");
  }
  const fixed = logicOf(select);
  if (fixed?.unknown === 0n) return chosen(site, node, ways[Number(fixed.value)], hint);
  return choose(site, select.nets, evaluateAlike(ways, hint), spansOf(ways), node);
};

export const COMPONENTS: Readonly<Record<string, BuiltIn>> = {
  and: gate("and", -1n),
  or: gate("or", 0n),
  xor: gate("xor", 0n),
  nand: gate("nand", 0n),
  nor: gate("nor", -1n),
  xnor: gate("xnor", -1n),
  not: gate("not"),
  buf: gate("buf"),
  any: reduction("or"),
  all: reduction("and"),
  parity: reduction("xor"),
  mux,
  add(site, node) {
    const given = new Given(site, node, ["a", "b"], ["carry"]);
    const items = [given.item("a"), given.item("b")];
    const carry = given.port("carry", bits(1), ZERO);
    return alike(evaluateAlike(items), spansOf(items), "the other operand", (inputs, { width }) =>
      word(bits(width), site.cell("add", [...inputs, carry], width, node)),
    );
  },
  tri(site, node, hint) {
    const given = new Given(site, node, ["data", "enable"]);
    const enable = given.port("enable");
    const { type, nets } = data(given, "data", hint);
    return word(type, site.cell("tri", [nets, enable], type.width, node));
  },
  dff(site, node, hint) {
    const given = new Given(site, node, ["d", "clk"], ["enable", "reset", "clear", "init"]);
    const optional = (name: string, otherwise: number): Nets => given.port(name, bits(1), otherwise);
    const controls = [given.port("clk"), optional("enable", ONE), optional("reset", ZERO), optional("clear", ZERO)];
    return storage(site, node, "dff", given, controls, hint);
  },
  latch(site, node, hint) {
    const given = new Given(site, node, ["d", "enable"], ["init"]);
    return storage(site, node, "latch", given, [given.port("enable")], hint);
  },
  clock(site, node) {
    const given = new Given(site, node, ["period"], ["phase", "high"]);
    const period = given.read("period", timeOf);
    const clock = {
      period,
      phase: given.option("phase", timeOf) ?? 0,
      high: given.option("high", timeOf) ?? Math.floor(period / 2),
    };
    if (!(clock.high > 0 && clock.high < period && clock.phase >= 0 && clock.phase < period)) {
      const help = "keep `high` above 0, and both it and `phase` below the period";
      fail("bad-value", node.span, "this clock does not rise and fall once in each period", help);
    }
    return word(bits(1), site.cell("clock", [], 1, node, { clock }));
  },
};
