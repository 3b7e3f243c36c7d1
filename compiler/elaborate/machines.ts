// Elaborates a `machine`: its top module, and the probes behind its entries.
import { fail, suggest } from "../../hdl/diagnostics.ts";
import type { Span } from "../../hdl/source.ts";
import type { Constant, Entry, MachineDeclaration, MachineItem, ModuleDeclaration, Text } from "../../hdl/syntax.ts";
import type { Definition } from "../design.ts";
import type { Isa } from "../isa.ts";
import { ENTRY_RULES, type EntryValue, type Machine, type MachineEntry } from "../machine.ts";
import { assign, sortArguments, withoutSpreads } from "./arguments.ts";
import type { Compilation } from "./compilation.ts";
import { expected, quote, wordOf } from "./conversions.ts";
import { evaluate, isTrue, rounds } from "./expressions.ts";
import { leadingConstants } from "./groups.ts";
import { parameterArguments } from "./instances.ts";
import { type Declared, lineage, machineNamed } from "./lineage.ts";
import { MachineParameters } from "./machine-parameters.ts";
import { elaborateModule } from "./modules.ts";
import { Binding, Names } from "./names.ts";
import { constantBinding, type Override, writtenParameters } from "./parameters.ts";
import { Probes } from "./probes.ts";
import { Site } from "./site.ts";
import { type Generic, type Value, written } from "./values.ts";

interface Stated {
  readonly entry: Entry;
  readonly label?: string;
  readonly names: Names;
  /** Which machine of the lineage wrote it. */
  readonly level: number;
}

/** A machine, or one that it builds on. */
interface Level {
  readonly declared: Declared;
  readonly items: readonly MachineItem[];
  readonly names: Names;
}

interface Top {
  readonly module: Generic<ModuleDeclaration>;
  readonly span: Span;
  readonly given: Map<string, Override>;
}

function isTop(item: MachineItem): boolean {
  return item.kind === "entry" && item.key.name === "top";
}

/** In a loop, `"r{i}"` takes the round's number. */
function interpolate(site: Site, { value, span }: Text): string {
  return value.replace(/\{(\w+)\}/g, (_, name: string) => {
    const found = evaluate(site, { kind: "name", name, span });
    return found.kind === "text" ? found.text : written(found);
  });
}

class MachineBuilder {
  private readonly shared = new Map<string, Binding>();
  private readonly stated = new Map<string, Stated>();
  private levels: Level[] = [];
  private readonly collected = new Set<Declared>();
  private probes?: Probes;

  constructor(private readonly compilation: Compilation) {}

  /** A machine's own names come first, then the top module's, then the file's. */
  private scopeFor({ declaration, names: file }: Declared): Names {
    const wires = new Names(file, {
      get: (name) => this.probes?.provider.get(name),
      names: () => this.probes?.provider.names() ?? [],
    });
    const names = new Names(wires);
    names.own = this.shared;
    names.damaged = this.compilation.isDamaged(declaration);
    return names;
  }

  /** A `const` may name probe logic. */
  private bindConstant(item: Constant, names: Names): void {
    const { compilation } = this;
    const { name, value } = item;
    const site = new Site(compilation, names);
    const compute = (): Value => {
      // As in an entry, so that naming a text does not change what it says.
      if (value.kind === "text") return { kind: "text", text: interpolate(site, value) };
      const body = this.probes?.body;
      const found = evaluate(new Site(compilation, names, body, `$${name.name}${names.suffix}`), value);
      if (!body && (found.kind === "unsized" || found.kind === "word")) return constantBinding(site, item).force();
      return found.kind === "unsized" ? wordOf(found, value.span) : found;
    };
    names.bind(new Binding(name, true, compilation.problems, compute));
  }

  /** Notes the entries of a machine or family, after those of its base. */
  private collectAll(declared: Declared): void {
    if (this.collected.has(declared)) return;
    this.collected.add(declared);
    const { base, items } = declared.declaration;
    if (base) this.collectAll(machineNamed(this.compilation, declared, base));
    const level = this.levels.findIndex((one) => one.declared === declared);
    this.collect(items, this.levels[level].names, level, false);
  }

  private collect(items: readonly MachineItem[], names: Names, level: number, isNested: boolean): void {
    const site = new Site(this.compilation, names);
    for (const item of isNested ? items : []) {
      if (item.kind === "const" || item.kind === "param") this.bindConstant(item, names);
      if (!["param", "include", "borrow"].includes(item.kind) && !isTop(item)) continue;
      const help = isTop(item) ? "choose with `top = FAST ? Quick : Slow`" : "move it out";
      site.problems.report("misplaced", item.span, `${quote(item.span)} cannot be inside a block`, help);
    }
    for (const item of items) {
      site.problems.attempt(() => {
        if (item.kind === "if")
          this.collect(isTrue(site, item.condition) ? item.body : item.otherwise, names, level, true);
        else if (item.kind === "for")
          for (const round of rounds(site, item.variable, item.over)) this.collect(item.body, round, level, true);
        else if (item.kind === "entry") this.state(site, item, level);
        else if (item.kind === "borrow" && !isNested)
          this.collectAll(machineNamed(this.compilation, this.levels[level].declared, item.family));
      });
    }
  }

