// What the names at a place in a file stand for. It reads the syntax alone, so it works while the file does not compile.
import { Binding } from "../../compiler/elaborate/names.ts";
import { rootOf } from "../../compiler/elaborate/targets.ts";
import type {
  Declarator,
  Expression,
  MachineItem,
  Name,
  NamedDeclaration,
  Statement,
  TestStep,
} from "../../hdl/syntax.ts";
import type { Analysis } from "./analysis.ts";

export interface Entity {
  readonly name: Name;
  readonly role: "module" | "type" | "constant" | "param" | "in" | "out" | "wire" | "field" | "member";
  readonly doc?: string;
  /** For a declaration of a file. */
  readonly declaration?: NamedDeclaration;
  /** The type that it was declared with, or else the value that it was given. */
  readonly origin?: Expression;
}

type Item = Statement | MachineItem | TestStep;

function declared(role: Entity["role"], declarators: readonly Declarator[]): Entity[] {
  return declarators.map(({ name, type }) => ({ name, role, origin: type }));
}

function entitiesIn(items: readonly Item[]): Entity[] {
  const all = items.flatMap((item): Entity[] => {
    if (item.kind === "wires")
      return declared(item.role === "in" || item.role === "out" ? item.role : "wire", item.names);
    if (item.kind === "if") return entitiesIn([...item.body, ...item.otherwise]);
    if (item.kind === "group") return entitiesIn(item.body);
    if (item.kind === "for") return [{ name: item.variable, role: "constant" }, ...entitiesIn(item.body)];
    if (item.kind === "const" || item.kind === "param")
      return [
        { name: item.name, role: item.kind === "param" ? "param" : "constant", doc: item.doc, origin: item.value },
      ];
    const targets = item.kind === "assign" ? [item.target] : item.kind === "table" ? item.outputs : [];
    const origin = item.kind === "assign" ? (item.type ?? item.value) : undefined;
    return targets.flatMap((target) => rootOf(target) ?? []).map((name) => ({ name, role: "wire", origin }));
  });
  // A port comes before the statements that drive it.
  return all.sort((a, b) => Number(a.role === "wire") - Number(b.role === "wire"));
}

/** The statements of a declaration that may include groups of parameters. */
function itemsOf(declaration: NamedDeclaration | undefined): readonly Item[] {
  if (declaration?.kind === "module") return declaration.body;
  return declaration?.kind === "machine" || declaration?.kind === "params" ? declaration.items : [];
}

/** What is written inside a declaration. */
function writtenIn(declaration: NamedDeclaration | undefined): Entity[] {
  if (declaration?.kind === "enum") return declared("member", declaration.members);
  if (declaration?.kind === "bundle")
    return [...entitiesIn(declaration.params), ...declared("field", declaration.fields)];
  if (declaration?.kind !== "isa") return entitiesIn(itemsOf(declaration));
  return declaration.items.flatMap((item) =>
    item.kind === "field" || item.kind === "instruction"
      ? { name: item.name, role: item.kind === "field" ? "field" : "member" }
      : [],
  );
}

export class Symbols {
  constructor(private readonly analysis: Analysis) {}

  /** A declaration that the file of `from` can see. */
  private global(name: string, from = this.analysis.unit.tree.source.path): Entity | undefined {
    const { compilation } = this.analysis;
    const binding = compilation.load(from).names.find(name);
    if (!(binding instanceof Binding)) return undefined;
    const { declarations } = compilation.load(binding.name.span.source.path).tree;
    const declaration = declarations.find((one): one is NamedDeclaration => "name" in one && one.name === binding.name);
    const role =
      declaration?.kind === "module" || declaration?.kind === "machine"
        ? "module"
        : declaration?.kind === "const" || declaration?.kind === "params"
          ? "constant"
          : "type";
    return declaration && { name: declaration.name, role, doc: declaration.doc, declaration };
  }

