import { FLOATING, type Nets, ONE } from "../../compiler/nets.ts";
import type { Graph } from "./graph.ts";
import { FALSE, TRUE } from "./nodes.ts";
import { eachLimb, LIMB, type Word } from "./words.ts";

/** Where each net's value is in a graph. X and Z are 0. */
export class Wiring {
  /** Net `n` is bit `bits[n]` of node `nodes[n]`. */
  readonly nodes: Int32Array;
  readonly bits: Uint8Array;
  /** For each net, the node that is 1 unless it floats. */
  readonly driven: Int32Array;

  constructor(
    readonly graph: Graph,
    netCount: number,
  ) {
    this.nodes = new Int32Array(netCount);
    this.bits = new Uint8Array(netCount);
    this.driven = new Int32Array(netCount).fill(TRUE);
    this.nodes[ONE] = TRUE;
    this.driven[FLOATING] = FALSE;
  }

  /** Gives a value to the `width` nets from `first` up, or to those of them from bit `low` up. */
  define(first: number, width: number, word: Word, low = 0): void {
    for (let i = low; i < width; i++) {
      this.nodes[first + i] = word[Math.floor(i / LIMB)];
      this.bits[first + i] = i % LIMB;
    }
  }

  bit(net: number): number {
    return this.graph.field(this.nodes[net], this.bits[net], 1);
  }

  word(nets: Nets): Word {
    return eachLimb(nets.length, (i, width) => this.limb(nets, LIMB * i, LIMB * i + width));
  }

  /** Up to 64 nets as one node: a shift and a mask for each run of neighbouring bits, or of copies of one bit. */
  limb(nets: Nets, start = 0, end = nets.length): number {
    const { graph, nodes, bits } = this;
    let [joined, constant] = [FALSE, 0n];
    for (let at = start, length = 1; at < end; at += length, length = 1) {
      const [node, bit] = [nodes[nets[at]], bits[nets[at]]];
      if (graph.isConstant(node)) {
        if (this.bit(nets[at]) === TRUE) constant |= 1n << BigInt(at - start);
        continue;
      }
      const step = at + 1 < end && nets[at + 1] === nets[at] ? 0 : 1;
      while (at + length < end && nodes[nets[at + length]] === node && bits[nets[at + length]] === bit + step * length)
        length++;
      const run = step === 0 ? graph.fill(this.bit(nets[at]), length) : graph.field(node, bit, length);
      joined = graph.or(joined, graph.place(run, at - start));
    }
    return constant === 0n ? joined : graph.or(joined, graph.constant(constant));
  }
}
