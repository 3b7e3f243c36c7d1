// One pass over a program's text. Its public members are what a dialect's directives work with.
import { distance } from "fastest-levenshtein";
import { type Diagnostic, fail, LatchworkError, nearest, suggest } from "../../hdl/diagnostics.ts";
import { placeOf, type Source, type Span } from "../../hdl/source.ts";
import type { Syntax } from "./dialect.ts";
import { bitsOf, encode } from "./encoder.ts";
import { type Reading, readWhole, type Scope, type Value } from "./expression.ts";
import { formsOf, mnemonicOf } from "./forms.ts";
import { splitUnits } from "./memory-map.ts";
import { linesOf, matchAt, type Phrase, part, QUOTED } from "./phrase.ts";
import type { ProgramLine, ProgramSymbol } from "./program.ts";
import { isaOf, type Target } from "./target.ts";

const MOST_VALUES = 2 ** 20;

export interface Placed extends ProgramLine {
  readonly units: readonly bigint[];
}

interface Section {
  readonly space: string;
  address: number;
}

export class Assembly implements Scope {
  readonly target: Target;
  readonly syntax: Syntax;
  readonly symbols = new Map<string, ProgramSymbol & Value>();
  readonly placed: Placed[] = [];
  readonly diagnostics: Diagnostic[] = [];
  /** The bits of each instruction statement, in order. */
  readonly sizes: number[] = [];
  /** The last label of the current line. */
  label?: Phrase;
  entry?: number;
  /** Set to skip the rest of the current file. */
  ended = false;
  private readonly previous?: Pick<Assembly, "symbols" | "sizes">;
  private readonly growOnly: boolean;
  private readonly sections = new Map<string, Section>();
  private readonly commentOrQuoted: RegExp;
  private section: Section;
  private statement?: Phrase;
  /** The keys of the labels that nothing follows yet. */
  private fresh: string[] = [];
  private overflowed = false;
  private emitted = 0;

  /** Symbols not met yet have their values of the `previous` pass. With `growOnly`, no statement gets shorter. */
  constructor(target: Target, syntax: Syntax, previous?: Assembly, growOnly = false) {
    this.target = target;
    this.syntax = syntax;
    this.previous = previous && { symbols: previous.symbols, sizes: previous.sizes };
    this.growOnly = growOnly;
    const starts = syntax.comments.map((start) => start.replace(/\W/g, "\\$&"));
    this.commentOrQuoted = new RegExp(`${QUOTED.source}|(${starts.join("|")})`, "g");
    this.section = { space: "program", address: target.memory.regionsOf("program").at(0)?.base ?? 0 };
    this.sections.set("text", this.section);
  }

  get address(): number {
    return this.section.address;
  }

  get space(): string {
    return this.section.space;
  }

  /** The bits at each address here. */
  get unit(): number {
    return this.target.memory.layout(this.space, this.address).unit;
  }

  /** Goes on where the named section left off, or opens it. The first section is `text`. */
  enter(name: string, space: string, origin: number): void {
    this.section = this.sections.get(name) ?? { space, address: origin };
    this.sections.set(name, this.section);
    this.fresh = [];
  }

  moveTo(address: number): void {
    this.section.address = address;
    this.fresh = [];
    this.overflowed = false;
  }

  /** Skips to a multiple of `size`. Labels just before move along. */
  align(size: number): void {
    this.section.address = Math.ceil(this.address / size) * size;
    for (const key of this.fresh) {
      const symbol = this.symbols.get(key);
      if (symbol?.space) this.symbols.set(key, { ...symbol, value: BigInt(this.address) });
    }
  }

  /** Skips addresses, which keep what the memory starts with. */
  reserve(count: number): void {
    if (count > 0) this.checkRoom([this.address, this.address + count - 1]);
    this.section.address += count;
    this.fresh = [];
  }

