import { ones } from "../../compiler/logic.ts";
import { FALSE, Nodes, TRUE } from "./nodes.ts";
import * as Op from "./operations.ts";
import { type Store, sizeShift } from "./store.ts";
import type { Tuning } from "./tuning.ts";
import { mergedGate } from "./two-inputs.ts";

/** Builds nodes, folding constants and inverters as it goes. A result may be narrower than was asked for. */
export class Graph extends Nodes {
  constructor(
    readonly store: Store,
    readonly tuning: Tuning,
  ) {
    super(tuning.hashing);
  }

  constant(value: bigint): number {
    const [low, high] = [Number(BigInt.asIntN(32, value)), Number(BigInt.asIntN(32, value >> 32n))];
    return this.intern(Op.CONSTANT, high === 0 ? 32 - Math.clz32(low | 1) : 64 - Math.clz32(high), low, high, 0);
  }

  slot(address: number, width: number, traits = 0): number {
    return this.intern(Op.SLOT, width, address, traits, 0);
  }

  /** A slot of its own in the store. */
  newSlot(width: number): number {
    return this.slot(this.store.allocateValues(width), width);
  }

  load(base: number, offset: number, width: number): number {
    return this.intern(Op.LOAD, width, offset, base, 0);
  }

  /** Entry `index` of `values`, which must have one for every value that the index can take. */
  lookup(values: readonly bigint[], index: number): number {
    if (values.every((value) => value === values[0])) return this.constant(values[0]);
    const width = values.reduce((all, value) => all | value).toString(2).length;
    const base = this.store.allocateValues(width, values.length);
    for (const [i, value] of values.entries()) this.store.write(base + (i << sizeShift(width)), width, value);
    return this.make(Op.LOOKUP, width, this.place(index, sizeShift(width)), base, 0);
  }

  not(a: number): number {
    if (a <= TRUE) return a ^ 1;
    return this.isNot(a) ? this.operand(a, 0) : this.intern(Op.NOT, 1, a, 0, 0);
  }

  invert(a: number, width: number): number {
    return width === 1 ? this.not(a) : this.xor(a, this.constant(ones(width)));
  }

  and(a: number, b: number): number {
    if (a === b) return a;
    if (this.isConstant(a) || this.isConstant(b)) return this.withConstant(Op.AND, a, b);
    if (this.areOpposite(a, b)) return FALSE;
    // As a choice, a word that is masked by copies of one bit can be skipped.
    if (this.fills(a, b)) return this.select(this.operand(a, 1), b, FALSE);
    if (this.fills(b, a)) return this.select(this.operand(b, 1), a, FALSE);
    if (this.isNot(a) && this.isNot(b)) return this.not(this.or(this.not(a), this.not(b)));
    return this.commuting(Op.AND, Math.min(this.widths[a], this.widths[b]), a, b);
  }

  or(a: number, b: number): number {
    if (a === b) return a;
    if (this.isConstant(a) || this.isConstant(b)) return this.withConstant(Op.OR, a, b);
    const width = Math.max(this.widths[a], this.widths[b]);
    if (width === 1 && (this.isNot(a) || this.isNot(b))) return this.not(this.and(this.not(a), this.not(b)));
    return this.commuting(Op.OR, width, a, b);
  }

  xor(a: number, b: number): number {
    if (a === b) return FALSE;
    if (this.isConstant(a) || this.isConstant(b)) return this.withConstant(Op.XOR, a, b);
    const width = Math.max(this.widths[a], this.widths[b]);
    if (width === 1 && this.isNot(a)) return this.not(this.xor(this.not(a), b));
    if (width === 1 && this.isNot(b)) return this.not(this.xor(a, this.not(b)));
    return this.commuting(Op.XOR, width, a, b);
  }

