// `sim --random`: pseudo-random rows in, and one number out that stands for all the outputs.
import type { Nets } from "../compiler/nets.ts";
import { fail } from "../hdl/diagnostics.ts";
import { Lanes, ROWS } from "./cycle/lanes.ts";
import { isClocked, rowStarter } from "./rows.ts";
import type { Simulator } from "./simulator.ts";

function xorshift(state: number): number {
  const first = state ^ (state << 13);
  const second = first ^ (first >>> 17);
  return second ^ (second << 5);
}

function fold(hash: number, word: number): number {
  return (Math.imul(hash, 31) + word) | 0;
}

/** A signature that is taken a slice at a time. */
export class RandomSignature {
  private readonly inputs: Nets;
  private readonly outputs: Nets;
  private readonly pulse: boolean;
  /** `null` once the design is known not to suit. */
  private lanes?: Lanes | null;
  private state = 1;
  private hash = 0;
  private done = 0;

  constructor(private readonly simulator: Simulator) {
    const { netlist } = simulator;
    this.inputs = netlist.inputs.flatMap(({ name, nets }) => (name === "clk" && nets.length === 1 ? [] : [...nets]));
    this.outputs = netlist.outputs.flatMap(({ nets }) => [...nets]);
    this.pulse = isClocked(netlist);
  }

  /** Eight hex digits. */
  get text(): string {
    return (this.hash >>> 0).toString(16).padStart(8, "0");
  }

  advance(rows: number): void {
    if (this.lanes === undefined) this.lanes = Lanes.of(this.simulator, this.inputs, this.outputs) ?? null;
    if (!this.lanes) this.advanceSingly(rows);
    else for (let left = rows; left > 0; left -= ROWS) this.advanceAtOnce(this.lanes, Math.min(left, ROWS));
    this.done += rows;
  }

  private advanceAtOnce(lanes: Lanes, rows: number): void {
    const { inputs, outputs } = lanes;
    let { state, hash } = this;
    for (let row = 0; row < rows; row++) {
      for (let at = row; at < inputs.length; at += ROWS) {
        state = xorshift(state);
        inputs[at] = state;
      }
    }
    lanes.run();
    for (let row = 0; row < rows; row++)
      for (let at = row; at < outputs.length; at += ROWS) hash = fold(hash, outputs[at]);
    this.state = state;
    this.hash = hash;
  }

  private advanceSingly(rows: number): void {
    const { simulator, pulse } = this;
    const [inputs, outputs] = [this.inputs, this.outputs].map((nets) => simulator.port(nets));
    const [stimulus, response] = [this.inputs, this.outputs].map(
      ({ length }) => new Uint32Array(Math.ceil(length / 32)),
    );
    const startRow = rowStarter(simulator);
    let { state, hash } = this;
    for (let row = 0; row < rows; row++) {
      for (let i = 0; i < stimulus.length; i++) {
        state = xorshift(state);
        stimulus[i] = state;
      }
      startRow();
      inputs.write(stimulus);
      simulator.settle();
      if (!outputs.read(response)) this.reportUnknown(this.done + row + 1);
      for (let i = 0; i < response.length; i++) hash = fold(hash, response[i] | 0);
      if (pulse) simulator.tick();
    }
    this.state = state;
    this.hash = hash;
  }

  private reportUnknown(row: number): never {
    const { simulator } = this;
    const output = simulator.netlist.outputs.find(({ nets }) => simulator.peek(nets).unknown !== 0n);
    const message = `\`${output?.name}\` is unknown or floating in row ${row}, and a signature needs 0s and 1s`;
    const help = "give each flip-flop and latch an `init` and each bus a driver, or see the values with `--vectors`";
    return fail("unknown-output", output?.span, message, help);
  }
}

export function randomSignature(simulator: Simulator, rows: number): string {
  const signature = new RandomSignature(simulator);
  signature.advance(rows);
  return signature.text;
}
