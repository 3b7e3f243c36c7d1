// On the schematic of a pipeline: each stage's instruction, and the forwarding paths in use.
import type { Diagram, Route } from "../../compiler/draw/diagram.ts";
import { haloNodes, node, type SceneNode, textNode } from "../../compiler/draw/scene.ts";
import { MONO_ADVANCE } from "../../compiler/draw/text.ts";
import { info, session, useSample } from "../session/client.ts";
import type { PipelineMoment } from "../session/pipeline.ts";
import type { Drawing } from "./drawing.ts";
import "./stage-marks.css";

/** A wide drawing is seen from further off, so its captions are larger. */
const [LEAST_FONT, FONTS_ACROSS] = [13, 85];

function isWithin(path: string, part: string): boolean {
  return path === part || (path.startsWith(part) && ".$".includes(path[part.length]));
}

/** The routes that carry the value to the part that takes it, or holds what does. */
function routesOf({ wires, parts, view }: Diagram, { nets, into }: PipelineMoment["paths"][number]): Route[] {
  if (into !== undefined && view.path !== "" && !isWithin(into, view.path)) return [];
  const carries = (word: { nets: readonly number[] }): boolean => nets.every((net) => word.nets.includes(net));
  const leadsThere = ({ to }: Route): boolean => !to || into === undefined || isWithin(into, parts[to.part].id);
  return wires.filter(carries).flatMap(({ routes }) => routes.filter(leadsThere));
}

function captions({ parts, view, width, height }: Diagram, { stages }: PipelineMoment): SceneNode[] {
  const size = Math.max(LEAST_FONT, width / FONTS_ACROSS);
  // A long, low drawing leaves room above it, where captions hide no wires.
  const isLow = width > 2.5 * height;
  const placed: { left: number; right: number; y: number }[] = [];
  return stages.flatMap(({ label, text, part: path }) => {
    const part = parts.find(({ id }) => id === path) ?? (path === view.path ? { x: 0, y: 0, width } : undefined);
    if (!part) return [];
    const caption = `${label}: ${text || "empty"}`;
    const [wide, tall] = [(caption.length * MONO_ADVANCE + 0.8) * size, 1.5 * size];
    const left = Math.max(0, Math.min(width - wide, part.x + (part.width - wide) / 2));
    let y = isLow ? -tall : Math.max(0, part.y - tall - 4);
    const collides = (other: (typeof placed)[number]): boolean =>
      other.left < left + wide && left < other.right && Math.abs(other.y - y) < tall;
    while (placed.some(collides)) y += (isLow ? -1 : 1) * (tall + 2);
    placed.push({ left, right: left + wide, y });
    return node(
      "g",
      { class: text ? "stage" : "stage vacant", "data-stage": label, "font-size": size },
      node("path", { d: part.y > y + tall ? `M${part.x + part.width / 2} ${y + tall}V${part.y}` : "" }),
      node("rect", { x: left, y, width: wide, height: tall, rx: size / 3 }),
      textNode("text", caption, { x: left + 0.4 * size, y: y + 1.08 * size }),
    );
  });
}

export function useStageMarks({ schematic, diagram, busy }: Drawing): void {
  useSample(() => {
    const drawn = diagram.value;
    if (!drawn || busy.value || !info.value?.entries.some(({ key }) => key === "stage")) return undefined;
    return session.pipelineNow().then((now) => {
      if (!now || drawn !== diagram.value) return;
      const routes = now.paths.flatMap((path) => routesOf(drawn, path));
      const lit = node("g", { class: "forwarding" }, ...haloNodes("marked", routes, []));
      schematic.value?.annotate([lit], captions(drawn, now));
    });
  });
}
