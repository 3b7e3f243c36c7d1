// The dialects that a `machine` may name. A family with one of its own adds a line here.
import type { Netlist } from "../compiler/netlist.ts";
import { fail, suggest } from "../hdl/diagnostics.ts";
import { DLXJ_DIALECT } from "./dlxj/dialect.ts";
import type { Dialect } from "./toolchain/dialect.ts";
import { entryOf, textEntry } from "./toolchain/entries.ts";
import { MemoryMap } from "./toolchain/memory-map.ts";
import { PLAIN_DIALECT } from "./toolchain/plain-dialect.ts";
import type { Target } from "./toolchain/target.ts";

const DIALECTS = new Map<string, Dialect>([
  ["plain", PLAIN_DIALECT],
  ["dlxj", DLXJ_DIALECT],
]);

export function targetOf(netlist: Netlist): Target {
  const { machine } = netlist.design;
  const name = textEntry(netlist, "dialect") ?? "plain";
  const dialect = DIALECTS.get(name);
  if (!dialect) {
    const help = suggest(name, DIALECTS.keys(), `use one of ${[...DIALECTS.keys()].join(", ")}`);
    fail("unknown-name", entryOf(netlist, "dialect")?.span, `there is no dialect \`${name}\``, help);
  }
  return { netlist, machine, isa: machine?.isa, dialect, memory: new MemoryMap(netlist) };
}
