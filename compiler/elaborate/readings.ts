// Parameters that are read off an instance's arguments, as in `param N = width(a) else 8`.
import { textOf } from "../../hdl/source.ts";
import type { Constant, Expression, ModuleDeclaration, Statement } from "../../hdl/syntax.ts";
import type { Arguments } from "./arguments.ts";
import { isFlexible, plain } from "./conversions.ts";
import { evaluate, type Item, needsHint } from "./expressions.ts";
import { leadingConstants } from "./groups.ts";
import { Names } from "./names.ts";
import { fromArgument, type Override } from "./parameters.ts";
import { fieldOf } from "./selection.ts";
import type { Site } from "./site.ts";
import type { Generic, Value } from "./values.ts";

type Module = Generic<ModuleDeclaration>;

/** In order. Whether one under an `if` exists is not known yet, so it stands as a gap. */
function inputsIn(body: readonly Statement[]): (string | undefined)[] {
  return body.flatMap((one) => {
    if (one.kind === "wires") return one.role === "in" ? one.names.map(({ name }) => name.name) : [];
    if (one.kind === "group") return inputsIn(one.body);
    return one.kind === "if" ? inputsIn([...one.body, ...one.otherwise]).map(() => undefined) : [];
  });
}

function inputsReadBy(reading: Expression, inputs: readonly (string | undefined)[]): string[] {
  return textOf(reading.span)
    .split(/[^\w.]+/)
    .map((path) => path.split(".")[0])
    .filter((name) => inputs.includes(name));
}

function argumentFor(
  name: string,
  { named, unnamed }: Arguments,
  inputs: readonly (string | undefined)[],
): Item | undefined {
  const place = inputs.indexOf(name);
  return named.get(name) ?? (inputs.slice(0, place).includes(undefined) ? undefined : unnamed[place]);
}

function toBeRead(site: Site, { named }: Arguments, module: Module): Constant[] {
  return leadingConstants(site.compilation, module)
    .map(({ item }) => item)
    .filter(({ name, readings }) => readings && !named.has(name.name));
}

/** An override for each such parameter that the call does not give. */
export function readOffArguments(site: Site, sorted: Arguments, module: Module): [string, Override][] {
  const params = toBeRead(site, sorted, module);
  if (params.length === 0) return [];
  const inputs = inputsIn(module.declaration.body);
  const values = new Map<string, Value | undefined>();

  function given(name: string): Value | undefined {
    const item = argumentFor(name, sorted, inputs);
    if (item && needsHint(item.site.names, item.node)) return undefined;
    if (item) return plain(evaluate(item.site.dry, item.node), item.node.span);
    for (const spread of sorted.spreads) {
      const field = fieldOf(evaluate(site.dry, spread), name, spread.span);
      if (field) return field;
    }
    return undefined;
  }

  function hasWidth(name: string): boolean {
    if (!values.has(name)) values.set(name, given(name));
    const value = values.get(name);
    return value !== undefined && !isFlexible(value);
  }

  return params.map(({ name, readings = [] }) => [
    name.name,
    (usual, inside) => {
      const node = readings.find((reading) => inputsReadBy(reading, inputs).every(hasWidth));
      if (!node) return usual();
      const names = new Names(inside.names, { get: (input) => values.get(input), names: () => values.keys() });
      return fromArgument(name.name, { site: inside.within(names), node })(usual, inside);
    },
  ]);
}

/** The arguments that an instance cannot be placed without. */
export function surelyRead(site: Site, sorted: Arguments, module: Module): Item[] {
  const inputs = inputsIn(module.declaration.body);
  return toBeRead(site, sorted, module)
    .flatMap(({ readings = [] }) => inputsReadBy(readings[0], inputs).slice(0, 1))
    .flatMap((name) => argumentFor(name, sorted, inputs) ?? []);
}
