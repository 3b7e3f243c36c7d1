// Lays out one circuit: first with loose pins, to learn the order that crosses least, and then for good.
import type { LayoutHints } from "../design.ts";
import type { Circuit, Sink, Source } from "./circuit.ts";
import type { Radix } from "./diagram.ts";
import type { End, Link, Member } from "./flow.ts";
import { type Footprint, footprintOf } from "./footprint.ts";
import { layOutIslands } from "./islands.ts";
import { type Block, bestOf, type Elk, type Layout, layOut } from "./layout.ts";
import type { Shape } from "./symbols.ts";
import { textWidth } from "./text.ts";
import { isGate, type Port, type Unit } from "./units.ts";

export interface Arrangement {
  /** The circuit's units, in the order of `footprints` and of the layout's blocks. */
  readonly units: readonly Unit[];
  readonly footprints: readonly Footprint[];
  /** For each source and each rail, its index among the layout's lines. */
  readonly linkOf: ReadonlyMap<Source | Unit, number>;
  readonly layout: Layout;
}

export interface ArrangeRequest {
  readonly elk: Elk;
  readonly hints: LayoutHints;
  readonly radix?: Radix;
  /** The frames of the units that are opened in place. */
  readonly opened: ReadonlyMap<Unit, Shape>;
}

// Each pass takes time, so larger circuits get fewer.
const MOST_FOR_TWO_PASSES = 120;
const MOST_FOR_FRESH_PINS = 24;

export function isWired(sink: Sink | undefined): boolean {
  return sink !== undefined && sink.tag === undefined;
}

/** As they are written, with inputs first and outputs last. An inner expression ends before the one around it. */
function inWrittenOrder(units: readonly Unit[], { sinks }: Circuit): Unit[] {
  const side = ({ family, symbol, inputs, outputs }: Unit): number =>
    family === "port" || symbol === "in" || symbol === "out" ? Math.sign(inputs.length - outputs.length) : 0;
  // A bus comes after its drivers, and so does a join of many: if there is feedback, it then takes one wire.
  const end = ({ symbol, inputs, span }: Unit): number => {
    if (symbol === "join" && inputs.length < 3) return span.end - 0.5;
    if (symbol !== "rail" && symbol !== "join") return span.end;
    return Math.max(...inputs.map((port) => sinks.get(port)?.source?.unit.span.end ?? 0)) + 0.5;
  };
  const ends = new Map(units.map((unit) => [unit, end(unit)]));
  return units.toSorted(
    (a, b) => side(a) - side(b) || (ends.get(a) ?? 0) - (ends.get(b) ?? 0) || b.span.start - a.span.start,
  );
}

