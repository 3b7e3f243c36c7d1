// Diagnostics as plain data, for JSON output and the package's API.
import { type Diagnostic, formatDiagnostic, LatchworkError } from "../hdl/diagnostics.ts";
import { positionOf } from "../hdl/source.ts";

export interface Problem {
  /** A stable name for the kind of fault, such as `width-mismatch`. */
  readonly code: string;
  readonly severity: "error" | "warning";
  readonly message: string;
  /** What to do about it. */
  readonly help: string;
  readonly file?: string;
  /** Lines and columns count from 1. */
  readonly line?: number;
  readonly column?: number;
  /** The instance in which it arose, as a dotted path. */
  readonly instance?: string;
}

export function problemOf({ code, severity = "error", message, help, span, instance }: Diagnostic): Problem {
  const place = span && { file: span.source.path, ...positionOf(span) };
  return { code, severity, message, help, ...place, ...(instance && { instance }) };
}

/** The fields that report a failure in `--json` mode. */
export function errorFields(diagnostics: readonly Diagnostic[]): { error: string; diagnostics: Problem[] } {
  return { error: diagnostics.map(formatDiagnostic).join("\n\n"), diagnostics: diagnostics.map(problemOf) };
}

/** What to tell the user about anything that was thrown. */
export function diagnosticsOf(error: unknown): readonly Diagnostic[] {
  if (error instanceof LatchworkError) return error.diagnostics;
  const [cause] = String(error instanceof Error ? error.message : error).split("\n");
  if (error instanceof Error && "syscall" in error)
    return [{ code: "system", message: cause, help: "the operating system refused this; mend the cause and retry" }];
  const help = "this is a fault in Latchwork; please report it with the command and its files";
  return [{ code: "internal", message: `internal fault: ${cause}`, help }];
}
