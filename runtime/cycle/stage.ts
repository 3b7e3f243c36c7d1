// Programs, before they become WebAssembly. Fields that are numbers are nodes, unless they say otherwise.
import type { Bank } from "./memories.ts";
import { FALSE } from "./nodes.ts";

export interface Assignment {
  readonly slot: number;
  readonly when: number;
  readonly value: number;
}

/** Slots of one width, each written whole. The index of one is its address. */
export interface RegisterFile {
  readonly width: number;
}

/** Changes the bits of word `index` that `mask` has set. */
export interface MemoryWrite {
  readonly bank: Bank | RegisterFile;
  readonly when: number;
  readonly index: number;
  readonly value: number;
  readonly mask: number;
}

/** Ends the program with the number `code`, or only the innermost loop if that is `LEAVE`. */
export interface Exit {
  readonly when: number;
  readonly code: number;
}

export const LEAVE = 1;

/** Every node is computed from the store as it was before the stage. Then the first exit that applies is taken, or else all changes are made. */
export interface Stage {
  readonly exits?: readonly Exit[];
  readonly assignments?: readonly Assignment[];
  /** In order: the last to write a bit wins. */
  readonly writes?: readonly MemoryWrite[];
}

export interface Loop {
  readonly body: readonly Step[];
  /** After this many rounds the program ends with `code`. */
  readonly limit?: { readonly rounds: number; readonly code: number };
}

export type Step = Stage | Loop;

export function rootsOf({ exits = [], assignments = [], writes = [] }: Stage): number[] {
  return [
    ...exits.map(({ when }) => when),
    ...assignments.flatMap(({ when, value }) => [when, value]),
    ...writes.flatMap(({ when, index, value, mask }) => [when, index, value, mask]),
  ];
}

/** The stage with each node that it computes replaced by its image, and without what can never happen. */
export function mapStage(
  { exits = [], assignments = [], writes = [] }: Stage,
  image: (node: number) => number,
  slotImage: (slot: number) => number = (slot) => slot,
): Required<Stage> {
  const live = <T extends { when: number }>(all: readonly T[]): T[] => all.filter(({ when }) => image(when) !== FALSE);
  return {
    exits: live(exits).map(({ when, code }) => ({ when: image(when), code })),
    assignments: live(assignments).map(({ slot, when, value }) => ({
      slot: slotImage(slot),
      when: image(when),
      value: image(value),
    })),
    writes: live(writes).map(({ bank, when, index, value, mask }) => ({
      bank,
      when: image(when),
      index: image(index),
      value: image(value),
      mask: image(mask),
    })),
  };
}
