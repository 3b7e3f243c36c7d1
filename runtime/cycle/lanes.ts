// A combinational netlist of gates, run on 128 rows at once: each net is a vector with one bit for each row.
import { GATES, type Kind } from "../../compiler/cells/cell.ts";
import type { Netlist } from "../../compiler/netlist.ts";
import { FLOATING, type Nets } from "../../compiler/nets.ts";
import type { Simulator } from "../simulator.ts";
import { writeSteps } from "./assemble.ts";
import { CycleSimulator } from "./cycle-simulator.ts";
import { Graph } from "./graph.ts";
import { LANES } from "./instructions.ts";
import { levelise } from "./levelise.ts";
import { Memories } from "./memories.ts";
import { FALSE, TRUE } from "./nodes.ts";
import { AND, AND_NOT, NOT } from "./operations.ts";
import { mapStage, rootsOf, type Stage } from "./stage.ts";
import { Store } from "./store.ts";
import { Code, I32, INTEGER, ModuleWriter, OPCODE, V128, VECTOR, VECTOR_SIZE } from "./wasm.ts";
import { Wiring } from "./wiring.ts";

export const ROWS = 128;

const VECTOR_BYTES = 16;
/** One 32-bit word of every row; once transposed, 32 vectors. */
const BLOCK_BYTES = 4 * ROWS;
const BITWISE: ReadonlySet<Kind> = new Set([...GATES, "wor", "wand", "mux", "table"]);
const SWAP_MASKS = [0x5555_5555, 0x3333_3333, 0x0f0f_0f0f, 0x00ff_00ff, 0x0000_ffff];

/** Transposes `blocks` blocks in place, each as four 32 by 32 matrices of bits side by side. It is its own inverse. */
function transposer(address: number, blocks: number): Code {
  const code = new Code();
  if (blocks === 0) return code;
  const [at, moved, mask] = [code.addLocal(I32), code.addLocal(V128), code.addLocal(V128)];
  const get = (local: number): Code => code.indexed(OPCODE.get, local);
  code.i32(address).indexed(OPCODE.set, at).open(OPCODE.loop);
  // Two passes, over few enough vectors at a time that they stay in registers.
  for (const levels of [
    [0, 1, 2],
    [3, 4],
  ]) {
    const stride = 1 << levels[0];
    const rows = Array.from({ length: 1 << levels.length }, () => code.addLocal(V128));
    for (let first = 0; first < 32; first++) {
      if (first & ((rows.length - 1) * stride)) continue;
      const offsetOf = (i: number): number => VECTOR_BYTES * (first + i * stride);
      for (const [i, row] of rows.entries()) get(at).load(VECTOR_SIZE, offsetOf(i)).indexed(OPCODE.set, row);
      for (const level of levels) {
        const apart = (1 << level) / stride;
        code.i32(SWAP_MASKS[level]).vector(VECTOR.splat).indexed(OPCODE.set, mask);
        for (const [i, low] of rows.entries()) {
          if (i & apart) continue;
          const high = rows[i + apart];
          get(low)
            .i32(1 << level)
            .vector(VECTOR.shiftRight)
            .indexed(OPCODE.get, high)
            .vector(VECTOR.xor);
          get(mask).vector(VECTOR.and).indexed(OPCODE.tee, moved);
          get(high).vector(VECTOR.xor).indexed(OPCODE.set, high);
          get(moved)
            .i32(1 << level)
            .vector(VECTOR.shiftLeft);
          get(low).vector(VECTOR.xor).indexed(OPCODE.set, low);
        }
      }
      for (const [i, row] of rows.entries()) get(at).indexed(OPCODE.get, row).store(VECTOR_SIZE, offsetOf(i));
    }
  }
  get(at).i32(BLOCK_BYTES).byte(INTEGER.add[0]).indexed(OPCODE.tee, at);
  code
    .i32(address + blocks * BLOCK_BYTES)
    .byte(INTEGER.less[0])
    .indexed(OPCODE.branchIf, 0)
    .byte(OPCODE.end);
  return code;
}

