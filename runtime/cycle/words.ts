// Arithmetic on words of any width. A word is a list of nodes, its limbs: 64 bits to each, low bits first.
import { ones } from "../../compiler/logic.ts";
import type { Graph } from "./graph.ts";
import { FALSE, TRUE } from "./nodes.ts";

export type Word = readonly number[];

export const LIMB = 64;

/** One result for each limb of a word of `width` bits, given the limb's index and its own width. */
export function eachLimb<T>(width: number, limb: (index: number, width: number) => T): T[] {
  const limbs: T[] = [];
  for (let low = 0; low < width; low += LIMB) limbs.push(limb(low / LIMB, Math.min(LIMB, width - low)));
  return limbs;
}

export function limbOf(value: bigint, index: number): bigint {
  return BigInt.asUintN(LIMB, value >> BigInt(LIMB * index));
}

export function joinLimbs(limbs: readonly bigint[]): bigint {
  return limbs.reduceRight((high, limb) => (high << BigInt(LIMB)) | limb, 0n);
}

export function invertWord(graph: Graph, a: Word, width: number): Word {
  return eachLimb(width, (i, bits) => graph.invert(a[i], bits));
}

export function selectWord(graph: Graph, condition: number, high: Word, low: Word): Word {
  return high.map((limb, i) => graph.select(condition, limb, low[i] ?? FALSE));
}

export function addWords(graph: Graph, a: Word, b: Word, carryIn: number, width: number): Word {
  let carry = carryIn;
  return eachLimb(width, (i, bits) => {
    const partial = graph.add(a[i], b[i], bits);
    const sum = graph.add(partial, carry, bits);
    if (i + 1 < a.length) carry = graph.or(graph.less(partial, a[i]), graph.less(sum, partial));
    return sum;
  });
}

export function subtractWords(graph: Graph, a: Word, b: Word, width: number): Word {
  if (width <= LIMB) return [graph.subtract(a[0], b[0], width)];
  return addWords(graph, a, invertWord(graph, b, width), TRUE, width);
}

export function multiplyWords(graph: Graph, a: Word, b: Word, width: number): Word {
  if (width <= LIMB) return [graph.multiply(a[0], b[0], width)];
  // Long multiplication in 32-bit digits, where a product and two more digits still fit a limb.
  const digitsOf = (word: Word): number[] =>
    word.flatMap((limb) => [graph.field(limb, 0, 32), graph.field(limb, 32, 32)]);
  const [left, right] = [digitsOf(a), digitsOf(b)];
  const digits = new Array<number>(left.length + right.length).fill(FALSE);
  for (const [i, factor] of left.entries()) {
    let carry = FALSE;
    for (const [j, other] of right.entries()) {
      const sum = graph.add(graph.add(graph.multiply(factor, other, LIMB), digits[i + j], LIMB), carry, LIMB);
      [digits[i + j], carry] = [graph.field(sum, 0, 32), graph.field(sum, 32, 32)];
    }
    digits[i + right.length] = carry;
  }
  return eachLimb(width, (i, bits) =>
    graph.field(graph.or(digits[2 * i] ?? FALSE, graph.place(digits[2 * i + 1] ?? FALSE, 32)), 0, bits),
  );
}

export function equalWords(graph: Graph, a: Word, b: Word): number {
  return a.reduce((same, limb, i) => graph.and(same, graph.equal(limb, b[i] ?? FALSE)), TRUE);
}

export function lessWords(graph: Graph, a: Word, b: Word): number {
  return a.reduce((below, limb, i) => {
    const other = b[i] ?? FALSE;
    return graph.or(graph.less(limb, other), graph.and(graph.equal(limb, other), below));
  }, FALSE);
}

/** Whether a word is below a number. */
export function isBelow(graph: Graph, a: Word, limit: number): number {
  const fits = a.length === 0 || (a.length === 1 && ones(graph.widths[a[0]]) < limit);
  return fits ? TRUE : lessWords(graph, a, [graph.constant(BigInt(limit))]);
}

/** With its top bit inverted, a signed word compares as an unsigned one. */
export function flipSign(graph: Graph, a: Word, width: number): Word {
  return a.with(-1, graph.xor(a[a.length - 1], graph.constant(1n << BigInt((width - 1) % LIMB))));
}

export function shiftWord(graph: Graph, a: Word, amount: Word, width: number, left: boolean): Word {
  const by = amount[0] ?? FALSE;
  const inRange = isBelow(graph, amount, width);
  if (width <= LIMB) {
    const moved = left ? graph.shiftLeft(a[0], by, width) : graph.shiftRight(a[0], by, width);
    return [graph.select(inRange, moved, FALSE)];
  }
  // First by whole limbs, and then within them.
  const toward = left ? -1 : 1;
  let limbs = a;
  for (let bit = 0; 1 << bit < a.length; bit++) {
    const before = limbs;
    const moved = before.map((_, i) => before[i + toward * (1 << bit)] ?? FALSE);
    limbs = selectWord(graph, graph.field(by, 6 + bit, 1), moved, before);
  }
  const near = graph.field(by, 0, 6);
  const far = graph.invert(near, 6);
  return eachLimb(width, (i, bits) => {
    const neighbour = limbs[i + toward] ?? FALSE;
    const own = left ? graph.shiftLeft(limbs[i], near, LIMB) : graph.shiftRight(limbs[i], near, LIMB);
    const spilled = left
      ? graph.shiftRight(graph.field(neighbour, 1, LIMB), far, LIMB)
      : graph.shiftLeft(graph.shiftLeft(neighbour, TRUE, LIMB), far, LIMB);
    return graph.select(inRange, graph.field(graph.or(own, spilled), 0, bits), FALSE);
  });
}

export function shiftSigned(graph: Graph, a: Word, amount: Word, width: number): Word {
  const sign = graph.field(a[a.length - 1], (width - 1) % LIMB, 1);
  const flip = (word: Word): Word => eachLimb(width, (i, bits) => graph.xor(word[i], graph.fill(sign, bits)));
  return flip(shiftWord(graph, flip(a), amount, width, false));
}
