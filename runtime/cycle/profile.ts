// Which nodes are busy, from samples of the state taken while a design runs.
import type { Circuit } from "./circuit.ts";
import type { Graph } from "./graph.ts";
import { evaluate } from "./interpreter.ts";

/** A profile is so many pairs of neighbouring cycles, whose starts are a prime number of cycles apart. */
const PAIRS = 24;
const SPACING = 37;
/** A node that differs in this many pairs is busy. */
const BUSY = 3;
/** Each profile is taken this many times later than the last, so that they follow a program and cost ever less. */
const BACK_OFF = 8;

export class Profile {
  /** The cost of the blocks that were cut by it. */
  skipped = 0;

  constructor(
    private readonly circuit: Circuit,
    private readonly states: readonly Uint8Array[],
  ) {}

  /** 1 for each node that often changes from one cycle to the next. */
  busyNodes(graph: Graph): Uint8Array {
    const { state } = this.circuit;
    const present = state.slice();
    const [values, changes] = [new BigUint64Array(graph.count), new Uint8Array(graph.count)];
    const known = (node: number): bigint => values[node];
    for (const [i, sample] of this.states.entries()) {
      state.set(sample);
      for (let node = 0; node < graph.count; node++) {
        const value = evaluate(graph, node, known);
        if (i % 2 === 1 && value !== values[node]) changes[node]++;
        values[node] = value;
      }
    }
    state.set(present);
    return changes.map((count) => Number(count >= BUSY));
  }
}

export class Profiler {
  /** The cycles until the next sample. */
  due: number;
  private pause: number;
  private states: Uint8Array[] = [];

  constructor(private readonly circuit: Circuit) {
    this.pause = circuit.hasWords ? circuit.graph.tuning.profileAfter : Number.POSITIVE_INFINITY;
    this.due = this.pause;
  }

  /** Takes note that up to `due` cycles have run. Returns a profile if that completes one. */
  passed(cycles: number): Profile | undefined {
    this.due -= cycles;
    if (this.due > 0) return undefined;
    const taken = this.states.push(this.circuit.state.slice());
    this.due = taken % 2 === 1 ? 1 : SPACING - 1;
    if (taken < 2 * PAIRS) return undefined;
    const profile = new Profile(this.circuit, this.states);
    this.pause *= BACK_OFF;
    [this.due, this.states] = [this.pause, []];
    return profile;
  }
}
