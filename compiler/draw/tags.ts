// Chooses the wires that would only add clutter, and that labels at their ends stand for.
import type { LayoutHints } from "../design.ts";
import type { Sink, Source, Wiring } from "./circuit.ts";
import type { Role } from "./diagram.ts";
import { givenName, isGate, type Unit } from "./units.ts";

/** With more parts than this, clocks and selects go by labels. */
export const CROWDED = 10;
/** With more wires from part to module than this, only the data's way is drawn. */
const BUSY = 16;
const FEWEST_WORDS = 2;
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
  const { unit, name, port, role, type, sinks } = source;
  // A small bundle holds register numbers and the like, wherever its bits come from.
  const steering = role !== "data" || (type.kind === "bundle" && type.width <= 16);
  const readers = new Set(sinks.map((sink) => sink.unit)).size;
  const slices = sinks.filter(
    (sink) => sink.slice && (sink.role !== "data" || sink.port.nets.length < (steering ? 9 : 4)),
  );
  const most = port.nets.length > 1 && role === "data" ? MOST_READERS.word : MOST_READERS.bit;
  if (!givenName(name) && readers <= MOST_READERS.word) return;
  const everywhere = unit.symbol !== "rail" && (readers > most || (isTiming(role) && (crowded || readers > 2)));
  const afar = crowded && ["box", "bank", "in", "boundary"].includes(unit.symbol);
  for (const sink of sinks) {
    const isControl = sink.role !== "data" || steering;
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
    return (
      !unit.name.includes("[") &&
      unit.inputs.length > 2 &&
      narrow > unit.outputs.length * (ordered.size > 0 ? 0.5 : 0.9)
    );
  };
  return new Set([...modules].filter(steers));
}

/** In a busy drawing, words that flow from part to part are wires, and all else is labels. */
function tagAllButData(sources: readonly Source[], hints: LayoutHints): void {
  const aside = sideUnits(sources, hints);
  for (const source of sources.filter(({ name, unit }) => givenName(name) && unit.symbol !== "rail")) {
    const { unit, sinks, type } = source;
    for (const sink of sinks) {
      // A chain through an array, such as a carry, stays in sight.
      if (sink.unit.family === "port" || sink.unit.span.start === unit.span.start) continue;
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

/** Returns whether it could have left out more wires, had it been told that they are `tangled`. */
export function chooseTags(sources: readonly Source[], crowded: boolean, { hints, tangled }: Wiring): boolean {
  const intoModules = sources.flatMap(({ unit, sinks }) =>
    unit.family === "port"
      ? []
      : sinks.filter((sink) => sink.unit.family === "module" || sink.unit.symbol === "memory"),
  );
  // Where only bits flow, as in an adder, they are the data.
  const words = intoModules.filter((sink) => !isNarrow(sink));
  const carriesWords = words.length >= FEWEST_WORDS;
  const busy = carriesWords && (tangled || intoModules.length > BUSY);
  if (busy) tagAllButData(sources, hints);
  for (const source of sources)
    tagFans({ ...source, sinks: source.sinks.filter((sink) => sink.tag === undefined) }, crowded);
  if (busy) tagGlue(sources);
  return carriesWords && !busy;
}
