import { type Command, Option } from "commander";
import elkjs from "elkjs/lib/elk.bundled.js";
import type { View } from "../../compiler/draw/diagram.ts";
import { drawDiagram } from "../../compiler/draw/draw.ts";
import { hitOfPath } from "../../compiler/draw/search.ts";
import { nameAt, pathAt } from "../../compiler/draw/site.ts";
import { stateMachines } from "../../compiler/draw/state-machine.ts";
import { toSvg } from "../../compiler/draw/svg.ts";
import { THEMES, type Theme } from "../../compiler/draw/theme.ts";
import type { Netlist } from "../../compiler/netlist.ts";
import { analyseTiming } from "../../compiler/timing/analysis.ts";
import { fail, suggest } from "../../hdl/diagnostics.ts";
import { addExamples, takesOut } from "../arguments.ts";
import {
  type DelayOptions,
  type DesignOptions,
  openDelays,
  openNetlist,
  takesDelays,
  takesDesign,
} from "../design-options.ts";
import { takesDialectOptions } from "../dialect-options.ts";
import { drawPipeline, type PipelineOptions, takesPipeline } from "../draw-pipeline.ts";
import { drawWaves, takesWaves, type WaveOptions } from "../draw-waves.ts";
import { deliver, type Terminal } from "../terminal.ts";

interface Options extends DesignOptions, DelayOptions, WaveOptions, PipelineOptions {
  readonly open?: readonly string[];
  readonly cone?: string;
  readonly states?: boolean;
  readonly hideClocks?: boolean;
  readonly critical?: boolean;
  readonly theme: Theme;
  readonly out?: string;
}

/** The register that `path` names, or else the first state machine inside the part that it names. */
function stateView(netlist: Netlist, path: string): View {
  if (!netlist.findScope(path)) return { path: "", states: path };
  const found = stateMachines(netlist).find((hit) => nameAt({ path }, hit.path) !== undefined);
  const help = "a state machine is a `dff` of an enum that a `table` feeds";
  return found?.view ?? fail("no-state-machine", undefined, `${path || netlist.top.name} has no state machine`, help);
}

function viewOf(netlist: Netlist, path: string, { open = [], cone, states, hideClocks }: Options): View {
  if (states) return stateView(netlist, path);
  const focus = cone && pathAt({ path }, cone);
  const home = (focus && hitOfPath(netlist, focus)?.view.path) || path;
  // To show a part opened, those around it must be open too.
  const withOuter = (name: string): string[] => name.split(".").map((_, i, all) => all.slice(0, i + 1).join("."));
  const opened = open.flatMap(withOuter).map((name) => pathAt({ path }, name));
  return { path: home, open: opened, focus, cone: cone !== undefined, hideClocks };
}

export function define(command: Command, terminal: Terminal): void {
  takesDialectOptions(takesPipeline(takesWaves(takesOut(takesDelays(takesDesign(command))))))
    .argument("[path]", "the part to look into, such as core.path.alu; the top module if left out")
    .option("--open <part>", "show a part's inside in place; may be repeated", (part, earlier: string[] = []) => [
      ...earlier,
      part,
    ])
    .option("--cone <wire>", "draw only the logic around this wire")
    .addOption(
      new Option("--states", "draw the state graph of the path's state machine").conflicts([
        "open",
        "cone",
        "critical",
      ]),
    )
    .option("--hide-clocks", "leave out clock and reset wires")
    .option("--critical", "mark the critical path")
    .addOption(new Option("--theme <name>", "the colours").choices(THEMES).default("light"))
    .action(async (design: string, path = "", options: Options) => {
      const write = (svg: string): void => deliver(svg, options.out, terminal);
      if (options.pipeline)
        return write(drawPipeline(design, options.program ?? (path || undefined), options, terminal));
      const netlist = openNetlist(design, options, terminal);
      if (options.waves !== undefined) return write(drawWaves(netlist, path, options, terminal));
      const delays = openDelays(netlist, options, terminal);
      const view = viewOf(netlist, path, options);
      const diagram = await drawDiagram(netlist, view, { elk: new elkjs.default(), delays });
      if (diagram.notice) terminal.err(`${diagram.notice}.\n`);
      const shown = diagram.parts.flatMap(({ id, opened, foldsInto }) => [
        ...(opened === undefined ? [] : [id]),
        ...(foldsInto ? [foldsInto] : []),
      ]);
      const missing = diagram.notice ? undefined : view.open?.find((id) => !shown.includes(id));
      if (missing !== undefined) {
        const names = shown.map((id) => nameAt(view, id) ?? id);
        const name = nameAt(view, missing) ?? missing;
        const otherwise = names.length > 0 ? `these open: ${names.slice(0, 12).join(", ")}` : "nothing here opens";
        fail("unknown-name", undefined, `there is no part \`${name}\` to open`, suggest(name, names, otherwise));
      }
      const steps = options.critical ? analyseTiming(netlist, { delays }).paths[0]?.steps : undefined;
      const overlay = steps && ({ kind: "critical", nets: steps.map(({ net }) => net) } as const);
      write(toSvg(diagram, { theme: options.theme, overlay }));
    });
  addExamples(
    command,
    "draw dlxj core.path --hide-clocks > datapath.svg",
    "draw dlxj --states --theme dark -o states.svg",
    "draw adder.lw --set N=2 --open 'stage[0]' --critical",
    "draw dlxj core.path --waves phi1,phi2,s1_bus,dest_bus --cycles 6",
    "draw mips-pipe --pipeline --program sort.s --from 100 --cycles 20",
    "draw c6288.bench --cone G6288gat",
  );
}
