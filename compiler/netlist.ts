// A design flattened to one table of cells, with the way back to every name and source place.
import { fail, suggest } from "../hdl/diagnostics.ts";
import type { Span } from "../hdl/source.ts";
import type { CellTable } from "./cell-table.ts";
import type { Definition, Design, Memory, Signal } from "./design.ts";
import { FIRST_NET, type Nets } from "./nets.ts";
import { bits, fieldsOf, type Type } from "./types.ts";

/** One instance of a definition. Its own cells and memories are consecutive in the netlist. */
export interface Scope {
  readonly name: string;
  readonly parent?: Scope;
  readonly definition: Definition;
  /** In the order of the definition's instances. */
  readonly children: Scope[];
  readonly netBase: number;
  readonly firstCell: number;
  readonly firstMemory: number;
  /** Part of a machine's probes, not of its hardware. */
  readonly probe: boolean;
}

/** The dotted path of `name` inside `scope`. Paths leave out the top module. */
export function pathIn(scope: Scope, name: string): string {
  let path = name;
  for (let at = scope; at.parent; at = at.parent) path = path === "" ? at.name : `${at.name}.${path}`;
  return path;
}

/** The deepest scope that `path` starts with, and the rest of the path. `holds` ends the descent early. */
function descend(root: Scope, path: string, holds: (scope: Scope, rest: string) => boolean): [Scope, string] {
  let scope = root;
  let rest = path;
  while (!holds(scope, rest)) {
    const start = rest;
    const child = scope.children.find(({ name }) => start.startsWith(name) && start[name.length] === ".");
    if (!child) break;
    [scope, rest] = [child, rest.slice(child.name.length + 1)];
  }
  return [scope, rest];
}

/** Applies `.field`, `[i]` and `[high:low]` steps to a word. */
function select(whole: Type, steps: string): { type: Type; offset: number } | undefined {
  let [type, offset, consumed] = [whole, 0, 0];
  for (const [step, name, high, low] of steps.matchAll(/\.(\w+)|\[(\d+)(?::(\d+))?\]/gy)) {
    consumed += step.length;
    if (name !== undefined) {
      const field = fieldsOf(type).find((one) => one.name === name);
      if (!field) return undefined;
      [type, offset] = [field.type, offset + field.offset];
      continue;
    }
    const element = type.kind === "array" ? type.element : bits(1);
    const [first, last] = [Number(low ?? high), Number(high)];
    if (first > last || (last + 1) * element.width > type.width) return undefined;
    offset += first * element.width;
    type = low === undefined ? element : bits((last - first + 1) * element.width);
  }
  return consumed === steps.length ? { type, offset } : undefined;
}

/** A word of a definition by name, with any field and index steps after it. */
function localSignal({ signals }: Definition, path: string): Signal | undefined {
  for (let end = path.length; end > 0; end--) {
    const signal = end === path.length || ".[".includes(path[end]) ? signals.get(path.slice(0, end)) : undefined;
    const part = signal && select(signal.type, path.slice(end));
    if (part)
      return { ...signal, type: part.type, nets: signal.nets.slice(part.offset, part.offset + part.type.width) };
  }
  return undefined;
}

/** The scope and local word that a path names. */
export function locate(root: Scope, path: string): { scope: Scope; signal?: Signal; rest: string } {
  const [scope, rest] = descend(root, path, (at, name) => localSignal(at.definition, name) !== undefined);
  return { scope, rest, signal: localSignal(scope.definition, rest) };
}

export interface NetlistParts {
  readonly design: Design;
  readonly cells: CellTable;
  readonly scopes: readonly Scope[];
  readonly netCount: number;
  readonly netMap: Int32Array;
  readonly memories: readonly Memory[];
}

export class Netlist {
  readonly design: Design;
  readonly cells: CellTable;
  /** The top first, and each scope before those inside it. */
  readonly scopes: readonly Scope[];
  /** Each net is a constant, part of an input, or part of one cell's output. */
  readonly netCount: number;
  /** Named by their paths. */
  readonly memories: readonly Memory[];
  readonly inputs: readonly Signal[];
  readonly outputs: readonly Signal[];
  /** The cell that drives each net, or -1 for a constant or an input. */
  readonly drivers: Int32Array;
  private readonly netMap: Int32Array;
  private readonly netNames = new WeakMap<Definition, (Signal | undefined)[]>();

  constructor(parts: NetlistParts) {
    this.design = parts.design;
    this.cells = parts.cells;
    this.scopes = parts.scopes;
    this.netCount = parts.netCount;
    this.netMap = parts.netMap;
    this.memories = parts.memories;
    const atTop = (port: Signal): Signal => ({ ...port, nets: this.netsIn(this.top, port.nets) });
    this.inputs = this.design.top.inputs.map(atTop);
    this.outputs = this.design.top.outputs.map(atTop);
    this.drivers = new Int32Array(this.netCount).fill(-1);
    const { outputs, widths, count } = this.cells;
    for (let cell = 0; cell < count; cell++) {
      for (let bit = 0; bit < widths.data[cell]; bit++) this.drivers[outputs.data[cell] + bit] = cell;
    }
  }

