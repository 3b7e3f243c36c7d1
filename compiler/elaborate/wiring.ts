// The built-in functions that place no component.
import { fail } from "../../hdl/diagnostics.ts";
import type { Span } from "../../hdl/source.ts";
import { type Nets, ZERO } from "../nets.ts";
import { bits } from "../types.ts";
import { type BuiltIn, calleeName, Given, listedArguments } from "./arguments.ts";
import { bitLength, checkWidth, countOf, expected, fit, integerOf, joined, plain, wordOf } from "./conversions.ts";
import { evaluate, evaluateType } from "./expressions.ts";
import { number, type Value, word } from "./values.ts";

/** A word that nothing around it gives a width. */
function standalone(value: Value, span: Span): Nets {
  const isOpen =
    value.kind === "number"
      ? value.width === undefined && value.value >> 1n !== 0n
      : value.kind === "unsized" && value.least > 1;
  if (!isOpen) return wordOf(value, span).nets;
  return fail(
    "unknown-width",
    span,
    "nothing says how wide this is",
    "give it a width, as in `0b0101` or `zext(5, 4)`",
  );
}

function widen(withSign: boolean): BuiltIn {
  return (site, node) => {
    const given = new Given(site, node, ["a", "width"]);
    const type = evaluateType(site, given.item("width").node);
    return given.read("a", (value, span) => {
      const isSized = value.kind === "number" ? withSign && value.width !== undefined : value.kind !== "unsized";
      if (!isSized) return fit(value, type, span, "the result");
      const { nets } = wordOf(value, span);
      if (nets.length > type.width) {
        const message = `${calleeName(node)} cannot make ${nets.length} bits into ${type.width}`;
        fail("width-mismatch", span, message, `take a slice instead, as in \`[${type.width - 1}:0]\``);
      }
      const fill = withSign ? (nets[nets.length - 1] ?? ZERO) : ZERO;
      return word(type, joined([nets, new Array<number>(type.width - nets.length).fill(fill)]));
    });
  };
}

function extreme(isBetter: (a: bigint, b: bigint) => boolean): BuiltIn {
  return (site, node) => {
    const numbers = listedArguments(site.dry, node).flatMap((item) => {
      const value = plain(evaluate(item.site, item.node), item.node.span);
      return (value.kind === "list" ? value.items : [value]).map((one) => integerOf(one, item.node.span));
    });
    if (numbers.length === 0)
      fail("missing-argument", node.span, `${calleeName(node)} has no numbers`, "give at least one");
    return number(numbers.reduce((best, one) => (isBetter(one, best) ? one : best)));
  };
}

export const WIRING: Readonly<Record<string, BuiltIn>> = {
  cat(site, node) {
    const parts = site.problems.each(listedArguments(site, node), (item) =>
      standalone(plain(evaluate(item.site, item.node), item.node.span), item.node.span),
    );
    const width = parts.reduce((sum, nets) => sum + nets.length, 0);
    return word(bits(checkWidth(width, node.span)), joined(parts.reverse()));
  },
  bits(site, node) {
    const nets = new Given(site, node, ["a"]).read("a", standalone);
    return word(bits(nets.length), nets);
  },
  zext: widen(false),
  sext: widen(true),
  repeat(site, node) {
    const given = new Given(site, node, ["a", "times"]);
    const nets = given.read("a", standalone);
    const times = given.read("times", (value, span) => countOf(value, span, "the number of copies"));
    return word(bits(checkWidth(nets.length * times, node.span)), joined(new Array<Nets>(times).fill(nets)));
  },
  signed(site, node) {
    return new Given(site, node, ["a"]).read("a", (value, span): Value => {
      if (value.kind !== "number") return { ...wordOf(value, span), signed: true };
      return value.width === undefined ? value : number(BigInt.asIntN(value.width, integerOf(value, span)));
    });
  },
  width(site, node) {
    const given = new Given(site.dry, node, ["a"]);
    return given.read("a", (value, span) => {
      const isType = value.kind === "type" || value.kind === "bundle";
      return number(isType ? evaluateType(site, given.item("a").node).width : wordOf(value, span).type.width);
    });
  },
  length(site, node) {
    return new Given(site.dry, node, ["list"]).read("list", (value, span) => {
      if (value.kind === "list") return number(value.items.length);
      if (value.kind === "range") return number(value.to > value.from ? value.to - value.from : 0);
      if (value.kind === "type" && value.type.kind === "enum") return number(value.type.members.size);
      if (value.kind === "word") return number(value.type.kind === "array" ? value.type.length : value.type.width);
      return expected("a list", value, span);
    });
  },
  log2(site, node) {
    const n = new Given(site.dry, node, ["n"]).read("n", integerOf);
    if (n < 1n) fail("bad-value", node.span, `${n} has no logarithm`, "give 1 or more");
    return number(n === 1n ? 0 : bitLength(n - 1n));
  },
  min: extreme((a, b) => a < b),
  max: extreme((a, b) => a > b),
};
