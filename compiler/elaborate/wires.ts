// A declared wire, and the record of what drives each of its bits.
import { fail } from "../../hdl/diagnostics.ts";
import { positionOf, type Span } from "../../hdl/source.ts";
import type { Name, Wires } from "../../hdl/syntax.ts";
import { FLOATING, type Nets, ONE, ZERO } from "../nets.ts";
import type { Type } from "../types.ts";
import { Binding } from "./names.ts";
import type { Site } from "./site.ts";
import { type Word, word } from "./values.ts";

const RESOLVERS = { bus: "bus", "bus or": "wor", "bus and": "wand" } as const;

/** Runs of bits, as `[7:4], [0]`. */
function describeBits(positions: readonly number[]): string {
  const runs: string[] = [];
  for (let end = positions.length - 1, start = end; end >= 0; end = --start) {
    while (start > 0 && positions[start - 1] === positions[start] - 1) start--;
    runs.push(start === end ? `[${positions[end]}]` : `[${positions[end]}:${positions[start]}]`);
  }
  return runs.length > 6 ? `${runs.slice(0, 6).join(", ")} and more` : runs.join(", ");
}

export function drivenTwice(name: string, span: Span, other: Span): never {
  const message = `\`${name}\` is driven twice: here and on line ${positionOf(other).line}`;
  const help =
    span.start === other.start
      ? "every round of the loop drives it; give it an index, or move the statement out"
      : "remove one driver, choose between them with `mux`, or declare it as a `bus`";
  return fail("multiple-drivers", span, message, help);
}

export class Wire extends Binding {
  /** A statement that may have been its driver went wrong. */
  excused = false;
  private readonly drivers: (Span | undefined)[] = [];
  private readonly sources: Nets[] = [];

  /** `site.label` is the wire's name in the netlist. */
  constructor(
    name: Name,
    readonly role: Wires["role"],
    readonly site: Site,
    typeOf: () => Type,
  ) {
    super(name, false, site.problems, () => {
      const type = typeOf();
      const builder = type.width > 0 ? site.body?.builder : undefined;
      if (role === "in") return word(type, builder?.input(site.label, type, name.span) ?? []);
      const nets = site.wire(type.width, name.span);
      const shown = role === "out" || role === "wire" ? role : "bus";
      builder?.signal({ name: site.label, role: shown, type, nets, span: name.span });
      return word(type, nets);
    });
  }

  get word(): Word {
    return this.force() as Word;
  }

  get isBus(): boolean {
    return this.role in RESOLVERS;
  }

  /** Notes that the statement at `span` drives `nets`, which are some of this wire's own. */
  claim(nets: Nets, span: Span): void {
    const { name } = this.name;
    if (this.role === "in")
      fail(
        "multiple-drivers",
        span,
        `\`${name}\` is an input, so it is driven from outside`,
        "declare it with `out`, or use another name",
      );
    const first = this.word.nets[0];
    let clash: Span | undefined;
    for (const net of nets) {
      clash ??= this.drivers[net - first];
      this.drivers[net - first] ??= span;
    }
    if (clash && !this.isBus) drivenTwice(name, span, clash);
  }

  drive(nets: Nets, source: Nets): void {
    if (!this.isBus) {
      this.site.body?.builder.connect(nets, source);
      return;
    }
    const all = this.word.nets;
    const padded = new Array<number>(all.length).fill(FLOATING);
    for (let i = 0; i < nets.length; i++) padded[nets[i] - all[0]] = source[i];
    this.sources.push(padded);
  }

  /** Joins a bus's drivers, or checks that a wire has them. */
  finish(): void {
    const { site, role, name } = this;
    if (role === "in" || this.state !== "done") return;
    const { nets } = this.word;
    if (role !== "out" && role !== "wire" && (role !== "bus" || this.drivers.length > 0)) {
      const idle = new Array<number>(nets.length).fill(role === "bus and" ? ONE : ZERO);
      const joined =
        this.sources.length > 0
          ? site.cell(RESOLVERS[role], this.sources, nets.length, name, undefined, site.label)
          : idle;
      site.body?.builder.connect(nets, joined);
      return;
    }
    const open: number[] = [];
    for (let i = 0; i < nets.length; i++) if (!this.drivers[i]) open.push(i);
    if (open.length === 0 || this.excused || site.names.excused) return;
    const what =
      open.length === nets.length
        ? `\`${name.name}\``
        : `${open.length > 1 ? "bits" : "bit"} ${describeBits(open)} of \`${name.name}\``;
    fail("undriven", name.span, `nothing drives ${what}`, `give it a value with \`${name.name} = ...\`, or remove it`);
  }
}
