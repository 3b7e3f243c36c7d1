// The lines of a definition file or of a program in hex, as words.
import type { Source, Span } from "../../hdl/source.ts";
import { linesOf } from "../toolchain/phrase.ts";

export interface Word {
  readonly text: string;
  /** For a message. */
  readonly shown: string;
  readonly span: Span;
}

/** Leaves out comments and empty lines. A colon ends a word, and is part of it. */
export function wordsByLine(source: Source): Word[][] {
  const lines = Array.from(linesOf(source), ({ text: line, span: { start } }) =>
    Array.from(line.replace(/(\/\/|[#;]).*/s, "").matchAll(/[^\s:]+:?|:/g), ({ 0: text, index }) => ({
      text,
      shown: `\`${text.slice(0, 40).replace(/\p{C}/gu, "?")}\``,
      span: { source, start: start + index, end: start + index + text.length },
    })),
  );
  return lines.filter((words) => words.length > 0);
}
