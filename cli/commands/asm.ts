import type { Command } from "commander";
import { formatDiagnostic } from "../../hdl/diagnostics.ts";
import { Disassembler } from "../../machines/toolchain/disassembler.ts";
import { readProgram, writeObject } from "../../machines/toolchain/object-code.ts";
import { addExamples } from "../arguments.ts";
import { takesDesign } from "../design-options.ts";
import { openTarget, type TargetOptions, takesDialectOptions, takesMoreSources } from "../dialect-options.ts";
import type { Terminal } from "../terminal.ts";

export function define(command: Command, terminal: Terminal): void {
  takesMoreSources(takesDialectOptions(takesDesign(command)))
    .description("Assemble a program, and print its object code in the machine's usual text format.")
    .argument("<program>", "the source file")
    .option("--listing", "print each instruction with its address and bits instead")
    .action((design: string, path: string, options: TargetOptions & { listing?: boolean }) => {
      const target = openTarget(design, path, options, terminal);
      const program = readProgram(terminal.files, path, target);
      for (const warning of program.warnings ?? []) terminal.err(`${formatDiagnostic(warning)}\n`);
      if (!options.listing) return terminal.out(writeObject(program, target));
      const own = program.lines.length > 0 ? target.dialect.listing?.(program, target) : undefined;
      terminal.out(own ?? new Disassembler(target, program).listing(program));
    });
  addExamples(command, "asm dlxj primes.asm > primes.hex", "asm my-cpu.lw sum.asm --listing");
}
