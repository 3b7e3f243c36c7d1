// A plain model of a cache hierarchy, written from the policies' definitions: lists of lines, a byte at a time.

/** `access` changes `bytes` in place on a read. On a write, undefined bytes are left alone. It returns its stall. */
export class PlainMemory {
  bytes = new Map();

  constructor(readonly waitStates = 0) {}

  access(write, address, bytes) {
    for (const [i, byte] of bytes.entries()) {
      if (!write) bytes[i] = this.bytes.get(address + i) ?? 0;
      else if (byte !== undefined) this.bytes.set(address + i, byte);
    }
    return this.waitStates;
  }
}

export class PlainCache {
  counts = { hits: 0, misses: 0, evictions: 0, writeBacks: 0 };
  sets = new Map();
  clock = 0;
  seed = 1;

  constructor(
    settings,
    readonly below = new PlainMemory(),
  ) {
    Object.assign(this, { replace: "lru", writeBack: true, writeAllocate: true, penalty: 10 }, settings);
    this.ways ||= this.size / this.line;
  }

  setOf(block) {
    const index = block % (this.size / this.line / this.ways);
    if (!this.sets.has(index)) this.sets.set(index, Array(this.ways).fill(undefined));
    return this.sets.get(index);
  }

  victimIn(set) {
    if (set.includes(undefined)) return set.indexOf(undefined);
    if (this.replace === "random") return Math.floor((this.seed * this.ways) / 65536);
    if (this.replace !== "plru") {
      const times = set.map((one) => (this.replace === "lru" ? one.used : one.filled));
      return times.indexOf(Math.min(...times));
    }
    // Halve the set again and again, keeping the half that does not hold the latest use.
    const latest = (from, count) => Math.max(...set.slice(from, from + count).map(({ used }) => used));
    let way = 0;
    for (let half = this.ways / 2; half >= 1; half /= 2) if (latest(way, half) > latest(way + half, half)) way += half;
    return way;
  }

  flush(held) {
    if (!held?.dirty) return 0;
    held.dirty = false;
    this.counts.writeBacks++;
    return this.below.access(true, held.block * this.line, held.bytes);
  }

  clean(address) {
    const block = Math.floor(address / this.line);
    return this.flush(this.setOf(block).find((one) => one?.block === block));
  }

  invalidate(address) {
    const block = Math.floor(address / this.line);
    const set = this.setOf(block);
    for (const [way, one] of set.entries()) if (one?.block === block) set[way] = undefined;
  }

  access(write, address, bytes) {
    const block = Math.floor(address / this.line);
    const set = this.setOf(block);
    let held = set.find((one) => one?.block === block);
    let stall = held ? 0 : this.penalty;
    this.counts[held ? "hits" : "misses"]++;
    const allocates = !held && (!write || this.writeAllocate);
    if (write && (!this.writeBack || (!held && !allocates))) stall += this.below.access(true, address, bytes);
    if (allocates) {
      const way = this.victimIn(set);
      if (set[way]) this.counts.evictions++;
      stall += this.flush(set[way]);
      held = { block, bytes: Array(this.line).fill(0), filled: this.clock, dirty: false };
      set[way] = held;
      stall += this.below.access(false, block * this.line, held.bytes);
      this.seed ^= (this.seed << 7) & 0xffff;
      this.seed ^= this.seed >> 9;
      this.seed ^= (this.seed << 8) & 0xffff;
    }
    if (!held) return stall;
    held.used = this.clock++;
    held.dirty ||= write && this.writeBack;
    for (const [i, byte] of bytes.entries()) {
      if (!write) bytes[i] = held.bytes[(address % this.line) + i];
      else if (byte !== undefined) held.bytes[(address % this.line) + i] = byte;
    }
    return stall;
  }
}
