// 32-bit MIPS ELF files: executables, and single object files, which are linked here.
import { fail } from "../../../hdl/diagnostics.ts";
import type { Program, ProgramSymbol, Segment } from "../../toolchain/program.ts";
import type { Target } from "../../toolchain/target.ts";
import { layoutOf } from "./layout.ts";
import { lowerHalf, upperHalf } from "./rewriting.ts";
import { DATA_END } from "./syntax.ts";

const [RELOCATABLE, EXECUTABLE, MIPS] = [1, 2, 8];
const [LOAD, INTERPRETER] = [1, 3];
const [PROGBITS, SYMTAB, NOBITS, REL] = [1, 2, 8, 9];
const [ALLOCATED, CODE] = [2, 4];
const [ABSOLUTE, SECTION_SYMBOL] = [0xfff1, 3];
const [R_32, R_26, R_HI16, R_LO16, R_PC16, R_JALR] = [2, 4, 5, 6, 10, 37];

interface Section {
  readonly type: number;
  readonly flags: number;
  address: number;
  readonly offset: number;
  readonly size: number;
  readonly link: number;
  readonly info: number;
  readonly alignment: number;
}

interface ElfSymbol {
  readonly name: string;
  /** None if it is not defined in this file. */
  readonly value?: number;
  readonly section?: Section;
  readonly kind: number;
}

/** The byte order of an ELF file; nothing for any other. */
export function elfOrder(bytes: Uint8Array): "big" | "little" | undefined {
  if (String.fromCharCode(...bytes.subarray(0, 4)) !== "\x7fELF") return undefined;
  return bytes[5] === 1 ? "little" : "big";
}

const isLoaded = ({ type, flags }: Section): boolean => (flags & ALLOCATED) !== 0 && [PROGBITS, NOBITS].includes(type);

class ElfFile {
  private readonly bytes: Uint8Array;
  private readonly view: DataView;
  private readonly little: boolean;

  constructor(
    bytes: Uint8Array,
    private readonly path: string,
    private readonly target: Target,
  ) {
    this.bytes = Uint8Array.from(bytes);
    this.view = new DataView(this.bytes.buffer);
    this.little = elfOrder(bytes) === "little";
  }

  private refuse(problem: string, help = "build it again"): never {
    return fail("bad-image", undefined, `${this.path} ${problem}`, help);
  }

  private slice(at: number, size: number): Uint8Array {
    if (at + size > this.bytes.length) this.refuse("is damaged or cut short");
    return this.bytes.subarray(at, at + size);
  }

  private half(at: number): number {
    this.slice(at, 2);
    return this.view.getUint16(at, this.little);
  }

  private word(at: number): number {
    this.slice(at, 4);
    return this.view.getUint32(at, this.little);
  }

  /** The offsets of a table's entries. */
  private rows(offset: number, size: number, each: number): number[] {
    this.slice(offset, size);
    return Array.from({ length: Math.floor(size / each) }, (_, i) => offset + i * each);
  }

  private sections(): Section[] {
    return this.rows(this.word(32), this.half(48) * 40, 40).map((at) => {
      const [type, flags, address, offset, size, link, info, alignment] = this.rows(at + 4, 32, 4).map(this.word, this);
      return { type, flags, address, offset, size, link, info, alignment };
    });
  }

  private symbols(sections: Section[], relative: boolean): ElfSymbol[] {
    const table = sections.find(({ type }) => type === SYMTAB);
    const strings = table && sections[table.link];
    if (!table || !strings) return [];
    const names = new TextDecoder("latin1").decode(this.slice(strings.offset, strings.size));
    return this.rows(table.offset, table.size, 16).map((at) => {
      const [start, index] = [this.word(at), this.half(at + 14)];
      const section = index > 0 ? sections.at(index) : undefined;
      const value = this.word(at + 4) + (relative ? (section?.address ?? 0) : 0);
      const name = names.slice(start, names.indexOf("\0", start)).replace(/[^!-~]/g, "?");
      return {
        name,
        value: section || index === ABSOLUTE ? value : undefined,
        section,
        kind: this.bytes[at + 12] & 15,
      };
    });
  }

  /** Gives each section an address, and returns the end of the data. */
  private place(sections: Section[]): number {
    const next = { ...layoutOf(this.target) };
    for (const section of sections.filter(isLoaded)) {
      const [kind, alignment] = [section.flags & CODE ? "text" : "data", Math.max(1, section.alignment)] as const;
      section.address = Math.ceil(next[kind] / alignment) * alignment;
      next[kind] = section.address + section.size;
    }
    return next.data;
  }

