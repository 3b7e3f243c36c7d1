// A Pep computer with no operating system, beside the plain model, over the same memory of random bytes.
import { diskFiles } from "../../../cli/disk.ts";
import { flatten } from "../../../compiler/flatten.ts";
import { known } from "../../../compiler/logic.ts";
import { loadDesign } from "../../../machines/catalog.ts";
import { targetOf } from "../../../machines/dialects.ts";
import { Computer } from "../../../machines/toolchain/computer.ts";
import type { Target } from "../../../machines/toolchain/target.ts";
import type { Engine } from "../../../runtime/simulator.ts";
import { LAYOUTS, type PepName, PlainPep } from "../../reference/pep.ts";
import { seeded } from "../../support/seeded.ts";

const targets = new Map<string, Target>();

export function pepTarget(name: string, set: Record<string, string> = {}): Target {
  const key = JSON.stringify([name, set]);
  if (!targets.has(key)) targets.set(key, targetOf(flatten(loadDesign(name, { files: diskFiles, set }))));
  return targets.get(key) as Target;
}

const EDGES = [0, 1, 2, 0x7f, 0x80, 0xff, 0x100, 0x4000, 0x7fff, 0x8000, 0x8001, 0xff00, 0xfffe, 0xffff];
const REGISTERS = ["a", "x", "sp", "pc", "nzvc"] as const;

export type State = Partial<Record<(typeof REGISTERS)[number], number>>;

export class Lockstep {
  readonly below;
  readonly model: PlainPep;
  readonly computer: Computer;
  /** Where the two parted, if they did. */
  readonly differences: string[] = [];
  readonly seen = new Set<number>();
  private readonly timer: number;
  private slice = 0;
  /** To undo the store that turns Pep/10 off. */
  private readonly spare = new Uint8Array(0x10000);

  constructor(name: PepName, set: Record<string, string>, engine: Engine, seed: number) {
    this.below = seeded(seed);
    this.timer = Number(set.TIME_SLICE ?? 0);
    const [memory, input] = [0x10000, 20_000].map((length) => Uint8Array.from({ length }, () => this.below(256)));
    // The system stack and the handler are in RAM, so that frames are kept and traps can be planted.
    memory[LAYOUTS[name].systemStack] = 0x70;
    memory[LAYOUTS[name].trap] = 0x60;
    this.model = new PlainPep(name, memory, input);
    const target = pepTarget(name, set);
    const { index, unitsPerWord } = target.memory.regions[0];
    const install = ({ simulator }: Computer) => {
      for (let at = 0; at < 0x10000; at += unitsPerWord) {
        let word = 0n;
        for (let i = 0; i < unitsPerWord; i++) word = (word << 8n) | BigInt(memory[at + i]);
        simulator.writeWord(index, at / unitsPerWord, known(word));
      }
    };
    const { syntax, microcode } = target.dialect;
    this.computer = new Computer({ ...target, dialect: { syntax, microcode, install } }, { engine, input });
    this.computer.run(200, this.begins);
  }

  private get begins() {
    return this.computer.netlist.signal("control.begins").nets;
  }

  /** An edge case, an address near a port or the ROM, or any word. */
  word(): number {
    const { rom, ports } = LAYOUTS[this.model.name];
    const places = [rom[0], ...ports.slice(0, 2)];
    const kind = this.below(8);
    if (kind < 3) return EDGES[this.below(EDGES.length)];
    return kind === 3 ? (places[this.below(places.length)] - this.below(3)) & 0xffff : this.below(0x10000);
  }

  set(state: State): void {
    Object.assign(this.model, state);
    for (const [name, value] of Object.entries(state)) this.computer.writeRegister(name, BigInt(value));
  }

  /** Puts bytes at the PC. */
  plant(...bytes: number[]): void {
    for (const [i, byte] of bytes.entries()) {
      const address = (this.model.pc + i) & 0xffff;
      this.model.memory[address] = byte;
      this.computer.writeUnit(address, BigInt(byte & 0xff));
    }
  }

  /** One instruction, or one interrupt. One that stops the machine is compared and then undone. */
  step(): void {
    const { model, computer } = this;
    const before = Object.fromEntries(REGISTERS.map((name) => [name, model[name]]));
    const [specifier, { taken }, printed] = [model.memory[model.pc], model, model.output.length];
    const counts = this.timer > 0 && !model.inRom(model.pc);
    const interrupted = counts && this.slice === this.timer;
    const memory = model.name === "pep10" ? this.spare : model.memory;
    memory.set(model.memory);
    if (interrupted) model.trap(0, Number(computer.readRegister("ir").value & 0xffffn));
    else model.step();
    const saved = model.stop && computer.snapshot();
    const { instructions } = computer;
    computer.run(1);
    computer.run(2000, this.begins);

    const state = (read: (name: (typeof REGISTERS)[number]) => unknown) => (model.stop ? [] : REGISTERS.map(read));
    const retires = Number(!interrupted && model.stop !== "error");
    const expected = `${state((name) => model[name])} ${model.stop} ${retires} ${model.taken} ${model.output.slice(printed)}`;
    const actual = [
      state((name) => computer.value(this.netsOf(name))),
      computer.stop?.reason,
      computer.instructions - instructions,
      model.input.length - computer.console.unread.length,
      Array.from(computer.console.outputFrom(printed)),
    ].map(String);
    if (actual.join(" ") !== expected)
      this.differences.push(
        `${specifier.toString(16)} from ${JSON.stringify(before)}: ${actual.join(" ")}, not ${expected}`,
      );
    if (!interrupted) this.seen.add(specifier);
    if (counts && !saved) this.slice = interrupted ? 0 : this.slice + 1;
    if (!saved) return;
    computer.restore(saved);
    model.memory.set(memory);
    model.output.length = printed;
    Object.assign(model, before, { taken, stop: undefined });
    this.set({ pc: this.below(0xf000) });
  }

  private netsOf(name: string) {
    const storage = this.computer.wiring.registers.find((one) => one.name === name)?.storage;
    return storage && "nets" in storage ? storage.nets : undefined;
  }

  /** Every instruction specifier once, from random registers. */
  sweep(): void {
    for (let specifier = 0; specifier < 256; specifier++) {
      const pc = this.below(4) === 0 ? this.below(0xf0) * 256 + 0xfc + this.below(4) : this.below(0xf000);
      this.set({ a: this.word(), x: this.word(), sp: this.word(), pc, nzvc: this.below(16) });
      const operand = this.word();
      this.plant(specifier, operand >> 8, operand);
      this.step();
    }
  }

  /** Lets both run the random bytes as a program. Code at a port is left out: the two-byte bus fetches ahead. */
  roam(count: number): void {
    const [port] = LAYOUTS[this.model.name].ports;
    for (let i = 0; i < count; i++) {
      if (this.model.pc === port - 1) this.set({ pc: 0 });
      if (this.below(40) === 0) this.set({ pc: this.below(0xf000) });
      this.step();
    }
  }

  compareMemory(): void {
    const wrong = this.model.memory.findIndex((byte, at) => BigInt(byte) !== this.computer.readUnit(at));
    if (wrong >= 0) this.differences.push(`memory differs at ${wrong.toString(16)}`);
  }
}
