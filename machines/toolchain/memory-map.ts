// Where a machine's memories lie in its address spaces.
import type { Memory } from "../../compiler/design.ts";
import { ones } from "../../compiler/logic.ts";
import type { MachineEntry } from "../../compiler/machine.ts";
import type { Netlist } from "../../compiler/netlist.ts";
import { fail } from "../../hdl/diagnostics.ts";
import { CacheContents, isCache } from "../parts/cache/contents.ts";
import { entriesOf, numberOption, textOption } from "./entries.ts";

/** One `memory` entry. */
export interface Region {
  readonly label: string;
  /** An index into the netlist's `memories`. */
  readonly index: number;
  readonly memory: Memory;
  readonly holds?: string;
  readonly base: number;
  /** The first address past it. */
  readonly end: number;
  /** The bits at each address. */
  readonly unit: number;
  readonly unitsPerWord: number;
}

function regionOf(entry: MachineEntry, netlist: Netlist): Region {
  const label = entry.label ?? "memory";
  const index = entry.value.kind === "memory" ? netlist.findMemory(entry.value.path) : -1;
  if (index < 0) fail("bad-machine", entry.span, `\`${label}\` is not a memory`, "name a `ram`, `rom` or `regfile`");
  const memory = netlist.memories[index];
  const { width } = memory.type;
  const unit = numberOption(entry, "unit") ?? (width % 8 === 0 ? 8 : width);
  if (unit <= 0 || width % unit !== 0) {
    const message = `the ${width}-bit words of \`${label}\` do not divide into units of ${unit} bits`;
    fail("bad-machine", entry.span, message, `\`unit\` is the bits at each address, such as ${width}`);
  }
  const [base, unitsPerWord] = [numberOption(entry, "base") ?? 0, width / unit];
  const end = base + memory.words * unitsPerWord;
  return { label, index, memory, holds: textOption(entry, "holds"), base, end, unit, unitsPerWord };
}

function cacheOf(entry: MachineEntry, netlist: Netlist): { contents: CacheContents; holds: string } {
  const scope = entry.value.kind === "part" ? netlist.findScope(entry.value.path) : undefined;
  if (!scope || !isCache(scope))
    fail(
      "bad-machine",
      entry.span,
      `\`${entry.label}\` is not a cache`,
      "name an instance of the bundled part `Cache`",
    );
  return { contents: new CacheContents(netlist, scope), holds: textOption(entry, "holds") ?? "data" };
}

const SHARED = ["program", "data"];

export class MemoryMap {
  readonly regions: readonly Region[];
  private readonly spaces = new Map<string, readonly Region[]>();
  private readonly caches = new Map<Region, readonly CacheContents[]>();

  constructor(netlist: Netlist) {
    this.regions = entriesOf(netlist, "memory").map((entry) => regionOf(entry, netlist));
    for (const { contents, holds } of entriesOf(netlist, "cache").map((entry) => cacheOf(entry, netlist)))
      for (const region of this.regionsOf(holds))
        if (region.unit === 8) this.caches.set(region, [...this.cachesOver(region), contents]);
  }

  /** The nearest to the processor first. */
  cachesOver(region: Region): readonly CacheContents[] {
    return this.caches.get(region) ?? [];
  }

  /** A space's own memories first. Program and data see each other's too, unless their addresses collide. */
  regionsOf(space: string): readonly Region[] {
    let found = this.spaces.get(space);
    if (found) return found;
    const own = this.regions.filter(({ holds, label }) => holds === space || label === space);
    const others = this.regions.filter(
      ({ holds = "program", base, end }) =>
        SHARED.includes(space) && SHARED.includes(holds) && own.every((one) => end <= one.base || base >= one.end),
    );
    found = [...own, ...others];
    this.spaces.set(space, found);
    return found;
  }

  find(space: string, address: number): Region | undefined {
    return this.regionsOf(space).find(({ base, end }) => base <= address && address < end);
  }

  /** The unit and byte order at an address, or the space's usual ones where there is no memory. */
  layout(space: string, address: number): Layout {
    const region = this.find(space, address) ?? this.regionsOf(space).at(0);
    return { unit: region?.unit ?? 8, order: region?.memory.order ?? "big" };
  }

  /** As many hex digits as the highest address has. */
  formatAddress(address: number): string {
    const digits = (Math.max(1, ...this.regions.map(({ end }) => end)) - 1).toString(16).length;
    return address.toString(16).padStart(digits, "0");
  }

  /** For messages. */
  describe(space: string): string {
    const ranges = this.regionsOf(space).map(
      ({ label, base, end }) => `${label} is 0x${base.toString(16)} to 0x${(end - 1).toString(16)}`,
    );
    return ranges.join(", ") || `the machine has no \`memory\` entry that holds "${space}"`;
  }
}

export interface Layout {
  readonly unit: number;
  readonly order: "big" | "little";
}

/** A value as `count` units, in the order of their addresses. */
export function splitUnits(value: bigint, count: number, { unit, order }: Layout): bigint[] {
  const mask = ones(unit);
  const units = Array.from({ length: count }, (_, i) => (value >> BigInt(i * unit)) & mask);
  return order === "big" ? units.reverse() : units;
}

export function joinUnits(units: readonly bigint[], { unit, order }: Layout): bigint {
  return (order === "big" ? units : units.toReversed()).reduce((value, one) => (value << BigInt(unit)) | one, 0n);
}

/** The word that holds an address, and the position of its unit there. */
export function laneOf({ base, unit, unitsPerWord, memory }: Region, address: number): [word: number, shift: bigint] {
  const lane = (address - base) % unitsPerWord;
  const shift = unit * (memory.order === "big" ? unitsPerWord - 1 - lane : lane);
  return [Math.floor((address - base) / unitsPerWord), BigInt(shift)];
}
