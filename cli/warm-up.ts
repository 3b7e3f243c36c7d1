// Node 20 has nothing between V8's baseline and its costly optimiser, and calls that in early. Most of a compile runs
// once, so optimising it took 40% of a short command's processor time, and gained nothing.
import { setFlagsFromString } from "node:v8";

/** The bytes of bytecode that a function runs between two looks at whether it is hot. */
const BUDGET = { usual: 67_584, patient: 1_000_000 };

let isPatient = false;

/** It holds for the whole process, so only the command does this, and not the library. */
export function optimiseLater(): void {
  // Later versions have a middle tier, and lack the flag.
  isPatient = process.versions.v8.startsWith("11.3.");
  if (isPatient) setFlagsFromString(`--interrupt-budget=${BUDGET.patient}`);
}

/** For the event engine, whose loops are JavaScript. */
export function optimiseAsUsual(): void {
  if (isPatient) setFlagsFromString(`--interrupt-budget=${BUDGET.usual}`);
}
