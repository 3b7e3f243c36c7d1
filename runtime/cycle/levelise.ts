// Turns a netlist's combinational cells into nodes, each after those that drive it.
import { type Cell, KINDS } from "../../compiler/cells/cell.ts";
import type { Netlist } from "../../compiler/netlist.ts";
import { netRange } from "../../compiler/nets.ts";
import { LatchworkError } from "../../hdl/diagnostics.ts";
import { busStretches, CELL_RULES, type CellRule, type Site } from "./cells.ts";
import { eachComponent } from "./components.ts";
import { FALSE } from "./nodes.ts";
import { LIMB } from "./words.ts";

/** The design is sound, but only the event engine can run it. */
export class NeedsEventEngine extends LatchworkError {
  constructor(
    readonly reason: string,
    netlist: Netlist,
    cell: number,
  ) {
    const message = `the cycle engine cannot run this design: ${reason}`;
    super([{ code: "needs-event-engine", span: netlist.cellSpan(cell), message, help: "use `--engine event`" }]);
  }
}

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

function place(cell: Cell, rule: CellRule, site: Site): void {
  site.wiring.define(cell.output, cell.width, rule.value(cell, site));
  markDriven(cell, site);
}

/** Places `slice` for the sake of one net of its output. */
function placeNet(slice: Cell, net: number, rule: CellRule, site: Site): void {
  const bit = net - slice.output;
  site.wiring.define(net, 1, [site.graph.field(rule.value(slice, site)[Math.floor(bit / LIMB)], bit % LIMB, 1)]);
  markDriven(slice, site);
}

/** Words may feed each other in a loop while their bits do not, so such cells are placed bit by bit. */
function placeBits(netlist: Netlist, members: readonly number[], site: Site): void {
  const bits = members.flatMap((index) => {
    const [cell, rule] = [netlist.cells.at(index), RULES[netlist.cells.kinds.data[index]] as CellRule];
    return netRange(cell.output, cell.width).map((net) => {
      const slice = rule.slice?.(cell, net - cell.output) ?? cell;
      return { net, rule, slice, pins: slice.inputs.flatMap((nets) => [...nets]) };
    });
  });
  const vertices = new Map(bits.map(({ net }, vertex) => [net, vertex]));
  const dependencies = {
    size: bits.length,
    degree: (vertex: number) => bits[vertex].pins.length,
    edge: (vertex: number, index: number) => vertices.get(bits[vertex].pins[index]) ?? -1,
  };
  eachComponent(dependencies, bits.keys(), (vertex, loop) => {
    const { net, rule, slice } = bits[vertex];
    if (loop) {
      const names = loop.slice(0, NAMES_SHOWN).map((member) => `\`${netlist.netName(bits[member].net)}\``);
      const more = loop.length > NAMES_SHOWN ? ` and ${loop.length - NAMES_SHOWN} more` : "";
      const reason = `a loop with no flip-flop or latch in it runs through ${names.join(", ")}${more}`;
      throw new NeedsEventEngine(reason, netlist, netlist.drivers[net]);
    }
    placeNet(slice, net, rule, site);
  });
}

/** The wiring must already hold the inputs and the outputs of cells with state. */
export function levelise(netlist: Netlist, site: Site): void {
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
    } else if (rule) place(cells.at(cell), rule, site);
  });
}
