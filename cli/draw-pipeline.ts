// `draw --pipeline`: runs a program, and draws some cycles of its pipeline diagram.

import { type Command, Option } from "commander";
import type { Theme } from "../compiler/draw/theme.ts";
import { fail, LatchworkError } from "../hdl/diagnostics.ts";
import { Narrator } from "../machines/pipeline/diagram.ts";
import { pipelineToSvg } from "../machines/pipeline/picture.ts";
import { PipelineRecorder } from "../machines/pipeline/recorder.ts";
import { Computer } from "../machines/toolchain/computer.ts";
import { counted } from "../machines/toolchain/notation.ts";
import { chooseProgram } from "../machines/toolchain/object-code.ts";
import { parseCount } from "./arguments.ts";
import { readInputFile } from "./console-input.ts";
import { openTarget, type TargetOptions } from "./dialect-options.ts";
import { note } from "./note.ts";
import type { Terminal } from "./terminal.ts";

export interface PipelineOptions extends TargetOptions {
  readonly pipeline?: boolean;
  readonly program?: string;
  readonly input?: string;
  readonly from?: number;
  readonly cycles?: number;
  readonly theme: Theme;
}

const [USUAL_CYCLES, MOST_CYCLES] = [30, 1000];
/** Recording starts this much earlier, to learn the order of the instructions that are already under way. */
const LEAD_CYCLES = 200;

export function takesPipeline(command: Command): Command {
  const others = ["open", "cone", "states", "critical", "waves", "vectors"];
  return command
    .addOption(new Option("--pipeline", "draw a program's instructions against cycles").conflicts(others))
    .option("--from <cycle>", "for --pipeline: the first cycle to draw (default: 1)", parseCount)
    .option("--input <file>", "for --pipeline: what the program reads")
    .hook("preAction", () => {
      const { pipeline, from, input } = command.opts<PipelineOptions>();
      if (!pipeline && (from ?? input) !== undefined) command.error("error: --from and --input go with --pipeline");
    });
}

export function drawPipeline(
  design: string,
  path: string | undefined,
  options: PipelineOptions,
  terminal: Terminal,
): string {
  const { from = 1, cycles = USUAL_CYCLES } = options;
  if (from < 1 || cycles < 1 || cycles > MOST_CYCLES) {
    const message = `a pipeline diagram shows 1 to ${MOST_CYCLES} cycles, counted from 1`;
    fail("out-of-range", undefined, message, "choose a stretch with --from and --cycles");
  }
  const target = openTarget(design, path, options, terminal);
  const program = chooseProgram(terminal.files, path, target, (text) => note(terminal, text));
  const input = options.input === undefined ? "" : readInputFile(terminal.files, options.input);
  const computer = new Computer(target, { program, input });
  const recorder = new PipelineRecorder(computer, cycles + LEAD_CYCLES);
  computer.run(Math.max(0, from - 1 - LEAD_CYCLES));
  while (!computer.stop && computer.cycles < from + cycles - 1) {
    recorder.sample();
    computer.run(1);
  }
  if (computer.stop?.reason === "error") throw new LatchworkError(computer.stop.diagnostics);
  if (computer.cycles < from)
    fail("out-of-range", undefined, `the run ends after ${counted(computer.cycles, "cycle")}`, "give a lower --from");
  return pipelineToSvg(new Narrator(recorder).diagram(from, computer.cycles), options.theme);
}