  /** `width` bits of `a`, from bit `shift` up. */
  field(a: number, shift: number, width: number): number {
    const kept = Math.min(width, this.widths[a] - shift);
    if (kept <= 0) return FALSE;
    if (kept === this.widths[a]) return a;
    const op = this.ops[a];
    const inner = this.operand(a, 0);
    const by = this.operand(a, 1);
    if (op === Op.CONSTANT) return this.constant((this.constantValue(a) >> BigInt(shift)) & ones(kept));
    if (op === Op.FIELD) return this.field(inner, shift + by, kept);
    if (op === Op.PLACE && shift >= by) return this.field(inner, shift - by, kept);
    if (op === Op.XOR && kept === 1 && this.isConstant(by) && this.ops[inner] !== Op.XOR)
      return this.xor(this.field(inner, shift, 1), this.field(by, shift, 1));
    return this.intern(Op.FIELD, kept, a, shift, 0);
  }

  /** `a << shift`, which must fit 64 bits. */
  place(a: number, shift: number): number {
    if (shift === 0) return a;
    if (this.isConstant(a)) return this.constant(this.constantValue(a) << BigInt(shift));
    return this.intern(Op.PLACE, this.widths[a] + shift, a, shift, 0);
  }

  /** `width` copies of one bit. */
  fill(bit: number, width: number): number {
    return this.subtract(FALSE, bit, width);
  }

  add(a: number, b: number, width: number): number {
    if (a === FALSE || b === FALSE) return this.field(a + b, 0, width);
    return this.folded(Op.ADD, Math.min(width, Math.max(this.widths[a], this.widths[b]) + 1), a, b);
  }

  subtract(a: number, b: number, width: number): number {
    if (b === FALSE) return this.field(a, 0, width);
    if (width === 1) return this.field(this.xor(a, b), 0, 1);
    return this.folded(Op.SUBTRACT, width, a, b);
  }

  multiply(a: number, b: number, width: number): number {
    if (a === FALSE || b === FALSE) return FALSE;
    return this.folded(Op.MULTIPLY, Math.min(width, this.widths[a] + this.widths[b]), a, b);
  }

  shiftLeft(a: number, amount: number, width: number): number {
    if (!this.isConstant(amount)) return a === FALSE ? a : this.intern(Op.SHIFT_LEFT, width, a, amount, 0);
    const by = this.operand(amount, 0) & 63;
    return this.place(this.field(a, 0, width - by), by);
  }

  shiftRight(a: number, amount: number, width: number): number {
    if (!this.isConstant(amount)) return a === FALSE ? a : this.intern(Op.SHIFT_RIGHT, width, a, amount, 0);
    return this.field(a, this.operand(amount, 0) & 63, width);
  }

  equal(a: number, b: number): number {
    if (a === b) return TRUE;
    if (this.widths[a] === 1 && this.widths[b] === 1) return this.not(this.xor(a, b));
    if (this.isConstant(b) && this.widths[b] > this.widths[a]) return FALSE;
    return this.folded(Op.EQUAL, 1, a, b);
  }

  nonZero(a: number): number {
    return this.not(this.equal(a, FALSE));
  }

  less(a: number, b: number): number {
    return a === b || b === FALSE ? FALSE : this.folded(Op.LESS, 1, a, b);
  }

  select(condition: number, high: number, low: number): number {
    if (condition <= TRUE || high === low) return condition === TRUE ? high : low;
    if (this.isNot(condition)) return this.select(this.not(condition), low, high);
    if (this.ops[high] === Op.SELECT && this.operand(high, 0) === condition)
      return this.select(condition, this.operand(high, 1), low);
    if (this.ops[low] === Op.SELECT && this.operand(low, 0) === condition)
      return this.select(condition, high, this.operand(low, 2));
    const width = Math.max(this.widths[high], this.widths[low]);
    if (width === 1) {
      if (low <= TRUE) return low === FALSE ? this.and(condition, high) : this.or(this.not(condition), high);
      if (high <= TRUE) return high === TRUE ? this.or(condition, low) : this.and(this.not(condition), low);
      if (this.isNot(high) && this.isNot(low)) return this.not(this.select(condition, this.not(high), this.not(low)));
    }
    return this.intern(Op.SELECT, width, condition, high, low);
  }

