// Access to nets from outside.
import { ones } from "../../compiler/logic.ts";
import { FIRST_NET, type Nets } from "../../compiler/nets.ts";
import { notPokable } from "../faults.ts";
import type { WordPort } from "../simulator.ts";
import type { Program } from "./assemble.ts";
import type { Circuit } from "./circuit.ts";
import { FALSE, TRUE } from "./nodes.ts";
import type { Step } from "./stage.ts";

/** `length` bits of a word, from bit `at`, are those of `slot` from bit `bit`. None crosses a multiple of 32 in the word. */
interface Piece {
  readonly slot: number;
  readonly bit: number;
  readonly at: number;
  length: number;
}

function piecesOf({ netlist, wiring }: Circuit, nets: Nets): Piece[] {
  const pieces: Piece[] = [];
  for (let at = 0; at < nets.length; at++) {
    const net = nets[at];
    const kind = netlist.drivers[net] < 0 ? undefined : netlist.cells.kind(netlist.drivers[net]);
    if (net < FIRST_NET || (kind && kind !== "dff" && kind !== "latch")) throw notPokable(netlist, net);
    const [slot, bit, last] = [wiring.nodes[net], wiring.bits[net], pieces.at(-1)];
    if (last?.slot === slot && last.bit + last.length === bit && at % 32 !== 0) last.length++;
    else pieces.push({ slot, bit, at, length: 1 });
  }
  return pieces;
}

export function writeNets(circuit: Circuit, nets: Nets, value: bigint): void {
  const { graph, store } = circuit;
  for (const { slot, bit, at, length } of piecesOf(circuit, nets)) {
    const [address, width] = [graph.operand(slot, 0), graph.widths[slot]];
    const others = length === width ? 0n : store.read(address, width) & ~(ones(length) << BigInt(bit));
    store.write(address, width, others | (BigInt.asUintN(length, value >> BigInt(at)) << BigInt(bit)));
  }
}

/** A port whose reading and writing are each compiled when first used. `written` is told of each write. */
export function compiledPort(
  circuit: Circuit,
  nets: Nets,
  compile: (steps: Step[]) => Program,
  written: () => void,
): WordPort {
  const { graph, wiring, store } = circuit;
  const count = Math.ceil(nets.length / 32);
  const first = store.allocateValues(32, count) / 4;
  const wordSlot = (i: number): number => graph.slot(4 * (first + i), 32);

  const compileRead = (): Program => {
    const assignments = Array.from({ length: count }, (_, i) => {
      const value = wiring.limb(nets, 32 * i, Math.min(32 * (i + 1), nets.length));
      return { slot: wordSlot(i), when: TRUE, value };
    });
    const drivers = new Set(Array.from(nets, (net) => wiring.driven[net]));
    const floats = [...drivers].reduce((any, driven) => graph.or(any, graph.not(driven)), FALSE);
    return compile([{ assignments }, { exits: [{ when: floats, code: -1 }] }]);
  };
  const compileWrite = (): Program => {
    const values = new Map<number, number>();
    for (const { slot, bit, at, length } of piecesOf(circuit, nets)) {
      const kept = graph.constant(ones(graph.widths[slot]) & ~(ones(length) << BigInt(bit)));
      const bits = graph.place(graph.field(wordSlot(at >> 5), at % 32, length), bit);
      values.set(slot, graph.or(graph.and(values.get(slot) ?? slot, kept), bits));
    }
    return compile([{ assignments: [...values].map(([slot, value]) => ({ slot, when: TRUE, value })) }]);
  };

  let [read, write]: (Program | undefined)[] = [];
  return {
    read(into) {
      read ??= compileRead();
      const floats = read();
      for (let i = 0; i < count; i++) into[i] = store.words[first + i];
      return floats === 0;
    },
    write(words) {
      write ??= compileWrite();
      for (let i = 0; i < count; i++) store.words[first + i] = words[i];
      write();
      written();
    },
  };
}
