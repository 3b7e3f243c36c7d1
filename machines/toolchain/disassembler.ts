// Bits back to assembly text, from the same `isa`.

import type { Instruction, Isa, IsaField } from "../../compiler/isa.ts";
import { hexDigits } from "../../compiler/logic.ts";
import type { Syntax } from "./dialect.ts";
import { joinUnits, type Layout } from "./memory-map.ts";
import { labelsOf, type Program, type Segment } from "./program.ts";
import { isaOf, type Target } from "./target.ts";

export interface Decoded {
  readonly instruction: Instruction;
  /** As wide as the `isa`; a short instruction is its top bits. */
  readonly word: bigint;
  readonly address: number;
  /** In addresses. */
  readonly length: number;
  /** The value of each placeholder. A target is given as its address. */
  readonly operands: ReadonlyMap<IsaField, bigint>;
  /** False if bits are set that the text does not tell of. */
  readonly exact: boolean;
}

function operandOf({ operand, offset, width }: IsaField, word: bigint, address: bigint): bigint {
  const raw = BigInt.asUintN(width, word >> BigInt(offset));
  if (operand.kind === "signed") return BigInt.asIntN(width, raw);
  if (operand.kind === "relative")
    return address + BigInt(operand.from) + BigInt.asIntN(width, raw) * BigInt(operand.scale);
  if (operand.kind !== "absolute") return raw;
  return address - (address % (BigInt(operand.scale) << BigInt(width))) + raw * BigInt(operand.scale);
}

function fixedBits({ mask }: Instruction): number {
  return mask.toString(2).replaceAll("0", "").length;
}

export class Disassembler {
  private readonly target: Target;
  private readonly isa: Isa;
  private readonly syntax: Syntax;
  private readonly labels: Map<number, string>;
  /** A special case, such as a `nop` that is a shift by 0, comes before the general one. */
  private readonly instructions: readonly Instruction[];

  /** Targets are shown by the program's labels, where it has them. */
  constructor(target: Target, program?: Program) {
    this.target = target;
    this.isa = isaOf(target);
    this.syntax = target.dialect.syntax(target, []);
    this.labels = labelsOf(program);
    this.instructions = this.isa.instructions.toSorted((a, b) => fixedBits(b) - fixedBits(a));
  }

  private match(address: number, wordFor: (instruction: Instruction) => bigint | undefined): Decoded | undefined {
    const { unit } = this.target.memory.layout("program", address);
    for (const instruction of this.instructions) {
      const word = wordFor(instruction);
      if (word === undefined || (word & instruction.mask) !== instruction.value) continue;
      const operands = new Map<IsaField, bigint>();
      let [untold, spelled] = [word & ~instruction.mask, true];
      for (const piece of instruction.syntax) {
        if (typeof piece === "string" || !piece.field) continue;
        const { operand, width, offset } = piece.field;
        const value = operandOf(piece.field, word, BigInt(address));
        operands.set(piece.field, value);
        untold &= ~(BigInt.asUintN(width, -1n) << BigInt(offset));
        spelled &&= operand.kind !== "names" || operand.names.spellings[Number(value)] !== undefined;
      }
      const length = Math.ceil(instruction.length / unit);
      if (spelled) return { instruction, word, address, length, operands, exact: untold === 0n };
    }
    return undefined;
  }

  /** An instruction register's value, fetched from `address`. */
  decode(word: bigint, address: number): Decoded | undefined {
    return this.match(address, () => word);
  }

  /** The instruction in memory at an address. `unitAt` gives nothing where memory ends. */
  decodeAt(address: number, unitAt: (address: number) => bigint | undefined): Decoded | undefined {
    const layout = this.target.memory.layout("program", address);
    const units: bigint[] = [];
    for (let unit = unitAt(address); unit !== undefined; unit = unitAt(address + units.length)) {
      if (units.push(unit) * layout.unit >= this.isa.width) break;
    }
    const words = units.map((_, i) => joinUnits(units.slice(0, i + 1), layout));
    return this.match(address, ({ length }) => {
      const bits = words.at(Math.ceil(length / layout.unit) - 1);
      return bits === undefined ? undefined : bits << BigInt(this.isa.width - length);
    });
  }

  private number(value: bigint, bits = 0): string {
    return value < 0n ? String(value) : this.syntax.spelling.hex(hexDigits(value, bits));
  }

