// Collects faults, so that one compile reports them all and none is reported again as a consequence of another.
import { type Diagnostic, LatchworkError } from "../../hdl/diagnostics.ts";
import type { Span } from "../../hdl/source.ts";
import { TooLarge } from "../size.ts";
import { LIMITS } from "./limits.ts";

/** Thrown to give up on something whose cause is already on record. */
export const REPORTED = new Error("already reported");
const ABANDONED = new Error("compile abandoned");

export class Problems {
  /** The top module's name, then those of the instances being elaborated. */
  readonly path: string[] = [];
  private diagnostics: Diagnostic[] = [];
  private readonly seen = new Set<string>();
  private steps = 0;

  /** A fault in a loop or a much-used module is kept once. */
  add(diagnostic: Diagnostic): void {
    const { span, code, message } = diagnostic;
    const key = span ? `${span.source.path}:${span.start}:${span.end}:${code}` : message;
    if (this.seen.has(key)) return;
    this.seen.add(key);
    if (this.diagnostics.push(diagnostic) < LIMITS.errors) return;
    const help = "mend these first";
    this.diagnostics.push({ code: "too-many-errors", message: `stopped after ${LIMITS.errors} errors`, help });
    throw ABANDONED;
  }

  report(code: string, span: Span | undefined, message: string, help: string): void {
    const { path } = this;
    const shown = path.length > 12 ? [...path.slice(0, 6), "…", ...path.slice(-3)] : path;
    this.add({ code, span, message, help, instance: shown.join(".") || undefined });
  }

  /** For a fault after which going on would take too long. */
  abandon(code: string, span: Span, message: string, help: string): never {
    this.report(code, span, message, help);
    throw ABANDONED;
  }

  get any(): boolean {
    return this.diagnostics.length > 0;
  }

  giveUp(): never {
    throw REPORTED;
  }

  spend(steps: number, span: Span): void {
    this.steps += steps;
    if (this.steps <= LIMITS.steps) return;
    const message = `the design's loop rounds and parts take more than ${LIMITS.steps} steps to write out`;
    this.abandon("too-large", span, message, "check the loop's range, or put the repeated part in a module");
  }

  /** Records what `work` throws, and then gives undefined. */
  attempt<Result>(work: () => Result): Result | undefined {
    try {
      return work();
    } catch (error) {
      if (error instanceof LatchworkError) {
        for (const { code, span, message, help } of error.diagnostics) this.report(code, span, message, help);
        if (error instanceof TooLarge) throw ABANDONED;
      } else if (error !== REPORTED) throw error;
      return undefined;
    }
  }

  /** Like `map`, but every item has its turn before a fault ends it. */
  each<Item, Result extends object>(items: readonly Item[], work: (item: Item, index: number) => Result): Result[] {
    const results = items.map((item, index) => this.attempt(() => work(item, index)));
    if (results.includes(undefined)) throw REPORTED;
    return results as Result[];
  }

  /** Runs one whole job, and throws all its faults together, in the order of each file. */
  conclude<Result>(work: () => Result): Result {
    let result: Result | undefined;
    this.steps = 0;
    try {
      result = this.attempt(work);
    } catch (error) {
      if (error instanceof RangeError && /call stack/.test(error.message)) {
        const help = "split long expressions, and state the widths of some wires";
        this.diagnostics.push({ code: "too-large", message: "the design is nested too deeply", help });
      } else if (error !== ABANDONED) throw error;
    }
    const found = this.diagnostics;
    this.diagnostics = [];
    this.seen.clear();
    this.path.length = 0;
    if (found.length === 0 && result !== undefined) return result;
    if (found.length === 0)
      found.push({ code: "broken", message: "this needs a part that did not compile", help: "mend that part first" });
    const files = [...new Set(found.map(({ span }) => span?.source.path))];
    const file = ({ span }: Diagnostic): number => (span ? files.indexOf(span.source.path) : files.length);
    throw new LatchworkError(found.sort((a, b) => file(a) - file(b) || (a.span?.start ?? 0) - (b.span?.start ?? 0)));
  }
}
