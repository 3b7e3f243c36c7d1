// Gives every cell of a netlist its times.
import { fail } from "../../hdl/diagnostics.ts";
import { DEFAULT_DELAY, type Kind } from "../cells/cell.ts";
import type { Definition } from "../design.ts";
import { expandCell, WORD_LEVEL } from "../expansions.ts";
import { flatten } from "../flatten.ts";
import { lower } from "../lower.ts";
import type { Netlist, Scope } from "../netlist.ts";
import { TimingGraph } from "./graph.ts";
import { type DelayModel, LONGEST_DELAY } from "./model.ts";
import { modelKind, type Overrides, placeOverrides, Rulebook } from "./rulebook.ts";

/** For each cell of a netlist, in picoseconds. */
export interface Delays {
  readonly rise: Int32Array;
  readonly fall: Int32Array;
  /** Of flip-flops, latches and write ports. */
  readonly setup: Int32Array;
  readonly hold: Int32Array;
}

export interface DelayOptions {
  readonly model?: DelayModel;
}

const UNIT = 1000;
const UNIT_DELAYS = new Rulebook([]);
const INSTANT: ReadonlySet<Kind> = new Set(["bus", "wor", "wand", "clock", "write", "assert"]);
const CLOCKED: ReadonlySet<Kind> = new Set(["dff", "latch", "write"]);

const expansionDelays = new WeakMap<Rulebook, WeakMap<Definition, number>>();

/** The longest path through the gates of a word-level cell. */
function expansionDelay(netlist: Netlist, cell: number, book: Rulebook): number {
  const { design, cells } = netlist;
  const top = expandCell(design, cells.at(cell));
  if (!top) return UNIT;
  const known = expansionDelays.get(book) ?? new WeakMap<Definition, number>();
  let delay = known.get(top);
  if (delay === undefined) {
    const gates = flatten(lower({ top, elaborate: design.elaborate }, { gates: [""] }));
    const netsOf = (ports: Netlist["inputs"]): number[] => ports.flatMap(({ nets }) => Array.from(nets));
    const results = netsOf(gates.outputs).slice(0, cells.widths.data[cell]);
    delay = new TimingGraph(gates, annotate(gates, book)).longestPath(netsOf(gates.inputs), results);
    expansionDelays.set(book, known.set(top, delay));
  }
  return delay;
}

function annotateCell(netlist: Netlist, cell: number, book: Rulebook, delays: Delays): void {
  const { cells } = netlist;
  const kind = cells.kind(cell);
  const { delay, setup, hold } = book.figures(modelKind(netlist, cell), cells.inputCount(cell));
  if (CLOCKED.has(kind)) [delays.setup[cell], delays.hold[cell]] = [setup ?? UNIT, hold ?? 0];

  let [rise, fall] = [cells.rises.data[cell], cells.falls.data[cell]];
  if (INSTANT.has(kind)) [rise, fall] = [Math.max(rise, 0), Math.max(fall, 0)];
  else if (delay && (delay.overrides || rise === DEFAULT_DELAY)) ({ rise, fall } = delay);
  else if (rise === DEFAULT_DELAY) rise = fall = WORD_LEVEL.has(kind) ? expansionDelay(netlist, cell, book) : UNIT;
  if (Math.max(rise, fall) > LONGEST_DELAY) {
    const message = `the delay of \`${netlist.cellName(cell)}\` comes to more than 2ms`;
    fail("delay-model", netlist.cellSpan(cell), message, "use shorter delays");
  }
  delays.rise[cell] = rise;
  delays.fall[cell] = fall;
}

function annotate(netlist: Netlist, base: Rulebook, overrides?: Overrides): Delays {
  const column = (): Int32Array => new Int32Array(netlist.cells.count);
  const delays = { rise: column(), fall: column(), setup: column(), hold: column() };
  const books = new Map<Scope | undefined, Rulebook>();
  // The first instance of a definition under each set of rules; the rest copy its times.
  const firsts = new Map<Rulebook, Map<Definition, number>>();
  for (const scope of netlist.scopes) {
    if (scope.probe) continue;
    const { definition, firstCell } = scope;
    const book = (books.get(scope.parent) ?? base).with(overrides?.scopes.get(scope));
    if (book !== base) books.set(scope, book);
    const seen = firsts.get(book) ?? new Map<Definition, number>();
    const [first, count] = [seen.get(definition), definition.cells.count];
    if (first === undefined) {
      for (let cell = firstCell; cell < firstCell + count; cell++) annotateCell(netlist, cell, book, delays);
      firsts.set(book, seen.set(definition, firstCell));
    } else {
      for (const times of Object.values(delays)) times.copyWithin(firstCell, first, first + count);
    }
  }
  for (const [cell, rules] of overrides?.cells ?? []) {
    annotateCell(netlist, cell, (books.get(netlist.scopeOf(cell)) ?? base).with(rules), delays);
  }
  return delays;
}

/** The strongest first: a model's rule for a named part, an `after`, the model's rule for the kind, and 1 ns. */
export function annotateDelays(netlist: Netlist, { model = [] }: DelayOptions = {}): Delays {
  if (model.length === 0) return annotate(netlist, UNIT_DELAYS);
  return annotate(netlist, new Rulebook(model.filter(({ path }) => path === "")), placeOverrides(netlist, model));
}
