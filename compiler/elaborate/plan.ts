// The first pass over a module: unrolls `for` and `if`, and learns every name before any is used.
import { fail } from "../../hdl/diagnostics.ts";
import { textOf } from "../../hdl/source.ts";
import type { Assignment, Declarator, Expression, For, If, Name, Statement, Table, Wires } from "../../hdl/syntax.ts";
import type { Type } from "../types.ts";
import type { Compilation } from "./compilation.ts";
import { countOf, isFlexible, wordOf } from "./conversions.ts";
import { Defined, forceDependencies, Members } from "./dependencies.ts";
import { evaluate, evaluateType, isTrue, rounds } from "./expressions.ts";
import { LIMITS } from "./limits.ts";
import type { Binding, Names } from "./names.ts";
import { constantBinding } from "./parameters.ts";
import { Body, Site } from "./site.ts";
import { TableBuilder } from "./tables.ts";
import { piecesOf, rootOf } from "./targets.ts";
import { isConstant, type Value } from "./values.ts";
import { drivenTwice, Wire } from "./wires.ts";

/** One statement, in one round of its loops. */
export interface Task {
  readonly statement: Statement;
  readonly names: Names;
  readonly group?: string;
  /** The name that it introduces, if it does. */
  defines?: Binding;
  table?: TableBuilder;
}

/** Undeclared names that may wait on each other before the stack is spared. */
const RECURSION = 32;

/** `t[i] = ...` in two loops gives `t[0]` and `t$2[0]`. */
function uniqueLabel(taken: Set<string>, name: string, suffix: string): string {
  let label = name + suffix;
  for (let n = 2; taken.has(label); n++) label = `${name}$${n}${suffix}`;
  taken.add(label);
  return label;
}

function wordsOf({ span }: Expression): string[] {
  return textOf(span).split(/\W+/);
}

/** Whether a statement declares a constant that `condition` mentions. */
function supplies(statement: Statement, condition: Expression): boolean {
  if (statement.kind === "if")
    return [...statement.body, ...statement.otherwise].some((one) => supplies(one, condition));
  return statement.kind === "const" && wordsOf(condition).includes(statement.name.name);
}

export class Plan {
  readonly body = new Body();
  readonly tasks: Task[] = [];
  readonly wires: Wire[] = [];
  readonly defaults = new Map<Wire, Expression>();
  private readonly labels = new Set<string>();
  private depth = 0;

  /** The constants at the top of `root` are bound already. */
  constructor(
    readonly compilation: Compilation,
    readonly root: Names,
  ) {}

  site(names: Names, label = "", root?: Expression): Site {
    return new Site(this.compilation, names, this.body, label, root);
  }

  /**
   * Plans one scope: first its own names, those under `if` among them, and then its loops. `repeats` is how often it is
   * sure to be planned.
   */
  scope(statements: readonly Statement[], names: Names, group?: string, repeats = 1): void {
    const { problems } = this.compilation;
    const first = this.tasks.length;
    const choices: Task[] = [];
    const loops: Task[] = [];
    const gather = (block: readonly Statement[], within: string | undefined, isTop: boolean): void => {
      // The round itself has paid for its first statement.
      if (names !== this.root && block.length > 1) problems.spend(block.length - 1, block[0].span);
      for (const statement of block) {
        if (statement.kind === "group") gather(statement.body, statement.name.name, false);
        else if (statement.kind === "if") choices.push({ statement, names, group: within });
        else if (statement.kind === "for") loops.push({ statement, names, group: within });
        else problems.attempt(() => this.declare({ statement, names, group: within }, isTop));
      }
    };
    gather(statements, group, names === this.root);
    while (choices.length > 0) {
      // A condition may need a constant that another `if` declares.
      const pending = choices.map(({ statement }) => statement as If<Statement>);
      const ready = pending.findIndex(
        (one) => !pending.some((other) => other !== one && supplies(other, one.condition)),
      );
      const [{ statement, group: within }] = choices.splice(Math.max(ready, 0), 1);
      const { condition, body, otherwise } = statement as If<Statement>;
      const holds = problems.attempt(() => isTrue(this.site(names), condition));
      if (holds === undefined) this.root.damaged = true;
      else gather(holds ? body : otherwise, within, false);
    }
    for (let i = first; i < this.tasks.length; i++) problems.attempt(() => this.introduce(this.tasks[i]));
    for (const { statement, group: within } of loops) {
      const { variable, over, body } = statement as For<Statement>;
      const all = problems.attempt(() => rounds(this.site(names).dry, variable, over));
      if (!all) this.root.damaged = true;
      const isSteady =
        statements.includes(statement) && wordsOf(over).every((word) => names.find(word) === this.root.find(word));
      const total = (all?.length ?? 0) * (isSteady ? repeats : 1);
      // Loops within loops are refused before the first of their rounds is unrolled.
      if (total > LIMITS.steps) problems.spend(total, over.span);
      for (const round of all ?? []) this.scope(body, round, within, total);
    }
  }

  private declare(task: Task, isTop: boolean): void {
    const { statement, names } = task;
    if (statement.kind === "param" || statement.kind === "const" || statement.kind === "include") {
      if (isTop) return;
      if (statement.kind === "include") this.root.damaged = true;
      else names.declare(constantBinding(this.site(names), statement));
      if (statement.kind !== "const")
        fail(
          "misplaced",
          statement.span,
          "a `param` cannot be inside a block",
          "move it to the top of the module, or write `const`",
        );
    } else if (statement.kind === "wires") {
      this.compilation.problems.each(statement.names, (declarator) =>
        this.declareWire(task, statement.role, declarator),
      );
    } else if (statement.kind === "assign" && statement.type && statement.target.kind === "name") {
      this.declareWire(task, "wire", { name: statement.target, type: statement.type, value: statement.value });
    } else this.tasks.push(task);
  }

