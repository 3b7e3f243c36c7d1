// What every test bench does: place the design, run its clocks, and reach the nets inside it.
import { fail } from "../../../hdl/diagnostics.ts";
import type { ClockShape } from "../../cells/cell.ts";
import type { Logic } from "../../logic.ts";
import { logicDigits } from "../../logic.ts";
import { clkOf, type Scope } from "../../netlist.ts";
import { constantOf, FIRST_NET, type Nets, netRange } from "../../nets.ts";
import type { VerilogExport } from "./export.ts";
import { placeModule } from "./module.ts";
import { literal, Names, range, slice, wrap } from "./text.ts";

/** Clocks that get back in step only after more cycles than this are not worth a written-out schedule. */
const LONGEST_SCHEDULE = 1000;

export interface Edge {
  /** An index into the fixture's `clocks`. */
  readonly clock: number;
  readonly level: 0 | 1;
  /** Picoseconds until the next edge. */
  readonly wait: number;
}

export function logicLiteral(logic: Logic, width: number): string {
  return logic.unknown === 0n ? literal(logic.value, width) : `${width}'b${logicDigits(logic, width)}`;
}

/** The edges of each cycle from the first on, until they repeat. */
function scheduleOf(shapes: readonly ClockShape[]): Edge[][] {
  const slowest = Math.max(...shapes.map(({ period }) => period));
  const firstRise = (from: number, { period, phase }: ClockShape): number =>
    Math.ceil((from - phase) / period) * period + phase;
  const startOf = (cycle: number): number => Math.min(...shapes.map((shape) => firstRise(cycle * slowest, shape)));
  const cycles: Edge[][] = [];
  do {
    const [start, end] = [startOf(cycles.length + 1), startOf(cycles.length + 2)];
    if (cycles.length === LONGEST_SCHEDULE || shapes.some(({ period }) => slowest / period > LONGEST_SCHEDULE)) {
      const help = "give the clocks periods in a simple ratio, or export without --testbench";
      fail("unsupported", undefined, "the clocks' pattern is too long for a test bench", help);
    }
    const edges: { clock: number; level: 0 | 1; time: number }[] = [];
    for (const [clock, shape] of shapes.entries()) {
      for (let rise = firstRise(start, shape) - shape.period; rise < end; rise += shape.period) {
        edges.push({ clock, level: 1, time: rise }, { clock, level: 0, time: rise + shape.high });
      }
    }
    const inside = edges.filter(({ time }) => time >= start && time < end).sort((a, b) => a.time - b.time);
    cycles.push(
      inside.map(({ clock, level, time }, i) => ({ clock, level, wait: (inside[i + 1]?.time ?? end) - time })),
    );
  } while (shapes.some(({ period }) => (cycles.length * slowest) % period !== 0));
  return cycles;
}

export class Fixture {
  /** The `reg` that drives each input, and the wire at each output. */
  readonly inputs: readonly string[];
  readonly outputs: readonly string[];
  /** What `tick` drives: the design's clock components, or else its `clk`. */
  readonly clocks: readonly string[];
  /** Which input that is, or -1. */
  readonly pulsed: number = -1;
  readonly schedule: readonly (readonly Edge[])[] = [[]];
  /** Nanoseconds that are enough for any path. */
  readonly settle: number;
  /** For each net of an input: the input's index. */
  private readonly owners = new Map<number, number>();

  /** With `pulse` false, `clk` is an input like any other. */
  constructor(
    readonly exported: VerilogExport,
    pulse = true,
  ) {
    const { netlist, delays } = exported;
    const names = new Names();
    const { clocks } = exported.moduleOf(netlist.top);
    this.inputs = netlist.inputs.map(({ name }) => names.invent(`in_${name}`));
    this.outputs = netlist.outputs.map(({ name }) => names.invent(`out_${name}`));
    for (const [input, { nets }] of netlist.inputs.entries()) for (const net of nets) this.owners.set(net, input);
    // A word that feeds its own other bits is passed once for each bit.
    const widths = netlist.cells.widths.data;
    const total = delays.rise.reduce((sum, rise, cell) => sum + Math.max(rise, delays.fall[cell]) * widths[cell], 0);
    this.settle = 10 ** String(Math.ceil(total / 1000)).length;
    this.clocks = clocks.map(({ name }) => names.invent(`clock_${name}`));
    const clk = clkOf(netlist);
    if (clocks.length > 0) this.schedule = scheduleOf(clocks.map(({ shape }) => shape));
    else if (pulse && clk) this.pulsed = netlist.inputs.indexOf(clk);
    if (this.pulsed < 0) return;
    this.clocks = [this.inputs[this.pulsed]];
    this.schedule = [[1 as const, 0 as const].map((level) => ({ clock: 0, level, wait: this.settle * 1000 }))];
  }

  /** Declares all but the clocks, and places the top as `dut`. */
  design(): string[] {
    const { netlist, moduleOf } = this.exported;
    const { name, wires, clocks } = moduleOf(netlist.top);
    const links = (ports: readonly { name: string }[], words: readonly string[]): [string, string][] =>
      ports.map((port, i) => [port.name, words[i]]);
    return [
      ...netlist.inputs.flatMap(({ nets: { length }, fallback = 0n }, i) =>
        i === this.pulsed ? [] : `reg ${range(length)}${this.inputs[i]} = ${literal(fallback, length)};`,
      ),
      ...netlist.outputs.map(({ nets }, i) => `wire ${range(nets.length)}${this.outputs[i]};`),
      placeModule(name, "dut", [
        ...links(wires.inputs, this.inputs),
        ...links(wires.outputs, this.outputs),
        ...links(clocks, this.clocks),
      ]),
    ];
  }

