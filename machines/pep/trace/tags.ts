// Trace tags: the types that comments give to symbols, and the cells that they say a statement allocates.
import type { Diagnostic } from "../../../hdl/diagnostics.ts";
import { lineSpan, positionOf, type Span, textOf } from "../../../hdl/source.ts";
import { Disassembler } from "../../toolchain/disassembler.ts";
import { QUOTED } from "../../toolchain/phrase.ts";
import type { Program } from "../../toolchain/program.ts";
import type { Target } from "../../toolchain/target.ts";
import { bytesOf } from "../assembler/object-file.ts";

export interface Cell {
  readonly name: string;
  readonly size: number;
  /** A character, signed decimal, unsigned decimal or hex. */
  readonly format: string;
}

export interface Statement {
  readonly address: number;
  readonly next: number;
  readonly mnemonic: string;
  readonly operand: number;
  readonly immediate: boolean;
  /** From its tags, in the order written. Each has the cells of one tag, from its lowest address up. */
  readonly tagged?: readonly (readonly Cell[])[];
}

export interface Tags {
  readonly globals: readonly { readonly address: number; readonly cells: readonly Cell[] }[];
  /** By address. */
  readonly statements: ReadonlyMap<number, Statement>;
  /** What each call of the allocator asks for; nothing where it has no tags. */
  readonly allocations: readonly (readonly Cell[])[];
  readonly warnings: readonly Diagnostic[];
}

interface Tag {
  readonly text: string;
  readonly span: Span;
}

const FORMAT = /^(?:(1)([cdhu])|(2)([dhu]))(?:(\d+)a)?$/;
const COMMENT = new RegExp(`${QUOTED.source}|(;)`, "g");
const ALLOCATORS = ["malloc", "new"];
const MOST_CELLS = 0x10000;

export function sizeOf(cells: readonly Cell[]): number {
  return cells.reduce((sum, { size }) => sum + size, 0);
}

/** The code of the line that a span is on, and the tags in its comment. */
function lineOf(at: Span): { code: string; tags: Tag[] } {
  const line = lineSpan(at.source, positionOf(at).line);
  const text = textOf(line);
  const comment = [...text.matchAll(COMMENT)].find((match) => match[1])?.index ?? text.length;
  const tags = [...text.slice(comment).matchAll(/#([A-Za-z_]\w*|\d+[A-Za-z]\w*)/g)].map(({ 1: name, index }) => {
    const start = line.start + comment + index;
    return { text: name, span: { source: at.source, start, end: start + name.length + 1 } };
  });
  return { code: text.slice(0, comment), tags };
}

class TagReader {
  readonly warnings: Diagnostic[] = [];
  /** The cells of each tagged symbol, named from the symbol on. */
  private readonly types = new Map<string, readonly Cell[]>();
  private cellCount = 0;

  warn(span: Span, message: string, help: string): undefined {
    this.warnings.push({ code: "trace-tag", severity: "warning", span, message, help });
  }

  /** `owner` is the symbol that the tag describes, if any. */
  private cellsOf({ text, span }: Tag, owner: string): readonly Cell[] | undefined {
    const [, one, oneFormat, two, twoFormat, count] = FORMAT.exec(text) ?? [];
    const known = this.types.get(text);
    if (!one && !two && !known) {
      if (/^\d/.test(text))
        return this.warn(span, `\`#${text}\` is no format`, "use #1c, #1d, #1h, #2d or #2h, or for an array #2d10a");
      return this.warn(span, `\`${text}\` is not a tagged symbol`, "give its own line a tag, such as #2d");
    }
    const length = known?.length ?? Number(count ?? 1);
    if (length > MOST_CELLS || this.cellCount > 16 * MOST_CELLS)
      return this.warn(span, "the tags describe more than the memory holds", "make the array smaller");
    this.cellCount += length;
    if (known) return owner ? known.map((cell) => ({ ...cell, name: `${owner}.${cell.name}` })) : known;
    const [size, format] = [Number(one ?? two), oneFormat ?? twoFormat];
    return Array.from({ length }, (_, i) => ({ name: count === undefined ? owner : `${owner}[${i}]`, size, format }));
  }

  /** Nothing unless every tag is sound and, where `size` is given, they add up to it. */
  read(tags: readonly Tag[], owner: string, size?: number): (readonly Cell[])[] | undefined {
    const found = tags.map((tag) => this.cellsOf(tag, owner));
    if (tags.length === 0 || found.includes(undefined)) return undefined;
    const groups = found.map((cells) => cells ?? []);
    const total = sizeOf(groups.flat());
    if (size === undefined || total === size) return groups;
    const help = "list every cell, and check the size in each one's own tag";
    return this.warn(tags[0].span, `these tags add up to ${total} bytes, but the statement has ${size}`, help);
  }

  globals({ symbols, lines }: Program): Tags["globals"] {
    const lengths = new Map(lines.map(({ address, length }) => [address, length]));
    const tagged = symbols.flatMap(({ span, ...symbol }) => {
      const { code = "", tags = [] } = span ? lineOf(span) : {};
      return /:\s*\.(BLOCK|WORD|BYTE|EQUATE)\b/i.test(code) ? [{ ...symbol, tags }] : [];
    });
    // Fields come first, so that a structure may stand above them.
    const isStructure = ({ tags }: { tags: Tag[] }): number => Number(tags.some(({ text }) => /^\D/.test(text)));
    const globals: Tags["globals"][number][] = [];
    for (const { name, value, space, tags } of tagged.sort((a, b) => isStructure(a) - isStructure(b))) {
      const address = Number(value);
      const cells = this.read(tags, name, space ? lengths.get(address) : undefined)?.flat();
      if (cells) this.types.set(name, cells);
      if (cells && space) globals.push({ address, cells });
    }
    return globals.sort((a, b) => a.address - b.address);
  }
}

function readTags(program: Program, target: Target): Tags {
  const reader = new TagReader();
  const globals = reader.globals(program);
  const [bytes, disassembler] = [bytesOf(program), new Disassembler(target)];
  const allocators = program.symbols.filter(({ name, space }) => space && ALLOCATORS.includes(name));
  const statements = new Map<number, Statement>();
  const allocations: Cell[][] = [];
  for (const { kind, address, length, span } of program.lines) {
    if (kind !== "instruction") continue;
    const decoded = disassembler.decodeAt(address, (at) => bytes.get(at));
    const [mnemonic, word] = [decoded?.instruction.name ?? "", Number(decoded?.word ?? 0)];
    const [operand, isBranch] = [word & 0xffff, /^(BR|CALL)/.test(mnemonic)];
    const immediate = ((word >> 16) & (isBranch ? 1 : 7)) === 0;
    const isSized = immediate && /^(ADD|SUB)SP$/.test(mnemonic) && !textOf(span).startsWith("@");
    const tagged = isSized ? reader.read(lineOf(span).tags, "", operand) : undefined;
    if (mnemonic === "CALL" && immediate && allocators.some(({ value }) => Number(value) === operand))
      allocations.push(reader.read(lineOf(span).tags, "")?.flat() ?? []);
    statements.set(address, { address, next: address + length, mnemonic, operand, immediate, tagged });
  }
  return { globals, statements, allocations, warnings: reader.warnings };
}

const cache = new WeakMap<Program["lines"], Tags>();

export function tagsOf(program: Program, target: Target): Tags {
  const tags = cache.get(program.lines) ?? readTags(program, target);
  cache.set(program.lines, tags);
  return tags;
}
