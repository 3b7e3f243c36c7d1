// The formatter. It keeps the author's tokens, comments and line breaks, and settles the space between them.
import { LatchworkError } from "./diagnostics.ts";
import { startsLine, type Token, tokenize } from "./lexer.ts";
import { type Line, logicalLines } from "./lines.ts";
import { parse } from "./parser.ts";
import type { Source } from "./source.ts";
import { spacesOf } from "./spacing.ts";

const INDENT = "  ";

interface Printed {
  readonly indent: number;
  text: string;
  /** A `//` comment after the text. */
  remark?: string;
}

/** A table row that has a line to itself. */
interface Row {
  readonly printed: Printed;
  readonly inputs: string[];
  readonly outputs: string[];
}

interface OpenBlock {
  /** An enum or a bundle, whose lines are all alike even after a comma. */
  readonly isList: boolean;
  readonly rows?: Row[];
  /** Whether its `}` is on a later line than its `{`. */
  readonly tall: boolean;
}

function longest(texts: readonly string[]): number {
  return texts.reduce((most, text) => Math.max(most, text.length), 0);
}

/** Joins each list of cells so that their columns line up. */
function inColumns(lists: readonly string[][]): string[] {
  const widths: number[] = [];
  for (const cells of lists) {
    for (let i = 0; i < cells.length - 1; i++) widths[i] = Math.max(widths[i] ?? 0, cells[i].length);
  }
  return lists.map((cells) => cells.map((cell, i) => (i < cells.length - 1 ? cell.padEnd(widths[i]) : cell)).join(" "));
}

function alignRows(rows: readonly Row[]): void {
  const inputs = inColumns(rows.map((row) => row.inputs));
  const outputs = inColumns(rows.map((row) => row.outputs));
  const width = longest(inputs);
  for (const [i, { printed }] of rows.entries()) printed.text = `${inputs[i].padEnd(width)} -> ${outputs[i]}`;
}

function cellsOf(line: Line): Omit<Row, "printed"> {
  const spaces = spacesOf(line);
  const cells = { inputs: [""], outputs: [""] };
  let side = cells.inputs;
  let depth = 0;
  for (const [at, { type, text }] of line.entries()) {
    if (type === "->") {
      side = cells.outputs;
      continue;
    }
    side[side.length - 1] += (spaces[at] && side.at(-1) ? " " : "") + text;
    if (type === "(" || type === "[") depth++;
    else if (type === ")" || type === "]") depth--;
    else if (type === "," && depth === 0 && (line[at + 1]?.type ?? "->") !== "->") side.push("");
  }
  return cells;
}

/** The `{` tokens whose blocks span several lines. */
function tallBraces(lines: readonly Line[]): Set<Token> {
  const tall = new Set<Token>();
  const open: [brace: Token, breaks: number][] = [];
  let breaks = 0;
  for (const token of lines.flat()) {
    if (startsLine(token)) breaks++;
    if (token.type === "{") open.push([token, breaks]);
    const closed = token.type === "}" ? open.pop() : undefined;
    if (closed && closed[1] < breaks) tall.add(closed[0]);
  }
  return tall;
}

class Printer {
  private readonly printed: Printed[] = [];
  private readonly blocks: OpenBlock[] = [];
  private last?: Token;

  constructor(private readonly tall: ReadonlySet<Token>) {}

