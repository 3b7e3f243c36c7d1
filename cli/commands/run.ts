import type { Command } from "commander";
import { type Diagnostic, fail, formatDiagnostic } from "../../hdl/diagnostics.ts";
import { Computer, DEFAULT_LIMIT } from "../../machines/toolchain/computer.ts";
import { grouped } from "../../machines/toolchain/notation.ts";
import { chooseProgram } from "../../machines/toolchain/object-code.ts";
import { reportOf } from "../../machines/toolchain/reports.ts";
import type { Target } from "../../machines/toolchain/target.ts";
import { Trace } from "../../machines/toolchain/trace.ts";
import { createSimulator } from "../../runtime/simulate.ts";
import type { Engine, Simulator } from "../../runtime/simulator.ts";
import { recordVcd } from "../../runtime/vcd.ts";
import { addExamples, parseCount } from "../arguments.ts";
import { LazyInput, readInputFile } from "../console-input.ts";
import { takesDesign } from "../design-options.ts";
import { openTarget, type TargetOptions, takesDialectOptions, takesMoreSources } from "../dialect-options.ts";
import { type EngineOptions, openSimulator, takesEngine } from "../engine-options.ts";
import { note } from "../note.ts";
import { runInSlices } from "../progress.ts";
import { endingOf, limitReached, outputLines, progressOf, resultJson, statistics } from "../run-summary.ts";
import type { Terminal } from "../terminal.ts";
import { Transcript } from "../transcript.ts";

interface RunOptions extends EngineOptions, TargetOptions {
  readonly cycles?: number;
  readonly input?: string;
  readonly vcd?: string;
  readonly report?: string;
  readonly json?: boolean;
  readonly eventFrom?: number;
  readonly trace?: boolean;
}

/** Runs a computer in slices, and passes on what it prints. */
class Run {
  private readonly computer: Computer;
  private readonly terminal: Terminal;
  private readonly input: LazyInput;
  private readonly options: RunOptions;
  private readonly trace?: Trace;
  report?: { cycle?(): void; text(): string };
  readonly transcript = new Transcript();

  constructor(computer: Computer, options: RunOptions, terminal: Terminal) {
    this.computer = computer;
    this.terminal = terminal;
    this.options = options;
    this.input = new LazyInput(terminal);
    this.trace = options.trace ? new Trace(computer) : undefined;
  }

  private collect(): void {
    if (this.options.json) return;
    const bytes = this.computer.console.drain();
    if (this.options.report === undefined) this.transcript.add(bytes);
  }

  private flush(): void {
    this.collect();
    const { terminal, options } = this;
    this.transcript.flush((bytes) => (options.json ? terminal.err(bytes.toString()) : terminal.out(bytes)));
  }

  private advance(cycles: number): void {
    const { computer, trace, report } = this;
    const stride = trace || report?.cycle ? 1 : cycles;
    for (let left = cycles; left > 0 && !computer.stop; left -= stride) {
      const before = computer.cycles;
      computer.run(stride);
      if (computer.cycles === before) return;
      report?.cycle?.();
      const traced = trace?.cycle();
      if (trace && traced) this.transcript.addLines(trace.line(traced));
      this.collect();
    }
  }

  /** A machine that cannot say when it wants input gets all of it first. */
  private get needsInput(): boolean {
    const { stop, console, wiring } = this.computer;
    return stop ? stop.reason === "input" : !console.closed && wiring.inputs.some((input) => !input.with.wanted);
  }

  /** Runs until `end` cycles are complete or the computer stops. Returns false after Ctrl-C. */
  async until(end: number): Promise<boolean> {
    const { computer, terminal } = this;
    do {
      while (this.needsInput) {
        const more = await this.input.next();
        if (more === "interrupted") return false;
        computer.supply(more === "end" ? "" : more, more === "end");
      }
      const finished = await runInSlices(terminal, {
        advance: (amount) => {
          this.advance(Math.min(amount, end - computer.cycles));
          return !computer.stop && computer.cycles < end;
        },
        describe: () => progressOf(computer),
        flush: () => this.flush(),
      });
      if (!finished) return false;
    } while (this.needsInput && computer.cycles < end);
    return true;
  }

  close(): void {
    this.input.close();
  }
}

function checkCircuit({ netlist, machine }: Target, options: RunOptions): void {
  if (machine || options.cycles !== undefined) return;
  const help =
    "clock it with --cycles N, drive its inputs with `latchwork sim`, or add a `machine` (see docs/machines.md)";
  const { name, span } = netlist.design.top;
  fail("no-machine", span, `${name} has no \`machine\` to say where a program goes and when it halts`, help);
}

