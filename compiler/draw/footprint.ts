// A symbol with the text and short wires around it. The layout keeps all else out, so no label is ever covered.
import type { Type } from "../types.ts";
import type { Circuit, Sink, Source } from "./circuit.ts";
import type { Box, Label, Point, Radix } from "./diagram.ts";
import { boundsOf, moved } from "./geometry.ts";
import { GRID } from "./layout.ts";
import { type PinSpot, point, type Shape, SYMBOLS } from "./symbols.ts";
import { label, textWidth, widest } from "./text.ts";
import { givenName, type Unit } from "./units.ts";
import { formatOf, longestValue } from "./values.ts";

/** The short wire at a pin, from left to right. */
export interface Lead {
  readonly points: readonly Point[];
  readonly labels: readonly Label[];
  readonly slashes: readonly Point[];
}

/** Leads are placed from the footprint's corner, and what is in the shape from `origin`. */
export interface Footprint {
  /** With its pins in the order drawn. */
  readonly unit: Unit;
  readonly shape: Shape;
  readonly origin: Point;
  readonly width: number;
  readonly height: number;
  readonly inputs: readonly Lead[];
  readonly outputs: readonly Lead[];
  /** All that it holds. */
  readonly solids: readonly Box[];
}

export interface FootprintRequest {
  readonly circuit: Circuit;
  readonly radix?: Radix;
  readonly isRail: boolean;
  readonly fromAbove: boolean;
  /** In place of the unit's usual symbol. */
  readonly shape?: Shape;
}

const TAG_LEAD = 12;
const TEXT_RISE = 9;
/** How far a footprint may reach into the space that the layout leaves around it. */
const OVERHANG = 3;

function valueWidth(type: Type, radix: Radix | undefined): number {
  return radix ? textWidth("0".repeat(longestValue(type.width, formatOf(type), radix)), "value") : 0;
}

/** What is written on the wire into a pin: the slice that it takes. */
function leadText({ unit, slice, tag }: Sink): string {
  if (tag !== undefined) return "";
  const steps = slice?.text("") ?? "";
  return unit.symbol === "boundary" ? `${unit.name} ${steps}`.trim() : steps === unit.name ? "" : steps;
}

function inputLead(sink: Sink, spot: PinSpot, shape: Shape): Lead {
  const { tag } = sink;
  const text = leadText(sink);
  const room = text ? widest([text], "net") + 8 : 4;
  if (!spot.upright) {
    const start = { x: tag === undefined ? -room : -TAG_LEAD, y: spot.y };
    const written =
      tag === undefined
        ? label(text, "net", -5, spot.y - TEXT_RISE, "end")
        : label(tag, "net", start.x - 3, spot.y, "end");
    return { points: [start, spot], labels: [written], slashes: [] };
  }
  const [edge, away] = spot.y < shape.height / 2 ? [0, -1] : [shape.height, 1];
  if (tag !== undefined) {
    const start = { x: spot.x, y: edge + away * 5 };
    return { points: [start, spot], labels: [label(tag, "net", spot.x, start.y + away * 7, "middle")], slashes: [] };
  }
  const { y: level } = shape.outputs[0];
  const turn = { x: spot.x, y: level + away * GRID * Math.ceil((Math.abs(edge - level) + 8) / GRID) };
  const labels = [label(text, "net", spot.x, turn.y + away * TEXT_RISE, "end")];
  return { points: [{ x: Math.min(0, spot.x - room), y: turn.y }, turn, spot], labels, slashes: [] };
}

/** A wire's name, unless the symbols at its ends already say it. */
function wireName({ unit, port, signals, name, sinks, label: invented }: Source, { sources }: Circuit): string {
  if (invented) return invented;
  if (unit.symbol === "boundary") return unit.name;
  if (unit.symbol === "in") return "";
  const isUnique = ![...sources.keys()].some((other) => other !== port && other.name === port.name);
  const said = [unit.title, isUnique ? port.name : undefined, `${unit.title}.${port.name}`];
  if (sinks.some(({ tag }) => tag !== undefined)) return said.includes(name) ? "" : name;
  said.push(port.name);
  for (const sink of sinks) if (!sink.slice && sink.unit.family === "port") said.push(sink.unit.name);
  const best = signals[0]?.name ?? "";
  return said.includes(best) || best.includes(".") ? "" : (givenName(best) ?? "");
}

