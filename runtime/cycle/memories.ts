import type { Memory } from "../../compiler/design.ts";
import { ones } from "../../compiler/logic.ts";
import type { Graph } from "./graph.ts";
import { FALSE } from "./nodes.ts";
import { NeedsEventEngine } from "./refusal.ts";
import { type Store, sizeShift } from "./store.ts";
import { eachLimb, isBelow, joinLimbs, limbOf, type Word } from "./words.ts";

/** A page holds `1 << PAGE_BITS` words, and a memory that fits one page has no pages. */
export const PAGE_BITS = 10;
const PAGE_WORDS = 1 << PAGE_BITS;
/** The most bytes that are set aside for the pages of one bank, and of all. The host gives them room only when used. */
const MOST_FLAT = { one: 2 ** 19, all: 2 ** 24 };

/**
 * One limb of every word of a memory. A small bank's words start at `base`. A paged one has a table of page addresses
 * there, in which 0 is a page of zeros, and a second at `writable` that lists only pages changed since the last snapshot.
 */
export interface Bank {
  readonly width: number;
  readonly addressBits: number;
  readonly base: number;
  readonly writable?: number;
  /** Where the words start if they lie side by side, as in a small or middling bank. A read then needs no table. */
  readonly flat?: number;
}

interface Page {
  readonly bank: Bank;
  readonly number: number;
  readonly address: number;
  readonly size: number;
  /** Its contents, unless they have changed since this was taken. Snapshots share it. */
  copy?: Uint8Array;
}

/** By the address of each page's entry in its `writable` table. */
export type SavedPages = ReadonlyMap<number, Uint8Array>;

function addressBitsOf({ words }: Memory): number {
  return words <= 1 ? 0 : (words - 1).toString(2).length;
}

/** The contents of a netlist's memories. */
export class Memories {
  readonly banks: Bank[][] = [];
  /** The end of the small banks. Snapshots copy the store up to here. */
  readonly smallEnd: number;
  private readonly pages = new Map<number, Page>();
  private flatBytes = 0;

  constructor(
    private readonly store: Store,
    private readonly memories: readonly Memory[],
  ) {
    const lay = (paged: boolean): void => {
      for (const [index, memory] of memories.entries()) {
        const addressBits = addressBitsOf(memory);
        if (addressBits > 32) throw new NeedsEventEngine(`\`${memory.name}\` has over 2 ** 32 words`, memory.span);
        if (addressBits > PAGE_BITS !== paged) continue;
        this.banks[index] = eachLimb(memory.type.width, (_, width) => this.addBank(width, addressBits));
      }
    };
    lay(false);
    this.smallEnd = store.allocate(0);
    lay(true);
    for (const [index, { init }] of memories.entries()) for (const word of init) this.write(index, ...word);
  }

  /** A read port. Words that cannot be written stay 0, so only an address beyond the bank needs a test. */
  readPort(graph: Graph, memory: number, address: Word): Word {
    return this.banks[memory].map(({ width, addressBits, base, flat }) => {
      const index = graph.field(address[0] ?? FALSE, 0, addressBits);
      const offset = (bits: number): number => graph.place(graph.field(index, 0, bits), sizeShift(width));
      const page = (): number => graph.load(base, graph.place(graph.field(index, PAGE_BITS, 32), 2), 32);
      const word =
        flat === undefined
          ? graph.load(0, graph.add(page(), offset(PAGE_BITS), 32), width)
          : graph.load(flat, offset(addressBits), width);
      return graph.select(isBelow(graph, address, 2 ** addressBits), word, FALSE);
    });
  }

  read(memory: number, address: number): bigint {
    if (!this.holds(memory, address)) return 0n;
    const limbs = this.banks[memory].map(({ width, base, writable }) => {
      const start = writable === undefined ? base : this.store.words[base / 4 + (address >>> PAGE_BITS)];
      return this.store.read(start + ((address % PAGE_WORDS) << sizeShift(width)), width);
    });
    return joinLimbs(limbs);
  }

  write(memory: number, address: number, value: bigint): void {
    if (!this.holds(memory, address)) return;
    for (const [i, { width, base, writable }] of this.banks[memory].entries()) {
      const start = writable === undefined ? base : this.touch(writable + 4 * (address >>> PAGE_BITS));
      this.store.write(start + ((address % PAGE_WORDS) << sizeShift(width)), width, limbOf(value, i) & ones(width));
    }
  }

  /** The addresses of the words that are not 0. */
  *usedWords(memory: number): Iterable<number> {
    const banks = this.banks[memory];
    const own = [...this.pages.values()].filter(({ bank }) => banks.includes(bank)).map(({ number }) => number);
    const numbers = banks[0]?.writable === undefined ? [0] : [...new Set(own)].sort((a, b) => a - b);
    for (const number of numbers) {
      const end = Math.min((number + 1) * PAGE_WORDS, this.memories[memory].words);
      for (let address = number * PAGE_WORDS; address < end; address++) if (this.read(memory, address)) yield address;
    }
  }

  /** Makes the page with this entry in a `writable` table ready for writing, and returns its address. */
  touch(entry: number): number {
    const page = this.pages.get(entry) ?? this.addPage(entry);
    page.copy = undefined;
    this.store.words[entry / 4] = page.address;
    return page.address;
  }

  /** `bytes` counts only the pages that no earlier snapshot shares. */
  save(): { pages: SavedPages; bytes: number } {
    const pages = new Map<number, Uint8Array>();
    let bytes = 0;
    for (const [entry, page] of this.pages) {
      bytes += page.copy ? 32 : page.size;
      page.copy ??= this.store.bytes.slice(page.address, page.address + page.size);
      this.store.words[entry / 4] = 0;
      pages.set(entry, page.copy);
    }
    return { pages, bytes };
  }

  restore(saved: SavedPages): void {
    for (const entry of saved.keys()) if (!this.pages.has(entry)) this.addPage(entry);
    for (const [entry, page] of this.pages) {
      const copy = saved.get(entry);
      if (!copy) this.store.bytes.fill(0, page.address, page.address + page.size);
      else if (copy !== page.copy) this.store.bytes.set(copy, page.address);
      page.copy = copy;
      this.store.words[entry / 4] = 0;
    }
  }

  private addBank(width: number, addressBits: number): Bank {
    const words = (): number => this.store.allocateValues(width, 1 << addressBits);
    if (addressBits <= PAGE_BITS) {
      const base = words();
      return { width, addressBits, base, flat: base };
    }
    const size = 2 ** (addressBits + sizeShift(width));
    const isFlat = size <= MOST_FLAT.one && this.flatBytes + size <= MOST_FLAT.all;
    if (isFlat) this.flatBytes += size;
    const table = (): number => this.store.allocate(4 << (addressBits - PAGE_BITS));
    return { width, addressBits, base: table(), writable: table(), flat: isFlat ? words() : undefined };
  }

  private holds(memory: number, address: number): boolean {
    const { words, zero } = this.memories[memory];
    return address >= (zero ? 1 : 0) && address < words;
  }

  private addPage(entry: number): Page {
    const bank = this.banks.flat().findLast(({ writable }) => writable !== undefined && writable <= entry);
    if (bank?.writable === undefined) throw new Error(`no page table holds ${entry}`);
    const [number, size] = [(entry - bank.writable) / 4, PAGE_WORDS << sizeShift(bank.width)];
    const address = bank.flat === undefined ? this.store.allocate(size) : bank.flat + number * size;
    const page = { bank, number, size, address };
    this.store.words[bank.base / 4 + number] = page.address;
    this.pages.set(entry, page);
    return page;
  }
}