/** A vector's inverter costs two instructions, but none at the input of an AND. */
function withAndNot(graph: Graph, stage: Stage): Stage {
  const images = new Int32Array(graph.count);
  const image = (node: number): number => images[node];
  for (const node of graph.cone(rootsOf(stage))) {
    const inverted =
      graph.ops[node] === AND ? [0, 1].find((i) => graph.ops[graph.operand(node, i)] === NOT) : undefined;
    if (inverted === undefined) images[node] = graph.copy(graph, node, image);
    else {
      const [kept, removed] = [graph.operand(node, 1 - inverted), graph.operand(graph.operand(node, inverted), 0)];
      images[node] = graph.intern(AND_NOT, 1, image(kept), image(removed), 0);
    }
  }
  return mapStage(stage, image);
}

function isBitwise({ cells }: Netlist): boolean {
  for (let cell = 0; cell < cells.count; cell++) if (!BITWISE.has(cells.kind(cell))) return false;
  return true;
}

/** Part of a store's `words`. Word `w` of row `r` is at `first + w * ROWS + r`. */
export interface Rows {
  readonly first: number;
  readonly end: number;
}

export class Lanes {
  readonly store = new Store();
  /** A run uses up the inputs. */
  readonly inputs: Rows;
  readonly outputs: Rows;
  readonly run: () => void;

  /** Nothing, unless the simulator's design suits. Inputs that are not among `inputs` stay as they are now. */
  static of(simulator: Simulator, inputs: Nets, outputs: Nets): Lanes | undefined {
    if (!(simulator instanceof CycleSimulator)) return undefined;
    const { netlist } = simulator;
    const free = new Set(netlist.inputs.flatMap(({ nets }) => [...nets]));
    const suits = inputs.every((net) => free.has(net)) && !outputs.includes(FLOATING);
    return suits && isBitwise(netlist) ? new Lanes(simulator, free, inputs, outputs) : undefined;
  }

  private constructor(simulator: CycleSimulator, free: Set<number>, inputs: Nets, outputs: Nets) {
    const { store } = this;
    // Every row takes its own way through a mux, so nothing can be skipped.
    const graph = new Graph(store, {
      ...simulator.tuning,
      guardCost: Number.POSITIVE_INFINITY,
      functionCost: simulator.tuning.functionCost / 3,
    });
    const wiring = new Wiring(graph, simulator.netlist.netCount);
    const [inputBlocks, outputBlocks] = [inputs, outputs].map(({ length }) => Math.ceil(length / 32));
    const [from, to] = [inputBlocks, outputBlocks].map((blocks) => store.allocate(blocks * BLOCK_BYTES, 64));
    for (const [i, net] of inputs.entries()) {
      wiring.nodes[net] = graph.slot(from + VECTOR_BYTES * i, 1);
      free.delete(net);
    }
    for (const net of free) wiring.nodes[net] = Number(simulator.peek([net]).value);
    levelise(simulator.netlist, { graph, wiring, memories: new Memories(store, []), bitwise: true });
    const assignments = Array.from({ length: 32 * outputBlocks }, (_, i) => ({
      slot: graph.slot(to + VECTOR_BYTES * i, 1),
      when: TRUE,
      value: i < outputs.length ? wiring.bit(outputs[i]) : FALSE,
    }));

    const module = new ModuleWriter();
    const parts = [
      module.add(transposer(from, inputBlocks)),
      writeSteps(module, graph, [withAndNot(graph, { assignments })], LANES),
      module.add(transposer(to, outputBlocks)),
    ];
    module.add(parts.reduce((code, part) => code.indexed(OPCODE.call, part).byte(OPCODE.drop), new Code()));
    this.run = module.instantiate(store.memory, () => 0);
    this.inputs = { first: from / 4, end: from / 4 + inputBlocks * ROWS };
    this.outputs = { first: to / 4, end: to / 4 + outputBlocks * ROWS };
  }
}
