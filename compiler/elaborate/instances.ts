// Places a module inside another.
import type { Call, ModuleDeclaration } from "../../hdl/syntax.ts";
import { checkSize, flatSizeOf } from "../size.ts";
import { type Arguments, assign, sortArguments, unknownArgument } from "./arguments.ts";
import { fillSlots } from "./bundles.ts";
import { expected } from "./conversions.ts";
import { evaluate } from "./expressions.ts";
import { parameterNames, passGroups } from "./groups.ts";
import { LIMITS } from "./limits.ts";
import { elaborateModule } from "./modules.ts";
import { fromArgument, type Override } from "./parameters.ts";
import { readOffArguments } from "./readings.ts";
import type { Site } from "./site.ts";
import { type Generic, type Value, word } from "./values.ts";

function overridesIn({ named }: Arguments, params: readonly string[]): Map<string, Override> {
  const overrides = new Map<string, Override>();
  for (const [name, item] of named) if (params.includes(name)) overrides.set(name, fromArgument(name, item));
  return overrides;
}

/** For a top module, whose arguments can only be parameters. */
export function parameterArguments(
  site: Site,
  args: Call["args"],
  module: Generic<ModuleDeclaration>,
): Map<string, Override> {
  const params = parameterNames(site.compilation, module);
  const sorted = passGroups(site, sortArguments(site, args, true), module);
  for (const { name } of sorted.named.values())
    if (!params.includes(name.name)) unknownArgument(module.declaration.name.name, name, params);
  for (const spread of sorted.spreads) expected("a group of parameters", evaluate(site, spread), spread.span);
  return overridesIn(sorted, params);
}

export function moduleArguments(site: Site, node: Call, module: Generic<ModuleDeclaration>): Arguments {
  return passGroups(site, sortArguments(site, node.args, false, parameterNames(site.compilation, module)), module);
}

export function instantiate(site: Site, node: Call, module: Generic<ModuleDeclaration>): Value {
  const { body, problems } = site;
  const title = module.declaration.name.name;
  const params = parameterNames(site.compilation, module);
  const sorted = moduleArguments(site, node, module);
  const overrides = new Map([...readOffArguments(site, sorted, module), ...overridesIn(sorted, params)]);
  const name = site.nameFor(node);
  const made = elaborateModule(site.compilation, module, overrides, name || title, node.callee.span);

  // The outputs exist before the inputs are wired, so that instances can feed each other.
  const inputs = made.inputs.map(({ type }) => site.wire(type.width, node.span));
  body?.postponed.push(() => {
    // A damaged module may have lost the very ports that are named here.
    if (module.declaration.damaged) return;
    const slots = made.inputs.map((port) => port.name);
    const sources = fillSlots(site, node, title, made.inputs, assign(title, sorted, slots, params), sorted.spreads);
    for (const [i, nets] of inputs.entries()) body.builder.connect(nets, sources[i]);
  });
  const present = inputs.filter((nets) => nets.length > 0);
  const driven = body?.builder.instance(name, made.definition, present, node.span);
  let next = 0;
  const outputs = made.outputs.map(({ type }) =>
    word(type, driven && type.width > 0 ? driven[next++] : site.nowhere(type.width)),
  );

  if (body) {
    problems.spend(LIMITS.stepsFor.instance, node.span);
    const { parts, nets } = flatSizeOf(made.definition);
    body.inside.parts += parts + 1;
    body.inside.nets += nets;
    checkSize(body.inside, node.span);
  }
  return {
    kind: "instance",
    module: title,
    member: (output) =>
      outputs[made.outputs.findIndex((port) => port.name === output)] ??
      (module.declaration.damaged ? problems.giveUp() : undefined),
    names: () => made.outputs.map((port) => port.name),
    only: outputs.length === 1 ? () => outputs[0] : module.declaration.damaged ? () => problems.giveUp() : undefined,
  };
}
