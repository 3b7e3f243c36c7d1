// A BLIF cover as gates. Only the last gate takes time, so the cover as a whole takes one gate's delay.
import type { Span } from "../../hdl/source.ts";
import type { DefinitionBuilder } from "../builder.ts";
import { DEFAULT_DELAY, type Gate } from "../cells/cell.ts";
import { ONE, ZERO } from "../nets.ts";

export interface Cover {
  readonly name: string;
  readonly span: Span;
  readonly inputs: readonly number[];
  /** Each has a `0`, `1` or `-` for every input. */
  readonly cubes: readonly string[];
  /** The output when a cube matches. */
  readonly high: boolean;
}

interface Literal {
  readonly net: number;
  readonly positive: boolean;
}

/** Whether the cubes are all the rows with an odd number of 1s (true), or all those with an even number (false). */
function oddParity({ inputs, cubes }: Cover): boolean | undefined {
  if (inputs.length < 2 || cubes.length !== 2 ** (inputs.length - 1)) return undefined;
  if (cubes.some((cube) => cube.includes("-")) || new Set(cubes).size < cubes.length) return undefined;
  const parities = new Set(cubes.map((cube) => cube.replaceAll("0", "").length % 2 === 1));
  return parities.size === 1 ? parities.has(true) : undefined;
}

export class CoverGates {
  /** All covers share one inverter for each net. */
  private readonly inverses = new Map<number, number>();

  constructor(private readonly builder: DefinitionBuilder) {}

  /** Returns the cover's output. */
  place(cover: Cover): number {
    const { name, span, inputs, cubes, high } = cover;
    let inner = 0;
    const gate = (kind: Gate, nets: readonly number[], last: boolean): number =>
      this.builder.cell({
        kind,
        inputs: nets.map((net) => [net]),
        width: 1,
        name: last ? name : `${name}$${++inner}`,
        span,
        rise: last ? DEFAULT_DELAY : 0,
      })[0];

    const inverse = (net: number): number => {
      const inverted = this.inverses.get(net) ?? gate("not", [net], false);
      this.inverses.set(net, inverted);
      return inverted;
    };

    /** The AND of the literals, or its complement, in whichever of De Morgan's forms needs fewer new inverters. */
    const product = (literals: readonly Literal[], upright: boolean, last: boolean): number => {
      const [first] = literals;
      if (literals.length === 1) return gate(first.positive === upright ? "buf" : "not", [first.net], last);
      let lean = 0;
      for (const { net, positive } of literals) lean += (positive ? 1 : -1) * (this.inverses.has(net) ? 0.5 : 2);
      const direct = lean >= 0;
      const nets = literals.map(({ net, positive }) => (positive === direct ? net : inverse(net)));
      return gate(direct ? (upright ? "and" : "nand") : upright ? "nor" : "or", nets, last);
    };

    const terms = cubes.map((cube) =>
      inputs.map((net, i) => ({ net, positive: cube[i] === "1" })).filter((_, i) => cube[i] !== "-"),
    );
    if (terms.length === 0) return ZERO;
    if (terms.some((term) => term.length === 0)) return high ? ONE : ZERO;
    if (terms.length === 1) return product(terms[0], high, true);
    const odd = oddParity(cover);
    if (odd !== undefined) return gate(odd === high ? "xor" : "xnor", inputs, true);
    const misses = terms.map((term) =>
      term.length === 1
        ? { net: term[0].net, positive: !term[0].positive }
        : { net: product(term, true, false), positive: false },
    );
    return product(misses, !high, true);
  }
}
