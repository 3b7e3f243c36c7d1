// Which nodes are busy, from samples of the state taken while a design runs.
import type { Circuit } from "./circuit.ts";
import type { Graph } from "./graph.ts";
import { evaluate } from "./interpreter.ts";
import { ALWAYS } from "./nodes.ts";
import { ARITY, LOAD, SLOT } from "./operations.ts";
import { ZERO_BYTES } from "./store.ts";

/** A profile is so many pairs of neighbouring cycles. */
const PAIRS = 24;
/** A node that differs in this many pairs is busy. */
const BUSY = 3;
/** Each profile is taken this many times later than the last, so that they follow a program and cost ever less. */
const BACK_OFF = 8;

/** The cycles from one pair to the next: more after a longer pause, and no multiple of 2, 3 or 5, as a loop may be. */
function spacingAfter(pause: number): number {
  return 37 + 30 * Math.floor(pause / 2 ** 13);
}

export class Profile {
  /** The cost of the blocks that were cut by it, and of what its shortcuts leave out. */
  skipped = 0;

  constructor(
    private readonly circuit: Circuit,
    private readonly states: readonly Uint8Array[],
  ) {}

  /** Whether no byte of the state is busy in one profile and steady in the other. */
  resembles(other: Profile): boolean {
    for (let at = 0; at < this.states[0].length; at++)
      if ((this.isBusy(at) && other.isSteady(at)) || (other.isBusy(at) && this.isSteady(at))) return false;
    return true;
  }

  /** A slot's value, if that is the same in every sample. */
  steadyValue(slot: number): bigint | undefined {
    const { graph, store } = this.circuit;
    const [address, width] = [graph.operand(slot, 0), graph.widths[slot]];
    const start = address - ZERO_BYTES;
    if (start >= this.states[0].length) return undefined;
    for (let at = start; at < start + Math.ceil(width / 8); at++) if (!this.isSteady(at)) return undefined;
    // The last sample is the present state.
    return store.read(address, width);
  }

  /** 1 for each node that often changes from one cycle to the next. It also fills in the graph's `seen`. */
  busyNodes(graph: Graph): Uint8Array {
    const { state } = this.circuit;
    const { count, ops, fields } = graph;
    const present = state.slice();
    const [values, changes, moved] = [new BigUint64Array(count), new Uint8Array(count), new Uint8Array(count)];
    const [isHigh, highs] = [new Uint8Array(count), new Uint8Array(count)];
    const known = (node: number): bigint => values[node];
    for (const [i, sample] of this.states.entries()) {
      state.set(sample);
      for (let node = 0; node < count; node++) {
        // Big integers are slow, so a node is worked out only if what it reads may differ from the sample before.
        let isStale = i === 0 || ops[node] === SLOT || ops[node] === LOAD;
        for (let k = 0; k < ARITY[ops[node]] && !isStale; k++) isStale = moved[fields[3 * node + k]] === 1;
        moved[node] = 0;
        if (!isStale) continue;
        const value = evaluate(graph, node, known);
        if (value === values[node]) continue;
        moved[node] = 1;
        changes[node] += i % 2;
        values[node] = value;
        isHigh[node] = Number(value !== 0n);
      }
      for (let node = 0; node < count; node++) highs[node] += isHigh[node];
    }
    state.set(present);
    graph.seen.set(highs.map((times) => 1 + ((ALWAYS - 1) * times) / this.states.length));
    return changes.map((times) => Number(times >= BUSY));
  }

  private isSteady(at: number): boolean {
    const { states } = this;
    return states.every((sample) => sample[at] === states[0][at]);
  }

  private isBusy(at: number): boolean {
    const { states } = this;
    let changes = 0;
    for (let i = 1; i < states.length; i += 2) if (states[i][at] !== states[i - 1][at]) changes++;
    return changes >= BUSY;
  }
}

export class Profiler {
  /** The cycles until the next sample. */
  due: number;
  private pause: number;
  private states: Uint8Array[] = [];
  private last?: Profile;

  constructor(private readonly circuit: Circuit) {
    this.pause = circuit.hasWords ? circuit.graph.tuning.profileAfter : Number.POSITIVE_INFINITY;
    this.due = this.pause;
  }

  /** Takes note that up to `due` cycles have run. Returns a profile if that completes one that shows something new. */
  passed(cycles: number): Profile | undefined {
    this.due -= cycles;
    if (this.due > 0) return undefined;
    const taken = this.states.push(this.circuit.state.slice());
    this.due = taken % 2 === 1 ? 1 : spacingAfter(this.pause) - 1;
    if (taken < 2 * PAIRS) return undefined;
    const profile = new Profile(this.circuit, this.states);
    this.pause *= BACK_OFF;
    [this.due, this.states] = [this.pause, []];
    if (this.last?.resembles(profile)) return undefined;
    this.last = profile;
    return profile;
  }
}
