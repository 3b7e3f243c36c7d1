// Reads a state machine's transitions off the tables that feed its register.
import { fail, suggest } from "../../hdl/diagnostics.ts";
import type { Span } from "../../hdl/source.ts";
import type { Pattern, TableColumn, WrittenTable } from "../design.ts";
import { type Netlist, pathIn, type Scope } from "../netlist.ts";
import { constantOf, type Nets, ZERO } from "../nets.ts";
import { memberName, type Type } from "../types.ts";
import type { Hit, StateRegister } from "./diagram.ts";
import { Names, sameNets } from "./names.ts";

export interface Transition {
  readonly from: bigint;
  readonly to: bigint;
  /** Any one of them leads this way. None means always. */
  readonly conditions: readonly string[];
  readonly span: Span;
}

export interface StateMachine {
  /** The path of the scope that holds the register. */
  readonly home: string;
  readonly register: StateRegister;
  readonly states: ReadonlyMap<bigint, string>;
  readonly initial?: bigint;
  readonly transitions: readonly Transition[];
}

/** A word that the next state may come from, and what must hold for it to. */
interface Choice {
  readonly nets: Nets;
  readonly terms: readonly string[];
  readonly span: Span;
}

/** Bounds the search through tables and muxes that feed one another. */
const MOST_CHOICES = 2000;
const MOST_PLAIN_BITS = 6;

function matches(patterns: readonly Pattern[], value: bigint): boolean {
  return patterns.some((pattern) => (value & pattern.mask) === pattern.value);
}

/** What is left of a pattern without another, as patterns that do not overlap. */
function without(from: Pattern, taken: Pattern): Pattern[] {
  if ((from.value ^ taken.value) & from.mask & taken.mask) return [from];
  const rest: Pattern[] = [];
  let { mask, value } = from;
  for (let free = taken.mask & ~mask; free; free &= free - 1n) {
    const bit = free & -free;
    rest.push({ mask: mask | bit, value: value | (~taken.value & bit) });
    [mask, value] = [mask | bit, value | (taken.value & bit)];
  }
  return rest;
}

function termOf({ text, type }: TableColumn, cell: string): string[] {
  if (cell === "-") return [];
  const operand = /^!?[\w.[\]]+$/.test(text) ? text : `(${text})`;
  if (type.width === 1 && /^[01]$/.test(cell)) return [cell === "1" ? operand : `!${operand}`];
  return [type.kind === "isa" ? cell : `${operand} = ${cell}`];
}

