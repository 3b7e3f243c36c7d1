// Notes each access to a cache, as it begins.
import type { Nets } from "../../../compiler/nets.ts";
import type { Computer } from "../../toolchain/computer.ts";
import type { CacheContents, HeldLine } from "./contents.ts";

export interface CacheAccess {
  /** The cycles that were complete before it. */
  readonly after: number;
  readonly address: bigint;
  readonly write: boolean;
  readonly hit: boolean;
  /** The way that holds the line, or is to. Absent if a write goes around the cache. */
  readonly way?: number;
  /** The line that a miss displaces. */
  readonly victim?: HeldLine;
}

const WIRES = ["hit", "miss", "request.address", "request.write", "directory.way", "control.allocates"] as const;

export class CacheRecorder {
  /** At least the latest `keep` are there. */
  accesses: CacheAccess[] = [];
  private readonly wires: readonly Nets[];

  constructor(
    private readonly computer: Computer,
    readonly contents: CacheContents,
    private readonly keep: number,
  ) {
    this.wires = WIRES.map((name) => contents.nets(name));
  }

  /** The access that the wires show beginning, if any. */
  get beginning(): CacheAccess | undefined {
    const { computer, contents } = this;
    const [hits, misses, addressed, writes, ways, allocates] = this.wires;
    const hit = Boolean(computer.number(hits));
    if (!hit && !computer.number(misses)) return undefined;
    const address = computer.value(addressed) ?? 0n;
    const way = hit || computer.number(allocates) ? computer.number(ways) : undefined;
    const old = hit || way === undefined ? undefined : contents.line(computer.simulator, contents.setOf(address), way);
    const write = Boolean(computer.number(writes));
    return { after: computer.cycles, address, write, hit, way, victim: old?.valid ? old : undefined };
  }

  /** Call it between each two cycles. */
  sample(): void {
    const access = this.beginning;
    if (access && this.accesses.push(access) > 2 * this.keep) this.accesses = this.accesses.slice(-this.keep);
  }
}
