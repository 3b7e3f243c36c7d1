// The lines of a microcode file, as tokens.
import { fail } from "../../../hdl/diagnostics.ts";
import type { Source, Span } from "../../../hdl/source.ts";

export interface Token {
  readonly text: string;
  /** In lower case, as nothing in microcode minds case. */
  readonly key: string;
  readonly span: Span;
}

const TOKEN = /\/\/.*|"[^"]*"|[a-z_]\w*(?:\.(?:hi|lo)\b)?|#?\w+|\S/giu;

export class Line {
  private at = 0;

  /** `tokens` is not empty. */
  constructor(private readonly tokens: readonly Token[]) {}

  get span(): Span {
    return { ...this.tokens[0].span, end: this.tokens[this.tokens.length - 1].span.end };
  }

  get ended(): boolean {
    return this.at >= this.tokens.length;
  }

  /** The key of a token still to come, or "" past the end. */
  peek(ahead = 0): string {
    return this.tokens[this.at + ahead]?.key ?? "";
  }

  accept(key: string): boolean {
    if (this.peek() !== key) return false;
    this.at++;
    return true;
  }

  /** The next token, which must match. `what` describes it in an error. */
  take(pattern: RegExp, what: string, help: string): Token {
    return pattern.test(this.peek()) ? this.tokens[this.at++] : this.refuse(what, help);
  }

  refuse(what: string, help: string): never {
    const found = this.tokens.at(this.at);
    const span = found?.span ?? { ...this.span, start: this.span.end };
    const shown = found ? `\`${found.text.slice(0, 40).replace(/\p{C}/gu, "?")}\`` : "the end of the line";
    return fail("syntax", span, `expected ${what}, but found ${shown}`, help);
  }
}

/** Leaves out comments and empty lines. */
export function linesOf(source: Source): Line[] {
  return Array.from(source.text.matchAll(/[^\n]+/g)).flatMap(({ 0: line, index: margin }) => {
    const tokens = Array.from(line.matchAll(TOKEN), ({ 0: text, index }) => ({
      text,
      key: text.toLowerCase(),
      span: { source, start: margin + index, end: margin + index + text.length },
    })).filter(({ text }) => !text.startsWith("//"));
    return tokens.length > 0 ? [new Line(tokens)] : [];
  });
}
