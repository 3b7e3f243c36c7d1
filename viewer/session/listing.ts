// The program as rows: its source text, or for object code its disassembly.
import { positionOf } from "../../hdl/source.ts";
import type { Live } from "./live.ts";

interface Rows {
  readonly rows: readonly { readonly text: string; readonly address?: number }[];
  /** The row of each instruction. A pseudo-instruction's are all one. */
  readonly rowAt: ReadonlyMap<number, number>;
}

const listings = new WeakMap<Live, Rows>();

function build({ program, debugger: debug }: Live): Rows {
  const code =
    program?.lines.filter(({ kind, span }) => kind === "instruction" && span.source.path === program.path) ?? [];
  if (code.length === 0) {
    const rows = debug.listing().map(({ address, bits, text }) => ({ address, text: `${bits}  ${text}` }));
    return { rows, rowAt: new Map(rows.map(({ address }, row) => [address, row])) };
  }
  const rowAt = new Map(code.map(({ address, span }) => [address, positionOf(span).line - 1]));
  const firsts = new Map([...rowAt].reverse().map(([address, row]) => [row, address]));
  const texts = code[0].span.source.text.trimEnd().split("\n");
  return { rows: texts.map((text, row) => ({ text, address: firsts.get(row) })), rowAt };
}

export function listingOf(live: Live): Rows {
  const rows = listings.get(live) ?? build(live);
  listings.set(live, rows);
  return rows;
}
