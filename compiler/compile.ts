// The compiler's front door: a `.lw` file to a design.
import { fail } from "../hdl/diagnostics.ts";
import type { Files } from "../hdl/files.ts";
import { canBeTop } from "../hdl/syntax.ts";
import type { Design } from "./design.ts";
import { bundleType } from "./elaborate/bundles.ts";
import { Compilation, type Unit } from "./elaborate/compilation.ts";
import { leadingConstants } from "./elaborate/groups.ts";
import { type LibraryEntry, libraryIndex } from "./elaborate/library.ts";
import { Names } from "./elaborate/names.ts";
import { bindConstants, fromSetting } from "./elaborate/parameters.ts";
import { designOf, expander, subjectNamed } from "./elaborate/tops.ts";

export interface CompileOptions {
  readonly files: Files;
  /** A module or machine; by default the file's last machine, or else its last module. */
  readonly top?: string;
  /** Parameters, each written as it would be in the source. */
  readonly set?: Readonly<Record<string, string>>;
}

function usualTop({ tree }: Unit): string | undefined {
  const named = tree.declarations.filter(canBeTop);
  return (named.findLast(({ kind }) => kind === "machine") ?? named.at(-1))?.name.name;
}

function compileTop(compilation: Compilation, unit: Unit, { top = usualTop(unit), set = {} }: CompileOptions): Design {
  if (top === undefined) {
    if (compilation.problems.any) compilation.problems.giveUp();
    const span = { source: unit.tree.source, start: 0, end: 0 };
    fail("no-module", span, "this file declares no module", "add one, as in `module Top { ... }`");
  }
  const overrides = new Map(Object.entries(set).map(([name, text]) => [name, fromSetting(name, text)]));
  return designOf(compilation, unit.names, subjectNamed(unit.names, top), overrides);
}

/** Throws a `LatchworkError` that holds every fault. */
export function compileFile(path: string, options: CompileOptions): Design {
  const compilation = new Compilation(options.files);
  return compilation.problems.conclude(() => compileTop(compilation, compilation.load(path), options));
}

/**
 * As `compileFile`, but also checks the declarations that the top does not use, with their default parameters.
 * A file of types and constants alone has no design.
 */
export function checkFile(path: string, options: CompileOptions): Design | undefined {
  return checkUnit(new Compilation(options.files), path, options);
}

/** As `checkFile`, for a caller that wants to look at the compilation afterwards. */
export function checkUnit(compilation: Compilation, path: string, options: CompileOptions): Design | undefined {
  const { problems } = compilation;
  return problems.conclude(() => {
    const unit = compilation.load(path);
    for (const fault of unit.tree.diagnostics) problems.add(fault);
    const hasTop = (options.top ?? usualTop(unit)) !== undefined || unit.tree.declarations.length === 0;
    const design = hasTop ? problems.attempt(() => compileTop(compilation, unit, options)) : undefined;
    for (const binding of unit.names.own?.values() ?? []) {
      problems.attempt(() => {
        const value = binding.force();
        if (value.kind === "bundle") bundleType(compilation, value, new Map());
        if (value.kind === "params")
          bindConstants(compilation, new Names(value.names), leadingConstants(compilation, value), new Map());
        const isMachine = value.kind === "machine" && !value.declaration.isFamily;
        if (isMachine || (value.kind === "module" && !compilation.modules.has(value.declaration)))
          designOf(compilation, unit.names, value, new Map());
      });
    }
    return { design };
  }).design;
}

/** Elaborates library modules for a design that has no `.lw` file of its own. */
export function libraryOf(files: Files): Design["elaborate"] {
  const compilation = new Compilation(files);
  return expander(compilation, compilation.library);
}

export function libraryParts(files: Files): LibraryEntry[] {
  return [...libraryIndex(files).values()].filter(({ kind }) => kind === "module");
}
