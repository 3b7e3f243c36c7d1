// Tells data from control, clocks and resets by where each net ends up.
import { GATES, type Kind } from "../cells/cell.ts";
import { CELL_KINDS } from "../cells/kinds.ts";
import type { Netlist } from "../netlist.ts";
import { FIRST_NET, type Nets } from "../nets.ts";
import type { Type } from "../types.ts";
import type { PinUse, Role } from "./diagram.ts";
import { isConstant } from "./names.ts";

/** A higher mark replaces a lower one. */
const [CONTROL, DATA, RESET, CLOCK] = [1, 2, 3, 4];
const WIDEST_CONTROL = 8;

const USES: Readonly<Record<string, PinUse>> = {
  select: "select",
  enable: "enable",
  lanes: "enable",
  clk: "clock",
  reset: "reset",
  clear: "reset",
};

export function portName(kind: Kind, port: number): string {
  const { ports } = CELL_KINDS[kind];
  return ports[Math.min(port, ports.length - 1)];
}

export function useOf(kind: Kind, port: number): PinUse {
  return USES[portName(kind, port)] ?? (kind === "mux" ? "way" : "data");
}

const BITWISE = new Set<Kind>([...GATES, "dff", "latch", "mux", "tri", "bus", "wor", "wand"]);
const OPERANDS = new Set([
  "add.a",
  "add.b",
  "sub.a",
  "sub.b",
  "mul.a",
  "mul.b",
  "shl.a",
  "shr.a",
  "sar.a",
  "write.data",
]);
const marksCache = new WeakMap<Netlist, Uint8Array>();

function marksOf(netlist: Netlist): Uint8Array {
  const cached = marksCache.get(netlist);
  if (cached) return cached;
  const { cells, drivers } = netlist;
  const marks = new Uint8Array(netlist.netCount);
  /** Marks some nets, and all that lead to them through wires, gates, muxes and registers. */
  function markBack(seeds: readonly number[], level: number): void {
    const pending = [...seeds];
    for (let net = pending.pop(); net !== undefined; net = pending.pop()) {
      if (net < FIRST_NET || marks[net] >= level) continue;
      marks[net] = level;
      const cell = drivers[net];
      if (cell < 0 || level > DATA) continue;
      const kind = cells.kind(cell);
      const decodes = kind === "table" || ((kind === "eq" || kind === "ne") && isConstant(cells.input(cell, 1)));
      for (let port = 0; port < cells.inputCount(cell); port++) {
        const nets = cells.input(cell, port);
        const passes = BITWISE.has(kind) && nets.length === cells.widths.data[cell] && useOf(kind, port) !== "select";
        // One bit that is copied across a word masks data, and is none itself.
        const isWord = nets.length > 1 && nets[0] !== nets[1];
        if (passes && (level === CONTROL || isWord)) pending.push(nets[net - cells.outputs.data[cell]]);
        else if (decodes && level === CONTROL) pending.push(...nets);
      }
    }
  }

  const seeds = { [CONTROL]: [] as number[], [DATA]: [] as number[], [CLOCK]: [] as number[] };
  for (const scope of netlist.scopes) {
    if (scope.probe) continue;
    for (let cell = scope.firstCell; cell < scope.firstCell + scope.definition.cells.count; cell++) {
      const kind = cells.kind(cell);
      if (kind === "clock") seeds[CLOCK].push(cells.outputs.data[cell]);
      for (let port = 0; port < cells.inputCount(cell); port++) {
        const [use, nets] = [useOf(kind, port), cells.input(cell, port)];
        if (use !== "data" && use !== "way") seeds[use === "clock" ? CLOCK : CONTROL].push(...nets);
        else if (nets.length > 1 && OPERANDS.has(`${kind}.${portName(kind, port)}`)) seeds[DATA].push(...nets);
      }
    }
  }
  // A reset that the design works out for itself, such as a flush, is control.
  for (const { name, nets } of netlist.inputs.filter((input) => input.nets.length === 1)) {
    if (name === "clk") marks[nets[0]] = CLOCK;
    if (seeds[CLOCK].length > 0 && /^n?(reset|rst)(_?n)?$/i.test(name)) marks[nets[0]] = RESET;
  }
  for (const level of [CLOCK, DATA, CONTROL]) markBack(seeds[level], level);
  marksCache.set(netlist, marks);
  return marks;
}

/** `nets` are the netlist's own. */
export function roleOf(netlist: Netlist, nets: Nets, type?: Type): Role {
  const marks = marksOf(netlist);
  if (nets.length === 1 && marks[nets[0]] > DATA) return marks[nets[0]] === CLOCK ? "clock" : "reset";
  if (type?.kind === "enum") return "control";
  if (nets.length > WIDEST_CONTROL && type?.kind !== "bundle") return "data";
  let steering = 0;
  for (const net of nets) if (marks[net] !== 0 && marks[net] !== DATA) steering++;
  return steering * 2 > nets.length ? "control" : "data";
}

/** The nets that must be 1 for an enable to let a value in at some time in this cycle: all but the clock. */
export function armingNets(netlist: Netlist, enable: number): number[] {
  const { cells, drivers } = netlist;
  const marks = marksOf(netlist);
  const cell = drivers[enable];
  if (cell >= 0 && cells.kind(cell) === "and") {
    const bit = enable - cells.outputs.data[cell];
    const terms = cells.at(cell).inputs.map((nets) => nets[bit]);
    if (terms.some((net) => marks[net] === CLOCK)) return terms.filter((net) => marks[net] !== CLOCK);
  }
  return marks[enable] === CLOCK ? [] : [enable];
}
