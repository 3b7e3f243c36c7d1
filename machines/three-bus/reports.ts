// The course's dump of registers and memory, and a log of every action.
import { textOf } from "../../hdl/source.ts";
import type { Computer } from "../toolchain/computer.ts";
import type { Report } from "../toolchain/dialect.ts";
import { entriesOf, netsOf } from "../toolchain/entries.ts";
import { Listing } from "../toolchain/listing.ts";
import { joinUnits } from "../toolchain/memory-map.ts";
import { controlStoreOf, microLinesOf } from "../toolchain/microcode.ts";
import { hexOf } from "../toolchain/notation.ts";
import { hexLines, wordsFromZero } from "./hex-programs.ts";

const DUMPED_REGISTERS = 14;
const BUSES = ["s1", "s2", "d"];
/** A program that never halts must not fill the memory. */
const MOST_CYCLES = 100_000;

/** The headings are the course's, to the space, so that the two can be compared with `diff`. */
function dump(computer: Computer): string {
  const loaded = computer.program ? wordsFromZero(computer.program) : [];
  const registers = Array.from({ length: DUMPED_REGISTERS }, (_, i) => computer.readRegister(`r${i}`).value);
  const bytesOf = (word: number): bigint[] => [0, 1, 2, 3].map((byte) => computer.readUnit(4 * word + byte));
  const memory = loaded.map((_, word) => joinUnits(bytesOf(word), { unit: 8, order: "big" }));
  return [
    `Content of Memory:\n${hexLines(loaded)}`,
    `Final Result:\nContent of the first  ${DUMPED_REGISTERS}  registers:\n${hexLines(registers)}`,
    `Content of Memory:\n${hexLines(memory)}`,
  ].join("");
}

function actions(computer: Computer): ReturnType<Report["start"]> {
  const { target, netlist, program } = computer;
  const { address } = controlStoreOf(target);
  const written = new Map<number, string[]>();
  for (const { address: at, span } of microLinesOf(target, program))
    written.set(at, [...(written.get(at) ?? []), textOf(span).split(/\s+/).slice(2).join(" ")]);
  const shown = entriesOf(netlist, "show").map(({ label = "", value }) => ({
    label,
    nets: netsOf(netlist, value) ?? [],
  }));
  const latches = shown.filter(({ label }) => !BUSES.includes(label));
  const values = (): Map<string, string> =>
    new Map([
      ["pc", hexOf(computer.simulator.peek(computer.wiring.pc ?? []), 32)],
      ...latches.map(({ label, nets }) => [label, hexOf(computer.simulator.peek(nets), nets.length)] as const),
      ...computer.wiring.registers.map((one) => [one.name, hexOf(computer.readRegister(one), one.width)] as const),
    ]);
  const listing = new Listing(computer);
  const coming = (): string => {
    const pc = computer.pc ?? 0;
    const heading = (): string => `${target.memory.formatAddress(pc)}  ${listing.from(pc, 1).at(0)?.text ?? "?"}`;
    const texts = written.get(computer.number(address) ?? 0);
    return texts ? `  ${texts.join("; ")}` : heading();
  };
  const lines: string[] = [];
  let [before, text] = [values(), coming()];
  return {
    cycle() {
      if (lines.length === MOST_CYCLES) lines.push(`The log stops after ${MOST_CYCLES} cycles.`);
      if (lines.length > MOST_CYCLES) return;
      const now = values();
      const changes = [...now].flatMap(([name, value]) => (before.get(name) === value ? [] : `${name}=${value}`));
      lines.push(`${String(computer.cycles).padStart(6)}  ${text.padEnd(52)}  ${changes.join(" ")}`.trimEnd());
      [before, text] = [now, coming()];
    },
    text: () => lines.map((line) => `${line}\n`).join(""),
  };
}

export const REPORTS: Readonly<Record<string, Report>> = {
  dump: { about: "the program, then R0 to R13 and the same words", start: (one) => ({ text: () => dump(one) }) },
  actions: { about: "each cycle's actions, and the registers that they changed", start: actions },
};
