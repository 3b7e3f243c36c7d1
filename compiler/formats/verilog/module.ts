// One instance of a definition as a Verilog module.
import type { Cell, ClockShape } from "../../cells/cell.ts";
import type { Memory } from "../../design.ts";
import type { Netlist, Scope } from "../../netlist.ts";
import { FIRST_NET, FLOATING, type Nets } from "../../nets.ts";
import type { Delays } from "../../timing/delays.ts";
import { CELL_WRITERS, type Placed } from "./cells.ts";
import { declareMemory, readPort, writePorts } from "./memory.ts";
import { indent, range, wrap } from "./text.ts";
import { Wires } from "./wires.ts";

/** No tool can synthesise a clock source, so each becomes an input of every module above it. */
export interface ClockPort {
  readonly name: string;
  readonly shape: ClockShape;
}

export interface VerilogModule {
  readonly name: string;
  readonly wires: Wires;
  readonly clocks: readonly ClockPort[];
  /** The `reg` of each flip-flop and latch, by its index in the definition. */
  readonly states: ReadonlyMap<number, string>;
}

export interface Surroundings {
  readonly netlist: Netlist;
  readonly delays: Delays;
  /** The cells whose output reaches a wired-AND. */
  readonly idleHigh: ReadonlySet<number>;
  /** The cells on a loop without storage that arithmetic feeds, and those after it. */
  readonly looped: ReadonlySet<number>;
  contents(memory: number): Memory["init"];
  moduleOf(scope: Scope): VerilogModule;
}

/** On a port of the top module; the Yosys reader turns it back into a clock. */
export const CLOCK_ATTRIBUTE = "latchwork_clock";

export function placeModule(module: string, name: string, links: readonly [port: string, word: string][]): string {
  const list = links.map(([port, word]) => wrap(`.${port}(${word})`));
  const line = `${module} ${name} (${list.join(", ")});`;
  return line.length <= 116 ? line : [`${module} ${name} (`, ...indent([list.join(",\n")]), ");"].join("\n");
}

export class ModuleWriter {
  readonly wires: Wires;
  readonly clocks: ClockPort[] = [];
  readonly states = new Map<number, string>();
  /** Everything after the module's name. */
  readonly text: string;
  /** Each `reg`, and its initialiser. */
  private readonly registers = new Map<string, string>();
  private readonly edges = new Map<number, ReturnType<Placed["edge"]>>();
  private readonly preamble: string[] = [];

  constructor(
    private readonly scope: Scope,
    private readonly around: Surroundings,
  ) {
    this.wires = new Wires(scope.definition);
    const { wires } = this;
    const body = [this.cells(), this.instances()];
    const aliases = wires.aliases.map(({ name, nets }) => wrap(`assign ${name} = ${wires.word(nets)};`));
    const fields = [...wires.fields.values()].map(
      ({ name, nets, source }) => `wire ${range(nets.length)}${name} = ${source};`,
    );
    const sections = [this.declarations(), fields, this.preamble, ...body, aliases].filter((lines) => lines.length > 0);
    const ports = indent([this.ports().join(",\n")]);
    this.text = ` (\n${ports}\n);\n${sections.map((lines) => `${indent([lines.join("\n")])}\n`).join("\n")}endmodule\n`;
  }

  private declare(name: string, width: number, net: string): string {
    const initial = this.registers.get(name);
    return `${initial === undefined ? net : "reg "}${range(width)}${name}${initial ?? ""}`;
  }

  private ports(): string[] {
    const { inputs, outputs } = this.wires;
    const mark = ({ period, phase, high }: ClockShape): string =>
      this.scope.parent ? "" : `(* ${CLOCK_ATTRIBUTE} = "period ${period} phase ${phase} high ${high} ps" *) `;
    return [
      ...inputs.map(({ name, nets }) => `input ${range(nets.length)}${name}`),
      ...outputs.map(({ name, nets }) => `output ${this.declare(name, nets.length, "")}`),
      ...this.clocks.map(({ name, shape }) => `${mark(shape)}input ${name}`),
    ];
  }

  private declarations(): string[] {
    const lines: string[] = [];
    for (const { name, nets } of this.wires.inner) {
      const line = `${this.declare(name, nets.length, "wire ")};`;
      const last = lines.at(-1) ?? "";
      const lead = `wire ${range(nets.length)}`;
      const fits = last.length + name.length < 114 && last.startsWith(lead) && last[lead.length] !== "[";
      if (fits && line.startsWith(lead)) lines[lines.length - 1] = `${last.slice(0, -1)}, ${name};`;
      else lines.push(line);
    }
    return lines;
  }

