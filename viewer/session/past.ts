// Waveforms and causes. Nothing is recorded while a design runs: the stretch in question is replayed when asked for,
// so any wire can be looked at afterwards and a run pays nothing for it.
import type { Hit, Place, Radix } from "../../compiler/draw/diagram.ts";
import { hitOfNet } from "../../compiler/draw/search.ts";
import { formatOf, valueText } from "../../compiler/draw/values.ts";
import type { Segment, Waves } from "../../compiler/draw/waves.ts";
import type { Logic } from "../../compiler/logic.ts";
import type { Nets } from "../../compiler/nets.ts";
import { fail } from "../../hdl/diagnostics.ts";
import { EventSimulator } from "../../runtime/event/event-simulator.ts";
import { spanOfNet } from "../../runtime/faults.ts";
import { isBefore } from "../../runtime/history.ts";
import { transferState } from "../../runtime/simulate.ts";
import { vcdOf } from "../../runtime/vcd.ts";
import { Waveform } from "../../runtime/waveform.ts";
import { type Explanation, why } from "../../runtime/why.ts";
import { describeOrigin, describeStep } from "../../runtime/why-text.ts";
import type { Live } from "./live.ts";
import { placeOfSpan } from "./problems.ts";

/** How far back a cause is looked for. */
const WHY_CYCLES = 32;
const MOST_CAUSES = 200;

/** Calls `visit` at the present and after each instant, up to a time. */
function replay({ debugger: { history } }: Live, to: number, visit: () => void): void {
  for (visit(); history.now.time < to; visit()) {
    const before = history.now;
    history.instant();
    if (!isBefore(before, history.now)) return;
  }
}

const same = (a: Logic, b: Logic | undefined): boolean => a.value === b?.value && a.unknown === b.unknown;

function record(live: Live, paths: readonly string[], from: number, to: number) {
  const { debugger: debug, computer, netlist } = live;
  const end = Math.min(to, debug.furthest.time);
  const words = paths
    .flatMap((path) => netlist.find(path) ?? [])
    // A value is `steady` if the circuit came to rest while it held.
    .map((signal) => ({
      ...signal,
      width: signal.nets.length,
      trace: { times: [] as number[], values: [] as Logic[] },
      steady: [] as boolean[],
    }));
  const cycles: [number, number][] = [];
  if (from > end) return { words, cycles, end };
  debug.excursion(() => {
    debug.seekTime(from);
    let [between, done] = [false, computer.cycles];
    replay(live, end, () => {
      const { simulator } = computer;
      if (simulator.time > end) return;
      if (debug.clocked && between && (!simulator.betweenCycles || computer.cycles > done))
        cycles.push([done + 1, simulator.time]);
      [between, done] = [simulator.betweenCycles, computer.cycles];
      for (const { nets, trace, steady } of words) {
        const value = simulator.peek(nets);
        if (!same(value, trace.values.at(-1))) {
          trace.times.push(Math.max(from, simulator.time));
          trace.values.push(value);
          steady.push(steady.length === 0);
        }
        steady[steady.length - 1] ||= live.settled;
      }
    });
  });
  return { words, cycles, end };
}

function levelOf({ value, unknown }: Logic, width: number, named: boolean): Segment["level"] {
  if (unknown !== 0n) return value === 0n && unknown === (1n << BigInt(width)) - 1n ? "z" : "x";
  return width > 1 || named ? "word" : value ? "1" : "0";
}

const drawn = new WeakMap<Live, { key: string; waves: Waves }>();

export function waves(live: Live, paths: readonly string[], from: number, to: number, radix: Radix): Waves {
  const key = JSON.stringify([paths, from, to, radix, live.edition, Math.min(to, live.debugger.furthest.time)]);
  const kept = drawn.get(live);
  if (kept?.key === key) return kept.waves;
  const { words, cycles, end } = record(live, paths, from, to);
  const traces = words.map(({ name, type, width, trace: { times, values }, steady }) => {
    const format = formatOf(type);
    const segments = values.map(
      (value, i): Segment => ({
        time: times[i],
        text: valueText(value, width, format, radix),
        level: levelOf(value, width, type.kind === "enum"),
        glitch: !steady[i] && i + 1 < values.length,
      }),
    );
    return { name, segments };
  });
  const made = { traces, from, to, end, cycles };
  drawn.set(live, { key, waves: made });
  return made;
}

export function vcd(live: Live, paths: readonly string[], from: number, to: number): string {
  return vcdOf(live.netlist.design.top.name, record(live, paths, from, to).words);
}

/** Leaves the debugger at another moment, so it belongs in an excursion. */
function explain(live: Live, nets: Nets): Explanation {
  const { debugger: debug, computer, netlist, delays } = live;
  const present = computer.simulator;
  const [now, value] = [present.time, present.peek(nets)];
  debug.seekCycle(Math.max(0, computer.cycles - WHY_CYCLES));
  // The cycle engine knows no causes, so the event engine follows it through the same phases.
  const timed = present instanceof EventSimulator ? present : new EventSimulator(netlist, { delays });
  if (timed !== present) transferState(computer.simulator, timed);
  const waveform = new Waveform(timed);
  try {
    let first = true;
    const follow = (): void => {
      if (!first) timed.phase();
      first = false;
      for (const input of netlist.inputs) timed.poke(input.nets, computer.simulator.peek(input.nets));
      timed.settle();
    };
    if (timed === present || computer.simulator.engine === "cycle")
      replay(live, now, timed === present ? () => undefined : follow);
  } finally {
    waveform.stop();
  }
  if (timed !== present && !same(timed.peek(nets), value)) {
    const help = "switch to gate timing, run on a little, and ask again";
    fail("needs-event", undefined, "this value cannot be traced from fast running", help);
  }
  return why(waveform, timed.delays, nets, timed === present ? now : timed.time);
}

export interface Cause {
  readonly net: number;
  readonly hit: Hit;
  readonly when: string;
  readonly change: string;
  /** The source that made the change, or what a register took. */
  readonly by: string;
  readonly place?: Place;
}

/** The chain of changes behind a word's present value, the latest first. */
export function causes(live: Live, nets: readonly number[]): { chain: Cause[]; origin: string } {
  const { netlist } = live;
  const explanation = live.debugger.excursion(() => explain(live, nets));
  const chain = explanation.steps.slice(0, MOST_CAUSES).map((step): Cause => {
    const [when, path, change, by] = describeStep(netlist, step);
    const span = spanOfNet(netlist, step.net);
    const hit = hitOfNet(netlist, step.net);
    return {
      net: step.net,
      hit: { ...hit, about: path },
      when,
      change: change.replace("->", "→"),
      by,
      place: span && placeOfSpan(span),
    };
  });
  return { chain, origin: describeOrigin(netlist, explanation).replaceAll("`", "") };
}
