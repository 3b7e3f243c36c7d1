// Decides how each input is reached: by a wire, by a slice of one, by a label or by a constant.
import type { LayoutHints, Signal } from "../design.ts";
import { FIRST_NET, type Nets } from "../nets.ts";
import { describeType, type Type } from "../types.ts";
import type { Role } from "./diagram.ts";
import { withoutIndices } from "./fold.ts";
import { constantText, type Names, type Slice, sliceOf, stepsTo } from "./names.ts";
import { CROWDED, chooseTags, isTiming } from "./tags.ts";
import { dataPort, driversAmong, isGate, type Port, type Unit } from "./units.ts";

/** An output, and all that reads it. */
export interface Source {
  readonly unit: Unit;
  readonly port: Port;
  /** Its best name first. */
  readonly signals: readonly Signal[];
  readonly name: string;
  readonly type: Type;
  readonly role: Role;
  readonly sinks: Sink[];
  /** What its labels call it, if it has no name of its own. */
  label?: string;
}

/** An input. Without a source it is a constant. */
export interface Sink {
  readonly unit: Unit;
  readonly port: Port;
  readonly source?: Source;
  /** Absent when it takes the whole source. */
  readonly slice?: Slice;
  readonly role: Role;
  /** What is written at the pin in place of a wire. */
  tag?: string;
}

export interface Circuit {
  readonly units: readonly Unit[];
  readonly sources: ReadonlyMap<Port, Source>;
  readonly sinks: ReadonlyMap<Port, Sink>;
  /** For each bus that is drawn as a rail, its drivers. */
  readonly rails: ReadonlyMap<Unit, readonly Source[]>;
  /** Ports stand by their parts, not at the edges, which saves wires across the whole width. */
  readonly loosePorts: boolean;
  /** More of its wires could be labels. */
  readonly canThin: boolean;
}

export interface Wiring {
  readonly names: Names;
  readonly hints: LayoutHints;
  readonly hideClocks: boolean;
  /** A first layout had too many crossings. */
  readonly tangled: boolean;
  roleOf(nets: Nets, type?: Type): Role;
}

const MOST_WAYS = 8;

function outputsByNet(units: readonly Unit[]): Map<number, Port> {
  const owners = new Map<number, Port>();
  for (const { outputs } of units) for (const port of outputs) for (const net of port.nets) owners.set(net, port);
  return owners;
}

function ownersOf(nets: Nets, owners: Map<number, Port>): Port[] {
  return [...new Set(Array.from(nets, (net) => (net < FIRST_NET ? [] : (owners.get(net) ?? []))).flat())];
}

/** A gate or an expression over the bits of one word, such as `any(a)`, gets them as one input. */
function gatherBits(unit: Unit, owners: Map<number, Port>, names: Names): Unit {
  if (!(isGate(unit.symbol) || unit.symbol === "expression") || unit.copies) return unit;
  const words = new Map<Port | string, Port[]>();
  for (const port of unit.inputs) {
    const owner = port.nets.length === 1 ? owners.get(port.nets[0]) : undefined;
    // Bits of different fields are not one word.
    const steps = owner && stepsTo(names.typeOf(owner.nets, owner.type), owner.nets.indexOf(port.nets[0]), 1).steps;
    const word = steps?.endsWith("]") ? `${owner?.nets[0]}${steps.replace(/\[\d+\]$/, "")}` : port;
    words.set(word, [...(words.get(word) ?? []), port]);
  }
  const inputs = [...words.values()].flatMap((ports) =>
    ports.length < 3 ? ports : dataPort({ name: ports[0].name, nets: ports.map(({ nets }) => nets[0]) }),
  );
  return { ...unit, inputs };
}

/** A mux with many ways, such as `words[i]`, gets one input for each run of them that comes from one place. */
function gatherWays(unit: Unit, owners: Map<number, Port>): Unit {
  if (unit.symbol !== "mux" || unit.inputs.length <= MOST_WAYS + 1) return unit;
  const runs: { owner?: Port; ports: Port[] }[] = [];
  for (const port of unit.inputs) {
    const [owner, second] = ownersOf(port.nets, owners);
    const run = runs.at(-1);
    const plain = !second && port.ways?.length === 1 && /^\d+$/.test(port.name);
    if (run && plain && run.owner === owner) run.ports.push(port);
    else runs.push({ owner: plain ? owner : port, ports: [port] });
  }
  const inputs = runs.flatMap(({ ports }): Port[] => {
    if (ports.length < 3) return ports;
    const [nets, ways] = [ports.flatMap((port) => [...port.nets]), ports.flatMap((port) => port.ways ?? [])];
    return [{ name: `${ways[0]}–${ways.at(-1)}`, use: "way", nets, ways }];
  });
  return { ...unit, inputs };
}