/** The name of the statement that placed a unit, without an index. */
function statementOf({ name }: Unit): string {
  return name.replace(/[$[{…].*/, "");
}

function weightOf({ role, type }: Source): number {
  return role !== "data" ? 1 : type.width > 8 ? 4 : 2;
}

export async function arrange(circuit: Circuit, { elk, hints, radix, opened }: ArrangeRequest): Promise<Arrangement> {
  const units = inWrittenOrder(circuit.units, circuit);
  const groupOfName = new Map([...hints.groups].flatMap(([group, names]) => names.map((name) => [name, group])));
  const groups = units.map((unit) =>
    unit.family === "port" && unit.symbol !== "clock"
      ? undefined
      : (groupOfName.get(unit.name) ?? groupOfName.get(statementOf(unit))),
  );
  const memberNamed = (name: string): Member[] => {
    if (groups.includes(name)) return [name];
    const inner = (test: (unit: Unit) => boolean) =>
      units.findLastIndex((unit) => unit.family !== "port" && test(unit));
    const exact = inner((unit) => unit.name === name);
    const block = exact >= 0 ? exact : inner((unit) => statementOf(unit) === name);
    return block >= 0 ? [block] : [];
  };
  const orders = hints.orders.map((order) => order.flatMap(memberNamed));
  const groupWidths = new Map([...hints.groups.keys()].map((name) => [name, textWidth(name, "name") + 20]));
  const isLoose = (unit: Unit): boolean =>
    !opened.has(unit) && (isGate(unit.symbol) || unit.symbol === "box" || unit.symbol === "expression");

  async function pass(drawn: readonly Unit[], above: ReadonlySet<number>, loose: boolean, attempt: number) {
    const ends = new Map<Port, End>();
    const footprints = drawn.map((unit, block) => {
      const isRail = circuit.rails.has(units[block]);
      for (const [port, input] of unit.inputs.entries()) ends.set(input, { block, port: isRail ? 0 : port });
      for (const [port, output] of unit.outputs.entries()) ends.set(output, { block, port });
      return footprintOf(unit, {
        circuit,
        radix,
        isRail,
        fromAbove: above.has(block),
        shape: opened.get(units[block]),
      });
    });
    const blocks = footprints.map(({ unit, width, height, inputs, outputs, solids, origin }, i): Block => {
      const isEdge =
        unit.symbol === "boundary" || (unit.family === "port" && unit.symbol !== "clock" && !circuit.loosePorts);
      return {
        width,
        height,
        west: inputs.slice(0, circuit.rails.has(units[i]) ? 1 : undefined).map(({ points }) => points[0]),
        east: outputs.map(({ points }) => points[points.length - 1]),
        solids,
        kind: `${groups[i]} ${unit.family === "gate" && unit.symbol !== "tri" ? unit.family : unit.symbol}`,
        anchor: origin.x + (unit.symbol === "in" ? footprints[i].shape.width : 0),
        loose: loose && isLoose(units[i]),
        column: isEdge ? (inputs.length === 0 ? "first" : "last") : undefined,
        group: groups[i],
      };
    });
    const links: Link[] = [];
    const linkOf = new Map<Source | Unit, number>();
    const endsOf = (ports: readonly { port: Port }[]): End[] => ports.flatMap(({ port }) => ends.get(port) ?? []);
    for (const [rail, drivers] of circuit.rails) {
      linkOf.set(rail, links.length);
      links.push({ sources: endsOf(drivers), sinks: endsOf([{ port: rail.inputs[0] }]), weight: 10, rail: true });
    }
    for (const source of circuit.sources.values()) {
      const sinks = source.sinks.filter((sink) => isWired(sink) && !circuit.rails.has(sink.unit));
      if (sinks.length === 0) continue;
      linkOf.set(source, links.length);
      links.push({
        sources: endsOf([source]),
        sinks: endsOf(sinks),
        weight: weightOf(source),
        rail: circuit.rails.has(source.unit),
      });
    }
    const layout = await (loose ? layOut : layOutIslands)(elk, { blocks, links, orders, groupWidths, attempt });
    return { units, footprints, linkOf, layout };
  }

  async function orderPins(attempt: number) {
    if (units.length > MOST_FOR_TWO_PASSES) return { drawn: units, above: new Set<number>() };
    const { layout, footprints } = await pass(units, new Set(), true, attempt);
    const drawn = units.map((unit, i) => {
      if (!isLoose(unit)) return unit;
      const { west, east } = layout.blocks[i];
      const sorted = (ports: readonly Port[], heights: readonly number[], wired: (port: Port) => boolean): Port[] => {
        const lines = ports.filter(wired).sort((a, b) => heights[ports.indexOf(a)] - heights[ports.indexOf(b)]);
        return [...lines, ...ports.filter((port) => !wired(port))];
      };
      return {
        ...unit,
        inputs: sorted(unit.inputs, west, (port) => isWired(circuit.sinks.get(port))),
        outputs: sorted(unit.outputs, east, (port) => circuit.sources.get(port)?.sinks.some(isWired) ?? false),
      };
    });
    const above = new Set<number>();
    for (const [i, { shape, height }] of footprints.entries()) {
      const sink = circuit.sinks.get(units[i].inputs[shape.inputs.findIndex(({ upright }) => upright)]);
      const driver = sink?.source && isWired(sink) ? units.indexOf(sink.source.unit) : -1;
      if (driver < 0) continue;
      if (layout.blocks[driver].y + footprints[driver].height / 2 < layout.blocks[i].y + height / 4) above.add(i);
    }
    return { drawn, above };
  }

  const first = await orderPins(1);
  return bestOf(units.length, async (attempt) => {
    const { drawn, above } = attempt === 1 || units.length > MOST_FOR_FRESH_PINS ? first : await orderPins(attempt);
    return pass(drawn, above, false, attempt);
  });
}
