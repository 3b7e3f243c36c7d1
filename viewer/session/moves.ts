// What the page can do to a running design.
import type { Logic } from "../../compiler/logic.ts";
import { fail } from "../../hdl/diagnostics.ts";
import type { Unit } from "../../machines/toolchain/debugger.ts";
import { nextInputTime } from "../../machines/toolchain/wave-recorder.ts";
import { EventSimulator } from "../../runtime/event/event-simulator.ts";
import type { Engine } from "../../runtime/simulator.ts";
import { listingOf } from "./listing.ts";
import type { Live, Start } from "./live.ts";
import type { Status } from "./protocol.ts";

/** How long the page's questions may wait while the worker runs at full speed. */
const SLICE_MS = 20;

/** Lets waiting messages in, without the pause that a timer takes. */
function breathe(): Promise<void> {
  const { port1, port2 } = new MessageChannel();
  return new Promise((resolve) => {
    port1.onmessage = () => resolve(port1.close());
    port2.postMessage(0);
  });
}

async function runFreely(live: Live, toCycle: number | undefined): Promise<void> {
  const own = live.race;
  for (let cycles = 1; live.race === own; await breathe()) {
    const { debugger: debug, computer } = live;
    const started = performance.now();
    live.pause =
      toCycle === undefined ? debug.run(cycles) : debug.seekCycle(Math.min(toCycle, computer.cycles + cycles));
    if (live.pause.reason !== "done" || computer.cycles >= (toCycle ?? Number.POSITIVE_INFINITY)) return;
    cycles = Math.ceil(cycles * Math.min(4, SLICE_MS / (performance.now() - started + 0.01)));
  }
}

/** Runs until a stop or `pause`. On the way to a given cycle, breakpoints do not count. */
export function race(live: Live, toCycle?: number): Status {
  const own = {};
  [live.race, live.pause] = [own, { reason: "done" }];
  runFreely(live, toCycle).finally(() => live.race === own && pause(live));
  return live.status;
}

export function pause(live: Live): void {
  live.race = undefined;
}

export function status(live: Live): Status {
  return live.status;
}

/** `amount` is in cycles on the cycle engine, and else in picoseconds. Slow motion passes no change unseen. */
export function advance(live: Live, amount: number, slowMotion: boolean): Status {
  return live.move((debug) => {
    const { simulator, clocked, history } = debug;
    if (!(simulator instanceof EventSimulator)) return debug.run(amount);
    const next = Math.min(simulator.nextEventTime, history.nextEdit?.time ?? Number.POSITIVE_INFINITY);
    if (next === Number.POSITIVE_INFINITY) return { reason: "quiet" };
    if (live.settled && (slowMotion || !clocked)) return debug.runUntil(next);
    const goal = simulator.time + amount;
    return debug.runUntil(slowMotion ? Math.min(goal, Math.max(next, simulator.time + 1)) : goal);
  });
}

export function step(live: Live, unit: Unit, count: number): Status {
  return live.move((debug) => debug.step(unit, count));
}

export function seekCycle(live: Live, cycle: number): Status {
  return live.move((debug) => debug.seekCycle(cycle));
}

export function seekTime(live: Live, time: number): Status {
  return live.move((debug) => debug.seekTime(time));
}

/** Forgets every edited value, and keeps the engine and the breakpoints. */
export function restart(live: Live, inputs: Start["inputs"]): Status {
  return live.change(({ simulator, breakpoints }) => {
    live.debugger = live.fresh({ engine: simulator.engine, inputs });
    for (const { address } of breakpoints.all) if (address !== undefined) live.debugger.breakpoints.atAddress(address);
  });
}

export function setEngine(live: Live, engine: Engine): Status {
  return live.change((debug) => {
    debug.useEngine(engine);
    if (debug.simulator.engine !== engine)
      fail("needs-event", undefined, "this design needs gate timing", "`latchwork check` tells why");
  });
}

export function setInput(live: Live, name: string, value: Logic, settle: boolean): Status {
  return live.change((debug) => {
    const { nets } = live.netlist.inputs.find((input) => input.name === name) ?? live.netlist.signal(name);
    if (!debug.clocked && live.settled) {
      debug.history.dropFuture();
      debug.seekTime(nextInputTime(debug.simulator.time));
    }
    debug.poke(nets, value);
    if (settle) debug.history.move((simulator) => simulator.settle());
  });
}

export function type(live: Live, text: string): Status {
  return live.change((debug) => debug.supply(text));
}

/** By rows of the listing. */
export function setBreakpoints(live: Live, rows: readonly number[]): void {
  const { breakpoints } = live.debugger;
  for (const { id } of breakpoints.all) breakpoints.remove(id);
  for (const row of rows) {
    const address = listingOf(live).rows[row]?.address;
    if (address !== undefined) breakpoints.atAddress(address);
  }
}
