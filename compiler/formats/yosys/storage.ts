// Yosys's flip-flops and latches, in every flavour.
import { constantNets, constantOf, type Nets, ONE, ZERO } from "../../nets.ts";
import { repeat, type YosysCell } from "./cell.ts";
import { numberOf } from "./json.ts";

/** All controls are active high. Digits have the least significant first, and `x` where none is given. */
export interface Storage {
  readonly d: Nets;
  readonly initial: string;
  /** Absent in a latch. */
  readonly clock?: number;
  readonly enable: number;
  /** At the clock's edge, whatever `enable` is. */
  readonly reset?: { readonly when: number; readonly digits: string };
  /** At once. */
  readonly load?: { readonly when: number; readonly value: Nets };
}

function agrees(initial: string, value: bigint): boolean {
  return Array.from(initial).every(
    (digit, i) => digit === "x" || BigInt(digit === "1") === ((value >> BigInt(i)) & 1n),
  );
}

export function placeStorage(cell: YosysCell, storage: Storage): number[] {
  const { initial, clock, reset, load } = storage;
  let { d, enable } = storage;
  const width = d.length;
  const stated = /[01]/.test(initial) ? numberOf(initial) : undefined;
  const start = stated === undefined ? undefined : { init: stated };
  // A load's value may change as the load ends, so the way to a latch's data is slower than that to its enable.
  if (clock === undefined) {
    if (load) [d, enable] = [cell.choose(load.when, d, load.value), cell.glue("or", [enable], [load.when])[0]];
    return cell.place("latch", [d, [enable]], width, start);
  }

  // Our flip-flop has one constant, for power-up and both resets.
  const cleared = load && constantOf(load.value)?.value;
  const clears = cleared !== undefined && agrees(initial, cleared);
  const resetValue = reset && numberOf(reset.digits);
  const resets = resetValue !== undefined && (clears ? resetValue === cleared : !load && agrees(initial, resetValue));
  if (reset && !resets) {
    d = cell.choose(reset.when, d, constantNets(resetValue ?? 0n, width));
    if (enable !== ONE) [enable] = cell.gate("or", [enable], [reset.when]);
  }
  const init = (clears ? cleared : resets ? resetValue : undefined) || stated;
  const controls = [[clock], [enable], [resets && reset ? reset.when : ZERO], [clears && load ? load.when : ZERO]];
  const clocked = cell.place("dff", [d, ...controls], width, init === undefined ? undefined : { init });
  if (!load || clears) return clocked;

  // Any other load goes to a latch, and a flag tells whether a clock edge has come since.
  const loaded = cell.place("latch", [cell.gate("buf", load.value), [load.when]], width, start);
  const [fresh] = cell.place("dff", [[ONE], [clock], [enable], [ZERO], [load.when]], 1, { init: 0n });
  return cell.choose(fresh, loaded, clocked);
}

/** A control's port at word level and at gate level. */
const CONTROLS = {
  clock: ["CLK", "C"],
  enable: ["EN", "E"],
  sync: ["SRST", "R"],
  async: ["ARST", "R"],
  load: ["ALOAD", "L"],
  set: ["SET", "S"],
  clear: ["CLR", "R"],
} as const;

type Control = keyof typeof CONTROLS;

/** A gate-level type ends in a letter for each of these, in order: a polarity, or the reset's value. */
const FLAVOURS: readonly [word: string, gate: string, letters: readonly (Control | "value")[]][] = [
  ["$dff", "DFF", ["clock"]],
  ["$dffe", "DFFE", ["clock", "enable"]],
  ["$adff", "DFF", ["clock", "async", "value"]],
  ["$adffe", "DFFE", ["clock", "async", "value", "enable"]],
  ["$sdff", "SDFF", ["clock", "sync", "value"]],
  ["$sdffe", "SDFFE", ["clock", "sync", "value", "enable"]],
  ["$sdffce", "SDFFCE", ["clock", "sync", "value", "enable"]],
  ["$aldff", "ALDFF", ["clock", "load"]],
  ["$aldffe", "ALDFFE", ["clock", "load", "enable"]],
  ["$dffsr", "DFFSR", ["clock", "set", "clear"]],
  ["$dffsre", "DFFSRE", ["clock", "set", "clear", "enable"]],
  ["$dlatch", "DLATCH", ["enable"]],
  ["$adlatch", "DLATCH", ["enable", "async", "value"]],
  ["$dlatchsr", "DLATCHSR", ["enable", "set", "clear"]],
  ["$sr", "SR", ["set", "clear"]],
];

/** Returns false if the cell is no flip-flop or latch. */
export function placeFlipFlop(cell: YosysCell): boolean {
  const [, family, suffix] = /^\$_([A-Z]+)_([NP01]+)_$/.exec(cell.type) ?? [];
  const flavour = FLAVOURS.find(([word, gate, { length }]) =>
    family ? gate === family && length === suffix.length : word === cell.type,
  );
  if (!flavour) return false;
  const [type, , letters] = flavour;
  const q = cell.bits("Q");
  const width = q.length;
  if (width === 0) return true;

  const control = (name: Control, size = 1): number[] => {
    if (!letters.includes(name)) return [];
    const port = CONTROLS[name][family ? 1 : 0];
    const high = family ? suffix[letters.indexOf(name)] === "P" : cell.flag(`${port}_POLARITY`);
    return cell.port(port, size).map((net) => cell.control(net, high));
  };
  const value = (parameter: string): string =>
    (family ? suffix[letters.indexOf("value")] : cell.parameters.digits(parameter)).slice(0, width);

  const [[clock], [enable = type === "$sr" ? ZERO : ONE]] = [control("clock"), control("enable")];
  const d = type === "$sr" ? repeat(ZERO, width) : cell.port("D", width);
  const storage: Storage = { d, clock, enable, initial: cell.wiring.initial(q) };
  if (letters.includes("set")) {
    const [sets, clears] = [control("set", width), control("clear", width)];
    const bits = d.flatMap((bit, i) => {
      const load = { when: cell.glue("or", [sets[i]], [clears[i]])[0], value: cell.glue("not", [clears[i]]) };
      return placeStorage(cell, { ...storage, d: [bit], initial: storage.initial[i], load });
    });
    cell.drive(q, bits);
    return true;
  }
  const [[sync], [async], [loading]] = [control("sync"), control("async"), control("load")];
  const reset =
    sync === undefined
      ? undefined
      : { when: type === "$sdffce" ? cell.both(sync, enable) : sync, digits: value("SRST_VALUE") };
  let load: Storage["load"];
  if (async !== undefined) load = { when: async, value: constantNets(numberOf(value("ARST_VALUE")), width) };
  if (loading !== undefined) load = { when: loading, value: cell.port("AD", width) };
  cell.drive(q, placeStorage(cell, { ...storage, reset, load }));
  return true;
}
