// The design under test: takes a script's values, and answers its questions.
import type { Signal } from "../../compiler/design.ts";
import { known, type Logic, ones } from "../../compiler/logic.ts";
import type { Netlist } from "../../compiler/netlist.ts";
import type { Nets } from "../../compiler/nets.ts";
import { applyRows } from "../../runtime/rows.ts";
import type { Simulator } from "../../runtime/simulator.ts";

const BATCH = 1024;

interface Question {
  readonly inputs: readonly Logic[];
  readonly check: () => void;
}

/** Whether the outputs depend on nothing but the inputs, as far as the kinds of cell tell. */
function isCombinational({ cells }: Netlist): boolean {
  for (let cell = 0; cell < cells.count; cell++)
    if (["dff", "latch", "clock", "read", "write", "assert", "bus"].includes(cells.kind(cell))) return false;
  return true;
}

/** On a combinational design the checks are put off, so that the cycle engine can answer 128 at once. */
export class Bench {
  private inputs: Logic[];
  private isSettled = false;
  private readonly batches: boolean;
  private waiting: Question[] = [];
  /** While a put-off check runs: the outputs for its inputs. */
  private answers?: readonly Logic[];

  constructor(private current: Simulator) {
    this.inputs = this.netlist.inputs.map(({ fallback }) => known(fallback ?? 0n));
    this.batches = current.engine === "cycle" && isCombinational(this.netlist);
  }

  get netlist(): Netlist {
    return this.current.netlist;
  }

  /** The simulator with every input applied, for a step that moves it. */
  get simulator(): Simulator {
    this.flush();
    if (this.batches) this.applyInputs();
    return this.current;
  }

  /** Goes on with a simulator that something else has started. */
  adopt(simulator: Simulator): void {
    this.current = simulator;
    this.inputs = this.netlist.inputs.map(({ nets }) => simulator.peek(nets));
    this.isSettled = true;
  }

  applyInputs(): void {
    for (const [i, { nets }] of this.netlist.inputs.entries()) this.current.poke(nets, this.inputs[i]);
  }

  /** After `wait`, what is read is not settled first. */
  hold(): void {
    this.isSettled = true;
  }

  set(nets: Nets, value: Logic): void {
    this.isSettled = false;
    // An input's nets are consecutive, and so are those of any part of it.
    const port = this.netlist.inputs.findIndex(
      (input) => nets[0] >= input.nets[0] && nets[0] < input.nets[0] + input.nets.length,
    );
    if (port >= 0) {
      const shift = BigInt(nets[0] - this.netlist.inputs[port].nets[0]);
      const merge = (old: bigint, part: bigint): bigint => (old & ~(ones(nets.length) << shift)) | (part << shift);
      const old = this.inputs[port];
      this.inputs = this.inputs.with(port, {
        value: merge(old.value, value.value),
        unknown: merge(old.unknown, value.unknown),
      });
    }
    if (port < 0 || !this.batches) this.current.poke(nets, value);
  }

  store(memory: number, address: number, value: Logic): void {
    this.isSettled = false;
    this.current.writeWord(memory, address, value);
  }

  read({ name, nets }: Signal): Logic {
    const { inputs, outputs } = this.netlist;
    const input = inputs.findIndex((port) => port.name === name);
    if (input >= 0) return this.inputs[input];
    return this.answers?.[outputs.findIndex((port) => port.name === name)] ?? this.settled().peek(nets);
  }

  settled(): Simulator {
    if (this.batches) this.applyInputs();
    if (this.batches || !this.isSettled) this.current.settle();
    this.isSettled = true;
    return this.current;
  }

  /** Runs `check` now or later, but always with the inputs as they are now. */
  ask(check: () => void): void {
    if (!this.batches) {
      this.settled();
      check();
    } else if (this.waiting.push({ inputs: this.inputs, check }) >= BATCH) this.flush();
  }

  flush(): void {
    const { waiting, inputs: present, netlist } = this;
    if (waiting.length === 0) return;
    this.waiting = [];
    const [ins, outs] = [netlist.inputs, netlist.outputs].map((ports) => ports.map(({ nets }) => nets));
    const rows = waiting.map(({ inputs }) => inputs);
    try {
      for (const [i, answers] of [...applyRows(this.current, ins, outs, rows, {})].entries()) {
        [this.inputs, this.answers] = [[...rows[i]], answers];
        waiting[i].check();
      }
    } finally {
      [this.inputs, this.answers] = [present, undefined];
    }
  }
}
