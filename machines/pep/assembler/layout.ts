// Where each stretch of a source goes. A system is packed downwards, so its addresses are known only after a pass.
import { fail } from "../../../hdl/diagnostics.ts";
import type { Span } from "../../../hdl/source.ts";
import type { Assembly } from "../../toolchain/assembly.ts";

export interface Section {
  readonly name: string;
  readonly writable: boolean;
  /** It takes addresses, but makes no object code. */
  readonly blank: boolean;
}

interface Placement {
  readonly origin?: number;
  readonly align?: number;
}

/** Consecutive bytes of one section. */
export interface Piece extends Placement {
  readonly section: Section;
  start: number;
  size: number;
}

export class Layout {
  /** In the order written. */
  readonly pieces: Piece[] = [];
  /** Where `.BURN` puts the last byte. */
  burn?: { readonly last: number; readonly span: Span };

  /** `downwards` packs what comes before the first `.ORG` directly below it. */
  constructor(
    private readonly downwards: boolean,
    private readonly previous?: Layout,
  ) {}

  get section(): Section {
    return this.pieces[this.pieces.length - 1].section;
  }

  private close({ address }: Assembly): void {
    const piece = this.pieces.at(-1);
    if (piece) piece.size = address - piece.start;
  }

  private add(assembly: Assembly, section: Section, placement: Placement): void {
    const start = Math.max(0, this.previous?.pieces.at(this.pieces.length)?.start ?? assembly.address);
    this.pieces.push({ section, ...placement, start, size: 0 });
    assembly.moveTo(start);
  }

  /** A section that was open before goes on where it left off. */
  enter(assembly: Assembly, section: Section, origin?: number): void {
    this.close(assembly);
    this.add(assembly, this.pieces.find((one) => one.section.name === section.name)?.section ?? section, { origin });
  }

  align(assembly: Assembly, align: number): void {
    this.close(assembly);
    const padding = this.downwards ? 0 : -assembly.address & (align - 1);
    if (padding > 0) assembly.emit(0n, 8 * padding);
    this.add(assembly, this.section, { align });
  }

  private packBelow(pieces: readonly Piece[], end: number): void {
    let at = end;
    for (const piece of pieces.toReversed()) {
      const { size, align = 1, section } = piece;
      // Ahead of `.BURN` it is the padding's own first byte that is aligned.
      const padsDown = this.burn !== undefined && section.blank;
      piece.start = padsDown ? at - size : (at - size) & -align;
      at = piece.start & -align;
    }
    if (at < 0) fail("no-memory", this.burn?.span, `the system is ${-at} bytes too large to end there`, "shorten it");
  }

  /** Gives each piece its start for the next pass. */
  settle(assembly: Assembly): void {
    this.close(assembly);
    const sections = [...new Set(this.pieces.map(({ section }) => section))];
    const ordered = this.pieces.toSorted((a, b) => sections.indexOf(a.section) - sections.indexOf(b.section));
    const { burn } = this;
    if (burn) {
      this.packBelow(ordered, burn.last + 1);
      const { start, size } = ordered[ordered.length - 1];
      if (start + size === burn.last + 1) return;
      const help = "make what follows the last .ALIGN a multiple of its size";
      fail("bad-operand", burn.span, "an .ALIGN keeps the last byte from this address", help);
    }
    const anchor = this.downwards ? ordered.findIndex(({ origin }) => origin !== undefined) : -1;
    let at = 0;
    for (const piece of ordered.slice(Math.max(0, anchor))) {
      const { origin, align = 1 } = piece;
      piece.start = origin ?? Math.ceil(at / align) * align;
      at = piece.start + piece.size;
    }
    if (anchor > 0) this.packBelow(ordered.slice(0, anchor), ordered[anchor].start);
  }
}
