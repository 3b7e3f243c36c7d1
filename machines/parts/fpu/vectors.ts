// Operands from a file in TestFloat's format, and results in it.
import { upperHex } from "../../../compiler/logic.ts";
import { fail } from "../../../hdl/diagnostics.ts";
import type { Source } from "../../../hdl/source.ts";
import { type Operation, type Outcome, widthOf } from "./unit.ts";

/** The first one or two fields of each line, in hex. Blank lines and `#` comments are passed over. */
export function readOperands(source: Source, { name, operands, from }: Operation): bigint[][] {
  const width = widthOf(from);
  const rows: bigint[][] = [];
  for (const { 0: line, index: start } of source.text.matchAll(/^[^#\n]+/gm)) {
    const fields = [...line.matchAll(/[^\s,;"]+/g)].slice(0, operands);
    if (fields.length === 0) continue;
    const help = `start each line with ${operands === 1 ? "the operand" : "both operands"} as raw bits in hex`;
    if (fields.length < operands)
      fail("bad-vector", { source, start, end: start + line.length }, `${name} takes two operands`, help);
    rows.push(
      fields.map(({ 0: field, index }) => {
        const digits = /^(?:0x)?([\da-f]+)$/i.exec(field)?.[1];
        if (digits && BigInt(`0x${digits}`) >> BigInt(width) === 0n) return BigInt(`0x${digits}`);
        const span = { source, start: start + index, end: start + index + field.length };
        return fail("bad-vector", span, digits ? `this is wider than ${width} bits` : "this is not a hex number", help);
      }),
    );
  }
  if (rows.length === 0)
    fail("bad-vector", undefined, `${source.path} holds no operands`, "put one operation on each line");
  return rows;
}

export function vectorLine(
  { op, from, to }: Operation,
  operands: readonly bigint[],
  { result, flags }: Outcome,
): string {
  const resultWidth = to || op === "to_integer" ? widthOf(to) : 1;
  return `${operands.map((operand) => upperHex(operand, widthOf(from))).join(" ")} ${upperHex(result, resultWidth)} ${upperHex(flags, 8)}\n`;
}
