// Choosing an engine, and moving from one to the other.
import type { Netlist } from "../compiler/netlist.ts";
import { netRange } from "../compiler/nets.ts";
import type { Delays } from "../compiler/timing/delays.ts";
import { CycleSimulator } from "./cycle/cycle-simulator.ts";
import { NeedsEventEngine } from "./cycle/refusal.ts";
import { EventSimulator } from "./event/event-simulator.ts";
import type { Engine, Simulator } from "./simulator.ts";

export interface SimulatorOptions {
  /** By default `cycle`. A design that only `event` can run goes there in any case. */
  readonly engine?: Engine;
  /** For the event engine. */
  readonly delays?: Delays;
  /** Is told why, when a design has to go to the event engine. */
  readonly notice?: (text: string) => void;
}

export function createSimulator(netlist: Netlist, { engine, delays, notice }: SimulatorOptions = {}): Simulator {
  try {
    if (engine !== "event") return new CycleSimulator(netlist);
  } catch (error) {
    if (!(error instanceof NeedsEventEngine)) throw error;
    notice?.(`using the event engine, because ${error.reason}`);
  }
  return new EventSimulator(netlist, { delays });
}

/**
 * Makes `to` go on from where `from` is: its inputs, flip-flops, latches, memories, cycle and time.
 * Both run the same netlist, and `from` is at the end of a cycle. The cycle engine takes X and Z as 0.
 */
export function transferState(from: Simulator, to: Simulator): void {
  const { netlist } = from;
  const { cells } = netlist;
  if (to.netlist !== netlist) throw new Error("state can only pass between simulators of one netlist");
  if (!from.betweenCycles) throw new Error("state can only pass at the end of a cycle");
  const words = netlist.inputs.map(({ nets }) => nets);
  for (let cell = 0; cell < cells.count; cell++) {
    const kind = cells.kind(cell);
    if (kind === "dff" || kind === "latch") words.push(netRange(cells.outputs.data[cell], cells.widths.data[cell]));
  }
  to.resumeAt(from.cycle, from.time, () => {
    for (const nets of words) to.poke(nets, from.peek(nets));
    for (const memory of netlist.memories.keys()) {
      for (const address of new Set([...to.usedWords(memory), ...from.usedWords(memory)]))
        to.writeWord(memory, address, from.readWord(memory, address));
    }
  });
}
