// Each instruction as it retires, with the states that it passed through and the registers that it changed.
import type { Logic } from "../../compiler/logic.ts";
import { textOf } from "../../hdl/source.ts";
import type { Computer } from "./computer.ts";
import { Disassembler } from "./disassembler.ts";
import { Listing } from "./listing.ts";
import { hexOf, statesText } from "./notation.ts";
import { lineAt } from "./program.ts";
import type { Register } from "./wiring.ts";

export interface Traced {
  /** The cycle in which it retired. */
  readonly cycle: number;
  readonly address?: number;
  readonly text: string;
  /** One for each cycle since the instruction before. */
  readonly states: readonly string[];
  /** Values are in hex. */
  readonly changes: readonly (readonly [register: string, value: string])[];
}

/** A machine that waits, or never retires, must not fill the memory. */
const MOST_STATES = 1000;

export class Trace {
  private readonly computer: Computer;
  private readonly disassembler?: Disassembler;
  private readonly listing?: Listing;
  private readonly shown: readonly Register[];
  private values: Logic[];
  private states: string[] = [];
  private before: { state: string; pc?: number };

  constructor(computer: Computer) {
    this.computer = computer;
    const { target, program, wiring } = computer;
    this.disassembler = target.isa && new Disassembler(target, program);
    this.listing = target.isa && new Listing(computer);
    const plain = [wiring.pc, wiring.instruction].map((nets) => nets?.join());
    this.shown = wiring.registers.filter(({ storage }) => !("nets" in storage && plain.includes(storage.nets.join())));
    this.values = this.shown.map((register) => computer.readRegister(register));
    this.before = { state: statesText(computer), pc: computer.pc };
  }

  /** Call it after every cycle. Gives the instruction that the cycle completed; with no `retire` entry, each does. */
  cycle(): Traced | undefined {
    const { computer, disassembler, before } = this;
    const state = statesText(computer);
    if (state && this.states.length < MOST_STATES)
      this.states.push(computer.wiring.samplesFirst ? before.state : state);
    const retired = computer.wiring.retire ? computer.retired : {};
    this.before = { state, pc: retired ? computer.pc : before.pc };
    if (!retired) return undefined;

    const { pc: address = before.pc, word } = retired;
    let text: string | undefined;
    if (disassembler && word !== undefined) text = disassembler.wordText(word, address ?? 0);
    else if (address !== undefined) text = this.listing?.from(address, 1).at(0)?.text ?? this.sourceAt(address);
    const [old, states] = [this.values, this.states];
    this.values = this.shown.map((register) => computer.readRegister(register));
    this.states = [];
    const changes = this.shown.flatMap(({ name, alias = name, width }, i): [string, string][] => {
      const now = this.values[i];
      return now.value === old[i].value && now.unknown === old[i].unknown ? [] : [[alias, hexOf(now, width)]];
    });
    return { cycle: computer.cycles, address, text: text ?? "", states, changes };
  }

  /** For a machine with no `isa`, such as one whose program is microcode. */
  private sourceAt(address: number): string | undefined {
    const line = this.computer.program && lineAt(this.computer.program, address);
    return line && textOf(line.span);
  }

  line({ cycle, address, text, states, changes }: Traced): string {
    const place = address === undefined ? "" : this.computer.target.memory.formatAddress(address);
    const details = [states.join(" "), changes.map(([name, value]) => `${name}=${value}`).join(" ")];
    return `${`${String(cycle).padStart(6)}  ${place}  ${text.padEnd(24)}  ${details.filter(Boolean).join("  ")}`.trimEnd()}\n`;
  }
}
