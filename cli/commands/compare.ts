import { type Command, Option } from "commander";
import { formatDiagnostic } from "../../hdl/diagnostics.ts";
import { comparisonTable, contendersIn, type Score, scoreOf, titleOf } from "../../machines/compare.ts";
import { Computer, DEFAULT_LIMIT } from "../../machines/toolchain/computer.ts";
import { chooseProgram } from "../../machines/toolchain/object-code.ts";
import { addExamples, parseCount } from "../arguments.ts";
import { readInputFile } from "../console-input.ts";
import { type DelayOptions, openDelays, takesDelays } from "../design-options.ts";
import { openTarget, type TargetOptions, takesDialectOptions } from "../dialect-options.ts";
import { note } from "../note.ts";
import { runInSlices } from "../progress.ts";
import { limitReached, progressOf } from "../run-summary.ts";
import { formatCsv, formatTable } from "../tables.ts";
import type { Terminal } from "../terminal.ts";

interface Options extends TargetOptions, DelayOptions {
  readonly cycles?: number;
  readonly input?: string;
  readonly csv?: boolean;
  readonly json?: boolean;
}

async function compare(path: string, words: readonly string[], options: Options, terminal: Terminal): Promise<Score[]> {
  const input = options.input === undefined ? "" : readInputFile(terminal.files, options.input);
  const limit = options.cycles ?? DEFAULT_LIMIT.cycle;
  const scores: Score[] = [];
  const notices = new Set<string>();
  const notice = (text: string): void => {
    if (!notices.has(text)) note(terminal, text);
    notices.add(text);
  };
  for (const contender of contendersIn(words)) {
    const target = openTarget(contender.design, path, { ...options, set: contender.set }, terminal);
    const computer = new Computer(target, { program: chooseProgram(terminal.files, path, target, notice), input });
    const finished = await runInSlices(terminal, {
      advance(amount) {
        computer.run(Math.min(amount, limit - computer.cycles));
        return !computer.stop && computer.cycles < limit;
      },
      describe: () => `${titleOf(contender)}: ${progressOf(computer)}`,
    });
    scores.push(scoreOf(contender, computer, openDelays(target.netlist, options, terminal)));
    if (!finished) break;
    const { stop } = computer;
    const faults =
      stop?.reason === "error"
        ? stop.diagnostics
        : !stop && options.cycles === undefined
          ? [limitReached(computer)]
          : [];
    for (const fault of faults) terminal.err(`${formatDiagnostic({ ...fault, instance: titleOf(contender) })}\n`);
    if (faults.length > 0) terminal.exitCode = 1;
  }
  return scores;
}

export function define(command: Command, terminal: Terminal): void {
  takesDialectOptions(takesDelays(command))
    .description(
      "Run one program on several machines or settings: cycles, CPI, stalls, and the time at each one's shortest clock period.",
    )
    .argument("<program>", "source text or object code")
    .argument("<designs...>", "each a bundled name or a file, followed by any NAME=VALUE settings of its own")
    .option("--cycles <n>", "stop each after so many cycles", parseCount)
    .option("--input <file>", "what the program reads (default: nothing)")
    .addOption(new Option("--csv", "print the table as CSV").conflicts("json"))
    .option("--json", "print one object, with each run's figures")
    .action(async (path: string, words: string[], options: Options) => {
      const runs = await compare(path.replaceAll("\\", "/"), words, options, terminal);
      terminal.out(
        options.json ? `${JSON.stringify({ runs })}\n` : (options.csv ? formatCsv : formatTable)(comparisonTable(runs)),
      );
    });
  addExamples(
    command,
    "compare sort.s mips-single mips-multi mips-pipe --delays latchwork:machines/mips/textbook.delays",
    "compare sum.pep pep9 BUS_BYTES=1 pep9 BUS_BYTES=2 --csv",
  );
}
