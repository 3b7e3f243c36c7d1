import type { Command } from "commander";
import { writeVerilog } from "../../compiler/formats/verilog/export.ts";
import { writeRandomBench, writeVectorBench } from "../../compiler/formats/verilog/row-testbench.ts";
import { readSource } from "../../hdl/files.ts";
import { DEFAULT_CYCLES, programBench, writeLoadedDesign } from "../../machines/testbench/program-testbench.ts";
import { microprogramOf } from "../../machines/toolchain/microcode.ts";
import { grouped } from "../../machines/toolchain/notation.ts";
import { chooseProgram, readProgram } from "../../machines/toolchain/object-code.ts";
import { readVectors } from "../../runtime/vectors.ts";
import { addExamples, parseCount, takesOut } from "../arguments.ts";
import { readInputFile } from "../console-input.ts";
import { type DelayOptions, openDelays, takesDelays, takesDesign } from "../design-options.ts";
import { openTarget, type TargetOptions, takesDialectOptions } from "../dialect-options.ts";
import { note } from "../note.ts";
import { deliver, type Terminal } from "../terminal.ts";

interface ExportOptions extends TargetOptions, DelayOptions {
  readonly testbench?: boolean;
  readonly vectors?: string;
  readonly random?: number;
  readonly input?: string;
  readonly cycles?: number;
  readonly out?: string;
}

export function define(command: Command, terminal: Terminal): void {
  const { files } = terminal;

  function verilogOf(design: string, path: string | undefined, options: ExportOptions): string {
    const { testbench, vectors, random, cycles } = options;
    const runs = options.input !== undefined || cycles !== undefined;
    if ([vectors !== undefined, random !== undefined, path !== undefined || runs].filter(Boolean).length > 1) {
      command.error("error: a test bench takes only one of --vectors, --random and a program");
    }
    const target = openTarget(design, path, options, terminal);
    const { netlist } = target;
    const delays = openDelays(netlist, options, terminal);
    if (random !== undefined) return writeRandomBench(netlist, random, { delays });
    if (vectors !== undefined)
      return writeVectorBench(netlist, readVectors(readSource(files, vectors), netlist), { delays });
    if (!testbench && !runs) {
      if (path === undefined) return writeVerilog(netlist, { delays, contents: microprogramOf(target)?.contents });
      return writeLoadedDesign(target, { program: readProgram(files, path, target), delays });
    }
    if (!netlist.design.machine && path === undefined) {
      command.error(`error: ${netlist.design.top.name} is no machine, so its test bench needs --vectors or --random`);
    }
    const program = chooseProgram(files, path, target, (text) => note(terminal, text));
    const input = options.input === undefined ? undefined : readInputFile(files, options.input);
    return programBench(target, { program, input, cycles, delays }).text;
  }

  takesDialectOptions(takesOut(takesDelays(takesDesign(command))))
    .description("Write a design as Verilog. Each test bench option implies --testbench.")
    .argument("[program]", "source text or object code to put in the machine's memory")
    .option("--testbench", "add a test bench, which for a machine runs the program as `run` does")
    .option("--vectors <file>", "the test bench applies these rows, and prints what `sim` prints")
    .option("--random <rows>", "the test bench applies pseudo-random rows, and prints their signature", parseCount)
    .option("--input <file>", "what the test bench gives the program to read (default: nothing)")
    .option("--cycles <n>", `where the test bench stops a program (default: ${grouped(DEFAULT_CYCLES)})`, parseCount)
    .action((design: string, path: string | undefined, options: ExportOptions) =>
      deliver(verilogOf(design, path, options), options.out, terminal),
    );
  addExamples(
    command,
    "export adder.lw -o adder.v",
    "export adder.lw --testbench --vectors sums.csv > adder.v",
    "export dlxj primes.asm --testbench > dlxj.v && iverilog -o dlxj dlxj.v && vvp dlxj",
  );
}