  private declareWire(task: Task, role: Wires["role"], { name, type, value }: Declarator): Wire {
    const { names } = task;
    if ((role === "in" || role === "out") && names !== this.root)
      fail(
        "misplaced",
        name.span,
        "a port cannot be declared in a loop",
        `declare one array outside it, as in \`${role} ${name.name}: 8[N]\``,
      );
    const wire = this.addWire(names, name, role, () => evaluateType(this.site(names), type));
    if (value && role === "in") this.defaults.set(wire, value);
    else if (value) this.tasks.push({ ...task, statement: { kind: "assign", span: name.span, target: name, value } });
    return wire;
  }

  private addWire(names: Names, name: Name, role: Wires["role"], typeOf: () => Type): Wire {
    const wire = new Wire(name, role, this.site(names, uniqueLabel(this.labels, name.name, names.suffix)), typeOf);
    this.compilation.problems.spend(LIMITS.stepsFor.name, name.span);
    names.declare(wire);
    this.wires.push(wire);
    return wire;
  }

  /** What a name means inside the module itself, or undefined if it is free to be introduced. */
  private local(names: Names, name: string): Binding | Value | undefined {
    const found = names.find(name);
    return found instanceof Wire ||
      found instanceof Defined ||
      found instanceof Members ||
      found !== this.root.parent?.find(name)
      ? found
      : undefined;
  }

  private introduce(task: Task): void {
    const { statement } = task;
    if (statement.kind === "table") this.introduceColumns(task, statement);
    if (statement.kind !== "assign") return;
    const root = rootOf(statement.target);
    const found = root && this.local(task.names, root.name);
    if (!root || found instanceof Wire) return;
    if (statement.target.kind === "name") {
      if (found instanceof Defined || found instanceof Members) {
        task.defines = found;
        drivenTwice(root.name, root.span, found.name.span);
      }
      if (found) return;
      task.defines = this.define(task, statement, root, uniqueLabel(this.labels, root.name, task.names.suffix));
      task.names.bind(task.defines);
    } else if (!found || found instanceof Members) this.introduceMember(task, statement, root, found);
  }

  private introduceColumns(task: Task, table: Table): void {
    this.compilation.problems.spend(LIMITS.stepsFor.table, table.span);
    const [first] = table.outputs.flatMap(piecesOf);
    const builder = new TableBuilder(
      this.site(task.names, (rootOf(first)?.name ?? "table") + task.names.suffix),
      table,
    );
    task.table = builder;
    for (const [column, output] of table.outputs.entries()) {
      if (output.kind === "name" && !this.local(task.names, output.name))
        this.addWire(task.names, output, "wire", () => builder.typeOf(column));
    }
  }

  private introduceMember(task: Task, statement: Assignment, root: Name, found: Members | undefined): void {
    const site = this.site(task.names).dry;
    const indices: Expression[] = [];
    let node = statement.target;
    for (; node.kind === "index" && node.index.kind !== "range"; node = node.base) indices.unshift(node.index);
    if (node !== root) return;
    let level: Binding | undefined = found ?? new Members(root, site, root.name);
    if (!found) this.root.bind(level);
    task.defines = level;
    const at = site.problems.attempt(() =>
      indices.map((index) => countOf(evaluate(site, index), index.span, "an index", 0, LIMITS.steps)),
    );
    if (!at) {
      this.root.damaged = true;
      return;
    }
    for (const [depth, index] of at.entries()) {
      if (!(level instanceof Members)) drivenTwice(level.name.name, statement.target.span, level.name.span);
      const label: string = `${level.label}[${index}]`;
      const name = { ...root, name: label, span: statement.target.span };
      const isLast = depth === at.length - 1;
      const taken: Binding | undefined = level.members.get(index);
      if (taken && isLast) drivenTwice(label, name.span, taken.name.span);
      const next: Binding =
        taken ??
        (isLast
          ? this.define(task, statement, name, uniqueLabel(this.labels, label, ""))
          : new Members(name, site, label));
      level.members.set(index, next);
      level = next;
    }
    task.defines = level;
  }

  private define({ names }: Task, { value: source }: Assignment, name: Name, label: string): Defined {
    const site = this.site(names, label, source);
    site.problems.spend(LIMITS.stepsFor.name, name.span);
    const binding: Defined = new Defined(name, site, source, () => {
      if (this.depth === RECURSION) this.nested(() => forceDependencies(binding));
      const found = this.nested(() => evaluate(site, source));
      const isHardware =
        found.kind === "unsized" ||
        (found.kind === "list" &&
          !isConstant(found) &&
          (isFlexible(found) || found.items.every(({ kind }) => kind !== "instance")));
      const value = isHardware ? wordOf(found, source.span) : found;
      const shown = value.kind === "instance" ? value.only?.() : value;
      if (shown?.kind === "word" && shown.type.width > 0)
        this.body.builder.signal({ name: label, role: "wire", type: shown.type, nets: shown.nets, span: name.span });
      return value;
    });
    return binding;
  }

  private nested<Result>(work: () => Result): Result {
    this.depth++;
    try {
      return work();
    } finally {
      this.depth--;
    }
  }
}
