// The instructions in a computer's memory, as they are now.
import { hexDigits } from "../../compiler/logic.ts";
import { positionOf } from "../../hdl/source.ts";
import type { Computer } from "./computer.ts";
import { Disassembler } from "./disassembler.ts";
import { joinUnits } from "./memory-map.ts";
import { labelsOf } from "./program.ts";

export interface ListingLine {
  readonly address: number;
  /** In hex. */
  readonly bits: string;
  readonly text: string;
  readonly label?: string;
  /** In the program's source, counted from 1. */
  readonly line?: number;
}

export class Listing {
  private readonly computer: Computer;
  private readonly disassembler: Disassembler;
  private readonly labels: Map<number, string>;
  private readonly lines: Map<number, number>;

  constructor(computer: Computer) {
    const { target, program } = computer;
    this.computer = computer;
    this.disassembler = new Disassembler(target, program);
    this.labels = labelsOf(program);
    const code = program?.lines.filter(({ kind }) => kind === "instruction") ?? [];
    this.lines = new Map(code.map(({ address, span }) => [address, positionOf(span).line]));
  }

  /** Up to `count` instructions from an address on, not past `end` or the memory's. */
  from(start: number, count: number, end = Number.POSITIVE_INFINITY): ListingLine[] {
    const { computer, disassembler } = this;
    const { memory, isa } = computer.target;
    const unitAt = (at: number): bigint | undefined =>
      memory.find("program", at) ? computer.readUnit(at, "program") : undefined;
    const shortest = Math.min(...(isa?.instructions ?? []).map(({ length }) => length));
    const found: ListingLine[] = [];
    for (let address = start; found.length < count && address < end && memory.find("program", address); ) {
      const layout = memory.layout("program", address);
      const decoded = disassembler.decodeAt(address, unitAt);
      const length = decoded?.length ?? (Number.isFinite(shortest) ? Math.ceil(shortest / layout.unit) : 1);
      const units = Array.from({ length }, (_, i) => unitAt(address + i) ?? 0n);
      found.push({
        address,
        bits: hexDigits(joinUnits(units, layout), length * layout.unit),
        text: decoded ? disassembler.text(decoded) : "?",
        label: this.labels.get(address),
        line: this.lines.get(address),
      });
      address += length;
    }
    return found;
  }

  /** Where the program has instructions; for object code, all that it put in the program's memory. */
  get whole(): ListingLine[] {
    if (this.lines.size > 0) return [...this.lines.keys()].flatMap((address) => this.from(address, 1));
    const segments = this.computer.program?.segments.filter(({ space }) => space === "program") ?? [];
    return segments.flatMap(({ address, units }) => this.from(address, units.length, address + units.length));
  }
}
