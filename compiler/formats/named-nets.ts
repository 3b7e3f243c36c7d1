// What the .bench and BLIF readers share: one-bit nets that are named, used and driven in any order.
import { type Diagnostic, LatchworkError, suggest } from "../../hdl/diagnostics.ts";
import { positionOf, type Source, type Span } from "../../hdl/source.ts";
import { DefinitionBuilder } from "../builder.ts";
import type { Attributes } from "../cells/cell.ts";
import { Column } from "../column.ts";
import type { Definition, Signal } from "../design.ts";
import { ONE, ZERO } from "../nets.ts";
import { BitSignals } from "./bit-signals.ts";

export const CLOCK = "clk";
const MOST_FAULTS = 20;
const STARTS_AT: readonly Attributes[] = [{ init: 0n }, { init: 1n }];

export class NamedNets {
  readonly builder = new DefinitionBuilder();
  private readonly indices = new Map<string, number>();
  /** For each name, by its index: its wire, where it is first mentioned, and where it is driven. */
  private readonly wires = new Column();
  private readonly mentions = new Column();
  private readonly drivers: (Span | undefined)[] = [];
  private readonly ports = new Map<string, "in" | "out">();
  private readonly outputs: { name: string; span: Span }[] = [];
  private readonly faults: Diagnostic[] = [];
  private clock?: { net: number; span: Span };

  constructor(private readonly source: Source) {}

  /** Reading goes on after a fault, up to a point: a file of another kind would give one on every line. */
  report(code: string, span: Span, message: string, help: string): void {
    if (this.faults.push({ code, span, message, help }) >= MOST_FAULTS) throw new LatchworkError(this.faults);
  }

  private indexOf(name: string, at: number): number {
    let index = this.indices.get(name);
    if (index === undefined) {
      index = this.wires.push(this.builder.joins.addOpen(1));
      this.mentions.push(at);
      this.drivers.push(undefined);
      this.indices.set(name, index);
    }
    return index;
  }

  /** The net of a name that stands at offset `at`. */
  net(name: string, at: number): number {
    const index = this.indexOf(name, at);
    return this.wires.data[index];
  }

  /** Where a name is driven, if it is so far. */
  driverOf(name: string): Span | undefined {
    return this.drivers[this.indices.get(name) ?? -1];
  }

  drive(name: string, [net]: readonly number[], span: Span): void {
    const index = this.indexOf(name, span.start);
    const earlier = this.drivers[index];
    if (earlier) {
      const help = `remove one driver; the other is on line ${positionOf(earlier).line}`;
      this.report("multiple-drivers", span, `\`${name}\` is driven twice`, help);
      return;
    }
    this.drivers[index] = span;
    this.builder.joins.join(this.wires.data[index], net);
  }

  input(name: string, span: Span): void {
    this.ports.set(name, "in");
    this.drive(name, [this.builder.joins.addDriven(1)], span);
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

  private reportUndriven(): void {
    const { source, indices, drivers } = this;
    for (const [name, index] of indices) {
      if (drivers[index]) continue;
      const driven = [...indices].flatMap(([other, at]) => (drivers[at] ? other : []));
      const help = suggest(name, driven, "declare it as an input, or add the gate that drives it");
      const start = this.mentions.data[index];
      this.report("undriven", { source, start, end: start + name.length }, `nothing drives \`${name}\``, help);
    }
  }

  finish(moduleName: string, moduleSpan: Span): Definition {
    const { builder, ports, drivers } = this;
    const clockDriver = this.driverOf(CLOCK);
    if (this.clock && !clockDriver) this.input(CLOCK, this.clock.span);
    else if (this.clock && clockDriver && !ports.has(CLOCK)) {
      const message = `\`${CLOCK}\` is the name of the input that clocks the flip-flops`;
      this.report("duplicate-name", clockDriver, message, "give this net another name");
    }
    // A line that could not be read may have been the missing driver.
    if (drivers.includes(undefined) && !this.faults.some(({ code }) => code === "syntax")) this.reportUndriven();
    if (this.faults.length > 0) throw new LatchworkError(this.faults);

    const inputNames = [...ports.keys()];
    for (const { name } of this.outputs) if (!ports.has(name)) ports.set(name, "out");
    const { map } = builder.joins.resolve();
    const nets = this.wires.data.subarray(0, this.wires.length).map((wire) => map[wire]);
    const signals = new BitSignals(this.indices, nets, drivers as Span[], ports);
    // Outputs keep the order of their declarations, and one may be an input too.
    const outputs = this.outputs.flatMap(({ name, span }): Signal[] => {
      const signal = signals.get(name);
      return signal ? [{ ...signal, role: "out", span }] : [];
    });
    const inputs = inputNames.flatMap((name) => signals.get(name) ?? []);
    return { ...builder.finish(moduleName, moduleSpan), signals, inputs, outputs };
  }
}

/** A file's name without its folder and ending. */
export function stemOf({ path }: Source): string {
  return path.replace(/^.*[/:]/s, "").replace(/\.\w+$/, "") || "top";
}
