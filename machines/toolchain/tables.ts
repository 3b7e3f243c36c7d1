// The tables that a `machine` declares, read from its wires and memories.
import { type Logic, ones } from "../../compiler/logic.ts";
import type { EntryValue, MachineEntry } from "../../compiler/machine.ts";
import type { Netlist } from "../../compiler/netlist.ts";
import { bits, fieldsOf, type Type } from "../../compiler/types.ts";
import { fail, suggest } from "../../hdl/diagnostics.ts";
import type { Simulator } from "../../runtime/simulator.ts";
import type { Report } from "./dialect.ts";
import { entriesOf, netsOf, numberOption, textOption } from "./entries.ts";
import type { Program } from "./program.ts";
import type { Target } from "./target.ts";
import { namesIn, wordFormat } from "./word-formats.ts";

export interface TableCell {
  readonly text: string;
  /** It equals the value on its column's `match` bus. */
  readonly matches?: boolean;
}

export interface TableReading {
  readonly name: string;
  readonly title: string;
  readonly columns: readonly string[];
  readonly rows: readonly { readonly name: string; readonly cells: readonly TableCell[] }[];
}

/** One word for each row. */
interface Items {
  readonly type: Type;
  readonly count: number;
  read(simulator: Simulator, row: number): Logic;
}

const MOST_ROWS = 4096;

/** `rows` tells how to divide a plain word, where the table says how many it has. */
function itemsOf(netlist: Netlist, entry: MachineEntry, value: EntryValue, rows: number | undefined): Items {
  const from = value === entry.value ? (numberOption(entry, "from") ?? 0) : 0;
  if (value.kind === "memory") {
    const memory = netlist.findMemory(value.path);
    const { type, words } = netlist.memories[memory];
    return { type, count: words - from, read: (simulator, row) => simulator.readWord(memory, from + row) };
  }
  const { type: whole, nets } = netlist.signal(value.kind === "signal" ? value.path : "", entry.span);
  const isBitPerRow = whole.kind === "bits" && rows !== 1;
  const type = whole.kind === "array" ? whole.element : isBitPerRow ? bits(1) : whole;
  const at = (row: number): number => (from + row) * type.width;
  return {
    type,
    count: whole.width / type.width - from,
    read: (simulator, row) => simulator.peek(nets.slice(at(row), at(row + 1))),
  };
}

function fieldOf(items: Items, path: string, entry: MachineEntry): Items {
  let [type, offset] = [items.type, 0];
  for (const name of path.split(".")) {
    const fields = fieldsOf(type);
    const field = fields.find((one) => one.name === name);
    if (!field) {
      const known = fields.map((one) => one.name);
      const help = suggest(name, known, known.length > 0 ? `it has ${known.join(", ")}` : "only bundles have fields");
      fail("unknown-name", entry.span, `this column's value has no field \`${name}\``, help);
    }
    [type, offset] = [field.type, offset + field.offset];
  }
  const cut = (word: bigint): bigint => (word >> BigInt(offset)) & ones(type.width);
  const read = (simulator: Simulator, row: number): Logic => {
    const { value, unknown } = items.read(simulator, row);
    return { value: cut(value), unknown: cut(unknown) };
  };
  return { type, count: items.count, read };
}

interface Column {
  readonly name: string;
  readonly entry: MachineEntry;
  readonly count: number;
  cell(simulator: Simulator, row: number): TableCell;
}

function columnOf(target: Target, program: Program | undefined, entry: MachineEntry, rows?: number): Column {
  const { netlist } = target;
  const { label = "", options } = entry;
  const whole = itemsOf(netlist, entry, entry.value, rows);
  const [items = whole, when, pc] = ["field", "when", "pc"].map((name) => {
    const value = options.get(name);
    if (value?.kind === "text") return fieldOf(whole, value.text, entry);
    const found = value && itemsOf(netlist, entry, value, rows);
    return found?.count === 1
      ? { ...found, count: whole.count, read: (simulator: Simulator) => found.read(simulator, 0) }
      : found;
  });
  const format = wordFormat(textOption(entry, "format"), { target, program, entry, type: items.type });
  const [bus, isDriven] = ["match", "matching"].map((name) => netsOf(netlist, options.get(name)));
  return {
    name: label.slice(label.indexOf(".") + 1),
    entry,
    count: Math.min(items.count, when?.count ?? items.count, pc?.count ?? items.count),
    cell(simulator, row) {
      if (when?.read(simulator, row).value === 0n) return { text: "" };
      const { value, unknown } = items.read(simulator, row);
      if (unknown !== 0n) return { text: "X" };
      const text = format(value, pc && Number(pc.read(simulator, row).value));
      const matches =
        bus && simulator.peek(bus).value === value && (!isDriven || simulator.peek(isDriven).value !== 0n);
      return matches ? { text, matches } : { text };
    },
  };
}

