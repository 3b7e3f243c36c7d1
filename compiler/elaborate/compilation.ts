// One compile: the files that it has read, and what it has elaborated from them.
import { fail, suggest } from "../../hdl/diagnostics.ts";
import { BUNDLED, type Files, identityOf, readSource, resolvePath } from "../../hdl/files.ts";
import { parse } from "../../hdl/parser.ts";
import type { Span } from "../../hdl/source.ts";
import type { Import, Name, NamedDeclaration, SyntaxTree } from "../../hdl/syntax.ts";
import type { BundleType } from "../types.ts";
import { enumType } from "./enums.ts";
import { isaType } from "./isas.ts";
import { libraryIndex } from "./library.ts";
import { LIMITS } from "./limits.ts";
import type { Elaborated } from "./modules.ts";
import { Binding, Names } from "./names.ts";
import { constantBinding } from "./parameters.ts";
import { Problems } from "./problems.ts";
import { Site } from "./site.ts";
import type { Value } from "./values.ts";

/** A file, with the names that it declares and sees. */
export interface Unit {
  readonly tree: SyntaxTree;
  readonly names: Names;
}

/** What a declaration gives for each set of parameters. */
class Cache<Result extends object> {
  private readonly results = new Map<object, Map<string, Result | "working" | "failed">>();
  private count = 0;
  private depth = 0;

  constructor(private readonly problems: Problems) {}

  all(): Result[] {
    return [...this.results.values()].flatMap((known) => [...known.values()].filter((one) => typeof one === "object"));
  }

  has(declaration: object): boolean {
    return this.results.has(declaration);
  }

  once(declaration: { name: Name }, key: string, at: Span, make: () => Result): Result {
    const { name } = declaration.name;
    const known = this.results.get(declaration) ?? new Map<string, Result | "working" | "failed">();
    this.results.set(declaration, known);
    const found = known.get(key);
    if (typeof found === "object") return found;
    if (found === "failed") this.problems.giveUp();
    const help = "end the recursion with an `if` on a parameter that shrinks at each level";
    if (found) fail("endless-recursion", at, `${name} contains itself without end`, help);
    if (this.depth >= LIMITS.depth)
      this.problems.abandon("endless-recursion", at, `${name} is nested more than ${LIMITS.depth} deep`, help);
    if (this.count++ >= LIMITS.definitions) {
      const message = `the design needs more than ${LIMITS.definitions} different modules`;
      this.problems.abandon("too-large", at, message, "let instances share their parameters");
    }
    known.set(key, "working");
    this.depth++;
    try {
      const result = make();
      known.set(key, result);
      return result;
    } finally {
      this.depth--;
      if (known.get(key) === "working") known.set(key, "failed");
    }
  }
}

/** Bundled files are read by compile after compile, and their trees never change. */
const bundledTrees = new Map<string, SyntaxTree>();

export class Compilation {
  readonly problems = new Problems();
  readonly modules = new Cache<Elaborated>(this.problems);
  readonly bundles = new Cache<BundleType>(this.problems);
  readonly library: Names;
  private readonly units = new Map<string, Unit>();
  /** The path by which each file was first asked for, since a file loaded twice would have types that clash. */
  private readonly spellings = new Map<string, string>();
  private readonly importing: string[] = [];

  constructor(readonly files: Files) {
    this.library = new Names(undefined, {
      get: (name) => {
        const entry = libraryIndex(files).get(name);
        return entry && this.load(entry.path).names.own?.get(name);
      },
      names: () => libraryIndex(files).keys(),
    });
  }

  /** The faults of a bundled file are looked for only once a declaration in use turns out to have one. */
  isDamaged({ damaged, span }: { damaged: boolean; span: Span }): boolean {
    if (damaged) for (const fault of this.load(span.source.path).tree.diagnostics) this.problems.add(fault);
    return damaged;
  }

  /** `at` is the import that asks for the file. */
  load(written: string, at?: Span): Unit {
    const identity = identityOf(this.files, written);
    const path = this.spellings.get(identity) ?? written;
    this.spellings.set(identity, path);
    const cycle = this.importing.indexOf(path);
    if (at && cycle >= 0) {
      const message = `these files import each other: ${[...this.importing.slice(cycle), path].join(" -> ")}`;
      fail("import-cycle", at, message, "move what they share into a file that imports neither");
    }
    const known = this.units.get(path);
    if (known) return known;
    if (at && this.importing.length >= LIMITS.depth)
      fail("too-large", at, `imports are nested more than ${LIMITS.depth} deep`, "import the files from one place");
    const tree = this.parse(path, at);
    const imported = new Names(this.library);
    const unit = { tree, names: new Names(imported) };
    this.units.set(path, unit);
    for (const declaration of tree.declarations) {
      if (declaration.kind !== "import" && declaration.kind !== "test")
        this.problems.attempt(() => unit.names.declare(this.binding(declaration, unit.names)));
    }
    this.importing.push(path);
    for (const declaration of tree.declarations) {
      if (declaration.kind === "import" && !this.problems.attempt(() => this.import(declaration, imported)))
        imported.damaged = true;
    }
    this.importing.pop();
    return unit;
  }

  private parse(path: string, at?: Span): SyntaxTree {
    const source = readSource(this.files, path, at);
    if (!path.startsWith(BUNDLED)) {
      const tree = parse(source);
      for (const fault of tree.diagnostics) this.problems.add(fault);
      return tree;
    }
    const cached = bundledTrees.get(path);
    const tree = cached?.source.text === source.text ? cached : parse(source);
    bundledTrees.set(path, tree);
    return tree;
  }

  private import({ path, names }: Import, into: Names): Names {
    const offered =
      this.load(resolvePath(path.span.source.path, path.value), path.span).names.own ?? new Map<string, Binding>();
    const chosen = names
      ? this.problems.each(names, ({ name, span }) => {
          const help = suggest(name, offered.keys(), "check the name, or import the file that declares it");
          return offered.get(name) ?? fail("unknown-name", span, `${path.value} does not declare \`${name}\``, help);
        })
      : offered.values();
    for (const binding of chosen) {
      const other = into.own?.get(binding.name.name);
      if (!other || other === binding) into.bind(binding);
      else into.bind(this.ambiguous({ ...binding.name, span: path.span }, other, binding));
    }
    return into;
  }

  /** Two imports may share a name as long as it is not used. */
  private ambiguous(name: Name, ...sources: Binding[]): Binding {
    const message = `both ${sources.map((one) => one.name.span.source.path).join(" and ")} declare \`${name.name}\``;
    const help = 'import only what you need, as in `import Alu from "alu.lw"`';
    return new Binding(name, true, this.problems, () => fail("ambiguous-name", name.span, message, help));
  }

  private binding(declaration: NamedDeclaration, names: Names): Binding {
    const site = new Site(this, names);
    if ("value" in declaration) return constantBinding(site, declaration);
    return new Binding(declaration.name, true, this.problems, (): Value => {
      if (declaration.kind === "module") return { kind: "module", declaration, names };
      if (declaration.kind === "machine") return { kind: "machine", declaration, names };
      if (this.isDamaged(declaration)) this.problems.giveUp();
      if (declaration.kind === "bundle") return { kind: "bundle", declaration, names };
      if (declaration.kind === "params") return { kind: "params", declaration, names };
      return {
        kind: "type",
        type: declaration.kind === "enum" ? enumType(site, declaration) : isaType(site, declaration),
      };
    });
  }
}
