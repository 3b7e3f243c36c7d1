// What the gallery shows.
import { drawDiagram } from "../../compiler/draw/draw.ts";
import { toSvg } from "../../compiler/draw/svg.ts";
import type { Theme } from "../../compiler/draw/theme.ts";
import { bundledMachines, bundledParts, type CatalogEntry } from "../../machines/catalog.ts";
import { buildProject } from "../../machines/project-build.ts";
import { bundledFiles } from "./bundled.ts";
import { elk } from "./layout.ts";

export function catalog(): { machines: CatalogEntry[]; parts: CatalogEntry[] } {
  return { machines: bundledMachines(bundledFiles), parts: bundledParts(bundledFiles) };
}

/** A bundled design's top level, as SVG in each theme. */
export async function thumbnail(design: string): Promise<Record<Theme, string>> {
  const { netlist } = buildProject({ design, files: {} }, bundledFiles);
  const diagram = await drawDiagram(netlist, { path: "" }, { elk });
  return { light: toSvg(diagram, { theme: "light" }), dark: toSvg(diagram, { theme: "dark" }) };
}
