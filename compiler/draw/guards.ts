// When a word that leaves a drawing, into a module or through an output, is put to use on the other side.
import { CELL_KINDS } from "../cells/kinds.ts";
import { ones } from "../logic.ts";
import type { Netlist, Scope } from "../netlist.ts";
import { FIRST_NET, netRange, ONE } from "../nets.ts";
import type { Condition } from "./diagram.ts";
import { armingNets, portName, useOf } from "./roles.ts";

/** Past these, a word counts as always in use. */
const MOST_CELLS = 20_000;
const MOST_STEPS = 100;

interface Reader {
  readonly scope: Scope;
  readonly cell: number;
  readonly port: number;
}

const readersCache = new WeakMap<Netlist, Reader[][]>();

/** By net. Probes are no part of the hardware. */
function readersOf(netlist: Netlist): Reader[][] {
  const cached = readersCache.get(netlist);
  if (cached) return cached;
  const readers: Reader[][] = [];
  for (const scope of netlist.scopes.filter(({ probe }) => !probe)) {
    for (let cell = scope.firstCell; cell < scope.firstCell + scope.definition.cells.count; cell++) {
      for (let port = 0; port < netlist.cells.inputCount(cell); port++) {
        const reader = { scope, cell, port };
        for (const net of netlist.cells.input(cell, port)) {
          readers[net] ??= [];
          readers[net].push(reader);
        }
      }
    }
  }
  readersCache.set(netlist, readers);
  return readers;
}

function isWithin(scope: Scope | undefined, outer: Scope): boolean {
  let at = scope;
  while (at && at !== outer) at = at.parent;
  return at !== undefined;
}

/** When a mux's way or a store's data is taken. */
function conditionAt(netlist: Netlist, { cell, port }: Reader): Condition | undefined {
  const { cells } = netlist;
  const kind = cells.kind(cell);
  if (useOf(kind, port) === "way") return { nets: [...cells.input(cell, 0)], values: [BigInt(port - 1)] };
  const enable = CELL_KINDS[kind].ports.indexOf("enable");
  if (enable < 0 || !["d", "data"].includes(portName(kind, port))) return undefined;
  const nets = armingNets(netlist, cells.input(cell, enable)[0]).filter((net) => net !== ONE);
  return nets.length > 0 ? { nets, values: [ones(nets.length)] } : undefined;
}

/**
 * Follows `nets` through logic to the muxes and stores that take them, inside `module` or everywhere outside it.
 * The word is in use while any of the conditions holds. Gives nothing if it always is.
 */
export function guardsOf(
  netlist: Netlist,
  nets: readonly number[],
  module: Scope,
  side: "inside" | "outside",
): Condition[] | undefined {
  const { cells } = netlist;
  if (cells.count > MOST_CELLS) return undefined;
  const far = side === "inside" ? module : netlist.top;
  const exits = new Set(far.definition.outputs.flatMap((output) => [...netlist.netsIn(far, output.nets)]));
  const readers = readersOf(netlist);
  const guards: Condition[] = [];
  const seen = new Set<Reader>();
  const pending = new Set(nets.filter((net) => net >= FIRST_NET));
  for (const net of pending) {
    if (exits.has(net)) return undefined;
    for (const reader of readers[net] ?? []) {
      const inside = isWithin(reader.scope, module);
      if (seen.has(reader) || (side === "inside" ? !inside : inside && nets.includes(net))) continue;
      if (seen.add(reader).size > MOST_STEPS) return undefined;
      const condition = conditionAt(netlist, reader);
      if (condition) guards.push(condition);
      else if (!CELL_KINDS[cells.kind(reader.cell)].evaluate) return undefined;
      else
        for (const next of netRange(cells.outputs.data[reader.cell], cells.widths.data[reader.cell])) pending.add(next);
    }
  }
  return guards;
}
