import { availableParallelism } from "node:os";
import { type Command, InvalidArgumentError } from "commander";
import { addExamples, parseCount } from "../arguments.ts";
import { readCases } from "../batch/cases.ts";
import { Pool, type Result } from "../batch/pool.ts";
import { csvReport, junitReport } from "../batch/reports.ts";
import { type OutputFile, writeWhole } from "../output-file.ts";
import { CLEAR_LINE, INTERRUPTED } from "../progress.ts";
import type { Terminal } from "../terminal.ts";

interface Options {
  readonly jobs?: number;
  readonly shard?: readonly [number, number];
  readonly junit?: string;
  readonly csv?: string;
  readonly json?: boolean;
}

function parseShard(text: string): [number, number] {
  const [, part, parts] = (/^(\d+)\/(\d+)$/.exec(text) ?? []).map(Number);
  if (!(part >= 1 && part <= parts)) throw new InvalidArgumentError("Give I/N, with I from 1 to N.");
  return [part, parts];
}

async function runBatch(
  path: string,
  { jobs, shard: [part, parts] = [1, 1], json }: Options,
  terminal: Terminal,
): Promise<Result[]> {
  const cases = readCases(terminal.files, path).filter((_, index) => index % parts === part - 1);
  const results = new Array<Result | undefined>(cases.length);
  const pool = new Pool(path);
  const release = terminal.onInterrupt(() => {
    terminal.exitCode = INTERRUPTED;
    pool.stop();
  });
  let [finished, shown] = [0, 0];
  try {
    await pool.run(cases, jobs || availableParallelism(), (index, result) => {
      results[index] = result;
      if (terminal.interactive) terminal.err(CLEAR_LINE);
      for (let next = results[shown]; next; next = results[++shown]) {
        const line = `${next.status.padEnd(12)} ${next.name}${next.message && `: ${next.message.split("\n")[0]}`}`;
        if (!json) terminal.out(`${line.replace(/\p{Cc}/gu, " ")}\n`);
      }
      if (terminal.interactive && ++finished < cases.length)
        terminal.err(`${finished} of ${cases.length} cases (Ctrl-C stops)`);
    });
  } finally {
    release();
  }
  return results.filter((result) => result !== undefined);
}

export function define(command: Command, terminal: Terminal): void {
  command
    .description("Run many programs or designs against expected results, each within its own limits.")
    .argument("<file>", "the cases, as JSON; see docs/batch.md")
    .option("--jobs <n>", "worker processes (default: one for each core)", parseCount)
    .option("--shard <i/n>", "run only every nth case, starting at the ith", parseShard)
    .option("--junit <file>", "write the results as JUnit XML")
    .option("--csv <file>", "write the results for a spreadsheet")
    .option("--json", "print one object: the counts, and each case's result")
    .action(async (file: string, options: Options) => {
      const path = file.replaceAll("\\", "/");
      const outputs: [OutputFile, (results: Result[]) => string][] = [];
      try {
        // Opened first, so that a wrong path does not cost a whole run.
        if (options.junit) outputs.push([terminal.create(options.junit), (results) => junitReport(path, results)]);
        if (options.csv) outputs.push([terminal.create(options.csv), csvReport]);
        const cases = await runBatch(path, options, terminal);
        for (const [output, report] of outputs) writeWhole(output, report(cases));
        const passed = cases.filter(({ status }) => status === "passed").length;
        const failed = cases.length - passed;
        if (failed > 0) terminal.exitCode ||= 1;
        terminal.out(
          options.json ? `${JSON.stringify({ passed, failed, cases })}\n` : `${passed} passed, ${failed} failed\n`,
        );
      } finally {
        for (const [output] of outputs) output.discard();
      }
    });
  addExamples(command, "batch lab3.json --csv marks.csv", "batch lab3.json --shard 2/8 --junit part2.xml");
}