  private state(site: Site, entry: Entry, level: number): void {
    const { name: key, span } = entry.key;
    const isPlain = key === "top" || key === "isa";
    if (!isPlain && !Object.hasOwn(ENTRY_RULES, key)) {
      const known = ["top", "isa", ...Object.keys(ENTRY_RULES)];
      fail(
        "unknown-name",
        span,
        `a machine has no entry \`${key}\``,
        suggest(key, known, `use one of ${known.join(", ")}`),
      );
    }
    const label = entry.label && (entry.label.kind === "name" ? entry.label.name : interpolate(site, entry.label));
    const isLabelled = !isPlain && ENTRY_RULES[key].labelled === true;
    if (isLabelled !== (label !== undefined))
      fail(
        "bad-entry",
        span,
        `\`${key}\` ${isLabelled ? "needs a" : "takes no"} label`,
        `write \`${key} ${isLabelled ? "NAME " : ""}= ...\``,
      );
    const id = label === undefined ? key : `${key} ${label}`;
    const earlier = this.stated.get(id)?.level ?? -1;
    if (earlier === level) fail("duplicate-name", span, `\`${id}\` is given twice`, "remove one of the two");
    if (earlier < level) this.stated.set(id, { entry, label, names: site.names, level });
  }

  /** The last `top` entry. It is needed before the others, whose conditions may use the module's parameters. */
  private topOf(machine: MachineDeclaration): Top {
    const { levels } = this;
    const level = levels.findLast(({ items }) => items.some(isTop));
    const entry = level?.items.find((item): item is Entry => isTop(item));
    if (!level || !entry) {
      if (levels.some(({ names }) => names.damaged)) this.compilation.problems.giveUp();
      const help = "add `top = Module`, outside any block; entries that several machines share go in a `family`";
      return fail("missing-entry", machine.name.span, "this machine has no top module", help);
    }
    const site = new Site(this.compilation, level.names);
    const node = entry.args[0].value;
    const head = node.kind === "call" ? node.callee : node;
    const module = evaluate(site, head);
    if (module.kind !== "module") return expected("a module", module, head.span);
    return { module, span: head.span, given: parameterArguments(site, node.kind === "call" ? node.args : [], module) };
  }

  private isa(): Isa | undefined {
    const stated = this.stated.get("isa");
    if (!stated) return undefined;
    const node = stated.entry.args[0].value;
    const value = evaluate(new Site(this.compilation, stated.names), node);
    return value.kind === "type" && value.type.kind === "isa" ? value.type.isa : expected("an isa", value, node.span);
  }

  private entry(probes: Probes, { entry, label, names }: Stated): MachineEntry {
    const key = entry.key.name;
    const { value: taking, options: allowed = {}, required = [] } = ENTRY_RULES[key];
    const siteFor = (...words: (string | undefined)[]): Site =>
      new Site(
        this.compilation,
        names,
        probes.body,
        `$${[key, label, ...words].filter(Boolean).join("_").replace(/\W+/g, "_")}`,
      );
    const sorted = withoutSpreads(sortArguments(siteFor(), entry.args), `\`${key}\``);
    const given = assign(`\`${key}\``, sorted, ["value"], Object.keys(allowed));
    for (const name of ["value", ...required])
      if (!given.has(name))
        fail("missing-argument", entry.span, `\`${key}\` needs \`${name}\``, `add \`${name}: ...\``);
    const taken = this.compilation.problems.each([...given], ([name, argument]): [string, EntryValue] => {
      // Texts name labels, so they are filled in as labels are. The braces of a `why` are filled in during the run.
      const node =
        argument.node.kind === "text" && label !== undefined && name !== "why"
          ? { ...argument.node, value: interpolate(siteFor(), argument.node) }
          : argument.node;
      return name === "value"
        ? [name, probes.take(siteFor(), key, node, taking)]
        : [name, probes.take(siteFor(name), "", node, allowed[name])];
    });
    const options = new Map(taken);
    const value = options.get("value") as EntryValue;
    options.delete("value");
    return { key, label, value, options, span: entry.span };
  }

  build(declared: Declared, settings: ReadonlyMap<string, Override>): { top: Definition; machine: Machine } {
    const { compilation } = this;
    const { problems } = compilation;
    const { declaration } = declared;
    const levels = lineage(compilation, declared).map((one) => ({
      declared: one,
      items: one.declaration.items,
      names: this.scopeFor(one),
      constants: leadingConstants(compilation, one),
    }));
    this.levels = levels;
    const site = new Site(compilation, levels[levels.length - 1].names);
    const parameters = new MachineParameters(site, settings);
    for (const { constants, names } of levels) {
      for (const leading of constants) {
        if (leading.item.kind === "param") parameters.declare(leading, site.within(names));
        else {
          parameters.withdraw(leading.item.name.name);
          this.bindConstant(leading.item, names);
        }
      }
    }
    const { module, span, given } = this.topOf(declaration);
    const overrides = parameters.inherit(module, given, declaration.name.name);
    const params = writtenParameters(parameters.values());
    this.collectAll(declared);
    const isa = problems.attempt(() => this.isa());
    const top = elaborateModule(compilation, module, overrides, module.declaration.name.name, span).definition;
    // Wires may be missing from a module that has faults, and their entries would only repeat those.
    if (problems.any) problems.giveUp();

    const probes = new Probes(top);
    this.probes = probes;
    const stated = [...this.stated.values()].filter(({ entry }) => Object.hasOwn(ENTRY_RULES, entry.key.name));
    const isTiming = ({ entry }: Stated): number => Number(entry.key.name === "clock" || entry.key.name === "reset");
    const inTurn = stated.toSorted((a, b) => isTiming(b) - isTiming(a));
    const made = problems.each(inTurn, (one) => this.entry(probes, one));
    const { name, doc } = declaration;
    const entries = stated.map((one) => made[inTurn.indexOf(one)]);
    const { files } = compilation;
    const logic = probes.finish(site, name.span);
    return { top, machine: { name: name.name, doc, span: name.span, params, isa, files, entries, probes: logic } };
  }
}

export function elaborateMachine(
  compilation: Compilation,
  machine: Declared,
  settings: ReadonlyMap<string, Override>,
): { top: Definition; machine: Machine } {
  return new MachineBuilder(compilation).build(machine, settings);
}
