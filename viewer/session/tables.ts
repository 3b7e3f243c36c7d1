// The tables that a machine declares.
import { type Table, type TableReading, tablesOf } from "../../machines/toolchain/tables.ts";
import type { Live } from "./live.ts";

const declared = new WeakMap<Live, Table[]>();

export function tables(live: Live): TableReading[] {
  const all = declared.get(live) ?? tablesOf(live.target, live.program);
  declared.set(live, all);
  return all.map((table) => table.read(live.computer.simulator));
}
