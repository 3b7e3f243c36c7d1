// Decides what `name(...)` is: a built-in, a module, a bundle, a conversion or a memory's port.
import { fail, suggest } from "../../hdl/diagnostics.ts";
import type { Call, Name } from "../../hdl/syntax.ts";
import { bits, type Type } from "../types.ts";
import { type BuiltIn, Given } from "./arguments.ts";
import { buildBundle } from "./bundles.ts";
import { COMPONENTS } from "./components.ts";
import { expected, fit } from "./conversions.ts";
import { evaluate } from "./expressions.ts";
import { instantiate } from "./instances.ts";
import { MEMORIES, memoryPort } from "./memories.ts";
import { Binding, forced } from "./names.ts";
import type { Site } from "./site.ts";
import { type Value, word } from "./values.ts";
import { WIRING } from "./wiring.ts";

export function builtIn(name: string): BuiltIn | undefined {
  return [COMPONENTS, WIRING, MEMORIES].find((table) => Object.hasOwn(table, name))?.[name];
}

export function builtInNames(): string[] {
  return Object.keys({ ...COMPONENTS, ...WIRING, ...MEMORIES });
}

export function convert(site: Site, node: Call, type: Type): Value {
  const place = "name" in type ? type.name : undefined;
  const { nets } = new Given(site, node, ["bits"]).read(
    "bits",
    (value, span) => fit(value, bits(type.width), span, place),
    type,
  );
  return word(type, nets);
}

function isCallable({ kind }: Value): boolean {
  return kind === "module" || kind === "bundle" || kind === "type";
}

/** Wires are passed over, so that `rom = rom(...)` and an input named `add` hide nothing. */
function callable(site: Site, use: Name): Value | BuiltIn {
  const provided = builtIn(use.name);
  const found = site.names.find(use.name, (one) => {
    if (!(one instanceof Binding)) return isCallable(one);
    return one.constant && (!provided || (one.state !== "working" && isCallable(one.force())));
  });
  if (found) return forced(found, use);
  if (provided) return provided;
  if (site.names.excused) site.problems.giveUp();
  const names = [...builtInNames(), ...site.names.all()];
  const others = names.filter((name) => name !== use.name);
  const help = suggest(use.name, others, "declare it, or import the file that does");
  return fail("unknown-name", use.span, `there is no module or component \`${use.name}\``, help);
}

export function call(site: Site, node: Call, hint?: Type): Value {
  const { callee } = node;
  if (callee.kind === "member") {
    const base = evaluate(site, callee.base);
    if (base.kind === "memory") return memoryPort(site, node, base, callee.member);
    return expected("a memory", base, callee.base.span, "only a memory has ports such as `.read(...)`");
  }
  const target = callee.kind === "name" ? callable(site, callee) : evaluate(site, callee);
  if (typeof target === "function") return target(site, node, hint);
  if (target.kind === "module") return instantiate(site, node, target);
  if (target.kind === "bundle") return buildBundle(site, node, target, hint);
  if (target.kind !== "type") return expected("a module or a component", target, callee.span, "remove the `(...)`");
  return target.type.kind === "bundle" ? buildBundle(site, node, target.type) : convert(site, node, target.type);
}
