import type { Command } from "commander";
import { Disassembler } from "../../machines/toolchain/disassembler.ts";
import { readObject } from "../../machines/toolchain/object-code.ts";
import { addExamples, takesOut } from "../arguments.ts";
import { takesDesign } from "../design-options.ts";
import { openTarget, type TargetOptions, takesDialectOptions } from "../dialect-options.ts";
import { deliver, type Terminal } from "../terminal.ts";

export function define(command: Command, terminal: Terminal): void {
  takesDialectOptions(takesOut(takesDesign(command)))
    .description("Turn object code back into source text that assembles to the same bits.")
    .argument("<image>", "what `asm` printed, or a memory image in hex, Intel HEX or raw binary")
    .action((design: string, path: string, options: TargetOptions & { out?: string }) => {
      const target = openTarget(design, path, options, terminal);
      const program = readObject(terminal.files, path, target);
      deliver(new Disassembler(target, program).listing(program), options.out, terminal);
    });
  addExamples(command, "disasm dlxj primes.hex");
}