  private relocate(table: Section, section: Section, symbols: ElfSymbol[]): void {
    const entries = this.rows(table.offset, table.size, 8).map((at) => {
      const [offset, info] = [this.word(at), this.word(at + 4)];
      return { offset, type: info & 255, symbol: symbols.at(info >>> 8), word: this.word(section.offset + offset) };
    });
    for (const [i, { offset, type, symbol, word }] of entries.entries()) {
      if (type === 0 || type === R_JALR) continue;
      if (symbol?.value === undefined)
        this.refuse(`uses \`${symbol?.name}\`, which it does not define`, "link it first, with -static -nostdlib");
      const low = (of: number): number => Number(lowerHalf(BigInt(of)));
      const merge = (mask: number, value: number): void =>
        this.view.setUint32(section.offset + offset, (word & ~mask) | (value & mask), this.little);
      if (type === R_32) merge(-1, word + symbol.value);
      else if (type === R_26) merge(0x3ff_ffff, word + (symbol.value >>> 2));
      else if (type === R_LO16) merge(0xffff, word + symbol.value);
      else if (type === R_PC16) merge(0xffff, low(word) + ((symbol.value - section.address - offset) >> 2));
      else if (type === R_HI16) {
        // The lower half of the addend is in the next LO16 for the same symbol.
        const partner = entries.find((other, j) => j > i && other.type === R_LO16 && other.symbol === symbol);
        merge(0xffff, Number(upperHalf(BigInt((word << 16) + low(partner?.word ?? 0) + symbol.value))));
      } else
        this.refuse(`has a relocation of type ${type}`, "link it first, or compile it with -mno-abicalls -fno-pic -G0");
    }
  }

  private segment(address: number, offset: number, size: number, isCode: boolean): Segment[] {
    const units = Array.from(this.slice(offset, size), BigInt);
    return size === 0 ? [] : [{ space: isCode ? "program" : "data", address, units }];
  }

  private loadedSegments(): Segment[] {
    return this.rows(this.word(28), this.half(44) * 32, 32).flatMap((at) => {
      const [type, offset, address, , size, , flags] = this.rows(at, 28, 4).map(this.word, this);
      if (type === INTERPRETER) this.refuse("needs shared libraries", "link it with -static -nostdlib");
      return type === LOAD ? this.segment(address, offset, size, (flags & 1) !== 0) : [];
    });
  }

  program(): Program {
    const type = this.half(16);
    if (this.bytes[4] !== 1 || this.half(18) !== MIPS)
      this.refuse("is not for 32-bit MIPS", "build it with mips-linux-gnu-gcc or mips-linux-gnu-as");
    if (type !== RELOCATABLE && type !== EXECUTABLE)
      this.refuse("is position-independent or a library", "link it with -static -nostdlib");
    const sections = this.sections();
    const end = type === RELOCATABLE ? this.place(sections) : undefined;
    const all = this.symbols(sections, type === RELOCATABLE);
    const symbols = all.flatMap(({ name, value, section, kind }): ProgramSymbol[] => {
      if (name === "" || value === undefined || kind >= SECTION_SYMBOL) return [];
      return [{ name, value: BigInt(value), space: section && (section.flags & CODE ? "program" : "data") }];
    });
    const { path } = this;
    if (end === undefined) return { path, segments: this.loadedSegments(), lines: [], symbols, entry: this.word(24) };

    for (const table of sections) {
      const section = table.type === REL ? sections.at(table.info) : undefined;
      if (section && isLoaded(section)) this.relocate(table, section, all);
    }
    const segments = sections
      .filter((section) => isLoaded(section) && section.type === PROGBITS)
      .flatMap(({ address, offset, size, flags }) => this.segment(address, offset, size, (flags & CODE) !== 0));
    const start = ["__start", "_start", "main"].flatMap((name) => symbols.find((one) => one.name === name) ?? []).at(0);
    symbols.push({ name: DATA_END, value: BigInt(end) });
    return { path, segments, lines: [], symbols, entry: start && Number(start.value) };
  }
}

export function readElf(bytes: Uint8Array, path: string, target: Target): Program {
  return new ElfFile(bytes, path, target).program();
}
