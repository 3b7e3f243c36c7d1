// The grammar of one logical line. Each kind of block has its own start symbol.
import { fail } from "./diagnostics.ts";
import { isWord, PRECEDENCE, spanning, type Token } from "./lexer.ts";
import { numberOf, stringOf } from "./literals.ts";
import { LineGrammar } from "./rules.ts";
import type {
  Argument,
  BinaryOperator,
  Call,
  Constant,
  Declaration,
  Declarator,
  Expression,
  Inclusion,
  IsaItem,
  MachineItem,
  Name,
  Statement,
  TableRow,
  TestStep,
  Text,
  UnaryOperator,
  Wires,
} from "./syntax.ts";

/** What a line yields in each kind of block. A header comes with empty contents, for the parser to fill. */
export interface Lines {
  file: Declaration;
  module: Statement | Else;
  test: TestStep | Else;
  machine: MachineItem | Else;
  table: TableRow;
  enum: Declarator[];
  bundle: Declarator[] | Constant;
  params: Constant | Inclusion;
  isa: IsaItem;
  value: Expression;
}

export interface Else {
  readonly kind: "else";
  readonly next?: Statement;
}

export const grammar = new LineGrammar({
  NAME: (token) => token.type === "name",
  WORD: isWord,
  KEY: (token) => isWord(token) && !["const", "param", "for", "if", "else"].includes(token.type),
  CONSTANT: (token) => token.type === "const" || token.type === "param",
  NUMBER: (token) => token.type === "number",
  TEXT: (token) => token.type === "text",
  UNARY: (token) => token.type === "~" || token.type === "-" || token.type === "!",
  BINARY: (token) => PRECEDENCE.has(token.type),
  END: (token) => token.type === "end",
});

/** The types that the rules' builders expect, by symbol. Any other symbol is a token. */
interface Symbols extends Record<"expression" | "choice" | "operation" | "unary" | "postfix", Expression> {
  item: Expression;
  cell: Expression;
  type: Expression;
  initial: Expression;
  name: Name;
  word: Name;
  base: Name;
  spread: Name;
  alternatives: Expression[];
  label: Name | Text;
  text: Text;
  message: Text;
  call: Call;
  argument: Argument;
  arguments: { args: Argument[]; close: Token };
  declarator: Declarator;
  member: Declarator;
  role: Wires["role"];
  if: Statement;
}

type Value<Word> = Word extends `${infer Present}?`
  ? Value<Present> | undefined
  : Word extends `${infer Item},`
    ? Value<Item>[]
    : Word extends keyof Symbols
      ? Symbols[Word]
      : Token;

type Values<Pattern> = Pattern extends `${infer First} ${infer Rest}`
  ? [Value<First>, ...Values<Rest>]
  : [Value<Pattern>];

type Results = Symbols &
  Lines & { constant: Constant; inclusion: Inclusion; control: Statement | Else; shared: Statement & TestStep };

function rule<Rule extends keyof Results, Pattern extends string>(
  name: Rule,
  pattern: Pattern,
  build?: (parts: Values<Pattern>) => Results[Rule],
): void {
  grammar.rule(name, pattern, build);
}

export function nameOf(token: Token): Name {
  return { kind: "name", span: spanning(token), name: token.text };
}

/** Operators arrive from left to right; each sinks into the right edge of the tree as far as its precedence takes it. */
function attach(left: Expression, operator: Token, right: Expression): Expression {
  const span = spanning(left.span, right.span);
  const level = PRECEDENCE.get(operator.type) ?? 0;
  // A node in parentheses starts before its first operand.
  if (left.kind === "binary" && left.span.start === left.left.span.start) {
    const above = PRECEDENCE.get(left.operator) ?? Infinity;
    if (above < level) return { ...left, span, right: attach(left.right, operator, right) };
    if (above === level && level === PRECEDENCE.get("==")) {
      fail("syntax", spanning(operator), "comparisons do not chain", "join them with `&&`, as in `a < b && b < c`");
    }
  } else if (left.kind === "range" && left.span.start === left.from.span.start) {
    if (operator.type === "..") {
      fail(
        "syntax",
        spanning(operator),
        "a range has only two ends",
        "write `from..to`; list several as `[0..2, 4..6]`",
      );
    }
    if (level > (PRECEDENCE.get("..") ?? 0)) return { ...left, span, to: attach(left.to, operator, right) };
  }
  if (operator.type === "..") return { kind: "range", span, from: left, to: right };
  return { kind: "binary", span, operator: operator.type as BinaryOperator, left, right };
}

// Expressions

rule("name", "NAME", ([token]) => nameOf(token));
rule("word", "WORD", ([token]) => nameOf(token));
rule("text", "TEXT", ([token]) => stringOf(token));

