// Groups of parameters: `param ..Group` declares their members, and `..Group` in a call passes them on.
import { fail } from "../../hdl/diagnostics.ts";
import type { Constant, MachineDeclaration, ModuleDeclaration, Name, ParamsDeclaration } from "../../hdl/syntax.ts";
import type { Arguments } from "./arguments.ts";
import type { Compilation } from "./compilation.ts";
import { expected } from "./conversions.ts";
import { unknownName } from "./expressions.ts";
import { LIMITS } from "./limits.ts";
import { Binding, forced, type Names } from "./names.ts";
import { Site } from "./site.ts";
import type { Generic } from "./values.ts";

type Group = Generic<ParamsDeclaration>;
type Owner = Generic<ModuleDeclaration> | Generic<MachineDeclaration> | Group;

/** A parameter or constant outside any block. */
export interface Leading {
  readonly item: Constant;
  /** Where a group's parameter was written. */
  readonly group?: { readonly file: Names; readonly members: ReadonlySet<string> };
  /** The group's parameter of the same name, to which this gives a new default. */
  readonly replaces?: Leading;
}

const known = new WeakMap<Owner, Leading[]>();

function membersOf(compilation: Compilation, use: Name, file: Names, open: readonly Owner[]): Leading[] {
  const group = forced(file.find(use.name) ?? unknownName(new Site(compilation, file), use), use);
  if (group.kind !== "params")
    return expected("a group of parameters", group, use.span, "declare one with `params Name { ... }`");
  if (open.includes(group) || open.length > LIMITS.depth)
    fail("circular", use.span, `\`${use.name}\` includes itself`, "break the circle");
  const all = leadingConstants(compilation, group, open);
  const home = { file: group.names, members: new Set(all.map(({ item }) => item.name.name)) };
  return all.map((one) => ({ group: home, ...one }));
}

/** In the order written, with each group's parameters in the place of its `param ..Group`. */
export function leadingConstants(compilation: Compilation, owner: Owner, open: readonly Owner[] = []): Leading[] {
  const cached = known.get(owner);
  if (cached) return cached;
  const items = owner.kind === "module" ? owner.declaration.body : owner.declaration.items;
  const own = items.filter((item): item is Constant => item.kind === "param" || item.kind === "const");
  const included = new Map<string, Leading>();
  const replacements = new Set<Constant>();
  const all = items.flatMap((item): Leading[] => {
    if (item.kind === "param" || item.kind === "const") return [{ item }];
    if (item.kind !== "include") return [];
    return item.groups.flatMap((use) =>
      membersOf(compilation, use, owner.names, [...open, owner]).flatMap((member) => {
        const { name } = member.item.name;
        const earlier = included.get(name);
        // Two groups may both include a third.
        if (earlier?.item === member.item) return [];
        const replacement = own.find((one) => one.kind === "param" && one.name.name === name);
        if (earlier && replacement) return [];
        if (earlier) {
          const help = `rename one of the two, or settle its default with \`param ${name} = ...\``;
          fail("duplicate-name", use.span, `\`${name}\` is declared twice`, help);
        }
        included.set(name, member);
        if (!replacement) return member;
        replacements.add(replacement);
        return { item: replacement, replaces: member };
      }),
    );
  });
  const leading = all.filter(({ item, replaces }) => replaces || !replacements.has(item));
  known.set(owner, leading);
  return leading;
}

export function parameterNames(compilation: Compilation, owner: Owner): string[] {
  return leadingConstants(compilation, owner).flatMap(({ item }) => (item.kind === "param" ? item.name.name : []));
}

/** Turns each `..Group` into named arguments, for the parameters that the module has and the call leaves out. */
export function passGroups(site: Site, sorted: Arguments, module: Generic<ModuleDeclaration>): Arguments {
  const spreads = sorted.spreads.filter((use) => {
    const found = use.kind === "name" ? site.names.find(use.name) : undefined;
    const group = found instanceof Binding && found.constant ? found.force() : undefined;
    if (group?.kind !== "params") return true;
    const title = group.declaration.name.name;
    const params = parameterNames(site.compilation, module);
    const passed = parameterNames(site.compilation, group).filter((name) => params.includes(name));
    if (passed.length === 0) {
      const message = `${module.declaration.name.name} has none of the parameters of \`${title}\``;
      fail("unknown-argument", use.span, message, `declare them there with \`param ..${title}\``);
    }
    for (const name of passed.filter((one) => !sorted.named.has(one))) {
      if (!site.names.find(name) && !site.names.excused)
        fail("unknown-name", use.span, `there is no \`${name}\` here to pass on`, `add \`param ..${title}\` here too`);
      const node: Name = { kind: "name", name, span: use.span };
      sorted.named.set(name, { name: node, node, site });
    }
    return false;
  });
  return { ...sorted, spreads };
}
