// Compiled code says only that something is wrong. This finds out what.
import type { Netlist } from "../../compiler/netlist.ts";
import { netRange } from "../../compiler/nets.ts";
import type { LatchworkError } from "../../hdl/diagnostics.ts";
import { FanIn } from "../fan-in.ts";
import { assertionFailed, busConflict, neverSettles } from "../faults.ts";
import type { Check, Circuit } from "./circuit.ts";
import { eachComponent } from "./components.ts";
import type { Interpreter } from "./interpreter.ts";
import type { Moment } from "./timeline.ts";

/** How many times a restless circuit is run on, to see which of its bits move. */
const TRIALS = 4;

function failing(checks: readonly Check[], interpreter: Interpreter): number {
  const check = checks.find(({ when }) => interpreter.value(when) === 1n);
  if (!check) throw new Error("the fault is gone");
  return check.cell;
}

export function explainAssertion(circuit: Circuit, interpreter: Interpreter, { time, cycle }: Moment): LatchworkError {
  return assertionFailed(circuit.netlist, failing(circuit.assertions, interpreter), time, cycle);
}

export function explainConflict(circuit: Circuit, interpreter: Interpreter, { time }: Moment): LatchworkError {
  const cell = failing(circuit.conflicts, interpreter);
  const drivers = circuit.netlist.cells.at(cell).inputs.map((nets) => interpreter.peek(nets));
  const lowsOf = drivers.map(({ value, unknown }) => ~(value | unknown));
  const both = drivers.reduce((all, { value }) => all | value, 0n) & lowsOf.reduce((all, lows) => all | lows);
  const flag = both & -both;
  const ports = [drivers.findIndex(({ value }) => value & flag), lowsOf.findIndex((lows) => lows & flag)];
  const bit = flag.toString(2).length - 1;
  return busConflict(circuit.netlist, cell, time, bit, [Math.min(...ports), Math.max(...ports)]);
}

/** A shortest loop through one of `starts`, in the direction in which changes travel. */
function loopThrough(netlist: Netlist, starts: readonly number[]): number[] {
  const fanIn = new FanIn(netlist);
  const known = new Map<number, number[]>();
  const triggers = (net: number): number[] => known.get(net) ?? known.set(net, fanIn.triggers(net)).get(net) ?? [];
  const dependencies = {
    size: netlist.netCount,
    degree: (net: number) => triggers(net).length,
    edge: (net: number, i: number) => triggers(net)[i],
  };
  const wanted = new Set(starts);
  let start: number | undefined;
  eachComponent(dependencies, starts, (_, loop) => {
    start ??= loop?.find((net) => wanted.has(net));
  });
  if (start === undefined) return starts.slice(0, 1);
  const feeds = new Map(triggers(start).map((net) => [net, start as number]));
  for (const net of feeds.keys()) for (const trigger of triggers(net)) if (!feeds.has(trigger)) feeds.set(trigger, net);
  const loop = [start];
  for (let net = feeds.get(start); net !== undefined && net !== start; net = feeds.get(net)) loop.push(net);
  return loop;
}

/** `round` lets the circuit change once more. */
export function explainUnrest(
  { netlist }: Circuit,
  interpreter: Interpreter,
  { time }: Moment,
  round: () => void,
): LatchworkError {
  const { cells } = netlist;
  const stored = netRange(0, cells.count)
    .filter((cell) => cells.kind(cell) === "dff" || cells.kind(cell) === "latch")
    .flatMap((cell) => netRange(cells.outputs.data[cell], cells.widths.data[cell]));
  const levels = (): bigint[] => stored.map((net) => interpreter.peek([net]).value);
  const [before, moving] = [levels(), new Set<number>()];
  for (let trial = 0; trial < TRIALS; trial++) {
    round();
    for (const [i, level] of levels().entries()) if (level !== before[i]) moving.add(stored[i]);
  }
  return neverSettles(netlist, loopThrough(netlist, moving.size > 0 ? [...moving] : stored), time);
}
