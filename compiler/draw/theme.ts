// How diagrams look. No two meanings differ only as red does from green, and each colour comes with a line style.
import { FONTS } from "./text.ts";

export const THEMES = ["light", "dark"] as const;
export type Theme = (typeof THEMES)[number];

const LIGHT = {
  paper: "#ffffff",
  ink: "#1b2430",
  muted: "#566170",
  data: "#333f4f",
  idle: "#a3adba",
  active: "#c25400",
  control: "#1a5bcb",
  controlIdle: "#93b0e2",
  clock: "#66717f",
  unknown: "#b5179e",
  floating: "#087f8c",
  select: "#9cc3ff",
  overlay: "#ffd43b",
  glow: "#ffe0b8",
  port: "#f1f3f6",
  gate: "#ffffff",
  word: "#e9f5f1",
  storage: "#fff8e1",
  module: "#f2f4f9",
  steering: "#e6eefc",
  frame: "#fafbfd",
};

const DARK: typeof LIGHT = {
  paper: "#151b24",
  ink: "#e8edf4",
  muted: "#aab4c2",
  data: "#c9d2de",
  idle: "#566274",
  active: "#ffa94d",
  control: "#77b0ff",
  controlIdle: "#41608f",
  clock: "#98a3b3",
  unknown: "#ff8ae2",
  floating: "#5cd6e0",
  select: "#2a5598",
  overlay: "#7d6608",
  glow: "#5e3a12",
  port: "#252e3b",
  gate: "#1c2430",
  word: "#1a3330",
  storage: "#332e1c",
  module: "#222b3a",
  steering: "#1c2c48",
  frame: "#18202b",
};

const SANS = 'Helvetica, Arial, "Liberation Sans", sans-serif';
const MONO = 'Menlo, Consolas, "Liberation Mono", "DejaVu Sans Mono", monospace';

/** Colours are written out, as many programs that read SVG know no custom properties. `root` selects the drawing. */
export function styleSheet(theme: Theme, root: string): string {
  const c = theme === "dark" ? DARK : LIGHT;
  const tinted = (wire: string, line: string, text = line): [string, string][] => [
    [`${wire} .line, ${wire} .slash`, `stroke:${line}`],
    [`${wire} .dot`, `fill:${line}`],
    [`${wire} .net, ${wire} .value`, `fill:${text}`],
  ];
  const rules: [selectors: string, declarations: string][] = [
    [".paper", `fill:${c.paper}`],
    ["text", `fill:${c.ink};font-family:${SANS};white-space:pre`],
    ...Object.entries(FONTS).map(([style, { size, bold, mono }]): [string, string] => [
      `.${style}`,
      `font-size:${size}px;font-weight:${bold ? 700 : 400}${mono ? `;font-family:${MONO}` : ""}`,
    ]),
    [".caption, .width", `fill:${c.muted}`],
    ["path", "fill:none;stroke-linejoin:round"],
    [".frame rect", `fill:${c.frame};stroke:${c.idle};stroke-dasharray:6 4`],
    [".frame text", `fill:${c.muted}`],

    [".body", `fill:${c.gate};stroke:${c.ink};stroke-width:1.5`],
    [".detail", `stroke:${c.ink};stroke-width:1.3`],
    [".port .body", `fill:${c.port};stroke-width:1`],
    [".port .net", "font-weight:700"],
    [".wiring .body", `fill:${c.port};stroke:${c.muted};stroke-width:1`],
    [".word .body", `fill:${c.word}`],
    [".storage .body", `fill:${c.storage}`],
    [".module .body", `fill:${c.module}`],
    [".part.control .body, .state .body", `fill:${c.steering};stroke:${c.control}`],
    [".state .detail", `stroke:${c.control}`],
    [".part.opened .body", `fill:${c.frame};stroke:${c.muted}`],
    [".part.on .body", `fill:${c.glow};stroke:${c.active};stroke-width:2.2`],
    [".through", `stroke:${c.active};stroke-width:2`],

    [".line, .lit", "stroke-width:1.5"],
    [".slash", "stroke-width:1.2"],
    [".wide .line, .wide .lit", "stroke-width:3.2"],
    [".rail .line, .rail .lit", "stroke-width:5"],
    [".wire.control.wide .line, .wire.control.wide .lit", "stroke-width:2.6"],
    [".rail .net", "font-weight:700"],
    ...tinted(".wire", c.data, c.ink),
    ...tinted(".wire.control", c.control),
    ...tinted(".wire.clock", c.clock, c.muted),
    ...tinted(".wire.reset", c.clock, c.muted),
    [".clock .line", "stroke-dasharray:6 3"],
    [".reset .line", "stroke-dasharray:6 2 2 2"],

    ...tinted('.data[data-level="0"]', c.idle, c.ink),
    ...tinted('.data[data-level="word"]', c.idle, c.ink),
    ...tinted('.control[data-level="0"]', c.controlIdle, c.control),
    ...tinted('.control[data-level="word"]', c.controlIdle, c.control),
    ...tinted('.wire[data-level="1"]', c.active),
    ...tinted('.wire.control[data-level="1"]', c.control),
    ['.wire[data-level="1"] .line', "stroke-width:2.2"],
    ['.wire[data-level="1"] .value, .wire[data-level="1"] .net', "font-weight:700"],
    [".lit", `stroke:${c.active}`],
    [".control .lit", `stroke:${c.control}`],
    [".transition .lit", "stroke-width:3.5"],
    ...tinted('.wire.transition[data-level="word"]', c.clock, c.ink),
    ...["x", "conflict"].flatMap((level) => tinted(`.wire.wire[data-level="${level}"]`, c.unknown)),
    ...tinted('.wire.wire[data-level="z"]', c.floating),
    ['.wire[data-level="x"] .line', "stroke-dasharray:10 3"],
    ['.wide[data-level="x"] .line, .wide[data-level="z"] .line', "stroke-width:2.2"],
    ['.wire[data-level="z"] .line', "stroke-dasharray:3 3"],
    ['.wire[data-level="conflict"] .line', "stroke-width:7;stroke-dasharray:10 3"],
    ['.wire[data-level="conflict"] .value', "font-weight:700"],

    [".halo", "stroke:none;stroke-width:11;stroke-linecap:round"],
    [".halo.marked", `stroke:${c.overlay}`],
    [".halo.selected", `stroke:${c.select}`],
    [".front", `stroke:${c.active};stroke-width:3.5`],
    [".front.low", `stroke:${c.idle}`],
    [".spark", `fill:${c.active};stroke:${c.paper};stroke-width:1.5`],
    [".spark.low", `fill:${c.paper};stroke:${c.data}`],
    [".control .front:not(.low)", `stroke:${c.control}`],
    [".delay", `fill:${c.active};opacity:0.45`],
  ];
  const scoped = (selectors: string): string => selectors.replace(/(^|, )/g, `$1${root} `);
  return rules.map(([selectors, declarations]) => `${scoped(selectors)}{${declarations}}`).join("\n");
}
