// Pep/8, Pep/9 and Pep/10 at the level of their instruction sets, with opcode maps of its own.

export type PepName = "pep8" | "pep9" | "pep10";

const pairs = (names: string) => names.split(" ").flatMap((name) => [`${name}:a`, `${name}:x`]);
const times = (count: number, names: string[]) => names.flatMap((name) => Array<string>(count).fill(name));
const words = (text: string) => text.split(" ");
const BRANCHES = times(2, words("br brle brlt breq brne brge brgt brv brc call"));
const LOADS_AND_STORES = times(8, pairs("ldw ldb stw stb"));

/** By instruction specifier. */
export const OPERATIONS: Record<PepName, string[]> = {
  pep8: [
    ...words("stop rettr movspa movflga"),
    ...BRANCHES,
    ...pairs("not neg asl asr rol ror"),
    ...times(4, ["unarytrap"]),
    ...times(8, words("trap trap trap trap chari charo retn addsp subsp")),
    ...times(8, pairs("add sub and or cpw")),
    ...LOADS_AND_STORES,
  ],
  pep9: [
    ...words("stop ret rettr movspa movflga movaflg"),
    ...pairs("not neg asl asr rol ror"),
    ...BRANCHES,
    ...times(2, ["unarytrap"]),
    ...times(8, words("trap trap trap trap trap addsp subsp")),
    ...times(8, pairs("add sub and or cpw cpb")),
    ...LOADS_AND_STORES,
  ],
  pep10: [
    ...words("illegal ret rettr movflga movaflg movspa movasp nop"),
    ...times(16, ["illegal"]),
    ...pairs("neg asl asr not rol ror"),
    ...BRANCHES,
    ...times(8, words("trap addsp subsp")),
    ...times(8, pairs("add sub and or xor cpw cpb")),
    ...LOADS_AND_STORES,
  ],
};

const UNARY = new Set(
  words("illegal stop ret retn rettr movspa movasp movflga movaflg nop unarytrap not neg asl asr rol ror"),
);

export const LAYOUTS = {
  pep8: { rom: [0xfc57, 0xffff], userStack: 0xfff8, systemStack: 0xfffa, trap: 0xfffe, ports: [] },
  pep9: { rom: [0xfc17, 0xffff], userStack: 0xfff4, systemStack: 0xfff6, trap: 0xfffe, ports: [0xfc15, 0xfc16] },
  pep10: {
    rom: [0xfb52, 0xfffa],
    userStack: 0xfffb,
    systemStack: 0xfffb,
    trap: 0xfff7,
    ports: [0xfffd, 0xfffe, 0xffff],
  },
};

const signed = (word: number) => (word << 16) >> 16;

export class PlainPep {
  a = 0;
  x = 0;
  sp: number;
  pc: number;
  n = false;
  z = false;
  v = false;
  c = false;
  stop?: "halt" | "error";
  output: number[] = [];
  /** How much of the input has been read. */
  taken = 0;
  private readonly layout;

  constructor(
    readonly name: PepName,
    readonly memory: Uint8Array,
    readonly input: Uint8Array,
  ) {
    this.layout = LAYOUTS[name];
    this.sp = this.word(this.layout.userStack);
    this.pc = name === "pep10" ? this.word(0xfff9) : 0;
  }

  get nzvc(): number {
    return (+this.n << 3) | (+this.z << 2) | (+this.v << 1) | +this.c;
  }

  set nzvc(bits: number) {
    [this.n, this.z, this.v, this.c] = [8, 4, 2, 1].map((bit) => (bits & bit) !== 0);
  }

  inRom(address: number): boolean {
    return address >= this.layout.rom[0] && address <= this.layout.rom[1];
  }

  private byte(address: number): number {
    return (address & 0xffff) === this.layout.ports[0] ? this.input[this.taken++] : this.memory[address & 0xffff];
  }

  private word(address: number): number {
    return (this.byte(address) << 8) | this.byte(address + 1);
  }

  /** Nothing happens after the power goes off. */
  private store(address: number, ...bytes: number[]): void {
    for (const [i, byte] of bytes.entries()) {
      const at = (address + i) & 0xffff;
      if (this.stop) return;
      if (!this.inRom(at)) this.memory[at] = byte;
      if (at === this.layout.ports[1]) this.output.push(byte & 0xff);
      if (at === this.layout.ports[2]) this.stop = "halt";
    }
  }

  private test(value: number): number {
    const result = value & 0xffff;
    [this.n, this.z] = [result >= 0x8000, result === 0];
    return result;
  }

  private add(left: number, right: number): number {
    const exact = signed(left) + signed(right);
    [this.v, this.c] = [exact !== signed(exact), left + right > 0xffff];
    return this.test(exact);
  }

  private subtract(left: number, right: number): number {
    const exact = signed(left) - signed(right);
    [this.v, this.c] = [exact !== signed(exact), left >= right];
    return this.test(exact);
  }

  /** Also how the timer interrupts, with a specifier of 0. */
  trap(specifier: number, operand = 0): void {
    const saved = [this.a, this.x, this.pc, this.sp].flatMap((word) => [word >> 8, word]);
    const frame = [this.nzvc, ...saved, specifier, ...(this.name === "pep10" ? [operand >> 8, operand] : [])];
    this.sp = (this.word(this.layout.systemStack) - frame.length) & 0xffff;
    this.store(this.sp, ...frame);
    this.pc = this.word(this.layout.trap);
  }

