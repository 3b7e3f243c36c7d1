// The syntax tree of a `.lw` file.
import type { Diagnostic } from "./diagnostics.ts";
import type { Source, Span } from "./source.ts";

interface Node<Kind extends string> {
  readonly kind: Kind;
  readonly span: Span;
}

export interface Name extends Node<"name"> {
  readonly name: string;
}

export interface NumberLiteral extends Node<"number"> {
  /** An `x` digit counts as ones here, and a `z` digit as zeros. */
  readonly value: bigint;
  /** The bits written as `x` or `z`. */
  readonly unknown: bigint;
  /** The width of the digits, for binary and hex. */
  readonly width?: number;
}

export interface Text extends Node<"text"> {
  readonly value: string;
}

export interface Argument {
  /** `else:` counts as a name. */
  readonly name?: Name;
  readonly value: Expression;
}

export interface Call extends Node<"call"> {
  readonly callee: Expression;
  readonly args: readonly Argument[];
}

export type UnaryOperator = "~" | "-" | "!";
export type Comparison = "==" | "!=" | "<" | "<=" | ">" | ">=";
export type BinaryOperator =
  Comparison | "**" | "*" | "/" | "%" | "+" | "-" | "<<" | ">>" | "&" | "^" | "|" | "&&" | "||" | "in";

export type Expression =
  | Name
  | NumberLiteral
  | Text
  | Call
  | (Node<"time"> & { readonly picoseconds: number })
  | (Node<"member"> & { readonly base: Expression; readonly member: Name })
  // `a[4..8]` is an index whose expression is a range; `a[7:4]` is a slice.
  | (Node<"index"> & { readonly base: Expression; readonly index: Expression })
  | (Node<"slice"> & { readonly base: Expression; readonly high: Expression; readonly low: Expression })
  | (Node<"range"> & { readonly from: Expression; readonly to: Expression })
  | (Node<"list"> & { readonly items: readonly Expression[] })
  | (Node<"unary"> & { readonly operator: UnaryOperator; readonly operand: Expression })
  | (Node<"binary"> & { readonly operator: BinaryOperator; readonly left: Expression; readonly right: Expression })
  | (Node<"choice"> & { readonly condition: Expression; readonly yes: Expression; readonly no: Expression })
  | (Node<"after"> & { readonly value: Expression; readonly rise: Expression; readonly fall?: Expression })
  // `for i in 0..N: value`, only as an argument or a list item.
  | (Node<"each"> & { readonly variable: Name; readonly over: Expression; readonly value: Expression })
  // `..value`, only as an argument.
  | (Node<"spread"> & { readonly value: Expression })
  // `-`, only as a table cell.
  | Node<"anything">;

export type ExpressionOf<Kind extends Expression["kind"]> = Extract<Expression, { kind: Kind }>;

/** `name: type = value`, as in a port list or a bundle. */
export interface Declarator {
  readonly name: Name;
  readonly type?: Expression;
  readonly value?: Expression;
}

export interface Constant extends Node<"const" | "param"> {
  readonly name: Name;
  readonly value: Expression;
  /** In `param N = width(a) else 8`, what comes before the last `else`. These read an instance's arguments. */
  readonly readings?: readonly Expression[];
  readonly doc?: string;
}

/** `param ..Caches, ..Layout` */
export interface Inclusion extends Node<"include"> {
  readonly groups: readonly Name[];
}

export interface Wires extends Node<"wires"> {
  readonly role: "in" | "out" | "wire" | "bus" | "bus or" | "bus and";
  readonly names: readonly Declarator[];
}

export interface Assignment extends Node<"assign"> {
  readonly target: Expression;
  /** Only with a plain name as the target. */
  readonly type?: Expression;
  readonly value: Expression;
}

export interface TableRow {
  readonly span: Span;
  /** Absent in the `else` row. */
  readonly inputs?: readonly Expression[];
  readonly outputs: readonly Expression[];
}

export interface Table extends Node<"table"> {
  readonly priority: boolean;
  readonly inputs: readonly Expression[];
  readonly outputs: readonly Expression[];
  readonly rows: readonly TableRow[];
}

/** Like every block statement, its span is its opening line. */
export interface For<Item> extends Node<"for"> {
  readonly variable: Name;
  readonly over: Expression;
  readonly body: readonly Item[];
}

