// A design on the event engine, driven and read by name.
import { formatLogic, known } from "../../compiler/logic.ts";
import { EventSimulator } from "../../runtime/event/event-simulator.ts";
import { Waveform } from "../../runtime/waveform.ts";
import { netlistOf } from "./design.ts";
import { logicOfDigits } from "./random-gates.ts";

export const HAZARD = `module Hazard {
  in sel, a, b
  out y
  nsel = not(sel) after 3ns
  y = or(and(a, sel), and(b, nsel))
}`;

/** `text` is a file, or the statements of one module. */
export function bench(text: string, delaysOf = undefined) {
  const netlist = netlistOf(text.includes("module ") ? text : `module Bench {\n${text}\n}`);
  const simulator = new EventSimulator(netlist, { delays: delaysOf?.(netlist) });
  const waveform = new Waveform(simulator);
  const nets = (name) => netlist.signal(name).nets;
  const poke = (values) => {
    for (const [name, value] of Object.entries(values)) {
      simulator.poke(nets(name), typeof value === "string" ? logicOfDigits(value) : known(BigInt(value as number)));
    }
  };
  return {
    netlist,
    simulator,
    waveform,
    nets,
    poke,
    /** Pokes at the next round time, and settles. */
    set(values) {
      simulator.rest();
      poke(values);
      simulator.settle();
    },
    get: (name) => formatLogic(simulator.peek(nets(name)), nets(name).length),
    /** As `ns:value`, from `from` ns on. */
    changes(name, from = 0) {
      const { times, values } = waveform.trace(nets(name), from * 1000);
      return times.map((time, i) => `${time / 1000}:${formatLogic(values[i], nets(name).length)}`).join(" ");
    },
  };
}