  /** Places the low `bits` of a value, in the memory's byte order. */
  emit(value: bigint, bits: number, kind: ProgramLine["kind"] = "data"): void {
    const { space, address, statement } = this;
    if (++this.emitted > MOST_VALUES) {
      const message = `the program has more than ${MOST_VALUES} instructions and values`;
      fail("too-large", statement?.span, message, "reserve the room, and let the program fill it");
    }
    const layout = this.target.memory.layout(space, address);
    const length = Math.ceil(bits / layout.unit);
    // The first pass is never the last, so it only counts data, and soon finds that there is too much.
    const counted = !this.previous && kind === "data";
    if (!counted && (!this.overflowed || this.target.memory.find(space, address))) {
      const units = splitUnits(BigInt.asUintN(bits, value), length, layout);
      const span = statement?.span ?? { source: { path: "", text: "" }, start: 0, end: 0 };
      if (this.checkRoom(units.map((_, i) => address + i)))
        this.placed.push({ kind, space, address, length, span, units });
    }
    this.section.address += length;
    this.fresh = [];
  }

  /** Of a run of statements that have no room, only the first is reported. */
  private checkRoom(addresses: readonly number[]): boolean {
    const { memory } = this.target;
    const outside = addresses.find((address) => !memory.find(this.space, address));
    if (outside !== undefined && !this.overflowed) {
      const message = `there is no memory at address 0x${outside.toString(16)}`;
      this.error("no-memory", this.statement?.span, message, memory.describe(this.space));
    }
    this.overflowed = outside !== undefined;
    return outside === undefined;
  }

  error(code: string, span: Span | undefined, message: string, help: string): void {
    this.diagnostics.push({ code, span, message, help });
  }

  private keyOf({ text, span }: Phrase): string {
    return this.syntax.keyOf?.(text, span) ?? text;
  }

  lookUp(name: Phrase): Value | Diagnostic {
    const key = this.keyOf(name);
    const found = this.symbols.get(key) ?? this.previous?.symbols.get(key);
    if (found) return found;
    const { text, span } = name;
    const named = this.target.isa?.nameSets.find(({ codes }) => codes.has(text) || codes.has(text.toLowerCase()));
    if (named) {
      const message = `\`${text}\` is a ${named.name}, but a value belongs here`;
      return { code: "bad-operand", span, message, help: "write a number or a label, or use another instruction" };
    }
    const known = this.previous?.symbols;
    return {
      code: "unknown-symbol",
      span,
      message: `\`${text}\` is not defined`,
      // Few of these are ever shown, and the search is slow.
      get help() {
        const names = Array.from(known?.values() ?? [], (symbol) => symbol.name);
        return suggest(text, names, "define it as a label or a constant, and not in terms of itself");
      },
    };
  }

  /** A constant, or without `value` a label for the current address. */
  define(name: Phrase, value?: Value): void {
    const key = this.keyOf(name);
    const first = this.symbols.get(key)?.span;
    if (first) {
      const help = `rename one; the first is at ${placeOf(first)}`;
      this.error("duplicate-symbol", name.span, `\`${name.text}\` is defined twice`, help);
      return;
    }
    const meaning = value
      ? { value: value.value, bits: value.bits }
      : { value: BigInt(this.address), space: this.space };
    this.symbols.set(key, { name: name.text, span: name.span, ...meaning });
    if (!value) this.fresh.push(key);
  }

  /** Makes a constant of a name, which may be the current line's label. */
  equate(name: Phrase, expression: Phrase): void {
    const key = this.keyOf(name);
    if (this.symbols.get(key)?.span === name.span) this.symbols.delete(key);
    const reading = this.read(expression);
    if (!reading.fault) this.define(name, reading);
  }

  /** A whole phrase as an expression. Any fault is noted, and the value is then 0. */
  read(phrase: Phrase): Reading {
    const reading = readWhole(phrase, this);
    if (reading.fault) this.diagnostics.push(reading.fault);
    return reading;
  }

  /** As `read`, for a value that must lie in a range. Outside it, the fault is noted and the value is `lowest`. */
  value(phrase: Phrase, lowest: bigint, highest: bigint): bigint {
    const { value, fault } = this.read(phrase);
    if (value >= lowest && value <= highest) return value;
    if (!fault) this.error("out-of-range", phrase.span, `${value} is out of range`, `use ${lowest} to ${highest}`);
    return lowest;
  }

