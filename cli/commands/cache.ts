import { type Command, InvalidArgumentError, Option } from "commander";
import { fail } from "../../hdl/diagnostics.ts";
import { CacheBench, type CacheSettings, objectionTo } from "../../machines/parts/cache/bench.ts";
import { type Access, TRACE_FORMATS, type TraceFormat, TraceReader } from "../../machines/parts/cache/trace.ts";
import { counted } from "../../machines/toolchain/notation.ts";
import type { Engine } from "../../runtime/simulator.ts";
import { addExamples, parseCount } from "../arguments.ts";
import { accessLines, resultOf, resultText, sweepRows } from "../cache-report.ts";
import { note } from "../note.ts";
import { CLEAR_LINE } from "../progress.ts";
import { formatCsv, formatTable } from "../tables.ts";
import type { Terminal } from "../terminal.ts";
import { streamText } from "../text-stream.ts";

type Sweep = { readonly [Name in keyof CacheSettings]: readonly CacheSettings[Name][] };

interface Options extends Sweep {
  readonly format?: TraceFormat;
  readonly only?: "data" | "instructions" | "both";
  readonly addressBits: number;
  readonly engine?: Engine;
  readonly each?: boolean;
  readonly csv?: boolean;
  readonly json?: boolean;
}

const MOST_CACHES = 256;

/** Such as `512`, `32K` or `1MiB`. */
function parseBytes(text: string): number {
  const [, digits = text, unit] = /^(\d+)([km])(?:i?b)?$/i.exec(text) ?? [];
  return parseCount(digits) * (unit ? 1024 ** (1 + "km".indexOf(unit.toLowerCase())) : 1);
}

function oneOf(...choices: string[]): (text: string) => string {
  return (text) => {
    if (choices.includes(text.toLowerCase())) return text.toLowerCase();
    throw new InvalidArgumentError(`Give one or more of ${choices.join(", ")}.`);
  };
}

/** An option that takes a list. Where its values are numbers, `A..B` doubles from A up to B. */
function swept<Value>(flags: string, about: string, usual: string, parse: (text: string) => Value): Option {
  const valuesOf = (item: string): unknown[] => {
    const ends = item.trim().split("..").map(parse);
    if (ends.length === 1) return ends;
    const [from, to] = ends;
    if (ends.length > 2 || typeof from !== "number" || typeof to !== "number" || from < 1 || to < from)
      throw new InvalidArgumentError("A range goes up by doubling, such as 1..8.");
    return Array.from({ length: Math.floor(Math.log2(to / from)) + 1 }, (_, i) => from * 2 ** i);
  };
  return new Option(flags, about)
    .argParser((text) => [...new Set(text.split(",").flatMap(valuesOf))])
    .default(valuesOf(usual), usual);
}

function combinations(options: Options, command: Command): CacheSettings[] {
  const names = ["size", "line", "ways", "replace", "write", "allocate", "penalty"] as const;
  const count = names.reduce((product, name) => product * options[name].length, 1);
  if (count > MOST_CACHES) command.error(`error: a sweep takes at most ${MOST_CACHES} caches, not ${count}`);
  if (count > 1 && options.each) command.error("error: --each follows one cache, not a sweep");
  let all: object[] = [{}];
  for (const name of names) all = all.flatMap((one) => options[name].map((value) => ({ ...one, [name]: value })));
  // `full` may be one of the numbers of ways too.
  const keyOf = (one: CacheSettings): string => JSON.stringify({ ...one, ways: one.ways || one.size / one.line });
  return [...new Map((all as CacheSettings[]).map((one) => [keyOf(one), one])).values()];
}

/** A sweep goes on without the caches that cannot be built. */
function buildable(all: readonly CacheSettings[], { addressBits }: Options, command: Command, terminal: Terminal) {
  if (addressBits < 1 || addressBits > 64) command.error("error: --address-bits is from 1 to 64");
  const objections = all.map((settings) => objectionTo(settings, addressBits));
  if (objections.every(Boolean)) command.error(`error: ${objections[0]}`);
  for (const objection of new Set(objections)) if (objection) note(terminal, `left out: ${objection}`);
  return all.filter((_, i) => !objections[i]);
}

