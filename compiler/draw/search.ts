// From a name, a net or a place in the source to a view that shows it.
import type { Span } from "../../hdl/source.ts";
import type { Definition } from "../design.ts";
import { locate, type Netlist, pathIn, type Scope } from "../netlist.ts";
import { describeType } from "../types.ts";
import type { Hit } from "./diagram.ts";

const MOST_HITS = 40;

function hitIn(scope: Scope, name: string, about: string): Hit {
  const path = pathIn(scope, name);
  return { path, about, view: { path: pathIn(scope, ""), focus: path } };
}

/** Everything that a scope names. A part comes before the wire of the same name. */
function* namedIn({ definition }: Scope): Iterable<{ name: string; about: string; span: Span }> {
  for (const { name, span, definition: module } of definition.instances) yield { name, about: module.name, span };
  for (const { name, kind, span } of definition.memories) yield { name, about: kind, span };
  for (const { name, role, type, span } of definition.signals.values()) {
    const what = { in: "input", out: "output", wire: "wire", bus: "bus" }[role];
    yield { name, about: `${what}, ${describeType(type)}`, span };
  }
}

/** The wires and parts whose paths hold the text: first those named just so, and the outermost of those first. */
export function searchNames(netlist: Netlist, text: string): Hit[] {
  const wanted = text.trim().toLowerCase();
  if (wanted === "") return [];
  const ranks: Map<string, Hit>[] = [new Map(), new Map(), new Map(), new Map()];
  for (const scope of netlist.scopes) {
    if (scope.probe) continue;
    const prefix = scope.parent ? `${pathIn(scope, "")}.`.toLowerCase() : "";
    for (const { name, about } of namedIn(scope)) {
      const own = name.toLowerCase();
      const path = prefix + own;
      // A match must reach into the name itself, or a module's name would find all that is inside it.
      if (name.includes("$") || path.lastIndexOf(wanted) + wanted.length <= prefix.length || !path.includes(wanted))
        continue;
      const rank = ranks[path === wanted ? 0 : path.endsWith(`.${wanted}`) ? 1 : own.startsWith(wanted) ? 2 : 3];
      if (rank.size < 10 * MOST_HITS && !rank.has(path)) rank.set(path, hitIn(scope, name, about));
    }
  }
  const depth = ({ path }: Hit): number => path.split(".").length;
  const hits = ranks.flatMap((rank) => [...rank.values()].sort((a, b) => depth(a) - depth(b)));
  const field = hits.length === 0 ? hitOfPath(netlist, text.trim()) : undefined;
  return field ? [field] : hits.slice(0, MOST_HITS);
}

/** A wire, a field or slice of one, a part or a cell. */
export function hitOfPath(netlist: Netlist, path: string): Hit | undefined {
  const { scope, signal, rest } = locate(netlist.top, path);
  if (scope.probe) return undefined;
  for (const { name, about } of namedIn(scope)) if (name === rest) return hitIn(scope, name, about);
  if (signal) return hitIn(scope, rest, describeType(signal.type));
  const cell = scope.definition.cellNames.indexOf(rest);
  return cell < 0 ? undefined : hitIn(scope, rest, scope.definition.cells.kind(cell));
}

/** Shows a net where it is driven. */
export function hitOfNet(netlist: Netlist, net: number): Hit {
  const cell = netlist.drivers[net];
  const path = netlist.netName(net);
  if (cell < 0 || netlist.scopeOf(cell).probe)
    return hitOfPath(netlist, path) ?? { path, about: "", view: { path: "" } };
  const focus = netlist.find(path) ? path : netlist.cellName(cell);
  return { path: focus, about: netlist.cells.kind(cell), view: { path: pathIn(netlist.scopeOf(cell), ""), focus } };
}

const extents = new WeakMap<Definition, Span>();

/** From a module's name to the end of its last statement. */
function extentOf(definition: Definition): Span {
  const known = extents.get(definition);
  if (known) return known;
  const { span, cellSpans, signals, instances, memories, tables } = definition;
  const spans = [...cellSpans, ...[...signals.values(), ...instances, ...memories, ...tables].map((one) => one.span)];
  const last = spans.reduce((most, { source, end }) => (source === span.source ? Math.max(most, end) : most), span.end);
  // A statement that only connects wires leaves no span, so the extent runs on to the closing brace.
  const rest = span.source.text.slice(last).search(/\n[^\s/]|$/);
  const extent = { ...span, end: last + rest };
  extents.set(definition, extent);
  return extent;
}

/** What stands at an offset in a file. Of its module's instances, that nearest to `nearPath` is taken. */
export function hitAtSource(netlist: Netlist, file: string, offset: number, nearPath = ""): Hit | undefined {
  const holds = ({ source, start, end }: Span): boolean => source.path === file && start <= offset && offset <= end;
  const nearness = (scope: Scope): number => {
    const path = pathIn(scope, "");
    let shared = 0;
    while (shared < path.length && path[shared] === nearPath[shared]) shared++;
    return path === nearPath ? Infinity : shared;
  };
  const scopes = netlist.scopes.filter(({ probe, definition }) => !probe && holds(extentOf(definition)));
  if (scopes.length === 0) return undefined;
  const scope = scopes.reduce((best, one) => (nearness(one) > nearness(best) ? one : best));
  const { cellNames, cellSpans, cells, span } = scope.definition;
  const named = [...namedIn(scope)];

  // The word under the cursor, with what leads up to it, as in `alu.result`.
  const { text } = span.source;
  const before = /[\w.]*$/.exec(text.slice(Math.max(0, offset - 200), offset))?.[0] ?? "";
  const word = before + (/^\w*/.exec(text.slice(offset, offset + 200))?.[0] ?? "");
  const direct = word && hitOfPath(netlist, pathIn(scope, word));
  if (direct && direct.view.path === pathIn(scope, "")) return direct;
  const element = named.find(({ name }) => word && name.startsWith(`${word}[`));
  const placed = cellNames.map((name, cell) => ({ name, about: cells.kind(cell), span: cellSpans[cell] }));
  const [smallest] = [...placed, ...named]
    .filter((one) => holds(one.span))
    .sort((a, b) => a.span.end - a.span.start - (b.span.end - b.span.start));
  const found = element ?? smallest;
  return found && hitIn(scope, found.name, found.about);
}
