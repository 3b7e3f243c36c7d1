// What a sample means for a diagram: each wire's level and value, the paths in use, and the gates about to change.
import { CELL_KINDS } from "../cells/kinds.ts";
import { type Logic, ones } from "../logic.ts";
import { FIRST_NET, netRange, ONE } from "../nets.ts";
import type { Condition, Diagram, Overlay, Part, Pin, Route, Sample, Terminal, Wire } from "./diagram.ts";
import { Levels, valueText } from "./values.ts";

export type Level = "0" | "1" | "x" | "z" | "word" | "conflict";

export interface WireActivity {
  readonly value: Logic;
  readonly level: Level;
  readonly text: string;
  /** The routes whose value is put to use. */
  readonly lit: readonly Route[];
}

export interface PartActivity {
  /** An enabled driver or register, or the current state. */
  readonly on: boolean;
  /** The way through a mux, as SVG path data. */
  readonly through: string;
  /** If its inputs call for another output than it has: the delay that it is waiting out, in picoseconds. */
  readonly waiting?: number;
}

export interface Activity {
  readonly wires: readonly WireActivity[];
  readonly parts: readonly PartActivity[];
}

function isFloating({ value, unknown }: Logic, width: number): boolean {
  return value === 0n && unknown === ones(width);
}

function levelOf(wire: Wire, logic: Logic, driven: readonly Logic[]): Level {
  const { value, unknown } = logic;
  // The drivers tell, as the cycle engine has no X to put on the bus.
  const highs = driven.reduce((mask, one) => mask | (one.value & ~one.unknown), 0n);
  const lows = driven.reduce((mask, one) => mask | ~(one.value | one.unknown), 0n);
  if (highs & lows) return "conflict";
  if (unknown === 0n) return wire.nets.length > 1 ? "word" : value ? "1" : "0";
  return isFloating(logic, wire.nets.length) ? "z" : "x";
}

function waitingOf({ cell }: Part, levels: Levels): number | undefined {
  if (!cell) return undefined;
  const inputs = cell.inputs.map((nets) => levels.read(nets));
  const next = CELL_KINDS[cell.kind].evaluate?.(inputs, cell);
  const now = levels.read(netRange(cell.output, cell.width));
  if (!next || (next.value === now.value && next.unknown === now.unknown)) return undefined;
  return cell.width === 1 && next.value === 0n ? cell.fall : cell.rise;
}

function stateActivity({ parts, wires, register }: Diagram, levels: Levels): Activity {
  const [now, next] = [register?.now, register?.next].map((nets) => {
    const { value, unknown } = levels.read(nets ?? []);
    return unknown ? undefined : value;
  });
  const moving = register !== undefined && levels.level(register.enable) === ONE;
  return {
    parts: parts.map(({ code }) => ({ on: code === now, through: "" })),
    wires: wires.map(({ transition, routes }) => {
      const lit = moving && transition?.[0] === now && transition?.[1] === next ? routes : [];
      return { value: { value: 0n, unknown: 0n }, level: "word", text: "", lit };
    }),
  };
}

/** Walks back from the parts where paths end, through the pins that are heeded. */
function routesInUse({ parts, wires }: Diagram, heeds: (pin: Pin) => boolean, drives: (from: Terminal) => boolean) {
  const into = parts.map((): [Wire, Route][] => []);
  const live = new Set(parts.flatMap(({ sink }, part) => (sink ? part : [])));
  const labelled = new Set(wires.map(({ parent }) => parent));
  for (const [index, wire] of wires.entries()) {
    for (const route of wire.routes) {
      if (route.to) into[route.to.part].push([wire, route]);
      else if (route.from && !labelled.has(index) && parts[route.from.part].outputs.length === 1)
        live.add(route.from.part);
    }
  }
  const used = new Set<Route>();
  for (const part of live) {
    for (const [wire, route] of into[part]) {
      if (!route.to || !heeds(parts[part].inputs[route.to.pin])) continue;
      const stubs = wire.parent === undefined ? [] : wires[wire.parent].routes;
      for (const one of [route, ...stubs]) {
        if (one.from && wire.rail && !drives(one.from)) continue;
        if (one === route || !one.to) used.add(one);
        if (one.from) live.add(one.from.part);
      }
    }
  }
  return used;
}

export function activityOf(diagram: Diagram, sample: Sample): Activity {
  const levels = new Levels(diagram, sample);
  if (diagram.register) return stateActivity(diagram, levels);
  const { parts, wires, view } = diagram;
  const holds = ({ nets, values }: Condition): boolean => {
    const { value, unknown } = levels.read(nets);
    return unknown === 0n && values.includes(value);
  };
  const heeds = ({ when, guards }: Pin): boolean => (when ? holds(when) : (guards?.some(holds) ?? true));
  const netsFrom = ({ part, pin }: Terminal): readonly number[] => parts[part].outputs[pin].nets;
  const drives = (from: Terminal): boolean => !isFloating(levels.read(netsFrom(from)), netsFrom(from).length);
  const used = routesInUse(diagram, heeds, drives);
  return {
    wires: wires.map((wire) => {
      const value = levels.read(wire.nets);
      const driven = wire.tristate ? wire.routes.flatMap(({ from }) => (from ? levels.read(netsFrom(from)) : [])) : [];
      const level = levelOf(wire, value, driven);
      const text = valueText(value, wire.nets.length, wire.format, view.radix ?? "hex");
      const lit = level === "word" ? wire.routes.filter((route) => used.has(route)) : [];
      return { value, level, text: level !== "conflict" ? text : wire.nets.length > 24 ? "conflict" : "X", lit };
    }),
    parts: parts.map((part) => {
      const chosen = part.inputs.filter((pin) => pin.when && heeds(pin));
      const isMux = part.inputs.some(({ use }) => use === "way");
      const through = isMux ? chosen.map((pin) => pin.through).join("") : "";
      return { on: !isMux && chosen.length > 0, through, waiting: waitingOf(part, levels) };
    }),
  };
}

/** The parts that drive one of an overlay's nets, and each wire's routes that lead from one to the next. */
export function overlaid({ parts, wires }: Diagram, { nets }: Overlay): { parts: boolean[]; routes: Route[][] } {
  const chain = new Set(nets.filter((net) => net >= FIRST_NET));
  const onChain = (word: Pick<Pin, "nets">): boolean => word.nets.some((net) => chain.has(net));
  const marked = parts.map(({ outputs, inputs }) => (outputs.length > 0 ? outputs : inputs).some(onChain));
  const follows = ({ from, to }: Route): boolean =>
    (!from || marked[from.part]) && (!to || (marked[to.part] && onChain(parts[to.part].inputs[to.pin])));
  const continued = new Set(wires.flatMap((wire) => (wire.routes.some(follows) ? (wire.parent ?? []) : [])));
  const routes = wires.map((wire, index) => {
    if (!onChain(wire)) return [];
    const onward = wire.routes.filter(follows);
    // Where the chain ends, its last wire is marked as a whole.
    const ends = onward.length === 0 && wire.parent === undefined && !continued.has(index);
    return ends ? wire.routes.filter(({ from }) => !from || marked[from.part]) : onward;
  });
  return { parts: marked, routes };
}
