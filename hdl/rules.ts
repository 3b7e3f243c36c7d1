// A small notation for nearley rules, and the parsing of one line with them.
import nearley from "nearley";
import { fail } from "./diagnostics.ts";
import { spanning, type Token } from "./lexer.ts";
import type { Line } from "./lines.ts";

/** Deeper expressions and blocks are refused, so that later passes may recurse over the tree. */
export const MAX_DEPTH = 500;

interface Terminal {
  readonly label: string;
  test(token: Token): boolean;
}

type Rule = nearley.Rule & { readonly symbols: (string | Terminal)[] };

/** A list under construction, last item first. Parses share their parts, so nothing may be changed in place. */
interface Chain {
  readonly item: unknown;
  readonly before?: Chain;
}

export interface Mismatch {
  /** The index of the first token that does not fit; the line's length when it ends too soon. */
  readonly at: number;
  /** The labels of the terminals that would fit there. */
  readonly expected: ReadonlySet<string>;
}

class QuietParser extends nearley.Parser {
  /** nearley's own report is slow, recursive and never shown. */
  reportError(): string {
    return "";
  }
}

function itemsOf(last: Chain): unknown[] {
  const items: unknown[] = [];
  for (let link: Chain | undefined = last; link; link = link.before) items.push(link.item);
  return items.reverse();
}

export class LineGrammar {
  private readonly rules: nearley.ParserRule[] = [];
  private readonly literals = new Set<string>();
  private readonly lists = new Set<string>();
  private readonly predictions = new Map<string, nearley.Grammar["byName"]>();
  private compiled?: nearley.Grammar;
  /** Kept only for a line that is long enough to be too deep. */
  private depths?: WeakMap<object, number>;

  /** `classes` are the terminals that stand for several tokens; each must decide by a token's type alone. */
  constructor(private readonly classes: Readonly<Record<string, (token: Token) => boolean>>) {}

  /**
   * In `pattern`, `'x'` is a token by its text, `CAPITALS` a class of tokens and a plain word another rule. `x,` is
   * a list with commas, and `x?` may be absent. `build` gets a value for each symbol, and defaults to the first.
   */
  rule(name: string, pattern: string, build?: (parts: never) => unknown): void {
    const words = pattern.split(" ");
    let choices: number[][] = [[]];
    words.forEach((word, place) => {
      const longer = choices.map((choice) => [...choice, place]);
      choices = word.endsWith("?") ? [...longer, ...choices] : longer;
    });
    const symbols = words.map((word) => this.symbol(word.replace(/\?$/, "")));
    const isList = symbols.map((symbol) => typeof symbol === "string" && this.lists.has(symbol));
    for (const places of choices) {
      const postprocess = (data: unknown[]): unknown => {
        if (!build) return data[0];
        const parts: unknown[] = new Array(words.length);
        for (let at = 0; at < places.length; at++) {
          parts[places[at]] = isList[places[at]] ? itemsOf(data[at] as Chain) : data[at];
        }
        const built = build(parts as never);
        if (this.depths) this.depthOf(built, this.depths);
        return built;
      };
      this.rules.push({ name, symbols: places.map((place) => symbols[place]), postprocess });
    }
  }

  /** Every reading of a line, or where it goes wrong. An `END` token, which spans the line, is fed last. */
  parse(start: string, line: Line): unknown[] | Mismatch {
    const end: Token = { ...spanning(line[0], line[line.length - 1]), type: "end", text: "", breaks: 0 };
    const tokens = [...line, end];
    this.depths = line.length > MAX_DEPTH ? new WeakMap() : undefined;
    const parser = this.run(start, tokens);
    if (parser.results) return parser.results;
    const at = parser.current;
    const waiting: { rule: Rule; dot: number }[] = this.run(start, tokens.slice(0, at)).save().scannable;
    return { at, expected: new Set(waiting.map(({ rule, dot }) => rule.symbols[dot].label)) };
  }

  private run(start: string, tokens: Line): nearley.Parser {
    this.compiled ??= nearley.Grammar.fromCompiled({ ParserStart: start, ParserRules: this.rules });
    const grammar = this.compiled;
    let at = 0;
    grammar.start = start;
    grammar.byName = this.predictionsFor(tokens[0], grammar.rules);
    const lexer: nearley.Lexer = {
      next: () => {
        const token = tokens[at++];
        if (token?.type !== "end") grammar.byName = this.predictionsFor(tokens[at], grammar.rules);
        return token as unknown as nearley.Token | undefined;
      },
      reset: () => undefined,
      save: () => ({}),
      formatError: () => "",
    };
    const parser = new QuietParser(grammar, { lexer });
    try {
      parser.feed("");
    } catch (error) {
      if (!(error instanceof Error && "token" in error)) throw error;
    }
    return parser;
  }

  /** The rules that can start with the coming token. Predicting only these saves most of an Earley parser's work. */
  private predictionsFor(token: Token | undefined, rules: readonly Rule[]): nearley.Grammar["byName"] {
    const key = !token ? "" : token.type === "name" && this.literals.has(token.text) ? `'${token.text}` : token.type;
    let byName = this.predictions.get(key);
    if (byName) return byName;
    byName = {};
    const waiting = new Set(rules);
    for (let size = -1; size !== waiting.size; ) {
      size = waiting.size;
      for (const rule of waiting) {
        const first: string | Terminal = rule.symbols[0];
        if (token && !(typeof first === "string" ? first in byName : first.test(token))) continue;
        byName[rule.name] ??= [];
        byName[rule.name].push(rule);
        waiting.delete(rule);
      }
    }
    this.predictions.set(key, byName);
    return byName;
  }

  private symbol(word: string): string | Terminal {
    if (word.startsWith("'")) {
      const text = word.slice(1, -1);
      this.literals.add(text);
      return { label: text, test: (token) => token.text === text && token.type !== "stray" };
    }
    if (word in this.classes) return { label: word, test: this.classes[word] };
    if (word.endsWith(",") && !this.lists.has(word)) {
      this.lists.add(word);
      const [item, comma, items] = [this.symbol(word.slice(0, -1)), this.symbol("','"), `${word}items`];
      this.rules.push(
        { name: items, symbols: [item], postprocess: ([item]): Chain => ({ item }) },
        { name: items, symbols: [items, comma, item], postprocess: ([before, , item]): Chain => ({ item, before }) },
        { name: word, symbols: [items], postprocess: ([chain]): Chain => chain },
        { name: word, symbols: [items, comma], postprocess: ([chain]): Chain => chain },
      );
    }
    return word;
  }

  /** Recurses only into the few parts that are not yet measured. */
  private depthOf(value: unknown, depths: WeakMap<object, number>): number {
    if (typeof value !== "object" || value === null || "source" in value) return 0;
    let depth = depths.get(value);
    if (depth !== undefined) return depth;
    depth = 0;
    for (const part of Object.values(value)) depth = Math.max(depth, this.depthOf(part, depths));
    if ("kind" in value && "span" in value && ++depth > MAX_DEPTH) {
      const help = "give its parts names of their own, or use a list such as `or(a, b, c)` or a `for`";
      fail("syntax", value.span as Token, `this expression is more than ${MAX_DEPTH} operations deep`, help);
    }
    depths.set(value, depth);
    return depth;
  }
}
