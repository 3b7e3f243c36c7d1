// The course's assembly language and files. The instructions come from the definitions.
import { fail } from "../../hdl/diagnostics.ts";
import { readSource } from "../../hdl/files.ts";
import type { Dialect, Directive } from "../toolchain/dialect.ts";
import { data } from "../toolchain/directives.ts";
import { items } from "../toolchain/phrase.ts";
import { plainSyntax } from "../toolchain/plain-dialect.ts";
import { assembleDefinitions } from "./control-store.ts";
import { definitionsOf } from "./definitions.ts";
import { hexLines, readHexProgram, wordsFromZero } from "./hex-programs.ts";
import { instructionSetOf } from "./instruction-set.ts";
import { REPORTS } from "./reports.ts";

/** A bare number is in hex, and no value at all is 0. */
const word: Directive = (assembly, operands) => {
  if (operands.text === "") return assembly.emit(0n, 32);
  for (const { text, span } of items(operands)) {
    const [, sign, digits] = /^(-?)([\da-f]+)$/i.exec(text) ?? [];
    if (digits && !("code" in assembly.lookUp({ text: digits, span })))
      assembly.error("bad-operand", span, `\`${digits}\` is both a name and a number`, "write 0x first, or rename it");
    data(32)(assembly, { text: digits ? `${sign}0x${digits}` : text, span });
  }
};

export const THREE_BUS_DIALECT: Dialect = {
  options: {
    microcode: { kind: "file", about: "three-bus: instruction definitions, in place of the standard ones" },
    define: { kind: "file", about: "three-bus: more instruction definitions; may be repeated", files: /\.def$/i },
  },
  isa: (setup) => instructionSetOf(definitionsOf(setup)),
  microcode: assembleDefinitions,
  syntax(target) {
    const plain = plainSyntax(target);
    return {
      ...plain,
      directives: { ...plain.directives, ".word": word },
      spelling: { ...plain.spelling, data: (bits) => ({ 8: ".byte", 16: ".half", 32: ".word" })[bits] },
    };
  },
  read: (files, path, target) => readHexProgram(readSource(files, path), target),
  write(program) {
    if (program.entry)
      fail("bad-image", undefined, "a `prog` file always starts at address 0", "put a `BR` there, in place of .entry");
    return hexLines(wordsFromZero(program));
  },
  reports: REPORTS,
};
