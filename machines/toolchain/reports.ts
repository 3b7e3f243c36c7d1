// The reports that every machine has, beside its dialect's.
import { fail, suggest } from "../../hdl/diagnostics.ts";
import type { Computer } from "./computer.ts";
import type { Report } from "./dialect.ts";
import { memoryTable, registerTable } from "./notation.ts";
import { nameOf, type Target } from "./target.ts";

/** The indices of a memory's words that are not 0, in order. */
export function filledWords({ simulator }: Computer, memory: number): number[] {
  const isFilled = (word: number): boolean => simulator.readWord(memory, word).value !== 0n;
  return [...simulator.usedWords(memory)].filter(isFilled).sort((a, b) => a - b);
}

function memoryReport(computer: Computer): string {
  const writable = computer.target.memory.regions.filter(({ memory }) => memory.kind !== "rom");
  return writable
    .map((region) => `${region.label}:\n${memoryTable(computer, region, filledWords(computer, region.index))}`)
    .join("");
}

const COMMON: Readonly<Record<string, Report>> = {
  registers: { about: "the registers at the end", start: (computer) => ({ text: () => registerTable(computer) }) },
  memory: { about: "the RAM words that are not 0", start: (computer) => ({ text: () => memoryReport(computer) }) },
};

export function reportOf(target: Target, name: string): Report {
  const reports = { ...COMMON, ...target.dialect.reports };
  if (Object.hasOwn(reports, name)) return reports[name];
  const all = Object.entries(reports).map(([known, { about }]) => `\`${known}\` (${about})`);
  const help = suggest(name, Object.keys(reports), `it has ${all.join(", ")}`);
  return fail("unknown-report", undefined, `${nameOf(target)} has no report \`${name}\``, help);
}
