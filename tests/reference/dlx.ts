// DLX, one instruction at a time, from DLXsim's tables of opcodes. It has no vector instructions and no host traps.
import { DOUBLE, ieee, SINGLE } from "./ieee754.ts";

const RELATIONS = [
  (a, b) => a === b,
  (a, b) => a !== b,
  (a, b) => a < b,
  (a, b) => a > b,
  (a, b) => a <= b,
  (a, b) => a >= b,
];
const ARITHMETIC = [
  (a, b) => a + b,
  (a, b) => a + b,
  (a, b) => a - b,
  (a, b) => a - b,
  (a, b) => a & b,
  (a, b) => a | b,
  (a, b) => a ^ b,
];
const SHIFTS = { 0: (a, b) => a << b, 2: (a, b) => a >>> b, 3: (a, b) => a >> b };
const BYTES = [1, 2, 0, 4, 1, 2, 4, 8];
const scratch = new DataView(new ArrayBuffer(8));

class DlxFault extends Error {}

export class PlainDlx {
  r = new Uint32Array(32);
  f = new Uint32Array(32);
  status = 0;
  iar = 0;
  instructions = 0;
  halted = false;
  memory: DataView;
  pc: number;
  private next: number;
  private options: { delaySlot?: boolean; overflow?: boolean };

  constructor(bytes: Uint8Array, entry: number, options: PlainDlx["options"] = {}) {
    this.memory = new DataView(bytes.buffer);
    [this.pc, this.next, this.options] = [entry, entry + 4, options];
  }

  private float(n, double) {
    return double ? (BigInt(this.f[n]) << 32n) | BigInt(this.f[n + 1]) : BigInt(this.f[n]);
  }

  private setFloat(n, double, bits) {
    this.f[n] = Number(double ? bits >> 32n : bits);
    if (double) this.f[n + 1] = Number(bits & 0xffff_ffffn);
  }

  private number(n, double) {
    scratch.setBigUint64(0, this.float(n, double));
    return double ? scratch.getFloat64(0) : scratch.getFloat32(4);
  }

  private check(address, bytes) {
    if (address % Math.min(bytes, 4) !== 0) throw new DlxFault("misaligned");
    if (address + bytes > this.memory.byteLength) throw new DlxFault("no_memory");
  }

  private arithmetic(index, a, b, checked) {
    const exact = ARITHMETIC[index](a | 0, b | 0);
    if (checked && this.options.overflow && exact !== (exact | 0)) throw new DlxFault("overflow");
    return exact;
  }

  private whole(divides, unsigned, a, b) {
    if (!divides) return Math.imul(a, b);
    if (b === 0) throw new DlxFault("divide_by_zero");
    return Math.trunc(unsigned ? a / b : (a | 0) / (b | 0));
  }

  private special(func, s1, s2, d) {
    const { r, f } = this;
    const [a, b] = [r[s1], r[s2]];
    if (func === 4 || func === 6 || func === 7) r[d] = SHIFTS[func - 4](a, b);
    else if (func >= 0x10 && func < 0x16) r[d] = +RELATIONS[func - 0x10](a, b);
    else if (func >= 0x18 && func < 0x1c) r[d] = this.whole(func & 2, func & 1, a, b);
    else if (func >= 0x20 && func < 0x27) r[d] = this.arithmetic(func - 0x20, a, b, func === 0x20 || func === 0x22);
    else if (func >= 0x28 && func < 0x2e) r[d] = +RELATIONS[func - 0x28](a | 0, b | 0);
    else if (func === 0x30 && d === 0) this.iar = a;
    else if (func === 0x31 && s1 === 0) r[d] = this.iar;
    else if (func === 0x32 || func === 0x33) this.setFloat(d, func & 1, this.float(s1, func & 1));
    else if (func === 0x34) r[d] = f[s1];
    else if (func === 0x35) f[d] = a;
    else if (func !== 0) throw new DlxFault("illegal");
  }

