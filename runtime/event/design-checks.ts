// What must hold once a circuit has had its time to settle.
import type { Netlist } from "../../compiler/netlist.ts";
import { ONE, ZERO } from "../../compiler/nets.ts";
import type { FanIn } from "../fan-in.ts";
import { assertionFailed, busConflict } from "../faults.ts";
import type { Circuit } from "./circuit.ts";
import type { Kernel } from "./kernel.ts";

export function checkAssertions(netlist: Netlist, { assertions, kernel }: Circuit, cycle: number): void {
  const { cells } = netlist;
  for (const cell of assertions) {
    const condition = cells.pins.data[cells.pinStart(cell)];
    if (kernel.level(condition) === ZERO) throw assertionFailed(netlist, cell, kernel.wheel.now, cycle);
  }
}

/** Whether a change is on its way anywhere in the logic that leads to a net. */
function isMoving(kernel: Kernel, fanIn: FanIn, net: number): boolean {
  if (kernel.quiet) return false;
  const cone = new Set([net]);
  for (const member of cone) {
    if (kernel.pending(member)) return true;
    for (const trigger of fanIn.triggers(member)) cone.add(trigger);
  }
  return false;
}

/** Drivers may overlap while one hands over to another, even across a clock edge. */
export function checkBuses(netlist: Netlist, { conflicts, kernel }: Circuit, fanIn: FanIn): void {
  const { cells } = netlist;
  for (const [cell, since] of [...conflicts].sort(([, a], [, b]) => a - b)) {
    const { inputs, output, width } = cells.at(cell);
    for (let bit = 0; bit < width; bit++) {
      const levels = inputs.map((nets) => kernel.level(nets[bit]));
      const [low, high] = [levels.indexOf(ZERO), levels.indexOf(ONE)];
      if (low < 0 || high < 0) continue;
      if (isMoving(kernel, fanIn, output + bit)) break;
      throw busConflict(netlist, cell, since, bit, [Math.min(low, high), Math.max(low, high)]);
    }
  }
}
