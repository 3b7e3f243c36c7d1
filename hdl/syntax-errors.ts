// Puts a line's mismatch with the grammar into words.
import type { Diagnostic } from "./diagnostics.ts";
import type { Lines } from "./grammar.ts";
import { spanning } from "./lexer.ts";
import type { Line } from "./lines.ts";
import type { Mismatch } from "./rules.ts";

export function explain(context: keyof Lines, line: Line, { at }: Mismatch): Diagnostic {
  const token = line[at] ?? line[at - 1];
  const message = at < line.length ? `did not expect \`${token.text}\` here` : `the line ends too soon`;
  return { code: "syntax", span: spanning(token), message, help: `check how a ${context} line is written` };
}