  get top(): Scope {
    return this.scopes[0];
  }

  /** The netlist's nets for some of a definition's own, in one of its instances. */
  netsIn(scope: Scope, local: Nets): Nets {
    return local.map((net) => this.netMap[scope.netBase + net]);
  }

  /** A word by its path, such as `core.alu.sum`, `idEx.control.write` or `pc[11:2]`. */
  find(path: string): Signal | undefined {
    const { scope, signal } = locate(this.top, path);
    return signal && { ...signal, name: path, nets: this.netsIn(scope, signal.nets) };
  }

  /** As `find`, but an unknown path is the user's error. */
  signal(path: string, at?: Span): Signal {
    const found = this.find(path);
    if (found) return found;
    const { scope } = locate(this.top, path);
    const local = [...scope.definition.signals.keys(), ...scope.children.map((child) => child.name)];
    const help = suggest(
      path,
      local.map((name) => pathIn(scope, name)),
      "name a wire by its path, such as `part.wire`",
    );
    return fail("unknown-name", at, `${this.design.top.name} has no wire \`${path}\``, help);
  }

  /** The empty path is the top. */
  findScope(path: string): Scope | undefined {
    if (path === "") return this.top;
    const [scope, rest] = descend(this.top, `${path}.`, () => false);
    return rest === "" ? scope : undefined;
  }

  /** An index into `memories`, or -1. */
  findMemory(path: string): number {
    return this.memories.findIndex((memory) => memory.name === path);
  }

  scopeOf(cell: number): Scope {
    let [low, high] = [0, this.scopes.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (this.scopes[middle].firstCell <= cell) low = middle;
      else high = middle - 1;
    }
    return this.scopes[low];
  }

  cellName(cell: number): string {
    const scope = this.scopeOf(cell);
    return pathIn(scope, scope.definition.cellNames[cell - scope.firstCell]);
  }

  cellSpan(cell: number): Span {
    const scope = this.scopeOf(cell);
    return scope.definition.cellSpans[cell - scope.firstCell];
  }

  /** A net's name where it is driven, such as `stage[3].cout` or `alu.sum[7]`. */
  netName(net: number): string {
    if (net < FIRST_NET) return "01zx"[net];
    const cell = this.drivers[net];
    const scope = cell < 0 ? this.top : this.scopeOf(cell);
    const bit = cell < 0 ? 0 : net - this.cells.outputs.data[cell];
    const local =
      cell < 0
        ? this.netMap.indexOf(net, scope.netBase) - scope.netBase
        : scope.definition.cells.outputs.data[cell - scope.firstCell] + bit;
    const signal = this.namesOf(scope.definition)[local];
    if (!signal) return this.cellName(cell) + (this.cells.widths.data[cell] > 1 ? `[${bit}]` : "");
    return pathIn(scope, signal.name + bitSteps(signal.type, signal.nets.indexOf(local)));
  }

  /** For each local net, its best name: an input's, else that of its own cell, else the first in the alphabet. */
  private namesOf(definition: Definition): (Signal | undefined)[] {
    let names = this.netNames.get(definition);
    if (names) return names;
    names = new Array<Signal | undefined>(definition.netCount);
    for (const signal of definition.signals.values()) {
      for (const net of signal.nets) if (signal.name <= (names[net]?.name ?? signal.name)) names[net] = signal;
    }
    for (const [cell, name] of definition.cellNames.entries()) {
      const signal = definition.signals.get(name);
      const first = definition.cells.outputs.data[cell];
      if (signal?.nets[0] === first)
        names.fill(signal, first, first + Math.min(definition.cells.widths.data[cell], signal.nets.length));
    }
    for (const signal of definition.inputs) for (const net of signal.nets) names[net] = signal;
    this.netNames.set(definition, names);
    return names;
  }
}

/** The input that a simulator pulses, in a design without `clock` components. */
export function clkOf({ inputs }: Netlist): Signal | undefined {
  return inputs.find(({ name, nets }) => name === "clk" && nets.length === 1);
}

/** The steps from a word to one of its bits, as `find` reads them. */
function bitSteps(type: Type, bit: number): string {
  if (type.kind === "array") {
    const { element } = type;
    return `[${Math.floor(bit / element.width)}]${bitSteps(element, bit % element.width)}`;
  }
  const field = type.kind === "bundle" ? type.fields.find((one) => one.offset <= bit) : undefined;
  if (field) return `.${field.name}${bitSteps(field.type, bit - field.offset)}`;
  return type.width > 1 ? `[${bit}]` : "";
}
