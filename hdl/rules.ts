// A small notation for nearley rules, and the parsing of one line with them.
import nearley from "nearley";
import { fail } from "./diagnostics.ts";
import { spanning, type Token } from "./lexer.ts";
import type { Line } from "./lines.ts";
import type { Span } from "./source.ts";

/** Deeper expressions and blocks are refused, so that later passes may recurse over the tree. */
export const MAX_DEPTH = 500;

interface Terminal {
  readonly label: string;
  test(token: Token): boolean;
}

type Rule = nearley.Rule & { readonly symbols: (string | Terminal)[] };

/** One use of a rule: it takes the values of its `size` symbols and gives its own. */
interface Reduction {
  readonly size: number;
  reduce(values: unknown[]): unknown;
}

interface Derivation {
  readonly reduction: Reduction;
  readonly parts: readonly (Derivation | Token)[];
  readonly height: number;
}

/** A derivation in postfix order, where a gap stands for the next token. */
type Plan = readonly (Reduction | undefined)[];

const MOST_PLANS = 5000;
const LONGEST_KEPT_PLAN = 100;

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

function withEnd(line: Line): Line {
  const { source, start } = line[0];
  const { end } = line[line.length - 1];
  return [...line, { type: "end", text: "", source, start, end, breaks: 0, comments: undefined }];
}

function tooDeep(span: Span): never {
  const help = "give its parts names of their own, or use a list such as `or(a, b, c)` or a `for`";
  return fail("too-large", span, `this expression is more than ${MAX_DEPTH} operations deep`, help);
}

function planOf(root: Derivation): Plan {
  const plan: (Reduction | undefined)[] = [];
  const waiting: (Derivation | Token)[] = [root];
  for (let part = waiting.pop(); part; part = waiting.pop()) {
    plan.push("parts" in part ? part.reduction : undefined);
    if ("parts" in part) waiting.push(...part.parts);
  }
  return plan.reverse();
}

/** Recurses only into the few parts that are not yet measured. */
function depthOf(value: unknown, depths: WeakMap<object, number>): number {
  if (typeof value !== "object" || value === null || "source" in value) return 0;
  let depth = depths.get(value);
  if (depth !== undefined) return depth;
  depth = 0;
  for (const part of Object.values(value)) depth = Math.max(depth, depthOf(part, depths));
  if ("kind" in value && "span" in value && ++depth > MAX_DEPTH) tooDeep(value.span as Span);
  depths.set(value, depth);
  return depth;
}

function follow(plan: Plan, tokens: Line): unknown {
  const depths = tokens.length > MAX_DEPTH ? new WeakMap<object, number>() : undefined;
  const values: unknown[] = [];
  let at = 0;
  for (const step of plan) {
    const value = step ? step.reduce(values.splice(-step.size)) : tokens[at++];
    // A list is still growing, and is measured with the node that holds it.
    if (depths && !Array.isArray(value)) depthOf(value, depths);
    values.push(value);
  }
  return values[0];
}

export class LineGrammar {
  private readonly rules: nearley.ParserRule[] = [];
  private readonly literals = new Set<string>();
  private readonly lists = new Set<string>();
  private readonly predictions = new Map<string, nearley.Grammar["byName"]>();
  private compiled?: nearley.Grammar;
  /** By the kinds of a line's tokens. Most lines have a shape seen before, and need no parser at all. */
  private readonly plans = new Map<string, Plan>();
  private line: Line = [];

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
    for (const places of choices) {
      const reduce = (values: unknown[]): unknown => {
        if (places.length === words.length) return build?.(values as never);
        const parts: unknown[] = new Array(words.length);
        for (let at = 0; at < places.length; at++) parts[places[at]] = values[at];
        return build?.(parts as never);
      };
      this.add(
        name,
        places.map((place) => symbols[place]),
        build && reduce,
      );
    }
  }

  /** What a line yields, or where it goes wrong. An `END` token, which spans the line, is fed last. */
  parse(start: string, line: Line): { value: unknown } | Mismatch {
    const tokens = withEnd(line);
    let shape = start;
    for (const token of line) shape += ` ${this.kindOf(token)}`;
    let plan = this.plans.get(shape);
    if (!plan) {
      const parser = this.run(start, tokens);
      if (!parser.results?.length) {
        const at = parser.current;
        const waiting: { rule: Rule; dot: number }[] = this.run(start, tokens.slice(0, at)).save().scannable;
        return { at, expected: new Set(waiting.map(({ rule, dot }) => rule.symbols[dot].label)) };
      }
      plan = planOf(parser.results[0]);
      if (this.plans.size >= MOST_PLANS) this.plans.clear();
      if (line.length <= LONGEST_KEPT_PLAN) this.plans.set(shape, plan);
    }
    return { value: follow(plan, tokens) };
  }

  /** In how many ways a line can be read; never more than one, if the grammar is right. */
  readings(start: string, line: Line): number {
    return this.run(start, withEnd(line)).results?.length ?? 0;
  }

  /** Without `reduce`, the rule passes on its first value. A list's rule adds no `height`. */
  private add(name: string, symbols: (string | Terminal)[], reduce?: Reduction["reduce"], height = 1): void {
    const reduction = { size: symbols.length, reduce: reduce ?? (([first]: unknown[]): unknown => first) };
    const postprocess = (parts: (Derivation | Token)[]): Derivation | Token => {
      if (!reduce && parts.length === 1) return parts[0];
      let highest = 0;
      for (const part of parts) if ("parts" in part) highest = Math.max(highest, part.height);
      // Nesting to the right takes an Earley parser quadratic time, so it is stopped before any tree is built.
      if (highest > 3 * MAX_DEPTH) tooDeep(spanning(this.line[0]));
      return { reduction, parts, height: highest + height };
    };
    this.rules.push({ name, symbols, postprocess });
  }

  /** All that the grammar can tell of a token. */
  private kindOf({ type, text }: Token): string {
    return type === "name" && this.literals.has(text) ? `'${text}` : type;
  }

  private run(start: string, tokens: Line): nearley.Parser {
    this.compiled ??= nearley.Grammar.fromCompiled({ ParserStart: start, ParserRules: this.rules });
    const grammar = this.compiled;
    let at = 0;
    this.line = tokens;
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
    const key = token ? this.kindOf(token) : "";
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
      const append = ([list, , last]: unknown[]): unknown => {
        (list as unknown[]).push(last);
        return list;
      };
      this.add(items, [item], (values) => values, 0);
      this.add(items, [items, comma, item], append, 0);
      this.add(word, [items]);
      this.add(word, [items, comma], undefined, 0);
    }
    return word;
  }
}
