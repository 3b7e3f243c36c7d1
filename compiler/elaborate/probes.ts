// The logic behind a machine's entries. It taps the design's wires and drives none of them.
import { fail } from "../../hdl/diagnostics.ts";
import type { Span } from "../../hdl/source.ts";
import type { Expression } from "../../hdl/syntax.ts";
import type { Definition } from "../design.ts";
import { ATTENTION, type EntryValue, PROBE_SCOPE, type Taking } from "../machine.ts";
import { constantNets, type Nets, ONE, ZERO } from "../nets.ts";
import { bits, type Type } from "../types.ts";
import { expected, fit, integerOf, joined, plain, stringOf, wordOf } from "./conversions.ts";
import { evaluate } from "./expressions.ts";
import { viewOf } from "./hierarchy.ts";
import type { Provider } from "./names.ts";
import { Body, Site } from "./site.ts";
import { type Value, type Word, word } from "./values.ts";

const COUNTER_BITS = 48;

export class Probes {
  readonly body = new Body();
  /** The top module's wires and parts, by name. */
  readonly provider: Provider;
  private readonly taps = new Map<string, Word>();
  private readonly events: Nets[] = [];
  private clock?: Nets;
  private reset: Nets = [ZERO];

  constructor(private readonly top: Definition) {
    const view = viewOf(top, {
      signal: (path, { type, span }) => this.tap(path, type, span),
      memory: (name, memory) => ({ kind: "memory", memory: { ...memory, name }, priorities: new Set() }),
    });
    this.provider = { get: view.member, names: view.names };
  }

  private tap(path: string, type: Type, span: Span): Word {
    const tap = this.taps.get(path) ?? word(type, this.body.builder.input(path, type, span));
    this.taps.set(path, tap);
    return tap;
  }

  /** The path by which the tools can find a word: its own if it is a wire of the design. */
  private pathOf({ type, nets }: Word, label: string, span: Span): string {
    for (const [path, tap] of this.taps) if (tap.nets === nets && tap.type === type) return path;
    const name = this.body.builder.signals.has(label) ? this.body.fresh(label) : label;
    this.body.builder.signal({ name, role: "wire", type, nets, span });
    return `${PROBE_SCOPE}.${name}`;
  }

  private register(site: Site, d: Nets, span: Span): Nets {
    const usual = this.top.signals.get("clk");
    this.clock ??= usual && this.tap("clk", usual.type, span).nets;
    if (!this.clock)
      fail(
        "missing-entry",
        span,
        "this is taken at a clock edge, but there is no `clk`",
        "add `clock = ...` to the machine",
      );
    return site.cell("dff", [d, this.clock, [ONE], this.reset, [ZERO]], d.length, { span }, { init: 0n });
  }

  private counter(site: Site, step: Nets, span: Span): Word {
    if (step.length > COUNTER_BITS)
      fail("width-mismatch", span, "this is too wide to count", `take at most ${COUNTER_BITS} bits`);
    const total = site.wire(COUNTER_BITS, span);
    const addend = joined([step, constantNets(0n, COUNTER_BITS - step.length)]);
    const next = site.cell("add", [total, addend, [ZERO]], COUNTER_BITS, { span });
    this.body.builder.connect(total, this.register(site, next, span));
    return word(bits(COUNTER_BITS), total);
  }

  /** The `clock` and `reset` entries must be taken before any other. */
  take(site: Site, key: string, node: Expression, taking: Taking): EntryValue {
    const { span } = node;
    const found = evaluate(site, node);
    if (taking === "part" && found.kind === "instance" && found.path) return { kind: "part", path: found.path };
    const value: Value = plain(found, span);
    if (taking === "text" || (taking === "either" && value.kind === "text"))
      return { kind: "text", text: stringOf(value, span) };
    if (taking === "number") return { kind: "number", value: integerOf(value, span) };
    if (taking === "storage" && value.kind === "memory") return { kind: "memory", path: value.memory.name };
    const isBit = taking === "event" || key === "clock" || key === "reset";
    const wire = isBit ? fit(value, bits(1), span, `\`${key}\``) : wordOf(value, span);
    const live = isBit && value.kind === "word" ? value : wire;
    if (key === "clock") this.clock = wire.nets;
    if (key === "reset") this.reset = wire.nets;
    if (["live", "either", "part", "storage", "pin"].includes(taking)) {
      const path = this.pathOf(live, site.label, span);
      if (taking === "pin" && !this.top.inputs.some(({ name }) => name === path))
        expected(
          `an input of ${this.top.name}`,
          value,
          span,
          "the tools drive this wire, so name one of the top module's inputs",
        );
      return { kind: "signal", path };
    }
    const sampled = word(wire.type, this.register(site, wire.nets, span));
    if (taking === "event") this.events.push(sampled.nets);
    if (taking !== "counted") return { kind: "signal", path: this.pathOf(sampled, site.label, span) };
    const path = this.pathOf(this.counter(site, wire.nets, span), site.label, span);
    return { kind: "signal", path, step: this.pathOf(sampled, `${site.label}_step`, span) };
  }

  finish(site: Site, span: Span): Definition {
    const { events, body } = this;
    const label = ATTENTION.slice(PROBE_SCOPE.length + 1);
    const nets =
      events.length > 1
        ? new Site(site.compilation, site.names, body, label).cell("or", events, 1, { span })
        : (events[0] ?? [ZERO]);
    body.builder.signal({ name: label, role: "wire", type: bits(1), nets, span });
    body.runPostponed(site.problems);
    return body.builder.finish(PROBE_SCOPE, span);
  }
}
