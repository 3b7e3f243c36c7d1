// For readers that report several faults in one go.
import { type Diagnostic, LatchworkError } from "../../hdl/diagnostics.ts";

const MOST_FAULTS = 20;

/** Goes on after an item that fails, and then reports the faults together. */
export function eachChecked<Item>(items: Iterable<Item>, visit: (item: Item) => void): void {
  const faults: Diagnostic[] = [];
  for (const item of items) {
    try {
      visit(item);
    } catch (error) {
      if (!(error instanceof LatchworkError)) throw error;
      if (faults.push(...error.diagnostics) >= MOST_FAULTS) break;
    }
  }
  if (faults.length > 0) throw new LatchworkError(faults);
}
