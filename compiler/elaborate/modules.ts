// Elaborates a module, once for each set of parameters.
import { fail, suggest } from "../../hdl/diagnostics.ts";
import { type Span, textOf } from "../../hdl/source.ts";
import type { Assignment, Expression, ModuleDeclaration, Statement } from "../../hdl/syntax.ts";
import type { Definition } from "../design.ts";
import { ONE } from "../nets.ts";
import { bits } from "../types.ts";
import type { Slot } from "./bundles.ts";
import type { Compilation } from "./compilation.ts";
import { constantIn, fit, plain, quote } from "./conversions.ts";
import { evaluate, evaluateAs, evaluateConstant } from "./expressions.ts";
import { leadingConstants } from "./groups.ts";
import { LIMITS } from "./limits.ts";
import { Names } from "./names.ts";
import { bindConstants, type Override, parameterKey, writtenParameters } from "./parameters.ts";
import { Plan, type Task } from "./plan.ts";
import { claimTarget, piecesOf, rootOf } from "./targets.ts";
import { type Generic, logicOf } from "./values.ts";
import type { Wire } from "./wires.ts";

export interface Elaborated {
  readonly definition: Definition;
  /** Unlike the definition's, these include ports that a parameter has shrunk to no bits. */
  readonly inputs: readonly Slot[];
  readonly outputs: readonly Slot[];
}

function assignWire(plan: Plan, { names }: Task, { target, value }: Assignment): string {
  const { label, type, isSole, drive } = claimTarget(plan.site(names), target);
  drive(evaluateAs(plan.site(names, label, isSole ? value : undefined), value, type, `\`${label}\``));
  return label;
}

function assertion(plan: Plan, names: Names, statement: Statement & { kind: "assert" }): void {
  const { condition } = statement;
  const site = plan.site(names, `assert${names.suffix}`);
  const value = plain(evaluate(site, condition), condition.span);
  const message = statement.message?.value ?? `\`${textOf(condition.span)}\` does not hold`;
  const fixed = logicOf(value);
  if (fixed?.value === 0n) fail("assertion", condition.span, message, "change the parameters so that this holds");
  if (fixed) return;
  const { nets } = fit(value, bits(1), condition.span, "a condition");
  if (nets[0] !== ONE) site.cell("assert", [nets], 0, statement, { message });
}

/** With a parameter that its module rules out, any other fault would only be noise. */
function checkParameters(plan: Plan, { body }: ModuleDeclaration): void {
  const { root, compilation } = plan;
  const isFixed = (node: Expression): boolean => {
    if (node.kind === "binary") return isFixed(node.left) && isFixed(node.right);
    if (node.kind === "range") return isFixed(node.from) && isFixed(node.to);
    if (node.kind === "list") return node.items.every(isFixed);
    if (node.kind === "call")
      return rootOf(node.callee)?.name === "log2" && node.args.every(({ value }) => isFixed(value));
    return (
      node.kind === "number" || node.kind === "text" || (node.kind === "name" && root.own?.has(node.name) === true)
    );
  };
  const early = body.filter((one) => one.kind === "assert").filter(({ condition }) => isFixed(condition));
  compilation.problems.each(early, (statement) => {
    assertion(plan, root, statement);
    return statement;
  });
}

/** Builds one statement, and returns the names that it drives. */
function perform(plan: Plan, task: Task): string[] {
  const { statement, names, defines, table } = task;
  if (defines) {
    const value = defines.force();
    const label = defines.name.name;
    return value.kind === "family" ? [] : [label.includes("[") ? label : label + names.suffix];
  }
  if (statement.kind === "assign") return [assignWire(plan, task, statement)];
  if (statement.kind === "assert") assertion(plan, names, statement);
  if (statement.kind === "table") {
    table?.build();
    return statement.outputs.flatMap(piecesOf).flatMap((output) => rootOf(output)?.name ?? []);
  }
  if (statement.kind !== "place") return [];
  const label = (rootOf(statement.call.callee)?.name ?? "part") + names.suffix;
  const value = evaluate(plan.site(names, label), statement.call);
  if (value.kind === "instance" && value.names().length === 0) return [];
  return fail(
    "misplaced",
    statement.span,
    `nothing uses ${quote(statement.span)}`,
    "name its output, as in `name = ...`",
  );
}

