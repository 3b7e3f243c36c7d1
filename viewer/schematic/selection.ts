// What is known about the selected wire or part, and where one can go from it.
import type { Diagram, Part, Place, Route, Terminal, View, Wire } from "../../compiler/draw/diagram.ts";
import { nameAt } from "../../compiler/draw/site.ts";
import { FIRST_NET } from "../../compiler/nets.ts";

/** A wire or a part, by its index in the diagram. */
export interface Target {
  readonly kind: "wire" | "part";
  readonly index: number;
}

export interface Selection {
  readonly kind: Target["kind"];
  readonly path: string;
  readonly about: string;
  /** The netlist's nets: a wire's own, or a part's first output's. Inside a word-level cell there are none. */
  readonly nets: readonly number[];
  readonly drivers: readonly string[];
  readonly readers: readonly string[];
  readonly place?: Place;
  readonly dive?: View;
  /** The same view with this part opened in place, or closed again if `opened`. */
  readonly toggle?: View;
  readonly opened?: boolean;
  /** Only the logic around it. */
  readonly cone?: View;
}

function pathOf({ id }: Part): string {
  return id.replace(/\$port'*$/, "");
}

/** A wire with its labels and slices. A label stands for all the labels and lines that carry the same nets. */
export function kinOf({ wires }: Diagram, index: number): Wire[] {
  const wire = wires[index];
  const trunk = wire.parent ?? index;
  const shares = (other: Wire): boolean => other.nets.some((net) => wire.nets.includes(net));
  return wires.filter((other, i) => i === trunk || (other.parent === trunk && shares(other)));
}

export function routesOf(diagram: Diagram, index: number): Route[] {
  const { parent } = diagram.wires[index];
  // Of the word that a slice comes from, only the ways to such slices count.
  const kin = kinOf(diagram, index);
  const ends = kin.flatMap((wire) => (wire.parent === undefined ? [] : wire.routes.map(({ to }) => to)));
  const leadsThere = ({ to }: Route): boolean => !to || ends.some((end) => end?.part === to.part && end.pin === to.pin);
  const isSlice = parent !== undefined && diagram.wires[parent].nets.length !== diagram.wires[index].nets.length;
  return kin.flatMap(({ routes }) => (isSlice ? routes.filter(leadsThere) : routes));
}

/** The indices of the wires at a part's pins, inputs first. */
export function wiresAt({ wires }: Diagram, part: number): number[] {
  const at = (side: "from" | "to") =>
    wires.flatMap(({ routes }, i) => (routes.some((route) => route[side]?.part === part) ? i : []));
  const inputs = at("to");
  const sliced = new Set(inputs.map((i) => wires[i].parent));
  return [...new Set([...inputs.filter((i) => !sliced.has(i)), ...at("from")])];
}

function toggled(view: View, { id, opened, foldsInto }: Part): Pick<Selection, "toggle" | "opened"> {
  const open = view.open ?? [];
  const closing = opened ? id : opened === undefined ? foldsInto : undefined;
  if (closing !== undefined) return { opened: true, toggle: { ...view, open: open.filter((one) => one !== closing) } };
  return opened === false ? { opened, toggle: { ...view, open: [...open, id] } } : {};
}

export function selectionOf(diagram: Diagram, { kind, index }: Target): Selection {
  const { view, parts, wires } = diagram;
  const local = (path: string): string => nameAt(view, path) ?? path;
  const named = (ends: readonly (Terminal | undefined)[], side: "inputs" | "outputs"): string[] => {
    const names = ends.flatMap((end) => {
      if (!end) return [];
      const part = parts[end.part];
      const pin = part[side].length > 1 && part.family !== "gate" ? part[side][end.pin].name : "";
      return part.id.includes("$") && part.family !== "port"
        ? `${local(pathOf(part))} (${part.about})`
        : `${local(pathOf(part))}${pin && `.${pin}`}`;
    });
    return [...new Set(names)];
  };
  const simulated = (nets: readonly number[]): readonly number[] =>
    nets.every((net) => net < FIRST_NET || diagram.nets.includes(net)) ? nets : [];
  const coneAround = (path: string, nets: readonly number[]): View | undefined =>
    nets.some((net) => net >= FIRST_NET) && !diagram.register && !view.open?.some((id) => path.startsWith(`${id}.`))
      ? { ...view, focus: path, cone: true }
      : undefined;

  if (kind === "wire") {
    const { path, nets, role, rail, place, labels, transition } = wires[index];
    const routes = routesOf(diagram, index);
    const what = `${rail ? "bus" : role}, ${nets.length === 1 ? "1 bit" : `${nets.length} bits`}`;
    const condition = labels.map(({ text }) => text).join(" ");
    return {
      kind,
      path,
      about: transition ? `transition, ${condition ? `on ${condition}` : "always"}` : what,
      nets: simulated(nets),
      drivers: named(
        routes.map(({ from }) => from),
        "outputs",
      ),
      readers: named(
        routes.map(({ to }) => to),
        "inputs",
      ),
      place,
      cone: path.includes("$join") ? undefined : coneAround(path, nets),
    };
  }
  const part = parts[index];
  const routes = wiresAt(diagram, index).map((wire) => routesOf(diagram, wire));
  const across = (near: "from" | "to", far: "from" | "to") =>
    routes.flatMap((ofWire) =>
      ofWire.some((route) => route[near]?.part === index) ? ofWire.map((route) => route[far]) : [],
    );
  const nets = (part.outputs[0] ?? part.inputs[0])?.nets ?? [];
  return {
    kind,
    path: pathOf(part),
    about: part.about,
    nets: simulated(nets),
    drivers: named(across("to", "from"), "outputs"),
    readers: named(across("from", "to"), "inputs"),
    place: part.place,
    dive: part.inside,
    ...toggled(view, part),
    cone: /[{…]|\$join/.test(part.id) ? undefined : coneAround(pathOf(part), nets),
  };
}

/** The wire or part of this path, or failing that the wire that it is a field or slice of. */
export function targetAt({ parts, wires, view }: Diagram, path: string): Target | undefined {
  if (`${view.path}.`.startsWith(`${path}.`) && view.states === undefined) return undefined;
  const part = (test: (one: Part) => boolean): Target => ({
    kind: "part",
    index: parts.findIndex((one) => one.outline !== "" && test(one)),
  });
  const wire = (test: (name: string) => boolean): Target => ({
    kind: "wire",
    index: wires.findIndex((one) => [one.path, ...one.aliases].some(test)),
  });
  return [
    part(({ id, family }) => id === path && (family === "module" || family === "state")),
    wire((name) => name === path),
    part(({ id }) => id === path || id === `${path}{}` || id === `${path}$port`),
    wire((name) => path.startsWith(`${name}.`) || path.startsWith(`${name}[`)),
    wire((name) => name.startsWith(`${path}.`) || name.startsWith(`${path}[`)),
  ].find(({ index }) => index >= 0);
}
