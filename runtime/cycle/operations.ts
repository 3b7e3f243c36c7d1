// The operations of a graph. A node's value is unsigned and below 2 ** width, with a width of at most 64.
// Of a node's fields `a`, `b` and `c`, the first `ARITY[op]` are nodes and the rest are plain numbers.

/** `a` and `b` are the low and high halves. */
export const CONSTANT = 0;
/** What the store holds at address `a`. `b` is its traits. */
export const SLOT = 1;
/** What the store holds at address `a + b`: a memory's word, or one of several slots without traits. */
export const LOAD = 2;
/** As `LOAD`, from a table that never changes. */
export const LOOKUP = 3;
/** Of one bit. */
export const NOT = 4;
/** `a >> b`, cut to the width. */
export const FIELD = 5;
/** `a << b` */
export const PLACE = 6;
export const TRAILING_ZEROS = 7;
export const COUNT_ONES = 8;
export const AND = 9;
export const OR = 10;
export const XOR = 11;
export const ADD = 12;
export const SUBTRACT = 13;
export const MULTIPLY = 14;
/** An amount of the width or more gives any value that fits. */
export const SHIFT_LEFT = 15;
export const SHIFT_RIGHT = 16;
export const EQUAL = 17;
export const LESS = 18;
/** `a ? b : c` */
export const SELECT = 19;
// The next three run a block (see blocks.ts). Their operand `a` only says what must come first.
/** Names `b` as an input of a block, kept at address `c`. The inputs form a chain. */
export const OFFER = 20;
/** Runs block `b`, unless all inputs in the chain are as they were kept. */
export const REFRESH = 21;
/** A block's result, at address `b`. */
export const RESULT = 22;
/** `a & ~b`, which only vectors have an instruction for. */
export const AND_NOT = 23;

export const ARITY = Uint8Array.of(0, 0, 1, 1, 1, 1, 1, 1, 1, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 3, 2, 1, 1, 2);

/** Roughly in machine instructions. */
export const COST = Uint8Array.of(0, 0, 2, 2, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 3, 2, 2, 2, 2, 2, 3, 2, 1, 1);

/** The value, before it is cut to the width, of an operation that does not touch the store. */
export function compute(op: number, a: bigint, b: bigint, c: bigint): bigint {
  switch (op) {
    case NOT:
      return a ^ 1n;
    case FIELD:
    case SHIFT_RIGHT:
      return a >> (b & 63n);
    case PLACE:
    case SHIFT_LEFT:
      return a << (b & 63n);
    case TRAILING_ZEROS:
      return BigInt((a & -a).toString(2).length - 1);
    case COUNT_ONES:
      return BigInt(a.toString(2).replaceAll("0", "").length);
    case AND:
      return a & b;
    case OR:
      return a | b;
    case XOR:
      return a ^ b;
    case ADD:
      return a + b;
    case SUBTRACT:
      return a - b;
    case MULTIPLY:
      return a * b;
    case EQUAL:
      return a === b ? 1n : 0n;
    case LESS:
      return a < b ? 1n : 0n;
    case SELECT:
      return a ? b : c;
    default:
      throw new Error(`operation ${op} needs the store`);
  }
}
