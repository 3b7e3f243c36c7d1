// The wires of a sheet: a tree for each output, and a short wire for each slice, label and constant.
import { type Arrangement, isWired } from "./arrange.ts";
import type { Circuit, Sink, Source } from "./circuit.ts";
import type { Point, Route, Terminal, Wire } from "./diagram.ts";
import type { Lead } from "./footprint.ts";
import { moved } from "./geometry.ts";
import { treeOf } from "./routes.ts";
import { netsAt, pathAt, placeAt, type Site } from "./site.ts";
import type { Port } from "./units.ts";
import { formatOf } from "./values.ts";

interface Stop extends Lead {
  readonly terminal: Terminal;
  readonly first: Point;
  readonly last: Point;
}

function stopsOf({ footprints, layout }: Arrangement): (port: Port) => Stop {
  const stops = new Map<Port, Stop>();
  for (const [part, footprint] of footprints.entries()) {
    const corner = layout.blocks[part];
    for (const side of ["inputs", "outputs"] as const) {
      for (const [pin, lead] of footprint[side].entries()) {
        const points = lead.points.map((point) => moved(point, corner));
        stops.set(footprint.unit[side][pin], {
          points,
          labels: lead.labels.map((label) => moved(label, corner)),
          slashes: lead.slashes.map((slash) => moved(slash, corner)),
          terminal: { part, pin },
          first: points[0],
          last: points[points.length - 1],
        });
      }
    }
  }
  return (port) => stops.get(port) as Stop;
}

export function wiresOf(arrangement: Arrangement, circuit: Circuit, site: Site): Wire[] {
  const { layout, linkOf } = arrangement;
  const stopAt = stopsOf(arrangement);
  const wires: Wire[] = [];

  function addTrunk(source: Source): void {
    const { unit, port, signals, name, type, role } = source;
    const drivers = circuit.rails.get(unit);
    const own = stopAt(port);
    const starts = drivers?.map((driver) => stopAt(driver.port)) ?? [own];
    const readers = source.sinks.filter(isWired).map((sink) => ({ ...stopAt(sink.port), sliced: sink.slice }));
    const lines = [
      ...[source, unit].flatMap((owner) => layout.lines[linkOf.get(owner) ?? -1] ?? []),
      ...[own, ...starts, ...(drivers ? [stopAt(unit.inputs[0])] : [])].map(({ points }) => points),
      ...readers.flatMap(({ points, sliced }) => (sliced ? [] : [points])),
    ];
    const ends: (Pick<Route, "to"> & { at: Point })[] = readers.map(({ terminal, first, last, sliced }) => {
      return { to: terminal, at: sliced ? first : last };
    });
    if (ends.length === 0) ends.push({ at: own.last });
    const tree = treeOf(lines, [own.first, ...starts.map(({ first }) => first), ...ends.map(({ at }) => at)]);
    wires.push({
      path: pathAt(site, name),
      aliases: signals.flatMap((signal) => (signal.name === name ? [] : pathAt(site, signal.name))),
      role,
      nets: netsAt(site, port.nets),
      format: formatOf(type),
      rail: drivers !== undefined,
      tristate: drivers && unit.cell !== undefined && site.scope.definition.cells.kind(unit.cell) === "bus",
      routes: starts.flatMap(({ terminal, first }) =>
        ends.map(({ to, at }) => ({ from: terminal, to, points: tree.between(first, at) })),
      ),
      dots: tree.dots,
      slashes: own.slashes,
      labels: [own, ...readers.filter(({ sliced }) => !sliced)].flatMap(({ labels }) => labels),
      place: placeAt(unit.family === "module" ? (signals[0]?.span ?? unit.span) : unit.span),
    });
  }

  function addBranch({ unit, port, source, slice, role, tag }: Sink, parent?: number): void {
    const { points, labels, terminal } = stopAt(port);
    const type = slice?.type ?? source?.type;
    wires.push({
      path: source ? pathAt(site, source.name + (slice?.steps ?? "")) : (tag ?? ""),
      aliases: [],
      role,
      nets: netsAt(site, port.nets),
      format: type ? formatOf(type) : {},
      parent,
      routes: [{ to: terminal, points }],
      dots: [],
      slashes: [],
      labels,
      place: parent === undefined ? placeAt(unit.span) : wires[parent].place,
    });
  }

  const railDrivers = new Set([...circuit.rails.values()].flat());
  for (const source of circuit.sources.values()) {
    if (railDrivers.has(source)) continue;
    const parent = wires.length;
    addTrunk(source);
    for (const sink of source.sinks) if (sink.slice || !isWired(sink)) addBranch(sink, parent);
  }
  for (const sink of circuit.sinks.values()) if (!sink.source) addBranch(sink);
  return wires;
}