  /** Assembles one instruction or pseudo-instruction. */
  instruction(statement: Phrase): void {
    const { syntax, address, unit } = this;
    const atLeast = this.growOnly ? this.previous?.sizes[this.sizes.length] : 0;
    const lookUp = (name: Phrase): Value | Diagnostic => this.lookUp(name);
    const encoding = encode(statement, { isa: isaOf(this.target), syntax, address, unit, atLeast, lookUp });
    this.sizes.push(bitsOf(encoding));
    this.diagnostics.push(...encoding.faults);
    for (const { bits, instruction } of encoding.words) this.emit(bits, instruction.length, "instruction");
  }

  private isOperation(word: string): boolean {
    const name = word.toLowerCase();
    return Object.hasOwn(this.syntax.directives, name) || formsOf(isaOf(this.target)).named.has(name);
  }

  /** A word without a colon is a label if an operation follows it, or if it is at the margin and no likely slip. */
  private isBareLabel(name: Phrase, rest: Phrase): boolean {
    const next = mnemonicOf(rest.text);
    if (this.isOperation(name.text)) return /^equ$/i.test(next) && rest.text !== next;
    if (this.isOperation(next)) return true;
    const { source, start } = name.span;
    if (start > 0 && source.text[start - 1] !== "\n") return false;
    const slip = nearest(name.text, formsOf(isaOf(this.target)).named.keys());
    if (slip === undefined || /^[\w.]+\s+\w/.test(rest.text)) return true;
    const [text, word] = [source.text.toLowerCase(), name.text.toLowerCase()];
    return rest.text === "" && (distance(word, slip) > 1 || text.indexOf(word) !== text.lastIndexOf(word));
  }

  /** Defines the labels that a line starts with, and returns the rest. */
  private takeLabels(line: Phrase): Phrase {
    for (let rest = line; ; ) {
      const word = matchAt(this.syntax.symbol, rest.text, 0)?.[0];
      if (!word) return rest;
      const [name, after] = [part(rest, 0, word.length), part(rest, word.length)];
      const mayBeBare = this.syntax.bareLabels && !this.label && !/\S/.test(rest.text[word.length] ?? "");
      if (after.text.startsWith(":")) rest = part(after, 1);
      else if (after.text.startsWith("=") && "=" in this.syntax.directives) rest = after;
      else if (mayBeBare && this.isBareLabel(name, after)) rest = after;
      else return rest;
      this.label = name;
      this.define(name);
    }
  }

  /** Assembles one line: labels, then a directive or an instruction, then a comment. */
  line(line: Phrase): void {
    const comment = [...line.text.matchAll(this.commentOrQuoted)].find((match) => match[1]);
    this.label = undefined;
    const statement = this.takeLabels(part(line, 0, comment?.index));
    if (statement.text === "") return;
    this.statement = statement;
    this.attempt(() => {
      if (this.syntax.intercept?.(this, statement)) return;
      const name = (mnemonicOf(statement.text) || statement.text[0]).toLowerCase();
      const { directives } = this.syntax;
      // A machine's own instruction wins over a directive of the same name.
      if (Object.hasOwn(directives, name) && !formsOf(isaOf(this.target)).named.has(name))
        directives[name](this, part(statement, name.length));
      else this.instruction(statement);
    });
  }

  file(source: Source): void {
    for (const line of this.syntax.lines?.(this, source) ?? linesOf(source)) {
      if (this.ended) break;
      this.line(line);
    }
    this.ended = false;
  }

  /** Notes the faults that `action` throws. That of a program too large ends the assembly. */
  attempt(action: () => void): void {
    try {
      action();
    } catch (error) {
      if (!(error instanceof LatchworkError) || this.emitted > MOST_VALUES) throw error;
      this.diagnostics.push(...error.diagnostics);
    }
  }
}
