// Text to a syntax tree. Each logical line is parsed alone, so one bad line hides no other.
import { type Block, nestBlocks, startsDeclaration } from "./blocks.ts";
import { type Diagnostic, fail, LatchworkError } from "./diagnostics.ts";
import { type Else, grammar, type Lines, nameOf } from "./grammar.ts";
import { docAbove, spanning, tokenize } from "./lexer.ts";
import { type Line, logicalLines } from "./lines.ts";
import { MAX_DEPTH } from "./rules.ts";
import type { Source } from "./source.ts";
import type { Constant, Declaration, Expression, MachineItem, Statement, SyntaxTree, TestStep } from "./syntax.ts";
import { explain } from "./syntax-errors.ts";

type Body = "module" | "test" | "machine";
type Item = Statement | TestStep | MachineItem;

const MOST_CHARACTERS = 16_000_000;
const MOST_TOKENS = 300_000;
const MOST_FAULTS = 100;

function parseLine<Context extends keyof Lines>(context: Context, line: Line): Lines[Context] {
  if (line.length > MOST_TOKENS) {
    const message = `this statement has more than ${MOST_TOKENS} words and symbols`;
    fail(
      "too-large",
      spanning(line[0]),
      message,
      'split it up; a memory can load its contents with `image: "file.hex"`',
    );
  }
  const read = grammar.parse(context, line);
  if (!("value" in read)) throw new LatchworkError([explain(context, line, read)]);
  return read.value as Lines[Context];
}

function documented(constant: Constant, line: Line): Constant {
  return { ...constant, doc: docAbove(line[0]) };
}

/** Reads the lines of one declaration, and collects their faults. */
class Reader {
  readonly diagnostics: Diagnostic[] = [];

  line<Context extends keyof Lines>(context: Context, line: Line): Lines[Context] | undefined {
    try {
      return parseLine(context, line);
    } catch (error) {
      if (!(error instanceof LatchworkError)) throw error;
      this.diagnostics.push(...error.diagnostics);
      return undefined;
    }
  }

  lines<Context extends keyof Lines>(context: Context, blocks: readonly Block[]): Lines[Context][] {
    return blocks.map(({ line }) => this.line(context, line)).filter((item) => item !== undefined);
  }

  body<Context extends Body>(context: Context, blocks: readonly Block[], depth = 0): Exclude<Lines[Context], Else>[] {
    const items: Item[] = [];
    // Where the next `else` goes, and how deep that is.
    let branch: { items: Item[]; depth: number } | undefined;
    for (const { line, children = [] } of blocks) {
      const [first] = line;
      const read: Item | Else | undefined = this.line<Body>(context, line);
      const place = (first.type === "else" && branch) || { items, depth };
      if (read?.kind === "else" && !branch) {
        this.report(line, "this `else` has no `if`", "put it straight after the `}` that closes an `if` block");
      }
      branch = undefined;
      if (place.depth >= MAX_DEPTH) {
        this.report(
          line,
          `blocks are nested more than ${MAX_DEPTH} deep`,
          "use a `table`, or a module for the inner part",
        );
        break;
      }
      const inner = (): Item[] => this.body<Body>(context, children, place.depth + 1);
      const item = read?.kind === "else" ? read.next : read;
      if (!read) {
        // The header is wrong, but its block may have faults of its own.
        if (first.type === "table" || line[1]?.type === "table") this.lines("table", children);
        else if (["for", "if", "else", "group"].includes(first.text)) inner();
        if (first.type === "if" || first.type === "else") branch = { items: [], depth };
      } else if (!item) {
        for (const each of inner()) place.items.push(each);
      } else if (item.kind === "if") {
        branch = { items: [], depth: place.depth + 1 };
        place.items.push({ ...item, body: inner(), otherwise: branch.items } as Item);
      } else if (item.kind === "for" || item.kind === "group") items.push({ ...item, body: inner() } as Item);
      else if (item.kind === "table") items.push({ ...item, rows: this.lines("table", children) });
      else items.push(item.kind === "const" || item.kind === "param" ? documented(item, line) : item);
    }
    return items as Exclude<Lines[Context], Else>[];
  }

  /** The fields of a declaration that come from its block. */
  contents(kind: string, blocks: readonly Block[]): Record<string, unknown> {
    if (kind === "module") return { body: this.body(kind, blocks) };
    if (kind === "test") return { steps: this.body(kind, blocks) };
    if (kind === "machine") return { items: this.body(kind, blocks) };
    if (kind === "isa") return { items: this.lines(kind, blocks) };
    if (kind === "enum") return { members: this.lines(kind, blocks).flat() };
    if (kind === "params") {
      const items = blocks.flatMap(({ line }) => {
        const read = this.line(kind, line);
        return read?.kind === "param" ? documented(read, line) : (read ?? []);
      });
      return { items };
    }
    const params: Constant[] = [];
    const fields = blocks.flatMap(({ line }) => {
      const read = this.line("bundle", line) ?? [];
      if (Array.isArray(read)) return read;
      params.push(documented(read, line));
      return [];
    });
    return { params, fields };
  }

