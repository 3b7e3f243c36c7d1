// A machine's parameters: those that its `top` entry leaves open, and its own.
import { fail, suggest } from "../../hdl/diagnostics.ts";
import type { ModuleDeclaration } from "../../hdl/syntax.ts";
import { type Leading, leadingConstants, parameterNames } from "./groups.ts";
import { Binding, either, Names } from "./names.ts";
import { type Default, declareConstants, defaultOf, fromArgument, type Override, valuesOf } from "./parameters.ts";
import type { Site } from "./site.ts";
import type { Generic, Value } from "./values.ts";

export function noSuchParameter(owner: string, name: string, known: readonly string[]): never {
  const help = suggest(name, known, known.length > 0 ? `it has ${known.join(", ")}` : "it has none");
  return fail("unknown-name", undefined, `${owner} has no parameter \`${name}\``, help);
}

export class MachineParameters {
  /** Each parameter's latest default, before any setting. */
  private readonly own = new Map<string, Binding>();
  private readonly inherited = new Map<string, Default>();

  /** `site` is the machine's scope, which its bases share. */
  constructor(
    private readonly site: Site,
    private readonly settings: ReadonlyMap<string, Override>,
  ) {}

  /** A variant's `param` replaces its base's default, and the first replaces the top module's. */
  declare(leading: Leading, site: Site): void {
    const { name, value } = leading.item;
    const earlier = this.own.get(name.name);
    const stated = defaultOf(site, leading);
    const usual = new Binding(name, true, site.problems, () => {
      const older = earlier ?? this.inherited.get(name.name)?.usual;
      if (!older || leading.group || leading.replaces) return stated.usual.force();
      return fromArgument(name.name, { site, node: value })(() => older.force(), site);
    });
    this.own.set(name.name, usual);
    this.bind({ usual, site: stated.site });
  }

  /** A variant's `const` takes a parameter away. */
  withdraw(name: string): void {
    this.own.delete(name);
  }

  private bind({ usual, site }: Default): void {
    const { name } = usual.name;
    const setting = this.settings.get(name);
    const compute = (): Value => {
      // A setting may name what the machine sees, or what the default's file does.
      const names = either(this.site.names, (this.inherited.get(name)?.site ?? site).names);
      return setting ? setting(() => usual.force(), site.within(names)) : usual.force();
    };
    this.site.names.bind(new Binding(usual.name, true, site.problems, compute));
  }

  /** Takes on the parameters of `top` that its entry has not `given`, and returns what the module is to get. */
  inherit(
    top: Generic<ModuleDeclaration>,
    given: ReadonlyMap<string, Override>,
    machine: string,
  ): Map<string, Override> {
    const { site, own } = this;
    const known = parameterNames(site.compilation, top);
    const overrides = new Map(given);
    const open = known.filter((name) => !given.has(name) && (own.has(name) || !site.names.own?.has(name)));
    for (const name of known.filter((one) => !given.has(one))) {
      overrides.set(name, (usual, inside) => {
        const node = (site.names.find(name) as Binding).name;
        return fromArgument(name, { site, node })(usual, inside);
      });
    }
    for (const name of this.settings.keys()) {
      if (own.has(name) || open.includes(name)) continue;
      if (!known.includes(name)) noSuchParameter(machine, name, [...new Set([...own.keys(), ...open])]);
      // The machine's entries would no longer fit its hardware.
      const help = `choose another machine, or give a copy of this one \`param ${name} = ...\``;
      fail("unknown-name", undefined, `${machine} fixes \`${name}\`, so it cannot be set`, help);
    }
    const inside = site.within(new Names(top.names));
    for (const [name, found] of declareConstants(inside, leadingConstants(site.compilation, top), overrides)) {
      if (!open.includes(name)) continue;
      this.inherited.set(name, found);
      if (!own.has(name)) this.bind(found);
    }
    return overrides;
  }

  values(): Map<string, Value> {
    const names = new Set([...this.inherited.keys(), ...this.own.keys()]);
    return valuesOf(this.site.compilation, this.site.names, [...names]);
  }
}
