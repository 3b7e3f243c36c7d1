// Waveforms as SVG, for the viewer's panel and for export.

import { formatTime } from "../timing/time.ts";
import { escapeXml } from "./svg.ts";
import { shorten, textWidth } from "./text.ts";

/** A value that holds from `time` until the next segment's. */
export interface Segment {
  readonly time: number;
  readonly text: string;
  /** `x` if any bit is unknown, and `z` if all float. */
  readonly level: "0" | "1" | "x" | "z" | "word";
  /** The value came and went while the circuit was still settling. */
  readonly glitch?: boolean;
}

export interface Trace {
  readonly name: string;
  readonly segments: readonly Segment[];
}

/** Times are in picoseconds. */
export interface Waves {
  readonly traces: readonly Trace[];
  /** The stretch to draw; the traces stop at `end`. */
  readonly from: number;
  readonly to: number;
  readonly end: number;
  /** The time at which each cycle in the stretch starts. */
  readonly cycles: readonly (readonly [cycle: number, time: number])[];
}

export interface WaveOptions {
  readonly theme: "light" | "dark";
  /** Of the plot, in pixels. */
  readonly width: number;
  /** Adds the names and a background, for a picture that stands alone. */
  readonly framed?: boolean;
  readonly now?: number;
  readonly cursors?: readonly (number | undefined)[];
}

const [RULER_HEIGHT, ROW_HEIGHT] = [22, 24];
/** In pixels. The last value is drawn `TAIL` past the end, where it would otherwise have no width. */
const [INSET, SLANT, TICK_SPACING, TAIL] = [4, 3, 110, 10];

const PALETTES = {
  light: {
    paper: "#ffffff",
    text: "#1b2330",
    muted: "#586476",
    grid: "#e3e8ee",
    wave: "#1a5bcb",
    wash: "#e6efff",
    odd: "#b25400",
    oddWash: "#ffe3c2",
    cursor: "#7a2eb8",
  },
  dark: {
    paper: "#151b24",
    text: "#e4eaf2",
    muted: "#9aa8ba",
    grid: "#28323f",
    wave: "#77b0ff",
    wash: "#1c2d47",
    odd: "#ffb061",
    oddWash: "#4a3012",
    cursor: "#d0a2ff",
  },
};
type Palette = (typeof PALETTES)["light"];
type Scale = (time: number) => number;

function path(d: string, stroke: string, fill = "none", more = ""): string {
  return d && `<path d="${d}" stroke="${stroke}" fill="${fill}"${more}/>`;
}

function text(content: string, x: number, y: number, fill: string, more = ""): string {
  return `<text x="${x}" y="${y}" fill="${fill}"${more}>${escapeXml(content)}</text>`;
}

/** Leading zeros go first, then the end. */
function fitted(whole: string, room: number): string {
  const characters = Math.floor(room / (textWidth("0".repeat(10), "value") / 10));
  const brief = whole.length > characters ? whole.replace(/^(0[xb])0+(?=\w)/, "$1") : whole;
  return brief.length <= characters || characters > 2 ? shorten(brief, characters) : "";
}

function drawTrace({ segments }: Trace, end: number, row: number, x: Scale, colours: Palette): string {
  const top = RULER_HEIGHT + row * ROW_HEIGHT + INSET;
  const bottom = top + ROW_HEIGHT - 2 * INSET;
  const middle = (top + bottom) / 2;
  const d = { wash: "", line: "", word: "", unknown: "", floating: "", crowded: "", glitch: "", passing: "" };
  let [labels, drawnTo, markedTo] = ["", Number.NEGATIVE_INFINITY, Number.NEGATIVE_INFINITY];
  for (const [i, { time, text: value, level, glitch }] of segments.entries()) {
    const [left, right] = [x(time), x(segments[i + 1]?.time ?? end)];
    const centre = (left + right) / 2;
    if (glitch && centre > markedTo + 6) {
      d.glitch += `M${centre} ${top + 2}l-4 -6h8z`;
      markedTo = centre;
    }
    if (glitch && level !== "word" && right > left) d.passing += `M${left} ${top}H${right}V${bottom}H${left}z`;
    // However many changes share a pixel, they show as one solid bar, so that none is ever lost.
    if (right - left < 1.5 && i + 1 < segments.length) {
      if (left >= drawnTo) d.crowded += `M${left} ${top}V${bottom}`;
      if (left >= drawnTo) drawnTo = left + 1;
      continue;
    }
    if (level === "z") d.floating += `M${left} ${middle}H${right}`;
    else if (level === "0" || level === "1") {
      d.line += `${i > 0 ? `M${left} ${top}V${bottom}` : ""}M${left} ${level === "1" ? top : bottom}H${right}`;
      if (level === "1") d.wash += `M${left} ${top}H${right}V${bottom}H${left}z`;
    } else {
      const slant = Math.min(SLANT, (right - left) / 2);
      d[level === "x" ? "unknown" : "word"] +=
        `M${left} ${middle}L${left + slant} ${top}H${right - slant}L${right} ${middle}L${right - slant} ${bottom}H${left + slant}z`;
      const shown = fitted(value, right - left - 2 * SLANT);
      if (shown) labels += text(shown, centre, middle + 4, colours.text, ' text-anchor="middle"');
    }
  }
  return [
    path(d.wash, "none", colours.wash),
    path(d.passing, "none", colours.oddWash),
    path(d.line + d.crowded, colours.wave, "none", ' stroke-width="1.6" stroke-linecap="square"'),
    path(d.word, colours.wave, colours.wash),
    path(d.unknown, colours.odd, colours.oddWash),
    path(d.floating, colours.odd, "none", ' stroke-width="1.6" stroke-dasharray="4 3"'),
    path(d.glitch, "none", colours.odd, ' class="glitch"'),
    labels,
  ].join("");
}