  report(line: Line, message: string, help: string): void {
    this.diagnostics.push({ code: "syntax", span: spanning(line[0]), message, help });
  }
}

function once<Value>(compute: () => Value): () => Value {
  let value: Value | undefined;
  return () => {
    value ??= compute();
    return value;
  };
}

/** What can be kept of a declaration whose header is wrong, so that its uses are not reported as well. */
function salvage(line: Line): Declaration | undefined {
  if (!startsDeclaration(line) || line[0].type === "import") return undefined;
  const span = spanning(line[0], line[line.length - 1]);
  const kind = line[0].text;
  if (kind === "test") return { kind, span, title: line[1].text.slice(1, -1), args: [], steps: [] };
  const named = { span, name: nameOf(line[1]), damaged: true };
  if (kind === "isa") return { ...named, kind, base: { kind: "number", span, value: 32n, unknown: 0n }, items: [] };
  if (kind === "family" || kind === "machine")
    return { ...named, kind: "machine", isFamily: kind === "family", items: [] };
  return { ...named, kind, ...new Reader().contents(kind, []) } as Declaration;
}

/** A declaration's block is parsed when it is first read, since most of the library goes unused in any one run. */
function declare(block: Block): { declaration?: Declaration; faults: () => readonly Diagnostic[] } {
  const { line, children = [] } = block;
  const reader = new Reader();
  const header = reader.line("file", line) ?? salvage(line);
  if (!header || header.kind === "import") return { declaration: header, faults: () => reader.diagnostics };
  if (header.kind === "param") {
    reader.report(
      line,
      "a `param` belongs inside a module, bundle, machine or `params`",
      "move it there, or write `const`",
    );
  }
  if ("value" in header) return { declaration: documented(header, line), faults: () => reader.diagnostics };

  const contents = once(() => reader.contents(header.kind, children));
  const faults = (): readonly Diagnostic[] => contents() && reader.diagnostics;
  const declaration = header.kind === "test" ? header : { ...header, doc: docAbove(line[0]) };
  const lazily = (key: string, get: () => unknown): unknown =>
    Object.defineProperty(declaration, key, { enumerable: true, get });
  for (const key of Object.keys(reader.contents(header.kind, []))) lazily(key, () => contents()[key]);
  if (header.kind !== "test") lazily("damaged", () => block.unclosed === true || faults().length > 0);
  return { declaration, faults };
}

function firstFaults(faults: Diagnostic[]): Diagnostic[] {
  faults.sort((a, b) => (a.span?.start ?? 0) - (b.span?.start ?? 0));
  if (faults.length <= MOST_FAULTS + 1) return faults;
  const message = `${faults.length - MOST_FAULTS} more syntax errors start here`;
  const rest = { ...faults[MOST_FAULTS], message, help: "mend those above first, and check that this is a .lw file" };
  return [...faults.slice(0, MOST_FAULTS), rest];
}

/** Never throws: faults are in the tree's `diagnostics`, and reading those parses the whole file. */
export function parse(source: Source): SyntaxTree {
  if (source.text.length > MOST_CHARACTERS) {
    const message = `${source.path} has more than ${MOST_CHARACTERS} characters`;
    const help = "split it into files that import each other, or repeat hardware with `for`";
    return { source, declarations: [], diagnostics: [{ code: "too-large", message, help }] };
  }
  const braceFaults: Diagnostic[] = [];
  const parts = nestBlocks(logicalLines(tokenize(source)), braceFaults).map(declare);
  const diagnostics = once(() => firstFaults(braceFaults.concat(parts.flatMap(({ faults }) => faults()))));
  return {
    source,
    declarations: parts.flatMap(({ declaration }) => declaration ?? []),
    get diagnostics(): readonly Diagnostic[] {
      return diagnostics();
    },
  };
}

/** A source that is one expression, such as the value of `--set`. Throws a `LatchworkError`. */
export function parseExpression(source: Source): Expression {
  const line = tokenize(source).slice(0, -1);
  if (line.length === 0) {
    fail(
      "syntax",
      { source, start: 0, end: 0 },
      "expected a value, but found nothing",
      "write a number, a name or an expression",
    );
  }
  return parseLine("value", line);
}
