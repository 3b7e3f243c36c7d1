// For reports that print the whole machine after every cycle.
import type { Nets } from "../../compiler/nets.ts";
import { fail } from "../../hdl/diagnostics.ts";
import type { Computer } from "./computer.ts";

const MOST_CHARACTERS = 100_000_000;

/** Reads a design's wires by their paths, and collects the blocks of text. */
export class CycleLog {
  private readonly computer: Computer;
  private readonly nets = new Map<string, Nets>();
  private readonly blocks: string[] = [];
  private size = 0;

  constructor(computer: Computer) {
    this.computer = computer;
  }

  /** A wire of up to 32 bits. */
  read(path: string): number {
    const nets = this.nets.get(path) ?? this.computer.netlist.signal(path).nets;
    this.nets.set(path, nets);
    return this.computer.number(nets) ?? 0;
  }

  add(lines: readonly string[]): void {
    const block = `${lines.join("\n")}\n`;
    this.blocks.push(block);
    this.size += block.length;
    if (this.size <= MOST_CHARACTERS) return;
    const message = `the report has passed ${MOST_CHARACTERS / 1e6} MB in cycle ${this.computer.cycles}`;
    fail("report-too-long", undefined, message, "check that the program halts, or end the run with --cycles N");
  }

  text(): string {
    return this.blocks.join("");
  }
}

/** Cuts a list into rows, of which the last may be short. */
export function inRows<T>(items: readonly T[], length: number): T[][] {
  return Array.from({ length: Math.ceil(items.length / length) }, (_, i) => items.slice(i * length, (i + 1) * length));
}
