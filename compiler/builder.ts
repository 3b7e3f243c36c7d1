import type { Span } from "../hdl/source.ts";
import { CellTable, NO_ATTRIBUTES } from "./cell-table.ts";
import { type Attributes, DEFAULT_DELAY, type Kind } from "./cells/cell.ts";
import type { Definition, Instance, Memory, Signal, WrittenTable } from "./design.ts";
import { Joins } from "./joins.ts";
import { type Nets, netRange } from "./nets.ts";
import { checkSize } from "./size.ts";
import type { Type } from "./types.ts";

export interface CellRequest {
  readonly kind: Kind;
  readonly inputs: readonly Nets[];
  readonly width: number;
  readonly name: string;
  readonly span: Span;
  readonly rise?: number;
  readonly fall?: number;
  readonly attributes?: Attributes;
}

/** Collects one definition. A `wire` can be read before `connect` says what drives it, so order does not matter. */
export class DefinitionBuilder {
  readonly joins = new Joins();
  readonly cells = new CellTable();
  readonly cellNames: string[] = [];
  readonly cellSpans: Span[] = [];
  readonly signals = new Map<string, Signal>();
  readonly instances: Instance[] = [];
  readonly memories: Memory[] = [];
  readonly tables: WrittenTable[] = [];
  readonly groups = new Map<string, string[]>();
  readonly orders: string[][] = [];
  /** The bits of its named words, and of the inputs of its cells and instances. */
  connections = 0;

  /** Nets that are yet to be connected. Any that never are end up floating. */
  wire(width: number): number[] {
    return netRange(this.joins.addOpen(width), width);
  }

  connect(wire: Nets, driver: Nets): void {
    for (let i = 0; i < wire.length; i++) this.joins.join(wire[i], driver[i]);
  }

  /** Ports keep the order in which they are added. */
  input(name: string, type: Type, span: Span): number[] {
    const nets = this.driven(type.width);
    this.signal({ name, role: "in", type, nets, span });
    return nets;
  }

  /** Names an output or an inner word. */
  signal(signal: Signal): void {
    this.count([signal.nets], signal.span);
    this.signals.set(signal.name, signal);
  }

  /** Returns the cell's output. */
  cell({
    kind,
    inputs,
    width,
    name,
    span,
    rise = DEFAULT_DELAY,
    fall = rise,
    attributes = NO_ATTRIBUTES,
  }: CellRequest): number[] {
    this.count(inputs, span);
    const output = this.joins.addDriven(width);
    this.cells.add({ kind, inputs, output, width, rise, fall, attributes });
    this.cellNames.push(name);
    this.cellSpans.push(span);
    return netRange(output, width);
  }

  /** Returns the instance's outputs. */
  instance(name: string, definition: Definition, inputs: readonly Nets[], span: Span): number[][] {
    this.count(inputs, span);
    const outputs = definition.outputs.map((port) => this.driven(port.type.width));
    this.instances.push({ name, definition, inputs, outputs, span });
    return outputs;
  }

  /** Replaces every wire by its driver. The builder is spent afterwards. */
  finish(name: string, span: Span, params: ReadonlyMap<string, string> = new Map(), doc?: string): Definition {
    const { cells, cellNames, cellSpans, signals, memories } = this;
    const { map, count } = this.joins.resolve();
    const renumber = (nets: Nets): Nets => nets.map((net) => map[net]);
    const renumbered = <T extends { nets: Nets }>(word: T): T => ({ ...word, nets: renumber(word.nets) });
    cells.renumber(map);
    const ports: Record<"in" | "out", Signal[]> = { in: [], out: [] };
    for (const old of signals.values()) {
      const signal = renumbered(old);
      signals.set(signal.name, signal);
      if (signal.role === "in" || signal.role === "out") ports[signal.role].push(signal);
    }
    const instances = this.instances.map((one) => ({
      ...one,
      inputs: one.inputs.map(renumber),
      outputs: one.outputs.map(renumber),
    }));
    const tables = this.tables.map((table) => ({
      ...table,
      inputs: table.inputs.map(renumbered),
      outputs: table.outputs.map(renumbered),
      rows: table.rows.map((row) => ({ ...row, outputs: row.outputs.map(renumber) })),
    }));
    const hints = { groups: this.groups, orders: this.orders };
    const body = { signals, cells, cellNames, cellSpans, instances, memories, tables, hints };
    return { name, doc, span, params, netCount: count, inputs: ports.in, outputs: ports.out, ...body };
  }

  private count(words: readonly Nets[], span: Span): void {
    let { connections } = this;
    for (const nets of words) connections += nets.length;
    checkSize({ parts: this.cells.count + this.instances.length, nets: this.joins.count, connections }, span);
    this.connections = connections;
  }

  private driven(width: number): number[] {
    return netRange(this.joins.addDriven(width), width);
  }
}