  private driverKind(flat: number): Cell["kind"] | undefined {
    const { drivers, cells } = this.around.netlist;
    return drivers[flat] < 0 ? undefined : cells.kind(drivers[flat]);
  }

  private flat(nets: Nets): Nets {
    return this.around.netlist.netsIn(this.scope, nets);
  }

  private readonly mayFloat = (nets: Nets): boolean =>
    this.flat(nets).some((net) => net === FLOATING || this.driverKind(net) === "tri" || this.driverKind(net) === "bus");

  /** Verilog takes it for an edge when a clock made by logic starts high, so such a clock must first have been low. */
  private readonly edge = (clock: number): ReturnType<Placed["edge"]> => {
    let edge = this.edges.get(clock);
    if (edge) return edge;
    const { wires, preamble } = this;
    const [flat] = this.flat([clock]);
    let word = wires.word([clock]);
    if (clock < FIRST_NET) {
      const tied = wires.names.invent("tied_clock");
      preamble.push(`wire ${tied} = ${word};`);
      word = tied;
    }
    const derived = flat < FIRST_NET || (this.driverKind(flat) ?? "clock") !== "clock";
    const armed = derived ? wires.names.invent(`${word.trim()}$was_low`) : undefined;
    if (armed) {
      preamble.push("`ifdef SYNTHESIS", `wire ${armed} = 1'b1;`, "`else");
      preamble.push(`reg ${armed} = 1'b0;`, `always @* if (!${word}) ${armed} = 1'b1;`, "`endif");
    }
    edge = { event: `posedge ${word}`, armed };
    this.edges.set(clock, edge);
    return edge;
  };

  private place(local: number): Placed {
    const { wires, mayFloat, edge, scope } = this;
    const { delays, idleHigh } = this.around;
    const { kind, inputs, output, width, attributes } = scope.definition.cells.at(local);
    const flat = scope.firstCell + local;
    const [rise, fall, idle] = [delays.rise[flat], delays.fall[flat], idleHigh.has(flat) ? 1 : 0] as const;
    const target = width > 0 ? wires.home(output).name : "";
    const hold = (name: string, initial: string): void => {
      this.registers.set(name, initial);
      this.states.set(local, name);
    };
    const looped = this.around.looped.has(flat);
    return { kind, inputs, output, width, attributes, rise, fall, idle, looped, wires, target, mayFloat, edge, hold };
  }

  private clockPort(hint: string, shape: ClockShape): string {
    const name = this.wires.names.invent(hint);
    this.clocks.push({ name, shape });
    return name;
  }

  private cells(): string[] {
    const { wires, scope } = this;
    const { cells, memories } = scope.definition;
    const blocks = memories.map((memory, i) =>
      declareMemory(memory, wires.memories[i], this.around.contents(scope.firstMemory + i), wires),
    );
    const writers = memories.map(() => new Map<number, Placed[]>());
    for (let local = 0; local < cells.count; local++) {
      const cell = this.place(local);
      const { kind, target, attributes } = cell;
      const { memory = 0, clock } = attributes;
      if (kind === "read") blocks.push([readPort(memories[memory], wires.memories[memory], cell)]);
      else if (kind === "write") {
        const [clk] = this.flat(cell.inputs[2]);
        writers[memory].set(clk, [...(writers[memory].get(clk) ?? []), cell]);
      } else if (kind !== "clock") blocks.push(CELL_WRITERS[kind](cell));
      else if (clock) blocks.push([`assign ${target} = ${this.clockPort(`${target.trim()}_source`, clock)};`]);
    }
    for (const [i, byClock] of writers.entries()) {
      for (const ports of byClock.values()) blocks.push(writePorts(memories[i], wires.memories[i], ports));
    }
    return blocks.flat();
  }

  private instances(): string[] {
    const { wires, scope } = this;
    return scope.definition.instances.map(({ inputs, outputs }, i) => {
      const part = this.around.moduleOf(scope.children[i]);
      return placeModule(part.name, wires.instances[i], [
        ...inputs.map((nets, port): [string, string] => [part.wires.inputs[port].name, wires.word(nets)]),
        ...outputs.map((nets, port): [string, string] => [part.wires.outputs[port].name, wires.word(nets)]),
        ...part.clocks.map(({ name, shape }): [string, string] => [name, this.clockPort(name, shape)]),
      ]);
    });
  }
}
