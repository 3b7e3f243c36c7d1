// DLXV, one instruction at a time, from the table of its instructions' meanings.
import { PlainDlx } from "./dlx.ts";
import { DOUBLE, ieee } from "./ieee754.ts";

const scratch = new DataView(new ArrayBuffer(8));

function numberOf(bits) {
  scratch.setBigUint64(0, bits);
  return scratch.getFloat64(0);
}

function bitsOf(number) {
  scratch.setFloat64(0, number);
  return scratch.getBigUint64(0);
}

export class PlainDlxv extends PlainDlx {
  v: bigint[][];
  mask: boolean[];
  vlr: number;

  /** Without a delay slot. */
  constructor(bytes: Uint8Array, entry: number, mvl: number) {
    super(bytes, entry);
    this.v = Array.from({ length: 16 }, () => Array(mvl).fill(0n));
    this.mask = Array(mvl).fill(true);
    this.vlr = mvl;
  }

  private vector(func, s1, s2, d) {
    const { r, f, v, mask, memory } = this;
    const double = (n) => (BigInt(f[n]) << 32n) | BigInt(f[n + 1]);
    const selected = [...mask.keys()].filter((i) => i < this.vlr && mask[i]);
    if (func < 0x10) {
      for (const i of selected) {
        const [x, y] = [func & 4 ? double(s1) : v[s1][i], func & 8 ? double(s2) : v[s2][i]];
        v[d][i] = ieee(["add", "sub", "mul", "div"][func & 3], x, y, DOUBLE).result;
      }
    } else if (func < 0x20) {
      this.mask = mask.map((_, i) => {
        const [x, y] = [numberOf(func & 8 ? double(s1) : v[s1][i]), numberOf(v[s2][i])];
        return i < this.vlr && [x === y, x !== y, x < y, x > y, x <= y, x >= y][func & 7];
      });
    } else if (func < 0x30) {
      for (const i of selected) {
        const address = (r[s1] + (func & 2 ? numberOf(v[s2][i]) : i * (func & 1 ? r[s2] : 8))) >>> 0;
        if (func & 8) memory.setBigUint64(address, v[d][i]);
        else v[d][i] = memory.getBigUint64(address);
      }
    } else if (func === 0x30) for (const [n, i] of selected.entries()) v[d][n] = bitsOf(Math.imul(i, r[s1]));
    else if (func === 0x31) r[d] = mask.filter(Boolean).length;
    else if (func === 0x32) mask.fill(true);
    else if (func === 0x33) this.mask = mask.map((_, i) => ((double(s1) >> BigInt(i)) & 1n) === 1n);
    else if (func === 0x34) {
      const word = (from) => mask.slice(from, from + 32).reduce((sum, bit, i) => sum + +bit * 2 ** i, 0);
      [f[d], f[d + 1]] = [word(32), word(0)];
    }
  }

  override step() {
    const { r, memory, pc } = this;
    const word = memory.getUint32(pc);
    const [op, s1, s2, d, func] = [word >>> 26, (word >>> 21) & 31, (word >>> 16) & 31, (word >>> 11) & 31, word & 63];
    if (op === 0x36) this.vector(func, s1, s2, d);
    else if (op === 0 && func === 0x30 && d === 1) this.vlr = r[s1];
    else if (op === 0 && func === 0x31 && s1 === 1) r[d] = this.vlr;
    else return super.step();
    r[0] = 0;
    this.instructions++;
    this.pc += 4;
  }
}