  /** Any operation by its code. */
  make(op: number, width: number, a: number, b: number, c: number): number {
    switch (op) {
      case Op.NOT:
        return this.not(a);
      case Op.AND:
        return this.and(a, b);
      case Op.OR:
        return this.or(a, b);
      case Op.XOR:
        return this.xor(a, b);
      case Op.FIELD:
        return this.field(a, b, width);
      case Op.PLACE:
        return this.place(a, b);
      case Op.ADD:
        return this.add(a, b, width);
      case Op.SUBTRACT:
        return this.subtract(a, b, width);
      case Op.MULTIPLY:
        return this.multiply(a, b, width);
      case Op.SHIFT_LEFT:
        return this.shiftLeft(a, b, width);
      case Op.SHIFT_RIGHT:
        return this.shiftRight(a, b, width);
      case Op.EQUAL:
        return this.equal(a, b);
      case Op.LESS:
        return this.less(a, b);
      case Op.SELECT:
        return this.select(a, b, c);
      case Op.TRAILING_ZEROS:
      case Op.COUNT_ONES:
        return this.folded(op, width, a, FALSE);
      case Op.LOOKUP:
        if (this.isConstant(a)) return this.constant(this.store.read(b + this.operand(a, 0), width));
    }
    return this.intern(op, width, a, b, c);
  }

  /** `node` again, with each operand replaced by its image. */
  remake(node: number, image: (operand: number) => number): number {
    const arity = Op.ARITY[this.ops[node]];
    const field = (i: number): number => (i < arity ? image(this.operand(node, i)) : this.operand(node, i));
    return this.make(this.ops[node], this.widths[node], field(0), field(1), field(2));
  }

  private isNot(node: number): boolean {
    return this.ops[node] === Op.NOT && this.tuning.inverters;
  }

  private areOpposite(a: number, b: number): boolean {
    return (this.isNot(a) && this.operand(a, 0) === b) || (this.isNot(b) && this.operand(b, 0) === a);
  }

  private fills(mask: number, word: number): boolean {
    const negates = this.ops[mask] === Op.SUBTRACT && this.operand(mask, 0) === FALSE;
    return negates && this.widths[this.operand(mask, 1)] === 1 && this.widths[mask] >= this.widths[word];
  }

  private commuting(op: number, width: number, a: number, b: number): number {
    const low = Math.min(a, b);
    const high = Math.max(a, b);
    if (this.tuning.merging && this.widths[a] + this.widths[b] === 2) {
      let merged = mergedGate(this, op, high, low);
      if (merged < 0) merged = mergedGate(this, op, low, high);
      if (merged >= 0) return merged;
    }
    return this.intern(op, width, low, high, 0);
  }

  private folded(op: number, width: number, a: number, b: number): number {
    if (!this.isConstant(a) || !this.isConstant(b)) return this.intern(op, width, a, b, 0);
    return this.constant(Op.compute(op, this.constantValue(a), this.constantValue(b), 0n) & ones(width));
  }

  /** A bitwise operation of which at least one operand is a constant. */
  private withConstant(op: number, a: number, b: number): number {
    const [other, known] = this.isConstant(b) ? [a, b] : [b, a];
    if (known === FALSE) return op === Op.AND ? FALSE : other;
    if (this.isConstant(other)) return this.folded(op, 64, other, known);
    const [value, all] = [this.constantValue(known), ones(this.widths[other])];
    if (op === Op.AND) {
      if ((value & all) === all) return other;
      const mask = this.constant(value & all);
      return mask === FALSE ? FALSE : this.intern(op, this.widths[mask], other, mask, 0);
    }
    if (op === Op.OR && (value & all) === all) return known;
    if (op === Op.XOR && known === TRUE && all === 1n) return this.not(other);
    return this.intern(op, Math.max(this.widths[other], this.widths[known]), other, known, 0);
  }
}
