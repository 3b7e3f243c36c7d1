import type { Command } from "commander";
import { checkFile } from "../../compiler/compile.ts";
import { flatten } from "../../compiler/flatten.ts";
import type { Netlist } from "../../compiler/netlist.ts";
import { loadDesign } from "../../machines/catalog.ts";
import { targetOf } from "../../machines/dialects.ts";
import { pipelineEntries } from "../../machines/pipeline/entries.ts";
import { entryOf } from "../../machines/toolchain/entries.ts";
import { tablesOf } from "../../machines/toolchain/tables.ts";
import { addExamples } from "../arguments.ts";
import { type DesignOptions, shapeDesign, takesDesign } from "../design-options.ts";
import type { Terminal } from "../terminal.ts";

/** Faults in these entries would otherwise show only when their report is asked for. */
function checkDisplays(netlist: Netlist): void {
  if (!netlist.design.machine) return;
  const target = targetOf(netlist);
  tablesOf(target);
  if (["stage", "stall", "flush", "forward"].some((key) => entryOf(netlist, key))) pipelineEntries(target);
}

export function define(command: Command, terminal: Terminal): void {
  takesDesign(command)
    .description("Compile a design and report every error in it, or else its size.")
    .option("--json", "print one object: the design's ports and size, or its diagnostics")
    .action((name: string, options: DesignOptions & { json?: boolean }) => {
      const load = /\.lw$/i.test(name) ? checkFile : loadDesign;
      const design = load(name.replaceAll("\\", "/"), { files: terminal.files, top: options.top, set: options.set });
      if (!design) return terminal.out(options.json ? '{"diagnostics":[]}\n' : `${name} is ok (it has no module)\n`);
      const netlist = flatten(shapeDesign(design, options));
      checkDisplays(netlist);
      const { scopes, memories } = netlist;
      const top = netlist.design.top.name;
      const hardware = scopes.filter((scope) => !scope.probe);
      const size = {
        instances: hardware.length - 1,
        cells: hardware.reduce((sum, scope) => sum + scope.definition.cells.count, 0),
        memories: memories.length,
      };
      if (options.json) {
        const [inputs, outputs] = [netlist.inputs, netlist.outputs].map((ports) =>
          ports.map(({ name, nets }) => ({ name, width: nets.length })),
        );
        return terminal.out(`${JSON.stringify({ top, inputs, outputs, ...size, diagnostics: [] })}\n`);
      }
      const counts = Object.entries(size).map(([what, count]) => `${what}: ${count.toLocaleString("en-US")}`);
      terminal.out(`${top} is ok (${counts.join(", ")})\n`);
    });
  addExamples(command, "check cpu.lw", "check adder.lw --top RippleAdder --set N=32", "check dlxj --json");
}
