// `sim --random`: pseudo-random rows in, and one number out that stands for all the outputs.

import { clkOf } from "../compiler/netlist.ts";
import type { Nets } from "../compiler/nets.ts";
import { fail } from "../hdl/diagnostics.ts";
import { Lanes } from "./cycle/lanes.ts";
import { randomLanes, type SignatureState } from "./cycle/random-lanes.ts";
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
  /** The way to take 128 rows at once, if the design suits. */
  private readonly atOnce?: (now: SignatureState, rows: number) => void;
  private readonly now: SignatureState = { state: 1, hash: 0 };
  private done = 0;

  constructor(private readonly simulator: Simulator) {
    const { netlist } = simulator;
    const clk = clkOf(netlist);
    this.inputs = netlist.inputs.flatMap((input) => (input === clk ? [] : [...input.nets]));
    this.outputs = netlist.outputs.flatMap(({ nets }) => [...nets]);
    this.pulse = isClocked(netlist);
    const lanes = Lanes.of(simulator, this.inputs, this.outputs);
    this.atOnce = lanes && randomLanes(lanes);
  }

  /** Eight hex digits. */
  get text(): string {
    return (this.now.hash >>> 0).toString(16).padStart(8, "0");
  }

  advance(rows: number): void {
    if (this.atOnce) this.atOnce(this.now, rows);
    else this.advanceSingly(rows);
    this.done += rows;
  }

  private advanceSingly(rows: number): void {
    const { simulator, pulse } = this;
    const [inputs, outputs] = [this.inputs, this.outputs].map((nets) => simulator.port(nets));
    const [stimulus, response] = [this.inputs, this.outputs].map(
      ({ length }) => new Uint32Array(Math.ceil(length / 32)),
    );
    const startRow = rowStarter(simulator);
    let { state, hash } = this.now;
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
    Object.assign(this.now, { state, hash });
  }

  private reportUnknown(row: number): never {
    const { simulator } = this;
    const output = simulator.netlist.outputs.find(({ nets }) => simulator.peek(nets).unknown !== 0n);
    const message = `\`${output?.name}\` is unknown or floating in row ${row}, and a signature needs 0s and 1s`;
    const help = "give each flip-flop and latch an `init` and each bus a driver, or see the values with `--vectors`";
    return fail("unknown-output", output?.span, message, help);
  }
}
