// `draw --waves`: runs a design for a short while, and draws some of its wires over time.
import { type Command, Option } from "commander";
import type { Theme } from "../compiler/draw/theme.ts";
import { wavesToSvg } from "../compiler/draw/waves.ts";
import type { Netlist } from "../compiler/netlist.ts";
import { fail, LatchworkError } from "../hdl/diagnostics.ts";
import { readSource } from "../hdl/files.ts";
import { targetOf } from "../machines/dialects.ts";
import { programOf } from "../machines/project-build.ts";
import { Computer } from "../machines/toolchain/computer.ts";
import { Debugger } from "../machines/toolchain/debugger.ts";
import { eachInstant, isSettled, nextInputTime, WaveRecorder } from "../machines/toolchain/wave-recorder.ts";
import { EventSimulator } from "../runtime/event/event-simulator.ts";
import { readVectors } from "../runtime/vectors.ts";
import { parseCount } from "./arguments.ts";
import { type DelayOptions, openDelays } from "./design-options.ts";
import type { Terminal } from "./terminal.ts";

export interface WaveOptions extends DelayOptions {
  readonly waves?: string;
  readonly vectors?: string;
  readonly program?: string;
  readonly cycles?: number;
  readonly theme: Theme;
}

const [USUAL_CYCLES, MOST_STEPS] = [10, 1000];
const [STEP_PIXELS, LEAST_PIXELS] = [110, 600];
/** A row that takes more instants than this is taken to oscillate. */
const MOST_INSTANTS = 100_000;

export function takesWaves(command: Command): Command {
  const about = "draw these wires over time, with gate timing; commas part their paths";
  return command
    .addOption(new Option("--waves <wires>", about).conflicts(["open", "cone", "states", "critical"]))
    .addOption(new Option("--vectors <file>", "for --waves: drive the inputs from a table").conflicts("cycles"))
    .option("--program <file>", "for --waves or --pipeline: the program to run (default: the machine's example)")
    .option(
      "--cycles <n>",
      `for --waves or --pipeline: how many cycles to draw (default: ${USUAL_CYCLES} or 30)`,
      parseCount,
    )
    .hook("preAction", () => {
      const { waves, vectors, program, cycles, pipeline } = command.opts<WaveOptions & { pipeline?: boolean }>();
      if (waves === undefined && !pipeline && (vectors ?? program ?? cycles) !== undefined)
        command.error("error: --vectors, --program and --cycles go with --waves");
    });
}

/** `within` is the path of the part at which the wires' names start. */
export function drawWaves(netlist: Netlist, within: string, options: WaveOptions, terminal: Terminal): string {
  const { waves = "", vectors, cycles = USUAL_CYCLES, theme } = options;
  const signals = waves.split(",").map((one) => {
    const name = one.trim();
    return { ...netlist.signal(within === "" ? name : `${within}.${name}`), name };
  });
  const target = targetOf(netlist);
  const program = programOf(options, terminal.files, target);
  const simulator = new EventSimulator(netlist, { delays: openDelays(netlist, options, terminal) });
  const computer = new Computer(target, { program, simulator, input: "" });
  const debug = new Debugger(computer);
  const table = vectors === undefined ? undefined : readVectors(readSource(terminal.files, vectors), netlist);
  const steps = table?.rows.length ?? cycles;
  if (!table && !debug.clocked)
    fail("no-stimulus", undefined, `nothing changes in ${netlist.top.name}, which has no clock`, "give --vectors FILE");
  if (steps < 1 || steps > MOST_STEPS)
    fail(
      "out-of-range",
      undefined,
      `a waveform diagram shows 1 to ${MOST_STEPS} rows or cycles`,
      "for more, use --vcd",
    );

  const recorder = new WaveRecorder(debug, signals);
  const runUntil = (done: () => boolean): void => {
    let instants = 0;
    eachInstant(
      debug,
      () => done() || ++instants > MOST_INSTANTS,
      () => recorder.sample(),
    );
    // The engine then names the loop.
    if (instants > MOST_INSTANTS) computer.advance(() => simulator.settle());
  };
  const from = simulator.time;
  const pulsed = debug.clocked && !table?.columns.some(({ name }) => name === "clk");
  recorder.sample();
  for (let step = 0; step < steps && !computer.stop; step++) {
    if (table) {
      if (!pulsed) computer.advance(() => simulator.advance(nextInputTime(simulator.time) - simulator.time));
      for (const [i, { nets }] of table.columns.entries()) debug.poke(nets, table.rows[step][i]);
    }
    runUntil(() => (pulsed ? computer.cycles > step : isSettled(simulator)));
  }
  if (computer.stop?.reason === "error") throw new LatchworkError(computer.stop.diagnostics);
  const to = nextInputTime(simulator.time);
  const width = Math.max(LEAST_PIXELS, STEP_PIXELS * (pulsed ? computer.cycles : steps));
  return wavesToSvg(recorder.waves({ from, to, end: to }, "hex"), { theme, width, framed: true });
}
