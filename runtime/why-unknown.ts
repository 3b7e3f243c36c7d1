// Finds where an X began.
//
// A net that turned X is followed to the moment at which it did. One that has always been X is followed to what keeps
// it so, which for a flip-flop or a latch is the last thing that it loaded.
import { FIRST_NET, FLOATING, ONE, UNKNOWN, ZERO } from "../compiler/nets.ts";
import { STORAGE } from "../compiler/timing/clocks.ts";
import type { Hindsight } from "./hindsight.ts";
import type { Explanation, Origin, Step } from "./why.ts";

/** The next net to look at, or why there is none. */
type Lead = number | Origin;

function unknownAmong(past: Hindsight, nets: Iterable<number>): number | undefined {
  for (const net of nets) if (past.level(net) >= FLOATING) return net;
  return undefined;
}

function throughLogic(past: Hindsight, net: number): Lead {
  const kind = past.kindOf(net);
  const isBus = kind === "bus" || kind === "wor" || kind === "wand";
  const ports = past.inputsWhere(net, (input) => past.level(input) >= (isBus ? UNKNOWN : FLOATING));
  if (ports.length === 0)
    return kind === "bus" && past.outputWith(net, new Map()) === UNKNOWN ? "conflict" : "power-up";
  const resolves = (inputs: readonly number[]): boolean =>
    [ZERO, ONE].some((level) => past.outputWith(net, new Map(inputs.map((input) => [input, level]))) !== UNKNOWN);
  const port = ports.length === 1 ? ports[0] : (ports.find(resolves) ?? ports[0]);
  return port.length === 1 ? port[0] : (port.find((input) => resolves([input])) ?? port[0]);
}

/** Goes back to the last moment at which one of some storage cells took something in, and returns that cell. */
function backToLoad(past: Hindsight, storage: readonly number[], loads: (cell: number) => boolean): number | undefined {
  const { cells } = past.netlist;
  for (;;) {
    const clocks = storage.map((cell) => cells.input(cell, STORAGE[cells.kind(cell)]?.clock ?? 0)[0]);
    const isLatch = cells.kind(storage[0]) === "latch";
    if (isLatch && past.level(clocks[0]) !== ZERO) return storage[0];
    const changes = clocks.flatMap((clock) => past.lastChange(clock) ?? []);
    if (changes.length === 0) return undefined;
    const last = changes.reduce((latest, change) => (change.serial > latest.serial ? change : latest));
    // A clock's first known level is no edge.
    const isEdge = last.to !== ZERO && last.from === ZERO;
    past.backTo(last, false);
    const clocked = storage.filter((_, i) => isEdge && past.lastChange(clocks[i])?.serial === last.serial);
    const loader = isLatch ? undefined : clocked.find(loads);
    if (loader !== undefined) return loader;
    past.backTo(last, true);
    if (isLatch && last.from === UNKNOWN) return undefined;
  }
}

function throughStorage(past: Hindsight, net: number, turned: boolean): Lead {
  const { cells, drivers } = past.netlist;
  const cell = drivers[net];
  const pin = (port: number): number => past.fanIn.atPort(net, port)[0];
  const isEnabled = (): boolean => past.level(pin(2)) !== ZERO;
  if (!turned && backToLoad(past, [cell], isEnabled) === undefined) return "uninitialised";
  // A control that is unknown explains a change, but not why there never was one.
  const ports = cells.kind(cell) === "latch" ? [1, 0] : [4, 1, 3, 2, 0];
  const lead = unknownAmong(past, (turned ? ports : [0, ...ports]).map(pin));
  return lead ?? (turned ? "set" : "uninitialised");
}

function throughMemory(past: Hindsight, net: number): Lead {
  const { cells, drivers } = past.netlist;
  const addressNets = cells.input(drivers[net], 0);
  const unknownAddress = unknownAmong(past, addressNets);
  if (unknownAddress !== undefined) return unknownAddress;
  const address = addressNets.map((input) => past.level(input));
  const bit = net - cells.outputs.data[drivers[net]];
  const pinsOf = (writer: number): number[] => {
    const [, data, clock, enable, lanes] = cells.at(writer).inputs;
    return [clock[0], enable[0], lanes[Math.floor((bit * lanes.length) / data.length)], data[bit]];
  };
  const writesIt = (writer: number): boolean =>
    cells.input(writer, 0).every((input, i) => past.level(input) === address[i]) &&
    pinsOf(writer).every((input, i) => i === 3 || past.level(input) !== ZERO);
  const writers = past.fanIn.writersOf(drivers[net]);
  const writer = writers.length > 0 ? backToLoad(past, writers, writesIt) : undefined;
  return (writer === undefined ? undefined : unknownAmong(past, pinsOf(writer))) ?? "memory";
}

function leadFrom(past: Hindsight, net: number): Lead {
  const kind = past.kindOf(net);
  if (!kind && net >= FIRST_NET) return "input";
  if (past.level(net) === FLOATING) return "floating";
  if (!kind) return "constant";
  const change = past.lastChange(net);
  if (change) past.backToCauseOf(net, change);
  if (kind === "read") return throughMemory(past, net);
  const lead =
    kind === "dff" || kind === "latch" ? throughStorage(past, net, change !== undefined) : throughLogic(past, net);
  return typeof lead === "string" && !change && past.waveform.hasForgotten(net) && lead !== "conflict"
    ? "forgotten"
    : lead;
}

export function traceUnknown(past: Hindsight, start: number): Explanation {
  const steps: Step[] = [];
  /** The steps of the nets that have always been X. To meet one again is to have gone round a loop. */
  const always = new Map<number, number>();
  let lead: Lead = start;
  while (typeof lead === "number") {
    const net: number = lead;
    const change = past.lastChange(net);
    const seen = change ? undefined : always.get(net);
    if (seen !== undefined) {
      const stored = steps.findIndex((step, i) => i >= seen && STORAGE[past.kindOf(step.net) ?? "buf"]);
      const origin = past.waveform.hasForgotten(net) ? "forgotten" : stored < 0 ? "loop" : "uninitialised";
      return { steps: stored < 0 ? steps : steps.slice(0, stored + 1), origin };
    }
    if (!change) always.set(net, steps.length);
    steps.push({ net, level: past.level(net), time: change?.time, from: change?.from });
    lead = leadFrom(past, net);
  }
  return { steps, origin: lead };
}
