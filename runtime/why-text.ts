// An explanation in words.
import type { Netlist } from "../compiler/netlist.ts";
import { UNKNOWN } from "../compiler/nets.ts";
import { formatTime } from "../compiler/timing/time.ts";
import { placeOf } from "../hdl/source.ts";
import { quote, spanOfNet } from "./faults.ts";
import { LEVEL_DIGITS } from "./follow.ts";
import type { Explanation, Origin, Step } from "./why.ts";

const ORIGINS: Readonly<Record<Origin, string>> = {
  input: "is an input",
  clock: "is a clock",
  constant: "is a constant",
  "power-up": "has had no new input since power-up",
  set: "was set from outside",
  forgotten: "got its value earlier than the record goes back",
  uninitialised: "has no `init`, and was never loaded with a known value",
  floating: "floats, as nothing drives it",
  conflict: "is driven both ways at once",
  memory: "reads a memory word that holds an X",
  loop: "is in a loop of gates that was never set",
};

/** When, which net, what it did, by which piece of source, and where that is. */
export function describeStep(netlist: Netlist, { net, level, time, from, took }: Step): string[] {
  const span = spanOfNet(netlist, net);
  const change = from === undefined ? LEVEL_DIGITS[level] : `${LEVEL_DIGITS[from]} -> ${LEVEL_DIGITS[level]}`;
  const source = span && netlist.drivers[net] >= 0 ? quote(span) : "";
  return [
    time === undefined ? "" : formatTime(time),
    netlist.netName(net),
    change,
    took ? `took ${netlist.netName(took.net)} at ${formatTime(took.time)}` : source,
    span ? placeOf(span) : "",
  ];
}

/** One sentence on where the chain ends. */
export function describeOrigin(netlist: Netlist, { steps, origin }: Explanation): string {
  const { net, time } = steps[steps.length - 1];
  const when = time === undefined ? "" : ` at ${formatTime(time)}`;
  const name = `\`${netlist.netName(net)}\``;
  const began = steps[0].level === UNKNOWN && origin !== "forgotten";
  return `${began ? `The X began${when} in ${name}` : `It goes back to ${name}${when}`}, which ${ORIGINS[origin]}.`;
}
