// What `import ... from "latchwork"` gives.
import type { Signal } from "../compiler/design.ts";
import { flatten } from "../compiler/flatten.ts";
import { known, type Logic, logicDigits } from "../compiler/logic.ts";
import type { Netlist } from "../compiler/netlist.ts";
import { fail, LatchworkError } from "../hdl/diagnostics.ts";
import { overlayFiles, resolvePath } from "../hdl/files.ts";
import { loadDesign } from "../machines/catalog.ts";
import { createSimulator } from "../runtime/simulate.ts";
import type { Engine, Simulator } from "../runtime/simulator.ts";
import { readValue } from "../runtime/vectors.ts";
import { diskFiles } from "./disk.ts";
import { diagnosticsOf, type Problem, problemOf } from "./problems.ts";

export { type Engine, LatchworkError, type Problem };

export interface CompileOptions {
  /** The module or machine to use, if not the file's last. */
  readonly top?: string;
  /** Parameters of the top module. A string is an expression, such as `"80ns"`. */
  readonly set?: Readonly<Record<string, string | number | bigint | boolean>>;
  /** Texts by their paths, which are read in place of the disk's. */
  readonly files?: Readonly<Record<string, string>>;
}

export interface Port {
  readonly name: string;
  readonly width: number;
}

/** A compiled design. It holds no state, so many simulations may share one. */
export interface Circuit {
  readonly name: string;
  readonly inputs: readonly Port[];
  readonly outputs: readonly Port[];
}

export interface SimulateOptions {
  /** `cycle`, the default, is fast and knows only 0 and 1. `event` has delays, X and Z. */
  readonly engine?: Engine;
}

/** A path names a wire, a part of one or a memory's word: `alu.sum`, `pc[11:2]`, `rf[3]`. */
export interface Simulation {
  /** `event` when the design needs it, whichever was asked for. */
  readonly engine: Engine;
  /** Clock cycles completed. */
  readonly cycle: number;
  /** The settled value, unsigned. Throws if a bit is X or Z. */
  peek(path: string): bigint;
  /** The settled bits, most significant first, from `0`, `1`, `x` and `z`. */
  peekBits(path: string): string;
  /** Sets an input, a flip-flop, a latch or a memory's word. A string is a value as in a vector file, such as `0b10xz`. */
  poke(path: string, value: bigint | number | boolean | string): void;
  /** Runs whole clock cycles; one by default. */
  tick(cycles?: number): void;
}

interface Place {
  readonly width: number;
  read(): Logic;
  write(value: Logic): void;
}

const netlists = new WeakMap<Circuit, Netlist>();

function portOf({ name, nets }: Signal): Port {
  return { name, width: nets.length };
}

/** `design` is a bundled name or the path of a .lw, .bench, .blif or Yosys .json file. Throws a `LatchworkError`. */
export function compile(design: string, { top, set = {}, files = {} }: CompileOptions = {}): Circuit {
  const texts = Object.entries(files).flatMap(([path, text]) => [
    [path, text],
    [resolvePath("", path), text],
  ]);
  const netlist = flatten(
    loadDesign(design, {
      top,
      set: Object.fromEntries(Object.entries(set).map(([name, value]) => [name, String(value)])),
      files: overlayFiles(diskFiles, Object.fromEntries(texts)),
    }),
  );
  const { inputs, outputs } = netlist;
  const circuit = { name: netlist.design.top.name, inputs: inputs.map(portOf), outputs: outputs.map(portOf) };
  netlists.set(circuit, netlist);
  return circuit;
}

function placeOf(simulator: Simulator, path: string): Place {
  const { netlist } = simulator;
  const [, name, index] = /^(.*)\[(\d+|0x[\da-f]+)\]$/i.exec(path) ?? [];
  const memory = name === undefined ? -1 : netlist.findMemory(name);
  if (memory < 0) {
    const { nets } = netlist.signal(path);
    return { width: nets.length, read: () => simulator.peek(nets), write: (value) => simulator.poke(nets, value) };
  }
  const { words, type } = netlist.memories[memory];
  const address = Number(index);
  if (address >= words) fail("out-of-range", undefined, `\`${name}\` has no word ${index}`, `its last is ${words - 1}`);
  return {
    width: type.width,
    read: () => simulator.readWord(memory, address),
    write: (value) => simulator.writeWord(memory, address, value),
  };
}

/** Powers a circuit up, with its inputs at their defaults or 0. A fault of the design, such as a bus conflict, is thrown when it is met. */
export function simulate(circuit: Circuit, { engine }: SimulateOptions = {}): Simulation {
  const netlist = netlists.get(circuit);
  if (!netlist) throw new TypeError("simulate takes what compile returns");
  if (engine !== undefined && engine !== "event" && engine !== "cycle")
    throw new TypeError('the engine is "event" or "cycle"');
  const simulator = createSimulator(netlist, { engine });
  for (const { nets, fallback } of netlist.inputs) if (fallback) simulator.poke(nets, known(fallback));
  const places = new Map<string, Place>();
  let settled = false;

  function find(path: string): Place {
    const place = places.get(path) ?? placeOf(simulator, path);
    places.set(path, place);
    return place;
  }

  function read(path: string): Logic {
    const place = find(path);
    if (!settled) {
      // Marked first, so that the wires can be read after a fault.
      settled = true;
      simulator.settle();
    }
    return place.read();
  }

  const peekBits = (path: string): string => logicDigits(read(path), find(path).width);
  return {
    engine: simulator.engine,
    get cycle(): number {
      return simulator.cycle;
    },
    peekBits,
    peek(path) {
      const { value, unknown } = read(path);
      if (unknown === 0n) return value;
      const help = "reset or drive it first, or read it with `peekBits`";
      return fail("unknown-value", undefined, `\`${path}\` is 0b${peekBits(path)}, which is no number`, help);
    },
    poke(path, value) {
      const place = find(path);
      if (typeof value === "number" && !Number.isSafeInteger(value))
        fail("bad-value", undefined, `${value} is not an exact whole number`, "pass a bigint for a large value");
      const logic = readValue(String(value), path, place.width);
      if (Array.isArray(logic)) fail("bad-value", undefined, ...logic);
      if (logic.unknown !== 0n && simulator.engine === "cycle")
        fail("bad-value", undefined, "the cycle engine has no X or Z", 'simulate with `engine: "event"`');
      place.write(logic);
      settled = false;
    },
    tick(cycles = 1) {
      if (!Number.isSafeInteger(cycles) || cycles < 0) throw new RangeError("tick takes a whole number of cycles");
      simulator.tick(cycles);
    },
  };
}

/** The faults in a thrown error, as plain data. */
export function problemsOf(error: unknown): Problem[] {
  return diagnosticsOf(error).map(problemOf);
}
