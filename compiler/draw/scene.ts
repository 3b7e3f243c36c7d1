// A diagram as a tree of SVG elements. A file and the viewer are both made from it, and in both text stays text.
import type { Diagram, Label, Part, Route, Wire } from "./diagram.ts";
import { pathData, roundedPathData, segmentsOf } from "./geometry.ts";
import { FONTS, MONO_ADVANCE } from "./text.ts";

export interface SceneNode {
  readonly tag: string;
  readonly attributes: Readonly<Record<string, string | number | undefined>>;
  readonly children: readonly SceneNode[];
  readonly text?: string;
}

export function node(tag: string, attributes: SceneNode["attributes"], ...children: SceneNode[]): SceneNode {
  return { tag, attributes, children };
}

export function textNode(tag: string, text: string, attributes: SceneNode["attributes"] = {}): SceneNode {
  return { tag, attributes, children: [], text };
}

/** The low digits, if a value is too long for its place. */
export function fitted(text: string, { width }: Label): string {
  const room = Math.floor(width / (MONO_ADVANCE * FONTS.value.size));
  return text.length > room ? `…${text.slice(text.length - room + 1)}` : text;
}

function labelNode(label: Label, value = ""): SceneNode {
  const { text, style, align, x, y, width, height } = label;
  return textNode("text", style === "value" ? fitted(value, label) : text, {
    class: style,
    x: x + { start: 0, middle: width / 2, end: width }[align],
    y: Math.round((y + height * 0.84) * 10) / 10,
    "text-anchor": align === "start" ? undefined : align,
  });
}

/** Routes share their trunks. Each stretch is drawn once, or dashes would fill one another's gaps. */
export function routesData(routes: readonly Route[], thickness = 2): string {
  if (routes.length === 1) return pathData(routes[0].points);
  const stretches = new Map<string, [number, number][]>();
  for (const [a, b] of routes.flatMap(({ points }) => segmentsOf(points))) {
    const [line, from, to] = a.y === b.y ? [`H${a.y}`, a.x, b.x] : [`V${a.x}`, a.y, b.y];
    stretches.set(line, [...(stretches.get(line) ?? []), [Math.min(from, to), Math.max(from, to)]]);
  }
  let data = "";
  for (const [line, spans] of stretches) {
    const merged: [number, number][] = [];
    for (const [from, to] of spans.sort((a, b) => a[0] - b[0])) {
      const last = merged.at(-1);
      if (last && from <= last[1]) last[1] = Math.max(last[1], to);
      else merged.push([from, to]);
    }
    // An upright stretch reaches a little further, which fills the corners.
    const [at, reach] = [line.slice(1), thickness / 2];
    for (const [from, to] of merged)
      data += line[0] === "H" ? `M${from} ${at}H${to}` : `M${at} ${from - reach}V${to + reach}`;
  }
  return data;
}

function thicknessOf({ rail, nets }: Wire): number {
  return rail ? 5 : nets.length > 1 ? 3 : 1.5;
}

/** Some of a wire's routes, with the junction dots on them. */
export function litData(wire: Wire, routes: readonly Route[]): string {
  const { transition, dots } = wire;
  if (transition) return routes.map(({ points }) => roundedPathData(points, 9)).join("");
  const segments = routes.flatMap(({ points }) => segmentsOf(points));
  const passed = dots.filter(({ x, y }) =>
    segments.some(([a, b]) => (x - a.x) * (x - b.x) <= 0 && (y - a.y) * (y - b.y) <= 0),
  );
  return (
    routesData(routes, thicknessOf(wire)) +
    passed.map(({ x, y }) => `M${x - 3.5} ${y}a3.5 3.5 0 1 0 7 0a3.5 3.5 0 1 0 -7 0h7m-3.5 -3v6`).join("")
  );
}

function arrowData({ points }: Route): string {
  const [before, { x, y }] = points.slice(-2);
  return before.y === y
    ? `${x},${y} ${x - 9},${y - 4.5} ${x - 9},${y + 4.5}`
    : `${x},${y} ${x - 4},${y - 8} ${x + 4},${y - 8}`;
}

/** What changes as a design runs. The viewer sets the same attributes on the elements themselves. */
export interface WireState {
  readonly level?: string;
  readonly text?: string;
  readonly lit?: readonly Route[];
}

