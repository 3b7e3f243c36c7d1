import { setImmediate } from "node:timers/promises";
import type { Command } from "commander";
import { lower } from "../../compiler/lower.ts";
import { type Diagnostic, formatDiagnostic, LatchworkError } from "../../hdl/diagnostics.ts";
import { withSlashes } from "../../hdl/files.ts";
import { bundledMachines } from "../../machines/catalog.ts";
import { type TestCase, testsIn } from "../../machines/testing/tests.ts";
import { addExamples } from "../arguments.ts";
import { type EngineOptions, openSimulator, takesEngine } from "../engine-options.ts";
import { problemOf } from "../problems.ts";
import type { Terminal } from "../terminal.ts";
import { expandWildcards } from "../wildcards.ts";

interface Options extends Omit<EngineOptions, "gates"> {
  readonly gates?: boolean;
  readonly only?: string;
  readonly json?: boolean;
}

function faultsOf(action: () => void): readonly Diagnostic[] {
  try {
    action();
    return [];
  } catch (error) {
    if (!(error instanceof LatchworkError)) throw error;
    return error.diagnostics;
  }
}

function casesIn(path: string, { gates, only = "", ...options }: Options, terminal: Terminal): TestCase[] {
  const bundled = /[./\\]/.test(path) ? undefined : bundledMachines(terminal.files).find(({ name }) => name === path);
  const cases = testsIn(bundled?.path ?? withSlashes(path), {
    files: terminal.files,
    prepare: (design) => lower(design, { gates: gates ? [""] : [] }),
    // A test that only the event engine can run needs no notice of it.
    simulate: (netlist, usual) =>
      openSimulator(netlist, options, options.engine ? terminal : { ...terminal, err() {} }, usual),
  });
  return cases.filter(({ title }) => title.includes(only));
}

export function define(command: Command, terminal: Terminal): void {
  takesEngine(command)
    .description("Run the `test` blocks of .lw files. A file that does not compile counts as one failed test.")
    .argument("<files...>", "the .lw files; a bundled machine's name stands for its file")
    .option("--only <text>", "run only the tests whose titles contain this")
    .option("--gates", "lower each design to gates first")
    .option("--json", "print one object: the counts, and each test with its diagnostics")
    .action(async (paths: string[], options: Options) => {
      const tests: { file: string; title: string; passed: boolean; diagnostics: object[] }[] = [];
      const note = (file: string, title: string, faults: readonly Diagnostic[]): void => {
        tests.push({ file, title, passed: faults.length === 0, diagnostics: faults.map(problemOf) });
        if (faults.length > 0) terminal.exitCode = 1;
        if (options.json) return;
        terminal.out(`${faults.length > 0 ? "FAIL" : "ok  "} ${file}: ${title.replace(/\p{Cc}/gu, " ")}\n`);
        for (const fault of faults) terminal.err(`${formatDiagnostic(fault)}\n`);
      };
      for (const path of expandWildcards(paths)) {
        let cases: TestCase[] = [];
        const faults = faultsOf(() => {
          cases = casesIn(path, options, terminal);
        });
        if (faults.length > 0) note(path, "does not compile", faults);
        for (const { title, run } of cases) {
          note(path, title, faultsOf(run));
          await setImmediate();
        }
      }
      if (tests.length === 0) {
        const help = options.only
          ? "check the text after --only"
          : 'add one, as in `test "adds" { a = 1; expect y == 2 }`';
        throw new LatchworkError([{ code: "no-tests", message: "there are no tests to run", help }]);
      }
      const passed = tests.filter((test) => test.passed).length;
      const failed = tests.length - passed;
      terminal.out(
        options.json ? `${JSON.stringify({ passed, failed, tests })}\n` : `${passed} passed, ${failed} failed\n`,
      );
    });
  addExamples(command, "test adder.lw", "test *.lw --engine event --gates", 'test cpu.lw --only "branch"');
}
