import { engine, info } from "../session/client.ts";
import {
  chosenUnit,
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
import { pickFiles, saveProject } from "../work/transfer.ts";
import { openDialog } from "./dialogs.tsx";
import { selection, shownSchematic, watch } from "./focus.ts";

function changeSpeed(by: number): void {
  setSpeed(SPEEDS[engine.value ?? "cycle"].indexOf(speed.value) + by);
}

function nextUnit(): void {
  if (unit.value) chosenUnit.value = units.value[(units.value.indexOf(unit.value) + 1) % units.value.length];
}

/** A row's keys share one description. Those with no action are a panel's own. */
const KEYS: readonly [about: string, actions: Readonly<Record<string, (() => unknown) | undefined>>][] = [
  ["Run or pause", { Space: togglePlay }],
  ["Step back, step forward", { ",": () => step(-1), ".": () => step(1) }],
  ["Step by the next unit", { u: nextUnit }],
  ["Slower, faster", { "[": () => changeSpeed(-1), "]": () => changeSpeed(1) }],
  ["Back to the start", { r: restart }],
  [
    "Switch between fast running and gate timing",
    { g: () => info.value?.clocked && setEngine(engine.value === "event" ? "cycle" : "event") },
  ],
  ["Find a wire or part", { "/": () => document.getElementById("find")?.focus() }],
  ["Add the selection to the waveforms", { w: () => selection.value && watch(selection.value.path) }],
  [
    "Fit, zoom out, zoom in",
    {
      "-": () => shownSchematic.value?.zoomBy(1 / 1.4),
      "0": () => shownSchematic.value?.fit(),
      "+": () => shownSchematic.value?.zoomBy(1.4),
    },
  ],
  ["In the schematic: select the next part, or the next of its wires", { Arrows: undefined, n: undefined }],
  ["In the schematic: dive in or set an input, go up", { Enter: undefined, Backspace: undefined }],
  ["In the schematic: open in place, show the logic around", { o: undefined, c: undefined }],
  ["In the editor: show the wire at the cursor, search", { "Ctrl-Enter": undefined, "Ctrl-f": undefined }],
  ["Open files, save the project", { "Ctrl-o": pickFiles, "Ctrl-s": saveProject }],
  ["This list", { "?": openKeys }],
];

export function openKeys(): void {
  openDialog(
    "Keys",
    <dl>
      {KEYS.flatMap(([about, actions]) => [
        <dt key={about}>{Object.keys(actions).flatMap((key) => [<kbd key={key}>{key}</kbd>, " "])}</dt>,
        <dd key={actions}>{about}</dd>,
      ])}
    </dl>,
  );
}

export function onKey(event: KeyboardEvent): void {
  const [target] = event.composedPath();
  // AltGr, which some keyboards need for brackets, arrives as Ctrl with Alt.
  const command = (event.ctrlKey && !event.altKey) || event.metaKey;
  const key = `${command ? "Ctrl-" : ""}${event.key === " " ? "Space" : event.key}`;
  const takesText = 'input:not([type="range"]), textarea, [contenteditable], dialog *';
  const taken = key === "Space" ? `${takesText}, button, select` : takesText;
  if (event.defaultPrevented || (!command && target instanceof Element && target.matches(taken))) return;
  const action = KEYS.find(([, actions]) => Object.hasOwn(actions, key))?.[1][key];
  if (!action) return;
  event.preventDefault();
  action();
}