  private floating(func, s1, s2, d) {
    const formatOf = (letter) => (letter === "d" ? DOUBLE : SINGLE);
    if (func < 8) {
      const double = func >= 4;
      const [a, b] = [this.float(s1, double), this.float(s2, double)];
      this.setFloat(d, double, ieee(["add", "sub", "mul", "div"][func & 3], a, b, double ? DOUBLE : SINGLE).result);
    } else if (func < 14) {
      const [from, to] = ["fd", "fi", "df", "di", "if", "id"][func - 8];
      const op = from === "i" ? "from_integer" : to === "i" ? "to_integer" : "convert";
      const mode = to === "i" ? "min_mag" : "near_even";
      this.setFloat(
        d,
        to === "d",
        ieee(op, this.float(s1, from === "d"), 0n, formatOf(from), mode, { to: formatOf(to) }).result,
      );
    } else if ([0x0e, 0x0f, 0x16, 0x17].includes(func))
      this.f[d] = this.whole(func & 1, func & 0x10, this.f[s1], this.f[s2]);
    else if (func < 0x1e) this.status = +RELATIONS[func & 7](this.number(s1, func & 8), this.number(s2, func & 8));
    else throw new DlxFault("illegal");
  }

  private transfer(op, address, t) {
    const { memory, r, f } = this;
    const bytes = BYTES[op & 7];
    if (bytes === 0 || op === 0x2c || op === 0x2d) throw new DlxFault("illegal");
    this.check(address, bytes);
    if ((op & 7) >= 6) {
      for (let i = 0; i < bytes / 4; i++)
        if (op & 8) memory.setUint32(address + 4 * i, f[t + i]);
        else f[t + i] = memory.getUint32(address + 4 * i);
    } else if (op & 8) memory[`setUint${8 * bytes}`](address, r[t]);
    else r[t] = memory[`get${op & 4 ? "Uint" : "Int"}${8 * bytes}`](address);
  }

  /** An instruction that faults throws, and has changed nothing. */
  step() {
    const { r, pc, options } = this;
    this.check(pc, 4);
    const word = this.memory.getUint32(pc);
    const [op, s1, t, d] = [word >>> 26, (word >>> 21) & 31, (word >>> 16) & 31, (word >>> 11) & 31];
    const [a, signed, unsigned] = [r[s1], (word << 16) >> 16, word & 0xffff];
    let target: number | undefined;
    if (op === 0) this.special(word & 63, s1, t, d);
    else if (op === 1) this.floating(word & 63, s1, t, d);
    else if (op < 4) target = pc + 4 + ((word << 6) >> 6);
    else if (op < 8) target = [a === 0, a !== 0, this.status, !this.status][op - 4] ? pc + 4 + signed : undefined;
    else if (op < 15) r[t] = this.arithmetic(op - 8, a, op === 8 || op === 10 ? signed : unsigned, op === 8);
    else if (op === 15) r[t] = unsigned << 16;
    else if (op === 0x11) this.halted = true;
    else if (op === 0x12 || op === 0x13) target = a;
    else if (op === 0x14 || op === 0x16 || op === 0x17) r[t] = SHIFTS[op - 0x14](a, unsigned);
    else if (op >= 0x18 && op < 0x1e) r[t] = +RELATIONS[op - 0x18](a | 0, signed);
    else if (op >= 0x20 && op < 0x30) this.transfer(op, (a + signed) >>> 0, t);
    else if (op >= 0x30 && op < 0x36) r[t] = +RELATIONS[op - 0x30](a, unsigned);
    else throw new DlxFault("illegal");
    if (op === 3 || op === 0x13) r[31] = pc + (options.delaySlot ? 8 : 4);
    r[0] = 0;
    this.instructions++;
    this.pc = options.delaySlot ? this.next : (target ?? pc + 4) >>> 0;
    this.next = (options.delaySlot && target !== undefined ? target : this.pc + 4) >>> 0;
  }

  /** Up to the first trap. */
  run(most = 100_000) {
    while (!this.halted && this.instructions < most) this.step();
    return this;
  }
}