function fieldPorts({ nets }: Pick<Port, "nets">, type: Type): Port[] {
  if (type.kind !== "bundle") return [];
  return type.fields
    .filter((field) => field.type.width > 0)
    .map((field) => dataPort({ ...field, nets: nets.slice(field.offset, field.offset + field.type.width) }));
}

/** A register of a bundle that is built and used field by field is drawn so, as in a pipeline. */
function splitRegisters(units: readonly Unit[], { names }: Wiring): Unit[] {
  const owners = outputsByNet(units);
  const isSplit = ({ symbol, outputs, copies }: Unit): boolean =>
    symbol === "register" && !copies && names.typeOf(outputs[0].nets).kind === "bundle";
  const reads = units.flatMap((unit) => (isSplit(unit) ? [] : unit.inputs.map(({ nets }) => new Set(nets))));
  const readTogether = (fields: readonly Port[]): boolean =>
    reads.some((read) => fields.filter(({ nets }) => read.has(nets[0])).length > 1);
  return units.map((unit) => {
    if (!isSplit(unit)) return unit;
    const [[d, ...controls], [q]] = [unit.inputs, unit.outputs];
    const type = names.typeOf(q.nets);
    const built = ownersOf(d.nets, owners).length > 1 && !reads.some((read) => d.nets.every((net) => read.has(net)));
    const fields = fieldPorts(d, type).map((port) => ({ ...port, enable: d.enable }));
    const inputs = built ? [...fields, ...controls] : unit.inputs;
    const outputs = readTogether(fieldPorts(q, type)) ? unit.outputs : fieldPorts(q, type);
    return built || outputs !== unit.outputs
      ? { ...unit, symbol: "bank", inputs, outputs }
      : { ...unit, caption: type.kind === "bundle" ? type.name : undefined };
  });
}

/** Adds a unit for each word that is put together from several outputs. Returns them by their nets. */
function addJoins(units: Unit[], owners: Map<number, Port>, names: Names): Map<string, Port> {
  const joined = new Map<string, Port>();
  for (const reader of units) {
    for (const { nets, type: given } of reader.inputs) {
      const parts = ownersOf(nets, owners);
      if (parts.length < 2 || joined.has(nets.join())) continue;
      const type = names.typeOf(nets, given);
      const pieces = parts.toReversed().map((owner) => {
        const at = [...nets].flatMap((net, bit) => (owners.get(net) === owner ? [bit] : []));
        const [low, high] = [at[0], at[at.length - 1]];
        const name = high - low >= at.length ? "" : low === high ? `${low}` : `${high}:${low}`;
        return dataPort({ name, nets: [...new Set(at.map((bit) => nets[bit]))] });
      });
      const fields = fieldPorts({ nets }, type);
      const output = dataPort({ name: "", nets, type });
      const [signal] = names.of(nets);
      joined.set(nets.join(), output);
      units.push({
        name: `${signal?.name ?? reader.name}$join`,
        symbol: "join",
        family: "wiring",
        about: `joins wires into ${describeType(type)}`,
        inputs: fields.length > 1 ? fields : pieces,
        outputs: [output],
        span: reader.symbol === "out" ? (signal?.span ?? reader.span) : reader.span,
      });
    }
  }
  return joined;
}

/** A parameter may leave a port with no bits. */
function withoutEmptyPorts(units: readonly Unit[]): Unit[] {
  const hasBits = ({ nets }: Port): boolean => nets.length > 0;
  return units.flatMap((unit) => {
    const [inputs, outputs] = [unit.inputs.filter(hasBits), unit.outputs.filter(hasBits)];
    if (unit.family === "port") return inputs.length + outputs.length > 0 ? unit : [];
    return unit.family === "module" && unit.symbol === "box" ? { ...unit, inputs, outputs } : unit;
  });
}

