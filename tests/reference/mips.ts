// MIPS32's integer instructions, one at a time, as the architecture manual gives them.

export interface MipsOptions {
  readonly delaySlot: boolean;
  readonly big: boolean;
  readonly vector: number;
  /** Whether there is memory at an address. */
  mapped(address: number): boolean;
}

class Exception {
  constructor(
    readonly code: number,
    readonly address?: number,
  ) {}
}

const signed = (value: number) => BigInt(value | 0);

export class MipsModel {
  readonly r = new Uint32Array(32);
  readonly bytes = new Map<number, number>();
  /** HI and LO. */
  pair = 0n;
  status = 0x3000ff10;
  cause = 0;
  epc = 0;
  badvaddr = 0;
  halted = false;
  output = "";
  exceptions = 0;
  private inSlot = false;
  private after?: number;

  constructor(
    public pc: number,
    private readonly options: MipsOptions,
  ) {}

  /** The addresses of a value's bytes, the most significant first. */
  private places(address: number, size: number, code: number) {
    if (address % size !== 0) throw new Exception(code, address);
    if (!this.options.mapped(address)) throw new Exception(7, address);
    const places = Array.from({ length: size }, (_, i) => address + i);
    return this.options.big ? places : places.reverse();
  }

  load(address: number, size: number) {
    return this.places(address, size, 4).reduce((value, at) => value * 256 + (this.bytes.get(at) ?? 0), 0);
  }

  private store(address: number, size: number, value: number) {
    for (const [i, at] of this.places(address, size, 5).entries())
      this.bytes.set(at, (value >>> (8 * (size - 1 - i))) & 255);
  }

  /** Pairs of an address and a register's byte, from `address` to the edge of its word. */
  private partial(address: number, left: boolean) {
    if (!this.options.mapped(address)) throw new Exception(7, address);
    const step = left === this.options.big ? 1 : -1;
    const count = step > 0 ? 4 - (address % 4) : (address % 4) + 1;
    return Array.from({ length: count }, (_, i) => [address + i * step, 8 * (left ? 3 - i : i)]);
  }

  /** Runs until one instruction completes, and returns its address. */
  step(): number {
    for (;;) {
      const { pc } = this;
      try {
        if ((this.status & 3) === 1 && this.cause & this.status & 0xff00) throw new Exception(0);
        this.execute(this.load(pc, 4));
        this.r[0] = 0;
        return pc;
      } catch (error) {
        if (!(error instanceof Exception) || this.status & 2) throw error;
        this.epc = this.inSlot ? pc - 4 : pc;
        this.cause = ((this.cause & 0xff00) | (error.code << 2) | (Number(this.inSlot) << 31)) >>> 0;
        this.badvaddr = error.address ?? this.badvaddr;
        this.status |= 2;
        this.exceptions++;
        [this.pc, this.inSlot, this.after] = [this.options.vector, false, undefined];
      }
    }
  }

