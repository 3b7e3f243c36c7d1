import { distance } from "fastest-levenshtein";
import { findLookalike } from "./lookalikes.ts";
import { lineSpan, placeOf, positionOf, type Span, textOf } from "./source.ts";

export interface Diagnostic {
  /** A stable name for the kind of fault, such as `width-mismatch`. */
  readonly code: string;
  readonly message: string;
  /** What to do about it. */
  readonly help: string;
  readonly span?: Span;
  /** The instance in which it arose, as a dotted path from the top module's name. */
  readonly instance?: string;
  readonly severity?: "error" | "warning";
}

const NEAR_COLUMNS = 200;

/** Whichever reader stumbled, a character pasted from a PDF on that line is the likely cause, and is hard to see. */
function withLookalike(diagnostic: Diagnostic): Diagnostic {
  const { span, message } = diagnostic;
  if (!span || message.includes("U+")) return diagnostic;
  const { source, start, end } = span;
  const before = source.text.slice(Math.max(0, start - NEAR_COLUMNS), start);
  const [rest] = source.text.slice(start, start + NEAR_COLUMNS).split("\n");
  const [uncommented] = rest.slice(end - start).split(/\/\/|;|#\s/);
  const line = rest.slice(0, end - start) + uncommented + before.slice(before.lastIndexOf("\n") + 1);
  // Most readers take any space, so one is to blame only where the fault starts.
  const found = findLookalike(line.replace(/(?!^)\s/g, ""));
  if (!found || diagnostic.help.includes(found.what)) return diagnostic;
  return { ...diagnostic, help: `${found.what}: type \`${found.plain}\` in its place; or else ${diagnostic.help}` };
}

/** A fault in the user's input, as opposed to one in Latchwork. */
export class LatchworkError extends Error {
  readonly diagnostics: readonly Diagnostic[];

  constructor(diagnostics: readonly Diagnostic[]) {
    const explained = diagnostics.map(withLookalike);
    super(explained.map(formatDiagnostic).join("\n\n"));
    this.name = "LatchworkError";
    this.diagnostics = explained;
  }
}

export function fail(code: string, span: Span | undefined, message: string, help: string): never {
  throw new LatchworkError([{ code, span, message, help }]);
}

const EXCERPT_COLUMNS = 160;

function excerpt(span: Span): string[] {
  const { line, column } = positionOf(span);
  const skipped = column > EXCERPT_COLUMNS ? column - EXCERPT_COLUMNS / 2 : 0;
  // Control characters would act on the terminal, and tabs would move the caret.
  const text = textOf(lineSpan(span.source, line))
    .slice(skipped, skipped + EXCERPT_COLUMNS)
    .replace(/\p{Cc}/gu, " ");
  const indent = column - 1 - skipped;
  const carets = "^".repeat(Math.max(1, Math.min(span.end - span.start, text.length - indent)));
  return [`  ${line} | ${text}`, `  ${" ".repeat(String(line).length)} | ${" ".repeat(indent)}${carets}`];
}

/** A message may quote a user's text, which must not act on the terminal. */
function showControls(text: string): string {
  return text.replace(/(?![\n\t])\p{Cc}/gu, (one) => `\\x${one.charCodeAt(0).toString(16).padStart(2, "0")}`);
}

export function formatDiagnostic({ code, message, help, span, instance, severity = "error" }: Diagnostic): string {
  return [
    `${span ? placeOf(span) : "latchwork"}: ${severity}: ${message} [${code}]`,
    ...(span ? excerpt(span) : []),
    ...(instance ? [`  in ${instance}`] : []),
    `  help: ${help}`,
  ]
    .map(showControls)
    .join("\n");
}

/** The candidate that `name` is most likely a slip for, if any is close. */
export function nearest(name: string, candidates: Iterable<string>): string | undefined {
  let best: string | undefined;
  let bestDistance = Math.max(name.length > 2 ? 2 : 1, Math.floor(name.length / 3)) + 1;
  for (const candidate of candidates) {
    const apart = distance(name.toLowerCase(), candidate.toLowerCase());
    if (apart < bestDistance) [best, bestDistance] = [candidate, apart];
  }
  return best;
}

/** Help for an unknown name: the nearest match, or else `otherwise`. */
export function suggest(name: string, candidates: Iterable<string>, otherwise: string): string {
  const match = nearest(name, candidates);
  return match === undefined ? otherwise : `did you mean \`${match}\`?`;
}