function withoutClocks(units: readonly Unit[], { roleOf }: Wiring): Unit[] {
  const timing = ({ nets }: Port): boolean => isTiming(roleOf(nets));
  // A gate with an input missing would mislead.
  const hides = ({ family, symbol }: Unit): boolean => family === "storage" || family === "module" || symbol === "out";
  const trimmed = units
    .map((unit) => (hides(unit) ? { ...unit, inputs: unit.inputs.filter((port) => !timing(port)) } : unit))
    .filter(({ symbol, inputs }) => symbol !== "out" || inputs.length > 0);
  const read = new Set(trimmed.flatMap(({ inputs }) => inputs.flatMap(({ nets }) => [...nets])));
  const idle = (port: Port): boolean => timing(port) && !read.has(port.nets[0]);
  const needless = ({ opened, inputs, outputs }: Unit): boolean =>
    !opened && inputs.length === 0 && outputs.length > 0 && outputs.every(idle);
  return trimmed.filter((unit) => !needless(unit));
}

function sourceOf(unit: Unit, port: Port, { names, roleOf }: Wiring): Source {
  // A cell's own name is the best, but that of an instance stands for its output only for want of another.
  const rank = ({ name }: Signal): number =>
    name.includes(".") ? 2 : name !== unit.name ? 0 : unit.family === "module" ? 1 : -1;
  const signals = names.of(port.nets).sort((a, b) => rank(a) - rank(b));
  const type = names.typeOf(port.nets, port.type);
  const own = unit.copies ? withoutIndices(unit.name) : unit.name.replace("{}", "");
  const fallback = unit.outputs.length > 1 ? `${own}.${port.name}` : own;
  // An instance's output is better known by its pin than by the field of some bundle that it goes into.
  const best = signals.find(({ name }) => unit.family !== "module" || !name.includes("."));
  const name = best?.name ?? fallback;
  return { unit, port, signals, name, type, role: roleOf(port.nets, type), sinks: [] };
}

export function connect(given: readonly Unit[], wiring: Wiring): Circuit {
  const { names, roleOf } = wiring;
  const real = withoutEmptyPorts(given);
  const split = splitRegisters(wiring.hideClocks ? withoutClocks(real, wiring) : real, wiring);
  const owners = outputsByNet(split);
  const units = split.map((unit) => gatherWays(gatherBits(unit, owners, names), owners));
  const joined = addJoins(units, owners, names);
  const sources = new Map<Port, Source>();
  for (const unit of units) for (const port of unit.outputs) sources.set(port, sourceOf(unit, port, wiring));

  const sinks = new Map<Port, Sink>();
  for (const unit of units) {
    for (const port of unit.inputs) {
      const { nets } = port;
      const source = sources.get(joined.get(nets.join()) ?? ownersOf(nets, owners)[0]);
      if (!source) {
        const type = port.type ?? (unit.outputs.length === 1 ? names.typeOf(unit.outputs[0].nets) : undefined);
        const many = port.use === "way" && nets.length > unit.outputs[0].nets.length;
        const tag = many ? "constants" : constantText(nets, nets.length === type?.width ? type : undefined) || "…";
        sinks.set(port, { unit, port, role: "data", tag });
        continue;
      }
      const whole = source.port.nets.join() === nets.join();
      let slice = whole ? undefined : sliceOf(source.type, nets, (net) => source.port.nets.indexOf(net));
      // A member of a folded array is best known by its own name.
      const member = slice && source.unit.copies ? names.of(nets)[0] : undefined;
      if (slice && member) slice = { type: member.type, text: () => member.name };
      const sink = { unit, port, source, slice, role: slice ? roleOf(nets, slice.type) : source.role };
      sinks.set(port, sink);
      source.sinks.push(sink);
    }
  }
  const inner = units.filter(({ family }) => family !== "port" && family !== "wiring");
  const crowded = wiring.tangled || inner.length > CROWDED;
  const canThin = chooseTags([...sources.values()], crowded, wiring);

  const rails = new Map<Unit, Source[]>();
  const drivers = driversAmong(units);
  for (const unit of units.filter(({ symbol }) => symbol === "rail")) {
    const feeds = unit.inputs.map((port) => sinks.get(port));
    const plain = feeds.flatMap((sink) => (sink?.source?.sinks.length === 1 && !sink.slice ? sink.source : []));
    const chained = unit.inputs.some(({ nets }) => drivers.get(nets[0])?.symbol === "rail");
    if (plain.length === feeds.length && !chained) rails.set(unit, plain);
  }
  const loosePorts = crowded || inner.filter(({ family }) => family !== "gate").length > CROWDED - 2;
  return { units, sources, sinks, rails, loosePorts, canThin };
}
