// A definition's contents as the things that get a symbol each.
import { type Span, textOf } from "../../hdl/source.ts";
import { GATES, type Gate, type Kind } from "../cells/cell.ts";
import { CELL_KINDS } from "../cells/kinds.ts";
import type { Definition, Instance, Signal } from "../design.ts";
import { constantOf, type Nets, netRange, ONE, ZERO } from "../nets.ts";
import { describeType, memberName, type Type } from "../types.ts";
import type { Family, PinUse } from "./diagram.ts";
import { constantText, isConstant, type Names } from "./names.ts";
import { portName, useOf } from "./roles.ts";

export type SymbolName =
  | Gate
  | (
      | "tri"
      | "mux"
      | "alu"
      | "aluModule"
      | "operator"
      | "register"
      | "bank"
      | "latch"
      | "memory"
      | "clock"
      | "box"
      | "expression"
    )
  | ("in" | "out" | "boundary" | "join" | "rail");

/** Nets are the definition's own. */
export interface Port {
  readonly name: string;
  readonly nets: Nets;
  readonly use: PinUse;
  readonly type?: Type;
  /** For a mux's input: the values of the select that choose it. */
  readonly ways?: readonly bigint[];
  /** The enable without which the input is ignored. */
  readonly enable?: number;
}

export interface Unit {
  readonly name: string;
  readonly symbol: SymbolName;
  readonly family: Family;
  readonly about: string;
  /** What the symbol says. */
  readonly title?: string;
  readonly caption?: string;
  readonly inputs: readonly Port[];
  readonly outputs: readonly Port[];
  readonly span: Span;
  /** The one cell that it is. */
  readonly cell?: number;
  /** What opening it shows: a definition in a frame, or the units that were folded into it. */
  readonly holds?: "definition" | "units";
  readonly opened?: boolean;
  readonly foldsInto?: string;
  /** How many alike it stands for. */
  readonly copies?: number;
  /** At the edge of a cone: the name around which to draw next. */
  readonly leadsTo?: string;
}

type Look = readonly [symbol: SymbolName, family: Family, about: string, sign?: string];

const LOOKS: Readonly<Record<Exclude<Kind, Gate>, Look>> = {
  tri: ["tri", "gate", "tri-state driver"],
  bus: ["rail", "wiring", "bus", "bus"],
  wor: ["rail", "wiring", "wired-OR bus", "wired or"],
  wand: ["rail", "wiring", "wired-AND bus", "wired and"],
  mux: ["mux", "word", "multiplexer"],
  table: ["box", "control", "table", "table"],
  add: ["alu", "word", "adder", "+"],
  sub: ["alu", "word", "subtractor", "−"],
  mul: ["alu", "word", "multiplier", "×"],
  eq: ["operator", "word", "comparator", "="],
  ne: ["operator", "word", "comparator", "≠"],
  lt: ["operator", "word", "comparator", "<"],
  lts: ["operator", "word", "signed comparator", "±<"],
  shl: ["operator", "word", "left shifter", "<<"],
  shr: ["operator", "word", "right shifter", ">>"],
  sar: ["operator", "word", "signed right shifter", "±>>"],
  dff: ["register", "storage", "register"],
  latch: ["latch", "storage", "latch"],
  clock: ["clock", "port", "clock"],
  read: ["memory", "storage", "read port"],
  write: ["memory", "storage", "write port"],
  assert: ["operator", "control", "assertion", "assert"],
};

export function isGate(name: string): name is Gate {
  return (GATES as readonly string[]).includes(name);
}

/** The name that the source gave, if any. */
export function givenName(name: string): string | undefined {
  return name.includes("$") ? undefined : name;
}

const LONGEST_EXPRESSION = 90;

/** An expression's source on one line, if it is short enough for a symbol. */
export function expressionText(span: Span): string | undefined {
  if (!span.source.path.endsWith(".lw") || span.end - span.start > 4 * LONGEST_EXPRESSION) return undefined;
  const text = textOf(span)
    .replace(/\/\/.*/g, "")
    .replace(/\s+/g, " ");
  return text.length <= LONGEST_EXPRESSION ? text : undefined;
}

