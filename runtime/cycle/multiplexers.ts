// A `mux` cell as a look-up, as an indexed load, as a shift, or as a tree of two-way choices.
import type { Nets } from "../../compiler/nets.ts";
import type { Graph } from "./graph.ts";
import { FALSE } from "./nodes.ts";
import { SLOT } from "./operations.ts";
import { sizeShift } from "./store.ts";
import type { Wiring } from "./wiring.ts";
import { eachLimb, LIMB } from "./words.ts";

/** The fewest ways for which an indexed load beats a tree. */
const LEAST_LOADED = 6;
const LEAST_SHIFTED = 4;
const LIMB_BITS = Math.log2(LIMB);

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

/** Ways that lie side by side in a few words, like the bits of a set, are chosen by a shift. */
function shifted(wiring: Wiring, select: Nets, inputs: readonly Nets[], width: number): number | undefined {
  const { graph, nodes, bits } = wiring;
  const [step, size] = [Math.log2(width), inputs.length * width];
  if (!Number.isInteger(step) || inputs.length < LEAST_SHIFTED || size > 2 * LIMB) return undefined;
  if (select.length + step > LIMB_BITS + 1) return undefined;
  const nets = inputs.flatMap((way) => [...way]);
  const follows = (net: number, below: number): boolean => nodes[net] === nodes[below] && bits[net] === bits[below] + 1;
  const runs = nets.filter((net, i) => !graph.isConstant(nodes[net]) && !(i > 0 && follows(net, nets[i - 1]))).length;
  if (runs === 0 || 3 * runs > inputs.length) return undefined;
  const [low, high = FALSE] = wiring.word(nets);
  const amount = graph.place(wiring.limb(select), step);
  const limb = graph.select(graph.field(amount, LIMB_BITS, 1), high, low);
  return graph.field(graph.shiftRight(limb, graph.field(amount, 0, LIMB_BITS), LIMB), 0, width);
}

/** `bitwise` asks for gates alone, and needs a width of 1. */
export function muxWord(
  wiring: Wiring,
  [select, ...inputs]: readonly Nets[],
  width: number,
  bitwise: boolean,
): number[] {
  const chosen = wiring.graph.tuning.lookups && !bitwise ? shifted(wiring, select, inputs, width) : undefined;
  if (chosen !== undefined) return [chosen];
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
