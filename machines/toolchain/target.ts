// What the tools need to know of a machine before it runs.
import type { Isa } from "../../compiler/isa.ts";
import type { Machine } from "../../compiler/machine.ts";
import type { Netlist } from "../../compiler/netlist.ts";
import { fail } from "../../hdl/diagnostics.ts";
import type { Dialect } from "./dialect.ts";
import type { MemoryMap } from "./memory-map.ts";
import type { Setup } from "./setup.ts";

/** `targetOf` in machines/dialects.ts makes one. */
export interface Target extends Setup {
  readonly netlist: Netlist;
  readonly isa?: Isa;
  readonly dialect: Dialect;
  readonly memory: MemoryMap;
}

export function nameOf({ machine, netlist }: Target): string {
  return machine?.name ?? netlist.design.top.name;
}

export function machineOf(target: Target): Machine {
  const help = "add a `machine` that names its `top`, `isa`, `reset`, `pc`, `memory` and `halt`; see docs/machines.md";
  const { name, span } = target.netlist.design.top;
  return (
    target.machine ?? fail("no-machine", span, `${name} is a circuit with no \`machine\`, so it takes no program`, help)
  );
}

export function isaOf(target: Target): Isa {
  const { name, span } = machineOf(target);
  const help = "add `isa = Name` to the machine, or run an image such as program.hex";
  return target.isa ?? fail("no-isa", span, `${name} names no \`isa\`, so it has no assembly language`, help);
}