export function dataPort({ name, nets, type }: Pick<Signal, "name" | "nets"> & { type?: Type }): Port {
  return { name, nets, type, use: "data" };
}

/** Leaves out the ports that the source left out, which are tied to the constant that makes them idle. */
function usedPorts({ cells }: Definition, cell: number): Port[] {
  const { kind, inputs } = cells.at(cell);
  const ports = inputs.map((nets, port): Port => ({ name: portName(kind, port), nets, use: useOf(kind, port) }));
  const enable = ports.find(({ name }) => name === "enable")?.nets[0];
  return ports
    .filter(({ name, use, nets }) => {
      if (use === "enable" && kind !== "tri" && kind !== "latch") return nets.some((net) => net !== ONE);
      return !(use === "reset" || name === "carry") || nets[0] !== ZERO;
    })
    .map((port) => (port.use === "data" ? { ...port, enable } : port));
}

/** The length of a start such as `alu_` that all the names have. */
function sharedPrefix(members: readonly string[]): number {
  const start = /^[^_]+_/.exec(members[0])?.[0] ?? "";
  return members.every((name) => name.startsWith(start) && name !== start) ? start.length : 0;
}

/** One input for each different word, named by the select values that choose it. */
function muxPorts([select, ...ways]: readonly Port[], names: Names): Port[] {
  const type = names.typeOf(select.nets);
  const alike = new Map<string, bigint[]>();
  for (const [way, { nets }] of ways.entries()) {
    if (type.kind === "enum" && isConstant(nets) && memberName(type, BigInt(way)) === undefined) continue;
    alike.set(nets.join(), [...(alike.get(nets.join()) ?? []), BigInt(way)]);
  }
  const most = Math.max(...[...alike.values()].map((codes) => codes.length));
  const rest = most > 2 ? [...alike.values()].findLast((codes) => codes.length === most) : undefined;
  const prefix = type.kind === "enum" ? sharedPrefix([...type.members.keys()]) : 0;
  const inputs = [...alike.values()].map((codes) => {
    const spelled = codes.map((code) => memberName(type, code)?.slice(prefix) ?? `${code}`);
    const name = codes === rest ? "else" : spelled.slice(0, 2).join(", ") + (codes.length > 2 ? ", …" : "");
    return { ...ways[Number(codes[0])], name, ways: codes };
  });
  return [...inputs, select];
}

function cellUnit(definition: Definition, cell: number, names: Names): Unit {
  const { kind, output, width } = definition.cells.at(cell);
  const name = definition.cellNames[cell];
  const [symbol, family, what, sign]: Look = isGate(kind) ? [kind, "gate", `${kind.toUpperCase()} gate`] : LOOKS[kind];
  const ports = usedPorts(definition, cell);
  const unit: Unit = {
    name,
    symbol,
    family,
    about: width > 1 ? `${width}-bit ${what}` : what,
    title: family === "storage" ? givenName(name) : sign,
    inputs: kind === "mux" ? muxPorts(ports, names) : kind === "table" ? [{ ...ports[0], name: "" }] : ports,
    outputs: width > 0 ? [dataPort({ name: "", nets: netRange(output, width) })] : [],
    span: definition.cellSpans[cell],
    cell,
    holds: CELL_KINDS[kind].expansion ? "definition" : undefined,
  };
  // A table that no one wrote as such is a test like `op in [add, sub]`.
  const text = kind === "table" ? expressionText(unit.span) : undefined;
  if (text) return { ...unit, symbol: "expression", family: "word", title: text };
  if (symbol !== "operator" || ports.length !== 2 || !isConstant(ports[1].nets)) return unit;
  const { nets } = ports[1];
  const signed = kind === "lts" && BigInt.asIntN(nets.length, constantOf(nets)?.value ?? 0n);
  const constant = signed === false ? constantText(nets, names.typeOf(ports[0].nets)) : signed;
  return { ...unit, symbol: "expression", title: `${sign} ${constant}`, inputs: [ports[0]] };
}

