// Tells data from control, clocks and resets by where each net ends up.
import { GATES, type Kind } from "../cells/cell.ts";
import { CELL_KINDS } from "../cells/kinds.ts";
import type { Netlist } from "../netlist.ts";
import { FIRST_NET, type Nets } from "../nets.ts";
import type { Type } from "../types.ts";
import type { PinUse, Role } from "./diagram.ts";

const [CONTROL, RESET, CLOCK] = [1, 2, 3];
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

const BITWISE = new Set<Kind>([...GATES, "dff", "latch", "mux"]);
const marksCache = new WeakMap<Netlist, Uint8Array>();

function marksOf(netlist: Netlist): Uint8Array {
  const cached = marksCache.get(netlist);
  if (cached) return cached;
  const { cells, drivers } = netlist;
  const marks = new Uint8Array(netlist.netCount);
  const pending: number[] = [];
  const mark = (net: number, level: number): void => {
    if (net < FIRST_NET || marks[net] >= level) return;
    marks[net] = level;
    if (level === CONTROL) pending.push(net);
  };
  for (const scope of netlist.scopes) {
    if (scope.probe) continue;
    for (let cell = scope.firstCell; cell < scope.firstCell + scope.definition.cells.count; cell++) {
      const kind = cells.kind(cell);
      if (kind === "clock") mark(cells.outputs.data[cell], CLOCK);
      for (let port = 0; port < cells.inputCount(cell); port++) {
        const use = useOf(kind, port);
        if (use === "data" || use === "way") continue;
        for (const net of cells.input(cell, port)) mark(net, use === "clock" ? CLOCK : CONTROL);
      }
    }
  }
  // A reset that the design works out for itself, such as a flush, is control.
  const clocked = marks.includes(CLOCK);
  for (const { name, nets } of netlist.inputs) {
    if (nets.length === 1 && name === "clk") mark(nets[0], CLOCK);
    if (nets.length === 1 && clocked && /^n?(reset|rst)(_?n)?$/i.test(name)) mark(nets[0], RESET);
  }
  // What only leads to control is control too, back to the comparison or the sum that it comes from.
  for (let net = pending.pop(); net !== undefined; net = pending.pop()) {
    const cell = drivers[net];
    if (cell < 0) continue;
    const kind = cells.kind(cell);
    for (let port = 0; port < cells.inputCount(cell); port++) {
      const nets = cells.input(cell, port);
      if (kind === "table") for (const one of nets) mark(one, CONTROL);
      else if (BITWISE.has(kind) && nets.length === cells.widths.data[cell])
        mark(nets[net - cells.outputs.data[cell]], CONTROL);
    }
  }
  marksCache.set(netlist, marks);
  return marks;
}

/** `nets` are the netlist's own. */
export function roleOf(netlist: Netlist, nets: Nets, type?: Type): Role {
  const marks = marksOf(netlist);
  if (nets.length === 1 && marks[nets[0]] > CONTROL) return marks[nets[0]] === CLOCK ? "clock" : "reset";
  if (type?.kind === "enum") return "control";
  if (nets.length > WIDEST_CONTROL && type?.kind !== "bundle") return "data";
  let steering = 0;
  for (const net of nets) if (marks[net] > 0) steering++;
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
