// The names that a test script can read and set.
import type { Memory, Signal } from "../../compiler/design.ts";
import { viewOf } from "../../compiler/elaborate/hierarchy.ts";
import type { Provider } from "../../compiler/elaborate/names.ts";
import { type NumberValue, number, type Value, word } from "../../compiler/elaborate/values.ts";
import type { Logic } from "../../compiler/logic.ts";
import type { Netlist } from "../../compiler/netlist.ts";
import { bits, type Type } from "../../compiler/types.ts";
import type { Computer } from "../toolchain/computer.ts";
import type { Bench } from "./bench.ts";

function sampled({ value, unknown }: Logic, type: Type): NumberValue {
  return { kind: "number", value, unknown, width: type.width, type };
}

/** Scripts name the same few wires again and again. */
function finder(netlist: Netlist): (path: string) => Signal {
  const found = new Map<string, Signal>();
  return (path) => {
    const signal = found.get(path) ?? netlist.signal(path);
    found.set(path, signal);
    return signal;
  };
}

/** Each wire as its value. Nothing is read until it is used, since reading lets the circuit settle. */
export function readable(bench: Bench): Provider {
  const { netlist } = bench;
  const find = finder(netlist);
  const words = (path: string, { words: count, type }: Memory): Value => ({
    kind: "family",
    name: path,
    at: (i) => (i >= 0 && i < count ? sampled(bench.settled().readWord(netlist.findMemory(path), i), type) : undefined),
    indices: () => (count > 1 << 16 ? [0, count - 1] : Array.from({ length: count }, (_, i) => i)),
  });
  const view = viewOf(netlist.design.top, {
    signal: (path, { type }) => sampled(bench.read(find(path)), type),
    memory: words,
  });
  return { get: view.member, names: view.names };
}

/** Each wire as its nets. */
export function settable(netlist: Netlist): Provider {
  const find = finder(netlist);
  const view = viewOf(netlist.design.top, {
    signal: (path, { type }) => word(type, find(path).nets),
    memory: (path, memory) => ({ kind: "memory", memory, index: netlist.findMemory(path), priorities: new Set() }),
  });
  return { get: view.member, names: view.names };
}

/** A machine's results, registers and counters. */
export function results(computer: () => Computer): Provider {
  const get = (name: string): Value | undefined => {
    const { console, wiring } = computer();
    if (name === "output") return { kind: "text", text: console.text };
    if (name === "cycles" || name === "instructions") return number(computer()[name]);
    const register = wiring.registers.find((one) => one.name === name);
    if (register) return sampled(computer().readRegister(register), bits(register.width));
    const count = computer().counters.get(name);
    return count === undefined ? undefined : number(count);
  };
  const names = (): string[] => [
    "output",
    "cycles",
    "instructions",
    ...computer().registers.keys(),
    ...computer().counters.keys(),
  ];
  return { get, names };
}