  /** With what it takes from its groups of parameters and, for a machine, from its bases. */
  private insideOf(declaration: NamedDeclaration | undefined): Entity[] {
    const all = new Set(declaration ? [declaration] : []);
    for (const one of all) {
      const groups = itemsOf(one).flatMap((item) =>
        item.kind === "include" ? item.groups : item.kind === "borrow" ? item.family : [],
      );
      for (const { name, span } of one.kind === "machine" && one.base ? [...groups, one.base] : groups) {
        const found = this.global(name, span.source.path)?.declaration;
        if (found) all.add(found);
      }
    }
    return [...all].flatMap(writtenIn);
  }

  /** The module, bundle, enum or isa that something is, or is an instance of. */
  shapeOf({ declaration, origin, name }: Entity): NamedDeclaration | undefined {
    let head = origin;
    while (head?.kind === "call" || head?.kind === "index") head = head.kind === "call" ? head.callee : head.base;
    return (
      declaration ?? (head?.kind === "name" ? this.global(head.name, name.span.source.path)?.declaration : undefined)
    );
  }

  /** The module whose wires a machine or a test speaks of. */
  private subjectOf(declaration: NamedDeclaration | undefined, depth = 0): NamedDeclaration | undefined {
    if (declaration?.kind !== "machine") return declaration;
    const top = declaration.items.find((item) => item.kind === "entry" && item.key.name === "top");
    const origin = top?.kind === "entry" ? top.args[0].value : declaration.base;
    return depth < 20
      ? this.subjectOf(this.shapeOf({ name: declaration.name, role: "wire", origin }), depth + 1)
      : undefined;
  }

  private locals(offset: number): Entity[] {
    const before = this.analysis.unit.tree.declarations.filter(({ span }) => span.start <= offset);
    const around = before.at(-1);
    if (!around || around.kind === "import") return [];
    if (around.kind !== "test")
      return [...this.insideOf(around), ...(around.kind === "machine" ? this.insideOf(this.subjectOf(around)) : [])];
    const above = before.filter((one) => one.kind === "module" || one.kind === "machine").at(-1);
    const subject = around.subject ? this.global(around.subject.name)?.declaration : above;
    return [...this.insideOf(this.subjectOf(subject)), ...entitiesIn(around.steps)];
  }

  private globals(): Entity[] {
    return [...new Set(this.analysis.unit.names.all())].flatMap((name) => this.global(name) ?? []);
  }

  visible(offset: number): Entity[] {
    return [...this.locals(offset), ...this.globals()];
  }

  /** What may follow a dot. A module shows only its outputs, except to a machine or a test. */
  membersOf(entity: Entity, offset: number): Entity[] {
    const shape = this.shapeOf(entity);
    const inside = this.insideOf(shape).filter(({ role }) => role !== "param" && role !== "constant");
    const around = this.analysis.unit.tree.declarations.findLast(({ span }) => span.start <= offset);
    return shape?.kind === "module" && around?.kind === "module" ? inside.filter(({ role }) => role === "out") : inside;
  }

  /** What a call of `callee` may name. */
  argumentsOf(callee: string): Entity[] {
    return this.insideOf(this.global(callee)?.declaration).filter(({ role }) =>
      ["param", "in", "field"].includes(role),
    );
  }

  /** `path` is a name and the members after it. */
  resolve([first, ...members]: readonly string[], offset: number): Entity | undefined {
    const named = (entities: readonly Entity[], name: string): Entity | undefined =>
      entities.find((one) => one.name.name === name);
    // Of a loop's names, the nearest one above is meant.
    const locals = this.locals(offset).filter(({ name }) => name.name === first);
    const local =
      locals[0]?.role === "constant"
        ? (locals.findLast(({ name }) => name.span.start <= offset) ?? locals[0])
        : locals[0];
    let entity: Entity | undefined = local ?? this.global(first);
    entity ??= named(
      this.globals()
        .flatMap(({ role, declaration }) => (role === "type" ? this.insideOf(declaration) : []))
        .filter(({ role }) => role === "member"),
      first,
    );
    for (const member of members) entity = entity && named(this.membersOf(entity, offset), member);
    return entity;
  }
}
