// The source form of the Jena lab's assembler.
import type { Dialect } from "../toolchain/dialect.ts";
import { end, entry, equate, origin } from "../toolchain/directives.ts";
import { plainSyntax } from "../toolchain/plain-dialect.ts";

export const DLXJ_DIALECT: Dialect = {
  syntax(target) {
    const plain = plainSyntax(target);
    return {
      ...plain,
      comments: [";"],
      keyOf: (name) => name.toLowerCase(),
      bareLabels: true,
      numbers: [
        // Word processors curl the quotes.
        { pattern: /x["“”„]([\da-f][\da-f_]*)["“”]/iy, radix: 16, bits: true },
        { pattern: /b["“”„]([01][01_]*)["“”]/iy, radix: 2, bits: true },
        ...plain.numbers.map((form) => ({ ...form, bits: form.radix !== 10 })),
      ],
      directives: { ...plain.directives, org: origin, start: entry, equ: equate, end },
      spelling: { ...plain.spelling, hex: (digits) => `X"${digits.toUpperCase()}"`, origin: "org" },
    };
  },
};
