// Word cells that take their inputs as numbers. Each mirrors its reference model in compiler/cells.
import { ONE } from "../../compiler/nets.ts";
import { lowMask } from "./layout.ts";
import { anyUnknown, chunksOf, driveAll, type Evaluator, numberIn } from "./word-logic.ts";

/** The lowest unknown bit and all above it, which its carry may reach. */
function upwards(unknown: number): number {
  return unknown | -unknown;
}

/** The unknown bits among 32 of an input, or none past its end. */
function unknownsIn(bits: Int32Array, operands: readonly number[], chunk: number): number {
  return chunk < operands.length ? bits[operands[chunk] + 1] : 0;
}

/** A difference is `a + ~b + 1`. */
export function adder(subtracts: boolean): Evaluator {
  const flip = -Number(subtracts);
  return (kernel, { output, width }, [a, b, carryIn = []]) => {
    const { bits } = kernel;
    const chunks = chunksOf(width);
    if (chunks === 1 && a.length === 1 && b.length === 1) {
      const [x, y, carry = 8 * ONE] = [...a, ...b, ...carryIn];
      return () => {
        const unknown = upwards(bits[x + 1] | bits[y + 1] | bits[carry + 1]);
        kernel.drive(output, (bits[x] + (bits[y] ^ flip) + bits[carry]) | unknown, unknown);
      };
    }
    return () => {
      let unknown = unknownsIn(bits, carryIn, 0);
      let carry = subtracts ? 1 : bits[carryIn[0]];
      for (let i = 0; i < chunks; i++) {
        const x = i < a.length ? bits[a[i]] : 0;
        const y = (i < b.length ? bits[b[i]] : 0) ^ flip;
        const sum = (x + y + carry) | 0;
        carry = ((x & y) | ((x | y) & ~sum)) >>> 31;
        unknown = unknown !== 0 ? -1 : upwards(unknownsIn(bits, a, i) | unknownsIn(bits, b, i));
        kernel.drive(output + 32 * i, sum | unknown, unknown);
      }
    };
  };
}

/** Long multiplication in 16-bit digits, whose products a number holds exactly. */
export const multiplier: Evaluator = (kernel, { output, width }, [a, b]) => {
  const { bits } = kernel;
  const digit = (operands: readonly number[], i: number): number =>
    (bits[operands[i >> 1]] >>> (16 * (i & 1))) & 0xffff;
  return () => {
    let unknown = upwards(bits[a[0] + 1] | bits[b[0] + 1]);
    if (width <= 32) return kernel.drive(output, Math.imul(bits[a[0]], bits[b[0]]) | unknown, unknown);
    let carry = 0;
    let low = 0;
    for (let place = 0; place < 2 * chunksOf(width); place++) {
      const last = Math.min(place, 2 * a.length - 1);
      for (let i = Math.max(0, place - 2 * b.length + 1); i <= last; i++) carry += digit(a, i) * digit(b, place - i);
      if (place & 1) {
        const next = (place + 1) >> 1;
        kernel.drive(output + 16 * (place - 1), low | (carry << 16) | unknown, unknown);
        unknown = unknown !== 0 ? -1 : upwards(unknownsIn(bits, a, next) | unknownsIn(bits, b, next));
      }
      low = carry & 0xffff;
      carry = Math.floor(carry / 0x10000);
    }
  };
};

export function equality(whenEqual: number): Evaluator {
  return (kernel, { output }, [a, b]) => {
    const { bits } = kernel;
    return () => {
      let differs = 0;
      let unknown = 0;
      for (let i = 0; i < a.length; i++) {
        const doubtful = bits[a[i] + 1] | bits[b[i] + 1];
        differs |= (bits[a[i]] ^ bits[b[i]]) & ~doubtful;
        unknown |= doubtful;
      }
      if (differs !== 0) kernel.drive(output, whenEqual ^ 1, 0);
      else if (unknown !== 0) kernel.drive(output, 1, 1);
      else kernel.drive(output, whenEqual, 0);
    };
  };
}

export function less(signed: boolean): Evaluator {
  return (kernel, { output, inputs }, [a, b]) => {
    const { bits } = kernel;
    const all = [...a, ...b];
    const top = a.length - 1;
    const sign = signed ? 1 << ((inputs[0].length - 1) & 31) : 0;
    return () => {
      if (anyUnknown(bits, all)) return kernel.drive(output, 1, 1);
      let i = top;
      while (i > 0 && bits[a[i]] === bits[b[i]]) i--;
      const flip = i === top ? sign : 0;
      kernel.drive(output, (bits[a[i]] ^ flip) >>> 0 < (bits[b[i]] ^ flip) >>> 0 ? 1 : 0, 0);
    };
  };
}

export function shifter(direction: "left" | "right" | "signed"): Evaluator {
  return (kernel, { output, width }, [a, amount]) => {
    const { bits } = kernel;
    const top = a.length - 1;
    const signBit = (width - 1) & 31;
    const spare = ~lowMask(signBit + 1);
    if (top === 0 && amount.length === 1 && direction !== "signed") {
      const [word, count, left] = [a[0], amount[0], direction === "left"];
      return () => {
        const by = bits[count];
        if (bits[count + 1] !== 0) return kernel.drive(output, -1, -1);
        if (by >>> 5 !== 0) return kernel.drive(output, 0, 0);
        const unknown = left ? bits[word + 1] << by : (bits[word + 1] >>> by) | 0;
        kernel.drive(output, (left ? bits[word] << by : bits[word] >>> by) | unknown, unknown);
      };
    }

    /** 32 bits from `start` on, of the word with zeros below it and `fill` above. */
    function window(start: number, plane: number, fill: number): number {
      const low = chunk(start >> 5, plane, fill) >>> start;
      return (start & 31) === 0 ? low | 0 : low | (chunk((start >> 5) + 1, plane, fill) << -start);
    }

    function chunk(i: number, plane: number, fill: number): number {
      if (i < 0) return 0;
      return i > top ? fill : bits[a[i] + plane] | (i === top ? fill & spare : 0);
    }

    return () => {
      if (anyUnknown(bits, amount)) return driveAll(kernel, output, width, -1, -1);
      const by = Math.min(numberIn(bits, amount, 0), width) | 0;
      const valueFill = direction === "signed" ? (bits[a[top]] << (31 - signBit)) >> 31 : 0;
      const unknownFill = direction === "signed" ? (bits[a[top] + 1] << (31 - signBit)) >> 31 : 0;
      for (let bit = 0; bit < width; bit += 32) {
        const start = direction === "left" ? bit - by : bit + by;
        const unknown = window(start, 1, unknownFill);
        kernel.drive(output + bit, window(start, 0, valueFill) | unknown, unknown);
      }
    };
  };
}
