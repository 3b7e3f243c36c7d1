// Reads the memories of the `Cache` parts in a netlist, so that tools can show them and see through them.
import { known } from "../../../compiler/logic.ts";
import { type Netlist, pathIn, type Scope } from "../../../compiler/netlist.ts";
import type { Nets } from "../../../compiler/nets.ts";
import type { Simulator } from "../../../runtime/simulator.ts";

export interface HeldLine {
  readonly valid: boolean;
  readonly dirty: boolean;
  readonly tag: bigint;
}

/** The bits in each field of an address. */
export interface AddressSplit {
  readonly tag: number;
  readonly index: number;
  readonly offset: number;
}

/** A user's own module may have the same name. */
export function isCache({ definition, children }: Scope): boolean {
  const directory = children.find(({ name }) => name === "directory");
  return definition.name === "Cache" && directory?.definition.name === "CacheDirectory";
}

export class CacheContents {
  readonly path: string;
  readonly split: AddressSplit;
  readonly sets: number;
  readonly ways: number;
  readonly lineBytes: number;
  private readonly tags: readonly number[];
  private readonly lines: number;

  constructor(
    private readonly netlist: Netlist,
    private readonly scope: Scope,
  ) {
    this.path = pathIn(scope, "");
    const [tag, index, offset] = ["tag", "index", "offset"].map((name) => this.nets(name).length);
    this.split = { tag, index, offset };
    [this.sets, this.lineBytes] = [2 ** index, 2 ** offset];
    const directory = scope.children.find(({ name }) => name === "directory");
    this.ways = directory?.children.filter(({ name }) => name.startsWith("ways[")).length ?? 0;
    const memory = (name: string): number => netlist.findMemory(pathIn(scope, name));
    this.tags = Array.from({ length: this.ways }, (_, way) => memory(`directory.ways[${way}].tags`));
    this.lines = memory("data.lines");
  }

  /** A wire inside the cache. One of no width is absent. */
  nets(name: string): Nets {
    return this.netlist.find(pathIn(this.scope, name))?.nets ?? [];
  }

  line(simulator: Simulator, set: number, way: number): HeldLine {
    const { value } = simulator.readWord(this.tags[way], set);
    const flags = Number(value >> BigInt(this.split.tag));
    return { valid: flags >= 2, dirty: flags % 2 === 1, tag: BigInt.asUintN(this.split.tag, value) };
  }

  setOf(address: bigint): number {
    return Number(BigInt.asUintN(this.split.index, address >> BigInt(this.split.offset)));
  }

  /** The address of the first byte of a line. */
  addressOf(tag: bigint, set: number): bigint {
    return ((tag << BigInt(this.split.index)) | BigInt(set)) << BigInt(this.split.offset);
  }

  private shiftOf(offset: number): bigint {
    const isBig = this.netlist.memories[this.lines].order === "big";
    return BigInt(8 * (isBig ? this.lineBytes - 1 - offset : offset));
  }

  /** In the order of their addresses. */
  bytes(simulator: Simulator, set: number, way: number): number[] {
    const { value } = simulator.readWord(this.lines, way * this.sets + set);
    return Array.from({ length: this.lineBytes }, (_, i) => Number((value >> this.shiftOf(i)) & 0xffn));
  }

  private find(simulator: Simulator, address: number): { slot: number; dirty: boolean } | undefined {
    const block = Math.floor(address / this.lineBytes);
    const [set, tag] = [block % this.sets, BigInt(Math.floor(block / this.sets))];
    for (let way = 0; way < this.ways; way++) {
      const line = this.line(simulator, set, way);
      if (line.valid && line.tag === tag) return { slot: way * this.sets + set, dirty: line.dirty };
    }
    return undefined;
  }

  /** The byte at an address, if the level below may not have it yet. */
  dirtyByte(simulator: Simulator, address: number): bigint | undefined {
    const found = this.find(simulator, address);
    if (!found?.dirty) return undefined;
    return (simulator.readWord(this.lines, found.slot).value >> this.shiftOf(address % this.lineBytes)) & 0xffn;
  }

  /** Changes the copy of a byte, if there is one. */
  updateByte(simulator: Simulator, address: number, byte: bigint): void {
    const found = this.find(simulator, address);
    if (!found) return;
    const shift = this.shiftOf(address % this.lineBytes);
    const { value } = simulator.readWord(this.lines, found.slot);
    simulator.writeWord(this.lines, found.slot, known((value & ~(0xffn << shift)) | ((byte & 0xffn) << shift)));
  }

  *validLines(simulator: Simulator): Iterable<{ address: bigint; dirty: boolean }> {
    for (const [way, memory] of this.tags.entries())
      for (const set of simulator.usedWords(memory)) {
        const { valid, dirty, tag } = this.line(simulator, set, way);
        if (valid) yield { address: this.addressOf(tag, set), dirty };
      }
  }
}
