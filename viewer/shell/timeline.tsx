import type { JSX } from "preact";
import { formatTime } from "../../compiler/timing/time.ts";
import { info, status } from "../session/client.ts";
import { playing, seek } from "../session/playback.ts";

/** Up to this many cycles, the slider on the event engine moves by time. */
const FINE_CYCLES = 8;

export function Timeline(): JSX.Element {
  const now = status.value;
  if (!now) return <footer class="timeline" />;
  const clocked = info.value?.clocked;
  const by = now.engine === "event" && now.furthest.cycle <= FINE_CYCLES ? "time" : "cycle";
  const state = now.fault
    ? "Stopped by a fault"
    : (now.stop ?? (playing.value ? "Running" : now.settled ? "Paused" : "Paused, still settling"));
  // Between two edges, a pipeline's wires show the cycle that the second one ends, and its diagram numbers it so.
  const staged = info.value?.entries.some(({ key }) => key === "stage") === true;
  const cycle = `Cycle ${(now.cycle + Number(now.inCycle) + Number(staged)).toLocaleString("en")}`;
  const timed = now.engine === "event" || info.value?.period !== undefined;
  return (
    <footer class="timeline">
      <span class="now">
        {clocked && <strong>{cycle} </strong>}
        {timed && <span class={clocked ? "muted" : undefined}>at {formatTime(now.time)}</span>}
      </span>
      <input
        type="range"
        aria-label="Timeline"
        aria-valuetext={by === "time" ? formatTime(now.time) : cycle}
        disabled={now.furthest.time === now.start}
        min={by === "time" ? now.start : 0}
        max={now.furthest[by]}
        step={by === "time" ? 100 : 1}
        value={now[by]}
        onInput={({ currentTarget: { valueAsNumber } }) =>
          seek(by === "time" ? { time: valueAsNumber } : { cycle: valueAsNumber })
        }
      />
      <output class={now.stop || now.fault ? "state stopped" : "state muted"}>{state}</output>
    </footer>
  );
}
