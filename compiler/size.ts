// How large a design may be once it is flat, whatever made it: the language, another tool's netlist, or lowering.
import { LatchworkError } from "../hdl/diagnostics.ts";
import type { Span } from "../hdl/source.ts";
import type { Definition } from "./design.ts";
import { bottomUp } from "./hierarchy.ts";

interface Size {
  /** Cells and instances. */
  parts: number;
  nets: number;
  /** Bits at the inputs of cells. Inside one definition, also at those of instances, and in named words. */
  connections: number;
}

/** Either engine fits Node's usual heap at these. */
const MOST: Readonly<Size> = { parts: 2 ** 22, nets: 2 ** 24, connections: 2 ** 25 };

const NAMES = [
  ["parts", "cells and instances"],
  ["nets", "bits of wire"],
  ["connections", "connections"],
] as const;

/** A compile ends at this fault, as looking for more would take too long. */
export class TooLarge extends LatchworkError {}

export function checkSize(size: Partial<Size>, span: Span): void {
  for (const [measure, name] of NAMES) {
    if ((size[measure] ?? 0) <= MOST[measure]) continue;
    const help = "check the widths and the parameters, or lower only some parts to gates";
    const message = `the design has more than ${MOST[measure]} ${name}`;
    throw new TooLarge([{ code: "too-large", span, message, help }]);
  }
}

const sizes = new WeakMap<Definition, Readonly<Size>>();

/** Each definition is counted once. Ask for inner ones first, or this recurses as deep as they nest. */
export function flatSizeOf(definition: Definition): Readonly<Size> {
  const known = sizes.get(definition);
  if (known) return known;
  const { cells, netCount, instances } = definition;
  const size = { parts: cells.count + instances.length, nets: netCount, connections: cells.pins.length };
  for (const instance of instances) {
    const inner = flatSizeOf(instance.definition);
    for (const [measure] of NAMES) size[measure] += inner[measure];
  }
  sizes.set(definition, size);
  return size;
}

/** The refusal comes before any copy is made. */
export function checkFlatSize(top: Definition): void {
  for (const definition of bottomUp(top)) checkSize(flatSizeOf(definition), top.span);
}
