// A compiled design, running in the worker.
import { known } from "../../compiler/logic.ts";
import type { Netlist } from "../../compiler/netlist.ts";
import type { Delays } from "../../compiler/timing/delays.ts";
import { Computer } from "../../machines/toolchain/computer.ts";
import { Debugger, type Pause } from "../../machines/toolchain/debugger.ts";
import type { Program } from "../../machines/toolchain/program.ts";
import type { Target } from "../../machines/toolchain/target.ts";
import { isSettled } from "../../machines/toolchain/wave-recorder.ts";
import { EventSimulator } from "../../runtime/event/event-simulator.ts";
import { isClocked } from "../../runtime/rows.ts";
import type { Engine } from "../../runtime/simulator.ts";
import { problemOf } from "./problems.ts";
import type { Status } from "./protocol.ts";

/** What a run starts from, beside the design. */
export interface Start {
  readonly engine?: Engine;
  /** Decimal values, by name. Those that no longer fit an input are left out. */
  readonly inputs: Readonly<Record<string, string>>;
}

const STOPS: Partial<Record<Pause["reason"], string>> = {
  breakpoint: "At a breakpoint",
  halt: "Halted",
  input: "Waiting for input in the console",
  start: "At the start",
  quiet: "Nothing more happens",
};

export class Live {
  readonly netlist: Netlist;
  debugger: Debugger;
  /** Why the last move ended. */
  pause: Pause = { reason: "done" };
  edition = 0;
  /** The run at full speed that is under way. It ends when it finds itself replaced. */
  race?: object;
  /** The `clock` cells. */
  readonly clocks: number[] = [];
  private readonly checked = new WeakSet<EventSimulator>();

  constructor(
    readonly target: Target,
    readonly program: Program | undefined,
    readonly delays: Delays | undefined,
    start: Start,
  ) {
    this.netlist = target.netlist;
    const { cells } = target.netlist;
    for (let cell = 0; cell < cells.count; cell++) if (cells.kind(cell) === "clock") this.clocks.push(cell);
    this.debugger = this.fresh(start);
    this.checkTiming();
  }

  get computer(): Computer {
    return this.debugger.computer;
  }

  fresh({ engine, inputs }: Start): Debugger {
    const { target, program, delays } = this;
    // Without a clock, time passes only on the event engine.
    const chosen = isClocked(target.netlist) ? (engine ?? (delays && "event")) : "event";
    const computer = new Computer(target, { program, delays, engine: chosen });
    const given = target.netlist.inputs.filter(({ name }) => Object.hasOwn(inputs, name) && /^\d+$/.test(inputs[name]));
    if (given.length > 0)
      computer.advance((simulator) => {
        for (const { name, nets } of given)
          simulator.poke(nets, known(BigInt.asUintN(nets.length, BigInt(inputs[name]))));
        simulator.settle();
      });
    return new Debugger(computer);
  }

  /** As on the command line: where the design keeps its own time, a missed setup or hold is a fault. */
  private checkTiming(): void {
    const { simulator } = this.debugger;
    if (!(simulator instanceof EventSimulator) || this.checked.has(simulator)) return;
    if (this.delays || this.clocks.length > 0) simulator.checkTiming({ inputs: false });
    this.checked.add(simulator);
  }

  get settled(): boolean {
    return isSettled(this.debugger.simulator);
  }

  get status(): Status {
    const { computer, edition, settled } = this;
    const { stop, simulator } = computer;
    return {
      cycle: computer.cycles,
      time: simulator.time,
      engine: simulator.engine,
      start: this.debugger.history.start.time,
      furthest: this.debugger.furthest,
      inCycle: this.debugger.clocked && !simulator.betweenCycles,
      edition,
      settled,
      racing: this.race !== undefined,
      stop: STOPS[stop?.reason ?? this.pause.reason],
      fault: stop?.reason === "error" ? problemOf(stop.diagnostics[0]) : undefined,
    };
  }

  move(action: (own: Debugger) => Pause): Status {
    this.pause = action(this.debugger);
    return this.status;
  }

  /** For whatever rewrites the past. */
  change(action: (own: Debugger) => void): Status {
    action(this.debugger);
    this.checkTiming();
    this.edition++;
    this.pause = { reason: "done" };
    return this.status;
  }
}
