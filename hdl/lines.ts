// Tokens to logical lines: a statement, a header with its `{`, or a lone `}`.
import { isWord, PRECEDENCE, startsLine, type Token } from "./lexer.ts";

export type Line = readonly Token[];

export const WIRE_WORDS: ReadonlySet<string> = new Set(["in", "out", "wire", "bus"]);
const STATEMENT_WORDS = new Set([
  ...WIRE_WORDS,
  ..."module param const if else table assert import enum bundle".split(" "),
]);
const UNFINISHED = new Set([...PRECEDENCE.keys(), "**", "=", "->", "?", ":", ",", "after"]);

/** Whether the statement at `start`, as far as its physical line goes, holds one of these tokens. */
function lineHolds(tokens: Line, start: number, ...types: string[]): boolean {
  for (let at = start; at < tokens.length && (at === start || !startsLine(tokens[at])); at++) {
    if (types.includes(tokens[at].type)) return true;
    if (";{}".includes(tokens[at].type)) break;
  }
  return false;
}

/**
 * Marks the brackets that have a partner, so that an unclosed one does not swallow the lines below it.
 * Braces used as in Verilog's `{a, b}` are made strays, so that they do not upset the blocks.
 */
function pairBrackets(tokens: Token[]): Uint8Array {
  const paired = new Uint8Array(tokens.length);
  const open: number[] = [];
  let braces: number[] = [];
  for (let at = 0; at < tokens.length; at++) {
    const { type } = tokens[at];
    if (braces.length > 0 && startsLine(tokens[at])) braces = [];
    if (type === "(" || type === "[") open.push(at);
    else if (type === ")" || type === "]") {
      const partner = open.pop();
      if (partner !== undefined) paired[partner] = paired[at] = 1;
    } else if (type === "{") {
      const before = tokens[at - 1]?.type;
      const inValue =
        before === "(" || before === "[" || (UNFINISHED.has(before) && (before !== "," || open.length > 0));
      if (inValue || braces.length > 0) braces.push(at);
      else open.length = 0;
    } else if (type === "}") {
      const partner = braces.pop();
      if (partner === undefined) open.length = 0;
      else for (const index of [partner, at]) tokens[index] = { ...tokens[index], type: "stray" };
    }
  }
  return paired;
}

/** In the header of a machine, a family or a test, and in `..family`, `mips-pipe` is one name. */
function joinHyphens(line: Token[]): Token[] {
  const isTest = line[0].text === "test" && line[1]?.type === "text";
  if (!isTest && !(["machine", "family", ".."].includes(line[0].text) && line.length > 1 && isWord(line[1])))
    return line;
  const joined: Token[] = [];
  for (let at = 0; at < line.length; at++) {
    const [last, token, next] = [joined.at(-1), line[at], line[at + 1]];
    if (token.type === "(" || token.type === "=") return joined.concat(line.slice(at));
    const touching = token.type === "-" && last?.end === token.start && next?.start === token.end;
    if (touching && isWord(last) && (isWord(next) || next.type === "number")) {
      joined[joined.length - 1] = { ...last, type: "name", text: `${last.text}-${next.text}`, end: next.end };
      at++;
    } else joined.push(token);
  }
  return joined;
}

/** Cuts tokens, the last of them an `end`, into lines. A `;` is a line of its own. */
export function logicalLines(all: Line): Line[] {
  const tokens = all.slice();
  const paired = pairBrackets(tokens);
  const lines: Line[] = [];
  let line: Token[] = [];
  let depth = 0;
  let hasSides = false;

  function finish(): void {
    if (line.length > 0) lines.push(joinHyphens(line));
    line = [];
    depth = 0;
    hasSides = false;
  }

  function continuesAt(at: number): boolean {
    const { type } = tokens[at];
    if (depth > 0 || type === "{") return true;
    const last = tokens[at - 1].type;
    if (!UNFINISHED.has(last) && last !== "(" && last !== "[") return false;
    if (last === "-" && [",", "->"].includes(tokens[at - 2]?.type)) return false;
    // After a trailing comma or a forgotten operand, what is plainly a new statement stays one.
    if (STATEMENT_WORDS.has(type) && tokens[at + 1].type !== ":") return false;
    if (last === "," && type === "for" && lineHolds(tokens, at, "{")) return false;
    if (last !== ":" && (!hasSides || WIRE_WORDS.has(line[0].type))) return true;
    return !lineHolds(tokens, at, "=", "->") && !(type === "for" && lineHolds(tokens, at, "{"));
  }

  for (let at = 0; at < tokens.length - 1; at++) {
    const token = tokens[at];
    const { type } = token;
    const alone = type === "}" || (type === ";" && depth === 0);
    if (alone || (line.length > 0 && startsLine(token) && !continuesAt(at))) finish();
    line.push(token);
    if (paired[at]) depth += type === "(" || type === "[" ? 1 : -1;
    if (type === "=" || type === "->") hasSides = true;
    if (alone || type === "{") finish();
  }
  finish();
  return lines;
}
