import { type Command, InvalidArgumentError } from "commander";
import { formatLogic, known } from "../../compiler/logic.ts";
import type { Netlist } from "../../compiler/netlist.ts";
import { type Nets, netRange } from "../../compiler/nets.ts";
import { formatTime, parseTime } from "../../compiler/timing/time.ts";
import { type Diagnostic, fail, formatDiagnostic, LatchworkError } from "../../hdl/diagnostics.ts";
import { readSource } from "../../hdl/files.ts";
import { Computer } from "../../machines/toolchain/computer.ts";
import { chooseProgram } from "../../machines/toolchain/object-code.ts";
import type { Target } from "../../machines/toolchain/target.ts";
import { EventSimulator } from "../../runtime/event/event-simulator.ts";
import { applyRows, pulses } from "../../runtime/rows.ts";
import { readVectors } from "../../runtime/vectors.ts";
import { logicOf, Waveform } from "../../runtime/waveform.ts";
import { type Explanation, why } from "../../runtime/why.ts";
import { describeOrigin, describeStep } from "../../runtime/why-text.ts";
import { addExamples } from "../arguments.ts";
import { readInputFile } from "../console-input.ts";
import { type DelayOptions, openDelays, takesDelays, takesDesign } from "../design-options.ts";
import { openTarget, type TargetOptions, takesDialectOptions } from "../dialect-options.ts";
import { note } from "../note.ts";
import { runInSlices } from "../progress.ts";
import { formatTable } from "../tables.ts";
import type { Terminal } from "../terminal.ts";

interface WhyOptions extends TargetOptions, DelayOptions {
  readonly at: number;
  readonly vectors?: string;
  readonly input?: string;
  readonly json?: boolean;
}

/** Drives a simulator a row or a cycle at a time, and returns the fault that ends it, if any. */
type Stimulus = Generator<void, readonly Diagnostic[]>;

/** About 100 MB, if a run makes that many. */
const CHANGES_KEPT = 1 << 23;

function parseMoment(text: string): number {
  const time = parseTime(text);
  if (time === undefined) throw new InvalidArgumentError("Give a time with its unit, such as 15ns.");
  return time;
}

/** A wire by its path, or the output of a cell that has no wire of its own, such as `y$1` or `y$1[3]`. */
function netsNamed(netlist: Netlist, name: string): Nets {
  const found = netlist.find(name);
  if (found?.nets.length) return found.nets;
  const { cells } = netlist;
  for (let cell = 0; !found && name.includes("$") && cell < cells.count; cell++) {
    if (!name.startsWith(netlist.cellName(cell))) continue;
    const output = netRange(cells.outputs.data[cell], cells.widths.data[cell]);
    const nets = name === netlist.cellName(cell) ? output : output.filter((net) => netlist.netName(net) === name);
    if (nets.length > 0) return nets;
  }
  return fail("unknown-name", netlist.signal(name).span, `\`${name}\` has no bits`, "name another wire");
}

function* vectorRows(simulator: EventSimulator, path: string, terminal: Terminal): Stimulus {
  const { netlist } = simulator;
  const { columns, rows } = readVectors(readSource(terminal.files, path), netlist);
  for (const input of netlist.inputs) simulator.poke(input.nets, known(input.fallback ?? 0n));
  const inputs = columns.map(({ nets }) => nets);
  const pulse = pulses(netlist, columns);
  try {
    for (const _ of applyRows(simulator, inputs, [], rows, { pulse })) yield;
  } catch (error) {
    if (error instanceof LatchworkError) return error.diagnostics;
    throw error;
  }
  return [];
}

function* programCycles(
  simulator: EventSimulator,
  target: Target,
  path: string | undefined,
  options: WhyOptions,
  terminal: Terminal,
): Stimulus {
  const { netlist } = simulator;
  const program = chooseProgram(terminal.files, path, target, (text) => note(terminal, text));
  const input = options.input === undefined ? "" : readInputFile(terminal.files, options.input);
  const reset = target.machine ? undefined : netlist.inputs.find(({ name }) => name === "reset")?.nets;
  const computer = new Computer(target, { program, input, simulator, reset });
  while (!computer.stop && simulator.nextEventTime < Number.POSITIVE_INFINITY) {
    yield;
    computer.run(1);
  }
  return computer.stop?.reason === "error" ? computer.stop.diagnostics : [];
}

