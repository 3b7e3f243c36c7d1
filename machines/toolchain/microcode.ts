// Microprograms: text that a dialect turns into the contents of a machine's control store.
import type { Nets } from "../../compiler/nets.ts";
import { type Field, fieldsOf, type Type } from "../../compiler/types.ts";
import { fail } from "../../hdl/diagnostics.ts";
import type { Span } from "../../hdl/source.ts";
import { entryOf, netsOf } from "./entries.ts";
import type { Program } from "./program.ts";
import { machineOf, type Target } from "./target.ts";

/** The text behind one word of the control store. */
export interface MicroLine {
  readonly address: number;
  readonly span: Span;
}

export interface Microprogram {
  /** In the order written. */
  readonly lines: readonly MicroLine[];
  /** The words of the control store and of any dispatch tables, by the index of their memory. */
  readonly contents: ReadonlyMap<number, ReadonlyMap<number, bigint>>;
}

/** A machine's `microcode` entry. */
export interface ControlStore {
  /** An index into the netlist's memories. */
  readonly store: number;
  readonly address: Nets;
  readonly word: Nets;
  readonly type: Type;
  /** The input that hands control to the user, and the one that then gives the word. */
  readonly byHand?: { readonly manual: Nets; readonly hand: Nets };
}

export function controlStoreOf(target: Target): ControlStore {
  const { netlist } = target;
  const entry = entryOf(netlist, "microcode");
  const store = entry?.options.get("store");
  if (entry?.value.kind !== "signal" || store?.kind !== "memory") {
    const help = "write `microcode = WORD, address: WIRE, store: ROM`";
    fail("bad-machine", entry?.span ?? machineOf(target).span, "this machine names no control store", help);
  }
  const [address = [], manual, hand] = ["address", "manual", "hand"].map((name) =>
    netsOf(netlist, entry.options.get(name)),
  );
  const { nets: word, type } = netlist.signal(entry.value.path);
  if (hand && hand.length !== word.length)
    fail("bad-machine", entry.span, "`hand` is not as wide as the microinstruction", "give the two the same type");
  return { store: netlist.findMemory(store.path), address, word, type, byHand: manual && hand && { manual, hand } };
}

const assembled = new WeakMap<Target, Microprogram | undefined>();

/** What the dialect makes of the machine's microcode, if it has any. */
export function microprogramOf(target: Target): Microprogram | undefined {
  if (!assembled.has(target)) assembled.set(target, target.dialect.microcode?.(target));
  return assembled.get(target);
}

/** The microprogram's lines, or the program's where that is what fills the control store. */
export function microLinesOf(target: Target, program: Program | undefined): readonly MicroLine[] {
  const own = microprogramOf(target)?.lines;
  if (own || !program || !entryOf(target.netlist, "microcode")) return own ?? [];
  const { store } = controlStoreOf(target);
  return program.lines.filter(({ space, address }) => target.memory.find(space, address)?.index === store);
}

/** The fields that are no bundles themselves, by their dotted paths, with their offsets in the whole word. */
export function leafFields(type: Type): Field[] {
  return fieldsOf(type).flatMap((field) => {
    if (field.type.kind !== "bundle") return field.type.width > 0 ? [field] : [];
    return leafFields(field.type).map((inner) => ({
      ...inner,
      name: `${field.name}.${inner.name}`,
      offset: field.offset + inner.offset,
    }));
  });
}

/** A bundle's bits from numbers and enum members, by dotted path. Fields that are left out take their defaults, or 0. */
export function packFields(
  type: Type,
  values: Readonly<Record<string, number | bigint | string | undefined>>,
  at?: Span,
): bigint {
  const fields = leafFields(type);
  const refuse = (message: string): never =>
    fail("bad-microcode", at, message, "the microcode and the machine's microinstruction must agree");
  const stray = Object.keys(values).find((name) => !fields.some((field) => field.name === name));
  if (stray !== undefined) refuse(`the microinstruction has no field \`${stray}\``);
  let word = 0n;
  for (const { name, type: own, offset, fallback = 0n } of fields) {
    const given = values[name] ?? fallback;
    const value = typeof given !== "string" ? BigInt(given) : own.kind === "enum" ? own.members.get(given) : undefined;
    if (value === undefined || value >> BigInt(own.width) !== 0n) return refuse(`\`${name}\` cannot hold ${given}`);
    word |= value << BigInt(offset);
  }
  return word;
}
