// Gives every net of one definition a place in a Verilog wire, and writes words of nets as expressions.
import type { Definition, Signal } from "../../design.ts";
import { constantOf, FIRST_NET, FLOATING, type Nets, netRange, UNKNOWN } from "../../nets.ts";
import type { Type } from "../../types.ts";
import { literal, Names, slice } from "./text.ts";

export interface Wire {
  readonly name: string;
  readonly nets: Nets;
  readonly type?: Type;
  /** What the names of its fields start with, if not its own. */
  readonly stem?: string;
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
  /** The fields of bundles that are read by themselves, by the slices that they stand for. */
  readonly fields = new Map<string, Wire & { readonly source: string }>();
  /** For each net, the wire that its driver drives. */
  private readonly homes: (Wire | undefined)[];

  constructor(definition: Definition) {
    const { cells, cellNames, instances, signals } = definition;
    const named = ({ name, nets, type }: Signal): Wire => ({ name: this.names.claim(name), nets, type });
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
    const house = (hint: string, first: number, width: number, type?: Type, stem?: string): void => {
      if (width === 0) return;
      let wire = [own.get(hint), startingAt.get(first)].find((one) => one && isRun(one.nets, first, width));
      if (!wire) {
        wire = { name: this.names.invent(hint), nets: netRange(first, width), type, stem };
        this.inner.push(wire);
      }
      this.homes.fill(wire, first, first + width);
    };
    for (const wire of this.inputs) for (const net of wire.nets) this.homes[net] = wire;
    for (let cell = 0; cell < cells.count; cell++) {
      house(cellNames[cell], cells.outputs.data[cell], cells.widths.data[cell]);
    }
    for (const { name, definition: part, outputs } of instances) {
      for (const [i, nets] of outputs.entries()) {
        const port = part.outputs[i];
        house(`${name}.${port.name}`, nets[0], nets.length, port.type, outputs.length === 1 ? name : undefined);
      }
    }
    this.aliases = words.filter((wire) => this.homes[wire.nets[0]] !== wire);
  }

  home(net: number): Wire {
    const wire = this.homes[net];
    if (!wire) throw new Error(`net ${net} has no driver`);
    return wire;
  }

  /** The innermost field that holds `count` nets from `net` on, or else the wire. */
  private narrowest(wire: Wire, net: number, count: number): Wire {
    const low = net - wire.nets[0];
    const field =
      wire.type?.kind === "bundle" &&
      wire.type.fields.find(({ offset, type }) => offset <= low && low + count <= offset + type.width);
    if (!field || count === wire.nets.length) return wire;
    const { offset, type } = field;
    const source = slice(wire.name, wire.nets.length, offset, type.width);
    const name = this.fields.get(source)?.name ?? this.names.invent(`${wire.stem ?? wire.name}.${field.name}`);
    const part = { name, type, source, nets: wire.nets.slice(offset, offset + type.width) };
    this.fields.set(source, part);
    return this.narrowest(part, net, count);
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
      const count = (end - start) / copies;
      const { name, nets: all } = prefix === "" ? this.narrowest(wire, net, count) : wire;
      const text = slice(prefix + name, all.length, net - all[0], count);
      parts.push(copies === 1 ? text : `{${copies}{${text}}}`);
    }
    return parts.length > 1 ? `{${parts.reverse().join(", ")}}` : (parts[0] ?? "1'b0");
  }
}