/** Every cache sees each access as it is read, so the trace is read once and never held. */
async function feed(
  path: string,
  benches: readonly CacheBench[],
  options: Options,
  terminal: Terminal,
): Promise<string> {
  let [taken, printed] = [0, ""];
  if (options.each) {
    const lineOf = accessLines(benches[0], options.addressBits);
    benches[0].onAccess = (action, address) => {
      printed += lineOf(action, address);
    };
  }
  const take = (access: Access): void => {
    const only = options.only ?? (reader.format === "valgrind" ? "data" : "both");
    if (only === (access.action === "fetch" ? "data" : "instructions")) return;
    taken++;
    for (const bench of benches) bench.access(access);
  };
  const reader = new TraceReader(path === "-" ? "standard input" : path, options.addressBits, take, options.format);
  const showsProgress = terminal.interactive && !options.each;
  try {
    for await (const text of streamText(path, terminal)) {
      reader.read(text);
      if (printed) terminal.out(printed);
      printed = "";
      if (showsProgress) terminal.err(`${CLEAR_LINE}${counted(taken, "reference")}`);
    }
    reader.end();
  } finally {
    if (showsProgress) terminal.err(CLEAR_LINE);
    terminal.out(printed);
  }
  if (reader.format && taken > 0) return reader.format;
  const help = reader.format ? "choose other accesses with --only" : "write one on each line, such as `r 0x100`";
  return fail("bad-trace", undefined, `${path} has no accesses${reader.format ? " of this kind" : ""}`, help);
}

export function define(command: Command, terminal: Terminal): void {
  const parseWays = (text: string): number => (text === "full" ? 0 : parseCount(text));
  const isYes = (text: string): boolean => oneOf("yes", "no")(text) === "yes";
  const only = "the accesses to take (default: data from Valgrind, both from the others)";
  command
    .description("Run an address trace through the cache's netlist. A list (1,2,8) or a range (1K..64K) makes a sweep.")
    .argument("<trace>", "a Dinero or Valgrind trace or a list of addresses, gzipped or not; - is standard input")
    .addOption(swept("--size <bytes>", "the data that the cache holds", "1024", parseBytes))
    .addOption(swept("--line <bytes>", "the size of a line", "16", parseBytes))
    .addOption(swept("--ways <n>", "lines in a set, or `full`", "1", parseWays))
    .addOption(swept("--replace <policy>", "lru, plru, fifo or random", "lru", oneOf("lru", "plru", "fifo", "random")))
    .addOption(swept("--write <policy>", "back or through", "back", oneOf("back", "through")))
    .addOption(swept("--allocate <choice>", "whether a write that misses brings its line in: yes or no", "yes", isYes))
    .addOption(swept("--penalty <cycles>", "what a miss adds to a hit's one cycle", "10", parseCount))
    .addOption(new Option("--format <name>", "the trace's form (default: by its first line)").choices(TRACE_FORMATS))
    .addOption(new Option("--only <kind>", only).choices(["data", "instructions", "both"]))
    .option(
      "--address-bits <n>",
      "the width of an address; up to 32, --each shows its fields in binary",
      parseCount,
      64,
    )
    .addOption(new Option("--engine <name>", "the engine to run it on").choices(["event", "cycle"]))
    .addOption(new Option("--each", "print each access: tag, index, offset and outcome").conflicts(["csv", "json"]))
    .addOption(new Option("--csv", "print a row for each cache").conflicts("json"))
    .option("--json", "print one object; for a sweep, an array of them")
    .action(async (path: string, options: Options) => {
      const asked = combinations(options, command);
      const benches = buildable(asked, options, command, terminal).map(
        (settings) => new CacheBench(settings, { files: terminal.files, engine: options.engine }),
      );
      const format = await feed(path, benches, options, terminal);
      const results = benches.map(resultOf);
      if (options.json) terminal.out(`${JSON.stringify(asked.length > 1 ? results : results[0])}\n`);
      else if (options.csv) terminal.out(formatCsv(sweepRows(results)));
      else terminal.out(asked.length > 1 ? formatTable(sweepRows(results)) : resultText(results[0], format));
    });
  addExamples(
    command,
    "cache sort.din.gz --size 8K --line 32 --ways 2",
    "cache sort.trace --size 1K..64K --ways 1,2,4 --replace lru,fifo --csv",
    "cache addresses.txt --size 128 --address-bits 16 --each",
  );
}
