// Gives the parameters of a module, a bundle or a machine their values.
import { fail, LatchworkError } from "../../hdl/diagnostics.ts";
import { parseExpression } from "../../hdl/parser.ts";
import type { Span } from "../../hdl/source.ts";
import type { Constant } from "../../hdl/syntax.ts";
import { arrayOf, type Type } from "../types.ts";
import type { Compilation } from "./compilation.ts";
import { expected, fit } from "./conversions.ts";
import { evaluateConstant, type Item } from "./expressions.ts";
import type { Leading } from "./groups.ts";
import { Binding, either, forced, Names } from "./names.ts";
import { Site } from "./site.ts";
import { logicOf, typeIn, type Value, written } from "./values.ts";

/** What a caller says about one parameter. `usual` is its default, and `site` is where that was written. */
export type Override = (usual: () => Value, site: Site) => Value;

/** Holds a value to the kind of the default that it replaces. A width and a type may stand in for each other. */
function conform(value: Value, usual: Value, span: Span, name: string): Value {
  const type = typeIn(usual);
  if (type) return fit(value, type, span, `\`${name}\``);
  const isSize = (one: Value): boolean => logicOf(one) !== undefined || one.kind === "type" || one.kind === "bundle";
  if (value.kind === usual.kind || (isSize(value) && isSize(usual))) return value;
  return expected(`a ${usual.kind}`, value, span, `\`${name}\` takes a value like its default, ${written(usual)}`);
}

/** What the plain members in a new value belong to. */
function hintFrom(usual: Value): Type | undefined {
  const element = usual.kind === "list" && usual.items.length > 0 ? hintFrom(usual.items[0]) : undefined;
  return element ? arrayOf(element, 1) : typeIn(usual);
}

export function fromArgument(name: string, { site, node }: Item): Override {
  return (usual) => conform(evaluateConstant(site, node, hintFrom(usual())), usual(), node.span, name);
}

/** The text of `--set NAME=text`, read as the kind of value that the default is. */
export function fromSetting(name: string, text: string): Override {
  return (usual, site) => {
    if (usual().kind === "text") return { kind: "text", text: text.replace(/^"(.*)"$/s, "$1") };
    try {
      return fromArgument(name, { site, node: parseExpression({ path: `--set ${name}`, text }) })(usual, site);
    } catch (error) {
      if (!(error instanceof LatchworkError)) throw error;
      const { code, message, help, span } = error.diagnostics[0];
      return fail(code, span, message, code === "syntax" ? `give a value like the default, ${written(usual())}` : help);
    }
  };
}

export function constantBinding(site: Site, { name, value }: Constant): Binding {
  return new Binding(name, true, site.problems, () => evaluateConstant(site, value));
}

/** A parameter's value if no one gives another, and the place whose names another may use. */
export interface Default {
  readonly usual: Binding;
  readonly site: Site;
}

/** A group's defaults see their own file, and the values that their fellows have in `names`. */
function fellowsIn(names: Names, { file, members }: NonNullable<Leading["group"]>): Names {
  return new Names(file, { get: (name) => (members.has(name) ? names.find(name) : undefined), names: () => members });
}

/** The default of a parameter or constant that is bound in `site`. */
export function defaultOf(site: Site, { item, group, replaces }: Leading): Default {
  const home = group ? site.within(fellowsIn(site.names, group)) : site;
  const older = replaces && defaultOf(site, replaces);
  const usual = older
    ? overridden(older, fromArgument(item.name.name, { site: home, node: item.value }))
    : constantBinding(home, item);
  const names = either(site.names, older ? either(home.names, older.site.names) : home.names);
  return { usual, site: names === site.names ? site : site.within(names) };
}

function overridden({ usual, site }: Default, override?: Override): Binding {
  return override ? new Binding(usual.name, true, site.problems, () => override(() => usual.force(), site)) : usual;
}

/** Binds parameters and constants without working any out, and returns each parameter's default. */
export function declareConstants(
  site: Site,
  items: readonly Leading[],
  overrides: ReadonlyMap<string, Override>,
): Map<string, Default> {
  const defaults = new Map<string, Default>();
  for (const leading of items) {
    const { kind, name } = leading.item;
    const found = defaultOf(site, leading);
    site.problems.attempt(() => {
      site.names.declare(overridden(found, kind === "param" ? overrides.get(name.name) : undefined));
      if (kind === "param") defaults.set(name.name, found);
    });
  }
  return defaults;
}

/** Binds parameters and constants, and returns each parameter's value. */
export function bindConstants(
  compilation: Compilation,
  names: Names,
  items: readonly Leading[],
  overrides: ReadonlyMap<string, Override>,
): Map<string, Value> {
  const params = [...declareConstants(new Site(compilation, names), items, overrides).keys()];
  return valuesOf(compilation, names, params);
}

export function valuesOf(compilation: Compilation, names: Names, params: readonly string[]): Map<string, Value> {
  const values = compilation.problems.each(params, (name) => forced(names.find(name) as Binding));
  return new Map(params.map((name, i) => [name, values[i]]));
}

const identities = new WeakMap<object, number>();
let identityCount = 0;

/** Two files may each have a type or module of one name, so those count by identity. */
function keyOf(value: Value): string {
  if (value.kind === "list") return `[${value.items.map(keyOf)}]`;
  const source = "declaration" in value ? value.declaration : "type" in value ? value.type : undefined;
  if (source?.kind === "array" && value.kind === "type")
    return `${keyOf({ kind: "type", type: source.element })}[${source.length}]`;
  if (!source || source.kind === "array")
    return `${written(value)}:${value.kind === "number" ? (value.width ?? "") : ""}`;
  if (!identities.has(source)) identities.set(source, identityCount++);
  return `${written(value)}#${identities.get(source)}`;
}

/** Equal for equal sets of parameters. */
export function parameterKey(params: ReadonlyMap<string, Value>): string {
  return Array.from(params.values(), keyOf).join(",");
}

export function writtenParameters(params: ReadonlyMap<string, Value>): Map<string, string> {
  return new Map(Array.from(params, ([name, value]) => [name, written(value)]));
}
