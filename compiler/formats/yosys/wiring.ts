// The numbered bits of one Yosys module, as nets.
import type { Span } from "../../../hdl/source.ts";
import { DefinitionBuilder } from "../../builder.ts";
import { FLOATING, type Nets, ONE, ZERO } from "../../nets.ts";
import type { Bit, JsonObject } from "./json.ts";

/** Yosys writes `x` where the value does not matter. */
const CONSTANTS = { "0": ZERO, "1": ONE, x: ZERO, z: FLOATING };

interface Drivers {
  readonly nets: number[];
  /** Which words they came in, so that bits which share them can share a bus. */
  words: string;
}

export class Wiring {
  readonly builder = new DefinitionBuilder();
  /** Shared, so that all that runs on the falling edge of one clock has the same clock. */
  readonly inverses = new Map<number, number>();
  private readonly wires = new Map<number, number>();
  private readonly drivers = new Map<number, Drivers>();
  private readonly starts = new Map<Bit, string>();
  private words = 0;

  constructor(netnames: readonly JsonObject[]) {
    for (const netname of netnames) {
      const digits = netname.object("attributes").digits("init");
      if (digits === "") continue;
      for (const [i, bit] of netname.bits("bits").entries())
        if (/[01]/.test(digits[i])) this.starts.set(bit, digits[i]);
    }
  }

  nets(bits: readonly Bit[]): number[] {
    return bits.map((bit) => {
      if (typeof bit === "string") return CONSTANTS[bit];
      const wire = this.wires.get(bit) ?? this.builder.wire(1)[0];
      this.wires.set(bit, wire);
      return wire;
    });
  }

  /** The digits that these bits hold at power-up, least significant first. */
  initial(bits: readonly Bit[]): string {
    return bits.map((bit) => this.starts.get(bit) ?? "x").join("");
  }

  drive(bits: readonly Bit[], nets: Nets): void {
    const word = this.words++;
    for (const [i, bit] of bits.entries()) {
      if (typeof bit === "string" || nets[i] === FLOATING) continue;
      const drivers = this.drivers.get(bit) ?? { nets: [], words: "" };
      drivers.nets.push(nets[i]);
      drivers.words += `${word},`;
      this.drivers.set(bit, drivers);
    }
  }

  /** What drives these bits so far, through a bus where there are several drivers. They are undriven afterwards. */
  resolve(bits: readonly Bit[], nameOf: (bit: Bit) => string, span: Span): number[] {
    const nets = bits.map((bit) => (typeof bit === "string" ? CONSTANTS[bit] : FLOATING));
    const shared = new Map<string, { at: number; nets: number[] }[]>();
    for (const [at, bit] of bits.entries()) {
      const drivers = typeof bit === "number" ? this.drivers.get(bit) : undefined;
      if (drivers?.nets.length === 1) [nets[at]] = drivers.nets;
      else if (drivers) {
        const members = shared.get(drivers.words) ?? [];
        members.push({ at, nets: drivers.nets });
        shared.set(drivers.words, members);
      }
    }
    for (const members of shared.values()) {
      const inputs = members[0].nets.map((_, driver) => members.map((member) => member.nets[driver]));
      const name = nameOf(bits[members[0].at]);
      const bus = this.builder.cell({ kind: "bus", inputs, width: members.length, name, span });
      for (const [i, { at }] of members.entries()) nets[at] = bus[i];
    }
    for (const bit of bits) if (typeof bit === "number") this.drivers.delete(bit);
    return nets;
  }

  /** Joins every bit to its drivers. */
  connect(nameOf: (bit: Bit) => string, span: Span): void {
    const bits = [...this.drivers.keys()];
    this.builder.connect(this.nets(bits), this.resolve(bits, nameOf, span));
  }
}
