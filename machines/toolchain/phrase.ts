// Stretches of assembly text that remember where they came from.
import type { Source, Span } from "../../hdl/source.ts";

/** Text that was rewritten, as by a macro, has a length unlike its span's; its parts then keep the whole span. */
export interface Phrase {
  readonly text: string;
  readonly span: Span;
}

/** A part of a phrase, without the space around it. */
export function part({ text, span }: Phrase, from: number, to = text.length): Phrase {
  const whole = text.slice(from, to);
  const trimmed = whole.trim();
  if (span.end - span.start !== text.length) return { text: trimmed, span };
  const start = span.start + from + (trimmed === "" ? 0 : whole.indexOf(trimmed));
  return { text: trimmed, span: { source: span.source, start, end: start + trimmed.length } };
}

/** The lines that are not empty. `text` may be the source's with some of it blanked. */
export function* linesOf(source: Source, text = source.text): Generator<Phrase> {
  // Old DOS editors end a file with Ctrl-Z.
  for (const { 0: line, index: start } of text.replace(/\cZ\s*$/, "").matchAll(/[^\n]+/g))
    yield { text: line, span: { source, start, end: start + line.length } };
}

/** A string, or one character in single quotes. */
export const QUOTED = /"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.[^'\n]{0,3})'/;

const COMMA_OR_QUOTED = new RegExp(`${QUOTED.source}|,`, "g");

/** The items between commas; none for an empty phrase. */
export function items(phrase: Phrase): Phrase[] {
  if (phrase.text === "") return [];
  const commas = [...phrase.text.matchAll(COMMA_OR_QUOTED)].filter(([text]) => text === ",").map(({ index }) => index);
  return [-1, ...commas].map((after, i) => part(phrase, after + 1, commas[i]));
}

/** Matches a sticky pattern at one place. */
export function matchAt(pattern: RegExp, text: string, at: number): RegExpExecArray | undefined {
  pattern.lastIndex = at;
  return pattern.exec(text) ?? undefined;
}

export function skipSpace(text: string, at: number): number {
  return at + (matchAt(/\s*/y, text, at)?.[0].length ?? 0);
}

const ESCAPES: Readonly<Record<string, number>> = { a: 7, b: 8, t: 9, n: 10, v: 11, f: 12, r: 13, e: 27 };

/** The bytes of quoted text, in UTF-8, with C's escapes. */
export function quotedBytes(quoted: string): number[] {
  const pieces = quoted.slice(1, -1).matchAll(/\\[xX]([\da-fA-F]{1,2})|\\([0-7]{1,3})|\\(.)|([^\\]+)/gsu);
  return [...pieces].flatMap(([, hex, octal, escaped, plain]) => {
    if (hex ?? octal) return [Number.parseInt(hex ?? octal, hex ? 16 : 8) & 0xff];
    return escaped in ESCAPES ? [ESCAPES[escaped]] : [...new TextEncoder().encode(escaped ?? plain)];
  });
}
