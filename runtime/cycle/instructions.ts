// Single nodes as WebAssembly instructions.
import type { Nodes } from "./nodes.ts";
import * as Op from "./operations.ts";
import { sizeShift } from "./store.ts";
import { type Code, I32, I64, INTEGER, OPCODE, V128, type ValueType, VECTOR, VECTOR_SIZE } from "./wasm.ts";

/** Puts a node's value on the stack, as the given type. */
export type Push = (node: number, type: ValueType) => void;

/** How values are held. */
export interface Target {
  typeOf(width: number): ValueType;
  /** The logarithm of the bytes that a value takes. */
  sizeOf(width: number): number;
  constant(code: Code, low: number, high: number, type: ValueType): void;
  /** Leaves the value of a node that is no leaf on the stack, as the type for its width. */
  compute(code: Code, graph: Nodes, node: number, push: Push): void;
}

const BINARY: Record<number, readonly [number, number]> = {
  [Op.AND]: INTEGER.and,
  [Op.OR]: INTEGER.or,
  [Op.XOR]: INTEGER.xor,
  [Op.ADD]: INTEGER.add,
  [Op.SUBTRACT]: INTEGER.subtract,
  [Op.MULTIPLY]: INTEGER.multiply,
  [Op.SHIFT_LEFT]: INTEGER.shiftLeft,
  [Op.SHIFT_RIGHT]: INTEGER.shiftRight,
  [Op.EQUAL]: INTEGER.equal,
  [Op.LESS]: INTEGER.less,
  [Op.TRAILING_ZEROS]: INTEGER.trailingZeros,
  [Op.COUNT_ONES]: INTEGER.countOnes,
};

function typeOf(width: number): ValueType {
  return width > 32 ? I64 : I32;
}

function integer(code: Code, opcodes: readonly [number, number], type: ValueType): void {
  code.byte(opcodes[type === I64 ? 1 : 0]);
}

function constant(code: Code, low: number, high: number, type: ValueType): void {
  if (type === I64) code.i64(low, high);
  else code.i32(low);
}

function cut(code: Code, width: number): void {
  if (width === 32 || width === 64) return;
  constant(code, width > 32 ? -1 : 2 ** width - 1, 2 ** (width - 32) - 1, typeOf(width));
  integer(code, INTEGER.and, typeOf(width));
}

function computeScalar(code: Code, { ops, widths, fields }: Nodes, node: number, push: Push): void {
  const op = ops[node];
  const width = widths[node];
  const type = typeOf(width);
  const a = fields[3 * node];
  const b = fields[3 * node + 1];
  switch (op) {
    case Op.NOT:
      push(a, I32);
      // V8 folds a test for 0 into the comparison before it.
      if (ops[a] === Op.EQUAL || ops[a] === Op.LESS) code.byte(OPCODE.isZero);
      else code.i32(1).byte(INTEGER.xor[0]);
      return;
    case Op.LOAD:
    case Op.LOOKUP:
      push(a, I32);
      code.load(sizeShift(width), b);
      return;
    case Op.RESULT:
      code.i32(0).load(sizeShift(width), b);
      return;
    case Op.SELECT:
      push(b, type);
      push(fields[3 * node + 2], type);
      push(a, I32);
      code.byte(OPCODE.select);
      return;
    case Op.PLACE:
      push(a, type);
      constant(code, b, 0, type);
      integer(code, INTEGER.shiftLeft, type);
      return;
    case Op.FIELD: {
      const from = typeOf(b + width);
      push(a, from);
      if (b > 0) {
        constant(code, b, 0, from);
        integer(code, INTEGER.shiftRight, from);
      }
      if (from !== type) code.byte(OPCODE.wrap);
      if (b + width < widths[a]) cut(code, width);
      return;
    }
    case Op.TRAILING_ZEROS:
    case Op.COUNT_ONES:
      push(a, typeOf(widths[a]));
      integer(code, BINARY[op], typeOf(widths[a]));
      if (widths[a] > 32) code.byte(OPCODE.wrap);
      return;
  }
  const operands = op === Op.EQUAL || op === Op.LESS ? typeOf(Math.max(widths[a], widths[b])) : type;
  push(a, operands);
  push(b, operands);
  integer(code, BINARY[op], operands);
  const reach = op === Op.ADD ? Math.max(widths[a], widths[b]) + 1 : op === Op.MULTIPLY ? widths[a] + widths[b] : 0;
  if (reach > width || op === Op.SUBTRACT || op === Op.SHIFT_LEFT) cut(code, width);
}

/** One value to a node. */
export const SCALAR: Target = { typeOf, sizeOf: sizeShift, constant, compute: computeScalar };

function computeLanes(code: Code, { ops, fields }: Nodes, node: number, push: Push): void {
  const op = ops[node];
  // `select` takes its condition last.
  for (let i = 0; i < Op.ARITY[op]; i++) push(fields[3 * node + (op === Op.SELECT ? (i + 1) % 3 : i)], V128);
  // A field of a single bit is that bit.
  if (op === Op.FIELD) return;
  const opcode = LANE_OPCODES[op];
  if (opcode === undefined) throw new Error(`operation ${op} does not work on lanes`);
  code.vector(opcode);
}

const LANE_OPCODES: Partial<Record<number, number>> = {
  [Op.NOT]: VECTOR.not,
  [Op.AND]: VECTOR.and,
  [Op.AND_NOT]: VECTOR.andNot,
  [Op.OR]: VECTOR.or,
  [Op.XOR]: VECTOR.xor,
  [Op.SELECT]: VECTOR.select,
};

/** 128 values to a node, which must be of one bit. */
export const LANES: Target = {
  typeOf: () => V128,
  sizeOf: () => VECTOR_SIZE,
  constant: (code, low) => void code.i32(-low).vector(VECTOR.splat),
  compute: computeLanes,
};
