// Waveforms and causes. Nothing is recorded while a design runs: the stretch in question is replayed when asked for,
// so any wire can be looked at afterwards and a run pays nothing for it.
import type { Hit, Place, Radix } from "../../compiler/draw/diagram.ts";
import { hitOfNet } from "../../compiler/draw/search.ts";
import { placeAt } from "../../compiler/draw/site.ts";
import type { Waves } from "../../compiler/draw/waves.ts";
import type { Nets } from "../../compiler/nets.ts";
import { fail } from "../../hdl/diagnostics.ts";
import { eachInstant, WaveRecorder } from "../../machines/toolchain/wave-recorder.ts";
import { EventSimulator } from "../../runtime/event/event-simulator.ts";
import { spanOfNet } from "../../runtime/faults.ts";
import { transferState } from "../../runtime/simulate.ts";
import { vcdOf } from "../../runtime/vcd.ts";
import { Waveform } from "../../runtime/waveform.ts";
import { type Explanation, why } from "../../runtime/why.ts";
import { describeOrigin, describeStep } from "../../runtime/why-text.ts";
import type { Live } from "./live.ts";

/** How far back a cause is looked for. */
const WHY_CYCLES = 32;
const MOST_CAUSES = 200;

function record({ debugger: debug, netlist }: Live, paths: readonly string[], from: number, end: number): WaveRecorder {
  const recorder = new WaveRecorder(
    debug,
    paths.flatMap((path) => netlist.find(path) ?? []),
  );
  if (from <= end)
    debug.excursion(() => {
      debug.seekTime(from);
      eachInstant(
        debug,
        () => debug.simulator.time >= end,
        () => debug.simulator.time <= end && recorder.sample(),
      );
    });
  return recorder;
}

const drawn = new WeakMap<Live, { key: string; waves: Waves }>();

export function waves(live: Live, paths: readonly string[], from: number, to: number, radix: Radix): Waves {
  const end = Math.min(to, live.debugger.furthest.time);
  const key = JSON.stringify([paths, from, to, end, radix, live.edition]);
  const kept = drawn.get(live);
  const made = kept?.key === key ? kept.waves : record(live, paths, from, end).waves({ from, to, end }, radix);
  drawn.set(live, { key, waves: made });
  return made;
}

export function vcd(live: Live, paths: readonly string[], from: number, to: number): string {
  const { words } = record(live, paths, from, Math.min(to, live.debugger.furthest.time));
  return vcdOf(live.netlist.design.top.name, words);
}

/** Leaves the debugger at another moment, so it belongs in an excursion. */
function explain({ debugger: debug, computer, netlist, delays }: Live, nets: Nets): Explanation {
  const present = computer.simulator;
  const [now, wanted] = [present.time, present.peek(nets)];
  const done = (): boolean => computer.simulator.time >= now;
  debug.seekCycle(Math.max(0, computer.cycles - WHY_CYCLES));
  if (present instanceof EventSimulator) {
    const waveform = new Waveform(present);
    eachInstant(debug, done, () => undefined);
    waveform.stop();
    return why(waveform, present.delays, nets, now);
  }
  // The cycle engine knows no causes, so an event engine follows it through the same phases.
  eachInstant(
    debug,
    () => computer.simulator === present,
    () => undefined,
  );
  const timed = new EventSimulator(netlist, { delays });
  transferState(present, timed);
  const waveform = new Waveform(timed);
  const start = present.time;
  eachInstant(debug, done, () => {
    if (present.time > start) timed.phase();
    for (const input of netlist.inputs) timed.poke(input.nets, computer.simulator.peek(input.nets));
    timed.settle();
  });
  const { value, unknown } = timed.peek(nets);
  if (value !== wanted.value || unknown !== wanted.unknown) {
    const help = "switch to gate timing, run on a little, and ask again";
    fail("needs-event", undefined, "this value cannot be traced from fast running", help);
  }
  return why(waveform, timed.delays, nets, timed.time);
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
      place: span && placeAt(span),
    };
  });
  return { chain, origin: describeOrigin(netlist, explanation).replaceAll("`", "") };
}
