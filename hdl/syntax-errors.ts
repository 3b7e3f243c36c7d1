// Puts a line's mismatch with the grammar into words.
import { type Diagnostic, nearest } from "./diagnostics.ts";
import { grammar, type Lines } from "./grammar.ts";
import { isWord, RESERVED, spanning, type Token } from "./lexer.ts";
import { type Line, WIRE_WORDS } from "./lines.ts";
import type { Mismatch } from "./rules.ts";
import { explainStray, type Wording } from "./strays.ts";

type Context = keyof Lines;

/** How the lines that start with each word are written. */
const FORMS = new Map(
  [
    "module Name { ... }",
    "enum Name { first, second }",
    "bundle Name { field: 8, flag }",
    "isa Name: 32 { ... }",
    "params Name { ... }",
    "machine name { ... }",
    "family name { ... }",
    'test "title" for Module { ... }',
    'import "file.lw"',
    "const NAME = 8",
    "param NAME = 8",
    "in a: 8, b",
    "out y: 8, z",
    "wire w: 8",
    "bus b: 8",
    "for i in 0..N { ... }",
    "if N > 4 { ... }",
    "else { ... }",
    "table a, b -> y { ... }",
    "priority table a, b -> y { ... }",
    'assert a != b, "message"',
    "group name { ... }",
    "order first, second",
    'names Register = "r0..r31"',
    "field op[31:26]",
    'pseudo "nop" = "add r0, r0, r0"',
    "expect y == 1",
    "tick 10",
    "wait 3ns",
    'run "program.asm"',
  ].map((form) => [form.split(" ")[0], form]),
);

const CONTEXTS: Readonly<Record<Context, { place: string; holds: string; usual: string }>> = {
  file: {
    place: "outside any block",
    holds: "a declaration",
    usual:
      "a file holds `import`, `const`, `module`, `enum`, `bundle`, `params`, `isa`, `machine`, `family` and `test`",
  },
  module: { place: "in a module", holds: "a statement", usual: "a wire is driven as in `y = and(a, b)`" },
  test: { place: "in a test", holds: "a test step", usual: "a step is written as `a = 1`, `tick` or `expect y == 1`" },
  machine: { place: "in a machine", holds: "an entry", usual: "an entry is written as `top = Module`" },
  table: { place: "in a table", holds: "a row", usual: "a row is written as `0, 1 -> 1`, with commas between cells" },
  enum: { place: "in an enum", holds: "a member", usual: "members are written as `first, second = 4`" },
  bundle: { place: "in a bundle", holds: "a field", usual: "fields are written as `address: 32, write`" },
  params: { place: "in a group of parameters", holds: "`param`", usual: "a group holds lines such as `param N = 8`" },
  isa: {
    place: "in an isa",
    holds: "a field or an instruction",
    usual: 'an instruction is written as `ADD = "add {rd}, {rs}", op: 1`',
  },
  value: { place: "in a value", holds: "a value", usual: "write a number, a name or an expression" },
};

/** Words that start a line in other languages. */
const HABITS = new Map(
  Object.entries({
    "input inputs": "declare inputs as `in a: 8, b`",
    "output outputs": "declare outputs as `out y: 8, z`",
    inout: "use an `in` and an `out`, and join the drivers on a `bus`",
    "reg always always_ff process": "a register is written `q: 8 = dff(d, clk)`",
    "assign let var": "leave the word out, as in `y = a & b`",
    "logic signal": "declare a wire as `wire w: 8`",
    "parameter localparam generic": "write `param N = 8` or `const N = 8`",
    "begin end endmodule": "a block starts with `{` and ends with `}`",
    "elif elsif elseif": "write `else if`",
    "case switch": "use a `table` or a `mux`",
    "entity chip CHIP circuit": "write `module Name { ... }`",
    "include use": 'write `import "file.lw"`',
  }).flatMap(([words, help]) => words.split(" ").map((word) => [word, help])),
);

const WORD_OPERATORS = new Map(Object.entries({ and: "&", or: "|", xor: "^", mod: "%" }));
const CLOSERS: Readonly<Record<string, string>> = { "(": ")", "[": "]" };
const GOES_ON = ["BINARY", "(", "[", ".", "**", "?", "after"];
const CLASSES: Readonly<Record<string, string>> = {
  NAME: "a name",
  WORD: "a name",
  TEXT: "text in quotes",
  END: "the end of the line",
};

function quoted({ text }: Token): string {
  return `\`${text.length > 40 ? `${text.slice(0, 37)}...` : text}\``.replace(/\p{Cc}/gu, " ");
}

function describe(expected: ReadonlySet<string>): string {
  if (expected.has("NUMBER")) return "a value";
  if (expected.has("NAME") && !expected.has("TEXT")) return "a name";
  const labels = [...expected].filter((label) => !(expected.has(".") && GOES_ON.includes(label)));
  const names = labels.sort((a, b) => Number(a === "END") - Number(b === "END")).map((l) => CLASSES[l] ?? `\`${l}\``);
  const all = [...new Set([...(expected.has("BINARY") ? ["an operator"] : []), ...names])];
  return all.length > 1 ? `${all.slice(0, -1).join(", ")} or ${all.at(-1)}` : (all[0] ?? "`=`");
}

function fits(context: Context, line: Line): boolean {
  try {
    return "value" in grammar.parse(context, line);
  } catch {
    return false;
  }
}