/** 1, 2 or 5 times a power of ten. */
function roundStep(least: number): number {
  const power = 10 ** Math.floor(Math.log10(Math.max(1, least)));
  return power * ([1, 2, 5].find((digit) => digit * power >= least) ?? 10);
}

function ticksOf({ from, to, cycles }: Waves, width: number): (readonly [text: string, time: number])[] {
  if (cycles.length >= 3) {
    const each = ((cycles[cycles.length - 1][1] - cycles[0][1]) / (cycles.length - 1)) * (width / (to - from));
    const step = roundStep((textWidth(`cycle ${cycles[cycles.length - 1][0]}`, "value") + 8) / each);
    return cycles.filter(([cycle]) => cycle % step === 0).map(([cycle, time]) => [`cycle ${cycle}`, time]);
  }
  const step = roundStep(((to - from) * TICK_SPACING) / width);
  const first = Math.ceil(from / step);
  const times = Array.from({ length: Math.floor(to / step) - first + 1 }, (_, i) => (first + i) * step);
  return times.map((time) => [formatTime(time), time]);
}

export function wavesToSvg(waves: Waves, { theme, width, framed, now, cursors = [] }: WaveOptions): string {
  const { traces, from, to, end } = waves;
  const colours = PALETTES[theme];
  const margin = framed ? Math.max(0, ...traces.map(({ name }) => textWidth(shorten(name), "value"))) + 16 : 0;
  const height = RULER_HEIGHT + traces.length * ROW_HEIGHT + INSET;
  const x: Scale = (time) =>
    margin + Math.round(Math.max(0, Math.min(1, (time - from) / (to - from))) * width * 10) / 10;
  const within = (time: number | undefined): time is number => time !== undefined && time >= from && time <= to;
  const upright = (time: number, start = 0): string => `M${x(time)} ${start}V${height}`;
  const ticks = ticksOf(waves, width);
  const parts = [
    framed ? `<rect width="100%" height="100%" fill="${colours.paper}"/>` : "",
    path(ticks.map(([, time]) => upright(time, INSET)).join(""), colours.grid),
    ...ticks
      .filter(([label, time]) => x(time) + textWidth(label, "value") < margin + width)
      .map(([label, time]) => text(label, x(time) + 4, 14, colours.muted, ' font-size="11"')),
    ...traces.map((trace, row) => {
      const name = framed
        ? text(shorten(trace.name), 8, RULER_HEIGHT + (row + 0.5) * ROW_HEIGHT + 4, colours.text)
        : "";
      return `<g data-trace="${escapeXml(trace.name)}">${name}${drawTrace(trace, end + ((to - from) * TAIL) / width, row, x, colours)}</g>`;
    }),
    within(now) ? path(`${upright(now)}M${x(now) - 4} 0h8l-4 6z`, colours.text, colours.text) : "",
    ...cursors.map((time, i) =>
      within(time)
        ? path(upright(time), colours.cursor, "none", ' stroke-width="1.5" stroke-dasharray="5 3"') +
          path(`M${x(time) - 8} 2h16v16h-16z`, "none", colours.cursor) +
          text("AB"[i], x(time), 14, colours.paper, ' text-anchor="middle" font-weight="bold"')
        : "",
    ),
  ];
  const font = `font-family="ui-monospace, Menlo, Consolas, 'Liberation Mono', monospace" font-size="12"`;
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${margin + width}" height="${height}" role="img" aria-label="Waveforms" ${font}>${parts.join("")}</svg>\n`;
}
