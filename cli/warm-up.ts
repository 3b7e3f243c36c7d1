// Node 20 has nothing between V8's baseline and its costly optimiser, and calls that in early. Most of a compile runs
// once, so optimising it took 40% of a short command's processor time, and gained nothing.
import { setFlagsFromString } from "node:v8";

/** Fifteen times V8's own. An engine's loop still reaches it within some milliseconds. */
const BYTECODE_BEFORE_OPTIMISING = 1_000_000;

/** It holds for the whole process, so only the command does this, and not the library. */
export function optimiseLater(): void {
  // Later versions have a middle tier, and lack the flag.
  if (process.versions.v8.startsWith("11.3.")) setFlagsFromString(`--interrupt-budget=${BYTECODE_BEFORE_OPTIMISING}`);
}
