// Text to tokens. Nothing fails here: what is no part of the language becomes a `stray` token.
import moo from "moo";
import type { Source, Span } from "./source.ts";

export interface Token extends Span {
  /** `name`, `number`, `text`, `comment`, `stray` or `end`; for a reserved word or a symbol, its own text. */
  readonly type: string;
  readonly text: string;
  /** The line ends between this and the token or comment before it. */
  readonly breaks: number;
  /** The comments between this and the token before it. */
  readonly comments?: readonly Token[];
}

export const RESERVED: ReadonlySet<string> = new Set(
  "module param const in out wire bus for if else table after assert import enum bundle".split(" "),
);

/** Binary operators, loosest first. `**` is apart, since it binds tighter than a sign. */
export const PRECEDENCE: ReadonlyMap<string, number> = new Map(
  ["||", "&&", "== != < <= > >= in", "..", "|", "^", "&", "<< >>", "+ -", "* / %"].flatMap((operators, level) =>
    operators.split(" ").map((operator): [string, number] => [operator, level]),
  ),
);

const scanner = moo.compile({
  space: /[ \t\r\f\v\u00a0\u2000-\u200b\u202f\u205f\u3000\ufeff]+/,
  newline: { match: "\n", lineBreaks: true },
  name: /[A-Za-z_][A-Za-z0-9_]*/,
  comment: { match: /\/\/[^\n]*|\/\*[\s\S]*?\*\//, lineBreaks: true },
  text: /"[^"\\\n]*(?:\\[^\n][^"\\\n]*)*"/,
  // An unclosed comment or string, a string in the wrong quotes, a Verilog number.
  stray: {
    match: /\/\*[\s\S]*|"[^\n]*|[“„][^\n„“”"]*[“”"]|[0-9]*'[sS]?[bodhBODH][0-9a-fA-FxzXZ_?]+\b|'[^'\n]*'/,
    lineBreaks: true,
  },
  // Loose, so that `0b12` and `3xs` are each one token with one explanation.
  number: /[0-9]\w*(?:\.[0-9]\w*)?/,
  symbol: [..."()[]{},;:.?=~!<>|^&+-*/%", ..."-> .. ** || && == != <= >= << >>".split(" ")],
  character: { match: /[\ud800-\udbff][\udc00-\udfff]|[\s\S]/, lineBreaks: true },
});

export function isWord(token: Token): boolean {
  return token.type === "name" || RESERVED.has(token.type);
}

/** Every token of a source. The last is an `end`, which holds the closing comments. */
export function tokenize(source: Source): Token[] {
  const tokens: Token[] = [];
  let breaks = 0;
  let comments: Token[] | undefined;
  scanner.reset(source.text);
  for (let found = scanner.next(); found; found = scanner.next()) {
    const { text, offset: start } = found;
    let type = found.type ?? "stray";
    if (type === "newline") breaks++;
    if (type === "space" || type === "newline") continue;
    const end = start + text.length;
    if (type === "comment") {
      comments ??= [];
      comments.push({ type, text, source, start, end, breaks, comments: undefined });
    } else {
      if (type === "symbol" || (type === "name" && RESERVED.has(text))) type = text;
      else if (type === "character") type = "stray";
      tokens.push({ type, text, source, start, end, breaks, comments });
      comments = undefined;
    }
    breaks = 0;
  }
  const end = source.text.length;
  tokens.push({ type: "end", text: "", source, start: end, end, breaks, comments });
  return tokens;
}

/** Whether a line ends between a token and the one before it. */
export function startsLine(token: Token): boolean {
  return token.breaks > 0 || (token.comments?.some(({ breaks, text }) => breaks > 0 || text.includes("\n")) ?? false);
}

export function spanning(first: Span, last: Span = first): Span {
  return { source: first.source, start: first.start, end: last.end };
}

/** The comment on the lines just above a token, without its markers. */
export function docAbove(token: Token): string | undefined {
  const parts: string[] = [];
  let below = token;
  for (const comment of token.comments?.toReversed() ?? []) {
    const trailing = comment.breaks === 0 && !comment.source.text.slice(0, comment.start).match(/^\s*$/);
    if (below.breaks > 1 || trailing) break;
    const { text } = comment;
    parts.push(text.startsWith("//") ? text.replace(/^\/+ ?/, "") : text.slice(2, -2).replace(/^[ \t]*(\*+ ?)?/gm, ""));
    below = comment;
  }
  return (
    parts
      .reverse()
      .join("\n")
      .split("\n")
      .map((line) => line.trimEnd())
      .join("\n")
      .trim() || undefined
  );
}
