// Which of a model's rules decide a cell's times.
import { fail, suggest } from "../../hdl/diagnostics.ts";
import { WORD_LEVEL } from "../expansions.ts";
import { covers } from "../hierarchy.ts";
import { type Netlist, pathIn, type Scope } from "../netlist.ts";

import type { DelayModel, DelayRule } from "./model.ts";

export interface Figures {
  /** Absent when no rule gives the kind a delay. */
  readonly delay?: { readonly rise: number; readonly fall: number; readonly overrides: boolean };
  readonly setup?: number;
  readonly hold?: number;
}

/** The rules in force at one place in a design, the strongest last. */
export class Rulebook {
  private readonly known = new Map<string, Figures[]>();

  constructor(readonly rules: DelayModel) {}

  with(rules: DelayModel | undefined): Rulebook {
    return rules ? new Rulebook([...this.rules, ...rules]) : this;
  }

  figures(kind: string, inputs: number): Figures {
    let byInputs = this.known.get(kind);
    if (!byInputs) {
      byInputs = [];
      this.known.set(kind, byInputs);
    }
    byInputs[inputs] ??= this.lookUp(kind, inputs);
    return byInputs[inputs];
  }

  private lookUp(kind: string, inputs: number): Figures {
    const rules = this.rules.filter((rule) => (rule.kind ?? kind) === kind);
    const setup = rules.findLast((rule) => rule.setup !== undefined)?.setup;
    const hold = rules.findLast((rule) => rule.hold !== undefined)?.hold;
    const strongest = rules.findLast((rule) => rule.rise !== undefined);
    if (!strongest) return { setup, hold };

    // The sizes of one gate, such as `nand4` and `nand8`, count as one rule.
    const sizes = rules
      .filter((rule) => rule.path === strongest.path && rule.span.source === strongest.span.source)
      .filter((rule) => rule.kind === strongest.kind)
      .sort((a, b) => a.inputs - b.inputs);
    const { inputs: most, rise = 0, fall = 0 } = sizes.find((rule) => rule.inputs >= inputs) ?? sizes[sizes.length - 1];
    // A gate wider than any that is made becomes a tree of the widest.
    let levels = 1;
    while (most ** levels < inputs) levels++;
    return { delay: { rise: rise * levels, fall: fall * levels, overrides: strongest.path !== "" }, setup, hold };
  }
}

export interface Overrides {
  readonly scopes: Map<Scope, DelayRule[]>;
  readonly cells: Map<number, DelayRule[]>;
}

/** The cells that a name stands for: the ports of a memory, or else those of a statement. */
function cellsNamed(scope: Scope, name: string, innerToo: boolean): number[] {
  const { cells, cellNames, memories } = scope.definition;
  const memory = memories.findIndex((one) => one.name === name);
  const fits = (cell: number): boolean =>
    memory >= 0
      ? cells.attributes.get(cell)?.memory === memory
      : covers(name, cellNames[cell]) && (innerToo || !cellNames[cell].includes("$", name.length));
  return cellNames.flatMap((_, cell) => (fits(cell) ? [scope.firstCell + cell] : []));
}

/** What a model calls a cell: a memory's ports go by the kind of memory. */
export function modelKind({ cells, memories }: Netlist, cell: number): string {
  const kind = cells.kind(cell);
  const memory = kind === "read" || kind === "write" ? cells.attributes.get(cell)?.memory : undefined;
  return memory === undefined ? kind : memories[memory].kind;
}

/** Whether a rule for `kind` could apply to some parts. A word-level cell may have any kind inside. */
function holds(netlist: Netlist, scopes: readonly Scope[], cells: readonly number[], kind: string): boolean {
  const fits = (cell: number): boolean => modelKind(netlist, cell) === kind || WORD_LEVEL.has(netlist.cells.kind(cell));
  const pending = [...scopes];
  for (const { children, definition, firstCell } of pending) {
    if (definition.cellNames.some((_, cell) => fits(firstCell + cell))) return true;
    for (const child of children) pending.push(child);
  }
  return cells.some(fits);
}

interface Placement {
  readonly rule: DelayRule;
  readonly scopes: readonly Scope[];
  readonly cells: readonly number[];
  /** Of two rules for one part, the higher wins. */
  readonly rank: number;
}

function placeRule(netlist: Netlist, rule: DelayRule): Placement {
  const { path, kind, span } = rule;
  let [scope, name] = [netlist.top, path];
  for (;;) {
    const rest = name;
    const child = scope.children.find((one) => rest.startsWith(`${one.name}.`));
    if (!child) break;
    [scope, name] = [child, rest.slice(child.name.length + 1)];
  }
  const cells = cellsNamed(scope, name, kind !== undefined);
  if (kind === undefined && cells.length > 0) return { rule, scopes: [], cells, rank: path.length };
  const instances = scope.children.filter((child) => covers(name, child.name));
  const isPart = cells.length + instances.length > 0;
  const scopes = isPart ? instances : netlist.scopes.filter(({ definition }) => definition.name === path);
  if (kind === undefined && scopes.length > 0) {
    const help = `say which of its components you mean, as in \`${path}: xor 3ns\``;
    fail("delay-model", span, `\`${path}\` is a whole module, which has no single delay`, help);
  }
  if (cells.length + scopes.length === 0) {
    const { cellNames, memories } = scope.definition;
    const names = [...cellNames, ...[...scope.children, ...memories].map((part) => part.name)];
    const help = suggest(
      path,
      [...names.map((one) => pathIn(scope, one)), ...new Set(netlist.scopes.map(({ definition }) => definition.name))],
      "name a part by its path, or a module; a part inside a word-level component needs --gates",
    );
    fail("unknown-name", span, `${netlist.design.top.name} has no part \`${path}\``, help);
  }
  if (kind !== undefined && !holds(netlist, scopes, cells, kind)) {
    fail(
      "delay-model",
      span,
      `\`${path}\` has no \`${kind}\` in it`,
      "check the path and the kind, or remove the line",
    );
  }
  return { rule, scopes, cells, rank: isPart ? path.length : 0 };
}

/** Finds the parts that a model's rules name. */
export function placeOverrides(netlist: Netlist, model: DelayModel): Overrides {
  const overrides: Overrides = { scopes: new Map(), cells: new Map() };
  const placements = model.filter(({ path }) => path !== "").map((rule) => placeRule(netlist, rule));
  for (const { rule, scopes, cells } of placements.sort((a, b) => a.rank - b.rank)) {
    for (const scope of scopes) overrides.scopes.set(scope, [...(overrides.scopes.get(scope) ?? []), rule]);
    for (const cell of cells) overrides.cells.set(cell, [...(overrides.cells.get(cell) ?? []), rule]);
  }
  return overrides;
}
