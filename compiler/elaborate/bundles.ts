// Bundle types, and `Bundle(field: value, ...)`.
import { fail } from "../../hdl/diagnostics.ts";
import type { BundleDeclaration, Call, Expression } from "../../hdl/syntax.ts";
import { constantNets, type Nets } from "../nets.ts";
import type { BundleType, Field, Type } from "../types.ts";
import { assign, sortArguments } from "./arguments.ts";
import { convert } from "./calls.ts";
import type { Compilation } from "./compilation.ts";
import { checkWidth, constantIn, expected, fit, joined, plain } from "./conversions.ts";
import { evaluate, evaluateAs, evaluateConstant, evaluateType, type Item } from "./expressions.ts";
import { Names } from "./names.ts";
import { bindConstants, fromArgument, type Override, parameterKey } from "./parameters.ts";
import { fieldOf } from "./selection.ts";
import { Site } from "./site.ts";
import { type Generic, typeIn, type Value, word } from "./values.ts";

type Bundle = Generic<BundleDeclaration>;

export function bundleType(
  compilation: Compilation,
  bundle: Bundle,
  overrides: ReadonlyMap<string, Override>,
): BundleType {
  const { declaration } = bundle;
  const { problems } = compilation;
  if (compilation.isDamaged(declaration)) problems.giveUp();
  const names = new Names(bundle.names);
  const params = declaration.params.map((item) => ({ item }));
  const key = parameterKey(bindConstants(compilation, names, params, overrides));
  return compilation.bundles.once(declaration, key, declaration.name.span, () => {
    const site = new Site(compilation, names);
    const parts = problems.each(declaration.fields, ({ name, type: stated, value }, i) => {
      if (declaration.fields.findIndex((field) => field.name.name === name.name) < i)
        fail("duplicate-name", name.span, `\`${name.name}\` is declared twice`, "rename one of the two");
      const type = evaluateType(site, stated);
      const fallback = value && constantIn(evaluateConstant(site, value, type), type, value.span, `\`${name.name}\``);
      return { name: name.name, type, fallback };
    });
    const width = checkWidth(
      parts.reduce((sum, { type }) => sum + type.width, 0),
      declaration.name.span,
    );
    let offset = width;
    const fields = parts.map((part): Field => {
      offset -= part.type.width;
      return { ...part, offset };
    });
    return { kind: "bundle", name: declaration.name.name, width, fields };
  });
}

export interface Slot {
  readonly name: string;
  readonly type: Type;
  readonly fallback?: bigint;
}

/** The nets for each of a bundle's fields or a module's inputs: as given, else from a `..spread`, else the default. */
export function fillSlots(
  site: Site,
  node: Call,
  owner: string,
  slots: readonly Slot[],
  given: ReadonlyMap<string, Item>,
  spreads: readonly Expression[],
): Nets[] {
  const sources = spreads.map((spread) => {
    const { span } = spread;
    const value = evaluate(site, spread);
    const kind = value.kind === "instance" ? "bundle" : typeIn(plain(value, span))?.kind;
    return kind === "bundle" || kind === "isa" ? { value, span } : expected("a bundle or an instance", value, span);
  });
  const missing: string[] = [];
  const nets = site.problems.each(slots, ({ name, type, fallback }) => {
    const item = given.get(name);
    if (item) return evaluateAs(item.site, item.node, type, `${owner}'s \`${name}\``);
    for (const { value, span } of sources) {
      const field = fieldOf(value, name, span);
      if (field) return fit(field, type, span, `${owner}'s \`${name}\``).nets;
    }
    if (fallback === undefined && type.width > 0) missing.push(name);
    return constantNets(fallback ?? 0n, type.width);
  });
  if (missing.length === 0) return nets;
  const message = `nothing drives ${owner}'s ${missing.map((name) => `\`${name}\``).join(", ")}`;
  return fail(
    "undriven",
    node.callee.span,
    message,
    `add \`${missing[0]}: ...\`, or give it a default where it is declared`,
  );
}

/** With only parameters it is a type, with one unnamed argument a conversion, and otherwise a value. */
export function buildBundle(site: Site, node: Call, target: Bundle | BundleType, hint?: Type): Value {
  const isGeneric = "declaration" in target;
  const name = isGeneric ? target.declaration.name.name : target.name;
  const params = isGeneric ? target.declaration.params.map((param) => param.name.name) : [];
  const fields = isGeneric
    ? target.declaration.fields.map((field) => field.name.name)
    : target.fields.map((field) => field.name);
  const [first] = node.args;
  const isConversion =
    first &&
    !first.name &&
    first.value.kind !== "spread" &&
    !(first.value.kind === "name" && [...fields, ...params].includes(first.value.name)) &&
    node.args.slice(1).every((one) => params.includes(one.name?.name ?? ""));
  const sorted = sortArguments(site, isConversion ? node.args.slice(1) : node.args, true);
  const overrides = new Map<string, Override>();
  for (const [key, item] of sorted.named) if (params.includes(key)) overrides.set(key, fromArgument(key, item));
  // Without parameters of its own, a value takes those of the place where it goes.
  const isLikeHint = params.length > 0 && overrides.size === 0 && hint?.kind === "bundle" && hint.name === name;
  const type = !isGeneric ? target : isLikeHint ? hint : bundleType(site.compilation, target, overrides);
  if (isConversion) return convert(site, { ...node, args: [first] }, type);
  const given = assign(name, sorted, [], [...fields, ...params]);
  if (given.size === overrides.size && sorted.spreads.length === 0) return { kind: "type", type };
  return word(type, joined(fillSlots(site, node, name, type.fields, given, sorted.spreads).reverse()));
}
