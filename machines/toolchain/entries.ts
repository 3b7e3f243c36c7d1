// Reading the entries of a netlist's `machine`.
import type { EntryValue, MachineEntry } from "../../compiler/machine.ts";
import type { Netlist } from "../../compiler/netlist.ts";
import type { Nets } from "../../compiler/nets.ts";

export function entriesOf(netlist: Netlist, key: string): MachineEntry[] {
  return netlist.design.machine?.entries.filter((entry) => entry.key === key) ?? [];
}

export function entryOf(netlist: Netlist, key: string): MachineEntry | undefined {
  return entriesOf(netlist, key).at(-1);
}

export function textEntry(netlist: Netlist, key: string): string | undefined {
  const value = entryOf(netlist, key)?.value;
  return value?.kind === "text" ? value.text : undefined;
}

export function textOption(entry: MachineEntry, name: string): string | undefined {
  const value = entry.options.get(name);
  return value?.kind === "text" ? value.text : undefined;
}

export function numberOption(entry: MachineEntry, name: string): number | undefined {
  const value = entry.options.get(name);
  return value?.kind === "number" ? Number(value.value) : undefined;
}

export function netsOf(netlist: Netlist, value: EntryValue | undefined): Nets | undefined {
  return value?.kind === "signal" ? netlist.signal(value.path).nets : undefined;
}
