// What every command that simulates shares.

import { type Command, Option } from "commander";
import type { Netlist } from "../compiler/netlist.ts";
import { EventSimulator } from "../runtime/event/event-simulator.ts";
import { createSimulator } from "../runtime/simulate.ts";
import type { Engine, Simulator } from "../runtime/simulator.ts";
import { type DelayOptions, type DesignOptions, openDelays, takesDelays } from "./design-options.ts";
import { note } from "./note.ts";
import type { Terminal } from "./terminal.ts";
import { optimiseAsUsual } from "./warm-up.ts";

export interface EngineOptions extends DesignOptions, DelayOptions {
  readonly engine?: Engine;
}

export function takesEngine(command: Command): Command {
  const about = "event has delays, X and Z; cycle is fast and two-valued (default: cycle, unless event is needed)";
  return takesDelays(command).addOption(new Option("--engine <name>", about).choices(["event", "cycle"]));
}

/** `usual` is the engine to take when the user named none. */
export function openSimulator(netlist: Netlist, options: EngineOptions, terminal: Terminal, usual?: Engine): Simulator {
  const notice = (text: string): void => note(terminal, text);
  const timed = options.delays !== undefined || options.period !== undefined;
  if (timed && options.engine === "cycle") notice("the cycle engine has no delays, so it finds no timing faults");
  const delays = options.delays && openDelays(netlist, options, terminal);
  const simulator = createSimulator(netlist, { engine: options.engine ?? (timed ? "event" : usual), delays, notice });
  if (simulator.engine === "event") optimiseAsUsual();
  checkTimingOf(simulator, options);
  return simulator;
}

/**
 * Has the event engine check setup and hold times where they can be missed: with a clock that does not wait, or with
 * a delay model's hold times. A command sets the inputs at moments of its own choosing, so those are not checked.
 */
function checkTimingOf(simulator: Simulator, { delays }: DelayOptions): void {
  if (!(simulator instanceof EventSimulator)) return;
  const hasClock = [...simulator.netlist.cells.attributes.values()].some(({ clock }) => clock !== undefined);
  if (hasClock || delays !== undefined) simulator.checkTiming({ inputs: false });
}
