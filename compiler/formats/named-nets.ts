// What the .bench and BLIF readers share: one-bit nets that are named, used and driven in any order.
import { type Diagnostic, LatchworkError, suggest } from "../../hdl/diagnostics.ts";
import { positionOf, type Source, type Span } from "../../hdl/source.ts";
import { DefinitionBuilder } from "../builder.ts";
import type { Attributes } from "../cells/cell.ts";
import { Column } from "../column.ts";
import type { Definition, Signal } from "../design.ts";
import { ONE, ZERO } from "../nets.ts";
import { bits } from "../types.ts";

export const CLOCK = "clk";
const MOST_FAULTS = 20;
const STARTS_AT: readonly Attributes[] = [{ init: 0n }, { init: 1n }];

export class NamedNets {
  readonly builder = new DefinitionBuilder();
  private readonly indices = new Map<string, number>();
  /** For each name, by its index: its wire, and where it is first mentioned. */
  private readonly wires = new Column();
  private readonly mentions = new Column();
  private readonly outputs: { name: string; span: Span }[] = [];
  private readonly faults: Diagnostic[] = [];
  private clock?: { net: number; span: Span };

  constructor(private readonly source: Source) {}

  /** Reading goes on after a fault, up to a point: a file of another kind would give one on every line. */
  report(code: string, span: Span, message: string, help: string): void {
    if (this.faults.push({ code, span, message, help }) >= MOST_FAULTS) throw new LatchworkError(this.faults);
  }

  /** The net of a name that stands at offset `at`. */
  net(name: string, at: number): number {
    const driven = this.builder.signals.get(name);
    if (driven) return driven.nets[0];
    let index = this.indices.get(name);
    if (index === undefined) {
      index = this.wires.push(this.builder.wire(1)[0]);
      this.mentions.push(at);
      this.indices.set(name, index);
    }
    return this.wires.data[index];
  }

  isDriven(name: string): boolean {
    return this.builder.signals.has(name);
  }

  drive(name: string, nets: readonly number[], span: Span, role: Signal["role"] = "wire"): void {
    const earlier = this.builder.signals.get(name);
    if (earlier) {
      const help = `remove one driver; the other is on line ${positionOf(earlier.span).line}`;
      this.report("multiple-drivers", span, `\`${name}\` is driven twice`, help);
      return;
    }
    this.builder.signal({ name, role, type: bits(1), nets, span });
  }

  input(name: string, span: Span): void {
    this.drive(name, [this.builder.joins.addDriven(1)], span, "in");
  }

  output(name: string, span: Span): void {
    this.net(name, span.start);
    this.outputs.push({ name, span });
  }

  /** The input `clk`, which is added unless the file declares it. */
  impliedClock(span: Span): number {
    this.clock ??= { net: this.net(CLOCK, span.start), span };
    return this.clock.net;
  }

  flipFlop(name: string, d: number, clock: number, init: number, span: Span): void {
    const inputs = [[d], [clock], [ONE], [ZERO], [ZERO]];
    const attributes = STARTS_AT[init];
    this.drive(name, this.builder.cell({ kind: "dff", inputs, width: 1, name, span, attributes }), span);
  }

  finish(moduleName: string, moduleSpan: Span): Definition {
    const { builder, source } = this;
    if (this.clock && !this.isDriven(CLOCK)) this.input(CLOCK, this.clock.span);
    const clock = builder.signals.get(CLOCK);
    if (this.clock && clock && clock.role !== "in") {
      const message = `\`${CLOCK}\` is the name of the input that clocks the flip-flops`;
      this.report("duplicate-name", clock.span, message, "give this net another name");
    }
    // A line that could not be read may have been the missing driver.
    const complete = !this.faults.some(({ code }) => code === "syntax");
    for (const [name, index] of this.indices) {
      const driver = builder.signals.get(name);
      if (driver) builder.joins.join(this.wires.data[index], driver.nets[0]);
      else if (complete) {
        const start = this.mentions.data[index];
        const help = suggest(name, builder.signals.keys(), "declare it as an input, or add the gate that drives it");
        this.report("undriven", { source, start, end: start + name.length }, `nothing drives \`${name}\``, help);
      }
    }
    if (this.faults.length > 0) throw new LatchworkError(this.faults);
    this.indices.clear();
    for (const { name } of this.outputs) {
      const signal = builder.signals.get(name);
      if (signal?.role === "wire") builder.signal({ ...signal, role: "out" });
    }
    const definition = builder.finish(moduleName, moduleSpan);
    // Outputs keep the order of their declarations, and one may be an input too.
    const outputs = this.outputs.flatMap(({ name, span }): Signal[] => {
      const signal = definition.signals.get(name);
      return signal ? [signal.role === "out" ? signal : { ...signal, role: "out", span }] : [];
    });
    return { ...definition, outputs };
  }
}

/** A file's name without its folder and ending. */
export function stemOf({ path }: Source): string {
  return path.replace(/^.*[/:]/s, "").replace(/\.\w+$/, "") || "top";
}
