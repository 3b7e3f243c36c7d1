// EMMA's programs as HASE writes them, with the plain dialect's labels, comments and directives added.
import { fail, suggest } from "../../hdl/diagnostics.ts";
import { readSource } from "../../hdl/files.ts";
import { assemble } from "../toolchain/assembler.ts";
import type { Assembly } from "../toolchain/assembly.ts";
import type { Computer } from "../toolchain/computer.ts";
import type { Dialect } from "../toolchain/dialect.ts";
import { microprogramOf } from "../toolchain/microcode.ts";
import { refuseEmpty } from "../toolchain/object-code.ts";
import { matchAt, type Phrase, part } from "../toolchain/phrase.ts";
import { plainSyntax } from "../toolchain/plain-dialect.ts";
import { optionOf, optionSource } from "../toolchain/setup.ts";
import { readData, readMicrocode, writeMicrocode } from "./memory-files.ts";

/** A branch's number is its distance, as in HASE, so a label there stands for the distance to it. */
function branchToLabel(assembly: Assembly, statement: Phrase): boolean {
  const mnemonic = /^(?:branch|beqz|bneg)\s/i.exec(statement.text)?.[0];
  if (!mnemonic) return false;
  const operand = part(statement, mnemonic.length);
  const name = matchAt(assembly.syntax.symbol, operand.text, 0)?.[0];
  if (!name) return false;
  const symbol = assembly.lookUp(part(operand, 0, name.length));
  if (name !== "." && !("space" in symbol)) return false;
  assembly.instruction({ text: `${mnemonic}(${operand.text}) - .`, span: statement.span });
  return true;
}

function startOf({ program, target }: Computer): bigint {
  const label = optionOf(target, "start");
  if (label === undefined) return BigInt(program?.entry ?? 0);
  const labels = program?.symbols.filter(({ space }) => space === "program") ?? [];
  const names = labels.map(({ name }) => name);
  const help = suggest(label, names, "name the label of an instruction");
  const found = labels.find(({ name }) => name === label);
  return found?.value ?? fail("unknown-symbol", undefined, `the program has no label \`${label}\``, help);
}

export const EMMA_DIALECT: Dialect = {
  options: {
    microcode: {
      kind: "file",
      about: "emma1, emma2: the microcode memory's file",
      files: /(microcode|starter|^emma\d).*\.mem$/i,
    },
    data: { kind: "file", about: "emma1, emma2: the data memory's file, a number to a line", files: /data\.mem$/i },
    start: { kind: "name", about: "emma1, emma2: the label to start at" },
  },
  syntax: (target) => ({ ...plainSyntax(target), looseCommas: true, intercept: branchToLabel }),
  // Elsewhere this ending means an image.
  read: (files, path, target) =>
    /\.mem$/i.test(path) ? refuseEmpty(assemble(readSource(files, path), target)) : undefined,
  microcode(target) {
    const source = optionSource(target, "microcode");
    return source && readMicrocode(source, target);
  },
  install(computer) {
    const source = optionSource(computer.target, "data");
    const values = source ? readData(source, computer.regionAt(0, "data").memory.words) : [];
    for (const [address, value] of values.entries()) computer.writeUnit(address, value);
  },
  // The machine starts with the JUMP 0 that reset leaves in IR, so another start is another literal.
  boot: (computer) => computer.writeRegister("ir", computer.readRegister("ir").value | startOf(computer)),
  reports: {
    microcode: {
      about: "the microcode as a plain HASE file",
      start({ target }) {
        const microprogram = microprogramOf(target);
        return { text: () => (microprogram ? writeMicrocode(microprogram) : "") };
      },
    },
  },
};
