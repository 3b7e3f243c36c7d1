import type { Cell } from "../../compiler/cells/cell.ts";
import type { Netlist } from "../../compiler/netlist.ts";
import { ZERO } from "../../compiler/nets.ts";
import { busStretches, CELL_RULES } from "./cells.ts";
import { Exhaustion } from "./exhaustion.ts";
import { Graph } from "./graph.ts";
import { levelise } from "./levelise.ts";
import { Memories } from "./memories.ts";
import { FALSE, ON_CLOCK, ON_LATCH, TRUE } from "./nodes.ts";
import { cutIntoPieces, findPieces, type Piece } from "./pieces.ts";
import type { Assignment, MemoryWrite } from "./stage.ts";
import { Store, ZERO_BYTES } from "./store.ts";
import type { Tuning } from "./tuning.ts";
import { Wiring } from "./wiring.ts";
import { isBelow } from "./words.ts";

/** What one net's rising edge does. `last` is a slot for the net's level when it was last looked at. */
export interface Domain {
  readonly last: number;
  readonly assignments: Assignment[];
  readonly writes: (MemoryWrite & { readonly priority: number })[];
}

/** `cell` is at fault while `when` is 1. */
export interface Check {
  readonly cell: number;
  readonly when: number;
}

function mainReset({ cells, inputs }: Netlist, sources: readonly number[]): number | undefined {
  const counts = new Map(inputs.filter(({ nets }) => nets.length === 1).map(({ nets }) => [nets[0], 0]));
  for (const net of sources) counts.delete(net);
  let [best, most]: [number | undefined, number] = [undefined, 0];
  for (let cell = 0; cell < cells.count; cell++) {
    const net = cells.kind(cell) === "dff" ? cells.input(cell, 3)[0] : ZERO;
    const count = counts.get(net);
    if (count === undefined) continue;
    counts.set(net, count + 1);
    if (count >= most) [best, most] = [net, count + 1];
  }
  return best;
}

/** A netlist as one graph over the slots that hold its inputs and state. */
export class Circuit {
  readonly store = new Store();
  readonly graph: Graph;
  readonly wiring: Wiring;
  readonly memories: Memories;
  /** By clock net. */
  readonly domains = new Map<number, Domain>();
  /** What follows a level: latches, and flip-flops with a `clear`. */
  readonly latches: Assignment[] = [];
  readonly conflicts: Check[] = [];
  readonly assertions: Check[] = [];
  /** The input that resets most flip-flops. It cannot change during a run of cycles, so it is a constant there. */
  readonly reset?: number;
  /** Whether enough of it works on words that a few slots can stand for much logic. */
  readonly hasWords: boolean;
  private readonly exhaustion: Exhaustion;
  private readonly pieces: ReadonlyMap<number, readonly Piece[]>;

  /** `sources` are the nets that the simulator itself turns on and off. */
  constructor(
    readonly netlist: Netlist,
    readonly sources: readonly number[],
    tuning: Tuning,
  ) {
    this.graph = new Graph(this.store, tuning);
    this.wiring = new Wiring(this.graph, netlist.netCount);
    this.exhaustion = new Exhaustion(this.graph);
    this.pieces = findPieces(netlist);
    const { cells } = netlist;
    this.reset = mainReset(netlist, sources);
    const clocked = new Set([...sources, this.reset]);
    for (const { nets } of netlist.inputs)
      this.hold(nets[0], cutIntoPieces(nets.length), clocked.has(nets[0]) ? ON_CLOCK : 0);
    const later: number[] = [];
    for (let cell = 0; cell < cells.count; cell++) {
      const kind = cells.kind(cell);
      if (!CELL_RULES[kind] || kind === "bus") later.push(cell);
      if (!CELL_RULES[kind]) this.declare(cell, cells.at(cell));
    }
    this.memories = new Memories(this.store, netlist.memories);
    levelise(netlist, { graph: this.graph, wiring: this.wiring, memories: this.memories, bitwise: false }, this.pieces);
    for (const cell of later) this.connect(cell, cells.at(cell));
    const { widths, count } = this.graph;
    this.hasWords = widths.subarray(0, count).filter((width) => width > 1).length > count / 10;
  }

  /** The part of the store that holds all state but the pages of big memories. */
  get state(): Uint8Array {
    return this.store.bytes.subarray(ZERO_BYTES, this.memories.smallEnd);
  }

  /** The level in the store of a source or the reset, for whatever reads it other than as a constant. */
  levelOf(net: number): string {
    return this.store.bytes[this.graph.operand(this.wiring.nodes[net], 0)] === 0 ? "0" : "1";
  }

