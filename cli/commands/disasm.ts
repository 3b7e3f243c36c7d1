import type { Command } from "commander";
import { Disassembler } from "../../machines/toolchain/disassembler.ts";
import { readObject } from "../../machines/toolchain/object-code.ts";
import { addExamples } from "../arguments.ts";
import { takesDesign } from "../design-options.ts";
import { openTarget, type TargetOptions, takesDialectOptions } from "../dialect-options.ts";
import type { Terminal } from "../terminal.ts";

export function define(command: Command, terminal: Terminal): void {
  takesDialectOptions(takesDesign(command))
    .description("Turn object code back into source text that assembles to the same bits.")
    .argument("<image>", "what `asm` printed, or a memory image in hex, Intel HEX or raw binary")
    .action((design: string, path: string, options: TargetOptions) => {
      const target = openTarget(design, path, options, terminal);
      const program = readObject(terminal.files, path, target);
      terminal.out(new Disassembler(target, program).listing(program));
    });
  addExamples(command, "disasm dlxj primes.hex");
}
