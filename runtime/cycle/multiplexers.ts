// A `mux` cell as a look-up, as an indexed load, or as a tree of two-way choices.
import type { Nets } from "../../compiler/nets.ts";
import type { Graph } from "./graph.ts";
import { FALSE } from "./nodes.ts";
import { SLOT } from "./operations.ts";
import { sizeShift } from "./store.ts";
import type { Wiring } from "./wiring.ts";
import { eachLimb } from "./words.ts";

/** The fewest ways for which an indexed load beats a tree. */
const LEAST_LOADED = 6;

/** Looks up the address of the chosen register, if each way is a whole register or a constant. */
function indexedLoad(graph: Graph, ways: readonly number[], index: number, width: number): number | undefined {
  const isRegister = (way: number): boolean =>
    graph.ops[way] === SLOT && graph.traits[way] === 0 && sizeShift(graph.widths[way]) === sizeShift(width);
  if (!ways.every((way) => graph.isConstant(way) || isRegister(way))) return undefined;
  const addresses = ways.map((way) => {
    if (!graph.isConstant(way)) return BigInt(graph.operand(way, 0));
    const address = graph.store.allocateValues(width);
    graph.store.write(address, width, graph.constantValue(way));
    return BigInt(address);
  });
  return graph.load(0, graph.lookup(addresses, index), width);
}

function muxLimb(wiring: Wiring, select: Nets, given: readonly number[], width: number, bitwise: boolean): number {
  const { graph } = wiring;
  if (graph.tuning.lookups && !bitwise && given.length > 2 && 2 ** select.length <= 4 * given.length) {
    const [ways, index] = [
      Array.from({ length: 2 ** select.length }, (_, i) => given[i] ?? FALSE),
      wiring.limb(select),
    ];
    if (ways.every((way) => graph.isConstant(way)))
      return graph.lookup(
        ways.map((way) => graph.constantValue(way)),
        index,
      );
    const loaded = given.length >= LEAST_LOADED ? indexedLoad(graph, ways, index, width) : undefined;
    if (loaded !== undefined) return loaded;
  }
  let ways = given;
  for (const net of select) {
    const [bit, pairs] = [wiring.bit(net), ways];
    ways = Array.from({ length: Math.ceil(pairs.length / 2) }, (_, i) =>
      graph.select(bit, pairs[2 * i + 1] ?? FALSE, pairs[2 * i]),
    );
  }
  return ways[0] ?? FALSE;
}

/** `bitwise` asks for gates alone, and needs a width of 1. */
export function muxWord(
  wiring: Wiring,
  [select, ...inputs]: readonly Nets[],
  width: number,
  bitwise: boolean,
): number[] {
  const ways = inputs.map((nets) => wiring.word(nets));
  return eachLimb(width, (i, bits) =>
    muxLimb(
      wiring,
      select,
      ways.map((way) => way[i]),
      bits,
      bitwise,
    ),
  );
}
