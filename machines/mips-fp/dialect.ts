// SPIM's and MARS's floating-point constants and system calls, on top of the MIPS dialect.
import { fail } from "../../hdl/diagnostics.ts";
import { MIPS_DIALECT } from "../mips/dialect.ts";
import { registerCode } from "../mips/toolchain/operands.ts";
import { readLine, SYSTEM_CALLS, systemCall } from "../mips/toolchain/system-calls.ts";
import { BINARY, decimalBits } from "../parts/fpu/notation.ts";
import { printfText } from "../parts/fpu/printf.ts";
import type { Assembly } from "../toolchain/assembly.ts";
import type { Dialect, Service } from "../toolchain/dialect.ts";
import type { Phrase } from "../toolchain/phrase.ts";

const LEADING_NUMBER = /^\s*([-+]?(?:(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?|inf|nan))/i;

const wordsOf = (bits: bigint, width: number): bigint[] => [BigInt.asUintN(32, bits), bits >> 32n].slice(0, width / 32);

function print(width: 32 | 64, form: "f" | "g", precision: number): Service {
  return (computer) => {
    const [low, high] = ["f12", "f13"].map((name) => computer.readRegister(name).value);
    computer.console.print(printfText(width === 32 ? low : (high << 32n) | low, width, form, precision));
    return undefined;
  };
}

/** As C's `atof`, it takes the number that a line starts with, or 0. */
function read(width: 32 | 64): Service {
  return (computer) =>
    readLine(computer, 255, (line) => {
      const text = LEADING_NUMBER.exec(String.fromCharCode(...line))?.[1].toLowerCase() ?? "0";
      const words = wordsOf(decimalBits(text, BINARY[width]) ?? 0n, width);
      for (const [i, word] of words.entries()) computer.writeRegister(`f${i}`, word);
    });
}

/** The pseudo-instructions that the isa cannot state, as they need a real number or the next register. */
function expansion(assembly: Assembly, { text, span }: Phrase): string[] | undefined {
  const [name, first = "", second = "", ...rest] = text.toLowerCase().split(/[\s,]+/);
  const isConstant = name === "li.s" || name === "li.d";
  if (!isConstant && name !== "mtc1.d" && name !== "mfc1.d") return undefined;
  const width = name === "li.s" ? 32 : 64;
  const fp = Number(/^\$f(\d+)$/.exec(isConstant ? first : second)?.[1]);
  const [bits, integer] = [decimalBits(second, BINARY[width]), registerCode(assembly, first)];
  if (rest.length === 0 && fp < 32 && fp % (width / 32) === 0) {
    if (isConstant && bits !== undefined)
      return wordsOf(bits, width).flatMap((word, i) => [`li $at, ${word}`, `mtc1 $at, $f${fp + i}`]);
    if (!isConstant && integer !== undefined && integer < 31)
      return [0, 1].map((i) => `${name.slice(0, 4)} $${integer + i}, $f${fp + i}`);
  }
  const help = `write \`${name} ${isConstant ? "$f2, 1.5" : "$t0, $f2"}\`; a double needs an even register`;
  return fail("bad-operand", span, `these are not the operands of \`${name}\``, help);
}

const CALLS = { ...SYSTEM_CALLS, 2: print(32, "f", 8), 3: print(64, "g", 18), 6: read(32), 7: read(64) };

export const MIPS_FP_DIALECT: Dialect = {
  ...MIPS_DIALECT,
  syntax(target, sources) {
    const base = MIPS_DIALECT.syntax(target, sources);
    return {
      ...base,
      intercept(assembly, statement) {
        const steps = expansion(assembly, statement);
        for (const text of steps ?? []) base.intercept?.(assembly, { text, span: statement.span });
        return steps !== undefined || Boolean(base.intercept?.(assembly, statement));
      },
    };
  },
  services: { ...MIPS_DIALECT.services, syscall: systemCall(CALLS) },
};
