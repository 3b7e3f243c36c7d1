// How much hardware each module holds.
import { GATES, type Kind } from "../cells/cell.ts";
import type { Definition, Design } from "../design.ts";
import { expandCell, WORD_LEVEL } from "../expansions.ts";
import { bottomUp } from "../hierarchy.ts";

/** In bits: a gate on a 32-bit word counts 32 times. Tri-state drivers count as gates. */
export interface Counts {
  gates: number;
  flipFlops: number;
  latches: number;
  memoryBits: number;
}

export interface ModuleCounts extends Counts {
  readonly module: string;
  instances: number;
}

const COUNTED_AS: Partial<Record<Kind, keyof Counts>> = {
  ...Object.fromEntries(GATES.map((gate) => [gate, "gates"])),
  tri: "gates",
  dff: "flipFlops",
  latch: "latches",
};

function nothing(): Counts {
  return { gates: 0, flipFlops: 0, latches: 0, memoryBits: 0 };
}

function addTo(sum: Counts, more: Counts, times: number): Counts {
  for (const key of ["gates", "flipFlops", "latches", "memoryBits"] as const) sum[key] += more[key] * times;
  return sum;
}

export function totalOf(counts: readonly Counts[]): Counts {
  return counts.reduce((sum, more) => addTo(sum, more, 1), nothing());
}

function ownCounts(design: Design, { cells, memories }: Definition, expansions: Map<Definition, Counts>): Counts {
  const own = nothing();
  for (const { words, type } of memories) own.memoryBits += words * type.width;
  for (let cell = 0; cell < cells.count; cell++) {
    const kind = cells.kind(cell);
    const key = COUNTED_AS[kind];
    if (key) own[key] += cells.widths.data[cell];
    const top = WORD_LEVEL.has(kind) ? expandCell(design, cells.at(cell)) : undefined;
    if (!top) continue;
    const inside = expansions.get(top) ?? totalOf(countModules({ ...design, top }, expansions));
    expansions.set(top, inside);
    addTo(own, inside, 1);
  }
  return own;
}

function countModules(design: Design, expansions: Map<Definition, Counts>): ModuleCounts[] {
  const placed = new Map([[design.top, 1]]);
  const rows = new Map<string, ModuleCounts>();
  for (const definition of bottomUp(design.top).reverse()) {
    const times = placed.get(definition) ?? 0;
    for (const inner of definition.instances) placed.set(inner.definition, (placed.get(inner.definition) ?? 0) + times);
    const row = rows.get(definition.name) ?? { module: definition.name, instances: 0, ...nothing() };
    row.instances += times;
    addTo(row, ownCounts(design, definition, expansions), times);
    rows.set(definition.name, row);
  }
  return [...rows.values()];
}

/**
 * For each module, what all its instances hold themselves, so that the rows add up to the whole design.
 * A word-level cell counts as the gates of its expansion. A machine's probes do not count.
 */
export function countByModule(design: Design): ModuleCounts[] {
  return countModules(design, new Map());
}
