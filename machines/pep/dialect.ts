// Pep/8, Pep/9 and Pep/10: their assemblers, object files and operating systems.
import { fail } from "../../hdl/diagnostics.ts";
import { readSource } from "../../hdl/files.ts";
import type { Source } from "../../hdl/source.ts";
import { assemble } from "../toolchain/assembler.ts";
import type { Dialect, DialectOption } from "../toolchain/dialect.ts";
import type { Program } from "../toolchain/program.ts";
import type { Target } from "../toolchain/target.ts";
import { writeListing } from "./assembler/listing.ts";
import { isObjectFile, readObjectFile, writeObjectFile } from "./assembler/object-file.ts";
import type { Edition } from "./assembler/operands.ts";
import { isSystem, Pass } from "./assembler/pass.ts";
import { MICROCODED } from "./microcode/dialect.ts";
import { installSystem, readSystem, systemOf } from "./system.ts";
import { tagsOf } from "./trace/tags.ts";
import { variablesOf } from "./trace/variables.ts";

const OPTIONS = {
  os: { kind: "file", about: "Pep: the source of an operating system, in place of the bundled one" },
  trap: { kind: "name", about: "Pep/8, Pep/9: give a trap a new mnemonic, such as NOP0=ASL2; may be repeated" },
  macro: { kind: "file", about: "Pep/10: a .pepm file of macros; may be repeated", files: /\.pepm$/i },
} satisfies Record<string, DialectOption>;

/** The latest pass over some sources, which tells the next where each section goes. */
const passes = new WeakMap<readonly Source[], Pass>();

function readSourceText(source: Source, target: Target, edition: Edition): Program | undefined {
  if (isSystem(source, edition, target.files)) return readSystem(source, target, edition).program;
  const program = assemble(source, target);
  return program.segments.length > 0 ? { ...program, warnings: tagsOf(program, target).warnings } : undefined;
}

/** A system's object code starts with its first byte, and a program's at 0. */
function firstAddress({ lines, segments }: Program, { files }: Target, edition: Edition): number {
  const ofSystem = lines.some(({ span }, i) => i === 0 && isSystem(span.source, edition, files));
  return ofSystem ? segments.reduce((least, { address }) => Math.min(least, address), 0xffff) : 0;
}

export function pepDialect(edition: Edition): Dialect {
  const { os, trap, macro } = OPTIONS;
  return {
    ...MICROCODED,
    options: { os, ...(edition === 10 ? { macro } : { trap }), ...MICROCODED.options },
    syntax(target, sources) {
      const isProgram = sources.length > 0 && !sources.some((source) => isSystem(source, edition, target.files));
      const imports = isProgram ? systemOf(target, edition) : undefined;
      const pass = new Pass(edition, target, sources, imports, passes.get(sources));
      passes.set(sources, pass);
      return pass.syntax;
    },
    read(files, path, target) {
      const source = readSource(files, path);
      if (isObjectFile(source)) return readObjectFile(source);
      return /\.pep$/i.test(path) && !source.text.includes("\0") ? readSourceText(source, target, edition) : undefined;
    },
    write: (program, target) => writeObjectFile(program, firstAddress(program, target, edition)),
    listing: writeListing,
    install(computer) {
      const system = systemOf(computer.target, edition);
      if (system) installSystem(computer, system);
    },
    loaderInput(program, { machine }) {
      const hasLoader = /^(true|1)$/.test(machine?.params.get("LOADER") ?? "");
      if (hasLoader && edition === 10)
        fail("bad-value", undefined, "Pep/10 has no loader", "leave LOADER out; the host places the program in memory");
      // A loader stops at the first z, and a second would be left for the program.
      return hasLoader ? writeObjectFile(program).slice(0, -2) : undefined;
    },
    // DECI reads one character past its number, which may be the last thing in a file.
    lastInput: "\n",
    variables: (computer) => variablesOf(computer, edition),
  };
}