  private operandText({ operand, width }: IsaField, value: bigint, labels: ReadonlyMap<number, string>): string {
    if (operand.kind === "names") return operand.names.spellings[Number(value)] ?? "";
    if (operand.kind === "relative" || operand.kind === "absolute")
      return labels.get(Number(value)) ?? this.number(value);
    return operand.kind === "signed" || value < 256n ? String(value) : this.number(value, width);
  }

  text({ instruction, operands }: Decoded, labels: ReadonlyMap<number, string> = this.labels): string {
    const pieces = instruction.syntax.map((piece) => {
      if (typeof piece === "string") return piece;
      return piece.field ? this.operandText(piece.field, operands.get(piece.field) ?? 0n, labels) : "";
    });
    return pieces.join("");
  }

  /** The text of an instruction register's value, or its bits in hex if it is no instruction. */
  wordText(word: bigint, address: number): string {
    const decoded = this.decode(word, address);
    return decoded ? this.text(decoded) : `(${hexDigits(word, this.isa.width)})`;
  }

  private rowsOf({ space, address: start, units }: Segment): Row[] {
    const layout = this.target.memory.layout(space, start);
    const shortest = Math.min(...this.instructions.map(({ length }) => Math.ceil(length / layout.unit)));
    const step = space === "program" ? shortest : (this.target.memory.find(space, start)?.unitsPerWord ?? 1);
    const rows: Row[] = [];
    for (let at = 0; at < units.length; ) {
      const decoded = space === "program" ? this.decodeAt(start + at, (address) => units[address - start]) : undefined;
      let length = Math.min(decoded?.length ?? step, units.length - at);
      const asData = !decoded?.exact;
      while (asData && length > 1 && !this.syntax.spelling.data(length * layout.unit, this.target)) length--;
      rows.push({ address: start + at, units: units.slice(at, at + length), layout, decoded });
      at += length;
    }
    return rows;
  }

  /** A whole program, as source that assembles to the same bits. */
  listing(program: Program): string {
    const { spelling, comments, directives } = this.syntax;
    const { memory } = this.target;
    const parts = program.segments.map((segment) => ({ ...segment, rows: this.rowsOf(segment) }));
    const code = parts.filter(({ space }) => space === "program").flatMap(({ rows }) => rows);
    const starts = new Set(code.map(({ address }) => address));
    const labels = new Map([...this.labels].filter(([address]) => starts.has(address)));
    for (const [{ operand }, value] of code.flatMap(({ decoded }) => (decoded?.exact ? [...decoded.operands] : []))) {
      const isTarget = (operand.kind === "relative" || operand.kind === "absolute") && starts.has(Number(value));
      if (isTarget && !labels.has(Number(value))) labels.set(Number(value), `L${value.toString(16)}`);
    }
    const lines: string[] = [];
    const add = (text: string, label = ""): number => lines.push(`${label.padEnd(7)} ${text}`);
    if (spelling.preamble) add(spelling.preamble);
    if (program.entry !== undefined && ".entry" in directives) add(`.entry ${this.number(BigInt(program.entry))}`);
    let [current, next] = ["program", memory.regionsOf("program").at(0)?.base];
    for (const { space, address: start, units, rows } of parts) {
      const section = space === "program" ? ".text" : ".data";
      if (space !== current && section in directives) add(section);
      if (space !== current || start !== next) add(`${spelling.origin} ${this.number(BigInt(start))}`);
      [current, next] = [space, start + units.length];
      for (const { address, units, layout, decoded } of rows) {
        const [value, bits] = [joinUnits(units, layout), units.length * layout.unit];
        const text = decoded?.exact
          ? this.text(decoded, labels)
          : `${spelling.data(bits, this.target) ?? ".word"} ${this.number(value, bits)}`;
        const acts = decoded && !decoded.exact ? `  acts as ${this.text(decoded, labels)}` : "";
        const label = space === "program" && labels.has(address) ? `${labels.get(address)}:` : "";
        const note = `${memory.formatAddress(address)}  ${hexDigits(value, bits)}${acts}`;
        add(`${text.padEnd(27)} ${comments[0]} ${note}`, label);
      }
    }
    if (spelling.end) add(spelling.end);
    return lines.map((line) => `${line}\n`).join("");
  }
}

interface Row {
  readonly address: number;
  readonly units: readonly bigint[];
  readonly layout: Layout;
  readonly decoded?: Decoded;
}
