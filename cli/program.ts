// The command list, and how a call becomes an exit status.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Command, CommanderError, Help } from "commander";
import { addExamples } from "./arguments.ts";
import { PACKAGE_ROOT } from "./disk.ts";
import { diagnosticsOf, errorFields } from "./problems.ts";
import { ClosedPipe, type Terminal } from "./terminal.ts";

interface CommandFile {
  /** Adds the command's arguments, options, examples and action. */
  define(command: Command, terminal: Terminal): void;
}

/** The most used come first. Only the file of the command that was called is loaded, which keeps start-up short. */
const COMMANDS: readonly [name: string, summary: string, load: () => Promise<CommandFile>][] = [
  ["run", "assemble or load a program, and run it", () => import("./commands/run.ts")],
  ["view", "watch a design run in the browser", () => import("./commands/view.ts")],
  ["list", "list the bundled machines and parts", () => import("./commands/list.ts")],
  ["new", "copy a bundled machine to edit", () => import("./commands/new.ts")],
  ["check", "compile a design and report its errors", () => import("./commands/check.ts")],
  ["test", "run the test blocks of .lw files", () => import("./commands/test.ts")],
  ["debug", "step through a program, forwards and backwards", () => import("./commands/debug.ts")],
  ["sim", "drive a circuit from a table of inputs", () => import("./commands/sim.ts")],
  ["asm", "assemble a program to object code", () => import("./commands/asm.ts")],
  ["disasm", "turn object code back into source text", () => import("./commands/disasm.ts")],
  ["timing", "find the critical path and the shortest clock period", () => import("./commands/timing.ts")],
  ["compare", "run one program on several machines, side by side", () => import("./commands/compare.ts")],
  ["draw", "draw a schematic, a state graph, waveforms or a pipeline as SVG", () => import("./commands/draw.ts")],
  ["why", "explain the value of a wire at some time", () => import("./commands/why.ts")],
  ["cache", "run an address trace through the cache", () => import("./commands/cache.ts")],
  ["fp", "explain a floating-point operation, or run test vectors", () => import("./commands/fp.ts")],
  ["batch", "run many programs or designs against expected results", () => import("./commands/batch.ts")],
  ["export", "write a design as Verilog", () => import("./commands/export.ts")],
  ["fmt", "format .lw files in place", () => import("./commands/fmt.ts")],
  ["lsp", "serve an editor", () => import("./commands/lsp.ts")],
];

const [SUCCESS, FAILURE, WRONG_CALL] = [0, 1, 2];

function createProgram(terminal: Terminal, json: boolean): Command {
  const { version } = JSON.parse(readFileSync(join(PACKAGE_ROOT, "package.json"), "utf8"));
  const program = new Command("latchwork")
    .description("Describe a processor as components and wires, run programs on it, and watch the signals move.")
    .version(version)
    .exitOverride()
    .enablePositionalOptions()
    .configureOutput({ writeOut: (text) => terminal.out(text), writeErr: (text) => json || terminal.err(text) })
    .configureHelp({
      optionTerm: ({ flags }) => flags.replace(" [", "[="),
      subcommandTerm: (command) => command.name(),
      // A command's own options come before those that it shares, whose headings are longer.
      groupItems: (all, visible, groupOf) =>
        new Map([...new Help().groupItems(all, visible, groupOf)].sort(([a], [b]) => a.length - b.length)),
    })
    .showHelpAfterError("See `latchwork --help`.");
  return addExamples(program, "list", "run dlxj", "view mips-pipe", "new my-cpu --from mips-single", "help run");
}

/** An option whose value is optional takes it only after `=`, so that `--gates DESIGN` keeps its design. */
function bindOptionalValues(args: readonly string[], command: Command): string[] {
  const optional = command.options.filter((option) => option.optional).map((option) => option.long);
  const end = args.includes("--") ? args.indexOf("--") : args.length;
  return args.map((arg, i) => (i < end && optional.includes(arg) ? `${arg}=` : arg));
}

async function dispatch(args: readonly string[], terminal: Terminal): Promise<void> {
  const program = createProgram(terminal, args.includes("--json"));
  const called = args.find((arg) => arg !== "help" && !arg.startsWith("-"));
  let bound = args;
  for (const [name, summary, load] of COMMANDS) {
    const command = program.command(name).summary(summary);
    if (name !== called) continue;
    command.description(`${summary[0].toUpperCase()}${summary.slice(1)}.`);
    command.showHelpAfterError(`See \`latchwork ${name} --help\`.`);
    (await load()).define(command, terminal);
    bound = bindOptionalValues(args, command);
  }
  await program.parseAsync(bound, { from: "user" });
}

/** Tells of whatever was thrown, without a stack trace, and returns the exit status. */
export function reportFailure(error: unknown, args: readonly string[], terminal: Terminal): number {
  if (error instanceof ClosedPipe) return terminal.exitCode;
  const wrongCall = error instanceof CommanderError;
  if (wrongCall && error.exitCode === 0) return SUCCESS;
  const fields = errorFields(
    wrongCall
      ? [{ code: "wrong-call", message: error.message.replace(/^error: /, ""), help: "see `latchwork --help`" }]
      : diagnosticsOf(error),
  );
  try {
    if (args.includes("--json")) terminal.out(`${JSON.stringify(fields)}\n`);
    else if (!wrongCall) terminal.err(`${fields.error}\n`);
  } catch {
    // The reader has gone, and the status still tells of the failure.
  }
  return wrongCall ? WRONG_CALL : FAILURE;
}

/** Runs one call of `latchwork` and returns its exit status. Never throws. */
export async function runProgram(args: readonly string[], terminal: Terminal): Promise<number> {
  try {
    await dispatch(args, terminal);
    return terminal.exitCode;
  } catch (error) {
    return reportFailure(error, args, terminal);
  }
}