  setLevels(levels: string): void {
    for (const [i, net] of this.sources.entries())
      this.store.bytes[this.graph.operand(this.wiring.nodes[net], 0)] = Number(levels[i]);
  }

  private piecesOf(index: number): readonly Piece[] {
    return this.pieces.get(index) ?? cutIntoPieces(this.netlist.cells.widths.data[index]);
  }

  private hold(first: number, pieces: readonly Piece[], traits: number, init = 0n): void {
    for (const [low, high] of pieces) {
      const [address, width] = [this.store.allocateValues(high - low), high - low];
      if (init !== 0n) this.store.write(address, width, BigInt.asUintN(width, init >> BigInt(low)));
      this.wiring.define(first + low, width, [this.graph.slot(address, width, traits)]);
    }
  }

  private declare(index: number, { kind, inputs, output, attributes }: Cell): void {
    const followsLevel = kind === "latch" || (kind === "dff" && inputs[4][0] !== ZERO);
    this.hold(output, this.piecesOf(index), kind === "clock" ? ON_CLOCK : followsLevel ? ON_LATCH : 0, attributes.init);
    const clock = kind === "dff" ? inputs[1][0] : kind === "write" ? inputs[2][0] : undefined;
    if (clock !== undefined && !this.domains.has(clock))
      this.domains.set(clock, { last: this.graph.newSlot(1), assignments: [], writes: [] });
  }

  private connect(index: number, cell: Cell): void {
    const { graph, wiring } = this;
    const { kind, inputs } = cell;
    if (kind === "dff" || kind === "latch") this.connectRegister(cell, this.piecesOf(index));
    else if (kind === "write") this.connectWritePort(cell);
    else if (kind === "bus") this.conflicts.push({ cell: index, when: this.conflictOn(cell) });
    else if (kind === "assert") this.assertions.push({ cell: index, when: graph.not(wiring.bit(inputs[0][0])) });
  }

  private connectRegister(
    { kind, inputs: [data, ...controls], output, attributes: { init = 0n } }: Cell,
    pieces: readonly Piece[],
  ): void {
    const { graph, wiring } = this;
    for (const [low, high] of pieces) {
      const [slot, value] = [wiring.nodes[output + low], wiring.limb(data, low, high)];
      if (kind === "latch") {
        this.latches.push({ slot, when: wiring.bit(controls[0][0]), value });
        continue;
      }
      const [enable, reset, clear] = controls.slice(1).map((nets) => wiring.bit(nets[0]));
      const [start, restarts] = [
        graph.constant(BigInt.asUintN(high - low, init >> BigInt(low))),
        graph.or(reset, clear),
      ];
      const loaded = { slot, when: graph.or(restarts, enable), value: graph.select(restarts, start, value) };
      this.domains.get(controls[0][0])?.assignments.push(loaded);
      if (clear !== FALSE) this.latches.push({ slot, when: clear, value: start });
    }
  }

  private connectWritePort({ inputs: [address, data, clock, enable, lanes], attributes }: Cell): void {
    const { graph, wiring } = this;
    const { memory = 0, priority = 0 } = attributes;
    const { words, zero } = this.netlist.memories[memory];
    const word = wiring.word(address);
    const exists = graph.and(isBelow(graph, word, words), zero ? graph.nonZero(word[0] ?? FALSE) : TRUE);
    const when = graph.and(wiring.bit(enable[0]), exists);
    const masks = wiring.word(Array.from(data, (_, bit) => lanes[Math.floor((bit * lanes.length) / data.length)]));
    for (const [i, value] of wiring.word(data).entries()) {
      const bank = this.memories.banks[memory][i];
      const index = graph.field(word[0] ?? FALSE, 0, bank.addressBits);
      this.domains.get(clock[0])?.writes.push({ bank, when, index, value, mask: masks[i], priority });
    }
  }

  /** Whether two drivers of a bus are on and disagree. */
  private conflictOn(cell: Cell): number {
    const { graph, wiring } = this;
    let conflict = FALSE;
    for (const { low, high, drivers } of busStretches(cell, wiring)) {
      const level = wiring.limb(Array.from({ length: high - low }, (_, i) => cell.output + low + i));
      let [one, several, differs] = [FALSE, FALSE, FALSE];
      for (const { driven, value } of drivers) {
        several = graph.or(several, graph.and(one, driven));
        one = graph.or(one, driven);
        differs = graph.or(differs, graph.and(driven, graph.not(graph.equal(value, level))));
      }
      if (!this.exhaustion.isNever(several)) conflict = graph.or(conflict, graph.and(several, differs));
    }
    return conflict;
  }
}
