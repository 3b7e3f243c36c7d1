// Chooses the wires that would only add clutter, and that labels at their ends stand for.
import type { LayoutHints } from "../design.ts";
import type { Sink, Source } from "./circuit.ts";
import type { Role } from "./diagram.ts";
import { givenName, isGate, type Unit } from "./units.ts";

/** With more parts than this, clocks and selects go by labels. */
export const CROWDED = 10;
/** With more wires into modules than this, only the data's way is drawn. */
const BUSY = 26;
const MOST_READERS = { bit: 6, word: 8, slices: 3, instruction: 4 };

export function isTiming(role: Role): boolean {
  return role === "clock" || role === "reset";
}

function isNarrow({ role, port }: Sink | Source): boolean {
  return role !== "data" || port.nets.length === 1;
}

function tag(sink: Sink, { name }: Source): void {
  sink.tag = sink.slice?.text(name) ?? name;
}

function tagFans(source: Source, crowded: boolean): void {
  const { unit, name, port, role, sinks } = source;
  const readers = new Set(sinks.map((sink) => sink.unit)).size;
  const slices = sinks.filter(
    (sink) => sink.slice && (sink.role !== "data" || sink.port.nets.length < (role === "data" ? 4 : 9)),
  );
  const most = port.nets.length > 1 && role === "data" ? MOST_READERS.word : MOST_READERS.bit;
  if (!givenName(name) && readers <= MOST_READERS.word) return;
  const everywhere = unit.symbol !== "rail" && (readers > most || (isTiming(role) && (crowded || readers > 2)));
  const afar = crowded && ["box", "bank", "in", "boundary"].includes(unit.symbol);
  for (const sink of sinks) {
    const isControl = sink.role !== "data" || role !== "data";
    const scattered = slices.includes(sink) && (slices.length > MOST_READERS.slices || (afar && isControl));
    const steers = afar && ["select", "enable", "reset"].includes(sink.port.use);
    if (everywhere || scattered || steers) tag(sink, source);
  }
}

/** The modules that stand beside the data's way, such as a hazard unit: they steer, and no `order` names them. */
function sideUnits(sources: readonly Source[], { orders }: LayoutHints): Set<Unit> {
  const ordered = new Set(orders.flat());
  const modules = new Set(
    sources.flatMap(({ unit }) => (unit.family === "module" && !unit.opened && !ordered.has(unit.name) ? unit : [])),
  );
  const steers = (unit: Unit): boolean => {
    const narrow = sources.filter((source) => source.unit === unit && isNarrow(source)).length;
    return unit.inputs.length > 2 && narrow > unit.outputs.length * (ordered.size > 0 ? 0.5 : 0.9);
  };
  return new Set([...modules].filter(steers));
}

/** In a busy drawing, words that flow from part to part are wires, and all else is labels. */
function tagAllButData(sources: readonly Source[], hints: LayoutHints): void {
  const aside = sideUnits(sources, hints);
  for (const source of sources.filter(({ name, unit }) => givenName(name) && unit.symbol !== "rail")) {
    const { unit, sinks, type } = source;
    for (const sink of sinks.filter((one) => one.unit.family !== "port")) {
      const isShared = sinks.length > 1;
      const strays = isNarrow(sink) && (isShared || unit.outputs.length > 1);
      const isAside = aside.has(unit) || (aside.has(sink.unit) && (isShared || unit.family !== "port"));
      if (strays || isAside || (type.kind === "isa" && sinks.length > MOST_READERS.instruction)) tag(sink, source);
    }
  }
}

/** Glue between labels and one pin moves out of the data's way, and is named after that pin. */
function tagGlue(sources: readonly Source[]): void {
  const wired = new Set(
    sources.flatMap(({ sinks }) => sinks.flatMap(({ tag, unit }) => (tag === undefined ? unit : []))),
  );
  for (const source of sources) {
    const { unit, sinks, name } = source;
    const [sink] = sinks;
    const isGlue = unit.symbol === "expression" || isGate(unit.symbol);
    if (!isGlue || wired.has(unit) || sinks.length !== 1 || sink.slice || !isNarrow(source) || !sink.unit.title)
      continue;
    if (sink.unit.family !== "module" && sink.unit.family !== "storage") continue;
    source.label = givenName(name) ?? `${sink.unit.title}.${sink.port.name}`;
    sink.tag = source.label;
  }
}

export function chooseTags(sources: readonly Source[], crowded: boolean, hints: LayoutHints): void {
  const intoModules = sources.flatMap(({ sinks }) => sinks.filter(({ unit }) => unit.family === "module"));
  const busy = crowded && intoModules.length > BUSY;
  if (busy) tagAllButData(sources, hints);
  for (const source of sources)
    tagFans({ ...source, sinks: source.sinks.filter((sink) => sink.tag === undefined) }, crowded);
  if (busy) tagGlue(sources);
}
