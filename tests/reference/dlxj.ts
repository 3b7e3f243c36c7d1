// DLXJ as its programmer sees it, one instruction at a time, with the states of the lab's state graph.

const RAM = 0x1000_0000;
const DISPLAY = 0x2000_0000;

type Operation = [state: string, apply: (a: number, b: number) => number];

const ADD: Operation = ["add", (a, b) => a + b];
const SUB: Operation = ["sub", (a, b) => a - b];
const AND: Operation = ["and_1", (a, b) => a & b];
const OR: Operation = ["or_1", (a, b) => a | b];
const SLL: Operation = ["sll_1", (a, b) => a << b];
const SRL: Operation = ["srl_1", (a, b) => a >>> b];

const BY_FUNCTION: Record<number, Operation> = { 4: ADD, 6: SUB, 8: AND, 9: OR, 12: SLL, 14: SRL };
const BY_OPCODE: Record<number, Operation> = { 20: ADD, 22: SUB, 24: AND, 25: OR, 28: SLL, 30: SRL };

export class PlainDlxj {
  readonly registers = new Uint32Array(32);
  readonly rom = new Uint32Array(1024);
  readonly ram = new Uint32Array(1024);
  readonly shown: number[] = [];
  pc = 0;
  cycles = 0;
  stop?: "halt" | "error";

  constructor(words: readonly number[]) {
    this.rom.set([RAM, DISPLAY], 1022);
    this.rom.set(words);
  }

  private load(address: number): number {
    if (address < 0x1000) return this.rom[address >>> 2];
    return address >= RAM && address < RAM + 0x1000 ? this.ram[(address - RAM) >>> 2] : 0;
  }

  private store(address: number, value: number): void {
    if (address >= RAM && address < RAM + 0x1000) this.ram[(address - RAM) >>> 2] = value;
    if (address >= DISPLAY && address < DISPLAY + 4) this.shown.push(value);
  }

  /** Runs one instruction, and returns the states that it passes through. */
  step(): string[] {
    const word = this.load(this.pc);
    this.pc = (this.pc + 4) >>> 0;
    const states = ["fetch", "dec_pcinc4_ab", ...this.execute(word)];
    this.registers[0] = 0;
    this.cycles += states.length;
    return states;
  }

  private execute(word: number): string[] {
    const r = this.registers;
    const [opcode, func] = [word >>> 26, word & 63];
    const [a, second, third] = [r[(word >>> 21) & 31], (word >>> 16) & 31, (word >>> 11) & 31];
    const immediate = (word << 16) >> 16;
    const operation = opcode === 0 ? BY_FUNCTION[func] : BY_OPCODE[opcode];
    if (operation) {
      const [state, apply] = operation;
      if (opcode === 0) r[third] = apply(a, r[second]);
      else r[second] = apply(a, operation === AND || operation === OR ? word & 0xffff : immediate);
      return [state, "wr_back"];
    }
    if (opcode === 0 && func === 0) return [];
    if (opcode === 0 && func === 20) {
      // The lab's hardware takes the sign of the difference, overflow or not.
      const less = ((a - r[second]) | 0) < 0;
      r[third] = Number(less);
      return ["slt", less ? "set_to_1" : "set_to_0", "wr_back"];
    }
    switch (opcode) {
      case 4:
        r[second] = this.load((a + immediate) >>> 0);
        return ["memory", "load_w_1", "load_w_2", "wr_back"];
      case 8:
        this.store((a + immediate) >>> 0, r[second]);
        return ["memory", "store_w_1", "store_w_2"];
      case 16:
        if (a !== 0) return ["br_eqz"];
        this.pc = (this.pc + immediate) >>> 0;
        return ["br_eqz", "branch"];
      case 12:
        this.pc = (this.pc + ((word << 6) >> 6)) >>> 0;
        if ((word << 6) >> 6 === -4) this.stop = "halt";
        return ["jump"];
      default:
        this.stop = "error";
        return ["err_state"];
    }
  }
}
