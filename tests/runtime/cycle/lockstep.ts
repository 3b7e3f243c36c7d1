// Runs random netlists on both engines, and compares every net.
import { known } from "../../../compiler/logic.ts";
import { netRange } from "../../../compiler/nets.ts";
import { annotateDelays } from "../../../compiler/timing/delays.ts";
import { EventSimulator } from "../../../runtime/event/event-simulator.ts";
import { randomWord } from "../../support/random-netlist.ts";

/** The defaults, then guards, blocks and new functions wherever they can go, then no optimisation at all. */
export const TUNINGS = [
  {},
  { guardCost: 0, blockCost: 0, functionCost: 12 },
  { guardCost: 3, functionCost: 100 },
  {
    hashing: false,
    inverters: false,
    merging: false,
    lookups: false,
    guardCost: Number.POSITIVE_INFINITY,
    blockCost: 0,
  },
];

/** With 1 ns for every word cell, which spares working out their expansions. */
export function eventSimulator(netlist) {
  const { cells } = netlist;
  for (let cell = 0; cell < cells.count; cell++) {
    const timed = cells.widths.data[cell] > 0 && !["clock", "bus", "wor", "wand"].includes(cells.kind(cell));
    if (timed && cells.rises.data[cell] < 0) cells.rises.data[cell] = cells.falls.data[cell] = 1000;
  }
  return new EventSimulator(netlist, { delays: annotateDelays(netlist) });
}

export function stir(below, ...simulators) {
  for (const { name, nets } of simulators[0].netlist.inputs) {
    if (name === "clk" || below(3) === 0) continue;
    const value = known(
      name === "reset" ? BigInt(below(6) === 0) : BigInt.asUintN(nets.length, randomWord(below, nets.length)),
    );
    for (const simulator of simulators) simulator.poke(nets, value);
  }
}

/** The first way in which two simulators differ, if any. */
export function difference(a, b) {
  const { netlist } = a;
  if (a.cycle !== b.cycle) return `cycle ${a.cycle} against ${b.cycle}`;
  const nets = netRange(4, netlist.netCount - 4);
  const [one, other] = [a.peek(nets), b.peek(nets)];
  const bits = (one.value ^ other.value) | (one.unknown ^ other.unknown);
  if (bits !== 0n) return `${netlist.netName(3 + (bits & -bits).toString(2).length)} after cycle ${a.cycle}`;
  for (const [memory, { name }] of netlist.memories.entries()) {
    for (const address of [...a.usedWords(memory), ...b.usedWords(memory)])
      if (a.readWord(memory, address).value !== b.readWord(memory, address).value) return `${name}[${address}]`;
  }
  return undefined;
}
