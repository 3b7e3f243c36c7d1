// A netlist, a simulator and a program: reset, running, and its registers and memories.
import { known, type Logic, ones } from "../../compiler/logic.ts";
import type { Netlist } from "../../compiler/netlist.ts";
import type { Nets } from "../../compiler/nets.ts";
import type { Delays } from "../../compiler/timing/delays.ts";
import { type Diagnostic, fail, LatchworkError } from "../../hdl/diagnostics.ts";
import { createSimulator, transferState } from "../../runtime/simulate.ts";
import type { Engine, Simulator, Snapshot, WordPort } from "../../runtime/simulator.ts";
import { Console, type ConsoleState } from "./console.ts";
import { laneOf, type Region } from "./memory-map.ts";
import { microprogramOf } from "./microcode.ts";
import { wordsOf } from "./object-code.ts";
import { Outside } from "./outside.ts";
import { lineAt, type Program } from "./program.ts";
import type { Target } from "./target.ts";
import { type Register, type Tap, type Wiring, wiringOf } from "./wiring.ts";

export type Stop =
  | { readonly reason: "halt"; readonly status: number }
  | { readonly reason: "error"; readonly diagnostics: readonly Diagnostic[] }
  // It goes on once `supply` has been called.
  | { readonly reason: "input" };

/** Where a run gives up on a program that does not halt: some seconds of work for each engine. */
export const DEFAULT_LIMIT: Readonly<Record<Engine, number>> = { cycle: 50_000_000, event: 200_000 };

export interface ComputerOptions {
  readonly program?: Program;
  /** All of the console's input. Without it, the computer stops for input when the program wants some. */
  readonly input?: string | Uint8Array;
  readonly engine?: Engine;
  readonly delays?: Delays;
  readonly notice?: (text: string) => void;
  /** One that has not run yet, as when a recorder should see the reset too. */
  readonly simulator?: Simulator;
  /** Makes the simulator for `useEngine`, in place of one from the options above. */
  readonly open?: (engine: Engine) => Simulator;
  /** The input to pulse at the start, for a circuit with no `machine` to name one. */
  readonly reset?: Nets;
}

export interface ComputerState {
  readonly simulator: Snapshot;
  readonly console: ConsoleState;
  readonly host: ReadonlyMap<string, bigint>;
  readonly stop?: Stop;
  readonly owed: readonly Tap[];
  readonly bytes: number;
}

/** With no `machine` it is just the circuit, with its inputs low. */
export class Computer {
  readonly target: Target;
  readonly netlist: Netlist;
  readonly wiring: Wiring;
  readonly program?: Program;
  readonly console = new Console();
  /** What the dialect's services remember, such as the heap's end. It is rewound and saved with the rest. */
  host = new Map<string, bigint>();
  /** Why it does not run on, if so. */
  stop?: Stop;
  /** The simulator's cycles that reset took. They do not count. */
  readonly resetCycles: number = 0;
  private current: Simulator;
  private readonly options: ComputerOptions;
  private readonly simulators = new Map<Engine, Simulator>();
  private readonly ports = new Map<Nets, WordPort>();
  private readonly word = new Uint32Array(1);
  private readonly outside = new Outside(this);

  constructor(target: Target, options: ComputerOptions = {}) {
    this.target = target;
    this.netlist = target.netlist;
    this.wiring = wiringOf(target.netlist);
    this.program = options.program;
    this.options = options;
    this.current = options.simulator ?? createSimulator(this.netlist, options);
    this.simulators.set(this.current.engine, this.current);
    for (const { label, entry } of this.wiring.services) {
      if (Object.hasOwn(target.dialect.services ?? {}, label)) continue;
      fail("unknown-name", entry.span, `the dialect has no service \`${label}\``, "name a `dialect` that has it");
    }
    const forLoader = this.program && target.dialect.loaderInput?.(this.program, target);
    if (forLoader) this.console.supply(forLoader);
    if (options.input !== undefined) this.outside.receive(options.input, true);
    for (const [memory, words] of microprogramOf(target)?.contents ?? [])
      for (const [address, word] of words) this.current.writeWord(memory, address, known(word));
    target.dialect.install?.(this);
    if (this.program && !forLoader) this.load(this.program);
    this.guard(() => this.powerUp(options.reset ?? this.wiring.reset));
    this.resetCycles = this.current.cycle;
  }

