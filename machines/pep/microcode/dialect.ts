// How the tools find Pep microcode: as the program of `pep9-cpu`, and behind `--microcode` on the whole computers.
import { readSource } from "../../../hdl/files.ts";
import type { Dialect } from "../../toolchain/dialect.ts";
import { plainSyntax } from "../../toolchain/plain-dialect.ts";
import { optionSource } from "../../toolchain/setup.ts";
import { assembleMicroprogram } from "./microprogram.ts";
import { busBytesOf, isSequence, readSequence } from "./sequence.ts";
import { applyItems, checkItems } from "./unit-test.ts";

export const MICROCODED: Pick<Dialect, "options" | "microcode"> = {
  options: { microcode: { kind: "file", about: "pep8, pep9, pep10: a .pepmicro microprogram", files: /\.pepmicro$/i } },
  microcode(target) {
    const source = optionSource(target, "microcode");
    return source && assembleMicroprogram(source, target);
  },
};

/** What `asm` prints can be run again, though without its unit test. */
const IMAGE = /\.hex$/i;

export const PEP9_CPU_DIALECT: Dialect = {
  syntax: (target) => ({ ...plainSyntax(target), comments: ["//"] }),
  parameters({ files, program }): Record<string, string> {
    const bytes = program === undefined ? undefined : busBytesOf(readSource(files, program));
    return bytes === undefined ? {} : { BUS_BYTES: String(bytes) };
  },
  read: (files, path, target) => (IMAGE.test(path) ? undefined : readSequence(readSource(files, path), target)),
  boot(computer) {
    if (isSequence(computer.program)) applyItems(computer, computer.program.unitPre);
  },
  services: {
    unit_test(computer) {
      const items = isSequence(computer.program) ? computer.program.unitPost : [];
      computer.console.print(
        items.length > 0 ? `Passed: ${checkItems(computer, items)}\n` : "There is no UnitPost to check.\n",
      );
      return undefined;
    },
  },
};
