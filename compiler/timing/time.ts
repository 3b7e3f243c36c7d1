// Times as people write and read them. Everywhere else they are whole picoseconds.

const EXPONENTS: Readonly<Record<string, number>> = { p: 0, n: 3, u: 6, µ: 6, μ: 6, m: 9 };

/** Reads `80ns`, `1.5 us` or a bare `0`. Nothing, if it is no time or is finer than a picosecond. */
export function parseTime(text: string): number | undefined {
  if (text.trim() === "0") return 0;
  const [, digits, prefix] = /^\s*(\d+\.?\d*|\.\d+)\s*([pnuµμm])s\s*$/.exec(text.toLowerCase()) ?? [];
  const picoseconds = digits === undefined ? Number.NaN : Number(`${digits}e${EXPONENTS[prefix]}`);
  return Number.isSafeInteger(picoseconds) ? picoseconds : undefined;
}

export function nanoseconds(picoseconds: number): number {
  // Adding 0 turns -0 into 0.
  return Math.round(picoseconds) / 1000 + 0;
}

/** Such as `18 ns` or `0.25 ns`. */
export function formatTime(picoseconds: number): string {
  return `${nanoseconds(picoseconds)} ns`;
}