/** `else if` is an `otherwise` that holds one `If`. */
export interface If<Item> extends Node<"if"> {
  readonly condition: Expression;
  readonly body: readonly Item[];
  readonly otherwise: readonly Item[];
}

export interface Group extends Node<"group"> {
  readonly name: Name;
  readonly body: readonly Statement[];
}

export type Statement =
  | Constant
  | Inclusion
  | Wires
  | Assignment
  | Table
  | Group
  | For<Statement>
  | If<Statement>
  // A component without an output, such as `m.write(...)`.
  | (Node<"place"> & { readonly call: Call })
  | (Node<"assert"> & { readonly condition: Expression; readonly message?: Text })
  | (Node<"order"> & { readonly names: readonly Name[] });

export type TestStep =
  | Constant
  | Assignment
  | Table
  | For<TestStep>
  | If<TestStep>
  | (Node<"expect"> & { readonly condition: Expression })
  | (Node<"tick"> & { readonly count?: Expression })
  | (Node<"wait"> & { readonly time: Expression })
  | (Node<"run"> & { readonly args: readonly Argument[] });

/** `key label = arguments`; the label is optional, and a name or a string. */
export interface Entry extends Node<"entry"> {
  readonly key: Name;
  readonly label?: Name | Text;
  readonly args: readonly Argument[];
}

/** `..name` takes in a family's entries at that place. */
export interface Borrowing extends Node<"borrow"> {
  readonly family: Name;
}

export type MachineItem = Entry | Constant | Inclusion | Borrowing | For<MachineItem> | If<MachineItem>;

export type IsaItem =
  | (Node<"names"> & { readonly name: Name; readonly spellings: readonly Text[] })
  | (Node<"field"> & {
      readonly name: Name;
      readonly high: Expression;
      readonly low: Expression;
      readonly type?: Expression;
    })
  | (Node<"instruction"> & { readonly name: Name; readonly syntax: Text; readonly fixed: readonly Argument[] })
  | (Node<"pseudo"> & { readonly syntax: Text; readonly expansion: readonly Text[] });

interface Named<Kind extends string> extends Node<Kind> {
  readonly name: Name;
  /** The comment just above, without its markers. */
  readonly doc?: string;
  /** A line inside did not parse, so names may be missing. */
  readonly damaged: boolean;
}

export interface ModuleDeclaration extends Named<"module"> {
  readonly body: readonly Statement[];
}

export interface EnumDeclaration extends Named<"enum"> {
  readonly width?: Expression;
  readonly members: readonly Declarator[];
}

export interface BundleDeclaration extends Named<"bundle"> {
  readonly params: readonly Constant[];
  readonly fields: readonly Declarator[];
}

export interface ParamsDeclaration extends Named<"params"> {
  readonly items: readonly (Constant | Inclusion)[];
}

export interface IsaDeclaration extends Named<"isa"> {
  /** A width, or the `isa` that this one extends. */
  readonly base: Expression;
  readonly items: readonly IsaItem[];
}

/** `machine mips-cmu: mips-pipe { ... }`. Only here, and after a test's `for`, may a name hold hyphens. */
export interface MachineDeclaration extends Named<"machine"> {
  /** Written `family`: only a base for others. */
  readonly isFamily: boolean;
  readonly base?: Name;
  readonly items: readonly MachineItem[];
}

export interface TestDeclaration extends Node<"test"> {
  readonly title: string;
  readonly subject?: Name;
  readonly args: readonly Argument[];
  readonly steps: readonly TestStep[];
}

export interface Import extends Node<"import"> {
  readonly path: Text;
  /** Absent when everything is imported. */
  readonly names?: readonly Name[];
}

export type NamedDeclaration =
  | ModuleDeclaration
  | EnumDeclaration
  | BundleDeclaration
  | ParamsDeclaration
  | IsaDeclaration
  | MachineDeclaration
  | Constant;

export type Declaration = NamedDeclaration | TestDeclaration | Import;

export function canBeTop(one: Declaration): one is ModuleDeclaration | MachineDeclaration {
  return one.kind === "module" || (one.kind === "machine" && !one.isFamily);
}

export interface SyntaxTree {
  readonly source: Source;
  readonly declarations: readonly Declaration[];
  readonly diagnostics: readonly Diagnostic[];
}
