// The debugger's expressions: the assembler's, over registers, symbols, nets and memory.
import { known, type Logic } from "../../compiler/logic.ts";
import { bits, type Type } from "../../compiler/types.ts";
import { type Diagnostic, fail, LatchworkError, nearest } from "../../hdl/diagnostics.ts";
import type { Computer } from "./computer.ts";
import type { Syntax } from "./dialect.ts";
import { readWhole, type Scope } from "./expression.ts";
import { joinUnits, splitUnits } from "./memory-map.ts";
import { type Phrase, part } from "./phrase.ts";
import { PLAIN_NUMBERS } from "./plain-dialect.ts";

/** Something that has a value now, and may be given another. */
export interface Place {
  readonly type: Type;
  read(): Logic;
  write?(value: bigint): void;
}

const NAME = /[\p{L}_$](?:[\p{L}\d_.$]|\[\d+(?::\d+)?\])*/uy;

export function phraseOf(text: string | Phrase): Phrase {
  if (typeof text !== "string") return text;
  return part({ text, span: { source: { path: "expression", text }, start: 0, end: text.length } }, 0);
}

export class Inspection {
  private readonly computer: Computer;
  private readonly syntax: Syntax;
  private readonly places = new Map<string, Place | undefined>();

  constructor(computer: Computer) {
    this.computer = computer;
    const usual = computer.target.dialect.syntax(computer.target, []);
    const prefixes = {
      "!": (value: bigint) => BigInt(value === 0n),
      "*": (address: bigint) => this.wordAt(Number(address)).read().value,
    };
    this.syntax = { ...usual, symbol: NAME, numbers: [...usual.numbers, ...PLAIN_NUMBERS], prefixes };
  }

  /** A memory's word's worth of data, from any address on. */
  private wordAt(address: number): Place {
    const { computer } = this;
    const { memory, unit, unitsPerWord } = computer.regionAt(address, "data");
    const layout = { unit, order: memory.order };
    const addresses = Array.from({ length: unitsPerWord }, (_, i) => address + i);
    const unitsNow = (): bigint[] => addresses.map((at) => computer.readUnit(at));
    return {
      type: bits(memory.type.width),
      read: () => known(joinUnits(unitsNow(), layout)),
      write(value) {
        // Reading first finds a word that sticks out of the memory before any of it is changed.
        const units = splitUnits(value, unitsNow().length, layout);
        for (const [i, at] of addresses.entries()) computer.writeUnit(at, units[i]);
      },
    };
  }

  /** A register goes by its entry's name, and by the names that the `isa` has beside that one. */
  private register(name: string): Place | undefined {
    const { computer } = this;
    const aliases = (computer.target.isa?.nameSets ?? []).flatMap(({ codes }) =>
      [...codes].filter(([, code]) => code === codes.get(name)).map(([alias]) => alias),
    );
    const names = [name, ...aliases].map((one) => one.toLowerCase().replace(/^\$/, ""));
    const found = computer.wiring.registers.find((one) => names.includes(one.name) || one.alias === name);
    if (!found) return undefined;
    return {
      type: bits(found.width),
      read: () => computer.readRegister(found),
      write: (value) => computer.writeRegister(found, value),
    };
  }

  private net(path: string): Place | undefined {
    const { computer } = this;
    const { states, shown } = computer.wiring;
    const signal = computer.netlist.find(path) ?? [...states, ...shown].find(({ name }) => name === path);
    if (!signal) return undefined;
    return {
      type: signal.type,
      read: () => computer.simulator.peek(signal.nets),
      write: (value) => computer.simulator.poke(signal.nets, known(value)),
    };
  }

  /** `PATH[INDEX]`, for any memory of the netlist. */
  private memoryWord(name: string): Place | undefined {
    const { computer } = this;
    const [, path = "", index] = /^(.*)\[(\d+)\]$/.exec(name) ?? [];
    const memory =
      computer.target.memory.regions.find(({ label }) => label === path)?.index ?? computer.netlist.findMemory(path);
    if (memory < 0 || Number(index) >= computer.netlist.memories[memory].words) return undefined;
    return {
      type: computer.netlist.memories[memory].type,
      read: () => computer.simulator.readWord(memory, Number(index)),
      write: (value) => computer.simulator.writeWord(memory, Number(index), known(value)),
    };
  }