  private execute(word: number) {
    const { r, pc } = this;
    const { delaySlot } = this.options;
    const [op, rs, rt, rd, sa, funct] = [word >>> 26, ...[21, 16, 11, 6].map((at) => (word >>> at) & 31), word & 63];
    const [a, b, imm, uimm] = [r[rs], r[rt], (word << 16) >> 16, word & 0xffff];
    const address = (a + imm) >>> 0;
    const link = pc + (delaySlot ? 8 : 4);
    let [next, transfers, target] = [this.after ?? pc + 4, false, undefined as number | undefined];

    const jump = (to: number) => {
      [transfers, target] = [true, to >>> 0];
    };
    const branch = (taken: boolean, likely: boolean) => {
      if (taken) jump(pc + 4 + imm * 4);
      else if (likely && delaySlot) next += 4;
      else transfers = true;
    };
    const checked = (sum: number) => {
      if (sum !== (sum | 0)) throw new Exception(12);
      return sum;
    };
    const trap = (kind: number, other: number) => {
      const [less, below] = [(a | 0) < (other | 0), a < other >>> 0];
      if ([!less, !below, less, below, a === other >>> 0, false, a !== other >>> 0][kind]) throw new Exception(13);
    };
    const product = () => (funct & 1 ? BigInt(a) * BigInt(b) : signed(a) * signed(b));
    const setPair = (value: bigint) => {
      this.pair = BigInt.asUintN(64, value);
    };
    const divide = (x: bigint, y: bigint) => y !== 0n && setPair(((x % y) << 32n) | BigInt.asUintN(32, x / y));
    const right = (by: number, rotates: number) => (b >>> by) | (rotates && by ? b << (32 - by) : 0);
    const mask = (bits: number) => 2 ** bits - 1;

    if (word === 0xfeedfeed) this.halted = true;
    else if (op === 0) {
      const result = {
        0: b << sa,
        2: right(sa, rs),
        3: b >> sa,
        4: b << (a & 31),
        6: right(a & 31, sa),
        7: b >> (a & 31),
        10: b === 0 ? a : r[rd],
        11: b !== 0 ? a : r[rd],
        16: Number(this.pair >> 32n),
        18: Number(this.pair & 0xffffffffn),
        33: a + b,
        35: a - b,
        36: a & b,
        37: a | b,
        38: a ^ b,
        39: ~(a | b),
        42: Number((a | 0) < (b | 0)),
        43: Number(a < b),
      }[funct];
      if (result !== undefined) r[rd] = result;
      else if (funct === 32) r[rd] = checked((a | 0) + (b | 0));
      else if (funct === 34) r[rd] = checked((a | 0) - (b | 0));
      else if (funct === 8 || funct === 9) {
        jump(a);
        if (funct === 9) r[rd] = link;
      } else if (funct === 12) this.output += r[2] === 1 ? r[4] | 0 : "?";
      else if (funct === 13) throw new Exception(9);
      else if (funct === 17) setPair((BigInt(a) << 32n) | (this.pair & 0xffffffffn));
      else if (funct === 19) setPair(((this.pair >> 32n) << 32n) | BigInt(a));
      else if (funct === 24 || funct === 25) setPair(product());
      else if (funct === 26) divide(signed(a), signed(b));
      else if (funct === 27) divide(BigInt(a), BigInt(b));
      else if (funct >= 48 && funct <= 54) trap(funct - 48, b);
      else if (funct !== 15) throw new Exception(10);
    } else if (op === 1 && rt >= 8 && rt < 16) trap(rt - 8, imm);
    else if (op === 1) {
      branch((a | 0) < 0 !== Boolean(rt & 1), Boolean(rt & 2));
      if (rt & 16) r[31] = link;
    } else if (op === 2 || op === 3) {
      jump(((pc + 4) & 0xf0000000) | ((word & 0x3ffffff) << 2));
      if (op === 3) r[31] = link;
    } else if ((op & ~19) === 4) branch([a === b, a !== b, (a | 0) <= 0, (a | 0) > 0][op & 3], op > 16);
    else if (op === 8) r[rt] = checked((a | 0) + imm);
    else if (op < 16)
      r[rt] = [a + imm, Number((a | 0) < imm), Number(a < imm >>> 0), a & uimm, a | uimm, a ^ uimm, uimm << 16][op - 9];
    else if (op === 16 && rs === 0)
      r[rt] = { 8: this.badvaddr, 12: this.status, 13: this.cause, 14: this.epc }[rd] ?? 0;
    else if (op === 16 && rs === 4) {
      if (rd === 12) this.status = b;
      if (rd === 13) this.cause = ((this.cause & 0x80000000) | (b & 0x300)) >>> 0;
      if (rd === 14) this.epc = b;
    } else if (op === 16) [next, this.status] = [this.epc, this.status & ~2];
    else if (op === 28 && funct >= 32) r[rd] = Math.clz32(funct & 1 ? ~a : a);
    else if (op === 28 && funct === 2) {
      setPair(product());
      r[rd] = Math.imul(a, b);
    } else if (op === 28) setPair(funct & 4 ? this.pair - product() : this.pair + product());
    else if (op === 31 && funct === 0) r[rt] = (a >>> sa) & mask(rd + 1);
    else if (op === 31 && funct === 4) r[rt] = (b & ~(mask(rd + 1 - sa) << sa)) | ((a & mask(rd + 1 - sa)) << sa);
    else if (op === 31 && sa === 2) r[rd] = ((b & 0x00ff00ff) << 8) | ((b >>> 8) & 0x00ff00ff);
    else if (op === 31) r[rd] = sa === 16 ? (b << 24) >> 24 : (b << 16) >> 16;
    else if (op === 32) r[rt] = (this.load(address, 1) << 24) >> 24;
    else if (op === 33) r[rt] = (this.load(address, 2) << 16) >> 16;
    else if (op === 35 || op === 48) r[rt] = this.load(address, 4);
    else if (op === 36 || op === 37) r[rt] = this.load(address, op - 35);
    else if (op === 34 || op === 38)
      for (const [at, shift] of this.partial(address, op === 34))
        r[rt] = (r[rt] & ~(255 << shift)) | (this.load(at, 1) << shift);
    else if (op === 42 || op === 46)
      for (const [at, shift] of this.partial(address, op === 42)) this.store(at, 1, b >>> shift);
    else if (op === 40 || op === 41 || op === 43) this.store(address, op - 39, b);
    else if (op === 56) {
      this.store(address, 4, b);
      r[rt] = 1;
    } else if (op !== 51) throw new Exception(10);

    this.inSlot = delaySlot && transfers;
    [this.pc, this.after] = delaySlot ? [next, target] : [target ?? next, undefined];
  }
}