function noteOrder(plan: Plan, { names }: Task, statement: Statement & { kind: "order" }): void {
  const { groups, orders } = plan.body.builder;
  for (const { name, span } of statement.names) {
    if (groups.has(name) || names.find(name) || names.excused) continue;
    const help = suggest(name, [...groups.keys(), ...names.all()], "list parts and groups of this module");
    plan.compilation.problems.report("unknown-name", span, `there is no part or group \`${name}\``, help);
  }
  orders.push(statement.names.map(({ name }) => name));
}

function performAll(plan: Plan): void {
  const { problems } = plan.compilation;
  const { groups } = plan.body.builder;
  for (const wire of plan.wires) problems.attempt(() => wire.force());
  for (const task of plan.tasks) {
    const driven = problems.attempt(() => perform(plan, task)) ?? [];
    plan.body.runPostponed(problems);
    if (task.group === undefined) continue;
    if (!groups.has(task.group)) groups.set(task.group, []);
    groups.get(task.group)?.push(...driven);
  }
  for (const task of plan.tasks) if (task.statement.kind === "order") noteOrder(plan, task, task.statement);
  for (const wire of plan.wires) problems.attempt(() => wire.finish());
}

/** Also puts the ports' signals in the order of their declarations, whatever order they were needed in. */
function portsOf(plan: Plan, role: "in" | "out"): Slot[] {
  const { signals } = plan.body.builder;
  const wires = plan.wires.filter((wire) => wire.role === role).sort((a, b) => a.name.span.start - b.name.span.start);
  return plan.compilation.problems.each(wires, (wire: Wire) => {
    const { name } = wire.name;
    const { type } = wire.word;
    const stated = plan.defaults.get(wire);
    const fallback = stated && constantIn(evaluateConstant(wire.site, stated, type), type, stated.span, `\`${name}\``);
    const signal = signals.get(name);
    signals.delete(name);
    if (signal) signals.set(name, fallback === undefined ? signal : { ...signal, fallback });
    return { name, type, fallback };
  });
}

function build(
  compilation: Compilation,
  declaration: ModuleDeclaration,
  names: Names,
  params: Map<string, string>,
): Elaborated {
  const { problems } = compilation;
  const plan = new Plan(compilation, names);
  const { builder } = plan.body;
  checkParameters(plan, declaration);
  plan.scope(declaration.body, names);
  performAll(plan);
  for (const binding of names.own?.values() ?? []) if (binding.constant) problems.attempt(() => binding.force());
  const [inputs, outputs] = [portsOf(plan, "in"), portsOf(plan, "out")];
  problems.spend(builder.connections * LIMITS.stepsFor.connection, declaration.name.span);
  const definition = builder.finish(declaration.name.name, declaration.name.span, params, declaration.doc);
  for (const net of builder.joins.rings.slice(0, LIMITS.errors)) {
    const wire = plan.wires.find((one) => one.state === "done" && one.word.nets.includes(net));
    const message = `nothing drives \`${wire?.name.name}\`: it is only connected to itself`;
    if (wire)
      problems.report("undriven", wire.name.span, message, "put a component in the loop, or drive it from outside");
  }
  return { definition, inputs, outputs };
}

/** `instance` is its name in the path that faults show, and `at` the place that asks for it. */
export function elaborateModule(
  compilation: Compilation,
  module: Generic<ModuleDeclaration>,
  overrides: ReadonlyMap<string, Override>,
  instance: string,
  at: Span,
): Elaborated {
  const { declaration } = module;
  const names = new Names(module.names);
  names.damaged = compilation.isDamaged(declaration);
  const params = bindConstants(compilation, names, leadingConstants(compilation, module), overrides);
  return compilation.modules.once(declaration, parameterKey(params), at, () => {
    compilation.problems.path.push(instance);
    try {
      return build(compilation, declaration, names, writtenParameters(params));
    } finally {
      compilation.problems.path.pop();
    }
  });
}
