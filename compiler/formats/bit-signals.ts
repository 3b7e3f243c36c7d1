import type { Span } from "../../hdl/source.ts";
import type { Signal } from "../design.ts";
import { bits } from "../types.ts";

/** One-bit signals that become objects only when they are asked for, since a gate netlist names every one of its nets. */
export class BitSignals implements ReadonlyMap<string, Signal> {
  /** `nets` and `spans` go by the numbers in `indices`. */
  constructor(
    private readonly indices: ReadonlyMap<string, number>,
    private readonly nets: Int32Array,
    private readonly spans: readonly Span[],
    private readonly ports: ReadonlyMap<string, "in" | "out">,
  ) {}

  get size(): number {
    return this.indices.size;
  }

  private at(name: string, index: number): Signal {
    return {
      name,
      role: this.ports.get(name) ?? "wire",
      type: bits(1),
      nets: [this.nets[index]],
      span: this.spans[index],
    };
  }

  get(name: string): Signal | undefined {
    const index = this.indices.get(name);
    return index === undefined ? undefined : this.at(name, index);
  }

  has(name: string): boolean {
    return this.indices.has(name);
  }

  keys(): MapIterator<string> {
    return this.indices.keys();
  }

  *values(): MapIterator<Signal> {
    for (const [name, index] of this.indices) yield this.at(name, index);
  }

  *entries(): MapIterator<[string, Signal]> {
    for (const signal of this.values()) yield [signal.name, signal];
  }

  [Symbol.iterator](): MapIterator<[string, Signal]> {
    return this.entries();
  }

  forEach(visit: (signal: Signal, name: string, map: ReadonlyMap<string, Signal>) => void): void {
    for (const signal of this.values()) visit(signal, signal.name, this);
  }
}
