import type { Kind, KindDefinition } from "./cell.ts";
import { GATE_KINDS } from "./gates.ts";
import { WORD_KINDS } from "./words.ts";

/** Every port is always present; one that the source leaves out is tied to a constant. */
export const CELL_KINDS: Readonly<Record<Kind, KindDefinition>> = {
  ...GATE_KINDS,
  ...WORD_KINDS,
  // `clear` acts at once. At a rising edge `reset` comes first, then `enable`.
  dff: { ports: ["d", "clk", "enable", "reset", "clear"] },
  latch: { ports: ["d", "enable"] },
  clock: { ports: [] },
  read: { ports: ["address"] },
  // Each bit of `lanes` enables one equal part of the word.
  write: { ports: ["address", "data", "clk", "enable", "lanes"] },
  // Fails when its input is a known 0 at the end of a cycle or of settling.
  assert: { ports: ["condition"] },
};