  /** Places a machine's probes as `probes`. */
  probes(): string[] {
    const { netlist, moduleOf } = this.exported;
    return netlist.top.children
      .filter(({ probe }) => probe)
      .map((scope) => {
        const { name, wires } = moduleOf(scope);
        const links = wires.inputs.map((port): [string, string] => [
          port.name,
          this.read(netlist.netsIn(scope, port.nets)),
        ]);
        return placeModule(name, "probes", links);
      });
  }

  /** Declares the clocks, the count `cycle`, and a task `tick` that runs one cycle. */
  ticking(): string[] {
    const steps = (edges: readonly Edge[]): string[] =>
      edges.map(({ clock, level, wait }) => `${this.clocks[clock]} = ${level};${wait > 0 ? ` #${wait / 1000};` : ""}`);
    const { schedule } = this;
    const body =
      schedule.length === 1
        ? steps(schedule[0])
        : [
            `case ((cycle - 1) % ${schedule.length})`,
            ...schedule.map((edges, i) => wrap(`  ${i}: begin ${steps(edges).join(" ")} end`)),
            "endcase",
          ];
    return [
      `localparam [63:0] SETTLE = 64'd${this.settle};`,
      ...this.clocks.map((clock) => `reg ${clock} = 0;`),
      "reg [63:0] cycle = 0;",
      "task tick;",
      "  begin",
      ...["cycle = cycle + 1;", ...(body.length > 0 ? body : ["#SETTLE;"])].map((line) => `    ${line}`),
      "  end",
      "endtask",
    ];
  }

  private prefixOf(scope: Scope): string {
    let prefix = "";
    for (let at = scope; at.parent; at = at.parent) {
      if (at.probe && !at.parent.probe) return `probes.${prefix}`;
      prefix = `${this.exported.moduleOf(at.parent).wires.instances[at.parent.children.indexOf(at)]}.${prefix}`;
    }
    return `dut.${prefix}`;
  }

  /** Splits the netlist's nets into runs with one source each, least significant first. `cell` is -1 at an input. */
  private runs(nets: Nets): { nets: Nets; cell: number; low: number }[] {
    const { drivers, cells, inputs } = this.exported.netlist;
    const runs: { nets: Nets; cell: number; low: number }[] = [];
    for (let start = 0, end = 1; start < nets.length; start = end++) {
      const [net, cell, owner] = [nets[start], drivers[nets[start]], this.owners.get(nets[start])];
      const continues = (next: number): boolean => drivers[next] === cell && this.owners.get(next) === owner;
      while (net >= FIRST_NET && nets[end] === net + end - start && continues(nets[end])) end++;
      const first = owner === undefined ? cells.outputs.data[cell] : inputs[owner].nets[0];
      runs.push({ nets: nets.slice(start, end), cell, low: net - first });
    }
    return runs;
  }

  private pin(nets: Nets, low: number): string | undefined {
    const owner = this.owners.get(nets[0]);
    return owner === undefined
      ? undefined
      : slice(this.inputs[owner], this.exported.netlist.inputs[owner].nets.length, low, nets.length);
  }

  /** An expression for any of the netlist's nets. */
  read(all: Nets): string {
    const { netlist, moduleOf } = this.exported;
    const parts = this.runs(all).map(({ nets, cell, low }) => {
      if (cell < 0) return this.pin(nets, low) ?? logicLiteral(constantOf(nets) ?? { value: 0n, unknown: 0n }, 1);
      const scope = netlist.scopeOf(cell);
      const first = scope.definition.cells.outputs.data[cell - scope.firstCell] + low;
      return moduleOf(scope).wires.word(netRange(first, nets.length), this.prefixOf(scope));
    });
    return parts.length > 1 ? `{${parts.reverse().join(", ")}}` : (parts[0] ?? "1'b0");
  }

  /** What to assign to in order to drive inputs or to overwrite state, least significant first. */
  targets(all: Nets): { target: string; width: number }[] {
    const { netlist, moduleOf } = this.exported;
    return this.runs(all).map(({ nets, cell, low }) => {
      const width = nets.length;
      const pin = this.pin(nets, low);
      if (pin) return { target: pin, width };
      const scope = netlist.scopeOf(cell);
      const state = moduleOf(scope).states.get(cell - scope.firstCell);
      if (!state) {
        const message = `a test bench cannot set \`${netlist.netName(nets[0])}\``;
        fail("unsupported", undefined, message, "only inputs, flip-flops and latches can be set");
      }
      const target = slice(this.prefixOf(scope) + state, netlist.cells.widths.data[cell], low, width);
      return { target, width };
    });
  }

  /** A word of one of the netlist's memories. */
  word(memory: number, address: number): string {
    const { netlist, moduleOf } = this.exported;
    const scope = netlist.scopes.findLast(({ firstMemory }) => firstMemory <= memory) ?? netlist.top;
    return `${this.prefixOf(scope)}${moduleOf(scope).wires.memories[memory - scope.firstMemory]}[${address}]`;
  }
}

/** Verilator would announce `$finish` on standard output, and stops by itself when nothing is left to do. */
export const FINISH = ["`ifndef VERILATOR", "$finish(0);", "`endif"];

/** A module with real delays. */
export function timedModule(name: string, about: string, body: readonly string[]): string {
  const lines = body.join("\n").replace(/^(?=.)/gm, "  ");
  return `// ${about}\n\`ifndef LW_NO_TESTBENCH\n/* verilator timing_on */\nmodule ${name};\n${lines}\nendmodule\n\`endif\n`;
}
