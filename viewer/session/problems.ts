import { placeAt } from "../../compiler/draw/site.ts";
import { type Diagnostic, LatchworkError } from "../../hdl/diagnostics.ts";
import type { Problem } from "./protocol.ts";

export function problemOf({ severity = "error", message, help, span }: Diagnostic): Problem {
  return { severity, message, help, place: span && placeAt(span) };
}

export function problemsOf(error: unknown): Problem[] {
  if (error instanceof LatchworkError) return error.diagnostics.map(problemOf);
  const help = "this is a fault in Latchwork; please report it with the project";
  return [{ severity: "error", message: `internal fault: ${explain(error)}`, help }];
}

/** Anything that was thrown, in a line. */
export function explain(error: unknown): string {
  if (!(error instanceof LatchworkError)) return error instanceof Error ? error.message : String(error);
  const [{ message, help }] = error.diagnostics;
  return `${message}; ${help}`.replace(/^[a-z](?=[a-z]* )/, (letter) => letter.toUpperCase());
}
