// From a module or a machine to a whole design.
import { fail, suggest } from "../../hdl/diagnostics.ts";
import type { Span } from "../../hdl/source.ts";
import type { Expansion, Parameter } from "../cells/cell.ts";
import type { Definition, Design } from "../design.ts";
import type { Compilation } from "./compilation.ts";
import { parameterNames } from "./groups.ts";
import { noSuchParameter } from "./machine-parameters.ts";
import { elaborateMachine } from "./machines.ts";
import { elaborateModule } from "./modules.ts";
import { forced, type Names } from "./names.ts";
import { fromSetting, type Override } from "./parameters.ts";
import { describe, number, type Value } from "./values.ts";

function asValue(parameter: Parameter): Value {
  if (typeof parameter === "bigint") return number(parameter);
  return typeof parameter === "string"
    ? { kind: "text", text: parameter }
    : { kind: "list", items: parameter.map(asValue) };
}

/** A module or machine by name. */
export function subjectNamed(names: Names, name: string, at?: Span): Value {
  const found = names.find(name);
  if (found) return forced(found);
  const help = suggest(name, names.all(), "name a module or a machine that the file declares or imports");
  return fail("unknown-name", at, `there is no module or machine \`${name}\``, help);
}

function elaborateTop(
  compilation: Compilation,
  subject: Value,
  overrides: ReadonlyMap<string, Override>,
  at?: Span,
): Omit<Design, "elaborate"> {
  if (subject.kind === "machine" && !subject.declaration.isFamily)
    return elaborateMachine(compilation, subject, overrides);
  if (subject.kind !== "module")
    return fail("wrong-kind", at, `${describe(subject)} cannot be the top`, "name a module or a machine");
  const { name, span } = subject.declaration.name;
  const known = parameterNames(compilation, subject);
  for (const key of overrides.keys()) if (!known.includes(key)) noSuchParameter(name, key, known);
  return { top: elaborateModule(compilation, subject, overrides, name, span).definition };
}

/** `own` are the names of the design's file. */
export function expander(compilation: Compilation, own: Names): Design["elaborate"] {
  return ({ module, params, own: isOwn }: Expansion): Definition => {
    const overrides = Object.entries(params).map(([name, parameter]): [string, Override] => [
      name,
      typeof parameter === "string" ? fromSetting(name, parameter) : () => asValue(parameter),
    ]);
    const names = isOwn ? own : compilation.library;
    return compilation.problems.conclude(
      () => elaborateTop(compilation, subjectNamed(names, module), new Map(overrides)).top,
    );
  };
}

export function designOf(
  compilation: Compilation,
  names: Names,
  subject: Value,
  overrides: ReadonlyMap<string, Override>,
  at?: Span,
): Design {
  return { ...elaborateTop(compilation, subject, overrides, at), elaborate: expander(compilation, names) };
}