function wireNode(wire: Wire, { level, text, lit = [] }: WireState = {}): SceneNode {
  const { role, rail, nets, transition, routes } = wire;
  const classes = ["wire", role, nets.length > 1 && "wide", rail && "rail", transition && "transition"];
  const radius = rail ? 6 : nets.length > 1 ? 4.6 : 3.2;
  return node(
    "g",
    { class: classes.filter(Boolean).join(" "), "data-wire": wire.path, "data-level": level },
    node("path", { class: "line", d: transition ? litData(wire, routes) : routesData(routes, thicknessOf(wire)) }),
    ...wire.dots.map(({ x, y }) => node("circle", { class: "dot", cx: x, cy: y, r: radius })),
    ...wire.slashes.map(({ x, y }) => node("path", { class: "slash", d: `M${x - 3} ${y + 5}l7 -10` })),
    ...(transition ? [node("polygon", { class: "dot", points: arrowData(routes[0]) })] : []),
    node("path", { class: "lit", d: litData(wire, lit) }),
    ...wire.labels.map((label) => labelNode(label, text)),
  );
}

export function transformOf({ x, y }: Part): string {
  return `translate(${x} ${y})`;
}

function partNode(part: Part, { on = false, through = "" } = {}): SceneNode {
  const classes = ["part", part.family, part.opened && "opened", on && "on"];
  const transform = transformOf(part);
  const copy = part.copies
    ? [node("path", { class: "body", d: part.outline, transform: `${transform} translate(4 4)` })]
    : [];
  return node(
    "g",
    { class: classes.filter(Boolean).join(" "), "data-part": part.id },
    ...copy,
    node("path", { class: "body", d: part.outline, transform }),
    ...(part.detail ? [node("path", { class: "detail", d: part.detail, transform })] : []),
    ...(part.inputs.some((pin) => pin.through) ? [node("path", { class: "through", d: through, transform })] : []),
    ...part.labels.map((label) => labelNode(label)),
  );
}

export interface SceneState {
  readonly wires?: readonly WireState[];
  readonly parts?: readonly { readonly on: boolean; readonly through: string }[];
  /** What is drawn behind the wires to mark some of them. */
  readonly marks?: readonly SceneNode[];
}

/** Frames and opened parts lie beneath all else, and wires over the parts, since a value may stand inside one. */
export function sceneOf({ parts, wires, frames }: Diagram, state: SceneState = {}): SceneNode[] {
  // Transitions share stretches, so the lit one goes on top.
  const isRaised = (i: number): number =>
    Number(wires[i].transition !== undefined && (state.wires?.[i].lit?.length ?? 0) > 0);
  const order = [...wires.keys()].sort((a, b) => isRaised(a) - isRaised(b));
  const drawn = parts.map((part, i) => partNode(part, state.parts?.[i]));
  const framed = frames.map(({ x, y, width, height, label }) =>
    node("g", { class: "frame" }, node("rect", { x, y, width, height, rx: 8 }), labelNode(label)),
  );
  const backdrops = [
    ...frames.map((frame, i) => ({ area: frame.width * frame.height, drawn: framed[i] })),
    ...parts.flatMap((part, i) => (part.opened ? { area: part.width * part.height, drawn: drawn[i] } : [])),
  ].sort((a, b) => b.area - a.area);
  return [
    node("g", { class: "backdrops" }, ...backdrops.map((one) => one.drawn)),
    node("g", { class: "marks" }, ...(state.marks ?? [])),
    node("g", { class: "parts" }, ...drawn.filter((_, i) => !parts[i].opened && parts[i].outline !== "")),
    node("g", { class: "wires" }, ...order.map((i) => wireNode(wires[i], state.wires?.[i]))),
  ];
}

/** A band behind some routes and labels, and around some parts. */
export function haloNodes(
  kind: "marked" | "selected",
  routes: readonly Route[],
  parts: readonly Part[],
  labels: readonly Label[] = [],
): SceneNode[] {
  const behind = labels.map(({ x, y, width, height }) => `M${x} ${y + height / 2}h${width}`);
  const lines = routesData(routes) + behind.join("");
  const around = parts.map((part) =>
    node("path", { class: `halo ${kind}`, d: part.outline, transform: transformOf(part) }),
  );
  return lines ? [node("path", { class: `halo ${kind}`, d: lines }), ...around] : around;
}
