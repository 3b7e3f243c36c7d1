// How values, registers and memory are written for people.
import { hexDigits, known, type Logic, logicDigits } from "../../compiler/logic.ts";
import { memberName, type Type } from "../../compiler/types.ts";
import type { Computer } from "./computer.ts";
import { joinUnits, type Region } from "./memory-map.ts";
import type { Register } from "./wiring.ts";

const COLUMNS = 100;

/** Hex digits, with `x` or `z` for one that has an unknown bit. */
export function hexOf(logic: Logic, width: number): string {
  if (logic.unknown === 0n) return hexDigits(logic.value, width);
  const nibbles = logicDigits(logic, Math.ceil(width / 4) * 4).match(/..../g) ?? [];
  return nibbles
    .map((bits) => (/x/.test(bits) ? "x" : /z/.test(bits) ? "z" : Number(`0b${bits}`).toString(16)))
    .join("");
}

/** An enum's member, or else hex digits. */
export function valueText(logic: Logic, type: Type): string {
  return (logic.unknown === 0n ? memberName(type, logic.value) : undefined) ?? hexOf(logic, type.width);
}

/** Whole numbers do without `Intl`, whose first use takes longer than assembling a program. */
export function grouped(count: number): string {
  return Number.isSafeInteger(count) ? String(count).replace(/\B(?=(\d{3})+$)/g, ",") : count.toLocaleString("en-US");
}

export function counted(count: number, noun: string): string {
  return `${grouped(count)} ${noun}${count === 1 ? "" : "s"}`;
}

/** Names and values in as many columns as fit, at most four. */
export function tabulate(pairs: readonly (readonly [string, string])[]): string {
  const widest = (side: number): number => pairs.reduce((most, pair) => Math.max(most, pair[side].length), 0);
  const [names, values] = [widest(0), widest(1)];
  const columns = Math.max(1, Math.min(4, Math.floor(COLUMNS / (names + values + 4))));
  const cells = pairs.map(([name, value]) => `${name.padStart(names)} ${value.padEnd(values)}`);
  const rows = Array.from({ length: Math.ceil(cells.length / columns) }, (_, row) =>
    cells.slice(row * columns, (row + 1) * columns).join("   "),
  );
  return rows.map((row) => `${row.trimEnd()}\n`).join("");
}

export function titleOf({ name, alias }: Register): string {
  return alias ? `${name} ${alias}` : name;
}

export function registerTable(computer: Computer): string {
  const { registers } = computer.wiring;
  return tabulate(registers.map((one) => [titleOf(one), hexOf(computer.readRegister(one), one.width)]));
}

/** A word of a memory, with whatever a cache has not yet written back. */
export function latestWord(computer: Computer, region: Region, word: number): Logic {
  const { index, base, unitsPerWord, unit, memory, label } = region;
  if (computer.target.memory.cachesOver(region).length === 0) return computer.simulator.readWord(index, word);
  const units = Array.from({ length: unitsPerWord }, (_, i) =>
    computer.readUnit(base + word * unitsPerWord + i, label),
  );
  return known(joinUnits(units, { unit, order: memory.order }));
}

/** Words of one memory by their indices, which rise. A row holds neighbours, after the address of its first. */
export function memoryTable(computer: Computer, region: Region, words: Iterable<number>): string {
  const { width } = region.memory.type;
  const perRow = Math.max(1, Math.min(16, Math.floor(128 / width)));
  let [text, next, filled] = ["", -1, 0];
  for (const word of words) {
    if (word !== next || filled === perRow) {
      text += `\n${computer.target.memory.formatAddress(region.base + word * region.unitsPerWord)}:`;
      filled = 0;
    }
    text += ` ${hexOf(latestWord(computer, region, word), width)}`;
    [next, filled] = [word + 1, filled + 1];
  }
  return text && `${text.slice(1)}\n`;
}

/** The state of each state machine, such as `fetch`. */
export function statesText({ wiring, simulator }: Computer): string {
  return wiring.states.map(({ nets, type }) => valueText(simulator.peek(nets), type)).join("/");
}