function outputLead(source: Source, spot: Point, shape: Shape, request: FootprintRequest): Lead {
  const { unit, type, sinks } = source;
  const feedsRail = sinks.some((sink) => request.circuit.rails.has(sink.unit));
  if (feedsRail) return { points: [spot, { x: spot.x + 6, y: spot.y }], labels: [], slashes: [] };
  const marked = type.width > 1 && unit.symbol !== "boundary";
  const left = spot.x + (unit.copies ? 4 : 0);
  const labels = marked ? [label(`${type.width}`, "width", left + 4, spot.y + 10)] : [];
  const slashes = marked ? [{ x: left + 9, y: spot.y }] : [];
  const name = wireName(source, request.circuit);
  // Text keeps clear of the width under the output above.
  const start = left + (shape.outputs.length > 1 ? 22 : marked ? 17 : 5);
  const named = label(name, "net", start, spot.y - TEXT_RISE);
  labels.push(named);
  const width = valueWidth(type, request.radix);
  // Under the wire there is room for the value only if no other output comes next.
  const under = name !== "" && !shape.outputs.some(({ y }) => y > spot.y && y <= spot.y + 2 * GRID);
  const beside = under
    ? { x: marked ? left + 9 + labels[0].width : start, y: spot.y + 3 }
    : { x: name ? start + named.width + 6 : start, y: spot.y - 15 };
  const value = { text: "", style: "value", align: "start", ...beside, width, height: 12 } as const;
  if (width > 0) labels.push(shape.value ? { ...value, ...shape.value, align: "middle" } : value);
  const end = labels.reduce((right, one) => Math.max(right, one.x + one.width + 4), spot.x + 8);
  return { points: [spot, { x: Math.ceil(end), y: spot.y }], labels, slashes };
}

export function footprintOf(unit: Unit, request: FootprintRequest): Footprint {
  const { circuit, radix, isRail, fromAbove } = request;
  const sinks = unit.inputs.flatMap((port) => circuit.sinks.get(port) ?? []);
  const sources = unit.outputs.flatMap((port) => circuit.sources.get(port) ?? []);
  const wish = {
    valueWidth: sources[0] ? valueWidth(sources[0].type, radix) : 0,
    fromAbove: fromAbove && !unit.copies,
    tagged: sinks.map(({ tag }) => tag !== undefined),
  };
  const drawn = request.shape ?? (isRail ? point : SYMBOLS[unit.symbol])(unit, wish);
  const count = unit.copies ? [label(`${unit.copies} ×`, "caption", 0, -TEXT_RISE)] : [];
  const shape = { ...drawn, labels: [...drawn.labels, ...count].filter(({ text }) => text !== "") };

  const inputs = sinks.map((sink, i) => inputLead(sink, shape.inputs[i], shape));
  const outputs = sources.map((source, i) => outputLead(source, shape.outputs[i], shape, request));
  const written = ({ labels }: Lead): Label[] => labels.filter(({ width }) => width > 0);
  const solids = [
    { x: 0, y: 0, width: shape.width, height: shape.height + (unit.copies ? 4 : 0) },
    ...shape.labels,
    ...[...inputs, ...outputs].flatMap((lead) => [boundsOf(lead.points), ...written(lead)]),
  ].map((one) =>
    boundsOf([
      { x: Math.floor(one.x), y: one.y },
      { x: Math.ceil(one.x + one.width), y: one.y + one.height },
    ]),
  );
  const bounds = boundsOf(solids);
  const level = (shape.outputs[0] ?? shape.inputs[0])?.y ?? 0;
  const onGrid = (length: number): number => GRID * Math.max(0, Math.ceil((length - OVERHANG) / GRID));
  // Ports of one line stack as closely as the pins that they lead to.
  const slim = unit.family === "port" && level - bounds.y <= 9 && bounds.y + bounds.height - level <= 15;
  const origin = { x: -bounds.x, y: (slim ? GRID / 2 : onGrid(level - bounds.y)) - level };
  const settle = (lead: Lead): Lead => ({
    points: lead.points.map(({ x, y }) => moved({ x, y }, origin)),
    labels: written(lead).map((one) => moved(one, origin)),
    slashes: lead.slashes.map((one) => moved(one, origin)),
  });
  return {
    unit,
    shape,
    origin,
    width: bounds.width,
    height: slim ? GRID : onGrid(origin.y + bounds.y + bounds.height),
    inputs: inputs.map(settle),
    outputs: outputs.map(settle),
    solids: solids.map((one) => moved(one, origin)),
  };
}
