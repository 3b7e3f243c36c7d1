import { fail } from "../../hdl/diagnostics.ts";
import type { Span } from "../../hdl/source.ts";

/** The modules that `top` needs, each after those that it places. */
export function partsFirst<Module extends { readonly name: string; readonly span: Span }>(
  top: Module,
  partsOf: (module: Module) => Module[],
): Module[] {
  const done = new Set<Module>();
  const open = new Map([[top, partsOf(top)]]);
  const path = [top];
  while (path.length > 0) {
    const module = path[path.length - 1];
    const part = open.get(module)?.pop();
    if (!part) {
      done.add(module);
      open.delete(module);
      path.pop();
    } else if (open.has(part)) {
      const ring = [...path.slice(path.indexOf(part)), part].map(({ name }) => name).join(" > ");
      fail("endless-recursion", part.span, `\`${part.name}\` contains itself: ${ring}`, "remove one of the instances");
    } else if (!done.has(part)) {
      open.set(part, partsOf(part));
      path.push(part);
    }
  }
  return [...done];
}
