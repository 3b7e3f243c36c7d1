// What `latchwork cache` prints.
import type { CacheBench, CacheCounts, CacheSettings } from "../machines/parts/cache/bench.ts";
import type { Access } from "../machines/parts/cache/trace.ts";
import { counted, grouped } from "../machines/toolchain/notation.ts";
import { formatTable, type Row } from "./tables.ts";

export interface CacheResult extends CacheSettings, CacheCounts {
  readonly sets: number;
  readonly accesses: number;
  readonly dirtyLines: number;
  readonly hitRate: number;
  /** In cycles, of which a hit takes one. */
  readonly meanAccessTime: number;
}

export function resultOf({ settings, contents: { sets, ways }, counts, dirtyLines }: CacheBench): CacheResult {
  const accesses = counts.hits + counts.misses;
  const [hitRate, meanAccessTime] = [counts.hits, counts.cycles].map((count) => count / Math.max(1, accesses));
  return { ...settings, ways, sets, accesses, ...counts, dirtyLines, hitRate, meanAccessTime };
}

export function resultText(result: CacheResult, format: string): string {
  const { size, sets, ways, line, replace, write, allocate, penalty, hitRate } = result;
  const shape = `${counted(size, "byte")}: ${counted(sets, "set")} of ${counted(ways, "way")}, ${line}-byte lines`;
  const policies = `${replace}, write-${write}, ${allocate ? "" : "no "}write-allocate, miss penalty ${penalty}`;
  return `${shape}, ${policies}\n${formatTable([
    ["accesses", `${grouped(result.accesses)} (read as ${format})`],
    ["hits", `${grouped(result.hits)} (${(100 * hitRate).toFixed(2)}%)`],
    ["misses", grouped(result.misses)],
    ["evictions", grouped(result.evictions)],
    ["write-backs", `${grouped(result.writeBacks)} (and ${counted(result.dirtyLines, "line")} still dirty)`],
    ["mean access time", `${result.meanAccessTime.toFixed(3)} cycles`],
  ])}`;
}

export function sweepRows(results: readonly CacheResult[]): Row[] {
  const settings = ["size", "line", "ways", "replace", "write", "allocate", "penalty"];
  const rows = results.map((one) => [
    ...[one.size, one.line, one.ways, one.replace, one.write, one.allocate ? "yes" : "no", one.penalty],
    ...[one.hits, one.misses, one.evictions, one.writeBacks],
    ...[(100 * one.hitRate).toFixed(2), one.meanAccessTime.toFixed(3)],
  ]);
  return [[...settings, "hits", "misses", "evictions", "write-backs", "hit %", "mean time"], ...rows];
}

/** Returns what makes a line for the access that has just ended. A short address is split in binary. */
export function accessLines(
  bench: CacheBench,
  addressBits: number,
): (action: Access["action"], address: bigint) => string {
  const { index, offset } = bench.contents.split;
  let before = bench.counts;
  const field = (name: string, value: bigint, width: number): string[] => {
    const own = BigInt.asUintN(width, value);
    if (width === 0) return [];
    if (addressBits <= 32) return [`${name} ${own.toString(2).padStart(width, "0")} (${own})`];
    return [`${name} ${name === "tag" ? `0x${own.toString(16)}` : own}`];
  };
  return (action, address) => {
    const [old, now] = [before, bench.counts];
    before = now;
    const outcome = [
      now.hits > old.hits ? "hit" : "miss",
      ...(now.evictions > old.evictions ? ["eviction"] : []),
      ...(now.evictions > old.evictions && now.writeBacks > old.writeBacks ? ["write-back"] : []),
    ];
    const fields = [
      ...field("tag", address >> BigInt(index + offset), addressBits - index - offset),
      ...field("index", address >> BigInt(offset), index),
      ...field("offset", address, offset),
    ];
    return `${[action.padEnd(5), `0x${address.toString(16)}`, ...fields, outcome.join(", ")].join("  ")}\n`;
  };
}
