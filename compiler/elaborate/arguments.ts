// Matches a call's arguments with what the callee takes.
import { fail, suggest } from "../../hdl/diagnostics.ts";
import type { Span } from "../../hdl/source.ts";
import type { Argument, Call, Expression, Name } from "../../hdl/syntax.ts";
import type { Nets } from "../nets.ts";
import { bits, type Type } from "../types.ts";
import { plain } from "./conversions.ts";
import { evaluate, evaluateAs, type Item, itemsOf } from "./expressions.ts";
import type { Site } from "./site.ts";
import type { Value } from "./values.ts";

export interface NamedArgument extends Item {
  readonly name: Name;
}

export interface Arguments {
  readonly unnamed: Item[];
  readonly named: Map<string, NamedArgument>;
  readonly spreads: Expression[];
}

/** A component or function that the language itself provides. */
export type BuiltIn = (site: Site, node: Call, hint?: Type) => Value;

/**
 * A bare name is short for `name: name` after a named argument, or with `byName` from the start.
 * So is one of `params` anywhere, since parameters have no order.
 */
export function sortArguments(
  site: Site,
  args: readonly Argument[],
  byName = false,
  params: readonly string[] = [],
): Arguments {
  const sorted: Arguments = { unnamed: [], named: new Map(), spreads: [] };
  let isLate = byName;
  for (const { name: stated, value: node } of args) {
    const name = stated ?? (node.kind === "name" && (isLate || params.includes(node.name)) ? node : undefined);
    isLate ||= stated !== undefined || node.kind === "spread";
    if (node.kind === "spread") sorted.spreads.push(node.value);
    else if (name) {
      if (sorted.named.has(name.name))
        fail("duplicate-argument", name.span, `\`${name.name}\` is given twice`, "remove one of the two");
      sorted.named.set(name.name, { name, node, site });
    } else if (isLate) fail("missing-argument", node.span, "this argument needs a name", "write it as `name: value`");
    else itemsOf(site, [node], sorted.unnamed);
  }
  return sorted;
}

export function unknownArgument(callee: string, { name, span }: Name, known: readonly string[]): never {
  const help = suggest(name, known, known.length > 0 ? `it takes ${known.join(", ")}` : "leave the name out");
  return fail("unknown-argument", span, `${callee} takes no \`${name}\``, help);
}

/** Unnamed arguments fill `slots` in order, and named ones may also give `others`. */
export function assign(
  callee: string,
  { unnamed, named }: Arguments,
  slots: readonly string[],
  others: readonly string[] = [],
): Map<string, Item> {
  if (unnamed.length > slots.length) {
    const takes = slots.length > 0 ? `it takes ${slots.join(", ")}` : "it takes none without a name";
    const help = others.length > 0 ? `${takes}; name the rest, as in \`${others[0]}: ...\`` : takes;
    fail("too-many-arguments", unnamed[slots.length].node.span, `${callee} has no input left for this`, help);
  }
  const given = new Map<string, Item>(unnamed.map((item, i) => [slots[i], item]));
  for (const [key, item] of named) {
    if (!slots.includes(key) && !others.includes(key)) unknownArgument(callee, item.name, [...slots, ...others]);
    if (given.has(key))
      fail("duplicate-argument", item.name.span, `\`${key}\` is given twice`, "an unnamed argument already fills it");
    given.set(key, item);
  }
  return given;
}

export function calleeName({ callee }: Call): string {
  if (callee.kind === "member") return `\`${callee.member.name}\``;
  return callee.kind === "name" ? `\`${callee.name}\`` : "this";
}

export function withoutSpreads(sorted: Arguments, callee: string, help = "write each argument out"): Arguments {
  for (const spread of sorted.spreads) fail("misplaced", spread.span, `${callee} takes no \`..\``, help);
  return sorted;
}

/** The arguments of a built-in. */
export function plainArguments(site: Site, node: Call): Arguments {
  return withoutSpreads(sortArguments(site, node.args), calleeName(node), "write `for item in list: item` instead");
}

/** For a built-in that takes any number of inputs. */
export function listedArguments(site: Site, node: Call): Item[] {
  const { unnamed, named } = plainArguments(site, node);
  for (const { name } of named.values()) unknownArgument(calleeName(node), name, []);
  return unnamed;
}

/** For a built-in with fixed inputs and options. */
export class Given {
  private readonly items: Map<string, Item>;

  constructor(
    private readonly site: Site,
    private readonly node: Call,
    slots: readonly string[],
    others: readonly string[] = [],
  ) {
    this.items = assign(calleeName(node), plainArguments(site, node), slots, others);
  }

  has(name: string): boolean {
    return this.items.has(name);
  }

  item(name: string): Item {
    const message = `${calleeName(this.node)} needs \`${name}\``;
    return this.items.get(name) ?? fail("missing-argument", this.node.span, message, `add \`${name}: ...\``);
  }

  /** The argument as `convert` makes it. */
  read<Result>(name: string, convert: (value: Value, span: Span) => Result, hint?: Type): Result {
    const { site, node } = this.item(name);
    return convert(plain(evaluate(site, node, hint), node.span), node.span);
  }

  option<Result>(name: string, convert: (value: Value, span: Span) => Result, hint?: Type): Result | undefined {
    return this.has(name) ? this.read(name, convert, hint) : undefined;
  }

  /** An input of known width, which may therefore depend on the component's own output. */
  port(name: string, type: Type = bits(1), otherwise?: number): Nets {
    if (otherwise !== undefined && !this.has(name)) return [otherwise];
    const { site, node } = this.item(name);
    return this.site.later(type.width, node.span, () => evaluateAs(site, node, type, `\`${name}\``));
  }
}
