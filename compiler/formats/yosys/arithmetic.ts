// Yosys's arithmetic cells that no single component matches.
import { constantNets, type Nets, ONE, ZERO } from "../../nets.ts";
import { repeat, resize, type YosysCell } from "./cell.ts";
import { malformed, numberOf } from "./json.ts";

/** Long division, one stage for each bit. */
function divideUnsigned(cell: YosysCell, a: Nets, b: Nets): [quotient: number[], remainder: number[]] {
  const quotient: number[] = [];
  let remainder = repeat(ZERO, a.length);
  for (let bit = a.length - 1; bit >= 0; bit--) {
    const widened = [a[bit], ...remainder.slice(0, -1)];
    const difference = cell.subtract([...widened, ZERO], [...b, ZERO]);
    const borrow = difference[a.length];
    remainder = cell.choose(borrow, difference.slice(0, -1), widened);
    quotient.unshift(borrow);
  }
  return [cell.gate("not", quotient), remainder];
}

/** `$div` and `$mod` round toward zero, and `$divfloor` and `$modfloor` downward. */
export function divide(cell: YosysCell, a: Nets, b: Nets, signed: boolean): number[] {
  const wantsQuotient = cell.type.startsWith("$div");
  if (!signed) return divideUnsigned(cell, a, b)[wantsQuotient ? 0 : 1];
  const negateIf = (sign: number, word: Nets): number[] => cell.choose(sign, word, cell.negate(word));
  const [signA, signB] = [a[a.length - 1], b[b.length - 1]];
  const [quotient, remainder] = divideUnsigned(cell, negateIf(signA, a), negateIf(signB, b));
  const [opposite] = cell.gate("xor", [signA], [signB]);
  const result = wantsQuotient ? negateIf(opposite, quotient) : negateIf(signA, remainder);
  if (!cell.type.endsWith("floor")) return result;
  const roundedUp = cell.both(opposite, cell.reduce("or", remainder));
  return cell.choose(roundedUp, result, cell.add(result, wantsQuotient ? repeat(ONE, a.length) : b));
}

export function power(cell: YosysCell, width: number): number[] {
  const [base, exponent, signed] = [cell.port("A"), cell.port("B"), cell.flag("A_SIGNED")];
  let square = resize(base, width, signed);
  let result = constantNets(1n, width);
  for (const [i, bit] of exponent.entries()) {
    if (i > 0) square = cell.multiply(square, square);
    if (bit !== ZERO) result = cell.choose(bit, result, cell.multiply(result, square));
  }
  if (!cell.flag("B_SIGNED") || exponent.length === 0) return result;
  // Only 1 and -1 have a whole inverse.
  const differs = (signed ? [1n, -1n] : [1n]).map((unit) => cell.compare("ne", base, constantNets(unit, base.length)));
  return cell.choose(cell.reduce("and", [exponent[exponent.length - 1], ...differs]), result, repeat(ZERO, width));
}

/** `CONFIG` lists the terms whose factors lie side by side in A. Each bit of B is one more term. */
export function sumOfProducts(cell: YosysCell, width: number): number[] {
  const config = cell.parameters.digits("CONFIG");
  const field = (start: number, length: number): number => Number(numberOf(config.slice(start, start + length)));
  const sizeBits = field(0, 4) || 1;
  const factors = cell.port("A");
  let sum: number[] | undefined;
  for (let at = 4; at + 2 + 2 * sizeBits <= config.length; at += 2 + 2 * sizeBits) {
    const sizes = [field(at + 2, sizeBits), field(at + 2 + sizeBits, sizeBits)];
    if (sizes[0] + sizes[1] > factors.length) malformed(cell.json.span, "port A of this $macc is too short");
    const [a, b] = sizes.map((size) => resize(factors.splice(0, size), width, config[at] === "1"));
    const term = sizes[1] > 0 ? cell.multiply(a, b) : a;
    if (config[at + 1] === "1") sum = sum ? cell.subtract(sum, term) : cell.negate(term);
    else sum = sum ? cell.add(sum, term) : term;
  }
  const zero = repeat(ZERO, width);
  return cell.port("B").reduce((total, bit) => cell.add(total, zero, bit), sum ?? zero);
}

/** An adder that also shows the carry out of every bit. */
export function carryChain(cell: YosysCell, a: Nets, b: Nets): { differ: Nets; sum: Nets; carries: Nets } {
  const sum = cell.add([...a, ZERO], [...b, ZERO], cell.port("CI", 1)[0]);
  const differ = cell.gate("xor", a, b);
  return { differ, sum, carries: cell.gate("xor", sum.slice(1), [...differ.slice(1), ZERO]) };
}
