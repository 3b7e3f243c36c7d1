// A diagram as an SVG file that stands alone.
import { activityOf, overlaid } from "./activity.ts";
import type { Diagram, Overlay, Sample } from "./diagram.ts";
import { haloNodes, node, type SceneNode, sceneOf, textNode } from "./scene.ts";
import { textWidth } from "./text.ts";
import { styleSheet, type Theme } from "./theme.ts";

export interface SvgOptions {
  readonly theme?: Theme;
  /** Adds the values and the paths in use. */
  readonly sample?: Sample;
  readonly overlay?: Overlay;
}

const NOTICE_HEIGHT = 22;

/** Safe as an element's text and in a quoted attribute. Characters that XML forbids become U+FFFD. */
export function escapeXml(text: string): string {
  return text
    .replace(/[^\t\n\r\x20-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu, "\ufffd")
    .replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

export function serialize({ tag, attributes, children, text }: SceneNode): string {
  if (attributes.d === "" || (tag === "text" && !text)) return "";
  const given = Object.entries(attributes).filter(([, value]) => value !== undefined);
  const start = [tag, ...given.map(([name, value]) => `${name}="${escapeXml(`${value}`)}"`)].join(" ");
  const content = text === undefined ? children.map(serialize).join("") : escapeXml(text);
  return content === "" ? `<${start}/>` : `<${start}>${content}</${tag}>${tag === "g" ? "\n" : ""}`;
}

export function overlayNodes(diagram: Diagram, overlay: Overlay | undefined): SceneNode[] {
  if (!overlay) return [];
  const { parts, routes } = overlaid(diagram, overlay);
  return haloNodes(
    "marked",
    routes.flat(),
    diagram.parts.filter((part, i) => parts[i] && !part.opened),
  );
}

export function toSvg(diagram: Diagram, { theme = "light", sample, overlay }: SvgOptions = {}): string {
  const { notice = "", title } = diagram;
  const width = Math.max(diagram.width, textWidth(notice, "caption") + 24);
  const height = diagram.height + (notice ? NOTICE_HEIGHT : 0);
  const state = { ...(sample && activityOf(diagram, sample)), marks: overlayNodes(diagram, overlay) };
  const size = { width, height, viewBox: `0 0 ${width} ${height}` };
  const svg = node(
    "svg",
    { xmlns: "http://www.w3.org/2000/svg", class: `latchwork-${theme}`, role: "img", ...size },
    textNode("title", title),
    textNode("style", styleSheet(theme, `.latchwork-${theme}`)),
    node("rect", { class: "paper", width, height }),
    ...sceneOf(diagram, state),
    textNode("text", notice, { class: "caption", x: 12, y: height - 10 }),
  );
  return `${serialize(svg)}\n`;
}
