/** A decoded text file. Line ends are always "\n". */
export interface Source {
  readonly path: string;
  readonly text: string;
  /** How many lines came before, if this is only a piece of a file that is being streamed. */
  readonly linesBefore?: number;
}

/** A stretch of a source, as offsets; `end` is excluded. */
export interface Span {
  readonly source: Source;
  readonly start: number;
  readonly end: number;
}

export interface Position {
  readonly line: number;
  readonly column: number;
}

const lineStartCache = new WeakMap<Source, number[]>();

function lineStarts(source: Source): number[] {
  let starts = lineStartCache.get(source);
  if (!starts) {
    starts = [0];
    for (let at = source.text.indexOf("\n"); at >= 0; at = source.text.indexOf("\n", at + 1)) starts.push(at + 1);
    lineStartCache.set(source, starts);
  }
  return starts;
}

/** Where a span starts; both numbers count from 1. */
export function positionOf({ source, start }: Span): Position {
  const starts = lineStarts(source);
  let low = 0;
  let high = starts.length - 1;
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (starts[middle] <= start) low = middle;
    else high = middle - 1;
  }
  return { line: low + 1 + (source.linesBefore ?? 0), column: start - starts[low] + 1 };
}

/** A whole line, counted from 1, without its line end. */
export function lineSpan(source: Source, line: number): Span {
  const starts = lineStarts(source);
  const next = line - (source.linesBefore ?? 0);
  return { source, start: starts[next - 1], end: next < starts.length ? starts[next] - 1 : source.text.length };
}

export function textOf(span: Span): string {
  return span.source.text.slice(span.start, span.end);
}

/** `FILE:LINE:COLUMN` */
export function placeOf(span: Span): string {
  const { line, column } = positionOf(span);
  return `${span.source.path}:${line}:${column}`;
}
