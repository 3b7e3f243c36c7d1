// The netlist that Yosys writes with `write_json`.
import { fail, suggest } from "../../../hdl/diagnostics.ts";
import type { Source } from "../../../hdl/source.ts";
import type { Definition } from "../../design.ts";
import { partsFirst } from "../module-order.ts";
import { type JsonObject, malformed, parseJson } from "./json.ts";
import { type Imported, moduleName, readModule } from "./module.ts";

function isMarked(module: JsonObject, attribute: string): boolean {
  return module.object("attributes").digits(attribute).includes("1");
}

/** The top is the one that Yosys marked, or else the last module that no other places, unless `top` names another. */
export function readYosys(source: Source, top?: string): Definition {
  const file = parseJson(source);
  const all = file.objects("modules").filter((module) => !isMarked(module, "blackbox"));
  if (all.length === 0) malformed(file.span, "this JSON file holds no Yosys module");
  const byName = new Map(all.map((module) => [module.name, module]));
  const partsOf = (module: JsonObject): JsonObject[] =>
    module.objects("cells").flatMap((cell) => byName.get(cell.text("type")) ?? []);

  let root = top === undefined ? all.find((module) => isMarked(module, "top")) : byName.get(top);
  if (top === undefined && !root) {
    const placed = new Set(all.flatMap(partsOf));
    root = all.findLast((module) => !placed.has(module)) ?? all[0];
  }
  root ??= all.find((module) => moduleName(module) === top);
  if (!root) {
    const names = all.map(moduleName);
    const help = suggest(top ?? "", names, `it has ${names.slice(0, 10).join(", ")}`);
    fail("unknown-name", undefined, `${source.path} has no module \`${top}\``, help);
  }
  const modules = new Map<string, Imported>();
  for (const part of partsFirst(root, partsOf).slice(0, -1)) modules.set(part.name, readModule(part, modules, false));
  return readModule(root, modules, true).definition;
}