/** Columns whose names differ only after a `#` are one, in which each row shows the first cell that is not blank. */
function merged(columns: readonly Column[]): Column[] {
  const nameOf = ({ name }: Column): string => name.split("#")[0];
  return Array.from(new Set(columns.map(nameOf)), (name) => {
    const parts = columns.filter((column) => nameOf(column) === name);
    return {
      name,
      entry: parts[0].entry,
      count: Math.min(...parts.map(({ count }) => count)),
      cell: (simulator, row) => parts.map((part) => part.cell(simulator, row)).find(({ text }) => text) ?? { text: "" },
    };
  });
}

function tableNameOf({ label = "" }: MachineEntry): string {
  return label.slice(0, Math.max(0, label.indexOf(".")));
}

export class Table {
  readonly name: string;
  private readonly rows: readonly string[];
  private readonly columns: readonly Column[];

  constructor(
    target: Target,
    program: Program | undefined,
    private readonly entry: MachineEntry,
  ) {
    this.name = entry.label ?? "";
    const written = textOption(entry, "rows") ?? "{}";
    const names = written.includes("{}") ? undefined : namesIn(written, target);
    const stated = numberOption(entry, "count") ?? names?.length;
    const own = entriesOf(target.netlist, "column").filter((one) => tableNameOf(one) === this.name);
    if (own.length === 0)
      fail("bad-machine", entry.span, `\`${this.name}\` has no columns`, `add \`column "${this.name}.Name" = ...\``);
    this.columns = merged(own.map((one) => columnOf(target, program, one, stated)));
    const count = stated ?? Math.min(...this.columns.map((column) => column.count));
    if (count < 0 || count > MOST_ROWS)
      fail("bad-machine", entry.span, `a table has 0 to ${MOST_ROWS} rows, not ${count}`, "choose some with `count:`");
    for (const { name, count: given, entry: own } of this.columns) {
      if (given >= count) continue;
      const help = "give an array with an item for each row, such as `[for i in 0..N: unit[i].busy]`";
      fail("bad-machine", own.span, `\`${name}\` fills only ${Math.max(0, given)} of the ${count} rows`, help);
    }
    this.rows = Array.from({ length: count }, (_, i) => (names ? (names[i] ?? "{}") : written).replace("{}", `${i}`));
  }

  read(simulator: Simulator): TableReading {
    const { name, entry } = this;
    const title = entry.value.kind === "text" ? entry.value.text : name;
    const rows = this.rows
      .map((row, i) => ({ name: row, cells: this.columns.map((column) => column.cell(simulator, i)) }))
      .filter(({ cells }) => !numberOption(entry, "sparse") || cells.some(({ text }) => text !== ""));
    const columns = this.columns.map((column) => column.name);
    if (!numberOption(entry, "across")) return { name, title, columns, rows };
    const turned = columns.map((column, i) => ({ name: column, cells: rows.map(({ cells }) => cells[i]) }));
    return { name, title, columns: rows.map((row) => row.name), rows: turned };
  }
}

export function tablesOf(target: Target, program?: Program): Table[] {
  const entries = entriesOf(target.netlist, "table");
  const names = entries.map(({ label = "" }) => label);
  for (const column of entriesOf(target.netlist, "column")) {
    if (names.includes(tableNameOf(column))) continue;
    const help = suggest(
      tableNameOf(column),
      names,
      'write `column "TABLE.Name" = ...`, after `table TABLE = "Title"`',
    );
    fail("unknown-name", column.span, `the column \`${column.label}\` is in no table`, help);
  }
  return entries.map((entry) => new Table(target, program, entry));
}

/** A star follows a cell that matches its bus. */
function tableText({ title, columns, rows }: TableReading): string {
  const lines = [
    ["", ...columns],
    ...rows.map(({ name, cells }) => [name, ...cells.map(({ text, matches }) => (matches ? `${text}*` : text))]),
  ];
  const widths = lines[0].map((_, i) => Math.max(...lines.map((line) => line[i].length)));
  const body = lines.map((line) => line.map((text, i) => text.padEnd(widths[i])).join("  "));
  return [title, ...body].map((line) => `${line.trimEnd()}\n`).join("");
}

/** One for each table, and one for each name that tables give as their `report:`. */
export function tableReports({ netlist }: Target): Record<string, Report> {
  const members = new Map<string, MachineEntry[]>();
  for (const entry of entriesOf(netlist, "table"))
    for (const name of new Set([entry.label, textOption(entry, "report")]))
      if (name !== undefined) members.set(name, [...(members.get(name) ?? []), entry]);
  const reportOn = (entries: readonly MachineEntry[]): Report => ({
    about: entries.map(({ value }) => (value.kind === "text" ? value.text : "")).join(", "),
    start(computer) {
      const all = tablesOf(computer.target, computer.program);
      const own = all.filter(({ name }) => entries.some(({ label }) => label === name));
      return { text: () => own.map((table) => tableText(table.read(computer.simulator))).join("\n") };
    },
  });
  return Object.fromEntries(Array.from(members, ([name, entries]) => [name, reportOn(entries)]));
}
