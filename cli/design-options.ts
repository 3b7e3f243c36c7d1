// What every command that takes a DESIGN shares.
import { type Command, InvalidArgumentError } from "commander";
import type { Design } from "../compiler/design.ts";
import { flatten } from "../compiler/flatten.ts";
import { lower } from "../compiler/lower.ts";
import type { Netlist } from "../compiler/netlist.ts";
import { withPeriod } from "../compiler/timing/clocks.ts";
import { annotateDelays, type Delays } from "../compiler/timing/delays.ts";
import { LONGEST_DELAY, readDelayModel } from "../compiler/timing/model.ts";
import { parseTime } from "../compiler/timing/time.ts";
import { loadDesign } from "../machines/catalog.ts";
import { parseSetting } from "./arguments.ts";
import type { Terminal } from "./terminal.ts";

export interface DesignOptions {
  readonly top?: string;
  readonly set?: Record<string, string>;
  readonly gates?: readonly string[];
  readonly expand?: readonly string[];
  /** In picoseconds. */
  readonly period?: number;
}

export interface DelayOptions {
  readonly delays?: readonly string[];
}

function collect(text: string, earlier: readonly string[] = []): string[] {
  return [...earlier, text];
}

function parsePeriod(text: string): number {
  const period = parseTime(text);
  if (!period || period > LONGEST_DELAY) throw new InvalidArgumentError("Give a time up to 2ms, such as 40ns.");
  return period;
}

/** Adds the DESIGN argument and the options that shape it. Call it before adding other arguments. */
export function takesDesign(command: Command, { optional = false } = {}): Command {
  command
    .optionsGroup("Design options:")
    .argument(optional ? "[design]" : "<design>", "a bundled name, or a .lw, .bench, .blif or Yosys .json file")
    .option("--top <name>", "the module or machine to use, if not the file's last")
    .option("--set <name=value>", "change a parameter of the top module or machine; may be repeated", parseSetting)
    .option("--gates [path]", "lower the design, or one part of it, to gates; may be repeated", collect)
    .option("--expand <choice>", "build adders or multipliers another way, such as ripple or core.alu=prefix", collect)
    .option("--period <time>", "rescale the design's clocks to this period, such as 40ns", parsePeriod);
  return command.optionsGroup("Options:");
}

export function takesDelays(command: Command): Command {
  return command.option(
    "--delays <model>",
    "unit (the default), 74ls or a file; a later one overrides an earlier",
    collect,
  );
}

/** Applies `--gates`, `--expand` and `--period`. */
export function shapeDesign(written: Design, options: DesignOptions): Design {
  const design = lower(written, options);
  return options.period === undefined ? design : withPeriod(design, options.period);
}

export function openDesign(name: string, options: DesignOptions, terminal: Terminal): Design {
  return shapeDesign(loadDesign(name, { files: terminal.files, top: options.top, set: options.set }), options);
}

export function openNetlist(name: string, options: DesignOptions, terminal: Terminal): Netlist {
  return flatten(openDesign(name, options, terminal));
}

export function openDelays(netlist: Netlist, { delays = [] }: DelayOptions, terminal: Terminal): Delays {
  return annotateDelays(netlist, { model: delays.flatMap((name) => readDelayModel(terminal.files, name)) });
}
