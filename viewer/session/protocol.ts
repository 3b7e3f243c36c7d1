// The plain data that passes from the worker to the page.
import type { Hit, Place } from "../../compiler/draw/diagram.ts";
import type { Moment } from "../../runtime/history.ts";
import type { Engine } from "../../runtime/simulator.ts";

export interface Problem {
  readonly severity: "error" | "warning";
  readonly message: string;
  readonly help: string;
  readonly place?: Place;
}

export interface MemoryInfo {
  readonly label: string;
  /** An index into the netlist's memories. */
  readonly index: number;
  readonly words: number;
  readonly width: number;
  /** Word `n` has the address `base + n * step`. */
  readonly base: number;
  readonly step: number;
}

/** What stays the same for as long as a design runs. */
export interface Info {
  readonly name: string;
  /** Of the top module. */
  readonly place: Place;
  /** The entries of its `machine`, each with the path of its wire or memory. None for a plain circuit. */
  readonly entries: readonly { readonly key: string; readonly label?: string; readonly path?: string }[];
  readonly clocked: boolean;
  /** Of its `clock` components, in picoseconds. */
  readonly period?: number;
  readonly params: readonly (readonly [name: string, value: string])[];
  readonly program?: string;
  /** What starts a comment in a program. */
  readonly comments: readonly string[];
  /** The programs that come with the machine. */
  readonly programs: readonly string[];
  /** The options of its dialect whose files are known by their names. */
  readonly fileOptions: readonly (readonly [option: string, files: RegExp])[];
  /** Whether its dialect can name a program's variables. */
  readonly hasVariables: boolean;
  readonly memories: readonly MemoryInfo[];
  /** The names of the modules that it is built from. */
  readonly modules: readonly string[];
  readonly stateMachines: readonly Hit[];
  /** The waveforms to show until the user chooses. */
  readonly watched: readonly string[];
}

export interface Opened {
  /** Absent if there was an error; the design before it then goes on running. */
  readonly info?: Info;
  /** The texts that the user may want to edit, by path. */
  readonly files: readonly string[];
  readonly problems: readonly Problem[];
}

export interface Status extends Moment {
  readonly engine: Engine;
  /** The earliest time that can be gone back to: after power-up and reset. */
  readonly start: number;
  /** How far the run has been; rewinding does not lower it. */
  readonly furthest: Moment;
  /** Changes whenever the past does, as by an edited value. */
  readonly edition: number;
  /** The cycle after `cycle` has begun. */
  readonly inCycle: boolean;
  /** No change is under way inside the circuit. */
  readonly settled: boolean;
  /** The worker is running by itself, at full speed. */
  readonly racing: boolean;
  /** Why the last move ended early. */
  readonly stop?: string;
  readonly fault?: Problem;
}

/** A named value, as text. */
export interface Reading {
  readonly name: string;
  readonly text: string;
}
