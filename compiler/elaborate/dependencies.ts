// Lets a chain of undeclared wires be as long as it likes, whatever order its statements are in.
import type { Call, Expression, ModuleDeclaration } from "../../hdl/syntax.ts";
import { evaluateConstant, itemsOf } from "./expressions.ts";
import { moduleArguments } from "./instances.ts";
import { Binding, type Names } from "./names.ts";
import { surelyRead } from "./readings.ts";
import type { Site } from "./site.ts";
import { type Generic, logicOf, type Value } from "./values.ts";

/** A name that a statement introduces without declaring it. */
export class Defined extends Binding {
  constructor(
    name: Binding["name"],
    readonly site: Site,
    readonly source: Expression,
    compute: () => Value,
  ) {
    super(name, false, site.problems, compute);
  }

  protected override howToBreakLoop(): string {
    const isInstance = this.source.kind === "call" && modulePlacedBy(this.site, this.source) !== undefined;
    if (!isInstance) return super.howToBreakLoop();
    return "it reads a width off its arguments: give that parameter, as in `N: 8`, or state a wire's width in the loop";
  }
}

/** The name before the indices of `stage[i][j] = ...`, or one level of it. */
export class Members extends Binding {
  constructor(
    name: Binding["name"],
    site: Site,
    readonly label: string,
    readonly members = new Map<number, Binding>(),
  ) {
    super(name, false, site.problems, () => ({
      kind: "family",
      name: label,
      at: (index) => members.get(index)?.force(),
      indices: () => [...members.keys()].sort((a, b) => a - b),
    }));
  }
}

/** The value of an expression that mentions no hardware. */
function constantIn(site: Site, node: Expression): bigint | undefined {
  const isFixed = (one: Expression): boolean => {
    if (one.kind === "binary") return isFixed(one.left) && isFixed(one.right);
    const found = one.kind === "name" ? site.names.find(one.name) : undefined;
    return one.kind === "number" || (found instanceof Binding ? found.constant : found !== undefined);
  };
  const value = isFixed(node) ? site.problems.attempt(() => evaluateConstant(site, node)) : undefined;
  return value && logicOf(value)?.value;
}

function bindingAt(site: Site, names: Names, node: Expression): Binding | undefined {
  const found = node.kind === "name" ? names.find(node.name) : undefined;
  if (node.kind !== "index") return found instanceof Binding ? found : undefined;
  const base = bindingAt(site, names, node.base);
  const index = base instanceof Members ? constantIn(site, node.index) : undefined;
  return base instanceof Members && index !== undefined ? base.members.get(Number(index)) : undefined;
}

function modulePlacedBy(site: Site, node: Call): Generic<ModuleDeclaration> | undefined {
  const callee = bindingAt(site, site.names, node.callee);
  const value = callee?.constant ? site.problems.attempt(() => callee.force()) : undefined;
  return value?.kind === "module" ? value : undefined;
}

function mentioned(site: Site, node: Expression, into: Binding[]): void {
  const visit = (...nodes: Expression[]): void => {
    for (const item of itemsOf(site.dry, nodes)) mentioned(item.site, item.node, into);
  };
  const binding = bindingAt(site, site.names, node);
  if (binding) into.push(binding);
  else if (node.kind === "member" || node.kind === "slice") visit(node.base);
  else if (node.kind === "index") visit(node.base, node.index);
  else if (node.kind === "unary") visit(node.operand);
  else if (node.kind === "binary") visit(node.left, node.right);
  else if (node.kind === "after" || node.kind === "spread") visit(node.value);
  else if (node.kind === "list") visit(...node.items);
  else if (node.kind === "choice") {
    const fixed = constantIn(site, node.condition);
    visit(...(fixed === undefined ? [node.condition, node.yes, node.no] : [fixed ? node.yes : node.no]));
  } else if (node.kind === "call") {
    // A flip-flop's controls and most of a module's inputs are wired later, so nothing waits for them.
    const module = modulePlacedBy(site, node);
    if (module) {
      for (const item of surelyRead(site, moduleArguments(site.dry, node, module), module))
        mentioned(item.site, item.node, into);
      return;
    }
    const holdsState = node.callee.kind === "name" && ["dff", "latch", "tri"].includes(node.callee.name);
    if (node.callee.kind !== "member")
      visit(...node.args.slice(0, holdsState ? 1 : undefined).map(({ value }) => value));
  }
}

/** Works out what `first` depends on, from the far end and without recursion. */
export function forceDependencies(first: Defined): void {
  const { problems } = first.site;
  const seen = new Set<Binding>([first]);
  const frame = (binding: Binding): { binding: Binding; waiting: Binding[] } => {
    const waiting = binding instanceof Members ? [...binding.members.values()] : [];
    if (binding instanceof Defined) problems.attempt(() => mentioned(binding.site, binding.source, waiting));
    return { binding, waiting };
  };
  const stack = [frame(first)];
  while (stack.length > 0) {
    const { binding, waiting } = stack[stack.length - 1];
    const next = waiting.pop();
    if (!next) {
      stack.pop();
      if (binding !== first) problems.attempt(() => binding.force());
    } else if (!seen.has(next) && (next.state === "waiting" || next instanceof Members)) {
      seen.add(next);
      stack.push(frame(next));
    }
  }
}
