// One Yosys cell while it is built from Latchwork's components.
import type { Attributes, Gate, Kind, Row } from "../../cells/cell.ts";
import { constantNets, type Nets, ONE, ZERO } from "../../nets.ts";
import { type Bit, type JsonObject, malformed } from "./json.ts";
import type { Wiring } from "./wiring.ts";

export function resize(nets: Nets, width: number, signed = false): number[] {
  const fill = signed && nets.length > 0 ? nets[nets.length - 1] : ZERO;
  return Array.from({ length: width }, (_, i) => nets[i] ?? fill);
}

export function repeat(net: number, width: number): number[] {
  return new Array<number>(width).fill(net);
}

export class YosysCell {
  readonly type: string;
  readonly parameters: JsonObject;
  readonly connections: JsonObject;
  private placed = 0;
  private named = false;

  constructor(
    readonly json: JsonObject,
    readonly name: string,
    readonly wiring: Wiring,
  ) {
    this.type = json.text("type");
    this.parameters = json.object("parameters");
    this.connections = json.object("connections");
  }

  has(port: string): boolean {
    return this.connections.entries.has(port);
  }

  bits(port: string, width?: number): Bit[] {
    const bits = this.connections.bits(port);
    if (bits.length === (width ?? bits.length)) return bits;
    return malformed(this.json.span, `port ${port} of this ${this.type} has ${bits.length} bits, not ${width}`);
  }

  port(port: string, width?: number): number[] {
    return this.wiring.nets(this.bits(port, width));
  }

  flag(parameter: string): boolean {
    return this.parameters.digits(parameter).includes("1");
  }

  /** The component that gives the result takes the cell's own name. */
  drive(bits: readonly Bit[], nets: Nets): void {
    const { cells, cellNames } = this.wiring.builder;
    const last = cells.count - 1;
    if (this.placed > 0 && cells.outputs.data[last] === nets[0] && !this.named) {
      cellNames[last] = this.name;
      this.named = true;
    }
    this.wiring.drive(bits, resize(nets, bits.length));
  }

  place(kind: Kind, inputs: readonly Nets[], width: number, attributes?: Attributes, rise?: number): number[] {
    const name = `${this.name}$${++this.placed}`;
    return this.wiring.builder.cell({ kind, inputs, width, name, span: this.json.span, attributes, rise });
  }

  gate(kind: Gate, ...inputs: Nets[]): number[] {
    return this.place(kind, inputs, inputs[0].length);
  }

  /** A gate that is only part of how Yosys spells a cell, such as a polarity, and so takes no time. */
  glue(kind: Gate, ...inputs: Nets[]): number[] {
    return this.place(kind, inputs, inputs[0].length, undefined, 0);
  }

  /** A control input, made active high. */
  control(net: number, high: boolean): number {
    if (high) return net;
    const inverse = this.wiring.inverses.get(net) ?? this.glue("not", [net])[0];
    this.wiring.inverses.set(net, inverse);
    return inverse;
  }

  reduce(kind: Gate, nets: Nets): number {
    const bits = nets.length > 0 ? Array.from(nets) : [kind === "and" ? ONE : ZERO];
    if (bits.length === 1) return kind === "nor" || kind === "xnor" ? this.gate("not", bits)[0] : bits[0];
    return this.place(
      kind,
      bits.map((net) => [net]),
      1,
    )[0];
  }

  both(a: number, b: number): number {
    if (a === ZERO || b === ZERO) return ZERO;
    return a === ONE ? b : b === ONE ? a : this.glue("and", [a], [b])[0];
  }

  choose(select: number, low: Nets, high: Nets): number[] {
    if (select === ZERO || select === ONE) return Array.from(select === ONE ? high : low);
    return this.place("mux", [[select], low, high], low.length);
  }

  /** The first way when no bit of `select` is set, and otherwise the way after that bit's number. */
  chooseOneHot(select: Nets, ways: readonly Nets[]): Nets {
    if (select.length < 2) return this.choose(select[0] ?? ZERO, ways[0], ways[1]);
    const rows = Array.from(
      select,
      (_, i): Row => ({ mask: 1n << BigInt(i), value: 1n << BigInt(i), output: BigInt(i + 1) }),
    );
    const index = this.place("table", [select], select.length.toString(2).length, { rows, otherwise: 0n });
    return this.place("mux", [index, ...ways], ways[0].length);
  }

  compare(kind: "eq" | "ne" | "lt" | "lts", a: Nets, b: Nets): number {
    return this.place(kind, [resize(a, a.length || 1), resize(b, b.length || 1)], 1)[0];
  }

  add(a: Nets, b: Nets, carry = ZERO): number[] {
    return this.place("add", [a, b, [carry]], a.length);
  }

  subtract(a: Nets, b: Nets): number[] {
    return this.place("sub", [a, b], a.length);
  }

  negate(a: Nets): number[] {
    return this.subtract(constantNets(0n, a.length), a);
  }

  /** As wide as `a`. Leading zeros would only make the multiplier bigger. */
  multiply(a: Nets, b: Nets): number[] {
    const [left, right] = [a, b].map((nets) => nets.slice(0, nets.findLastIndex((net) => net !== ZERO) + 1 || 1));
    return resize(this.place("mul", [left, right], left.length + right.length), a.length);
  }
}
