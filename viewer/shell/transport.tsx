import type { JSX } from "preact";
import type { Unit } from "../../machines/toolchain/debugger.ts";
import { engine, info } from "../session/client.ts";
import {
  chosenUnit,
  playing,
  restart,
  SPEEDS,
  setEngine,
  setSpeed,
  speed,
  step,
  togglePlay,
  unit,
  units,
} from "../session/playback.ts";
import { Icon, IconButton } from "./icons.tsx";

const ENGINES = [
  ["cycle", "Fast", "Settled values, a clock phase at a time"],
  ["event", "Gate timing", "Every delay and glitch, with X and Z"],
] as const;

export function Transport(): JSX.Element | null {
  if (!info.value || !engine.value) return null;
  const speeds = SPEEDS[engine.value];
  const still = unit.value === undefined;
  return (
    <div class="transport" role="toolbar" aria-label="Run">
      <IconButton icon="restart" label="Back to the start" keys="r" disabled={still} onClick={restart} />
      <button type="button" class="primary" title="Run or pause (Space)" disabled={still} onClick={togglePlay}>
        <Icon name={playing.value ? "pause" : "play"} /> {playing.value ? "Pause" : "Run"}
      </button>
      <select
        aria-label="Speed"
        disabled={still}
        value={speed.value.label}
        onChange={({ currentTarget }) => setSpeed(currentTarget.selectedIndex)}
      >
        {speeds.map(({ label }) => (
          <option key={label}>{label}</option>
        ))}
      </select>
      {!still && (
        <div class="joined">
          <IconButton icon="back" label="Step back" keys="," onClick={() => step(-1)} />
          <select
            aria-label="Step by"
            value={unit.value}
            onChange={({ currentTarget }) => (chosenUnit.value = currentTarget.value as Unit)}
          >
            {units.value.map((one) => (
              <option key={one}>{one}</option>
            ))}
          </select>
          <IconButton icon="forward" label="Step forward" keys="." onClick={() => step(1)} />
        </div>
      )}
      {info.value.clocked && (
        <div class="joined">
          {ENGINES.map(([name, label, about]) => (
            <button
              type="button"
              key={name}
              title={`${about} (g)`}
              aria-pressed={engine.value === name}
              onClick={() => setEngine(name)}
            >
              {label}
            </button>
          ))}
        </div>
      )}
    </div>
  );
}
