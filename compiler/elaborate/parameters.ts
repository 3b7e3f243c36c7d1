// Gives the parameters of a module, a bundle or a machine their values.
import { fail, LatchworkError } from "../../hdl/diagnostics.ts";
import { parseExpression } from "../../hdl/parser.ts";
import type { Span } from "../../hdl/source.ts";
import type { Constant } from "../../hdl/syntax.ts";
import { arrayOf, type Type } from "../types.ts";
import type { Compilation } from "./compilation.ts";
import { expected, fit } from "./conversions.ts";
import { evaluateConstant, type Item } from "./expressions.ts";
import { Binding, type Names } from "./names.ts";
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

export function constantBinding(site: Site, { name, value }: Constant, override?: Override): Binding {
  const usual = new Binding(name, true, site.problems, () => evaluateConstant(site, value));
  return override ? new Binding(name, true, site.problems, () => override(() => usual.force(), site)) : usual;
}

/** Binds the parameters and constants among `items`, and returns each parameter's value. */
export function bindConstants(
  compilation: Compilation,
  names: Names,
  items: readonly Constant[],
  overrides: ReadonlyMap<string, Override>,
): Map<string, Value> {
  const site = new Site(compilation, names);
  const params: Binding[] = [];
  for (const item of items) {
    const binding = constantBinding(site, item, item.kind === "param" ? overrides.get(item.name.name) : undefined);
    compilation.problems.attempt(() => names.declare(binding));
    if (item.kind === "param") params.push(binding);
  }
  const values = compilation.problems.each(params, (binding) => binding.force());
  return new Map(params.map(({ name }, i) => [name.name, values[i]]));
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
