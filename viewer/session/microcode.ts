// A machine's control store as rows, and its current word as fields.
import type { Place } from "../../compiler/draw/diagram.ts";
import { known, type Logic, ones } from "../../compiler/logic.ts";
import { type Field, memberName, type Type } from "../../compiler/types.ts";
import { positionOf, type Source } from "../../hdl/source.ts";
import { controlStoreOf, leafFields, microLinesOf } from "../../machines/toolchain/microcode.ts";
import { filledWords } from "../../machines/toolchain/reports.ts";
import type { Live } from "./live.ts";
import type { Status } from "./protocol.ts";

export interface MicroRow {
  readonly text: string;
  /** A line may fill several words, and a word take several lines. */
  readonly addresses?: readonly number[];
  readonly place?: Place;
  /** The row names the file that follows. */
  readonly heading?: boolean;
}

export interface MicroField {
  /** A dotted path. */
  readonly name: string;
  readonly width: number;
  /** Nothing while a bit is unknown. */
  readonly value?: number;
  /** An enum's codes and names. */
  readonly members?: readonly (readonly [number, string])[];
}

export interface MicroState {
  readonly address?: number;
  readonly fields: readonly MicroField[];
  /** Whether the user is setting the signals, on a machine that allows it. */
  readonly manual?: boolean;
}

const MOST_WORDS = 4096;

function fieldsIn(type: Type): Field[] {
  return type.kind === "bundle" ? leafFields(type) : [{ name: "word", type, offset: 0 }];
}

function fieldValue({ value, unknown }: Logic, { type, offset }: Field): bigint | undefined {
  const mask = ones(type.width);
  return (unknown >> BigInt(offset)) & mask ? undefined : (value >> BigInt(offset)) & mask;
}

/** For a store with no source text: each word's fields that are not 0. */
function storedRows({ computer, netlist }: Live, store: number): MicroRow[] {
  const fields = fieldsIn(netlist.memories[store].type);
  const last = Math.min(filledWords(computer, store).at(-1) ?? 0, MOST_WORDS - 1);
  return Array.from({ length: last + 1 }, (_, address) => {
    const word = computer.simulator.readWord(store, address);
    const set = fields.flatMap((field) => {
      const value = fieldValue(word, field) ?? 0n;
      return value === 0n ? [] : `${field.name}=${memberName(field.type, value) ?? value}`;
    });
    return { addresses: [address], text: set.join(", ") };
  });
}

export function microListing(live: Live): MicroRow[] {
  const { target, program } = live;
  if (!target.machine?.entries.some(({ key }) => key === "microcode")) return [];
  const addresses = new Map<Source, Map<number, number[]>>();
  for (const { span, address } of microLinesOf(target, program).toReversed()) {
    const [byLine, { line }] = [addresses.get(span.source) ?? new Map<number, number[]>(), positionOf(span)];
    addresses.set(span.source, byLine.set(line, [address, ...(byLine.get(line) ?? [])]));
  }
  if (addresses.size === 0) return storedRows(live, controlStoreOf(target).store);
  return [...addresses].reverse().flatMap(([{ path: file, text }, byLine]) => {
    const rows = Array.from(text.trimEnd().matchAll(/^[^\n]*/gm), ({ 0: row, index }, i): MicroRow => {
      const place = { file, line: i + 1, start: index, end: index + row.length };
      return { text: row, addresses: byLine.get(i + 1), place };
    });
    return addresses.size > 1 ? [{ text: file, heading: true }, ...rows] : rows;
  });
}

export function microState({ target, computer }: Live): MicroState | undefined {
  if (!target.machine?.entries.some(({ key }) => key === "microcode")) return undefined;
  const { address, word, type, byHand } = controlStoreOf(target);
  const now = computer.simulator.peek(word);
  const fields = fieldsIn(type).map((field): MicroField => {
    const value = fieldValue(now, field);
    const members = field.type.kind === "enum" ? [...field.type.members] : undefined;
    return {
      name: field.name,
      width: field.type.width,
      value: value === undefined ? undefined : Number(value),
      members: members?.map(([name, code]) => [Number(code), name]),
    };
  });
  const at = computer.value(address);
  return {
    address: at === undefined ? at : Number(at),
    fields,
    manual: byHand && computer.value(byHand.manual) === 1n,
  };
}

/** Taking over starts from the signals as they stand. */
export function setManual(live: Live, on: boolean): Status {
  const { word, byHand } = controlStoreOf(live.target);
  return live.change((debug) => {
    if (!byHand) return;
    debug.poke(byHand.hand, known(on ? debug.simulator.peek(word).value : 0n));
    debug.poke(byHand.manual, known(on ? 1n : 0n));
    debug.history.move((simulator) => simulator.settle());
  });
}

export function setMicroField(live: Live, name: string, value: number): Status {
  const { type, byHand } = controlStoreOf(live.target);
  const field = fieldsIn(type).find((one) => one.name === name);
  return live.change((debug) => {
    if (!byHand || !field) return;
    const nets = byHand.hand.slice(field.offset, field.offset + field.type.width);
    debug.poke(nets, known(BigInt.asUintN(nets.length, BigInt(value))));
    debug.history.move((simulator) => simulator.settle());
  });
}
