// Gives every net of one definition a place in a Verilog wire, and writes words of nets as expressions.
import type { Definition, Signal } from "../../design.ts";
import { constantOf, FIRST_NET, FLOATING, type Nets, netRange, UNKNOWN } from "../../nets.ts";
import { literal, Names, slice } from "./text.ts";

export interface Wire {
  readonly name: string;
  readonly nets: Nets;
}

/** Z, or the level that stands for it in tools with only two values. */
export function floating(width: number, level: 0 | 1 = 0): string {
  return width === 1 ? `\`LW_Z${level}` : `{${width}{\`LW_Z${level}}}`;
}

function isRun(nets: Nets, first: number, width: number): boolean {
  return nets.length === width && nets.every((net, i) => net === first + i);
}

export class Wires {
  readonly names = new Names();
  /** By position, since an imported output may repeat another port's name. */
  readonly inputs: readonly Wire[];
  readonly outputs: readonly Wire[];
  /** All that are no ports. */
  readonly inner: Wire[] = [];
  /** Named words that only repeat other wires. */
  readonly aliases: Wire[];
  readonly memories: readonly string[];
  readonly instances: readonly string[];
  /** For each net, the wire that its driver drives. */
  private readonly homes: (Wire | undefined)[];

  constructor(definition: Definition) {
    const { cells, cellNames, instances, signals } = definition;
    const named = ({ name, nets }: Signal): Wire => ({ name: this.names.claim(name), nets });
    this.homes = new Array(definition.netCount);
    this.inputs = definition.inputs.map(named);
    this.outputs = definition.outputs.map(named);
    this.memories = definition.memories.map(({ name }) => this.names.claim(name));
    this.instances = instances.map(({ name }) => this.names.claim(name));
    const parts = new Set(instances.map(({ name }) => name));
    const own = new Map<string, Wire>(this.outputs.map((wire, i) => [definition.outputs[i].name, wire]));
    for (const signal of signals.values()) {
      if (signal.role === "in" || signal.role === "out" || signal.nets.length === 0 || parts.has(signal.name)) continue;
      const wire = named(signal);
      own.set(signal.name, wire);
      this.inner.push(wire);
    }

    const words = [...this.outputs, ...this.inner];
    const startingAt = new Map<number, Wire>();
    for (const wire of words) {
      const { nets } = wire;
      const longer = nets.length > (startingAt.get(nets[0])?.nets.length ?? 0);
      if (longer && isRun(nets, nets[0], nets.length)) startingAt.set(nets[0], wire);
    }
    const house = (hint: string, first: number, width: number): void => {
      if (width === 0) return;
      let wire = [own.get(hint), startingAt.get(first)].find((one) => one && isRun(one.nets, first, width));
      if (!wire) {
        wire = { name: this.names.invent(hint), nets: netRange(first, width) };
        this.inner.push(wire);
      }
      this.homes.fill(wire, first, first + width);
    };
    for (const wire of this.inputs) for (const net of wire.nets) this.homes[net] = wire;
    for (let cell = 0; cell < cells.count; cell++) {
      house(cellNames[cell], cells.outputs.data[cell], cells.widths.data[cell]);
    }
    for (const { name, definition: part, outputs } of instances) {
      for (const [i, nets] of outputs.entries()) house(`${name}.${part.outputs[i].name}`, nets[0], nets.length);
    }
    this.aliases = words.filter((wire) => this.homes[wire.nets[0]] !== wire);
  }

  home(net: number): Wire {
    const wire = this.homes[net];
    if (!wire) throw new Error(`net ${net} has no driver`);
    return wire;
  }

  /** `prefix` leads to this module from outside it. Floating bits count as `idle` where there are two values. */
  word(nets: Nets, prefix = "", idle: 0 | 1 = 0): string {
    const parts: string[] = [];
    for (let start = 0, end = 1; start < nets.length; start = end++) {
      const net = nets[start];
      if (net < FLOATING) {
        while (nets[end] < FLOATING) end++;
        parts.push(literal(constantOf(nets.slice(start, end))?.value ?? 0n, end - start));
        continue;
      }
      while (nets[end] === net) end++;
      const copies = end - start;
      if (net < FIRST_NET) {
        parts.push(net === UNKNOWN ? `${copies}'bx` : floating(copies, idle));
        continue;
      }
      const wire = this.home(net);
      while (copies === 1 && nets[end] === net + end - start && this.homes[nets[end]] === wire) end++;
      const text = slice(prefix + wire.name, wire.nets.length, net - wire.nets[0], (end - start) / copies);
      parts.push(copies === 1 ? text : `{${copies}{${text}}}`);
    }
    return parts.length > 1 ? `{${parts.reverse().join(", ")}}` : (parts[0] ?? "1'b0");
  }
}
