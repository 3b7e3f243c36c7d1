// `UnitPre:` and `UnitPost:` lines: the state before a control sequence, and what it must leave.
import { hexDigits, upperHex } from "../../../compiler/logic.ts";
import { type Diagnostic, fail, LatchworkError, suggest } from "../../../hdl/diagnostics.ts";
import type { Span } from "../../../hdl/source.ts";
import type { Computer } from "../../toolchain/computer.ts";
import type { Register } from "../../toolchain/wiring.ts";
import type { Line } from "./tokens.ts";

/** A register or flag by name, or memory at an address, and its value. */
export interface UnitItem {
  readonly place: string | number;
  readonly bits: number;
  readonly value: bigint;
  readonly span: Span;
}

const HEX = /^0x[\da-f]+$/;
const LAST_ADDRESS = 0xffff;

function readMemoryItem(line: Line, start: Span): UnitItem {
  const help = "write it like `Mem[0x00FF]=0xAB`";
  line.take(/^\[$/, "`[`", help);
  const address = line.take(HEX, "an address in hex", help);
  line.take(/^]$/, "`]`", help);
  line.take(/^=$/, "`=`", help);
  const { key, span } = line.take(HEX, "a value in hex", help);
  const [place, value] = [Number(address.key), BigInt(key)];
  if (place > LAST_ADDRESS) fail("bad-value", address.span, "there is no such address", "the last is 0xFFFF");
  if (value > 0xffffn) fail("bad-value", span, "this is more than a word", "give each word an item of its own");
  return { place, bits: key.length > "0xFF".length ? 16 : 8, value, span: { ...start, end: span.end } };
}

function readItem(line: Line, registers: readonly Register[]): UnitItem {
  const name = line.take(/^[a-z]/, "a register, a flag or `Mem[...]`", "write items like `PC=0x00FF, S=0`");
  if (name.key === "mem") return readMemoryItem(line, name.span);
  const width = registers.find((one) => one.name === name.key)?.width;
  if (width === undefined) {
    const names = registers.map((one) => one.name.toUpperCase());
    const help = suggest(name.text, names, `use ${names.join(", ")} or Mem[...]`);
    fail("unknown-name", name.span, `there is no register \`${name.text}\``, help);
  }
  const [pattern, what] = width === 1 ? [/^[01]$/, "0 or 1"] : [HEX, "a value in hex"];
  const help = `write it like \`${name.text}=${width === 1 ? 1 : `0x${hexDigits(0xabn, width)}`}\``;
  line.take(/^=$/, "`=`", help);
  const { key, span } = line.take(pattern, what, help);
  const value = BigInt(key);
  if (value >> BigInt(width)) fail("bad-value", span, `${name.text} has only ${width} bits`, help);
  return { place: name.key, bits: width, value, span: { ...name.span, end: span.end } };
}

/** What follows `UnitPre:` or `UnitPost:`. */
export function readItems(line: Line, registers: readonly Register[]): UnitItem[] {
  const items: UnitItem[] = [];
  while (!line.ended) {
    items.push(readItem(line, registers));
    if (!line.accept(",") && !line.ended) line.refuse("`,`", "commas go between the items");
  }
  return items;
}

/** A word is big-endian, and wraps at the end of memory. */
function addressesOf(address: number, bits: number): number[] {
  return bits === 8 ? [address] : [address, (address + 1) & LAST_ADDRESS];
}

export function applyItems(computer: Computer, items: readonly UnitItem[]): void {
  for (const { place, bits, value } of items) {
    if (typeof place === "string") computer.writeRegister(place, value);
    else
      for (const [i, address] of addressesOf(place, bits).entries())
        computer.writeUnit(address, (value >> BigInt(bits - 8 - 8 * i)) & 0xffn);
  }
}

function valueText({ bits }: UnitItem, value: bigint): string {
  return bits === 1 ? String(value) : `0x${upperHex(value, bits)}`;
}

function placeText({ place }: UnitItem): string {
  return typeof place === "string" ? place.toUpperCase() : `Mem[0x${upperHex(place, 16)}]`;
}

/** Throws for every item that does not hold. Otherwise it says what was checked. */
export function checkItems(computer: Computer, items: readonly UnitItem[]): string {
  const faults = items.flatMap((item): Diagnostic[] => {
    const { place, bits, value, span } = item;
    const actual =
      typeof place === "string"
        ? computer.readRegister(place).value
        : addressesOf(place, bits).reduce((word, address) => (word << 8n) | computer.readUnit(address), 0n);
    if (actual === value) return [];
    const message = `expected ${placeText(item)} to be ${valueText(item, value)}, but it is ${valueText(item, actual)}`;
    return [{ code: "unit-test", span, message, help: "`latchwork view pep9-cpu FILE` steps through the cycles" }];
  });
  if (faults.length > 0) throw new LatchworkError(faults);
  return items.map((item) => `${placeText(item)}=${valueText(item, item.value)}`).join(", ");
}
