// The dialect of a machine that names none, and the base of the others.
import type { Dialect, Directive, NumberForm, Syntax } from "./dialect.ts";
import { alignToPower, data, end, entry, equate, origin, reserve, section, strings } from "./directives.ts";
import type { Target } from "./target.ts";

export const PLAIN_NUMBERS: readonly NumberForm[] = [
  { pattern: /0x([\da-f][\da-f_]*)/iy, radix: 16 },
  { pattern: /0b([01][01_]*)/iy, radix: 2 },
  { pattern: /(\d[\d_]*)/y, radix: 10 },
];

/** A word of the space's memory, or where that is a single byte, an instruction's width. */
function wordBits({ memory, isa }: Target, space: string): number {
  const width = memory.regionsOf(space).at(0)?.memory.type.width ?? 8;
  return width === 8 ? (isa?.width ?? 8) : width;
}

const word: Directive = (assembly, operands) => data(wordBits(assembly.target, assembly.space))(assembly, operands);

export function plainSyntax({ memory, isa }: Target): Syntax {
  const templates = [...(isa?.instructions ?? []), ...(isa?.pseudos ?? [])].flatMap(({ syntax }) => syntax);
  const isFree = (sign: string): boolean =>
    !templates.some((piece) => typeof piece === "string" && piece.includes(sign));
  // With one memory for both, data simply follows the code.
  const apart = memory.regionsOf("data").at(0) !== memory.regionsOf("program").at(0);
  return {
    comments: [";", "//", "#"].filter(isFree),
    symbol: /[\p{L}_.][\p{L}\d_.$]*/uy,
    numbers: PLAIN_NUMBERS,
    directives: {
      ".org": origin,
      ".entry": entry,
      ".end": end,
      ".equ": equate,
      "=": equate,
      ".text": section("text", "program"),
      ".data": apart ? section("data", "data") : section("text", "program"),
      ".word": word,
      ".half": data(16),
      ".byte": data(8),
      ".ascii": strings({ terminated: false }),
      ".asciiz": strings({ terminated: true }),
      ".space": reserve,
      ".align": alignToPower,
    },
    spelling: {
      hex: (digits) => `0x${digits}`,
      origin: ".org",
      data: (bits, target) =>
        bits === wordBits(target, "program") || bits === wordBits(target, "data")
          ? ".word"
          : { 8: ".byte", 16: ".half" }[bits],
    },
  };
}

export const PLAIN_DIALECT: Dialect = { syntax: plainSyntax };