  private count(name: string): Place | undefined {
    const { computer } = this;
    const counter = computer.wiring.counters.find(({ label }) => label === name);
    if (counter) return { type: bits(counter.nets.length), read: () => computer.simulator.peek(counter.nets) };
    if (name !== "cycles" && name !== "instructions") return undefined;
    return { type: bits(48), read: () => known(BigInt(computer[name])) };
  }

  private symbol({ text, span }: Phrase): bigint | undefined {
    const keyOf = (name: string): string => this.syntax.keyOf?.(name, span) ?? name;
    return this.computer.program?.symbols.find(({ name }) => keyOf(name) === keyOf(text))?.value;
  }

  private live(name: string): Place | undefined {
    if (!this.places.has(name))
      this.places.set(name, this.register(name) ?? this.net(name) ?? this.memoryWord(name) ?? this.count(name));
    return this.places.get(name);
  }

  private unknownName({ text, span }: Phrase, members: readonly string[]): Diagnostic {
    const { wiring, program, netlist } = this.computer;
    const names = [...wiring.registers, ...(program?.symbols ?? []), ...wiring.states, ...wiring.shown].map(
      ({ name }) => name,
    );
    const match = nearest(text, [...names, ...members]);
    if (match === undefined && text.includes(".")) netlist.signal(text, span);
    const help = match ? `did you mean \`${match}\`?` : "name a register, a label, or a net by its path; see `nets`";
    return { code: "unknown-name", span, message: `there is nothing called \`${text}\``, help };
  }

  /** The part of the machine that an expression names, if it is just a name or `*ADDRESS`. */
  place(expression: Phrase): Place | undefined {
    const { text } = expression;
    if (text.startsWith("*") && /^(\(.*\)|[^-+*/%&|^<>=!]+)$/.test(text.slice(1)))
      return this.wordAt(Number(this.value(part(expression, 1), { symbolsFirst: true })));
    return this.live(text);
  }

  /**
   * Nothing if it rests on an unknown bit. An enum's member needs no prefix after a net of its `type`.
   * Where a label and a net have one name, `symbolsFirst` says which is meant.
   */
  evaluate(
    expression: Phrase,
    { type, symbolsFirst = false }: { type?: Type; symbolsFirst?: boolean } = {},
  ): bigint | undefined {
    let members = type?.kind === "enum" ? type.members : undefined;
    let unknown = false;
    const scope: Scope = {
      syntax: this.syntax,
      address: this.computer.pc ?? 0,
      conditions: true,
      lookUp: (name) => {
        const member = members?.get(name.text.replace(/^\w+\.(?=\w+$)/, ""));
        if (member !== undefined) return { value: member };
        const isAddress = /\*\(?$/.test(name.span.source.text.slice(expression.span.start, name.span.start));
        const place = this.live(name.text);
        const value = !place || symbolsFirst || isAddress ? this.symbol(name) : undefined;
        if (value !== undefined) return { value };
        if (!place) return this.unknownName(name, [...(members?.keys() ?? [])]);
        members = place.type.kind === "enum" ? place.type.members : undefined;
        const logic = place.read();
        unknown ||= logic.unknown !== 0n;
        return logic;
      },
    };
    const { value, fault } = readWhole(expression, scope);
    if (fault) throw new LatchworkError([fault]);
    return unknown ? undefined : value;
  }

  /** As `evaluate`, where an unknown value will not do. */
  value(expression: Phrase, options?: { type?: Type; symbolsFirst?: boolean }): bigint {
    const help = "print its parts, to see which has X or Z bits";
    return this.evaluate(expression, options) ?? fail("unknown-value", expression.span, "this value is unknown", help);
  }
}
