import { setImmediate } from "node:timers/promises";
import type { Terminal } from "./terminal.ts";

export interface Work {
  /** Does up to `amount` more units, such as cycles or rows. Returns false once there is nothing left to do. */
  advance(amount: number): boolean;
  /** One short line, such as `1,200,000 cycles`. */
  describe(): string;
  /** Called between slices and at the end, even after an error, while no progress line is showing. Print here. */
  flush?(): void;
}

/** The shells' convention for a command ended by Ctrl-C. */
export const INTERRUPTED = 130;

const SLICE_MS = 40;
const QUIET_MS = 500;
export const CLEAR_LINE = "\r\x1b[K";

/**
 * Runs long work in slices of a few hundredths of a second, with progress on a terminal.
 * Returns false, with the exit status set, if Ctrl-C stopped it.
 */
export async function runInSlices(terminal: Terminal, work: Work): Promise<boolean> {
  let interrupted = false;
  let showing = false;
  const release = terminal.onInterrupt(() => {
    interrupted = true;
  });
  const flush = (): void => {
    if (showing) terminal.err(CLEAR_LINE);
    showing = false;
    work.flush?.();
  };
  const start = performance.now();
  try {
    for (let amount = 1; !interrupted; ) {
      const before = performance.now();
      if (!work.advance(amount)) return true;
      const now = performance.now();
      amount = Math.min(2 ** 30, Math.ceil(amount * Math.min(8, SLICE_MS / (now - before))));
      flush();
      showing = terminal.interactive && now - start > QUIET_MS;
      if (showing) terminal.err(`${work.describe()} (Ctrl-C stops)`);
      // Signals arrive only between turns of the event loop.
      await setImmediate();
    }
    terminal.exitCode = INTERRUPTED;
    return false;
  } finally {
    release();
    flush();
  }
}
