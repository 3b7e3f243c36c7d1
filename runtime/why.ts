// Explains a value: the chain of changes that led to it, or for an X, the way that it came.
import { FIRST_NET, type Nets, UNKNOWN } from "../compiler/nets.ts";
import type { Delays } from "../compiler/timing/delays.ts";
import { Hindsight } from "./hindsight.ts";
import type { Waveform } from "./waveform.ts";
import { traceUnknown } from "./why-unknown.ts";

/** Levels are 0, 1, 2 for Z and 3 for X. */
export interface Step {
  readonly net: number;
  readonly level: number;
  /** When it went to that level, and from which. Absent if it has had it as long as the record goes. */
  readonly time?: number;
  readonly from?: number;
  /** For a flip-flop or a latch that a clock moved: the net whose level it took, and when. */
  readonly took?: { readonly net: number; readonly time: number };
}

/** What the last step is. */
export type Origin =
  | "input"
  | "clock"
  | "constant"
  // It has had its level since the circuit first settled.
  | "power-up"
  // A flip-flop, latch or memory word that was written from outside.
  | "set"
  // The record does not go back far enough.
  | "forgotten"
  // The rest are where an X begins.
  | "uninitialised"
  | "floating"
  | "conflict"
  | "memory"
  | "loop";

export interface Explanation {
  /** The net that was asked about comes first, and each step is the cause of the one before. */
  readonly steps: readonly Step[];
  readonly origin: Origin;
}

/** Of the inputs that have just changed, one without whose change the output would have gone elsewhere. */
function decisiveInput(past: Hindsight, net: number, level: number): number | undefined {
  const justChanged = (input: number): boolean => past.lastChange(input)?.time === past.time;
  const kind = past.kindOf(net);
  if (kind === "dff" || kind === "latch" || kind === "read") {
    const changed = past.fanIn.triggers(net).filter(justChanged);
    // An enable outranks the data, and a clear the clock; only a rise of either loads anything.
    if (kind === "read") return changed[0];
    return changed.findLast((input) => past.level(input) !== 0) ?? changed[0];
  }
  const ports = past.inputsWhere(net, justChanged);
  if (ports.length === 1 && ports[0].length === 1) return ports[0][0];
  const matters = (inputs: readonly number[]): boolean =>
    past.outputWith(net, new Map(inputs.map((input) => [input, past.lastChange(input)?.from ?? UNKNOWN]))) !== level;
  const port = ports.find(matters) ?? ports.find((inputs) => !isIgnored(past, net, inputs)) ?? ports.at(0);
  return port?.findLast((input) => matters([input])) ?? port?.at(-1);
}

/** Whether the output would be the same whatever these inputs were. */
function isIgnored(past: Hindsight, net: number, inputs: readonly number[]): boolean {
  return past.kindOf(net) === "mux" && past.outputWith(net, new Map(inputs.map((input) => [input, UNKNOWN]))) < 2;
}

function traceChanges(past: Hindsight, start: number): Explanation {
  const steps: Step[] = [];
  const { waveform, netlist } = past;
  for (let net = start; ; ) {
    const change = past.lastChange(net);
    const kind = past.kindOf(net);
    const step = { net, level: past.level(net), time: change?.time, from: change?.from };
    steps.push(step);
    if (net < FIRST_NET) return { steps, origin: "constant" };
    if (!kind) return { steps, origin: "input" };
    if (kind === "clock") return { steps, origin: "clock" };
    if (!change) return { steps, origin: waveform.hasForgotten(net) ? "forgotten" : "power-up" };
    past.backToCauseOf(net, change);
    const cause = decisiveInput(past, net, change.to);
    if (cause === undefined) {
      if (past.time <= waveform.start) return { steps, origin: waveform.start === 0 ? "power-up" : "forgotten" };
      const isStored = kind === "dff" || kind === "latch" || kind === "read";
      return { steps, origin: isStored ? "set" : "forgotten" };
    }
    const cell = netlist.drivers[net];
    if ((kind === "dff" || kind === "latch") && cause === netlist.cells.input(cell, 1)[0]) {
      const reset = kind === "dff" ? netlist.cells.input(cell, 3)[0] : 0;
      const taken = past.level(reset) === 1 ? reset : past.fanIn.atPort(net, 0)[0];
      steps[steps.length - 1] = { ...step, took: { net: taken, time: past.time } };
    }
    net = cause;
  }
}

/**
 * Explains a word by one of its bits: the lowest that is X, or else the one that changed last.
 * `waveform` must hold all the nets of a run on the event engine, and `delays` be those of that run.
 */
export function why(waveform: Waveform, delays: Delays, nets: Nets, time: number): Explanation {
  const past = new Hindsight(waveform, delays, time);
  const unknown = nets.find((net) => past.level(net) === UNKNOWN);
  if (unknown !== undefined) return traceUnknown(past, unknown);
  const changedAt = (net: number): number => past.lastChange(net)?.time ?? -1;
  return traceChanges(
    past,
    Array.from(nets).reduce((latest, net) => (changedAt(net) > changedAt(latest) ? net : latest)),
  );
}