rule("postfix", "NAME", ([token]) => nameOf(token));
rule("postfix", "NUMBER", ([token]) => numberOf(token));
rule("postfix", "text");
rule("postfix", "'(' expression ')'", ([open, inner, close]) => ({ ...inner, span: spanning(open, close) }));
rule("postfix", "'[' item,? ']'", ([open, items = [], close]) => ({
  kind: "list",
  span: spanning(open, close),
  items,
}));
rule("postfix", "postfix '.' word", ([base, , member]) => {
  return { kind: "member", span: spanning(base.span, member.span), base, member };
});
rule("postfix", "postfix '[' expression type? ']'", ([base, , index, low, close]) => {
  const span = spanning(base.span, close);
  return low ? { kind: "slice", span, base, high: index, low } : { kind: "index", span, base, index };
});
rule("postfix", "call");
rule("call", "postfix arguments", ([callee, { args, close }]) => {
  return { kind: "call", span: spanning(callee.span, close), callee, args };
});

rule("unary", "postfix");
rule("unary", "postfix '**' unary", ([left, , right]) => {
  return { kind: "binary", span: spanning(left.span, right.span), operator: "**", left, right };
});
rule("unary", "UNARY unary", ([sign, operand]) => {
  return { kind: "unary", span: spanning(sign, operand.span), operator: sign.type as UnaryOperator, operand };
});
rule("operation", "unary");
rule("operation", "operation BINARY unary", ([left, operator, right]) => attach(left, operator, right));
rule("choice", "operation");
rule("choice", "operation '?' choice ':' choice", ([condition, , yes, , no]) => {
  return { kind: "choice", span: spanning(condition.span, no.span), condition, yes, no };
});
rule("expression", "choice");
rule("expression", "choice 'after' choice", ([value, , rise]) => {
  return { kind: "after", span: spanning(value.span, rise.span), value, rise };
});
rule("expression", "choice 'after' '(' choice ',' choice ','? ')'", ([value, , , rise, , fall, , close]) => {
  return { kind: "after", span: spanning(value.span, close), value, rise, fall };
});

rule("item", "expression");
rule("item", "'for' name 'in' choice ':' item", ([first, variable, , over, , value]) => {
  return { kind: "each", span: spanning(first, value.span), variable, over, value };
});
rule("argument", "item", ([value]) => ({ value }));
rule("argument", "WORD ':' expression", ([name, , value]) => ({ name: nameOf(name), value }));
rule("argument", "'..' expression", ([dots, value]) => {
  return { value: { kind: "spread", span: spanning(dots, value.span), value } };
});
rule("arguments", "'(' argument,? ')'", ([, args = [], close]) => ({ args, close }));
rule("value", "expression END");

// Lines that several kinds of block share

rule("type", "':' choice", ([, type]) => type);
rule("initial", "'=' expression", ([, value]) => value);
rule("declarator", "name type? initial?", ([name, type, value]) => ({ name, type, value }));
rule("constant", "CONSTANT name initial END", ([word, name, value, line]) => {
  return { kind: word.type as Constant["kind"], span: spanning(line), name, value };
});

rule("spread", "'..' name", ([, name]) => name);
rule("inclusion", "'param' spread, END", ([, groups, line]) => ({ kind: "include", span: spanning(line), groups }));

rule("if", "'if' expression '{' END", ([first, condition, brace]) => {
  return { kind: "if", span: spanning(first, brace), condition, body: [], otherwise: [] };
});
rule("control", "constant");
rule("control", "if");
rule("control", "'else' if", ([, next]) => ({ kind: "else", next }));
rule("control", "'else' '{' END", () => ({ kind: "else" }));
rule("control", "'for' name 'in' expression '{' END", ([, variable, , over, , line]) => {
  return { kind: "for", span: spanning(line), variable, over, body: [] };
});

rule("shared", "postfix initial END", ([target, value, line]) => ({
  kind: "assign",
  span: spanning(line),
  target,
  value,
}));
rule("shared", "'priority'? 'table' expression, '->' expression, '{' END", ([first, , inputs, , outputs, , line]) => {
  return { kind: "table", span: spanning(line), priority: first !== undefined, inputs, outputs, rows: [] };
});

// Files

rule("file", "constant");
rule("file", "'import' text END", ([, path, line]) => ({ kind: "import", span: spanning(line), path }));
rule("file", "'import' name, 'from' text END", ([, names, , path, line]) => {
  return { kind: "import", span: spanning(line), path, names };
});
rule("file", "'module' name '{' END", ([, name, , line]) => {
  return { kind: "module", span: spanning(line), name, damaged: false, body: [] };
});
rule("file", "'enum' name type? '{' END", ([, name, width, , line]) => {
  return { kind: "enum", span: spanning(line), name, damaged: false, width, members: [] };
});
rule("file", "'bundle' name '{' END", ([, name, , line]) => {
  return { kind: "bundle", span: spanning(line), name, damaged: false, params: [], fields: [] };
});
rule("file", "'params' name '{' END", ([, name, , line]) => {
  return { kind: "params", span: spanning(line), name, damaged: false, items: [] };
});
rule("file", "'isa' name type '{' END", ([, name, base, , line]) => {
  return { kind: "isa", span: spanning(line), name, damaged: false, base, items: [] };
});
rule("base", "':' name", ([, name]) => name);
for (const word of ["machine", "family"] as const) {
  rule("file", `'${word}' name base? '{' END`, ([, name, base, , line]) => {
    return {
      kind: "machine",
      span: spanning(line),
      name,
      damaged: false,
      isFamily: word === "family",
      base,
      items: [],
    };
  });
}
rule("file", "'test' text '{' END", ([, title, , line]) => {
  return { kind: "test", span: spanning(line), title: title.value, args: [], steps: [] };
});
rule("file", "'test' text 'for' name arguments? '{' END", ([, title, , subject, given, , line]) => {
  return { kind: "test", span: spanning(line), title: title.value, subject, args: given?.args ?? [], steps: [] };
});