/** A line that would be right in another place, or with another first word. */
function explainStart(context: Context, line: Line): Wording | undefined {
  const [first] = line;
  if (!isWord(first) || context === "value") return undefined;
  const habit = line[1]?.type === "=" ? undefined : HABITS.get(first.text);
  if (habit && (context === "file" || context === "module")) return [`${quoted(first)} is not a keyword here`, habit];

  const isKeyword = FORMS.has(first.text) && line[1]?.type !== "=";
  if (isKeyword || context === "file") {
    const home = (["file", "module", "test", "isa"] as const).find((other) => fits(other, line));
    const what = isKeyword ? quoted(first) : "this statement";
    const move = home === "file" ? "move it out, or close the block above with `}`" : "move it there";
    if (home) return [`${what} belongs ${CONTEXTS[home].place}, not ${CONTEXTS[context].place}`, move];
  }
  const meant = isKeyword ? undefined : nearest(first.text, FORMS.keys());
  if (meant && fits(context, [{ ...first, text: meant, type: RESERVED.has(meant) ? meant : "name" }, ...line.slice(1)]))
    return [`${quoted(first)} is not a keyword`, `did you mean \`${meant}\`?`];
  return undefined;
}

/** The innermost bracket that is open before `at`. */
function openBracket(line: Line, at: number): Token | undefined {
  const open: Token[] = [];
  for (const token of line.slice(0, at)) {
    if (token.type in CLOSERS) open.push(token);
    else if (token.type === ")" || token.type === "]") open.pop();
  }
  return open.at(-1);
}

/** Help for the slips that people make most. */
function adviceAt(context: Context, line: Line, { at, expected }: Mismatch): string | undefined {
  const [first, before, token] = [line[0], line[at - 1], line[at]];
  if (!token) return expected.has("{") ? "end this line with `{`, and close the block with `}`" : undefined;
  const touches = before?.end === token.start;
  const operator = expected.has("BINARY") ? WORD_OPERATORS.get(token.text.toLowerCase()) : undefined;
  if (operator) return `write \`a ${operator} b\``;
  if (before?.text === "not" && expected.has("BINARY")) return "write `~a` or `not(a)`";
  if (before?.type === "number" && /^[pnum]s$/.test(token.text)) return `write \`${before.text}${token.text}\``;
  if (first.type === "module" && token.type === "(") return "declare the ports inside the block, with `in` and `out`";
  if (WIRE_WORDS.has(first.type) && token.type === "[") return `a width follows the name: \`${first.text} a: 8\``;
  if (token.type === "-" && (at === 0 || (touches && before.type === "-")) && line[at + 1]?.type === "-")
    return "a comment starts with `//`";
  if (token.type === "=" && touches && before.type === ":") return "write a plain `=`";
  if (token.type === "=" && line[at + 1]?.type === ">") return "the arrow is written `->`";
  if (token.type === "=" && expected.has("BINARY") && context !== "table") {
    const inCall = openBracket(line, at)?.type === "(" && expected.has(":");
    return inCall ? "name an argument with a colon, as in `enable: e`" : "compare with `==`";
  }
  if (at === 0 && ["?", ":", "&", "|", "^", "+", "-", "&&", "||", "after"].includes(token.type) && context !== "table")
    return `to go on from the line above, put ${quoted(token)} at the end of that line`;
  if (token.type === "if" && expected.has("NUMBER")) return "choose between values with `c ? a : b`";
  if (token.type === "<=" && expected.has("=")) return "drive a wire with `=`; a register is `q = dff(d, clk)`";
  return undefined;
}

function diagnostic(token: Token, [message, help]: Wording): Diagnostic {
  return { code: "syntax", span: spanning(token), message, help };
}

export function explain(context: Context, line: Line, mismatch: Mismatch): Diagnostic {
  const { at, expected } = mismatch;
  const [first, token] = [line[0], line.at(at)];
  const start = explainStart(context, line);
  if (start) return diagnostic(first, start);
  const stray = line.find(({ type }) => type === "stray");
  if (stray) return diagnostic(stray, explainStray(stray));

  const advice = adviceAt(context, line, mismatch);
  const isDeclared = ["=", ":"].includes(line[1]?.type) || context === "enum" || context === "bundle";
  const named = isDeclared && at <= 1 && first.type !== "param" ? first : at > 0 && expected.has("NAME") && token;
  if (named && RESERVED.has(named.type) && !advice)
    return diagnostic(named, [`${quoted(named)} is a reserved word, so it cannot be a name`, "choose another name"]);

  const open = openBracket(line, at);
  if (open && (!token || token.type === "{") && !line.slice(at).some(({ type }) => type === CLOSERS[open.type]))
    return diagnostic(open, [`this ${quoted(open)} is never closed`, `add the \`${CLOSERS[open.type]}\``]);
  if (token && !open && (token.type === ")" || token.type === "]"))
    return diagnostic(token, [`this ${quoted(token)} closes nothing`, "remove it, or add the bracket that it closes"]);

  const { holds, usual } = CONTEXTS[context];
  const form = expected.size > 0 && at > 0 && !["table", "enum", "value"].includes(context) && FORMS.get(first.text);
  const help = advice ?? (form && line[1]?.type !== "=" ? `it is written as \`${form}\`` : usual);
  const wanted = at === 0 ? holds : describe(expected);
  if (token) return diagnostic(token, [`expected ${wanted}, but found ${quoted(token)}`, help]);
  const last = line[line.length - 1];
  return diagnostic(last, [`expected ${wanted} after ${quoted(last)}`, help]);
}
