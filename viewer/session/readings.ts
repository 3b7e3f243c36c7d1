// What the page can read of a running design, as text; and typed text written back.
import type { Radix } from "../../compiler/draw/diagram.ts";
import { formatOf, valueText } from "../../compiler/draw/values.ts";
import type { Logic } from "../../compiler/logic.ts";
import { fail } from "../../hdl/diagnostics.ts";
import { grouped } from "../../machines/toolchain/notation.ts";
import { readValue } from "../../runtime/vectors.ts";
import { listingOf } from "./listing.ts";
import type { Live } from "./live.ts";
import type { MemoryInfo, Reading } from "./protocol.ts";

const MOST_OUTPUT = 50_000;

/** Wires by their paths; those that do not exist are left out. */
export function read({ netlist, computer }: Live, paths: readonly string[], radix: Radix): Reading[] {
  return paths.flatMap((name) => {
    const signal = netlist.find(name);
    if (!signal) return [];
    return {
      name,
      text: valueText(computer.simulator.peek(signal.nets), signal.type.width, formatOf(signal.type), radix),
    };
  });
}

/** The machine's single registers come before its register files. */
export function registers({ computer }: Live, radix: Radix): (Reading & { title: string })[] {
  return computer.wiring.registers
    .toSorted((a, b) => Number("memory" in a.storage) - Number("memory" in b.storage))
    .map((one) => ({
      name: one.name,
      title: one.alias ?? one.name,
      text: valueText(computer.readRegister(one), one.width, {}, radix),
    }));
}

/** Each is named by its address. */
export function words(
  { computer, netlist }: Live,
  memory: MemoryInfo,
  first: number,
  count: number,
  radix: Radix,
): Reading[] {
  const { index, base, step, width, words: size } = memory;
  if (netlist.memories[index]?.words !== size) return [];
  const digits = (base + size * step - 1).toString(16).length;
  const format = formatOf(netlist.memories[index].type);
  return Array.from({ length: Math.min(count, size - first) }, (_, i) => ({
    name: (base + (first + i) * step).toString(16).padStart(digits, "0"),
    text: valueText(computer.simulator.readWord(index, first + i), width, format, radix),
  }));
}

function typed(text: string, name: string, width: number): Logic {
  const value = readValue(text.trim(), name, width);
  if (Array.isArray(value)) fail("bad-value", undefined, ...value);
  if (value.unknown !== 0n) fail("bad-value", undefined, `\`${name}\` takes no unknown bits`, "write a number");
  return value;
}

export function setRegister(live: Live, name: string, text: string): void {
  const width = live.computer.wiring.registers.find((one) => one.name === name)?.width ?? 0;
  live.change((debug) => debug.writeRegister(name, typed(text, name, width).value));
}

export function setWord(live: Live, { index, label, width }: MemoryInfo, word: number, text: string): void {
  const { type } = live.netlist.memories[index];
  const member = type.kind === "enum" ? type.members.get(text.trim()) : undefined;
  live.change((debug) => debug.writeWord(index, word, typed(String(member ?? text), label, width)));
}

export function counters({ computer }: Live): Reading[] {
  const { cycles, instructions, wiring } = computer;
  const rows = [
    ["cycles", grouped(cycles)],
    ...(wiring.retire
      ? [
          ["instructions", grouped(instructions)],
          ["cycles per instruction", instructions > 0 ? (cycles / instructions).toFixed(2) : "–"],
        ]
      : []),
    ...[...computer.counters].map(([name, count]) => [
      name.replaceAll("_", " "),
      count === undefined ? "X" : grouped(count),
    ]),
  ];
  return rows.map(([name, text]) => ({ name, text }));
}

export function output({ computer }: Live): string {
  const { text } = computer.console;
  return text.length > MOST_OUTPUT ? `…${text.slice(-MOST_OUTPUT)}` : text;
}

export function listing(live: Live): { text: string; address?: string }[] {
  const { rows } = listingOf(live);
  const digits = Math.max(4, rows.reduce((most, { address = 0 }) => Math.max(most, address), 0).toString(16).length);
  return rows.map(({ text, address }) => ({ text, address: address?.toString(16).padStart(digits, "0") }));
}

/** A row of the listing. */
export function currentLine(live: Live): number | undefined {
  return listingOf(live).rowAt.get(live.debugger.currentAddress ?? -1);
}
