// Draws one definition: its parts and wires at their places, with those of every part that is opened in place.
import { fail, suggest } from "../../hdl/diagnostics.ts";
import { locate } from "../netlist.ts";
import type { Nets } from "../nets.ts";
import type { Delays } from "../timing/delays.ts";
import { arrange } from "./arrange.ts";
import { connect } from "./circuit.ts";
import { coneOf, usualFocus } from "./cone.ts";
import type { Frame, Part, Point, Terminal, View, Wire } from "./diagram.ts";
import { fold } from "./fold.ts";
import { moved } from "./geometry.ts";
import { type Elk, measure } from "./layout.ts";
import { Names } from "./names.ts";
import { partsOf } from "./parts.ts";
import { roleOf } from "./roles.ts";
import { nameAt, pathAt, type Site, type Sites } from "./site.ts";
import { rectangle, type Shape } from "./symbols.ts";
import { label, widest } from "./text.ts";
import { dataPort, portUnit, type Unit, unitsOf } from "./units.ts";
import { wiresOf } from "./wires.ts";

export interface Sheet {
  readonly width: number;
  readonly height: number;
  readonly parts: readonly Part[];
  readonly wires: readonly Wire[];
  readonly frames: readonly Frame[];
  readonly notice?: string;
}

export interface Drawing {
  readonly view: View;
  readonly sites: Sites;
  readonly elk: Elk;
  readonly delays: Delays;
}

/** More than this many parts are neither quick to lay out nor possible to read. */
const MOST_PARTS = 260;
const MOST_CROSSINGS = 40;
const HEADING = 24;

function focusNets(site: Site, units: readonly Unit[], name: string): Nets {
  const { scope, signal } = locate(site.scope, name);
  const unit = units.find((one) => one.name === name && one.family !== "port");
  if (signal && scope === site.scope) return signal.nets;
  if (unit) return (unit.outputs.length > 0 ? unit.outputs : unit.inputs).flatMap(({ nets }) => [...nets]);
  const known = [...site.scope.definition.signals.keys()];
  const help = suggest(name, known, "name a wire or a part of the module that is drawn");
  return fail("unknown-name", undefined, `${site.scope.definition.name} has no wire \`${name}\``, help);
}

/** What to show of a definition: all of it with some parts folded, or else a cone. */
function chooseUnits(site: Site, view: View, names: Names, embedded: boolean): { units: Unit[]; notice?: string } {
  const { definition } = site.scope;
  const ports = [
    ...definition.inputs.map((signal) => portUnit(signal, "in")),
    ...definition.outputs.map((signal) => portUnit(signal, "out")),
  ].map((unit): Unit => (embedded ? { ...unit, symbol: "boundary" } : unit));
  const all = unitsOf(definition, names);
  const focus = embedded ? undefined : nameAt(site, view.focus);
  const isSpread = (name: string): boolean => view.open?.includes(pathAt(site, name)) ?? false;
  const units = [...ports, ...fold(all, { definition, names, isSpread, focus })];
  if (units.length <= MOST_PARTS && (embedded || !view.cone)) return { units };
  const root = focus ?? usualFocus(definition);
  const cone = coneOf([...ports, ...all], focusNets(site, all, root), names);
  const shown = cone.filter((unit) => all.includes(unit)).length;
  return { units: cone, notice: `The logic around ${root}: ${shown} of ${all.length} parts` };
}

function shifted(sheet: Sheet, by: Point, firstPart: number, firstWire: number): Sheet {
  const move = <T extends Point>(things: readonly T[]): T[] => things.map((thing) => moved(thing, by));
  const renumber = (end?: Terminal): Terminal | undefined => end && { ...end, part: end.part + firstPart };
  return {
    ...sheet,
    parts: move(sheet.parts).map((part) => ({
      ...part,
      labels: move(part.labels),
      inputs: move(part.inputs),
      outputs: move(part.outputs),
    })),
    wires: sheet.wires.map((wire) => ({
      ...wire,
      parent: wire.parent === undefined ? undefined : wire.parent + firstWire,
      routes: wire.routes.map(({ from, to, points }) => ({
        from: renumber(from),
        to: renumber(to),
        points: move(points),
      })),
      dots: move(wire.dots),
      slashes: move(wire.slashes),
      labels: move(wire.labels),
    })),
    frames: move(sheet.frames).map((frame) => ({ ...frame, label: moved(frame.label, by) })),
  };
}

/** A word-level cell's ports, cut up as its expansion has them. */
function withPortsOf(unit: Unit, site: Site, inner: Site): Unit {
  const { definition } = inner.scope;
  const instance = site.scope.definition.instances.find(({ name }) => name === unit.name);
  const given = instance?.inputs ?? site.scope.definition.cells.at(unit.cell ?? 0).inputs;
  const nets = given.flatMap((one) => [...one]);
  const inputs = definition.inputs.map(({ name, type }) => dataPort({ name, type, nets: nets.splice(0, type.width) }));
  if (instance) return { ...unit, symbol: "box", inputs };
  const { output, width } = site.scope.definition.cells.at(unit.cell ?? 0);
  const result = dataPort({
    name: definition.outputs[0].name,
    nets: Array.from({ length: width }, (_, i) => output + i),
  });
  return { ...unit, symbol: "box", title: undefined, inputs, outputs: [result] };
}

