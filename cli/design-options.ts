// What every command that takes a DESIGN shares.
import type { Command } from "commander";
import type { Design } from "../compiler/design.ts";
import { flatten } from "../compiler/flatten.ts";
import type { Netlist } from "../compiler/netlist.ts";
import { loadDesign } from "../machines/catalog.ts";
import { parseSetting } from "./arguments.ts";
import type { Terminal } from "./terminal.ts";

export interface DesignOptions {
  readonly top?: string;
  readonly set?: Record<string, string>;
}

/** Adds the DESIGN argument and the options that shape it. Call it before adding other arguments. */
export function takesDesign(command: Command, { optional = false } = {}): Command {
  return command
    .argument(optional ? "[design]" : "<design>", "a bundled name, or a .lw, .bench, .blif or Yosys .json file")
    .option("--top <name>", "the module or machine to use, if not the file's last")
    .option("--set <name=value>", "change a parameter of the top module; may be repeated", parseSetting);
}

export function openDesign(name: string, options: DesignOptions, terminal: Terminal): Design {
  return loadDesign(name, { files: terminal.files, top: options.top, set: options.set });
}

export function openNetlist(name: string, options: DesignOptions, terminal: Terminal): Netlist {
  return flatten(openDesign(name, options, terminal));
}
