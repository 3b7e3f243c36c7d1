// The course has no assembler, so source text is the plain dialect's, starting at the course's first address.
import type { Dialect } from "../toolchain/dialect.ts";
import { plainSyntax } from "../toolchain/plain-dialect.ts";
import { REPORTS } from "./reports.ts";
import { readWords, START, writeWords } from "./words.ts";

export const ECNU_DIALECT: Dialect = {
  syntax: (target) => ({ ...plainSyntax(target), begin: (assembly) => assembly.moveTo(START) }),
  read: readWords,
  write: writeWords,
  reports: REPORTS,
};
