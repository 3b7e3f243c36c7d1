import { DEFAULT_DELAY } from "../cells/cell.ts";
import type { Netlist } from "../netlist.ts";

/** For each cell of a netlist, in picoseconds. */
export interface Delays {
  readonly rise: Int32Array;
  readonly fall: Int32Array;
  /** Of flip-flops, latches and write ports. */
  readonly setup: Int32Array;
  readonly hold: Int32Array;
}

const INSTANT = new Set(["bus", "wor", "wand", "clock", "write", "assert"]);

export function annotateDelays(netlist: Netlist): Delays {
  const { cells } = netlist;
  const column = (): Int32Array => new Int32Array(cells.count);
  const delays = { rise: column(), fall: column(), setup: column(), hold: column() };
  for (let cell = 0; cell < cells.count; cell++) {
    const usual = netlist.scopeOf(cell).probe || INSTANT.has(cells.kind(cell)) ? 0 : 1000;
    const stated = cells.rises.data[cell] !== DEFAULT_DELAY;
    delays.rise[cell] = stated ? cells.rises.data[cell] : usual;
    delays.fall[cell] = stated ? cells.falls.data[cell] : usual;
  }
  return delays;
}
