// Drives a simulator from the rows of a table.
import { known, type Logic } from "../compiler/logic.ts";
import { clkOf, type Netlist } from "../compiler/netlist.ts";
import type { Nets } from "../compiler/nets.ts";
import { Lanes, ROWS } from "./cycle/lanes.ts";
import { EventSimulator } from "./event/event-simulator.ts";
import type { Simulator } from "./simulator.ts";

type Row = readonly Logic[];

/** Whether the design has a `clk` input or a `clock` component. */
export function isClocked(netlist: Netlist): boolean {
  return clkOf(netlist) !== undefined || [...netlist.cells.attributes.values()].some(({ clock }) => clock);
}

/** Whether a clock cycle follows each row of a table that drives `columns`. */
export function pulses(netlist: Netlist, columns: readonly { nets: Nets }[]): boolean {
  const clk = clkOf(netlist)?.nets[0];
  return isClocked(netlist) && !columns.some(({ nets }) => nets[0] === clk);
}

/** What to call before each row, so that no two share a time in a waveform. */
export function rowStarter(simulator: Simulator): () => void {
  return simulator instanceof EventSimulator ? () => simulator.rest() : () => {};
}

/** Puts a row's values side by side in 32-bit words, `stride` apart from `words[first]` on. They must be 0 before. */
function pack(row: Row, columns: readonly Nets[], words: Int32Array, first: number, stride: number): void {
  let bit = 0;
  for (let column = 0; column < columns.length; column++) {
    const { value, unknown } = row[column];
    let rest = unknown === 0n ? value : value & ~unknown;
    for (let left = columns[column].length; left > 0; ) {
      const length = Math.min(left, 32 - (bit & 31));
      words[first + (bit >> 5) * stride] |= Number(BigInt.asUintN(length, rest)) << bit;
      bit += length;
      left -= length;
      if (left > 0) rest >>= BigInt(length);
    }
  }
}

const BITS = [known(0n), known(1n)];

function unpack(columns: readonly Nets[], words: Int32Array | Uint32Array, first: number, stride: number): Logic[] {
  let bit = 0;
  return columns.map(({ length: width }) => {
    if (width === 1) return BITS[(words[first + (bit >> 5) * stride] >>> bit++) & 1];
    let value = 0n;
    for (let low = 0; low < width; ) {
      const length = Math.min(width - low, 32 - (bit & 31));
      const piece = BigInt(((words[first + (bit >> 5) * stride] >>> bit) & (-1 >>> (32 - length))) >>> 0);
      value = low === 0 ? piece : value | (piece << BigInt(low));
      bit += length;
      low += length;
    }
    return known(value);
  });
}

function* batchesOf(rows: Iterable<Row>): Generator<Row[]> {
  let batch: Row[] = [];
  for (const row of rows) {
    if (batch.push(row) < ROWS) continue;
    yield batch;
    batch = [];
  }
  yield batch;
}

/**
 * For each row: drives `inputs`, lets the circuit settle, gives out `outputs`, and then runs a cycle if `pulse`.
 * Rows are taken up to 128 ahead. On the cycle engine, so many go through a combinational netlist of gates at once,
 * and the simulator itself then shows only the last of them.
 */
export function* applyRows(
  simulator: Simulator,
  inputs: readonly Nets[],
  outputs: readonly Nets[],
  rows: Iterable<Row>,
  { pulse = false }: { pulse?: boolean } = {},
): Generator<Logic[]> {
  const [inputNets, outputNets] = [inputs, outputs].map((columns) => columns.flatMap((nets) => [...nets]));
  const drive = (row: Row): void => {
    for (let i = 0; i < inputs.length; i++) simulator.poke(inputs[i], row[i]);
    simulator.settle();
  };
  const [startRow, port] = [rowStarter(simulator), simulator.port(outputNets)];
  const response = new Uint32Array(Math.ceil(outputNets.length / 32));
  let lanes: Lanes | null | undefined;
  for (const batch of batchesOf(rows)) {
    if (lanes === undefined && batch.length === ROWS) lanes = Lanes.of(simulator, inputNets, outputNets) ?? null;
    if (lanes && batch.length > 0) {
      const { words } = lanes.store;
      words.fill(0, lanes.inputs.first, lanes.inputs.end);
      for (const [i, row] of batch.entries()) pack(row, inputs, words, lanes.inputs.first + i, ROWS);
      lanes.run();
      drive(batch[batch.length - 1]);
      for (let i = 0; i < batch.length; i++) yield unpack(outputs, words, lanes.outputs.first + i, ROWS);
      if (pulse) simulator.tick(batch.length);
      continue;
    }
    for (const row of batch) {
      startRow();
      drive(row);
      yield port.read(response) ? unpack(outputs, response, 0, 1) : outputs.map((nets) => simulator.peek(nets));
      if (pulse) simulator.tick();
    }
  }
}
