// What a machine builds on: its base, and the families that it takes in with `..name`.
import { fail } from "../../hdl/diagnostics.ts";
import type { MachineDeclaration, Name } from "../../hdl/syntax.ts";
import type { Compilation } from "./compilation.ts";
import { expected } from "./conversions.ts";
import { unknownName } from "./expressions.ts";
import { LIMITS } from "./limits.ts";
import { forced } from "./names.ts";
import { Site } from "./site.ts";
import type { Generic } from "./values.ts";

export type Declared = Generic<MachineDeclaration>;

export function machineNamed(compilation: Compilation, { names, declaration }: Declared, use: Name): Declared {
  const found = forced(names.find(use.name) ?? unknownName(new Site(compilation, names), use), use);
  if (use === declaration.base)
    return found.kind === "machine" ? found : expected("a machine or a family", found, use.span);
  if (found.kind === "machine" && found.declaration.isFamily) return found;
  const help =
    found.kind === "params" ? `write \`param ..${use.name}\`` : "a machine can only be a base, after the `:`";
  return expected("a family", found, use.span, help);
}

/** The machine and all that it builds on, each after those whose entries it replaces. */
export function lineage(compilation: Compilation, machine: Declared): Declared[] {
  const all = new Set<Declared>();
  const visit = (one: Declared, open: readonly Declared[]): void => {
    const { base, items } = one.declaration;
    const borrowed = items.flatMap((item) => (item.kind === "borrow" ? item.family : []));
    for (const use of base ? [base, ...borrowed] : borrowed) {
      const found = machineNamed(compilation, one, use);
      if (open.includes(found) || open.length > LIMITS.depth)
        fail("circular", use.span, `\`${use.name}\` is a variant of itself`, "break the circle");
      if (!all.has(found)) visit(found, [...open, found]);
    }
    all.add(one);
  };
  visit(machine, [machine]);
  return [...all];
}