  line(line: Line, next: Token): void {
    const [first] = line;
    const closed = first.type === "}" ? this.blocks.pop() : undefined;
    if (closed?.rows) alignRows(closed.rows);
    const block = this.blocks.at(-1);
    const base = this.blocks.length;
    const spaces = spacesOf(line);
    // The indent of the line on which each open bracket stands.
    const brackets: number[] = [];
    let alone = false;

    for (const [at, token] of line.entries()) {
      const { type } = token;
      const closes = type === ")" || type === "]";
      const hanging = at > 0 && type !== "{" && !block?.isList;
      const inner = brackets.length > 0 ? brackets[brackets.length - 1] + 1 : base + Number(hanging || !!closed);
      this.comments(token, inner);
      const joins = !token.comments && (type === "{" || (type === "else" && this.last?.type === "}" && !block?.rows));
      const edge = closed?.tall || (at === 0 && this.last !== undefined && this.tall.has(this.last));
      const breaks = (token.breaks > 0 && !joins) || (edge && (!!closed || !startsLine(token)));
      const space = spaces[at] && !(closed && this.last?.type === "{");
      if (breaks || this.printed.length === 0) {
        this.start(closes || closed ? inner - 1 : inner, token.text, token.breaks > 1 && !closed && !closes);
        alone = at === 0;
      } else this.append(token.text, space || (token.comments !== undefined && !closes && type !== ","));
      if (at > 0 && token.comments) alone = false;
      if (type === "(" || type === "[") brackets.push(this.current.indent);
      else if (closes) brackets.pop();
      this.last = token;
    }

    const end = line[line.length - 1];
    if (end.type === "{") {
      const isTable = first.type === "table" || (first.text === "priority" && line[1].type === "table");
      const isList = first.type === "enum" || first.type === "bundle";
      this.blocks.push({ isList, rows: isTable ? [] : undefined, tall: this.tall.has(end) });
    } else if (block?.rows && alone && first.type !== ";" && endsLine(next)) {
      block.rows.push({ printed: this.current, ...cellsOf(line) });
    }
  }

  comments({ comments = [] }: Token, indent: number): void {
    for (const comment of comments) {
      const text = comment.text
        .split("\n")
        .map((line) => line.trimEnd())
        .join("\n");
      if (comment.breaks > 0 || this.printed.length === 0) this.start(indent, text, comment.breaks > 1);
      else if (text.startsWith("//")) this.current.remark = text;
      else this.append(text, true);
    }
  }

  text(): string {
    const lines = this.printed.map(({ indent, text }) => (text === "" ? "" : INDENT.repeat(indent) + text));
    // Remarks on neighbouring lines start in one column.
    for (let from = 0; from < lines.length; from++) {
      let to = from;
      while (this.printed[to]?.remark !== undefined) to++;
      const width = longest(lines.slice(from, to).filter((line) => !line.includes("\n")));
      for (; from < to; from++) lines[from] = `${lines[from].padEnd(width)} ${this.printed[from].remark}`;
    }
    return lines.map((line) => `${line}\n`).join("");
  }

  private get current(): Printed {
    return this.printed[this.printed.length - 1];
  }

  private start(indent: number, text: string, blankAbove: boolean): void {
    const above = this.printed.at(-1);
    const opensBlock = this.last?.type === "{" && above !== undefined && above.indent < indent;
    if (blankAbove && above && !opensBlock) this.printed.push({ indent: 0, text: "" });
    this.printed.push({ indent, text });
  }

  private append(text: string, space: boolean): void {
    this.current.text += space ? ` ${text}` : text;
  }
}

/** Whether nothing but a `//` comment will stand between the token before this one and its line's end. */
function endsLine(next: Token): boolean {
  const comment = next.comments?.[0];
  return comment ? comment.breaks > 0 || comment.text.startsWith("//") : next.breaks > 0 || next.type === "}";
}

/** Throws a `LatchworkError` if the source has syntax errors. */
export function format(source: Source): string {
  const { diagnostics } = parse(source);
  if (diagnostics.length > 0) throw new LatchworkError(diagnostics);
  const tokens = tokenize(source);
  const end = tokens[tokens.length - 1];
  const lines = logicalLines(tokens);
  const printer = new Printer(tallBraces(lines));
  for (const [i, line] of lines.entries()) printer.line(line, lines[i + 1]?.[0] ?? end);
  printer.comments(end, 0);
  return printer.text();
}
