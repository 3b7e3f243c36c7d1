import type { Command } from "commander";
import { formatDiagnostic } from "../../hdl/diagnostics.ts";
import { Disassembler } from "../../machines/toolchain/disassembler.ts";
import { readProgram, writeObject } from "../../machines/toolchain/object-code.ts";
import { addExamples, takesOut } from "../arguments.ts";
import { takesDesign } from "../design-options.ts";
import { openTarget, type TargetOptions, takesDialectOptions, takesMoreSources } from "../dialect-options.ts";
import { deliver, type Terminal } from "../terminal.ts";

export function define(command: Command, terminal: Terminal): void {
  takesMoreSources(takesDialectOptions(takesOut(takesDesign(command))))
    .description("Assemble a program, and print its object code in the machine's usual text format.")
    .argument("<program>", "the source file")
    .option("--listing", "print each instruction with its address and bits instead")
    .action((design: string, path: string, options: TargetOptions & { listing?: boolean; out?: string }) => {
      const target = openTarget(design, path, options, terminal);
      const program = readProgram(terminal.files, path, target);
      for (const warning of program.warnings ?? []) terminal.err(`${formatDiagnostic(warning)}\n`);
      if (!options.listing) return deliver(writeObject(program, target), options.out, terminal);
      const own = program.lines.length > 0 ? target.dialect.listing?.(program, target) : undefined;
      deliver(own ?? new Disassembler(target, program).listing(program), options.out, terminal);
    });
  addExamples(command, "asm dlxj primes.asm -o primes.hex", "asm my-cpu.lw sum.asm --listing");
}
