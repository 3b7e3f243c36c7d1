// Turns a netlist's combinational cells into nodes, each after those that drive it.
import { type Cell, KINDS } from "../../compiler/cells/cell.ts";
import type { Netlist } from "../../compiler/netlist.ts";
import { netRange } from "../../compiler/nets.ts";
import { busStretches, CELL_RULES, type CellRule, type Site } from "./cells.ts";
import { eachComponent } from "./components.ts";
import { FALSE } from "./nodes.ts";
import type { Piece } from "./pieces.ts";
import { NeedsEventEngine } from "./refusal.ts";

const RULES = KINDS.map((kind) => CELL_RULES[kind]);
const NAMES_SHOWN = 4;

/** Says where a tri-state cell's output floats. */
function markDriven(cell: Cell, { graph, wiring }: Site): void {
  const { kind, inputs, output, width } = cell;
  if (kind === "tri") wiring.driven.fill(wiring.bit(inputs[1][0]), output, output + width);
  if (kind !== "bus") return;
  for (const { low, high, drivers } of busStretches(cell, wiring)) {
    const any = drivers.reduce((others, { driven }) => graph.or(others, driven), FALSE);
    wiring.driven.fill(any, output + low, output + high);
  }
}

/** Places a cell for the sake of the nets of its output from `first` up to `end`. */
function place(cell: Cell, rule: CellRule, site: Site, first = cell.output, end = cell.output + cell.width): void {
  site.wiring.define(cell.output, end - cell.output, rule.value(cell, site), first - cell.output);
  markDriven(cell, site);
}

/**
 * Words may feed each other in a loop while their bits do not. Such cells are ordered bit by bit, and then placed in
 * runs of neighbouring bits that are ready together.
 */
function placeBits(netlist: Netlist, members: readonly number[], site: Site): void {
  const bits = members.flatMap((index) => {
    const [cell, rule] = [netlist.cells.at(index), RULES[netlist.cells.kinds.data[index]] as CellRule];
    return netRange(0, cell.width).map((bit) => {
      const pins = (rule.slice?.(cell, bit, bit + 1) ?? cell).inputs.flatMap((nets) => [...nets]);
      return { cell, rule, net: cell.output + bit, pins, placed: false };
    });
  });
  const vertices = new Map(bits.map(({ net }, vertex) => [net, vertex]));
  const dependencies = {
    size: bits.length,
    degree: (vertex: number) => bits[vertex].pins.length,
    edge: (vertex: number, index: number) => vertices.get(bits[vertex].pins[index]) ?? -1,
  };
  const isKnown = (net: number): boolean => bits[vertices.get(net) ?? bits.length]?.placed ?? true;
  eachComponent(dependencies, bits.keys(), (vertex, loop) => {
    const { cell, rule, net, placed } = bits[vertex];
    if (loop) {
      const names = loop.slice(0, NAMES_SHOWN).map((member) => `\`${netlist.netName(bits[member].net)}\``);
      const more = loop.length > NAMES_SHOWN ? ` and ${loop.length - NAMES_SHOWN} more` : "";
      const reason = `a loop with no flip-flop or latch in it runs through ${names.join(", ")}${more}`;
      throw new NeedsEventEngine(reason, netlist.cellSpan(netlist.drivers[net]));
    }
    if (placed) return;
    const joins = (other: number): boolean =>
      !site.bitwise && bits[other]?.cell === cell && !bits[other].placed && bits[other].pins.every(isKnown);
    let [low, high] = [vertex, vertex + 1];
    while (joins(low - 1)) low--;
    while (joins(high)) high++;
    for (const bit of bits.slice(low, high)) bit.placed = true;
    const [first, end] = [bits[low].net, bits[low].net + high - low];
    place(rule.slice?.(cell, first - cell.output, end - cell.output) ?? cell, rule, site, first, end);
  });
}

/** The wiring must already hold the inputs and the outputs of cells with state. */
export function levelise(netlist: Netlist, site: Site, pieces?: ReadonlyMap<number, readonly Piece[]>): void {
  const { cells, drivers } = netlist;
  const [kinds, pins] = [cells.kinds.data, cells.pins.data];
  const dependencies = {
    size: cells.count,
    degree: (cell: number) => (RULES[kinds[cell]] ? cells.pinStart(cell + 1) - cells.pinStart(cell) : 0),
    edge: (cell: number, index: number) => drivers[pins[cells.pinStart(cell) + index]],
  };
  eachComponent(dependencies, kinds.subarray(0, cells.count).keys(), (cell, loop) => {
    const rule = RULES[kinds[cell]];
    const width = cells.widths.data[cell];
    if (loop || (rule && site.bitwise && width > 1)) placeBits(netlist, loop ?? [cell], site);
    else if (rule?.bit && width === 1) {
      const nets: number[] = [];
      for (let pin = cells.pinStart(cell); pin < cells.pinStart(cell + 1); pin++) nets.push(pins[pin]);
      site.wiring.nodes[cells.outputs.data[cell]] = rule.bit(nets, site);
    } else if (rule) {
      const [whole, parts] = [cells.at(cell), pieces?.get(cell)];
      if (!parts || !rule.slice) place(whole, rule, site);
      else for (const [low, high] of parts) place(rule.slice(whole, low, high), rule, site);
    }
  });
}