function conjunction(terms: readonly string[]): string {
  return terms.map((term) => (terms.length > 1 && /^[^(]*\|/.test(term) ? `(${term})` : term)).join(" & ");
}

/** The rows that can apply in one state, each with what it asks of the other columns. */
function rowsIn(table: WrittenTable, known: readonly (bigint | undefined)[]) {
  let open: Pattern[] = [{ mask: 0n, value: 0n }];
  const found: { row: WrittenTable["rows"][number]; terms: string[] }[] = [];
  for (const row of table.rows) {
    const cells = row.inputs ?? [];
    if (cells.some(({ patterns }, i) => known[i] !== undefined && !matches(patterns, known[i]))) continue;
    let covered: Pattern[] = [{ mask: 0n, value: 0n }];
    for (const [i, { patterns }] of cells.entries()) {
      if (known[i] !== undefined) continue;
      const shift = BigInt(table.inputs[i].type.width);
      covered = covered.flatMap(({ mask, value }) =>
        patterns.map((one) => ({ mask: (mask << shift) | one.mask, value: (value << shift) | one.value })),
      );
    }
    const reachable = open.some((a) => covered.some((b) => !((a.value ^ b.value) & a.mask & b.mask)));
    if (!reachable) continue;
    const terms = cells.flatMap(({ text }, i) => (known[i] === undefined ? termOf(table.inputs[i], text) : []));
    found.push({ row, terms: terms.length === 0 && found.length > 0 ? ["else"] : terms });
    for (const taken of covered) if (open.length < MOST_CHOICES) open = open.flatMap((one) => without(one, taken));
  }
  return found;
}

class Tracer {
  private readonly netlist: Netlist;
  private readonly state: Nets;
  private readonly columns = new Map<string, { scope: Scope; table: WrittenTable; column: number }>();
  /** Whether the trace came through a table. */
  tabled = false;

  constructor(netlist: Netlist, state: Nets) {
    [this.netlist, this.state] = [netlist, state];
    for (const scope of netlist.scopes) {
      for (const table of scope.definition.tables) {
        for (const [column, { nets }] of table.outputs.entries()) {
          const key = netlist.netsIn(scope, nets).join();
          // A column with one value in all rows shares its nets with that value's own table.
          const passed = table.rows.some(({ outputs }) => sameNets(outputs[column], nets));
          if (!passed) this.columns.set(key, { scope, table, column });
        }
      }
    }
  }

  /** Where the state `from` leads. */
  follow(start: Choice, from: bigint): { to: bigint; terms: readonly string[]; span: Span }[] {
    const ends = [];
    const pending = [start];
    for (const choice of pending) {
      const to = sameNets(choice.nets, this.state) ? from : constantOf(choice.nets)?.value;
      if (to !== undefined) ends.push({ ...choice, to });
      else if (pending.length < MOST_CHOICES) pending.push(...this.choices(choice, from));
    }
    return ends;
  }

  private choices({ nets, terms, span }: Choice, from: bigint): Choice[] {
    const { netlist } = this;
    const found = this.columns.get(nets.join());
    if (found) {
      this.tabled = true;
      const { scope, table, column } = found;
      const known = table.inputs.map((one) =>
        sameNets(netlist.netsIn(scope, one.nets), this.state) ? from : undefined,
      );
      return rowsIn(table, known).map(({ row, terms: more }) => ({
        nets: netlist.netsIn(scope, row.outputs[column]),
        terms: [...terms, ...more],
        span: row.span,
      }));
    }
    const cell = netlist.drivers[nets[0]];
    if (cell < 0 || netlist.cells.kind(cell) !== "mux" || netlist.cells.widths.data[cell] !== nets.length) return [];
    const [select, ...ways] = netlist.cells.at(cell).inputs;
    if (sameNets(select, this.state)) return [{ nets: ways[Number(from)] ?? nets.map(() => ZERO), terms, span }];
    const name = this.nameOf(select, cell);
    const termFor = (way: number): string => (select.length > 1 ? `${name} = ${way}` : way ? name : `!${name}`);
    return ways.map((way, i) => ({ nets: way, terms: [...terms, termFor(i)], span }));
  }

  /** What a mux's module calls its select: its name, or else the expression that makes it. */
  private nameOf(nets: Nets, cell: number): string {
    const { netlist } = this;
    const scope = netlist.scopeOf(cell);
    const { definition, firstCell } = scope;
    const [signal] = new Names(definition).of(definition.cells.input(cell - firstCell, 0));
    if (signal) return signal.name;
    const driver = netlist.drivers[nets[0]];
    if (driver < 0 || netlist.scopeOf(driver) !== scope)
      return netlist.netName(nets[0]).replace(`${pathIn(scope, "")}.`, "");
    const { source, start, end } = netlist.cellSpan(driver);
    return `(${source.text.slice(start, end).replace(/\s+/g, " ")})`;
  }
}

function machineOf(netlist: Netlist, nets: Nets, type: Type): StateMachine | undefined {
  const cell = netlist.drivers[nets[0]];
  if (cell < 0 || netlist.cells.kind(cell) !== "dff") return undefined;
  if (type.kind !== "enum" && type.width > MOST_PLAIN_BITS) return undefined;
  const { inputs, output, attributes } = netlist.cells.at(cell);
  const offset = nets[0] - output;
  const next = [...inputs[0].slice(offset, offset + nets.length)];
  const codes =
    type.kind === "enum" ? [...type.members.values()] : Array.from({ length: 2 ** type.width }, (_, i) => BigInt(i));
  const tracer = new Tracer(netlist, nets);
  const transitions = new Map<string, Transition>();
  for (const from of codes) {
    const ends = tracer.follow({ nets: next, terms: [], span: netlist.cellSpan(cell) }, from);
    const always = new Set(ends.map(({ to }) => to)).size === 1;
    for (const { to, terms, span } of ends) {
      const earlier = transitions.get(`${from} ${to}`) ?? { from, to, span, conditions: [] };
      const conditions = always ? [] : [...new Set([...earlier.conditions, conjunction(terms)])];
      transitions.set(`${from} ${to}`, { ...earlier, conditions });
    }
  }
  const targets = new Set([...transitions.values()].map(({ to }) => to));
  // Without this, every register of a decoded control signal would count: all its values lead to the same ones.
  const ways = codes.map((from) =>
    [...transitions.values()].flatMap((one) => (one.from === from ? `${one.to} ${one.conditions}` : [])).join(),
  );
  if (!tracer.tabled || new Set(ways).size < 2) return undefined;
  const resets = inputs[3][0] !== ZERO || inputs[4][0] !== ZERO;
  const whole = attributes.init ?? (resets ? 0n : undefined);
  return {
    home: pathIn(netlist.scopeOf(cell), ""),
    register: { now: [...nets], next, enable: inputs[2][0] },
    states: new Map([...codes, ...targets].map((code) => [code, memberName(type, code) ?? `${code}`])),
    initial: whole === undefined ? undefined : BigInt.asUintN(nets.length, whole >> BigInt(offset)),
    transitions: [...transitions.values()],
  };
}

/** The machine's `state` entries first, and then every other register of an enum that a table feeds. */
export function stateMachines(netlist: Netlist): Hit[] {
  const entries = netlist.design.machine?.entries ?? [];
  const paths = entries.flatMap(({ key, value }) => (key === "state" && value.kind === "signal" ? value.path : []));
  for (const scope of netlist.scopes) {
    if (scope.probe) continue;
    const { signals, cellNames, cells } = scope.definition;
    for (const [cell, name] of cellNames.entries())
      if (cells.kind(cell) === "dff" && signals.get(name)?.type.kind === "enum") paths.push(pathIn(scope, name));
  }
  const hits = new Map<number, Hit>();
  for (const path of paths) {
    const signal = netlist.find(path);
    const machine = signal && !hits.has(signal.nets[0]) && machineOf(netlist, signal.nets, signal.type);
    if (!machine) continue;
    const about = `state machine, ${machine.states.size} states`;
    hits.set(signal.nets[0], { path, about, view: { path: machine.home, states: path } });
  }
  return [...hits.values()];
}

export function stateMachineAt(netlist: Netlist, path: string): StateMachine {
  const signal = netlist.find(path);
  const machine = signal && machineOf(netlist, signal.nets, signal.type);
  if (machine) return machine;
  const known = stateMachines(netlist).map((hit) => hit.path);
  const otherwise =
    known.length > 0 ? `name one of ${known.join(", ")}` : "a state machine is a `dff` of an enum that a `table` feeds";
  return fail("no-state-machine", undefined, `\`${path}\` is not a state machine`, suggest(path, known, otherwise));
}
