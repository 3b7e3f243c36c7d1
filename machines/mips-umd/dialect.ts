// The course's source text, in which a field's place says what it is, and its binaries.
import { fail } from "../../hdl/diagnostics.ts";
import { type Files, readBytes } from "../../hdl/files.ts";
import type { Source } from "../../hdl/source.ts";
import { BINARY, decimalBits } from "../parts/fpu/notation.ts";
import type { Assembly } from "../toolchain/assembly.ts";
import { inRows } from "../toolchain/cycle-log.ts";
import type { Dialect, Directive } from "../toolchain/dialect.ts";
import { data, origin } from "../toolchain/directives.ts";
import { formsOf } from "../toolchain/forms.ts";
import { linesOf, matchAt, type Phrase, part } from "../toolchain/phrase.ts";
import { plainSyntax } from "../toolchain/plain-dialect.ts";
import type { Program } from "../toolchain/program.ts";
import { isaOf } from "../toolchain/target.ts";
import { TRACE } from "./trace.ts";
import { parametersOf, unitsOf } from "./unit-file.ts";

const LABEL = /\d*[\p{L}_][\p{L}\d_]*/uy;

const float: Directive = (assembly, { text, span }) => {
  const bits = decimalBits(text, BINARY[32]);
  assembly.emit(bits ?? fail("bad-operand", span, "expected a decimal number here", "write it as -1.5 or 2e-3"), 32);
};

/** A label stands at the margin, and whatever follows an instruction's last operand is a comment. */
function* statements(assembly: Assembly, source: Source): Generator<Phrase> {
  const { named } = formsOf(isaOf(assembly.target));
  for (const line of linesOf(source)) {
    const found = [...line.text.replace(/;.*/, "").matchAll(/\S+/g)];
    if (found[0]?.index === 0) {
      const label = part(line, 0, found.shift()?.[0].replace(/:$/, "").length);
      if (matchAt(LABEL, label.text, 0)?.[0] === label.text) assembly.define(label);
      else
        assembly.error(
          "bad-label",
          label.span,
          "this is no label",
          "use letters and digits, or start the line with a tab",
        );
    }
    if (found.length === 0) continue;
    const syntax = named.get(found[0][0].toLowerCase())?.[0].syntax;
    const count = syntax?.filter((piece) => typeof piece !== "string").length ?? 1;
    const fields = found.slice(0, count + 1);
    const last = fields[fields.length - 1];
    const statement = part(line, fields[0].index, last.index + last[0].length);
    // A label takes the place of a constant without the `#`.
    const wantsMark = syntax?.some((piece) => piece === " #") && fields.length > count && !last[0].startsWith("#");
    yield wantsMark ? { ...statement, text: statement.text.replace(/\S+$/, "#$&") } : statement;
  }
}

/** The course's assembler writes words in the order of its host, which the program's HALT gives away. */
function readBinary(files: Files, path: string): Program | undefined {
  const bytes = readBytes(files, path);
  if (bytes.length % 4 !== 0 || bytes.length > 2 ** 16) return undefined;
  const words = inRows([...bytes], 4);
  const halt = words.map((word) => word.join()).find((word) => word === "252,0,0,0" || word === "0,0,0,252");
  if (!halt) return undefined;
  const units = words.flatMap((word) => (halt.startsWith("252") ? word : word.reverse())).map(BigInt);
  return { path, segments: [{ space: "program", address: 0, units }], lines: [], symbols: [] };
}

export const UMD_DIALECT: Dialect = {
  options: {
    units: {
      about: "mips-umd: a .fu file, which lists the function units and their stages",
      kind: "file",
      files: /\.fu$/i,
    },
  },
  parameters: (setup) => parametersOf(unitsOf(setup)),
  syntax(target) {
    const plain = plainSyntax(target);
    return {
      ...plain,
      comments: [";"],
      symbol: LABEL,
      prefixes: { "#": (value) => value },
      directives: { ".dw": data(32), ".df": float, ".byte": data(8), ".org": origin },
      spelling: { ...plain.spelling, data: (bits) => ({ 8: ".byte", 32: ".dw" })[bits] },
      lines: statements,
    };
  },
  read: readBinary,
  reports: { trace: TRACE },
};
