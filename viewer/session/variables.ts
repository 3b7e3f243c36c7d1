// The program's own variables.
import { settledVariables, type VariableGroup } from "../../machines/toolchain/variables.ts";
import type { Live } from "./live.ts";

const MOST_CELLS = 300;

/** Of each area, only the first cells. */
export function variables(live: Live): { groups: VariableGroup[]; isCut: boolean } {
  const all = settledVariables(live.debugger);
  const left = { Globals: MOST_CELLS, Stack: MOST_CELLS, Heap: MOST_CELLS };
  const groups = all.flatMap((group) => {
    const cells = group.cells.slice(0, Math.max(0, left[group.area]));
    left[group.area] -= group.cells.length;
    return cells.length > 0 ? { ...group, cells } : [];
  });
  return { groups, isCut: Object.values(left).some((count) => count < 0) };
}