  step(): void {
    const specifier = this.byte(this.pc);
    const [operation, register] = OPERATIONS[this.name][specifier].split(":") as [string, "a" | "x"];
    const unary = UNARY.has(operation);
    const operand = unary ? 0 : this.word(this.pc + 1);
    this.pc = (this.pc + (unary ? 1 : 3)) & 0xffff;
    if (operation.endsWith("trap")) this.trap(specifier, operand);
    else if (unary && register) this[register] = this.shift(operation, this[register]);
    else if (unary) this.control(operation, specifier);
    else if (BRANCHES.includes(operation)) this.branch(operation, operand, specifier % 2 === 1);
    else this.operate(operation, register, operand, specifier % 8);
  }

  private shift(operation: string, old: number): number {
    const [isTen, carry] = [this.name === "pep10", +this.c];
    if (operation === "not") return this.test(~old);
    if (operation === "neg") {
      this.v = old === 0x8000;
      if (isTen) this.c = old === 0;
      return this.test(-old);
    }
    if (operation === "asl") return this.add(old, old);
    this.c = operation === "rol" ? old >= 0x8000 : old % 2 === 1;
    if (operation === "asr") {
      if (isTen) this.v = false;
      return this.test(signed(old) >> 1);
    }
    const rotated = operation === "rol" ? ((old << 1) | carry) & 0xffff : (old >> 1) | (carry << 15);
    return isTen ? this.test(rotated) : rotated;
  }

  private control(operation: string, specifier: number): void {
    const { sp } = this;
    if (operation === "stop") this.stop = "halt";
    else if (operation === "illegal") this.stop = "error";
    else if (operation === "movspa") this.a = sp;
    else if (operation === "movasp") this.sp = this.a;
    else if (operation === "movflga") this.a = this.nzvc;
    else if (operation === "movaflg") this.nzvc = this.a;
    else if (operation === "rettr") {
      this.nzvc = this.byte(sp);
      [this.a, this.x, this.pc, this.sp] = [1, 3, 5, 7].map((offset) => this.word(sp + offset));
      if (this.name === "pep10") this.store(0xfffb, (sp + 12) >> 8, sp + 12);
    } else if (operation !== "nop") {
      const top = sp + (operation === "retn" ? specifier % 8 : 0);
      [this.pc, this.sp] = [this.word(top), (top + 2) & 0xffff];
    }
  }

  private branch(operation: string, operand: number, indexed: boolean): void {
    const { n, z, v, c } = this;
    const conditions = { brle: n || z, brlt: n, breq: z, brne: !z, brge: !n, brgt: !n && !z, brv: v, brc: c };
    if (conditions[operation as keyof typeof conditions] === false) return;
    const back = this.pc;
    this.pc = indexed ? this.word(operand + this.x) : operand;
    if (operation !== "call") return;
    this.sp = (this.sp - 2) & 0xffff;
    this.store(this.sp, back >> 8, back);
  }

  private addressOf(operand: number, mode: number): number {
    const stacked = [3, 4, 6, 7].includes(mode) ? this.sp + operand : operand;
    const followed = [2, 4, 7].includes(mode) ? this.word(stacked) : stacked;
    return mode >= 5 ? followed + this.x : followed;
  }

  private operate(operation: string, register: "a" | "x", operand: number, mode: number): void {
    const address = this.addressOf(operand, mode);
    const old = this[register];
    if (["stw", "stb", "chari"].includes(operation)) {
      if (mode === 0) this.stop = "error";
      else if (operation === "stw") this.store(address, old >> 8, old);
      else this.store(address, operation === "stb" ? old : this.input[this.taken++]);
    } else if (["ldb", "cpb", "charo"].includes(operation)) {
      this.withByte(operation, register, mode === 0 ? operand & 0xff : this.byte(address));
    } else this.withWord(operation, register, mode === 0 ? operand : this.word(address));
  }

  private withByte(operation: string, register: "a" | "x", byte: number): void {
    const old = this[register];
    if (operation === "charo") this.output.push(byte);
    else if (operation === "cpb") {
      this.nzvc = 0;
      this.test((old - byte) << 8);
    } else {
      this[register] = this.name === "pep10" ? byte : (old & 0xff00) | byte;
      this.test(this.name === "pep8" ? this[register] : byte);
    }
  }

  private withWord(operation: string, register: "a" | "x", word: number): void {
    const old = this[register];
    if (operation === "addsp" || operation === "subsp") {
      const flags = this.nzvc;
      this.sp = operation === "addsp" ? this.add(this.sp, word) : this.subtract(this.sp, word);
      if (this.name !== "pep8") this.nzvc = flags;
    } else if (operation === "cpw") {
      this.subtract(old, word);
      this.n = signed(old) < signed(word);
    } else if (operation === "add") this[register] = this.add(old, word);
    else if (operation === "sub") this[register] = this.subtract(old, word);
    else this[register] = this.test({ and: old & word, or: old | word, xor: old ^ word }[operation] ?? word);
  }
}
