// Logical lines to nested blocks. Indentation means nothing in a correct file, but shows where a brace is missing.
import type { Diagnostic } from "./diagnostics.ts";
import { isWord, spanning, type Token } from "./lexer.ts";
import type { Line } from "./lines.ts";
import { lineSpan, positionOf, textOf } from "./source.ts";

export interface Block {
  readonly line: Line;
  /** Absent when the line opens no block. */
  readonly children?: Block[];
  /** On an outermost block: a brace in it is missing. */
  unclosed?: boolean;
}

export function startsDeclaration([first, second]: Line): boolean {
  if (second === undefined) return false;
  if (first.text === "test") return second.type === "text";
  if (first.text === "import") return second.type === "text" || isWord(second);
  return ["module", "enum", "bundle", "params", "isa", "machine", "family"].includes(first.text) && isWord(second);
}

function needsBlock(line: Line): boolean {
  const [{ text }] = line;
  if (text === "else") return line[1]?.type !== "->";
  // A machine's `table NAME = ...` is an entry.
  if (text === "table") return line[2]?.type !== "=";
  return ["for", "if"].includes(text) || (text !== "import" && startsDeclaration(line));
}

function indentOf(token: Token): number {
  return textOf(lineSpan(token.source, positionOf(token).line)).search(/\S/);
}

function opens(line: Line): boolean {
  return line[line.length - 1].type === "{";
}

export function nestBlocks(lines: readonly Line[], diagnostics: Diagnostic[]): Block[] {
  const outermost: Block[] = [];
  const open: Block[] = [];
  let missing = 0;
  for (const line of lines) missing += opens(line) ? 1 : line[0].type === "}" ? -1 : 0;
  const balanced = missing === 0;

  function abandon(block: Block): void {
    const { line } = block;
    if (!opens(line)) return;
    missing--;
    (open[0] ?? block).unclosed = true;
    diagnostics.push({
      code: "syntax",
      span: spanning(line[0], line[line.length - 1]),
      message: `this \`${line[0].text}\` block is missing its closing \`}\``,
      help: "add `}` after the block's last line",
    });
  }

  /** Ends the blocks that `line` has evidently left. */
  function leave(line: Line): void {
    const closes = line[0].type === "}";
    for (let top = open.at(-1); top; top = open.at(-1)) {
      const braced = opens(top.line);
      if (braced && (missing <= 0 || !(closes || startsDeclaration(line)))) return;
      const deeper = indentOf(line[0]) - indentOf(top.line[0]);
      if (closes ? deeper >= 0 || open.length === 1 : deeper > 0) return;
      open.pop();
      abandon(top);
    }
  }

  lines.forEach((line, index) => {
    const [first] = line;
    if (first.type === ";") return;
    leave(line);
    if (first.type === "}") {
      // A `}` that is further in than its header, when there are too many, is the spare one.
      const top = open.at(-1);
      const spare = !top || (!balanced && missing < 0 && open.length === 1 && indentOf(first) > indentOf(top.line[0]));
      if (spare || !opens(top.line)) missing++;
      if (spare) {
        const help = "remove it, or add the `{` that it should close";
        diagnostics.push({ code: "syntax", span: spanning(first), message: "this `}` closes nothing", help });
      } else open.pop();
      return;
    }
    const next = lines[index + 1];
    const hasBody = opens(line) || (next && needsBlock(line) && indentOf(next[0]) > indentOf(first));
    const block: Block = { line, children: hasBody ? [] : undefined };
    (open.at(-1)?.children ?? outermost).push(block);
    if (hasBody) open.push(block);
  });
  for (let top = open.pop(); top; top = open.pop()) abandon(top);
  return outermost;
}
