/** Far above real use, and low enough that a runaway design is refused before memory or patience runs out. */
export const LIMITS = {
  /** Bits in one wire or one compile-time number. */
  width: 2 ** 22,
  /** Rounds of all loops, and cells, in one compile. Each module counts once for each set of parameters. */
  steps: 2 ** 22,
  /** A module's connections count as one step for each so many. */
  connectionsPerStep: 32,
  /** Different modules and sets of parameters. */
  definitions: 50_000,
  /** Modules inside modules. */
  depth: 200,
  memoryBits: 2 ** 32,
  /** Rows of one table, with each alternative counted. */
  rows: 2 ** 16,
  /** Picoseconds in one delay. */
  delay: 2_000_000_000,
  errors: 100,
} as const;