function finish(computer: Computer, run: Run, completed: boolean, options: RunOptions, terminal: Terminal): void {
  const { stop } = computer;
  const ending = endingOf(computer, !completed);
  let faults: readonly Diagnostic[] = stop?.reason === "error" ? stop.diagnostics : [];
  if (ending === "limit" && options.cycles === undefined) faults = [limitReached(computer)];
  if (faults.length > 0 || (stop?.reason === "halt" && stop.status !== 0)) terminal.exitCode = 1;
  const outputs = computer.target.machine ? "" : outputLines(computer);
  if (options.json) {
    computer.console.print(outputs);
    terminal.out(resultJson(computer, ending, faults, run.report?.text()));
    return;
  }
  terminal.out(run.report?.text() ?? outputs);
  if (run.transcript.midLine && terminal.interactive) terminal.err("\n");
  terminal.err(faults.map((fault) => `${formatDiagnostic(fault)}\n`).join("") + statistics(computer, ending));
}

async function runDesign(
  design: string,
  path: string | undefined,
  options: RunOptions,
  terminal: Terminal,
): Promise<void> {
  const notice = (text: string): void => note(terminal, text);
  const target = openTarget(design, path, options, terminal);
  const { netlist } = target;
  const program = chooseProgram(terminal.files, path, target, notice);
  checkCircuit(target, options);
  const report = options.report === undefined ? undefined : reportOf(target, options.report);
  const input = options.input && options.input !== "-" ? readInputFile(terminal.files, options.input) : undefined;
  const { eventFrom, vcd } = options;
  const simulator =
    eventFrom === undefined
      ? openSimulator(netlist, options, terminal, vcd ? "event" : report?.engine)
      : createSimulator(netlist, { notice });
  const open = (engine: Engine): Simulator => openSimulator(netlist, { ...options, engine }, terminal);
  const reset = target.machine ? undefined : netlist.inputs.find(({ name }) => name === "reset")?.nets;

  const file = vcd === undefined ? undefined : terminal.create(vcd);
  let run: Run | undefined;
  try {
    let recorder = file && eventFrom === undefined ? recordVcd(simulator, file) : undefined;
    const computer = new Computer(target, { program, input, simulator, open, reset });
    run = new Run(computer, options, terminal);
    // A report on what only one engine shows starts when that engine does.
    const late = eventFrom !== undefined && report?.engine !== undefined;
    if (!late) run.report = report?.start(computer);
    let completed = true;
    if (eventFrom !== undefined) {
      completed = await run.until(Math.min(Math.max(0, eventFrom - 1), options.cycles ?? eventFrom));
      if (computer.cycles < eventFrom - 1) notice(`the run ended before cycle ${grouped(eventFrom)}`);
      else computer.useEngine("event");
      recorder = file && recordVcd(computer.simulator, file);
      if (late) run.report = report.start(computer);
    }
    if (completed)
      completed = await run.until(options.cycles ?? computer.cycles + DEFAULT_LIMIT[computer.simulator.engine]);
    recorder?.finish();
    file?.commit();
    finish(computer, run, completed, options, terminal);
  } finally {
    run?.close();
    file?.discard();
  }
}

export function define(command: Command, terminal: Terminal): void {
  const limits = `${grouped(DEFAULT_LIMIT.cycle)}, or ${grouped(DEFAULT_LIMIT.event)} on the event engine`;
  takesMoreSources(takesDialectOptions(takesEngine(takesDesign(command))))
    .description(
      "Assemble or load a program, and run it. It prints to standard output; statistics go to standard error.",
    )
    .argument("[program]", "source text or object code (default: the machine's example)")
    .option("--cycles <n>", `stop after so many cycles (default: fail after ${limits})`, parseCount)
    .option("--input <file>", "what the program reads (default: standard input)")
    .option("--vcd <file>", "write the waveforms; this chooses the event engine")
    .option("--report <name>", "print a report, such as registers or memory, in place of the program's output")
    .option("--trace", "print each instruction with its states and the registers that it changes")
    .option("--event-from <cycle>", "run on the cycle engine before this cycle, then on the event engine", parseCount)
    .option("--json", "print the result as one object")
    .action((design: string, path: string | undefined, options: RunOptions) => {
      if (options.eventFrom !== undefined && options.engine)
        command.error("error: give --engine or --event-from, not both");
      return runDesign(design, path, options, terminal);
    });
  addExamples(
    command,
    "run dlxj primes.asm",
    "run dlxj primes.asm --trace --cycles 100",
    "run dlxj primes.asm --event-from 90000 --cycles 90010 --vcd ten.vcd",
  );
}
