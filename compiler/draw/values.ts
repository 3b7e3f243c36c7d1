// Reads a sample, and writes values as text.
import { CELL_KINDS } from "../cells/kinds.ts";
import { type Logic, logicDigits, ones } from "../logic.ts";
import { FIRST_NET, type Nets, UNKNOWN } from "../nets.ts";
import type { Type } from "../types.ts";
import type { Diagram, Format, Radix, Sample } from "./diagram.ts";

const LONGEST_VALUE = 34;

export function formatOf(type: Type): Format {
  if (type.kind === "enum") return { members: new Map([...type.members].map(([name, code]) => [code, name])) };
  if (type.kind !== "bundle") return {};
  return {
    fields: type.fields.map(({ name, offset, type }) => ({ name, offset, width: type.width, format: formatOf(type) })),
  };
}

export function valueText({ value, unknown }: Logic, width: number, format: Format, radix: Radix): string {
  const member = unknown ? undefined : format.members?.get(value);
  if (member !== undefined) return member;
  if (unknown === ones(width) && (value === 0n || value === unknown)) return value ? "X" : "Z";
  const digits = logicDigits({ value, unknown }, width).toUpperCase();
  if (width === 1) return digits;
  if (radix === "binary") return `0b${digits}`;
  if (!unknown && radix !== "hex") return `${radix === "signed" ? BigInt.asIntN(width, value) : value}`;
  const nibbles = digits.match(/.{1,4}?(?=(.{4})*$)/g) ?? [];
  const hex = (bits: string) => (/^Z+$/.test(bits) ? "Z" : /[XZ]/.test(bits) ? "X" : Number(`0b${bits}`).toString(16));
  return `0x${nibbles.map(hex).join("")}`;
}

/** The characters to leave free for a word's value. A bundle's is too long to stand on its wire. */
export function longestValue(width: number, format: Format, radix: Radix): number {
  if (format.fields) return 0;
  if (format.members)
    return Math.min(LONGEST_VALUE, Math.max(1, ...[...format.members.values()].map((one) => one.length)));
  if (width > 64) return 18;
  const extremes = [ones(width), 1n << BigInt(width - 1)].map((value) => ({ value, unknown: 0n }));
  const texts = [...extremes, { value: 1n, unknown: 1n }].map((one) => valueText(one, width, format, radix));
  return Math.min(LONGEST_VALUE, Math.max(...texts.map(({ length }) => length)));
}

/** A line for each field of a bundle, or else one line. */
export function valueLines(logic: Logic, width: number, format: Format, radix: Radix): string[] {
  if (!format.fields) return [valueText(logic, width, format, radix)];
  return format.fields.flatMap((field) => {
    const cut = (word: bigint): bigint => (word >> BigInt(field.offset)) & ones(field.width);
    const lines = valueLines(
      { value: cut(logic.value), unknown: cut(logic.unknown) },
      field.width,
      field.format,
      radix,
    );
    return lines.map((line) => `${field.name}${field.format.fields ? "." : " = "}${line}`);
  });
}

/** The level of every net in a diagram at one moment: 0, 1, 2 for Z or 3 for X, as the constant nets are numbered. */
export class Levels {
  private readonly levels = new Map<number, number>();

  constructor({ nets, derived }: Diagram, sample: Sample) {
    this.write(nets, sample.values);
    // One pass settles the gates, unless a word feeds some of its own bits.
    for (let changed = derived.length > 0, passes = 0; changed && passes < 256; passes++) {
      changed = false;
      for (const cell of derived) {
        const inputs = cell.inputs.map((input) => this.read(input));
        const output = CELL_KINDS[cell.kind].evaluate?.(inputs, cell);
        const outputNets = Array.from({ length: cell.width }, (_, bit) => cell.output + bit);
        if (output && this.write(outputNets, output)) changed = true;
      }
    }
  }

  level(net: number): number {
    return net < FIRST_NET ? net : (this.levels.get(net) ?? UNKNOWN);
  }

  read(nets: Nets): Logic {
    let [values, unknowns] = ["0b0", "0b0"];
    for (let i = nets.length - 1; i >= 0; i--) {
      const level = this.level(nets[i]);
      values += level & 1;
      unknowns += level >> 1;
    }
    return { value: BigInt(values), unknown: BigInt(unknowns) };
  }

  /** Returns whether anything changed. */
  private write(nets: Nets, logic: Logic): boolean {
    const digits = logicDigits(logic, nets.length);
    let changed = false;
    for (let i = 0; i < nets.length; i++) {
      const level = "01zx".indexOf(digits[nets.length - 1 - i]);
      changed ||= level !== this.level(nets[i]);
      this.levels.set(nets[i], level);
    }
    return changed;
  }
}
