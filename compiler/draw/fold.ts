// Folds tables, small expressions and arrays into one symbol each.
import { positionOf, type Span } from "../../hdl/source.ts";
import type { Definition, WrittenTable } from "../design.ts";
import type { Nets } from "../nets.ts";
import { isConstant, type Names } from "./names.ts";
import { dataPort, driversAmong, expressionText, givenName, isGate, type Port, type Unit } from "./units.ts";

/** Up to this many units, every gate of an expression is drawn. */
const FEW_UNITS = 14;
/** Arrays are folded, the longest first, until no more units than this are left. */
const MANY_UNITS = 48;
const LONGEST_ARRAY = 16;

export interface Folding {
  readonly definition: Definition;
  readonly names: Names;
  /** Whether the user has spread out the fold of this name. */
  isSpread(name: string): boolean;
  /** The name of a unit that must stay visible. */
  readonly focus?: string;
}

interface Fold {
  readonly unit: Unit;
  readonly members: readonly Unit[];
}

export function within(inner: Span, outer: Span): boolean {
  return inner.source.path === outer.source.path && outer.start <= inner.start && inner.end <= outer.end;
}

function apply(units: readonly Unit[], folds: readonly Fold[], { isSpread }: Folding): Unit[] {
  const replaced = new Map<Unit, Unit | undefined>();
  for (const { unit, members } of folds) {
    const spread = isSpread(unit.name);
    for (const member of members) replaced.set(member, spread ? { ...member, foldsInto: unit.name } : undefined);
    if (!spread) replaced.set(members[0], unit);
  }
  return units.flatMap((unit) => (replaced.has(unit) ? (replaced.get(unit) ?? []) : unit));
}

/** The words that the members read from outside, each once, leaving out what `known` already brings in. */
function outerInputs(members: readonly Unit[], known: readonly Port[] = []): Port[] {
  const inner = driversAmong(members);
  const seen = new Set(known.flatMap(({ nets }) => [...nets]));
  const ports: Port[] = [];
  for (const port of members.flatMap(({ inputs }) => inputs)) {
    const nets = [...new Set(port.nets)].filter((net) => !isConstant([net]) && !inner.has(net) && !seen.has(net));
    for (const net of nets) seen.add(net);
    if (nets.length > 0) ports.push(dataPort({ name: "", nets }));
  }
  return ports;
}

/** The units of one table, found from its outputs: a table in a loop shares its span with the other rounds. */
function tableFold(table: WrittenTable, drivers: Map<number, Unit>, taken: Set<Unit>, names: Names): Fold[] {
  const columns = new Set(table.inputs.flatMap(({ nets }) => [...nets]));
  const members: Unit[] = [];
  const reach = (nets: Nets): void => {
    for (const net of nets) {
      const unit = drivers.get(net);
      if (!unit || columns.has(net) || taken.has(unit) || !within(unit.span, table.span)) continue;
      if (unit.cell === undefined || unit.family === "storage") continue;
      taken.add(unit);
      members.push(unit);
    }
  };
  for (const { nets } of table.outputs) reach(nets);
  for (const member of members) for (const { nets } of member.inputs) reach(nets);
  if (members.length === 0) return [];
  const inner = driversAmong(members);
  const written = table.inputs.map(({ text, nets, type }) => dataPort({ name: text, nets, type }));
  const others = outerInputs(members, written).map((port) => ({ ...port, name: names.of(port.nets)[0]?.name ?? "" }));
  const outputs = table.outputs
    .filter(({ nets }) => nets.some((net) => inner.has(net)))
    .map(({ text, nets, type }) => dataPort({ name: text, nets, type }));
  const about = `table of ${table.rows.length} rows`;
  const shared = { about, title: "table", caption: `${table.rows.length} rows`, span: table.span };
  const only = members.length === 1 ? members[0] : undefined;
  const identity = only
    ? { name: only.name, cell: only.cell, holds: only.holds }
    : { name: `${members[0].name}{}`, holds: "units" as const };
  const inputs = [...written, ...others];
  return [{ members, unit: { ...shared, ...identity, symbol: "box", family: "control", inputs, outputs } }];
}

function isGlue({ symbol, foldsInto, cell }: Unit, { cells }: Definition): boolean {
  const compares = cell !== undefined && symbol !== "box" && ["eq", "ne", "table"].includes(cells.kind(cell));
  return foldsInto === undefined && (isGate(symbol) || compares);
}

