// Replaces word-level cells by instances of their expansions. Every net keeps its number, so every name survives.
import { fail, suggest } from "../hdl/diagnostics.ts";
import type { Span } from "../hdl/source.ts";
import { CellTable, NO_ATTRIBUTES } from "./cell-table.ts";
import { type Cell, DEFAULT_DELAY } from "./cells/cell.ts";
import type { Definition, Design, Instance, Signal } from "./design.ts";
import { type Choice, expandCell, parseChoice, WORD_LEVEL } from "./expansions.ts";
import { covers, mapCells } from "./hierarchy.ts";
import { netRange } from "./nets.ts";

export interface Lowering {
  /** The paths of the parts to lower all the way. The empty path is the whole design. */
  readonly gates?: readonly string[];
  /** Each is `CHOICE` or `PATH=CHOICE`. The cells that it applies to are lowered even without `gates`. */
  readonly expand?: readonly string[];
}

/** One entry of a `Lowering`, and what became of it. */
interface Request {
  readonly id: number;
  readonly path: string;
  readonly choice?: Choice;
  /** Whether its path names a part, and whether a cell there was of its choice's kind. */
  found: boolean;
  used: boolean;
  /** The paths that were met on the way, for a suggestion. */
  readonly passed: string[];
}

/** A request as seen from inside a part: `rest` is what is left of its path, and is empty once it is in force. */
interface Wish {
  readonly request: Request;
  readonly rest: string;
}

function wishesInside(name: string, wishes: readonly Wish[]): Wish[] {
  return wishes.flatMap((wish) => {
    const { request, rest } = wish;
    if (rest === "") return [wish];
    if (rest.startsWith(`${name}.`)) return [{ request, rest: rest.slice(name.length + 1) }];
    if (covers(rest, name)) {
      request.found = true;
      return [{ request, rest: "" }];
    }
    if (!name.includes("$")) request.passed.push(request.path.slice(0, -rest.length) + name);
    return [];
  });
}

function splitAmong(ports: readonly Signal[], nets: readonly number[]): number[][] {
  let taken = 0;
  return ports.map(({ type }) => {
    taken += type.width;
    return nets.slice(taken - type.width, taken);
  });
}

/** The cells and instances of a definition that is being lowered. */
class Body {
  readonly cells = new CellTable();
  readonly cellNames: string[] = [];
  readonly cellSpans: Span[] = [];

  constructor(
    readonly instances: Instance[],
    public netCount: number,
  ) {}

  keep(cell: Cell, name: string, span: Span): void {
    this.cells.add(cell);
    this.cellNames.push(name);
    this.cellSpans.push(span);
  }

  replace(cell: Cell, name: string, span: Span, expansion: Definition): void {
    let [definition, result] = [expansion, netRange(cell.output, cell.width)];
    if (cell.rise !== DEFAULT_DELAY) {
      // A stated delay holds at both levels: the gates take no time, and a buffer behind them takes it all.
      definition = mapCells(expansion, (inner) => ({ ...inner, rise: 0, fall: 0 }));
      result = this.newNets(cell.width);
      this.keep({ ...cell, kind: "buf", inputs: [result], attributes: NO_ATTRIBUTES }, `${name}$after`, span);
    }
    const spare = this.newNets(definition.outputs.reduce((sum, { type }) => sum + type.width, -cell.width));
    const inputs = splitAmong(
      definition.inputs,
      cell.inputs.flatMap((nets) => Array.from(nets)),
    );
    const outputs = splitAmong(definition.outputs, [...result, ...spare]);
    this.instances.push({ name, definition, inputs, outputs, span });
  }

  private newNets(count: number): number[] {
    this.netCount += count;
    return netRange(this.netCount - count, count);
  }
}

class Lowerer {
  private readonly done = new Map<Definition, Map<string, Definition>>();

  constructor(private readonly design: Design) {}

  /** Returns the same object if nothing in it changes. */
  definition(old: Definition, wishes: readonly Wish[]): Definition {
    if (wishes.length === 0) return old;
    const versions = this.done.get(old) ?? new Map<string, Definition>();
    const key = wishes.map(({ request, rest }) => `${request.id} ${rest}`).join("\n");
    const lowered = versions.get(key) ?? this.rebuild(old, wishes);
    this.done.set(old, versions.set(key, lowered));
    return lowered;
  }

  /** What replaces a cell, if anything does. */
  private cell(cell: Cell, wishes: readonly Wish[]): Definition | undefined {
    const inForce = wishes.filter(({ rest }) => rest === "").map(({ request }) => request);
    const choosers = inForce.filter(({ choice }) => choice?.kind === cell.kind);
    for (const request of choosers) request.used = true;
    const expansion = expandCell(this.design, cell, choosers.at(-1)?.choice);
    if (!expansion) return undefined;
    // A chosen adder may use `+` itself, and must not be chosen for that again.
    const lowered = this.definition(
      expansion,
      wishes.filter(({ request }) => !choosers.includes(request)),
    );
    // A subtractor is opened too, when the adder in it was chosen.
    return choosers.length > 0 || lowered !== expansion || inForce.some(({ choice }) => !choice) ? lowered : undefined;
  }

  private rebuild(old: Definition, wishes: readonly Wish[]): Definition {
    const instances = old.instances.map((one) => ({
      ...one,
      definition: this.definition(one.definition, wishesInside(one.name, wishes)),
    }));
    const expansions = old.cellNames.map((name, cell) => {
      const inside = wishesInside(name, wishes);
      const wanted = inside.length > 0 && WORD_LEVEL.has(old.cells.kind(cell));
      return wanted ? this.cell(old.cells.at(cell), inside) : undefined;
    });
    if (!expansions.some(Boolean)) {
      return instances.every((one, i) => one.definition === old.instances[i].definition) ? old : { ...old, instances };
    }
    const body = new Body(instances, old.netCount);
    for (const [cell, expansion] of expansions.entries()) {
      if (expansion) body.replace(old.cells.at(cell), old.cellNames[cell], old.cellSpans[cell], expansion);
      else body.keep(old.cells.at(cell), old.cellNames[cell], old.cellSpans[cell]);
    }
    return { ...old, ...body };
  }
}

/** Of two choices for one cell the later counts, so those with longer paths are put last. */
function wishesOf({ gates = [], expand = [] }: Lowering): Wish[] {
  const chosen = expand.map((text) => {
    const equals = text.lastIndexOf("=");
    return { path: text.slice(0, Math.max(equals, 0)).trim(), choice: parseChoice(text.slice(equals + 1).trim()) };
  });
  return [...gates.map((path) => ({ path })), ...chosen.sort((a, b) => a.path.length - b.path.length)].map(
    (one, id) => ({ request: { ...one, id, found: one.path === "", used: false, passed: [] }, rest: one.path }),
  );
}

/** A machine's probes are no hardware, and stay as they are. */
export function lower(design: Design, lowering: Lowering): Design {
  const wishes = wishesOf(lowering);
  const top = new Lowerer(design).definition(design.top, wishes);
  for (const { path, choice, found, used, passed } of wishes.map(({ request }) => request)) {
    if (!found) {
      const help = suggest(path, passed, "name an instance or a component by its path, such as `core.alu`");
      fail("unknown-name", undefined, `${top.name} has no part \`${path}\``, help);
    }
    if (choice && !used) {
      const message = `${path || top.name} has no \`${choice.kind}\` component to build as ${choice.module}`;
      fail("nothing-to-expand", undefined, message, "only operators and word-level components have expansions");
    }
  }
  return top === design.top ? design : { ...design, top };
}
