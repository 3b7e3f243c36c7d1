// Follows some wires an instant at a time, on either engine, for drawing as waveforms.
import type { Signal } from "../../compiler/design.ts";
import type { Radix } from "../../compiler/draw/diagram.ts";
import { formatOf, valueText } from "../../compiler/draw/values.ts";
import type { Segment, Waves } from "../../compiler/draw/waves.ts";
import { type Logic, ones } from "../../compiler/logic.ts";
import type { Type } from "../../compiler/types.ts";
import { EventSimulator } from "../../runtime/event/event-simulator.ts";
import { isBefore } from "../../runtime/history.ts";
import type { Simulator } from "../../runtime/simulator.ts";
import type { Trace } from "../../runtime/waveform.ts";
import type { Debugger } from "./debugger.ts";

interface Word extends Signal {
  readonly width: number;
  readonly trace: Trace;
  /** For each value: whether the circuit came to rest while it held. */
  readonly steady: boolean[];
}

/** Inputs of a circuit without a clock change on this grid, so that each change has room in a waveform. */
const GRID_PS = 10_000;

export function nextInputTime(time: number): number {
  return Math.ceil(time / GRID_PS + 0.3) * GRID_PS;
}

export function isSettled(simulator: Simulator): boolean {
  return !(simulator instanceof EventSimulator) || simulator.settled;
}

/** Calls `visit` now and after each instant, until `done` or until nothing more happens. */
export function eachInstant({ history }: Debugger, done: () => boolean, visit: () => void): void {
  for (visit(); !done(); visit()) {
    const before = history.now;
    history.instant();
    if (!isBefore(before, history.now)) return;
  }
}

function levelOf({ value, unknown }: Logic, { kind, width }: Type): Segment["level"] {
  if (unknown !== 0n) return value === 0n && unknown === ones(width) ? "z" : "x";
  return width > 1 || kind === "enum" ? "word" : value ? "1" : "0";
}

export class WaveRecorder {
  readonly words: readonly Word[];
  private readonly cycles: [cycle: number, time: number][] = [];
  private last?: { between: boolean; cycles: number };

  constructor(
    private readonly debug: Debugger,
    signals: readonly Signal[],
  ) {
    this.words = signals.map((one) => ({
      ...one,
      width: one.nets.length,
      trace: { times: [], values: [] },
      steady: [],
    }));
  }

  sample(): void {
    const { simulator, computer, clocked } = this.debug;
    const { last } = this;
    if (clocked && last?.between && (!simulator.betweenCycles || computer.cycles > last.cycles))
      this.cycles.push([last.cycles + 1, simulator.time]);
    this.last = { between: simulator.betweenCycles, cycles: computer.cycles };
    for (const { nets, trace, steady } of this.words) {
      const [now, before] = [simulator.peek(nets), trace.values.at(-1)];
      if (now.value !== before?.value || now.unknown !== before.unknown) {
        trace.times.push(simulator.time);
        trace.values.push(now);
        steady.push(before === undefined);
      }
      steady[steady.length - 1] ||= isSettled(simulator);
    }
  }

  waves(stretch: Pick<Waves, "from" | "to" | "end">, radix: Radix): Waves {
    const traces = this.words.map(({ name, type, width, trace: { times, values }, steady }) => {
      const format = formatOf(type);
      const segments = values.map((value, i) => ({
        time: times[i],
        text: valueText(value, width, format, radix),
        level: levelOf(value, type),
        glitch: !steady[i] && i + 1 < values.length,
      }));
      return { name, segments };
    });
    return { ...stretch, traces, cycles: this.cycles };
  }
}
