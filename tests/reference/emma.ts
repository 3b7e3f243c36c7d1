// EMMA's instruction set, from the paper's tables. It reads program text, as the original does, and knows no microcode.

const OPERATIONS: Record<string, (a: number, b: number, old: number) => number> = {
  ADD: (a, b) => a + b,
  SUB: (a, b) => a - b,
  AND: (a, b) => a & b,
  OR: (a, b) => a | b,
  XOR: (a, b) => a ^ b,
  SLL: (a, b) => a << b,
  SRL: (a, b) => a >>> b,
  SRA: (a, b) => a >> b,
  MUL: Math.imul,
  DIV: (a, b) => Math.trunc(a / b),
  OP1: (a, b, old) => old + Math.imul(a, b),
  OP2: (a, b) => Math.abs((a - b) | 0),
};

export class PlainEmma {
  readonly registers = new Int32Array(16);
  readonly data = new Map(Array.from({ length: 32 }, (_, i) => [i, i]));
  pc = 0;
  /** The last value through the ALU, which the branches test. */
  result = 0;
  end?: "stop" | "zero divisor" | "out of range";

  constructor(readonly lines: readonly string[]) {}

  step(): void {
    const [name, ...operands] = this.lines[this.pc].split(/[ ()]+/).filter(Boolean);
    const [x, y, z] = operands.map((text) =>
      text.startsWith("R") ? this.registers[Number(text.slice(1))] : (Number(text) << 16) >> 16,
    );
    const write = (value: number) => {
      this.result = value | 0;
      if (operands[0] !== "R0") this.registers[Number(operands[0].slice(1))] = value;
    };
    const load = (address: number) => write(this.data.get(address & 0xffff) ?? 0);
    let next = this.pc + 1;
    switch (name) {
      case "STOP":
        this.end = "stop";
        break;
      case "JUMP":
      case "JREG":
        next = x;
        break;
      case "BRANCH":
      case "BEQZ":
      case "BNEG":
        if ({ BRANCH: true, BEQZ: this.result === 0, BNEG: this.result < 0 }[name]) next = this.pc + x;
        break;
      case "LDL":
        write(y);
        break;
      case "LD":
        load(y);
        break;
      case "LDX":
        load(y + z);
        break;
      case "ST":
        this.data.set(x & 0xffff, y);
        break;
      case "STX":
        this.result = (x + y) | 0;
        this.data.set(this.result & 0xffff, z);
        break;
      default:
        if (name.startsWith("DIV") && [y, z].some((value) => value < -65536 || value > 65535))
          this.end = "out of range";
        else if (name.startsWith("DIV") && z === 0) this.end = "zero divisor";
        else write(OPERATIONS[name.slice(0, 3).replace("ORL", "OR")](y, z, x));
    }
    if (!this.end) this.pc = next & 0xffff;
  }
}