/** Returns the time that can be asked about: that of `--at`, or of the run's end if that came first. */
async function runTo(
  simulator: EventSimulator,
  stimulus: Stimulus,
  at: number,
  terminal: Terminal,
): Promise<number | undefined> {
  let faults: readonly Diagnostic[] | undefined;
  const finished = await runInSlices(terminal, {
    advance(amount) {
      for (let i = 0; i < amount; i++) {
        const next = stimulus.next();
        if (next.done) faults = next.value;
        if (next.done || simulator.time > at) return false;
      }
      return true;
    },
    describe: () => `${formatTime(simulator.time)} of ${formatTime(at)}`,
  });
  for (const fault of faults ?? []) terminal.err(`${formatDiagnostic({ ...fault, severity: "warning" })}\n`);
  if (finished && simulator.time < at) note(terminal, `the run ends at ${formatTime(simulator.time)}`);
  return finished ? Math.min(at, simulator.time) : undefined;
}

function asJson(netlist: Netlist, { steps, origin }: Explanation): object {
  return {
    origin,
    steps: steps.map((step) => {
      const [, net, change, , place] = describeStep(netlist, step);
      return { net, value: change.at(-1), timeNs: step.time === undefined ? null : step.time / 1000, place };
    }),
  };
}

async function explain(
  [design, name, program]: readonly [string, string, string | undefined],
  options: WhyOptions,
  terminal: Terminal,
): Promise<void> {
  const target = openTarget(design, program, options, terminal);
  const { netlist } = target;
  const nets = netsNamed(netlist, name);
  const simulator = new EventSimulator(netlist, { delays: openDelays(netlist, options, terminal) });
  const waveform = new Waveform(simulator, { capacity: CHANGES_KEPT });
  const stimulus =
    options.vectors === undefined
      ? programCycles(simulator, target, program, options, terminal)
      : vectorRows(simulator, options.vectors, terminal);
  const time = await runTo(simulator, stimulus, options.at, terminal);
  if (time === undefined) return;
  const explanation = why(waveform, simulator.delays, nets, time);
  const value = formatLogic(logicOf(nets.map((net) => waveform.levelAt(net, time))), nets.length);
  if (options.json) {
    terminal.out(`${JSON.stringify({ net: name, timeNs: time / 1000, value, ...asJson(netlist, explanation) })}\n`);
    return;
  }
  const table = formatTable(
    explanation.steps.map((step) => describeStep(netlist, step)),
    "  ",
  );
  terminal.out(`${name} is ${value} at ${formatTime(time)}\n${table}${describeOrigin(netlist, explanation)}\n`);
  if (explanation.origin === "power-up" && options.vectors === undefined && !netlist.design.machine)
    note(terminal, "to drive the inputs, give --vectors FILE");
}

export function define(command: Command, terminal: Terminal): void {
  takesDialectOptions(takesDelays(takesDesign(command)))
    .description(
      "Follow the changes that gave a wire its value back to an input or a clock edge, or an X to its start.",
    )
    .argument("<net>", "a wire's path, such as core.alu.sum or carry[3]")
    .argument("[program]", "the program to run on a machine (default: its example)")
    .requiredOption("--at <time>", "the moment to explain, such as 15ns", parseMoment)
    .option("--vectors <file>", "drive the inputs from a table, as `sim` does")
    .option("--input <file>", "what the program reads")
    .option("--json", "print the result as one object")
    .action((design: string, net: string, program: string | undefined, options: WhyOptions) => {
      if (program !== undefined && options.vectors !== undefined)
        command.error("error: give a program or --vectors, not both");
      return explain([design, net, program], options, terminal);
    });
  addExamples(command, "why hazard.lw y --at 15ns --vectors falling.csv", "why dlxj core.path.pc primes.asm --at 2us");
}
