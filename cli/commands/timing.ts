import { type Command, InvalidArgumentError, Option } from "commander";
import { flatten } from "../../compiler/flatten.ts";
import { analyseTiming } from "../../compiler/timing/analysis.ts";
import { countByModule, totalOf } from "../../compiler/timing/counts.ts";
import { addExamples, parseCount } from "../arguments.ts";
import {
  type DelayOptions,
  type DesignOptions,
  openDelays,
  openDesign,
  takesDelays,
  takesDesign,
} from "../design-options.ts";
import { note } from "../note.ts";
import { formatCsv, formatTable, type Row } from "../tables.ts";
import type { Terminal } from "../terminal.ts";
import { caveats, type Findings, optionalNs, reportFields, reportText } from "../timing-report.ts";

interface Options extends DesignOptions, DelayOptions {
  readonly paths?: number;
  readonly json?: boolean;
  readonly csv?: boolean;
}

/** One row of a sweep. */
interface Point {
  readonly design: string;
  readonly set: Record<string, string>;
  readonly expand: readonly string[];
}

const MOST_PATHS = 1000;
const MOST_POINTS = 10_000;

function parsePaths(text: string): number {
  const count = parseCount(text);
  if (count < 1 || count > MOST_PATHS) throw new InvalidArgumentError(`Give a number from 1 to ${MOST_PATHS}.`);
  return count;
}

/** Splits at the commas that are outside brackets and quotes, so that `[1, 2]` stays one value. */
function alternatives(list: string): string[] {
  const values = [""];
  let depth = 0;
  for (const [piece] of list.matchAll(/"(?:[^"\\]|\\.)*"|./gs)) {
    depth += Number("([".includes(piece)) - Number(")]".includes(piece));
    if (piece === "," && depth === 0) values.push("");
    else values[values.length - 1] += piece;
  }
  return values.map((value) => value.trim());
}

/** Every combination, with the last list changing fastest. */
function pointsOf(designs: readonly string[], { set = {}, expand = [] }: Options, command: Command): Point[] {
  let points = designs.map((design): Point => ({ design, set: {}, expand: [] }));
  const vary = (list: string, apply: (point: Point, value: string) => Point): void => {
    const values = alternatives(list);
    if (values.includes("")) command.error(`error: the list \`${list}\` has an empty value`);
    if (points.length * values.length > MOST_POINTS) command.error(`error: a sweep has at most ${MOST_POINTS} rows`);
    points = points.flatMap((point) => values.map((value) => apply(point, value)));
  };
  for (const text of expand) {
    const path = text.slice(0, text.indexOf("=") + 1);
    vary(text.slice(path.length), (point, choice) => ({ ...point, expand: [...point.expand, path + choice] }));
  }
  for (const [name, list] of Object.entries(set)) {
    vary(list, (point, value) => ({ ...point, set: { ...point.set, [name]: value } }));
  }
  return points;
}

function examine({ design: name, set, expand }: Point, options: Options, terminal: Terminal): Findings {
  // The analysis rescales the clocks itself, exactly, and takes a period for a `clk` input too.
  const design = openDesign(name, { ...options, set, expand, period: undefined }, terminal);
  const netlist = flatten(design);
  const delays = openDelays(netlist, options, terminal);
  const timing = analyseTiming(netlist, { delays, period: options.period, paths: options.paths });
  return { netlist, timing, counts: countByModule(design) };
}

/** By heading. A figure that does not apply is null. */
function summaryOf({ design, set, expand }: Point, { timing, counts }: Findings): [string, string | number | null][] {
  const { gates, flipFlops, latches } = totalOf(counts);
  const settings = Object.entries(set).map(([name, text]): [string, string | number] => [
    name,
    /^-?\d{1,15}$/.test(text) ? Number(text) : text,
  ]);
  return [
    ["design", design],
    ["expand", expand.join(" ") || null],
    ...settings,
    ["delay (ns)", optionalNs(timing.paths[0]?.delay ?? 0)],
    ["shortest period (ns)", optionalNs(timing.shortestPeriod)],
    ["slack (ns)", optionalNs(timing.slacks[0]?.slack)],
    ["gates", gates],
    ["flip-flops", flipFlops],
    ["latches", latches],
  ];
}

function sweepRows(summaries: readonly ReturnType<typeof summaryOf>[]): Row[] {
  const shown = (_: unknown, column: number): boolean => summaries.some((summary) => summary[column][1] !== null);
  const rows = summaries.map((summary) => summary.filter(shown).map(([, value]) => value ?? ""));
  return [summaries[0].filter(shown).map(([heading]) => heading), ...rows];
}

function report(points: readonly Point[], options: Options, terminal: Terminal): void {
  if (options.json) {
    const results = points.map((point) => ({ ...point, ...reportFields(examine(point, options, terminal)) }));
    terminal.out(`${JSON.stringify(results.length === 1 ? results[0] : { sweep: results })}\n`);
    return;
  }
  const notes = new Set<string>();
  const examineAndNote = (point: Point): Findings => {
    const findings = examine(point, options, terminal);
    for (const note of caveats(findings)) notes.add(note);
    return findings;
  };
  if (points.length === 1 && !options.csv) {
    terminal.out(reportText(examineAndNote(points[0])));
  } else {
    const rows = sweepRows(points.map((point) => summaryOf(point, examineAndNote(point))));
    terminal.out(options.csv ? formatCsv(rows) : formatTable(rows));
  }
  for (const text of notes) note(terminal, text);
}

export function define(command: Command, terminal: Terminal): void {
  takesDelays(takesDesign(command))
    .description(
      "Find the critical path, the shortest clock period and slack, and count gates. Several designs, or a list of " +
        "values for --set or --expand, make a table with a row for each combination.",
    )
    .argument("[others...]", "more designs to compare with it")
    .option("--paths <n>", "list this many of the worst paths (default: 1)", parsePaths)
    .addOption(new Option("--csv", "print the table as CSV").conflicts("json"))
    .option("--json", "print one JSON object")
    .action((design: string, others: string[], options: Options) =>
      report(pointsOf([design, ...others], options, command), options, terminal),
    );
  addExamples(
    command,
    "timing RippleAdder --set N=4 --paths 3",
    "timing dlxj --gates --delays 74ls",
    "timing dlxj --expand ripple,carry-select,prefix",
    "timing RippleAdder LookaheadAdder PrefixAdder --set N=4,8,16,32 --csv",
  );
}