  private powerUp(reset: Nets | undefined): void {
    const { simulator, target, program, wiring } = this;
    for (const input of this.netlist.inputs) simulator.poke(input.nets, known(input.fallback ?? 0n));
    if (reset) {
      simulator.poke(reset, known(1n));
      simulator.tick(1);
      simulator.poke(reset, known(0n));
    }
    if (target.dialect.boot) target.dialect.boot(this);
    else if (wiring.pc && program?.entry !== undefined && program.entry !== this.pc)
      simulator.poke(wiring.pc, known(BigInt(program.entry)));
    this.outside.offerInput();
    simulator.settle();
  }

  /** Writes a program into memory. */
  load(program: Program): void {
    for (const [{ index }, words] of wordsOf(program, this.target))
      for (const [address, word] of words) this.current.writeWord(index, address, known(word));
  }

  /** Changes when the engine does. */
  get simulator(): Simulator {
    return this.current;
  }

  /** Cycles completed since reset. */
  get cycles(): number {
    return this.current.cycle - this.resetCycles;
  }

  /** Instructions retired since reset. */
  get instructions(): number {
    return this.number(this.wiring.retire?.nets) ?? 0;
  }

  get pc(): number | undefined {
    return this.number(this.wiring.pc);
  }

  /** The instruction that the last cycle completed, as far as the `retire` entry tells. */
  get retired(): { pc?: number; word?: bigint } | undefined {
    const { retire } = this.wiring;
    if (!retire || !this.number(retire.step)) return undefined;
    return { pc: this.number(retire.with.pc), word: this.value(retire.with.instruction) };
  }

  get counters(): Map<string, number | undefined> {
    return new Map(this.wiring.counters.map(({ label, nets }) => [label, this.number(nets)]));
  }

  get registers(): Map<string, Logic> {
    return new Map(this.wiring.registers.map((register) => [register.name, this.readRegister(register)]));
  }

  /** Nothing if a bit is unknown. */
  value(nets: Nets | undefined): bigint | undefined {
    const logic = nets && this.current.peek(nets);
    return logic?.unknown === 0n ? logic.value : undefined;
  }

  /** As `value`, and quick when given the same array each time. */
  number(nets: Nets | undefined): number | undefined {
    if (!nets?.length || nets.length > 32) {
      const value = this.value(nets);
      return value === undefined ? undefined : Number(value);
    }
    let port = this.ports.get(nets);
    if (!port) {
      port = this.current.port(nets);
      this.ports.set(nets, port);
    }
    return port.read(this.word) ? this.word[0] : undefined;
  }

  private registerOf(register: Register | string): Register {
    if (typeof register !== "string") return register;
    const found = this.wiring.registers.find(({ name }) => name === register);
    return found ?? fail("unknown-name", undefined, `there is no register \`${register}\``, "add a `register` entry");
  }

  readRegister(register: Register | string): Logic {
    const { storage } = this.registerOf(register);
    return "nets" in storage ? this.current.peek(storage.nets) : this.current.readWord(storage.memory, storage.word);
  }

  /** A negative value is taken in two's complement. */
  writeRegister(register: Register | string, value: bigint): void {
    const { storage, width } = this.registerOf(register);
    const logic = known(BigInt.asUintN(width, value));
    if ("nets" in storage) this.current.poke(storage.nets, logic);
    else this.current.writeWord(storage.memory, storage.word, logic);
  }

  regionAt(address: number, space: string): Region {
    const { memory } = this.target;
    const found = memory.find(space, address);
    if (found) return found;
    return fail(
      "no-memory",
      undefined,
      `there is no memory at address 0x${address.toString(16)}`,
      memory.describe(space),
    );
  }

  /** What one address holds, usually a byte, as the processor would read it through its caches. Unknown bits read as 0. */
  readUnit(address: number, space = "data"): bigint {
    const region = this.regionAt(address, space);
    for (const cache of this.target.memory.cachesOver(region)) {
      const newer = cache.dirtyByte(this.current, address);
      if (newer !== undefined) return newer;
    }
    const [word, shift] = laneOf(region, address);
    const { value, unknown } = this.current.readWord(region.index, word);
    return ((value & ~unknown) >> shift) & ones(region.unit);
  }

