// From a file to its statements: comments, `;`, includes, macros in MARS's and GNU's forms, `.eqv` and numbered labels.
import { fail } from "../../../hdl/diagnostics.ts";
import { readSource, resolvePath } from "../../../hdl/files.ts";
import type { Source } from "../../../hdl/source.ts";
import type { Assembly } from "../../toolchain/assembly.ts";
import { linesOf, type Phrase, part, QUOTED } from "../../toolchain/phrase.ts";

interface Block {
  readonly opening: Phrase;
  readonly body: Phrase[];
}

interface Macro extends Block {
  /** As the body writes them: `%a` or `\a`. */
  readonly parameters: readonly { name: string; fallback?: string }[];
}

const MOST_DEPTH = 32;
const MOST_EXPANDED = 200_000;
const outsideQuotes = (pattern: RegExp): RegExp => new RegExp(`${QUOTED.source}|(${pattern.source})`, "g");
const COMMENT = outsideQuotes(/#.*|\/\/.*|\/\*[\s\S]*?(?:\*\/|$)/);
const SEMICOLON = outsideQuotes(/;/);
const WORD = outsideQuotes(/[%\\$]?[\w.$]+|\\@|\\\(\)/);
const ARGUMENT = new RegExp(`(?:${QUOTED.source}|\\([^()]*\\)|[^\\s,])+`, "g");
const LABELS = /^(?:[\w.$]+\s*:\s*)*/;
const OPENS = /^\.(macro|rept)\b/i;
const CLOSES = /^\.(end_macro|endm|endr)\b/i;

function* statementsOf(source: Source): Generator<Phrase> {
  const text = source.text.replace(COMMENT, (all, comment) => (comment ? all.replace(/[^\n]/g, " ") : all));
  for (const line of linesOf(source, text)) {
    const ends = [...line.text.matchAll(SEMICOLON)].filter((match) => match[1]).map(({ index }) => index);
    yield* [-1, ...ends].map((after, i) => part(line, after + 1, ends[i])).filter((one) => one.text !== "");
  }
}

function replaceWords({ text, span }: Phrase, replace: (word: string) => string | undefined): Phrase {
  return { text: text.replace(WORD, (all, word) => (word ? (replace(word) ?? all) : all)), span };
}

function argumentsOf(text: string): string[] {
  return text.replace(/^\s*\((.*)\)$/s, "$1").match(ARGUMENT) ?? [];
}

export class Preprocessor {
  private readonly macros = new Map<string, Macro[]>();
  private readonly equivalents = new Map<string, string>();
  /** How often each numbered label has been defined. */
  private readonly numbered = new Map<string, number>();
  private calls = 0;
  private expanded = 0;

  constructor(private readonly assembly: Assembly) {}

  *file(source: Source, depth = 0): Generator<Phrase> {
    yield* this.run(statementsOf(source), depth);
  }

  private *run(statements: Iterable<Phrase>, depth: number): Generator<Phrase> {
    let block: Block | undefined;
    let open = 0;
    for (const written of statements) {
      if (block) {
        open += Number(OPENS.test(written.text)) - Number(CLOSES.test(written.text));
        if (open > 0) block.body.push(written);
        else {
          yield* this.close(block, depth);
          block = undefined;
        }
        continue;
      }
      const line = /^\.eqv\b/i.test(written.text) ? written : this.rename(written);
      const labels = LABELS.exec(line.text)?.[0].length ?? 0;
      const statement = part(line, labels);
      const name = /^[\w.]*/.exec(statement.text)?.[0] ?? "";
      const isOwn = OPENS.test(name) || /^\.(eqv|include)$/i.test(name) || this.macros.has(name);
      yield isOwn ? part(line, 0, labels) : line;
      if (OPENS.test(name)) [block, open] = [{ opening: statement, body: [] }, 1];
      else if (isOwn && this.mayExpand(statement, depth)) yield* this.carryOut(name, statement, depth);
    }
    const help = "end a macro with `.end_macro` or `.endm`, and a `.rept` with `.endr`";
    if (block) this.assembly.error("unclosed-block", block.opening.span, "this block never ends", help);
  }

  /** `1:` may be defined many times; `1b` is the last one, and `1f` the next. */
  private rename(written: Phrase): Phrase {
    const { numbered, equivalents } = this;
    const number = /^\d+(?=\s*:(?!\s*\d))/.exec(written.text)?.[0];
    if (number) numbered.set(number, (numbered.get(number) ?? 0) + 1);
    const line = number ? { ...written, text: `${number}b${written.text.slice(number.length)}` } : written;
    return replaceWords(line, (word) => {
      const [, label, way] = /^(\d+)([bf])$/.exec(word) ?? [];
      return label ? `.L${label}_${(numbered.get(label) ?? 0) + Number(way === "f")}` : equivalents.get(word);
    });
  }

  private mayExpand({ span }: Phrase, depth: number, size = 1): boolean {
    const before = this.expanded;
    this.expanded += depth >= MOST_DEPTH ? MOST_EXPANDED : size;
    if (this.expanded < MOST_EXPANDED) return true;
    const help = `macros and includes nest ${MOST_DEPTH} deep and give ${MOST_EXPANDED} lines at most; does one use itself?`;
    if (before < MOST_EXPANDED) this.assembly.error("too-large", span, "this expands too far", help);
    return false;
  }

  private *close({ opening, body }: Block, depth: number): Generator<Phrase> {
    if (/^\.rept/i.test(opening.text)) {
      let times = 0;
      this.assembly.attempt(() => {
        times = Number(this.assembly.value(part(opening, ".rept".length), 0n, BigInt(MOST_EXPANDED)));
      });
      for (; times > 0 && this.mayExpand(opening, depth, body.length + 1); times--) yield* this.run(body, depth + 1);
      return;
    }
    const [, name, rest] = /^\.macro\s+([\w.]+)(.*)/is.exec(opening.text) ?? [];
    if (!name) return this.assembly.error("bad-operand", opening.span, "this macro has no name", "give it one");
    const parameters = argumentsOf(rest).map((item) => {
      const [parameter, fallback] = item.split("=");
      return { name: /^[%$]/.test(parameter) ? parameter : `\\${parameter}`, fallback };
    });
    this.macros.set(name, [{ opening, body, parameters }, ...(this.macros.get(name) ?? [])]);
  }

  private *carryOut(name: string, statement: Phrase, depth: number): Generator<Phrase> {
    const { span, text } = part(statement, name.length);
    let lines: Iterable<Phrase> = [];
    this.assembly.attempt(() => {
      if (this.macros.has(name)) lines = this.call(name, argumentsOf(text), statement, depth);
      else if (name.toLowerCase() === ".include") {
        const path =
          /^"(.+)"$/.exec(text)?.[1] ?? fail("bad-operand", span, "expected a file's name", "put it in quotes");
        lines = [...statementsOf(readSource(this.assembly.target.files, resolvePath(span.source.path, path), span))];
      } else {
        const [, word, meaning] = /^([\w.$]+)[\s,]+(.+)/s.exec(text) ?? [];
        if (!word) fail("bad-operand", span, "expected a name and its meaning", "write it as `.eqv SIZE 10`");
        this.equivalents.set(word, replaceWords({ text: meaning, span }, (one) => this.equivalents.get(one)).text);
      }
    });
    yield* this.run(lines, depth + 1);
  }

  private call(name: string, given: string[], statement: Phrase, depth: number): Phrase[] {
    const macros = this.macros.get(name) ?? [];
    const fits = ({ parameters }: Macro): boolean =>
      given.length <= parameters.length && parameters.slice(given.length).every((one) => one.fallback !== undefined);
    const macro = macros.find(fits);
    const counts = macros.map(({ parameters }) => parameters.length).join(" or ");
    if (!macro) fail("bad-operand", statement.span, `\`${name}\` is given ${given.length} arguments`, `give ${counts}`);
    if (!this.mayExpand(statement, depth, macro.body.length)) return [];
    const words = new Map([
      ["\\@", String(this.calls++)],
      ["\\()", ""],
    ]);
    // A label in a macro is new in each use.
    for (const { text } of macro.body) {
      const label = /^[a-z_][\w.$]*(?=\s*:)/i.exec(text)?.[0];
      if (label) words.set(label, `${label}_M${this.calls}`);
    }
    for (const [i, { name, fallback }] of macro.parameters.entries()) words.set(name, given[i] ?? fallback);
    return macro.body.map((line) => replaceWords(line, (word) => words.get(word)));
  }
}
