import { createInterface } from "node:readline";
import type { Command } from "commander";
import { LatchworkError } from "../../hdl/diagnostics.ts";
import { Computer } from "../../machines/toolchain/computer.ts";
import { Debugger } from "../../machines/toolchain/debugger.ts";
import { chooseProgram } from "../../machines/toolchain/object-code.ts";
import { addExamples, parseCount } from "../arguments.ts";
import { readInputFile } from "../console-input.ts";
import { helpText, runLine, runScript } from "../debug/interpreter.ts";
import { Session } from "../debug/session.ts";
import { takesDesign } from "../design-options.ts";
import { openTarget, type TargetOptions, takesDialectOptions, takesMoreSources } from "../dialect-options.ts";
import { type EngineOptions, openSimulator, takesEngine } from "../engine-options.ts";
import { note } from "../note.ts";
import type { Terminal } from "../terminal.ts";

interface DebugOptions extends EngineOptions, TargetOptions {
  readonly script?: string;
  readonly input?: string;
  readonly history?: number;
}

/** A wrong command is told and passed over. From a pipe, it also makes the exit status 1. */
async function converse(session: Session): Promise<void> {
  const { terminal } = session;
  const input: NodeJS.ReadableStream & { isTTY?: boolean; setRawMode?(raw: boolean): void } = terminal.input();
  const typed = input.isTTY === true && terminal.interactive;
  const lines = createInterface({ input, output: typed ? process.stderr : undefined, prompt: "(latchwork) " });
  lines.on("SIGINT", () => lines.close());
  if (typed) {
    terminal.err("`help` lists the commands, and an empty line repeats a step.\n");
    lines.prompt();
  }
  let [number, again] = [0, ""];
  try {
    for await (const line of lines) {
      const text = line.replace(/^\uFEFF/, "").trim() === "" && typed ? again : line.replace(/^\uFEFF/, "");
      again = /^\s*(s|step|back|ni|#|#reg|rn)(\s|$)/.test(text) ? text : "";
      // Blank lines before it give a diagnostic the command's own line number.
      const source = { path: "stdin", text: "\n".repeat(number) + text };
      const span = { source, start: number++, end: source.text.length };
      // Ctrl-C is a signal only outside raw mode.
      if (typed) input.setRawMode?.(false);
      try {
        await runLine(session, { text, span });
      } catch (error) {
        if (!(error instanceof LatchworkError)) throw error;
        terminal.err(`${error.message}\n`);
        if (!typed) terminal.exitCode = 1;
      }
      if (session.done) break;
      if (!typed) continue;
      input.setRawMode?.(true);
      lines.prompt();
    }
  } finally {
    lines.close();
  }
}

export function define(command: Command, terminal: Terminal): void {
  takesMoreSources(takesDialectOptions(takesEngine(takesDesign(command))))
    .description("Step through a program or a circuit, forwards and backwards. Commands come from standard input.")
    .argument("[program]", "source text or object code (default: the machine's example)")
    .option("--script <file>", "run the commands in this file, and leave")
    .option("--input <file>", "what the program reads (default: what the `input` command gives it)")
    .option("--history <megabytes>", "the memory to spend on going back (default: 64)", parseCount)
    .addHelpText("after", () => `\n${helpText().trimEnd()}`)
    .action(async (design: string, path: string | undefined, options: DebugOptions) => {
      const notice = (text: string): void => note(terminal, text);
      const target = openTarget(design, path, options, terminal);
      const { netlist } = target;
      const computer = new Computer(target, {
        program: chooseProgram(terminal.files, path, target, notice),
        input: options.input === undefined ? undefined : readInputFile(terminal.files, options.input),
        simulator: openSimulator(netlist, options, terminal, target.machine ? undefined : "event"),
        open: (engine) => openSimulator(netlist, { ...options, engine }, terminal),
      });
      const budget = options.history === undefined ? undefined : options.history * 2 ** 20;
      const session = new Session(new Debugger(computer, { budget }), terminal);
      session.report({ reason: computer.stop?.reason ?? "done" });
      await (options.script === undefined ? converse(session) : runScript(session, options.script));
    });
  addExamples(command, "debug dlxj primes.asm", "debug dlxj primes.asm --script session.txt", "debug hazard.lw");
}