// Modules

for (const role of ["in", "out", "wire", "bus"] as const) rule("role", `'${role}'`, () => role);
rule("role", "'bus' 'or'", () => "bus or");
rule("role", "'bus' 'and'", () => "bus and");
rule("message", "',' text", ([, text]) => text);

rule("module", "control");
rule("module", "shared");
rule("module", "inclusion");
rule("alternatives", "'else' expression alternatives?", ([, first, rest = []]) => [first, ...rest]);
rule("module", "'param' name initial alternatives END", ([, name, first, rest, line]) => {
  const readings = [first, ...rest.slice(0, -1)];
  return { kind: "param", span: spanning(line), name, value: rest[rest.length - 1], readings };
});
rule("module", "role declarator, END", ([role, names, line]) => ({ kind: "wires", span: spanning(line), role, names }));
rule("module", "name type initial END", ([target, type, value, line]) => {
  return { kind: "assign", span: spanning(line), target, type, value };
});
rule("module", "call END", ([call, line]) => ({ kind: "place", span: spanning(line), call }));
rule("module", "'assert' expression message? END", ([, condition, message, line]) => {
  return { kind: "assert", span: spanning(line), condition, message };
});
rule("module", "'order' name, END", ([, names, line]) => ({ kind: "order", span: spanning(line), names }));
rule("module", "'group' name '{' END", ([, name, , line]) => ({ kind: "group", span: spanning(line), name, body: [] }));

// Tables, enums, bundles and groups of parameters

rule("cell", "expression");
rule("cell", "'-'", ([dash]) => ({ kind: "anything", span: spanning(dash) }));
rule("table", "cell, '->' cell, END", ([inputs, , outputs, line]) => ({ span: spanning(line), inputs, outputs }));
rule("table", "'else' '->' cell, END", ([, , outputs, line]) => ({ span: spanning(line), outputs }));

rule("member", "name initial?", ([name, value]) => ({ name, value }));
rule("enum", "member, END", ([members]) => members);
rule("bundle", "declarator, END", ([fields]) => fields);
rule("bundle", "'param' name initial ','? END", ([, name, value, , line]) => {
  return { kind: "param", span: spanning(line), name, value };
});
rule("params", "inclusion");
rule("params", "'param' name initial END", ([, name, value, line]) => {
  return { kind: "param", span: spanning(line), name, value };
});

// Instruction sets

rule("isa", "'names' name '=' text, END", ([, name, , spellings, line]) => {
  return { kind: "names", span: spanning(line), name, spellings };
});
rule("isa", "'field' word '[' expression type? ']' type? END", ([, name, , high, low = high, , type, line]) => {
  return { kind: "field", span: spanning(line), name, high, low, type };
});
rule("isa", "'pseudo' text '=' text, END", ([, syntax, , expansion, line]) => {
  return { kind: "pseudo", span: spanning(line), syntax, expansion };
});
rule("isa", "name '=' text ','? END", ([name, , syntax, , line]) => {
  return { kind: "instruction", span: spanning(line), name, syntax, fixed: [] };
});
rule("isa", "name '=' text ',' argument, END", ([name, , syntax, , fixed, line]) => {
  return { kind: "instruction", span: spanning(line), name, syntax, fixed };
});

// Machines

rule("label", "word");
rule("label", "text");
rule("machine", "control");
rule("machine", "inclusion");
rule("machine", "spread END", ([family, line]) => ({ kind: "borrow", span: spanning(line), family }));
rule("machine", "KEY label? '=' argument, END", ([key, label, , args, line]) => {
  return { kind: "entry", span: spanning(line), key: nameOf(key), label, args };
});

// Tests

rule("test", "control");
rule("test", "shared");
rule("test", "'expect' expression END", ([, condition, line]) => ({ kind: "expect", span: spanning(line), condition }));
rule("test", "'tick' expression? END", ([, count, line]) => ({ kind: "tick", span: spanning(line), count }));
rule("test", "'wait' expression END", ([, time, line]) => ({ kind: "wait", span: spanning(line), time }));
rule("test", "'run' argument,? END", ([, args = [], line]) => ({ kind: "run", span: spanning(line), args }));
