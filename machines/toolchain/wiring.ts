// A machine's entries, resolved to the nets and memories that the host looks at.

import type { Signal } from "../../compiler/design.ts";
import { hexDigits } from "../../compiler/logic.ts";
import { ATTENTION, type MachineEntry } from "../../compiler/machine.ts";
import type { Netlist } from "../../compiler/netlist.ts";
import type { Nets } from "../../compiler/nets.ts";
import { fail, suggest } from "../../hdl/diagnostics.ts";
import { entriesOf, entryOf, netsOf, textOption } from "./entries.ts";

/** A word of a memory, or some nets. */
export type Storage = { readonly memory: number; readonly word: number } | { readonly nets: Nets };

export interface Register {
  /** In lower case. */
  readonly name: string;
  /** What programs call it, such as `$t0`. */
  readonly alias?: string;
  readonly width: number;
  readonly storage: Storage;
}

export type OutputFormat = (value: bigint, width: number) => string | number[];

const FORMATS = new Map<string, OutputFormat>([
  ["char", (value) => [Number(value & 0xffn)]],
  ["hex", (value, width) => `${hexDigits(value, width)}\n`],
  ["signed", (value, width) => `${BigInt.asIntN(width, value)}\n`],
  ["unsigned", (value) => `${value}\n`],
]);

export interface Tap {
  readonly label: string;
  readonly nets: Nets;
  readonly entry: MachineEntry;
  /** The nets of the entry's options, by name. */
  readonly with: Readonly<Record<string, Nets | undefined>>;
}

export interface Wiring {
  readonly attention: Nets;
  /** Whether the probes sample as a cycle starts, as with a plain `clk`, and so see the state from before it. */
  readonly samplesFirst: boolean;
  readonly reset?: Nets;
  readonly pc?: Nets;
  readonly instruction?: Nets;
  readonly halt?: Nets;
  /** `step` is what the last cycle added. */
  readonly retire?: Tap & { readonly step: Nets };
  readonly registers: readonly Register[];
  readonly errors: readonly Tap[];
  readonly outputs: readonly (Tap & { readonly format: OutputFormat })[];
  readonly inputs: readonly Tap[];
  readonly services: readonly Tap[];
  readonly counters: readonly Tap[];
  readonly states: readonly Signal[];
  readonly shown: readonly Signal[];
  readonly stages: readonly Tap[];
}

export function tapsOf(netlist: Netlist, key: string): Tap[] {
  return entriesOf(netlist, key).map((entry) => ({
    label: entry.label ?? key,
    nets: netsOf(netlist, entry.value) ?? [],
    entry,
    with: Object.fromEntries(Array.from(entry.options, ([name, value]) => [name, netsOf(netlist, value)])),
  }));
}

/** Each is named by its label. */
function signalsOf(netlist: Netlist, key: string): Signal[] {
  return entriesOf(netlist, key).flatMap(({ label = key, value }) =>
    value.kind === "signal" ? [{ ...netlist.signal(value.path), name: label }] : [],
  );
}

/** Gives registers the spellings of the name set that their entry `names`. */
function withAliases(netlist: Netlist, entry: MachineEntry, registers: Register[]): Register[] {
  const name = textOption(entry, "names");
  if (name === undefined) return registers;
  const sets = netlist.design.machine?.isa?.nameSets ?? [];
  const found = sets.find((set) => set.name === name);
  const help = (): string =>
    suggest(
      name,
      sets.map((set) => set.name),
      "declare them with `names` in the isa",
    );
  if (!found) fail("bad-machine", entry.span, `the isa has no names \`${name}\``, help());
  return registers.map((register, i) => ({ ...register, alias: found.spellings[i] }));
}

function registersOf(netlist: Netlist, { key, label = key, value }: MachineEntry): Register[] {
  const name = label.toLowerCase();
  if (value.kind === "memory") {
    const memory = netlist.findMemory(value.path);
    const { words, type } = netlist.memories[memory];
    return Array.from({ length: words }, (_, word) => ({
      name: name + word,
      width: type.width,
      storage: { memory, word },
    }));
  }
  if (value.kind !== "signal") return [];
  const { type, nets } = netlist.signal(value.path);
  if (key !== "registers") return [{ name, width: nets.length, storage: { nets } }];
  const width = type.kind === "array" ? type.element.width : 1;
  return Array.from({ length: nets.length / width }, (_, i) => ({
    name: name + i,
    width,
    storage: { nets: nets.slice(i * width, (i + 1) * width) },
  }));
}

function formatOf(entry: MachineEntry): OutputFormat {
  const name = textOption(entry, "format") ?? "char";
  const help = (): string => suggest(name, FORMATS.keys(), `use one of ${[...FORMATS.keys()].join(", ")}`);
  return FORMATS.get(name) ?? fail("bad-machine", entry.span, `there is no output format \`${name}\``, help());
}

/** Whether a clock is an input, or the `clock` component that rises first. Any derived one rises later. */
function isFirstEdge({ cells, drivers }: Netlist, clock: Nets | undefined): boolean {
  const driver = clock ? drivers[clock[0]] : -1;
  if (driver < 0) return true;
  const phaseOf = (cell: number): number =>
    cells.kind(cell) === "clock" ? (cells.at(cell).attributes.clock?.phase ?? 0) : Number.POSITIVE_INFINITY;
  for (let cell = 0; cell < cells.count; cell++) if (phaseOf(cell) < phaseOf(driver)) return false;
  return true;
}

export function wiringOf(netlist: Netlist): Wiring {
  const single = (key: string): Nets | undefined => netsOf(netlist, entryOf(netlist, key)?.value);
  const retire = tapsOf(netlist, "retire").at(-1);
  const step = retire?.entry.value.kind === "signal" ? retire.entry.value.step : undefined;
  const registers = ["registers", "pc", "register"]
    .flatMap((key) => entriesOf(netlist, key))
    .flatMap((entry) => withAliases(netlist, entry, registersOf(netlist, entry)));
  return {
    attention: netlist.find(ATTENTION)?.nets ?? [],
    samplesFirst: isFirstEdge(netlist, single("clock")),
    reset: single("reset"),
    pc: single("pc"),
    instruction: single("instruction"),
    halt: single("halt"),
    retire: retire && { ...retire, step: step ? netlist.signal(step).nets : [] },
    registers: [...new Map(registers.map((register) => [register.name, register])).values()],
    errors: tapsOf(netlist, "error"),
    outputs: tapsOf(netlist, "output").map((tap) => ({ ...tap, format: formatOf(tap.entry) })),
    inputs: tapsOf(netlist, "input"),
    services: tapsOf(netlist, "service"),
    counters: tapsOf(netlist, "counter"),
    states: signalsOf(netlist, "state"),
    shown: signalsOf(netlist, "show"),
    stages: tapsOf(netlist, "stage"),
  };
}