  writeUnit(address: number, unit: bigint, space = "data"): void {
    const region = this.regionAt(address, space);
    const [word, shift] = laneOf(region, address);
    const { value, unknown } = this.current.readWord(region.index, word);
    const mask = ones(region.unit) << shift;
    const merged = { value: (value & ~mask) | ((unit << shift) & mask), unknown: unknown & ~mask };
    this.current.writeWord(region.index, word, merged);
    for (const cache of this.target.memory.cachesOver(region)) cache.updateByte(this.current, address, unit);
  }

  /** Runs up to `cycles` cycles, or to a `stop`. Ends with true after a cycle that leaves one of `pauseOn` at 1. */
  run(cycles: number, pauseOn: Nets = []): boolean {
    const watched = pauseOn.length > 0 ? [...this.wiring.attention, ...pauseOn] : this.wiring.attention;
    const end = this.current.cycle + cycles;
    let paused = false;
    this.guard(() => {
      while (!this.stop && !paused && this.current.cycle < end) {
        this.current.tick(end - this.current.cycle, watched);
        paused = pauseOn.length > 0 && Boolean(this.number(pauseOn));
        this.outside.attend();
      }
    });
    return paused;
  }

  /** Moves the simulator by less than a cycle, or at most to the end of one. */
  advance(move: (simulator: Simulator) => void): void {
    const { cycle } = this.current;
    this.guard(() => {
      if (!this.stop) move(this.current);
      if (this.current.cycle > cycle) this.outside.attend();
    });
  }

  /** A fault of the design or of the program stops the computer, which can still be looked at. */
  private guard(action: () => void): void {
    try {
      action();
    } catch (error) {
      if (!(error instanceof LatchworkError)) throw error;
      this.stop = { reason: "error", diagnostics: error.diagnostics };
    }
  }

  /** Adds to the console's input; with `last`, no more will come. */
  supply(data: string | Uint8Array, last = false): void {
    this.outside.receive(data, last);
    this.outside.offerInput();
    if (this.stop?.reason !== "input") return;
    this.stop = undefined;
    this.guard(() => this.outside.serve());
  }

  /** After its state was replaced. If it was `waiting` for input then, it asks again. */
  resume(waiting: boolean): void {
    this.stop = undefined;
    this.outside.owed = waiting ? this.wiring.services.filter(({ nets }) => this.number(nets)) : [];
    if (waiting) this.guard(() => this.outside.serve());
  }

  /** For a service that ends the program. */
  halt(status = 0): void {
    this.stop = { reason: "halt", status };
  }

  /** Fails with an error of the program, at its source line if the instruction at `address` has one. */
  raise(message: string, address?: number): never {
    const line = this.program && address !== undefined ? lineAt(this.program, address) : undefined;
    const where = address === undefined ? "" : ` at address 0x${address.toString(16)}`;
    const help = "`latchwork run --trace` and `latchwork debug` show how the program got here";
    return fail("machine-error", line?.span, `${message}${where}, in cycle ${this.cycles}`, help);
  }

  /** Goes on with another engine, from the end of a cycle. A design that only `event` can run stays there. */
  useEngine(engine: Engine): void {
    const { options, netlist } = this;
    const next =
      this.simulators.get(engine) ?? options.open?.(engine) ?? createSimulator(netlist, { ...options, engine });
    if (next.engine === this.current.engine) return;
    transferState(this.current, next);
    this.simulators.set(engine, next);
    this.current = next;
    this.ports.clear();
  }

  snapshot(): ComputerState {
    const { console, host, stop } = this;
    const { owed } = this.outside;
    const simulator = this.current.snapshot();
    return { simulator, console: console.snapshot(), host: new Map(host), stop, owed, bytes: simulator.bytes };
  }

  restore({ simulator, console, host, stop, owed }: ComputerState): void {
    if (simulator.engine !== this.current.engine) this.ports.clear();
    this.current = this.simulators.get(simulator.engine) ?? this.current;
    this.current.restore(simulator);
    this.console.restore(console);
    [this.host, this.stop, this.outside.owed] = [new Map(host), stop, owed];
  }
}
