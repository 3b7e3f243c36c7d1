/** Far above real use, and low enough that a runaway design is refused before memory or patience runs out. */
export const LIMITS = {
  /** Bits in one wire or one compile-time number. */
  width: 2 ** 22,
  /** Statements in all rounds of loops, and cells, in one compile. Each module counts once for each set of parameters. */
  steps: 2 ** 22,
  /** By the memory that each takes, where a cell is 1. */
  stepsFor: {
    name: 2,
    instance: 3,
    table: 16,
    row: 1,
    memory: 16,
    storedWord: 1 / 4,
    connection: 1 / 32,
    numberBit: 1 / 256,
  },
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
