import { type Command, Option } from "commander";
import { formatLogic, known } from "../../compiler/logic.ts";
import { clkOf, type Netlist } from "../../compiler/netlist.ts";
import { fail, LatchworkError } from "../../hdl/diagnostics.ts";
import { readSource } from "../../hdl/files.ts";
import { Activity } from "../../runtime/activity.ts";
import { EventSimulator } from "../../runtime/event/event-simulator.ts";
import { canShowUnknown } from "../../runtime/four-valued.ts";
import { applyRows, pulses } from "../../runtime/rows.ts";
import { RandomSignature } from "../../runtime/signature.ts";
import type { Simulator } from "../../runtime/simulator.ts";
import { recordVcd } from "../../runtime/vcd.ts";
import { readVectors, type Vectors } from "../../runtime/vectors.ts";
import { addExamples, parseCount } from "../arguments.ts";
import { openNetlist, takesDesign } from "../design-options.ts";
import { type EngineOptions, openSimulator, takesEngine } from "../engine-options.ts";
import { note } from "../note.ts";
import { runInSlices } from "../progress.ts";
import type { Terminal } from "../terminal.ts";

interface SimOptions extends EngineOptions {
  readonly vectors?: string;
  readonly random?: number;
  readonly vcd?: string;
  readonly report?: "activity";
}

/** Rows to run. Text for standard output gathers in `printed`. */
interface Stimulus {
  readonly total: number;
  done: number;
  printed: string;
  advance(rows: number): void;
}

function tableStimulus(simulator: Simulator, vectors: Vectors, terminal: Terminal): Stimulus {
  const { columns, rows } = vectors;
  const { netlist } = simulator;
  const named = new Set(columns.flatMap(({ nets }) => [...nets]));
  const clk = clkOf(netlist);
  const idle = netlist.inputs.filter((input) => input !== clk && input.nets.some((net) => !named.has(net)));
  for (const { nets, fallback } of idle) if (fallback) simulator.poke(nets, known(fallback));
  const forgotten = idle.filter(({ fallback }) => fallback === undefined).map(({ name }) => `\`${name}\``);
  if (forgotten.length > 0) note(terminal, `no column for ${forgotten.join(", ")}; using 0`);

  const [inputs, outputs] = [columns, netlist.outputs].map((words) => words.map(({ nets }) => nets));
  const results = applyRows(simulator, inputs, outputs, rows, { pulse: pulses(netlist, vectors?.columns ?? []) });
  return {
    total: rows.length,
    done: 0,
    printed: `${netlist.outputs.map(({ name }) => name).join(" ")}\n`,
    advance(count) {
      for (let i = 0; i < count; i++, this.done++) {
        const { done, value } = results.next();
        if (!done) this.printed += `${value.map((word, at) => formatLogic(word, outputs[at].length)).join(" ")}\n`;
      }
      // The last row's clock pulse is still to come.
      if (this.done === this.total) results.next();
    },
  };
}

function randomStimulus(simulator: Simulator, total: number): Stimulus {
  const signature = new RandomSignature(simulator);
  return {
    total,
    done: 0,
    printed: "",
    advance(count) {
      signature.advance(count);
      this.done += count;
      if (this.done === total) this.printed = `${signature.text}\n`;
    },
  };
}

function progressOf({ done, total }: Stimulus): string {
  return `${done.toLocaleString("en-US")} of ${total.toLocaleString("en-US")} rows`;
}

async function runRows(stimulus: Stimulus, quiet: boolean, terminal: Terminal): Promise<void> {
  const finished = await runInSlices(terminal, {
    advance(amount) {
      stimulus.advance(Math.min(amount, stimulus.total - stimulus.done));
      return stimulus.done < stimulus.total;
    },
    describe: () => progressOf(stimulus),
    flush() {
      if (!quiet && stimulus.printed !== "") terminal.out(stimulus.printed);
      stimulus.printed = "";
    },
  });
  if (!finished) terminal.err(`latchwork: stopped after ${progressOf(stimulus)}\n`);
}

function simulatorFor(
  netlist: Netlist,
  vectors: Vectors | undefined,
  options: SimOptions,
  terminal: Terminal,
): Simulator {
  const unknown = vectors?.firstUnknown;
  const needsEvent = options.vcd ?? options.report ?? unknown ?? (vectors && canShowUnknown(netlist));
  // The cycle engine counts time only in the clock edges that it makes.
  const timeless = options.vcd !== undefined && options.engine === "cycle" && !pulses(netlist, vectors?.columns ?? []);
  if (timeless) note(terminal, "using the event engine, because a waveform needs time to pass");
  const engine = timeless ? "event" : options.engine;
  const simulator = openSimulator(netlist, { ...options, engine }, terminal, needsEvent ? "event" : "cycle");
  if (unknown && simulator.engine === "cycle")
    fail("bad-vectors", unknown, "the cycle engine has no X or Z", "leave out `--engine cycle`");
  return simulator;
}

async function sim(name: string, options: SimOptions, terminal: Terminal): Promise<void> {
  const netlist = openNetlist(name, options, terminal);
  const source = options.vectors === undefined ? undefined : readSource(terminal.files, options.vectors);
  const vectors = source && readVectors(source, netlist);
  const simulator = simulatorFor(netlist, vectors, options, terminal);
  const file = options.vcd === undefined ? undefined : terminal.create(options.vcd);
  try {
    const recorder = file && recordVcd(simulator, file);
    const activity = options.report && simulator instanceof EventSimulator ? new Activity(simulator) : undefined;
    const stimulus = vectors
      ? tableStimulus(simulator, vectors, terminal)
      : randomStimulus(simulator, options.random ?? 0);
    const fault = await runRows(stimulus, activity !== undefined, terminal).catch((error: unknown) => {
      if (error instanceof LatchworkError) return error;
      throw error;
    });
    // The waveforms up to a fault are the ones most wanted.
    recorder?.finish();
    file?.commit();
    if (activity) terminal.out(activity.text());
    if (!fault) return;
    const where = vectors ? ` (stopped after ${progressOf(stimulus)})` : "";
    throw new LatchworkError(fault.diagnostics.map((one) => ({ ...one, help: one.help + where })));
  } finally {
    file?.discard();
  }
}

export function define(command: Command, terminal: Terminal): void {
  const random = new Option(
    "--random <rows>",
    "drive it with pseudo-random rows, and print a signature of the outputs",
  );
  takesDesign(command)
    .description(
      "Drive a circuit from a table. For each row: apply the inputs, let the circuit settle, print the outputs, " +
        "then pulse the input clk if the design has one that the table leaves out.",
    )
    .option("--vectors <file>", "a line of input names, then a row of values (42, 0x2a, 0b10) for each step")
    .addOption(random.argParser(parseCount).conflicts("vectors"))
    .option("--vcd <file>", "write the waveforms, for GTKWave and the like")
    .addOption(new Option("--report <name>", "print toggles and glitches in place of the rows").choices(["activity"]));
  takesEngine(command).action((name: string, options: SimOptions) => {
    if (options.vectors === undefined && options.random === undefined)
      command.error("error: give --vectors FILE or --random N");
    if (options.report && options.engine === "cycle") command.error("error: --report needs the event engine");
    return sim(name, options, terminal);
  });
  addExamples(
    command,
    "sim adder.lw --vectors sums.csv",
    "sim mux.lw --vectors steps.txt --vcd mux.vcd",
    "sim c6288.bench --random 2000",
  );
}
