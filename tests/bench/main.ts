// npm run bench -- [FILTER...] [--skip FILTER]... [--runs N] [--list]
// Runs the cases whose names hold one of the filters, or all. Fails if results differ or a figure misses its limit.
import { cpus } from "node:os";
import { parseArgs } from "node:util";
import { formatTable } from "../../cli/tables.ts";
import { runTool } from "../conformance/peers.ts";
import { BATCH_CASE } from "./batch.ts";
import { type Case, circuit, type Figure, firstResult, longRun, machine, scaling } from "./cases.ts";
import { BESIDE_SPIM } from "./mips.ts";
import { IDLE_FPU } from "./mips-fp.ts";
import { ROOT } from "./sides.ts";
import { VIEWER_CASES } from "./viewer.ts";
import { WORKLOADS } from "./workloads.ts";

const [C6288, B14, B17] = ["iscas85/c6288.bench", "itc99/b14.bench", "itc99/b17.bench"];

const CASES: Case[] = [
  ...[C6288, B14, B17].map((file) => ({
    ...circuit("event", file, "event", { must: 6, aim: 10 }),
    group: "event, gate netlists",
  })),
  ...[B14, B17].map((file) => circuit("cycle", file, "cycle", { must: 0.8, aim: 1.5 })),
  ...[C6288, "epfl/multiplier.blif"].map((file) => circuit("simd", file, "cycle", { must: 15, aim: 50 })),
  machine("dlxj", "event", { must: 3, aim: 10 }),
  ...Object.keys(WORKLOADS).map((name) => machine(name, "cycle", { must: 0.6, aim: 1.5 })),
  BESIDE_SPIM,
  IDLE_FPU,
  firstResult(B14, { must: 25, aim: 100 }),
  scaling("bench"),
  scaling("lw"),
  longRun("dlxj", { event: 400_000, cycle: 50_000_000 }),
  BATCH_CASE,
  ...VIEWER_CASES,
];

function missed({ value, must, atMost }: Figure) {
  return atMost ? !(value <= must) : !(value >= must);
}

function row(figure: Figure) {
  const { name, value, must, aim, atMost, unit = "×" } = figure;
  const verdict = missed(figure) ? "MISSED" : aim !== undefined && value >= aim ? "aim reached" : "holds";
  const shown = `${value.toFixed(value < 10 ? 2 : value < 100 ? 1 : 0)}${unit}`;
  return [name, shown, `${atMost ? "≤" : "≥"} ${must}${unit}`, aim === undefined ? "" : `${aim}${unit}`, verdict];
}

function runCases(chosen: Case[], runs: number) {
  const figures: Figure[] = [];
  const groups = new Map<string, Figure[]>();
  for (const { name, group, run } of chosen) {
    console.log(name);
    try {
      for (const figure of run(runs)) {
        const named = { ...figure, name: "name" in figure ? `${name}, ${figure.name}` : name };
        console.log(`  ${row(named).slice(0, 2).join(": ")}`);
        if (group) groups.set(group, [...(groups.get(group) ?? []), named]);
        else figures.push(named);
      }
    } catch (error) {
      console.log(`  FAILED: ${error.message}`);
      process.exitCode = 1;
    }
  }
  const means = Array.from(groups, ([group, members]) => ({
    ...members[0],
    name: `${group} (geometric mean of ${members.length})`,
    value: members.reduce((product, { value }) => product * value, 1) ** (1 / members.length),
  }));
  return [...means, ...figures];
}

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    runs: { type: "string", default: "3" },
    skip: { type: "string", multiple: true, default: [] },
    list: { type: "boolean" },
  },
});
const matching = (filters: string[]) => CASES.filter(({ name }) => filters.some((part) => name.includes(part)));
const skipped = matching(values.skip);
const chosen = (positionals.length > 0 ? matching(positionals) : CASES).filter((one) => !skipped.includes(one));
const runs = Number(values.runs);

if (values.list || chosen.length === 0 || !Number.isInteger(runs) || runs < 1) {
  const listed = chosen.length > 0 ? chosen : CASES;
  console.log(
    `npm run bench -- [FILTER...] [--skip FILTER]... [--runs N]\n${listed.map(({ name }) => `  ${name}`).join("\n")}`,
  );
  process.exitCode = values.list ? 0 : 2;
} else {
  runTool(process.execPath, ["bundle.js"], ROOT);
  console.log(`${cpus()[0].model}, Node ${process.version}. CPU time, user and system; the median of ${runs}.\n`);
  const figures = runCases(chosen, runs);
  console.log(`\n${formatTable([["case", "measured", "must", "aim", ""], ...figures.map(row)])}`);
  if (figures.some(missed)) process.exitCode = 1;
}
