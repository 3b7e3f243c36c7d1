import type { Netlist } from "../../compiler/netlist.ts";

/** How code is made. No setting changes a result; tests and measurements vary them. Costs are in instructions. */
export interface Tuning {
  /** Whether equal logic is built once. */
  readonly hashing: boolean;
  /** Whether inverters are moved through gates, where they cancel. */
  readonly inverters: boolean;
  /** Whether gates that depend on only two bits become one. */
  readonly merging: boolean;
  /** Whether tables become look-ups, or else chains of comparisons. */
  readonly lookups: boolean;
  /** The least expected saving that is worth a branch. */
  readonly guardCost: number;
  /** The least saving that is worth remembering a block's inputs and results. With 0, all logic is taken as idle. */
  readonly blockCost: number;
  /** The least number of operations that is worth assuming a slot to keep its value. With 0, any steady slot is. */
  readonly assumptionCost: number;
  /** The cycles after which a run is first sampled, to find the logic that is idle. */
  readonly profileAfter: number;
  /** The size at which a function is split, since V8 optimises big ones slowly and badly. */
  readonly functionCost: number;
}

export const DEFAULT_TUNING: Tuning = {
  hashing: true,
  inverters: true,
  merging: true,
  lookups: true,
  guardCost: 24,
  blockCost: 24,
  assumptionCost: 24,
  profileAfter: 2 ** 17,
  functionCost: 1000,
};

/** A processor's conditions are easier to predict than a gate netlist's, and fewer of its values are live at once. */
export function tuningFor({ cells: { widths, count } }: Netlist): Tuning {
  const words = widths.data.subarray(0, count).filter((width) => width > 1).length;
  return words > count / 10 ? { ...DEFAULT_TUNING, guardCost: 10, functionCost: 4000 } : DEFAULT_TUNING;
}
