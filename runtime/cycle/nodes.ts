import { ARITY, CONSTANT, SLOT } from "./operations.ts";

// The traits of some slots, and of every node that depends on one: a clock source or the reset, and what follows a level.
export const ON_CLOCK = 1;
export const ON_LATCH = 2;

/** The nodes for the constants 0 and 1. */
export const FALSE = 0;
export const TRUE = 1;

/** The highest value of `seen`. */
export const ALWAYS = 255;

function grown<T extends Uint8Array | Int32Array>(old: T, next: T): T {
  next.set(old);
  return next;
}

/** Nodes as columns, each stored once and after its operands. The columns are replaced when they grow. */
export class Nodes {
  count = 0;
  ops = new Uint8Array(64);
  widths = new Uint8Array(64);
  traits = new Uint8Array(64);
  /** How often a profile saw it other than 0, from 1 for never to `ALWAYS`; or 0 without a profile. Copies keep it. */
  seen = new Uint8Array(64);
  /** Three to a node: `a`, `b` and `c`. */
  fields = new Int32Array(3 * 64);
  /** Open addressing; an entry is a node plus 1. */
  private buckets = new Int32Array(128);
  private visits = new Int32Array(0);
  private visit = 0;
  private copies = new Int32Array(0);

  constructor(private readonly hashing: boolean) {
    this.intern(CONSTANT, 1, 0, 0, 0);
    this.intern(CONSTANT, 1, 1, 0, 0);
  }

  operand(node: number, index: number): number {
    return this.fields[3 * node + index];
  }

  isConstant(node: number): boolean {
    return this.ops[node] === CONSTANT;
  }

  /** Constants and slots, which need no computing. */
  isLeaf(node: number): boolean {
    return this.ops[node] <= SLOT;
  }

  constantValue(node: number): bigint {
    const [low, high] = [this.fields[3 * node] >>> 0, this.fields[3 * node + 1] >>> 0];
    return high === 0 ? BigInt(low) : (BigInt(high) << 32n) | BigInt(low);
  }

  /** The node exactly as given, with no folding. */
  intern(op: number, width: number, a: number, b: number, c: number): number {
    if (this.count === this.ops.length) this.grow();
    const { fields, buckets, traits } = this;
    if (this.hashing || op <= SLOT) {
      let bucket = this.bucketOf(op, a, b, c);
      for (; buckets[bucket] !== 0; bucket = (bucket + 1) & (buckets.length - 1)) {
        const old = buckets[bucket] - 1;
        const same = fields[3 * old] === a && fields[3 * old + 1] === b && fields[3 * old + 2] === c;
        if (same && this.ops[old] === op && this.widths[old] === width) return old;
      }
      buckets[bucket] = this.count + 1;
    }
    const node = this.count++;
    this.ops[node] = op;
    this.widths[node] = width;
    fields[3 * node] = a;
    fields[3 * node + 1] = b;
    fields[3 * node + 2] = c;
    if (op === SLOT) traits[node] = b;
    for (let i = 0; i < ARITY[op]; i++) traits[node] |= traits[fields[3 * node + i]];
    return node;
  }

  /** The nodes that `roots` depend on, depth first and each after its operands. `enters` can leave some out. */
  cone(roots: Iterable<number>, enters?: (node: number) => boolean): number[] {
    if (this.visits.length < this.count) this.visits = new Int32Array(this.ops.length);
    const { visits, ops, fields } = this;
    const visit = ++this.visit;
    const order: number[] = [];
    const pending: number[] = [];
    for (const root of roots) {
      pending.push(root);
      for (let node = pending.pop(); node !== undefined; node = pending.pop()) {
        if (node < 0) order.push(~node);
        if (node < 0 || visits[node] === visit) continue;
        visits[node] = visit;
        if (enters && !enters(node)) continue;
        pending.push(~node);
        for (let i = ARITY[ops[node]] - 1; i >= 0; i--) pending.push(fields[3 * node + i]);
      }
    }
    return order;
  }

  /** A node of `source` as a node here, with each operand replaced by its image. */
  copy(source: Nodes, node: number, image: (operand: number) => number): number {
    const { ops, widths, fields } = source;
    const arity = ARITY[ops[node]];
    const a = arity > 0 ? image(fields[3 * node]) : fields[3 * node];
    const b = arity > 1 ? image(fields[3 * node + 1]) : fields[3 * node + 1];
    const c = arity > 2 ? image(fields[3 * node + 2]) : fields[3 * node + 2];
    const copy = this.intern(ops[node], widths[node], a, b, c);
    this.seen[copy] = source.seen[node];
    return copy;
  }

  /** Copies what `roots` depend on. The result gives each such node's copy, until this is next called. */
  copyCone(target: Nodes, roots: Iterable<number>): (node: number) => number {
    if (this.copies.length < this.count) this.copies = new Int32Array(this.ops.length);
    const { copies } = this;
    const image = (node: number): number => copies[node];
    for (const node of this.cone(roots)) copies[node] = target.copy(this, node, image);
    return image;
  }

  private bucketOf(op: number, a: number, b: number, c: number): number {
    const mixed = Math.imul(a, 0x9e3779b1) + Math.imul(b, 0x85ebca6b) + Math.imul(c + (op << 24), 0xc2b2ae35);
    return (mixed ^ (mixed >>> 15)) & (this.buckets.length - 1);
  }

  private grow(): void {
    const size = 2 * this.ops.length;
    this.ops = grown(this.ops, new Uint8Array(size));
    this.widths = grown(this.widths, new Uint8Array(size));
    this.traits = grown(this.traits, new Uint8Array(size));
    this.seen = grown(this.seen, new Uint8Array(size));
    this.fields = grown(this.fields, new Int32Array(3 * size));
    this.buckets = new Int32Array(2 * size);
    const { ops, fields, buckets } = this;
    for (let node = 0; node < this.count; node++) {
      if (!this.hashing && ops[node] > SLOT) continue;
      let bucket = this.bucketOf(ops[node], fields[3 * node], fields[3 * node + 1], fields[3 * node + 2]);
      while (buckets[bucket] !== 0) bucket = (bucket + 1) & (buckets.length - 1);
      buckets[bucket] = node + 1;
    }
  }
}