/** A memory with all its ports. Read port `i` has input `i` and output `i`. */
function memoryUnit(definition: Definition, index: number, ports: readonly number[]): Unit {
  const { cells } = definition;
  const { name, kind, words, type, span } = definition.memories[index];
  const [reads, writes] = ["read", "write"].map((side) => ports.filter((cell) => cells.kind(cell) === side));
  const numbered = (text: string, i: number, all: readonly number[]) => (all.length > 1 ? `${text} ${i + 1}` : text);
  const addresses = reads.map((cell, i) =>
    dataPort({ name: numbered(writes.length > 0 ? "read" : "address", i, reads), nets: cells.input(cell, 0) }),
  );
  const writePorts = writes.flatMap((cell, i) =>
    usedPorts(definition, cell).map((port) => ({
      ...port,
      name: numbered(port.name === "address" ? "write" : port.name, i, writes),
    })),
  );
  const outputs = reads.map((cell, i) =>
    dataPort({ name: numbered("data", i, reads), nets: netRange(cells.outputs.data[cell], type.width), type }),
  );
  const what = kind === "regfile" ? "register file" : kind.toUpperCase();
  const about = `${what} of ${words} × ${describeType(type)}`;
  const caption = `${what}, ${words} × ${type.width}`;
  const inputs = [...addresses, ...writePorts];
  return { name, symbol: "memory", family: "storage", about, title: name, caption, inputs, outputs, span };
}

function instanceUnit({ name, definition, inputs, outputs, span }: Instance): Unit {
  const isAlu = /(Alu|ALU)$/.test(definition.name) && inputs.filter((nets) => nets.length > 1).length > 1;
  const operandWidth = ({ type }: Port): number => (type?.kind === "bits" ? type.width : 0);
  const ports = definition.inputs.map((port, i) => dataPort({ ...port, nets: inputs[i] }));
  return {
    name,
    symbol: isAlu && outputs.length < 7 ? "aluModule" : "box",
    family: "module",
    about: definition.name,
    title: givenName(name) ?? definition.name,
    caption: givenName(name) && name.toLowerCase() !== definition.name.toLowerCase() ? definition.name : undefined,
    inputs: isAlu ? ports.sort((a, b) => operandWidth(b) - operandWidth(a)) : ports,
    outputs: definition.outputs.map((port, i) => dataPort({ ...port, nets: outputs[i] })),
    span,
    holds: "definition",
  };
}

export function portUnit(signal: Pick<Signal, "name" | "nets" | "type" | "span">, side: "in" | "out"): Unit {
  const { name, type, span } = signal;
  const ports = [dataPort(signal)];
  const [inputs, outputs] = side === "in" ? [[], ports] : [ports, []];
  const about = `${side}put, ${describeType(type)}`;
  return { name, symbol: side, family: "port", about, title: name, inputs, outputs, span };
}

/** All but the definition's ports. */
export function unitsOf(definition: Definition, names: Names): Unit[] {
  const { cells, memories, instances } = definition;
  const units = instances.map(instanceUnit);
  const memoryPorts = memories.map((): number[] => []);
  for (let cell = 0; cell < cells.count; cell++) {
    const memory = cells.attributes.get(cell)?.memory;
    if (memory === undefined) units.push(cellUnit(definition, cell, names));
    else memoryPorts[memory].push(cell);
  }
  return units.concat(memoryPorts.map((ports, index) => memoryUnit(definition, index, ports)));
}

/** For each net, the unit that drives it. */
export function driversAmong(units: readonly Unit[]): Map<number, Unit> {
  const drivers = new Map<number, Unit>();
  for (const unit of units) for (const { nets } of unit.outputs) for (const net of nets) drivers.set(net, unit);
  return drivers;
}
