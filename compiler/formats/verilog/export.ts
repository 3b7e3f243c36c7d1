// A netlist as hierarchical Verilog-2005.
import type { Memory } from "../../design.ts";
import type { Netlist, Scope } from "../../netlist.ts";
import { netRange } from "../../nets.ts";
import { annotateDelays, type Delays } from "../../timing/delays.ts";
import { TimingGraph, UNGUARDED } from "../../timing/graph.ts";
import { ModuleWriter, type VerilogModule } from "./module.ts";
import { comment, Names } from "./text.ts";

export interface VerilogOptions {
  readonly delays?: Delays;
  /** Replaces what memories start with, by their indices in the netlist. */
  readonly contents?: ReadonlyMap<number, Memory["init"]>;
}

export interface VerilogExport {
  readonly netlist: Netlist;
  readonly delays: Delays;
  readonly text: string;
  moduleOf(scope: Scope): VerilogModule;
}

export const TESTBENCH = "testbench";
export const HOST = "testbench_host";

const LINT_OFF =
  "CASEOVERLAP CMPCONST COMBDLY LATCH MULTIDRIVEN SELRANGE SYMRSVDWORD UNOPTFLAT UNSIGNED WIDTH WIDTHCONCAT";

const HEADER = `// Exported by Latchwork.
\`timescale 1ns / 1ps

// As Verilator has no inertial delays, it runs the design without any.
/* verilator timing_off */
${LINT_OFF.replace(/(\w+) ?/g, "/* verilator lint_off $1 */\n")}`;

const FLOATING_MACROS = `// With only two values, a driver that is off gives the level that cannot win, and a bus is a gate.
// Define LW_TRISTATE to keep real tri-states.
\`ifndef LW_TRISTATE
  \`ifdef VERILATOR
    \`define LW_TWO_VALUED
  \`elsif SYNTHESIS
    \`define LW_TWO_VALUED
  \`endif
\`endif
\`ifdef LW_TWO_VALUED
  \`define LW_Z0 1'b0
  \`define LW_Z1 1'b1
\`else
  \`define LW_Z0 1'bz
  \`define LW_Z1 1'bz
\`endif
`;

function reachingWiredAnds({ cells, drivers }: Netlist): Set<number> {
  const found = new Set<number>();
  for (let cell = 0; cell < cells.count; cell++) if (cells.kind(cell) === "wand") found.add(cell);
  for (const cell of found) {
    if (cells.kind(cell) === "tri") continue;
    for (let pin = cells.pinStart(cell); pin < cells.pinStart(cell + 1); pin++) {
      const driver = drivers[cells.pins.data[pin]];
      if (driver >= 0 && (cells.kind(driver) === "tri" || cells.kind(driver) === "bus")) found.add(driver);
    }
  }
  return found;
}

function loopedCells(netlist: Netlist, delays: Delays): Set<number> {
  const { cells, drivers } = netlist;
  const results = netRange(0, cells.count)
    .filter((cell) => ["add", "sub", "mul"].includes(cells.kind(cell)))
    .flatMap((cell) => netRange(cells.outputs.data[cell], cells.widths.data[cell]));
  if (results.length === 0) return new Set();
  const graph = new TimingGraph(netlist, delays);
  const isPlain = (arc: number): boolean => graph.guard.data[arc] === UNGUARDED;
  const onLoops = graph.reach(results, isPlain).cut.map((arc) => graph.to.data[arc]);
  const nets = graph.reach(onLoops, isPlain).order.filter((node) => node < netlist.netCount);
  return new Set(nets.map((net) => drivers[net]));
}

/** Each scope after those inside it, and siblings in their order. */
function innerFirst(top: Scope, probes: boolean): Scope[] {
  const order: Scope[] = [];
  const pending = [top];
  for (let scope = pending.pop(); scope; scope = pending.pop()) {
    order.push(scope);
    for (const child of scope.children) if (probes || !child.probe) pending.push(child);
  }
  return order.reverse();
}

/** Instances share a module where their Verilog is the same: delays and contents may set them apart. */
export function exportModules(netlist: Netlist, options: VerilogOptions & { probes?: boolean } = {}): VerilogExport {
  const { delays = annotateDelays(netlist), contents, probes = false } = options;
  const names = new Names();
  for (const reserved of [TESTBENCH, HOST]) names.claim(reserved);
  const topName = names.claim(netlist.top.definition.name);
  const modules = new Map<Scope, VerilogModule>();
  const written = new Map<string, VerilogModule>();
  const texts: string[] = [];

  function moduleOf(scope: Scope): VerilogModule {
    const module = modules.get(scope);
    if (!module) throw new Error(`${scope.name} was not exported`);
    return module;
  }

  const around = {
    netlist,
    delays,
    moduleOf,
    idleHigh: reachingWiredAnds(netlist),
    looped: loopedCells(netlist, delays),
    contents: (memory: number) => contents?.get(memory) ?? netlist.memories[memory].init,
  };
  for (const scope of innerFirst(netlist.top, probes)) {
    const { name, doc, params } = scope.definition;
    const { wires, clocks, states, text } = new ModuleWriter(scope, around);
    const key = JSON.stringify([name, clocks]) + text;
    let module = scope.parent && written.get(key);
    if (!module) {
      module = { name: scope.parent ? names.claim(name) : topName, wires, clocks, states };
      written.set(key, module);
      const settings = [...params].map(([param, value]) => `${param} = ${value.length > 40 ? "..." : value}`);
      const notes = [doc, settings.length > 0 && `With ${settings.join(", ")}.`];
      const about = notes.flatMap((note) => (note ? comment(note) : []));
      texts.push([...about, `module ${module.name}${text}`].join("\n"));
    }
    // Equal texts give equal names, but the nets behind them may be numbered differently.
    modules.set(scope, { ...module, wires, states });
  }

  const floats = probes || texts.some((text) => text.includes("`LW_Z") || text.includes("LW_TWO_VALUED"));
  return { netlist, delays, moduleOf, text: [HEADER, ...(floats ? [FLOATING_MACROS] : []), ...texts].join("\n") };
}

/** The design alone, without a machine's probes. */
export function writeVerilog(netlist: Netlist, options?: VerilogOptions): string {
  return exportModules(netlist, options).text;
}
