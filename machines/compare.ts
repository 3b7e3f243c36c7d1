// One program on several machines or settings, side by side.
import { analyseTiming } from "../compiler/timing/analysis.ts";
import type { Delays } from "../compiler/timing/delays.ts";
import { fail } from "../hdl/diagnostics.ts";
import type { Computer } from "./toolchain/computer.ts";

export interface Contender {
  readonly design: string;
  readonly set: Readonly<Record<string, string>>;
}

export interface Score extends Contender {
  readonly stop: "halt" | "limit" | "error";
  readonly cycles: number;
  readonly instructions: number;
  readonly cpi: number | null;
  /** The shortest period that static timing allows. */
  readonly periodNs: number | null;
  readonly timeNs: number | null;
  readonly counters: Readonly<Record<string, number | null>>;
  readonly output: string;
}

/** Each `NAME=VALUE` belongs to the design before it. */
export function contendersIn(words: readonly string[]): Contender[] {
  const all: { design: string; set: Record<string, string> }[] = [];
  for (const word of words) {
    const [, name, value] = /^(\w+)=(.*)$/s.exec(word) ?? [];
    if (name === undefined) all.push({ design: word, set: {} });
    else if (all.length > 0) all[all.length - 1].set[name] = value;
    else
      fail(
        "bad-value",
        undefined,
        `\`${word}\` comes before any design`,
        "name the design first, and then its settings",
      );
  }
  return all;
}

/** `computer` has run as far as it will. */
export function scoreOf(contender: Contender, computer: Computer, delays?: Delays): Score {
  const { cycles, instructions, stop } = computer;
  const period = analyseTiming(computer.netlist, { delays }).shortestPeriod;
  return {
    ...contender,
    stop: stop && stop.reason !== "input" ? stop.reason : "limit",
    cycles,
    instructions,
    cpi: instructions > 0 ? cycles / instructions : null,
    periodNs: period === undefined ? null : period / 1000,
    timeNs: period === undefined ? null : (cycles * period) / 1000,
    counters: Object.fromEntries(Array.from(computer.counters, ([name, count]) => [name, count ?? null])),
    output: computer.console.text,
  };
}

export function titleOf({ design, set }: Contender): string {
  return [design, ...Object.entries(set).map((setting) => setting.join("="))].join(" ");
}

/** A row for each figure and a column for each score, with headings. Stalls come before the other counters. */
export function comparisonTable(scores: readonly Score[]): (string | number)[][] {
  const rounded = (figure: number | null | undefined): number | string =>
    typeof figure === "number" ? Math.round(figure * 100) / 100 : "-";
  const row = (heading: string, cell: (score: Score) => string | number): (string | number)[] => [
    heading,
    ...scores.map(cell),
  ];
  const [first] = scores;
  const counters = [...new Set(scores.flatMap((score) => Object.keys(score.counters)))];
  counters.sort((a, b) => Number(b.startsWith("stalls")) - Number(a.startsWith("stalls")));
  // Times of runs that were cut short say nothing about speed.
  const speed = ({ stop, timeNs }: Score): number | null =>
    stop === "halt" && first.stop === "halt" && timeNs && first.timeNs ? first.timeNs / timeNs : null;
  return [
    row("", titleOf),
    row("stop", (score) => score.stop),
    row("same output", (score) => (score.output === first.output ? "yes" : "no")),
    row("cycles", (score) => score.cycles),
    row("instructions", (score) => score.instructions),
    row("CPI", (score) => rounded(score.cpi)),
    row("clock period (ns)", (score) => rounded(score.periodNs)),
    row("run time (ns)", (score) => rounded(score.timeNs)),
    row("speed-up", (score) => rounded(speed(score))),
    ...counters.map((name) => row(name, (score) => score.counters[name] ?? "-")),
  ];
}
