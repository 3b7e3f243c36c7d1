import type { Netlist } from "../compiler/netlist.ts";
import { FLOATING, UNKNOWN } from "../compiler/nets.ts";

/** Whether an X or Z could arise from inputs of 0s and 1s. Loops of gates aside, which only one engine runs anyway. */
export function canShowUnknown({ cells, outputs }: Netlist): boolean {
  const isUnknown = (net: number): boolean => net === FLOATING || net === UNKNOWN;
  for (let cell = 0; cell < cells.count; cell++) {
    const kind = cells.kind(cell);
    if (kind === "tri" || kind === "bus") return true;
    if ((kind === "dff" || kind === "latch") && cells.attributes.get(cell)?.init === undefined) return true;
  }
  return (
    cells.pins.data.subarray(0, cells.pins.length).some(isUnknown) || outputs.some(({ nets }) => nets.some(isUnknown))
  );
}
