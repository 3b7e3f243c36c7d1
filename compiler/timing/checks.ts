// Where paths end, and by which clock edge they must.
import { FIRST_NET } from "../nets.ts";
import { type Clocks, STORAGE, type Tick } from "./clocks.ts";
import { FALL, RISE, type TimingGraph } from "./graph.ts";

/** A net that must be steady `setup` before the next of some clock edges. */
export interface Check {
  /** `gating`: a gate in a clock's way, whose other inputs must settle before it lets a pulse through. */
  readonly kind: "setup" | "gating" | "output";
  readonly net: number;
  /** The cell that reads the net, or an index into the netlist's outputs. */
  readonly owner: number;
  readonly setup: number;
  readonly deadlines: readonly Tick[];
}

/** For outputs, and for storage that no clock reaches. */
const NEXT_CYCLE: readonly Tick[] = [{ edge: 0, latency: 0 }];

const OPENED_BY: Readonly<Record<string, number>> = { and: RISE, nand: RISE, or: FALL, nor: FALL };

function setupChecks({ netlist: { cells }, delays }: TimingGraph, clocks: Clocks, cell: number): Check[] {
  const kind = cells.kind(cell);
  const ticks = clocks.ticks(clocks.pinOf(cell), kind === "latch" ? FALL : RISE);
  const deadlines = ticks.length > 0 ? ticks : NEXT_CYCLE;
  const nets = new Set(STORAGE[kind]?.data.flatMap((port) => [...cells.input(cell, port)]));
  return [...nets].map((net) => ({ kind: "setup", net, owner: cell, setup: delays.setup[cell], deadlines }));
}

function gatingChecks({ netlist, fanIn, from }: TimingGraph, clocks: Clocks, node: number): Check[] {
  const owner = node < netlist.netCount ? netlist.drivers[node] : -1;
  const direction = owner < 0 ? undefined : OPENED_BY[netlist.cells.kind(owner)];
  if (direction === undefined) return [];
  const inputs = Array.from(fanIn.arcs.subarray(fanIn.first[node], fanIn.first[node + 1]), (arc) => from.data[arc]);
  const deadlines = inputs.flatMap((net) => clocks.ticks(net, direction));
  return inputs
    .filter((net) => !clocks.tree.has(net))
    .map((net) => ({ kind: "gating", net, owner, setup: 0, deadlines }));
}

export function findChecks(graph: TimingGraph, clocks: Clocks): Check[] {
  const outputs = graph.netlist.outputs.flatMap(({ nets }, owner) =>
    Array.from(nets, (net): Check => ({ kind: "output", net, owner, setup: 0, deadlines: NEXT_CYCLE })),
  );
  return [
    ...clocks.storage.flatMap((cell) => setupChecks(graph, clocks, cell)),
    ...[...clocks.tree.keys()].flatMap((node) => gatingChecks(graph, clocks, node)),
    ...outputs,
  ].filter(({ net }) => net >= FIRST_NET);
}
