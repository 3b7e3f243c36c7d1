// Runs one case and compares what it gave with what was expected.
import { resolve } from "node:path";
import { Readable } from "node:stream";
import type { Design } from "../../compiler/design.ts";
import { flatten } from "../../compiler/flatten.ts";
import { formatDiagnostic, LatchworkError } from "../../hdl/diagnostics.ts";
import { overlayFiles, readSource, resolvePath } from "../../hdl/files.ts";
import { loadDesign } from "../../machines/catalog.ts";
import { dialectOptions, fitDesign, targetOf } from "../../machines/dialects.ts";
import { testsIn } from "../../machines/testing/tests.ts";
import { Computer } from "../../machines/toolchain/computer.ts";
import { readProgram } from "../../machines/toolchain/object-code.ts";
import { createSimulator } from "../../runtime/simulate.ts";
import type { Simulator, Snapshot } from "../../runtime/simulator.ts";
import { readInputFile } from "../console-input.ts";
import { diskFiles as files } from "../disk.ts";
import { createOutputFile } from "../output-file.ts";
import { diagnosticsOf } from "../problems.ts";
import { runProgram } from "../program.ts";
import type { Case } from "./cases.ts";

export interface Verdict {
  readonly status: "passed" | "failed" | "error" | "cycle-limit" | "time-limit" | "memory-limit";
  readonly message: string;
  readonly cycles?: number;
  readonly instructions?: number;
}

const KEPT_DESIGNS = 8;
const designs = new Map<string, Design>();
const started = new WeakMap<Design, { simulator: Simulator; fresh: Snapshot }>();

function designFor({ design, top, set }: Case, needed: Record<string, string>): Design {
  const options = { top, set: { ...needed, ...set } };
  const key = JSON.stringify([design, options]);
  const found = designs.get(key) ?? loadDesign(design, { files, ...options });
  designs.delete(key);
  designs.set(key, found);
  if (designs.size > KEPT_DESIGNS) designs.delete([...designs.keys()][0]);
  return found;
}

/** The design's one simulator, as it was before anything ran on it. */
function simulatorFor(design: Design): Simulator {
  const known = started.get(design);
  if (known) known.simulator.restore(known.fresh);
  const simulator = known?.simulator ?? createSimulator(flatten(design));
  if (!known) started.set(design, { simulator, fresh: simulator.snapshot() });
  return simulator;
}

/** Line ends, and blanks at the end of a line or of the text, do not count. */
function outputFault({ expect = {} }: Case, output: string): string | undefined {
  const text = expect.outputFile ? readSource(files, expect.outputFile).text : expect.output;
  if (text === undefined) return undefined;
  const [wanted, found] = [text, output].map((one) =>
    one
      .trimEnd()
      .split("\n")
      .map((line) => line.trimEnd()),
  );
  const differs = wanted.findIndex((line, i) => line !== found[i]);
  const at = differs < 0 ? wanted.length : differs;
  const shown = (line: string | undefined): string =>
    line === undefined ? "nothing" : JSON.stringify(line.slice(0, 200));
  return differs < 0 && found.length === at
    ? undefined
    : `line ${at + 1} of the output should be ${shown(wanted[at])}, but is ${shown(found[at])}`;
}

function registerFaults({ expect = {} }: Case, computer: Computer): string[] {
  return Object.entries(expect.registers ?? {}).flatMap(([name, wanted]) => {
    const { value, unknown } = computer.readRegister(name);
    const width = computer.wiring.registers.find((one) => one.name === name)?.width ?? 0;
    const isRight = unknown === 0n && [value, BigInt.asIntN(width, value)].includes(BigInt(wanted));
    return isRight ? [] : `${name} should be ${wanted}, but is ${unknown ? "unknown" : value}`;
  });
}

function verdictOf(faults: readonly (string | undefined)[]): Verdict {
  const message = faults.filter(Boolean).join("\n");
  return { status: message ? "failed" : "passed", message };
}

function judgeProgram(one: Case, path: string, batch: string): Verdict {
  const kinds = dialectOptions();
  const options = Object.fromEntries(
    Object.entries(one.options ?? {}).map(([name, value]) => [
      name,
      [kinds.get(name)?.kind === "file" ? resolvePath(batch, value) : value],
    ]),
  );
  const simulator = simulatorFor(fitDesign((needed) => designFor(one, needed), options, path));
  const target = targetOf(simulator.netlist, options);
  const input = one.inputFile ? readInputFile(files, one.inputFile) : (one.input ?? "");
  const computer = new Computer(target, { program: readProgram(files, path, target), input, simulator });
  computer.run(one.cycles);
  const { stop, cycles, instructions } = computer;
  const counts = { cycles, instructions };
  if (stop?.reason === "error")
    return { ...counts, status: "error", message: stop.diagnostics.map(formatDiagnostic).join("\n") };
  if (!stop) return { ...counts, status: "cycle-limit", message: `it did not halt in ${one.cycles} cycles` };
  return { ...counts, ...verdictOf([outputFault(one, computer.console.text), ...registerFaults(one, computer)]) };
}

async function judgeVectors(one: Case, vectors: string): Promise<Verdict> {
  const printed = { out: "", err: "" };
  const flags = [
    ...(one.top ? [`--top=${one.top}`] : []),
    ...Object.entries(one.set ?? {}).map(([name, value]) => `--set=${name}=${value}`),
  ];
  const status = await runProgram(["sim", `--vectors=${vectors}`, ...flags, "--", one.design], {
    files,
    interactive: false,
    exitCode: 0,
    out(text) {
      printed.out += text;
    },
    err(text) {
      printed.err += text;
    },
    input: () => Readable.from([]),
    create: createOutputFile,
    onInterrupt: () => () => {},
  });
  return status === 0 ? verdictOf([outputFault(one, printed.out)]) : { status: "error", message: printed.err.trim() };
}

function judgeTests({ design }: Case, path: string): Verdict {
  // At the end, the import moves no line of the teacher's file.
  const text = `${readSource(files, path).text}\nimport ${JSON.stringify(resolve(design).replaceAll("\\", "/"))}\n`;
  const tests = testsIn(path, { files: overlayFiles(files, { [path]: text }) });
  if (tests.length === 0) return { status: "error", message: `${path} has no tests` };
  return verdictOf(
    tests.map(({ title, run }) => {
      try {
        run();
        return undefined;
      } catch (error) {
        if (!(error instanceof LatchworkError)) throw error;
        return `${title}: ${error.message}`;
      }
    }),
  );
}

/** `batch` is the batch file's path. Never throws. */
export async function judge(one: Case, batch: string): Promise<Verdict> {
  try {
    if (one.program) return judgeProgram(one, one.program, batch);
    return one.vectors ? await judgeVectors(one, one.vectors) : judgeTests(one, one.tests ?? "");
  } catch (error) {
    return { status: "error", message: diagnosticsOf(error).map(formatDiagnostic).join("\n") };
  }
}
