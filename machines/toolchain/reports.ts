// The reports that every machine has, beside its dialect's.
import { fail, suggest } from "../../hdl/diagnostics.ts";
import { Activity } from "../../runtime/activity.ts";
import { EventSimulator } from "../../runtime/event/event-simulator.ts";
import { PIPELINE_REPORT } from "../pipeline/report.ts";
import type { Computer } from "./computer.ts";
import type { Report } from "./dialect.ts";
import { entryOf } from "./entries.ts";
import { laneOf, type Region } from "./memory-map.ts";
import { latestWord, memoryTable, registerTable } from "./notation.ts";
import { tableReports } from "./tables.ts";
import { nameOf, type Target } from "./target.ts";
import { VARIABLES_REPORT } from "./variables.ts";

/** The indices of a memory's words that are not 0, in order. */
export function filledWords({ simulator }: Computer, memory: number): number[] {
  const isFilled = (word: number): boolean => simulator.readWord(memory, word).value !== 0n;
  return [...simulator.usedWords(memory)].filter(isFilled).sort((a, b) => a - b);
}

/** As `filledWords`, with whatever a cache has not yet written back. */
function latestFilledWords(computer: Computer, region: Region): number[] {
  const words = new Set(computer.simulator.usedWords(region.index));
  for (const cache of computer.target.memory.cachesOver(region))
    for (const { address } of cache.validLines(computer.simulator)) {
      const end = Math.min(Number(address) + cache.lineBytes, region.end);
      for (let at = Math.max(Number(address), region.base); at < end; at++) words.add(laneOf(region, at)[0]);
    }
  return [...words].filter((word) => latestWord(computer, region, word).value !== 0n).sort((a, b) => a - b);
}

function memoryReport(computer: Computer): string {
  const writable = computer.target.memory.regions.filter(({ memory }) => memory.kind !== "rom");
  return writable
    .map((region) => `${region.label}:\n${memoryTable(computer, region, latestFilledWords(computer, region))}`)
    .join("");
}

function activity({ simulator }: Computer): Activity {
  if (simulator instanceof EventSimulator) return new Activity(simulator);
  return fail("wrong-engine", undefined, "only the event engine sees glitches", "run this report with --engine event");
}

const COMMON: Readonly<Record<string, Report>> = {
  activity: { about: "toggles and glitches by net", engine: "event", start: activity },
  registers: { about: "the registers at the end", start: (computer) => ({ text: () => registerTable(computer) }) },
  memory: { about: "the RAM words that are not 0", start: (computer) => ({ text: () => memoryReport(computer) }) },
};

export function reportOf(target: Target, name: string): Report {
  const reports: Record<string, Report> = {
    ...COMMON,
    ...(target.dialect.variables && { variables: VARIABLES_REPORT }),
    ...(entryOf(target.netlist, "stage") && { pipeline: PIPELINE_REPORT }),
    ...tableReports(target),
    ...target.dialect.reports,
  };
  if (Object.hasOwn(reports, name)) return reports[name];
  const all = Object.entries(reports).map(([known, { about }]) => `\`${known}\` (${about})`);
  const help = suggest(name, Object.keys(reports), `it has ${all.join(", ")}`);
  return fail("unknown-report", undefined, `${nameOf(target)} has no report \`${name}\``, help);
}
