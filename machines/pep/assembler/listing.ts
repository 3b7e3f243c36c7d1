// The assembler's listing: each source line with its address and object code, then the symbols.
import { upperHex } from "../../../compiler/logic.ts";
import { positionOf, type Source } from "../../../hdl/source.ts";
import type { Program, ProgramLine } from "../../toolchain/program.ts";
import { bytesOf } from "./object-file.ts";

const BYTES_PER_ROW = 3;
/** A longer run of zeros is cut short. */
const MOST_ZEROS = 12;

function row(address: string, code: string, text: string): string {
  return `${address.padEnd(4)}  ${code.padEnd(2 * BYTES_PER_ROW)}  ${text}`.trimEnd();
}

/** A macro's instructions each get a row, and long data goes on in further rows. */
function rowsOf({ address, length }: ProgramLine, bytes: ReadonlyMap<number, bigint>, text: string): string[] {
  const pairs = Array.from({ length }, (_, i) => bytes.get(address + i)).flatMap((byte) =>
    byte === undefined ? [] : upperHex(byte, 8),
  );
  const isLongBlock = pairs.length > MOST_ZEROS && pairs.every((pair) => pair === "00");
  const [first = "", ...others] = isLongBlock ? ["00..."] : (pairs.join("").match(/.{1,6}/g) ?? []);
  return [row(upperHex(address, 16), first, text), ...others.map((code) => row("", code, ""))];
}

function sourceRows(source: Source, program: Program, bytes: ReadonlyMap<number, bigint>): string[] {
  const texts = source.text.trimEnd().split("\n");
  const made = texts.map((): ProgramLine[] => []);
  for (const line of program.lines) if (line.span.source === source) made[positionOf(line.span).line - 1].push(line);
  return texts.flatMap((text, i) =>
    made[i].length === 0 ? row("", "", text) : made[i].flatMap((line, n) => rowsOf(line, bytes, n === 0 ? text : "")),
  );
}

export function writeListing(program: Program): string {
  const bytes = bytesOf(program);
  const sources = [...new Set(program.lines.map(({ span }) => span.source))];
  const symbols = program.symbols.filter(({ span }) => span).toSorted((a, b) => a.name.localeCompare(b.name, "en"));
  const width = symbols.reduce((most, { name }) => Math.max(most, name.length), 8);
  const table = symbols.map(({ name, value }) => `${name.padEnd(width)}  ${upperHex(BigInt.asUintN(16, value), 16)}`);
  const parts = [
    ...sources.map((source) => [
      row("Addr", "Code", sources.length > 1 ? source.path : "Source"),
      ...sourceRows(source, program, bytes),
    ]),
    ...(table.length > 0 ? [[`${"Symbol".padEnd(width)}  Value`, ...table]] : []),
  ];
  return parts.map((lines) => `${lines.join("\n")}\n`).join("\n");
}