/** The frame around an opened unit. Its pins are where the inner sheet's ports are. */
function frameOf(unit: Unit, inner: Site, sheet: Sheet): Shape {
  const height = sheet.height + HEADING;
  const heightOf = (name: string, side: "inputs" | "outputs"): number => {
    const port = sheet.parts.find((part) => part.id === `${pathAt(inner, name)}$port` && part[side].length > 0);
    return HEADING + (port?.y ?? 0);
  };
  const title = label(unit.name, "name", 10, 14);
  const caption = label(inner.scope.definition.name, "caption", title.width + 18, 15);
  const width = Math.max(sheet.width, caption.x + widest([caption.text], "caption") + 10);
  return {
    width,
    height,
    outline: rectangle(width, height, 6),
    labels: [title, caption],
    inputs: unit.inputs.map(({ name }) => ({ x: 0, y: heightOf(name, "outputs") })),
    outputs: unit.outputs.map(({ name }) => ({ x: width, y: heightOf(name, "inputs") })),
  };
}

/** Lengthens the wires at an inner sheet's own ports up to the frame. */
function reachFrame(sheet: Sheet, inner: Site, frame: Shape): Sheet {
  const isPort = (end?: Terminal): boolean =>
    end !== undefined && /^[^.]*\$port$/.test(nameAt(inner, sheet.parts[end.part].id) ?? "");
  const wires = sheet.wires.map((wire) => ({
    ...wire,
    routes: wire.routes.map((route) => {
      const points = [...route.points];
      if (isPort(route.from)) points.unshift({ x: 0, y: points[0].y });
      if (isPort(route.to)) points.push({ x: frame.width, y: points[points.length - 1].y });
      return { ...route, points };
    }),
  }));
  return { ...sheet, wires };
}

export async function drawSheet(site: Site, drawing: Drawing, embedded = false): Promise<Sheet> {
  const { view, sites, elk } = drawing;
  const { definition } = site.scope;
  const names = new Names(definition);
  const { units, notice } = chooseUnits(site, view, names, embedded);
  if (notice && embedded) return { width: 0, height: 0, parts: [], wires: [], frames: [], notice };

  const notices = notice ? [notice] : [];
  const inners = new Map<string, { inner: Site; sheet: Sheet }>();
  for (const [i, unit] of units.entries()) {
    if (unit.holds !== "definition" || !view.open?.includes(pathAt(site, unit.name))) continue;
    const inner = sites.inside(site, unit.name);
    const sheet = await drawSheet(inner, drawing, true);
    if (sheet.notice)
      notices.push(sheet.parts.length > 0 ? sheet.notice : `${inner.path} is too large to open in place`);
    if (sheet.parts.length === 0) continue;
    inners.set(unit.name, { inner, sheet });
    units[i] = { ...withPortsOf(unit, site, inner), opened: true };
  }
  async function plan(tangled: boolean) {
    const { hints } = definition;
    const circuit = connect(units, {
      names,
      hints,
      tangled,
      hideClocks: view.hideClocks ?? false,
      roleOf: (nets, type) => roleOf(site.netlist, site.netlist.netsIn(site.scope, nets), type),
    });
    const opened = new Map<Unit, Shape>();
    for (const unit of circuit.units) {
      const found = unit.opened ? inners.get(unit.name) : undefined;
      if (found) opened.set(unit, frameOf(unit, found.inner, found.sheet));
    }
    return { circuit, opened, arrangement: await arrange(circuit, { elk, hints, radix: view.radix, opened }) };
  }
  const first = await plan(false);
  const tangled = first.circuit.canThin && measure(first.arrangement.layout).crossings > MOST_CROSSINGS;
  const { circuit, opened, arrangement } = tangled ? await plan(true) : first;
  const { width, height, groups } = arrangement.layout;
  const parts = partsOf(arrangement, site, drawing);
  const wires = wiresOf(arrangement, circuit, site);
  const frames = [...groups].map(([name, box]) => ({ ...box, label: label(name, "name", box.x + 10, box.y + 15) }));
  for (const [i, unit] of arrangement.units.entries()) {
    const [frame, found] = [opened.get(unit), inners.get(unit.name)];
    if (!frame || !found) continue;
    const corner = { x: parts[i].x, y: parts[i].y + HEADING };
    const sheet = shifted(reachFrame(found.sheet, found.inner, frame), corner, parts.length, wires.length);
    parts.push(...sheet.parts);
    wires.push(...sheet.wires);
    frames.push(...sheet.frames);
  }
  return { width, height, parts, wires, frames, notice: notices.join(". ") || undefined };
}
