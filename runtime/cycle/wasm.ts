// WebAssembly's binary format, as far as it is needed.

export const I32 = 0x7f;
export const I64 = 0x7e;
export const V128 = 0x7b;
export type ValueType = typeof I32 | typeof I64 | typeof V128;

export const OPCODE = {
  block: 0x02,
  loop: 0x03,
  if: 0x04,
  else: 0x05,
  end: 0x0b,
  branch: 0x0c,
  branchIf: 0x0d,
  return: 0x0f,
  call: 0x10,
  drop: 0x1a,
  select: 0x1b,
  get: 0x20,
  set: 0x21,
  tee: 0x22,
  isZero: 0x45,
  wrap: 0xa7,
  extend: 0xad,
} as const;

/** Opcodes for `i32`, and then for `i64`. */
export const INTEGER = {
  equal: [0x46, 0x51],
  unequal: [0x47, 0x52],
  less: [0x49, 0x54],
  trailingZeros: [0x68, 0x7a],
  countOnes: [0x69, 0x7b],
  add: [0x6a, 0x7c],
  subtract: [0x6b, 0x7d],
  multiply: [0x6c, 0x7e],
  and: [0x71, 0x83],
  or: [0x72, 0x84],
  xor: [0x73, 0x85],
  shiftLeft: [0x74, 0x86],
  shiftRight: [0x76, 0x88],
} as const;

/** These follow the prefix 0xfd. */
export const VECTOR = {
  load: 0x00,
  store: 0x0b,
  splat: 0x11,
  not: 0x4d,
  and: 0x4e,
  andNot: 0x4f,
  or: 0x50,
  xor: 0x51,
  select: 0x52,
  shiftLeft: 0xab,
  shiftRight: 0xad,
} as const;

/** By the size's logarithm. The first three give an `i32`, and size 4 is a vector. */
const LOADS = [0x2d, 0x2f, 0x28, 0x29];
const STORES = [0x3a, 0x3b, 0x36, 0x37];
export const VECTOR_SIZE = 4;
const NO_RESULT = 0x40;

class Bytes {
  data = new Uint8Array(256);
  length = 0;

  byte(value: number): this {
    if (this.length === this.data.length) this.reserve(1);
    this.data[this.length++] = value;
    return this;
  }

  unsigned(value: number): this {
    let rest = value;
    for (; rest > 0x7f; rest >>>= 7) this.byte((rest & 0x7f) | 0x80);
    return this.byte(rest);
  }

  /** The 64-bit integer with these halves. */
  signed(low: number, high = low >> 31): this {
    let rest = low;
    for (let top = high; top !== rest >> 31 || rest >> 6 !== rest >> 31; top >>= 7) {
      this.byte((rest & 0x7f) | 0x80);
      rest = (rest >>> 7) | (top << 25);
    }
    return this.byte(rest & 0x7f);
  }

  append({ data, length }: Bytes): this {
    this.reserve(length);
    this.data.set(data.subarray(0, length), this.length);
    this.length += length;
    return this;
  }

  name(text: string): this {
    this.unsigned(text.length);
    for (const letter of text) this.byte(letter.charCodeAt(0));
    return this;
  }

  section(id: number, contents: Bytes): this {
    return this.byte(id).unsigned(contents.length).append(contents);
  }

  private reserve(more: number): void {
    if (this.length + more <= this.data.length) return;
    const grown = new Uint8Array(2 * (this.length + more));
    grown.set(this.data);
    this.data = grown;
  }
}

/** The body of a function that takes nothing and returns an `i32`. Falling off its end returns 0. */
export class Code extends Bytes {
  readonly locals: ValueType[] = [];

  addLocal(type: ValueType): number {
    return this.locals.push(type) - 1;
  }

  /** An instruction with an index: of a local, a function or a label. */
  indexed(opcode: number, index: number): this {
    return this.byte(opcode).unsigned(index);
  }

  /** Starts a `block`, `loop` or `if`. */
  open(opcode: number, result: ValueType | typeof NO_RESULT = NO_RESULT): this {
    return this.byte(opcode).byte(result);
  }

  i32(value: number): this {
    return this.byte(0x41).signed(value | 0);
  }

  i64(low: number, high: number): this {
    return this.byte(0x42).signed(low | 0, high | 0);
  }

  vector(opcode: number): this {
    return this.byte(0xfd).unsigned(opcode);
  }

  /** `1 << size` bytes, at `offset` from the address on the stack. */
  load(size: number, offset: number): this {
    return (size === VECTOR_SIZE ? this.vector(VECTOR.load) : this.byte(LOADS[size])).byte(size).unsigned(offset);
  }

  store(size: number, offset: number): this {
    return (size === VECTOR_SIZE ? this.vector(VECTOR.store) : this.byte(STORES[size])).byte(size).unsigned(offset);
  }
}

/** The index of the one imported function, which takes an `i32` and returns one. */
export const HOST = 0;

export class ModuleWriter {
  private readonly bodies = new Bytes();
  private count = 0;

  /** Returns the function's index. */
  add(code: Code): number {
    const groups: [count: number, type: ValueType][] = [];
    for (const type of code.locals) {
      const last = groups[groups.length - 1];
      if (last?.[1] === type) last[0]++;
      else groups.push([1, type]);
    }
    const header = new Bytes().unsigned(groups.length);
    for (const [count, type] of groups) header.unsigned(count).byte(type);
    code.i32(0).byte(OPCODE.end);
    this.bodies
      .unsigned(header.length + code.length)
      .append(header)
      .append(code);
    return ++this.count;
  }

  /** Returns the function that was added last. */
  instantiate(memory: WebAssembly.Memory, host: (argument: number) => number): () => number {
    const bytes = (...values: number[]): Bytes => values.reduce((all, value) => all.byte(value), new Bytes());
    const imports = bytes(2).name("env").name("host").byte(0).byte(1);
    // Within the size that a module states, a constant address needs no check.
    imports
      .name("env")
      .name("memory")
      .byte(2)
      .byte(0)
      .unsigned(memory.buffer.byteLength / 65536);
    const types = new Bytes().unsigned(this.count);
    for (let i = 0; i < this.count; i++) types.byte(0);
    const { data, length } = bytes(0, 0x61, 0x73, 0x6d, 1, 0, 0, 0)
      .section(1, bytes(2, 0x60, 0, 1, I32, 0x60, 1, I32, 1, I32))
      .section(2, imports)
      .section(3, types)
      .section(7, bytes(1).name("run").byte(0).unsigned(this.count))
      .section(10, new Bytes().unsigned(this.count).append(this.bodies));
    const module = new WebAssembly.Module(data.subarray(0, length));
    return new WebAssembly.Instance(module, { env: { memory, host } }).exports.run as () => number;
  }
}
