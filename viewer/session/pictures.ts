// Diagrams, and the ways to a place in one.
import type { Diagram, Hit, Sample, View } from "../../compiler/draw/diagram.ts";
import { drawDiagram } from "../../compiler/draw/draw.ts";
import * as find from "../../compiler/draw/search.ts";
import { analyseTiming } from "../../compiler/timing/analysis.ts";
import { formatTime } from "../../compiler/timing/time.ts";
import { LatchworkError } from "../../hdl/diagnostics.ts";
import { elk } from "./layout.ts";
import type { Live } from "./live.ts";

const KEPT_DIAGRAMS = 12;
const diagrams = new WeakMap<Live, Map<string, Diagram>>();

/** If the place has gone, as after an edit, the nearest one above it is drawn. */
async function drawNearest(live: Live, view: View): Promise<Diagram> {
  try {
    return await drawDiagram(live.netlist, view, { elk, delays: live.delays });
  } catch (error) {
    const { path, focus, open, hideClocks, radix } = view;
    const plain = focus === undefined && open === undefined;
    if (!(error instanceof LatchworkError) || view.states !== undefined || (plain && path === "")) throw error;
    return drawNearest(live, { path: plain ? path.replace(/\.?[^.]*$/, "") : path, hideClocks, radix });
  }
}

export async function draw(live: Live, view: View): Promise<Diagram> {
  const kept = diagrams.get(live) ?? new Map<string, Diagram>();
  diagrams.set(live, kept);
  const key = JSON.stringify(view);
  const diagram = kept.get(key) ?? (await drawNearest(live, view));
  kept.set(key, diagram);
  for (const old of [...kept.keys()].slice(0, -KEPT_DIAGRAMS)) kept.delete(old);
  return diagram;
}

export function sample({ computer: { simulator }, netlist }: Live, nets: Int32Array): Sample {
  // The page may still be asking about the design before this one.
  return { values: simulator.peek(nets.map((net) => (net < netlist.netCount ? net : 0))), time: simulator.time };
}

export function search({ netlist }: Live, text: string, wiresOnly: boolean): Hit[] {
  return find.searchNames(netlist, text).filter(({ path }) => !wiresOnly || netlist.find(path));
}

export function hitOfPath({ netlist }: Live, path: string): Hit | undefined {
  return find.hitOfPath(netlist, path);
}

export function hitAtSource({ netlist }: Live, file: string, offset: number, nearPath: string): Hit | undefined {
  return find.hitAtSource(netlist, file, offset, nearPath);
}

export function criticalPath({ netlist, delays }: Live): { nets: number[]; about: string } {
  const { paths, shortestPeriod } = analyseTiming(netlist, { delays });
  if (paths.length === 0) return { nets: [], about: "This design has no path to time." };
  const [{ steps, delay, end }] = paths;
  const period = shortestPeriod === undefined ? "" : ` The shortest clock period is ${formatTime(shortestPeriod)}.`;
  const about = `The critical path takes ${formatTime(delay)}, from ${netlist.netName(steps[0].net)} to ${end.name}.${period}`;
  return { nets: steps.map(({ net }) => net), about };
}
