// The course's program files, which have a word of 0s and 1s on each line, and its way of writing instructions.
import type { IsaField } from "../../compiler/isa.ts";
import { fail } from "../../hdl/diagnostics.ts";
import { type Files, readSource } from "../../hdl/files.ts";
import { Disassembler } from "../toolchain/disassembler.ts";
import { splitUnits } from "../toolchain/memory-map.ts";
import { wordsOf } from "../toolchain/object-code.ts";
import { linesOf, part } from "../toolchain/phrase.ts";
import type { Program, ProgramLine } from "../toolchain/program.ts";
import type { Target } from "../toolchain/target.ts";

/** The address of a file's first word. */
export const START = 256;

export function bitsText(word: bigint): string {
  return word.toString(2).padStart(32, "0");
}

/** How many of the words are code: all up to the first BREAK. */
export function codeLength(words: readonly bigint[], target: Target): number {
  const stop = target.isa?.instructions.find(({ name }) => name === "BREAK");
  return words.findIndex((word) => stop && (word & stop.mask) === stop.value) + 1 || words.length;
}

/** A line may go on after its word, so the course's disassembly is a program too. */
export function readWords(files: Files, path: string, target: Target): Program | undefined {
  const source = readSource(files, path);
  if (!/^[^\S\n]*[01]{20}/m.test(source.text)) return undefined;
  const rows = Array.from(linesOf(source), (line) => part(line, 0)).filter(({ text }) => text !== "");
  const words = rows.map(({ text, span }, i) => {
    if (!/^[01]{32}(?!\S)/.test(text))
      fail("bad-image", span, "this line is not a word of 32 bits", "write 32 digits, each 0 or 1, with no spaces");
    if (!target.memory.find("program", START + 4 * i))
      fail("no-memory", span, "there is no memory for this word", target.memory.describe("program"));
    return BigInt(`0b${text.slice(0, 32)}`);
  });
  const code = codeLength(words, target);
  const lines = rows.map(({ span }, i): ProgramLine => {
    return { kind: i < code ? "instruction" : "data", space: "program", address: START + 4 * i, length: 4, span };
  });
  const units = words.flatMap((word) => splitUnits(word, 4, target.memory.layout("program", START)));
  return { path, segments: [{ space: "program", address: START, units }], lines, symbols: [] };
}

/** From `START` to the program's end, with 0 in any gaps. */
export function programWords(program: Program | undefined, target: Target): bigint[] {
  const [words = new Map<number, bigint>()] = program ? wordsOf(program, target).values() : [];
  const end = Math.max(START / 4 - 1, ...words.keys()) + 1;
  return Array.from({ length: end - START / 4 }, (_, i) => words.get(START / 4 + i) ?? 0n);
}

export function writeWords(program: Program, target: Target): string {
  if (program.segments.some(({ address }) => address < START))
    fail("bad-image", undefined, `the course's files have no place for addresses below ${START}`, "move that part up");
  return programWords(program, target)
    .map((word) => `${bitsText(word)}\n`)
    .join("");
}

function operandText({ operand }: IsaField, value: bigint): string {
  if (operand.kind === "names") return operand.names.spellings[Number(value)] ?? "";
  return operand.kind === "relative" ? `#${value - BigInt(operand.from)}` : String(value);
}

/** All in decimal, and with a branch's distance in place of its target. A word that is no instruction is a number. */
export function instructionWriter(target: Target): (word: bigint) => string {
  const disassembler = new Disassembler(target);
  return (word) => {
    const decoded = disassembler.decode(word, 0);
    const pieces = decoded?.instruction.syntax.map((piece) =>
      typeof piece === "string"
        ? piece
        : piece.field && operandText(piece.field, decoded.operands.get(piece.field) ?? 0n),
    );
    return pieces?.join("") ?? String(BigInt.asIntN(32, word));
  };
}
