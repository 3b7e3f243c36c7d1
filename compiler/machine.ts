// An elaborated `machine`, and the entries that one may hold.
import type { Files } from "../hdl/files.ts";
import type { Span } from "../hdl/source.ts";
import type { Definition } from "./design.ts";
import type { Isa } from "./isa.ts";

/**
 * How an entry's value is taken.
 * - `text`, `number`: a constant.
 * - `live`: a wire, as it is now. `pin`: an input of the top module, which the host drives.
 * - `storage`: a memory, or an array of wires. `part`: an instance, or a wire. `either`: a text or a live wire.
 * - `sampled`: a wire as it was at the last edge of the machine's clock.
 * - `event`: one sampled bit, which raises `ATTENTION` so that the host looks.
 * - `counted`: the sum of a wire over all edges since reset.
 */
export type Taking =
  "text" | "number" | "live" | "pin" | "storage" | "part" | "either" | "sampled" | "event" | "counted";

export interface EntryRule {
  /** Whether the key is followed by a label, and so may appear more than once. */
  readonly labelled?: boolean;
  readonly value: Taking;
  readonly options?: Readonly<Record<string, Taking>>;
  readonly required?: readonly string[];
}

/** All entries but `top` and `isa`. */
export const ENTRY_RULES: Readonly<Record<string, EntryRule>> = {
  about: { value: "text" },
  dialect: { value: "text" },
  example: { value: "text" },
  view: { value: "part" },
  option: { labelled: true, value: "text" },
  clock: { value: "live" },
  reset: { value: "pin" },
  pc: { value: "live" },
  instruction: { value: "live" },
  register: { labelled: true, value: "live" },
  registers: { labelled: true, value: "storage", options: { names: "text" } },
  memory: { labelled: true, value: "storage", options: { base: "number", unit: "number", holds: "text" } },
  halt: { value: "event" },
  error: { labelled: true, value: "event", options: { at: "sampled", microcode: "sampled" } },
  retire: { value: "counted", options: { pc: "sampled", instruction: "sampled" } },
  output: { labelled: true, value: "sampled", options: { when: "event", format: "text" }, required: ["when"] },
  input: {
    labelled: true,
    value: "pin",
    options: { ready: "pin", wanted: "event", taken: "event" },
    required: ["taken"],
  },
  service: { labelled: true, value: "event" },
  microcode: {
    value: "live",
    options: { address: "live", store: "storage", manual: "pin", hand: "pin" },
    required: ["address", "store"],
  },
  state: { labelled: true, value: "live" },
  show: { labelled: true, value: "live" },
  cache: { labelled: true, value: "part", options: { holds: "text" } },
  stage: {
    labelled: true,
    value: "live",
    options: { pc: "live", instruction: "live", stays: "live", writes: "live", as: "either", part: "part" },
    required: ["pc"],
  },
  stall: {
    labelled: true,
    value: "live",
    options: { stage: "text", by: "either", register: "live", format: "text", why: "text", freezes: "number" },
    required: ["stage"],
  },
  flush: { labelled: true, value: "live", options: { stage: "text", by: "either", why: "text" }, required: ["stage"] },
  forward: {
    labelled: true,
    value: "live",
    options: { from: "either", to: "text", register: "live", format: "text", wire: "live", into: "live" },
    required: ["to"],
  },
  table: {
    labelled: true,
    value: "text",
    options: { rows: "text", count: "number", across: "number", sparse: "number", report: "text" },
  },
  column: {
    labelled: true,
    value: "storage",
    options: {
      from: "number",
      field: "text",
      when: "either",
      format: "text",
      pc: "either",
      match: "live",
      matching: "live",
    },
  },
  counter: { labelled: true, value: "counted" },
};

/** The scope that holds a machine's probes in its netlist. They observe, take no time, and are no part of the hardware. */
export const PROBE_SCOPE = "$machine";

/** The path of the bit that is 1 after an edge at which any event was 1. */
export const ATTENTION = `${PROBE_SCOPE}.$attention`;

export type EntryValue =
  | { readonly kind: "text"; readonly text: string }
  | { readonly kind: "number"; readonly value: bigint }
  // Paths are for `Netlist.find` and `Netlist.findMemory`. A counted wire's `step` is what the last edge added.
  | { readonly kind: "signal"; readonly path: string; readonly step?: string }
  | { readonly kind: "memory" | "part"; readonly path: string };

export interface MachineEntry {
  readonly key: string;
  readonly label?: string;
  readonly value: EntryValue;
  readonly options: ReadonlyMap<string, EntryValue>;
  readonly span: Span;
}

export interface Machine {
  readonly name: string;
  readonly doc?: string;
  readonly span: Span;
  /** Each parameter's value, as it would be written. */
  readonly params: ReadonlyMap<string, string>;
  readonly isa?: Isa;
  /** Where it was read from, and so where the files that its entries name are. */
  readonly files: Files;
  /** In the order written. */
  readonly entries: readonly MachineEntry[];
  /** The logic behind the entries. Each of its inputs is named by the path of the signal that it taps. */
  readonly probes: Definition;
}
