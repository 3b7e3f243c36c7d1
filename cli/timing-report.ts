// What `timing` prints for one design.

import type { Netlist } from "../compiler/netlist.ts";
import { FIRST_NET } from "../compiler/nets.ts";
import type { Endpoint, Timing, TimingPath } from "../compiler/timing/analysis.ts";
import type { ClockEdge } from "../compiler/timing/clocks.ts";
import { type ModuleCounts, totalOf } from "../compiler/timing/counts.ts";
import type { Step } from "../compiler/timing/paths.ts";
import { formatTime, nanoseconds } from "../compiler/timing/time.ts";
import { placeOf } from "../hdl/source.ts";
import { formatTable, type Row } from "./tables.ts";

export interface Findings {
  readonly netlist: Netlist;
  readonly timing: Timing;
  readonly counts: readonly ModuleCounts[];
}

const SLACKS_SHOWN = 10;
const NAMES_SHOWN = 3;

const ENDINGS: Readonly<Record<Endpoint["kind"], string>> = {
  setup: "",
  output: "output ",
  gating: "clock gate ",
  loop: "loop through ",
};

export function optionalNs(picoseconds: number | undefined): number | null {
  return picoseconds === undefined ? null : nanoseconds(picoseconds);
}

function endText({ kind, name }: Endpoint): string {
  return ENDINGS[kind] + name;
}

function edgeText(netlist: Netlist, { net = FIRST_NET, rising }: ClockEdge): string {
  return `${netlist.netName(net)} ${rising ? "rises" : "falls"}`;
}

function stepFields(netlist: Netlist, { net, cell, rising, delay, time }: Step) {
  const port = cell < 0 ? netlist.inputs.find(({ nets }) => nets.includes(net)) : undefined;
  return {
    net: netlist.netName(net),
    kind: port ? "input" : netlist.cells.kind(cell),
    change: rising ? "rise" : "fall",
    delayNs: nanoseconds(delay),
    timeNs: nanoseconds(time),
    place: placeOf(port?.span ?? netlist.cellSpan(cell)),
  };
}

/** Such as `15/16`, when the phases are simple enough. */
function cyclesText(cycles: number): string {
  for (let parts = 1; parts <= 64; parts++) {
    const count = Math.round(cycles * parts);
    if (Math.abs(count - cycles * parts) < 1e-9) return parts === 1 ? `${count}` : `${count}/${parts}`;
  }
  return cycles.toFixed(3);
}

function budgetText(netlist: Netlist, { launch, capture, setup, latency, cycles, end, slack }: TimingPath): string {
  const periods = `${cyclesText(cycles)} ${cycles > 1 ? "periods" : cycles < 1 ? "of a period" : "period"}`;
  const parts = [
    launch &&
      capture &&
      `It has ${periods}, from when ${edgeText(netlist, launch)} until ${edgeText(netlist, capture)}`,
    end.kind === "loop" && `It must come round in ${periods}`,
    setup > 0 && `less ${formatTime(setup)} of setup`,
    latency > 0 && `plus ${formatTime(latency)} of clock delay`,
  ].filter(Boolean);
  const sentences = [parts.join(", "), slack === undefined ? "" : `Slack: ${formatTime(slack)}`].filter(Boolean);
  return sentences.length === 0 ? "" : `${sentences.join(". ")}.\n`;
}

function pathText(netlist: Netlist, path: TimingPath, rank: number): string {
  const steps = path.steps.map((step) => stepFields(netlist, step));
  const title = rank === 0 ? "Critical path" : `Path ${rank + 1}`;
  const course = path.end.kind === "loop" ? `a ${endText(path.end)}` : `from ${steps[0].net} to ${endText(path.end)}`;
  const rows = steps.map((step): Row => [step.timeNs, step.delayNs, step.kind, step.net, step.place]);
  const table = formatTable([["ns", "delay", "cell", "net", "source"], ...rows], "  ");
  return `${title}: ${formatTime(path.delay)}, ${course}\n${budgetText(netlist, path)}${table}`;
}

function periodText({ shortestPeriod, period, slacks }: Timing): string {
  const lines: string[] = [];
  if (shortestPeriod) {
    lines.push(
      `Shortest clock period: ${formatTime(shortestPeriod)} (${Number((1e6 / shortestPeriod).toPrecision(4))} MHz)\n`,
    );
  }
  if (period !== undefined && slacks.length > 0) {
    const late = slacks.filter(({ slack }) => slack < 0).length;
    const verdict = late === 0 ? "met" : `missed at ${late} of ${slacks.length} endpoints`;
    const rows = slacks.slice(0, SLACKS_SHOWN).map((one): Row => [nanoseconds(one.slack), endText(one)]);
    lines.push(
      `At ${formatTime(period)}, timing is ${verdict}.\n`,
      formatTable([["slack (ns)", "endpoint"], ...rows], "  "),
    );
  }
  return lines.join("");
}

function countsText(counts: readonly ModuleCounts[]): string {
  const rows = [...counts, { module: "total", instances: "", ...totalOf(counts) }].map(
    (row): Row => [row.module, row.instances, row.gates, row.flipFlops, row.latches, row.memoryBits],
  );
  return formatTable([["module", "instances", "gates", "flip-flops", "latches", "memory bits"], ...rows]);
}

function someOf(items: readonly number[], nameOf: (item: number) => string): string {
  const more = items.length > NAMES_SHOWN ? ` and ${items.length - NAMES_SHOWN} more` : "";
  return items.slice(0, NAMES_SHOWN).map(nameOf).join(", ") + more;
}

/** Where the figures say less than they seem to. */
export function caveats({ netlist, timing: { cutLoops, unclocked } }: Findings): string[] {
  const notes: string[] = [];
  if (cutLoops.length > 0) {
    const nets = someOf(cutLoops, (net) => netlist.netName(net));
    notes.push(`loops that no clock breaks were cut at ${nets}; the time to go round them is not counted`);
  }
  if (unclocked.length > 0) {
    const cells = someOf(unclocked, (cell) => netlist.cellName(cell));
    notes.push(`no \`clock\` component or \`clk\` input reaches ${cells}; paths run straight through`);
  }
  return notes;
}

export function reportText({ netlist, timing, counts }: Findings): string {
  const paths = timing.paths.map((path, rank) => pathText(netlist, path, rank));
  const [critical = "No path leads to an output or to storage.\n", ...others] = paths;
  return [critical, ...others, periodText(timing), countsText(counts)].filter(Boolean).join("\n");
}

export function reportFields(findings: Findings): object {
  const { netlist, timing, counts } = findings;
  const paths = timing.paths.map((path) => {
    const steps = path.steps.map((step) => stepFields(netlist, step));
    return {
      delayNs: nanoseconds(path.delay),
      nets: steps.map(({ net }) => net),
      end: path.end,
      launch: path.launch ? edgeText(netlist, path.launch) : null,
      capture: path.capture ? edgeText(netlist, path.capture) : null,
      cycles: path.cycles,
      setupNs: nanoseconds(path.setup),
      clockDelayNs: nanoseconds(path.latency),
      slackNs: optionalNs(path.slack),
      steps,
    };
  });
  return {
    criticalPath: paths[0] ?? { delayNs: 0, nets: [] },
    paths,
    shortestPeriodNs: optionalNs(timing.shortestPeriod),
    periodNs: optionalNs(timing.period),
    slackNs: optionalNs(timing.slacks[0]?.slack),
    endpoints: timing.slacks.map(({ kind, name, slack }) => ({ kind, name, slackNs: nanoseconds(slack) })),
    total: totalOf(counts),
    modules: counts,
    notes: caveats(findings),
  };
}
