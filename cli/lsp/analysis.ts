// What the compiler makes of one file as it stands in the editor, faults and all.
import { checkUnit } from "../../compiler/compile.ts";
import { Compilation, type Unit } from "../../compiler/elaborate/compilation.ts";
import { describeType } from "../../compiler/types.ts";
import { type Diagnostic, LatchworkError } from "../../hdl/diagnostics.ts";
import type { Files } from "../../hdl/files.ts";
import type { Span } from "../../hdl/source.ts";

export class Analysis {
  readonly compilation: Compilation;
  readonly diagnostics: readonly Diagnostic[] = [];
  readonly unit: Unit;

  constructor(path: string, files: Files) {
    const compilation = new Compilation(files);
    this.compilation = compilation;
    try {
      checkUnit(compilation, path, { files });
    } catch (error) {
      if (!(error instanceof LatchworkError)) throw error;
      this.diagnostics = error.diagnostics;
    }
    this.unit = compilation.load(path);
  }

  /** The widths that the wire declared at `span` has, one for each that the parameters in use give it. */
  widthsAt({ source, start }: Span): string[] {
    const widths = new Set<string>();
    for (const { definition } of this.compilation.modules.all()) {
      if (definition.span.source !== source) continue;
      for (const { span, type } of definition.signals.values())
        if (span.start === start) widths.add(describeType(type));
    }
    return [...widths];
  }
}