/** Trees of gates and comparisons whose inner wires have no names. */
function expressionFolds(units: readonly Unit[], { definition, focus }: Folding): Fold[] {
  const drivers = driversAmong(units);
  const glue = (unit: Unit): boolean => isGlue(unit, definition);
  const readers = new Map<Unit | undefined, Set<Unit>>();
  for (const unit of units) {
    for (const net of unit.inputs.flatMap(({ nets }) => [...nets])) {
      readers.set(drivers.get(net), (readers.get(drivers.get(net)) ?? new Set()).add(unit));
    }
  }
  // In a loop, the text is the same for every round, and says little about any.
  const [placed, repeated] = [new Set<string>(), new Set<string>()];
  const placeOf = ({ span, symbol }: Unit): string => `${span.start} ${span.end} ${symbol}`;
  for (const unit of units) (placed.has(placeOf(unit)) ? repeated : placed).add(placeOf(unit));
  const readable = (unit: Unit): boolean => !repeated.has(placeOf(unit)) && expressionText(unit.span) !== undefined;
  const children = new Map<Unit, Unit[]>();
  const inner = new Set<Unit>();
  for (const unit of units) {
    const [reader, second] = readers.get(unit) ?? [];
    if (!reader || second || reader === unit || givenName(unit.name) || unit.name === focus) continue;
    if (!glue(unit) || !glue(reader) || !within(unit.span, reader.span) || !readable(reader)) continue;
    children.set(reader, [...(children.get(reader) ?? []), unit]);
    inner.add(unit);
  }
  return [...children.keys()]
    .filter((root) => !inner.has(root))
    .map((root) => {
      const members = [root];
      for (const member of members) members.push(...(children.get(member) ?? []));
      const title = expressionText(root.span) ?? "";
      const inputs = outerInputs(members.toSorted((a, b) => a.span.end - b.span.end));
      const { outputs, span } = root;
      const look = { symbol: "expression", family: "gate", holds: "units" } as const;
      return { members, unit: { ...look, name: `${root.name}{}`, about: title, title, inputs, outputs, span } };
    });
}

function sideBySide(ports: readonly Port[]): Port {
  const [first] = ports;
  const shared = ports.every(({ nets }) => nets.join() === first.nets.join());
  const { name, use } = first;
  if (shared) return { name, use, nets: first.nets, type: first.type };
  return { name, use, nets: ports.flatMap(({ nets }) => [...nets]) };
}

export function withoutIndices(name: string): string {
  return name.replace(/\[\d+\]/g, "[ ]").replace(/\{\}|…/, "");
}

/** The units that one statement in a loop places. */
function arrayFolds(units: readonly Unit[], { focus }: Folding): Fold[] {
  const rounds = new Map<string, Unit[]>();
  for (const unit of units) {
    const { span, symbol, inputs, outputs, about } = unit;
    if (!span.source.path.endsWith(".lw") || unit.foldsInto !== undefined || symbol === "rail") continue;
    const key = [span.start, span.end, symbol, about, inputs.length, outputs.length].join();
    const alike = rounds.get(key);
    if (alike) alike.push(unit);
    else rounds.set(key, [unit]);
  }
  const folds: Fold[] = [];
  let left = units.length;
  for (const members of [...rounds.values()].sort((a, b) => b.length - a.length)) {
    if (members.length < 3 || (left <= MANY_UNITS && members.length <= LONGEST_ARRAY)) break;
    if (members.some(({ name }) => name === focus)) continue;
    left -= members.length - 1;
    const [first] = members;
    const unit: Unit = {
      ...first,
      name: `${first.name}…`,
      title:
        first.symbol === "expression"
          ? (expressionText(first.span) ?? "…")
          : first.title && withoutIndices(first.title),
      about: `${members.length} × ${first.about}, from line ${positionOf(first.span).line}`,
      inputs: first.inputs.map((_, i) => sideBySide(members.map(({ inputs }) => inputs[i]))),
      outputs: first.outputs.map((_, i) => sideBySide(members.map(({ outputs }) => outputs[i]))),
      cell: undefined,
      holds: "units",
      copies: members.length,
    };
    folds.push({ unit, members });
  }
  return folds;
}

export function fold(all: readonly Unit[], folding: Folding): Unit[] {
  const { definition, names } = folding;
  const [drivers, taken] = [driversAmong(all), new Set<Unit>()];
  const tables = definition.tables.flatMap((table) => tableFold(table, drivers, taken, names));
  // A table of one cell has nothing to spread: it opens into that cell's gates.
  const isSpread = (name: string): boolean => name.endsWith("{}") && folding.isSpread(name);
  let units = apply(all, tables, { ...folding, isSpread });
  if (units.length > FEW_UNITS) units = apply(units, expressionFolds(units, folding), folding);
  return apply(units, arrayFolds(units, folding), folding);
}
