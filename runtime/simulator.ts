// What both engines offer.
import type { Logic } from "../compiler/logic.ts";
import type { Netlist } from "../compiler/netlist.ts";
import type { Nets } from "../compiler/nets.ts";

export type Engine = "event" | "cycle";

/** Everything needed to go on from one moment exactly as before. Only the engine that made it can restore it. */
export interface Snapshot {
  readonly engine: Engine;
  readonly cycle: number;
  readonly time: number;
  /** Roughly what keeping it costs. */
  readonly bytes: number;
}

/** Repeated access to the same nets without `bigint`s: 32 bits to a word, low bits first. */
export interface WordPort {
  /** Returns false if any bit is X or Z; those read as 0. */
  read(into: Uint32Array): boolean;
  /** As `poke`. */
  write(words: Uint32Array): void;
}

/**
 * A running netlist. Times are in picoseconds. A fault of the design (a bus conflict, a failed assertion, a loop that
 * never settles) is thrown as a `LatchworkError`, and the simulator can still be read afterwards.
 *
 * A cycle starts with its first clock edge and ends just before the next cycle's.
 * - With `clock` components, it is one period of the slowest. They rest during the first period, so cycle `n`, counted
 *   from 1, starts at `n` periods.
 * - Otherwise the simulator pulses the input `clk`: settle, rise, settle, fall, settle.
 */
export interface Simulator {
  readonly engine: Engine;
  readonly netlist: Netlist;
  /** Cycles completed. */
  readonly cycle: number;
  readonly time: number;
  /** Whether a cycle has just ended, or none has begun. */
  readonly betweenCycles: boolean;

  /** Any nets at all, as they are now. Call `settle` first to see what a `poke` leads to. */
  peek(nets: Nets): Logic;
  /** Drives inputs, or overwrites what flip-flops and latches hold. Any other net is an error. */
  poke(nets: Nets, value: Logic): void;
  port(nets: Nets): WordPort;
  /** `memory` is an index into the netlist's `memories`, and `address` counts words. */
  readWord(memory: number, address: number): Logic;
  writeWord(memory: number, address: number, value: Logic): void;

  /** Runs until nothing changes. No clock edge passes: a `clock` component's next edge ends the wait. */
  settle(): void;
  /** Runs through the next clock edge, up to just before the one after it. */
  phase(): void;
  /** Runs to the end of up to `cycles` cycles, stopping after the first that ends with one of `stopOn` at 1. Returns how many ended. */
  tick(cycles?: number, stopOn?: Nets): number;

  /** The addresses whose words may not be 0. */
  usedWords(memory: number): Iterable<number>;
  /** Moves to the end of `cycle`, calls `load` to set the state there, and settles without seeing any clock edge. */
  resumeAt(cycle: number, time: number, load: () => void): void;

  snapshot(): Snapshot;
  restore(snapshot: Snapshot): void;
}
