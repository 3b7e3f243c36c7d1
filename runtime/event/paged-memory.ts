// A memory's words. Pages exist once written, and snapshots share them until they are written again.
import type { Memory } from "../../compiler/design.ts";
import { type Logic, ones } from "../../compiler/logic.ts";
import { chunksOf, toChunks } from "./word-logic.ts";

const PAGE_WORDS = 256;

export type Pages = ReadonlyMap<number, Int32Array>;

export class PagedMemory {
  /** A word takes this many integers: a value and an unknown for each 32 bits. */
  private readonly stride: number;
  private readonly blank: Int32Array;
  private pages = new Map<number, Int32Array>();
  /** The pages that no snapshot holds. */
  private readonly own = new Set<number>();
  /** The nodes of its read ports. */
  readonly readers: number[] = [];

  constructor(readonly memory: Memory) {
    this.stride = 2 * chunksOf(memory.type.width);
    this.blank = new Int32Array(Math.min(PAGE_WORDS, memory.words) * this.stride);
    for (const [address, value] of memory.init) this.write(address, { value, unknown: 0n });
  }

  /** Whether the word can be anything but 0. */
  holds(address: number): boolean {
    return address < this.memory.words && address >= (this.memory.zero ? 1 : 0);
  }

  pageToRead(address: number): Int32Array {
    return this.pages.get(Math.floor(address / PAGE_WORDS)) ?? this.blank;
  }

  pageToWrite(address: number): Int32Array {
    const index = Math.floor(address / PAGE_WORDS);
    if (!this.own.has(index)) {
      this.pages.set(index, this.pageToRead(address).slice());
      this.own.add(index);
    }
    return this.pageToRead(address);
  }

  offsetOf(address: number): number {
    return (address & (PAGE_WORDS - 1)) * this.stride;
  }

  read(address: number): Logic {
    let [value, unknown] = [0n, 0n];
    const [page, offset] = [this.pageToRead(address), this.offsetOf(address)];
    for (let at = offset + this.stride - 2; this.holds(address) && at >= offset; at -= 2) {
      value = (value << 32n) | BigInt(page[at] >>> 0);
      unknown = (unknown << 32n) | BigInt(page[at + 1] >>> 0);
    }
    return { value, unknown };
  }

  write(address: number, { value, unknown }: Logic): void {
    if (!this.holds(address)) return;
    const { width } = this.memory.type;
    const [page, offset] = [this.pageToWrite(address), this.offsetOf(address)];
    const unknowns = toChunks(unknown & ones(width), width);
    for (const [i, chunk] of toChunks(value & ones(width), width).entries()) {
      page[offset + 2 * i] = chunk | unknowns[i];
      page[offset + 2 * i + 1] = unknowns[i];
    }
  }

  *usedWords(): Iterable<number> {
    for (const [index, page] of [...this.pages]) {
      for (let at = 0; at < page.length; at += this.stride) {
        if (page.subarray(at, at + this.stride).some(Boolean)) yield index * PAGE_WORDS + at / this.stride;
      }
    }
  }

  /** What a snapshot taken now would cost. */
  get unsavedBytes(): number {
    return this.own.size * this.blank.byteLength + this.pages.size * 32;
  }

  save(): Pages {
    this.own.clear();
    return new Map(this.pages);
  }

  load(pages: Pages): void {
    this.own.clear();
    this.pages = new Map(pages);
  }
}
