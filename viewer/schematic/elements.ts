// Turns a scene into DOM elements, never by way of markup.
import type { SceneNode } from "../../compiler/draw/scene.ts";
import { styleSheet } from "../../compiler/draw/theme.ts";

const SVG = "http://www.w3.org/2000/svg";

export function elementOf({ tag, attributes, children, text }: SceneNode): SVGElement {
  const element = document.createElementNS(SVG, tag);
  for (const [name, value] of Object.entries(attributes))
    if (value !== undefined) element.setAttribute(name, `${value}`);
  if (text !== undefined) element.textContent = text;
  for (const child of children) element.append(elementOf(child));
  return element;
}

const INTERACTION = `
.schematic { position: relative; width: 100%; height: 100%; overflow: hidden; outline-offset: -2px; user-select: none }
.schematic > svg { position: absolute; inset: 0; width: 100%; height: 100%; cursor: grab }
.schematic :is(.part, .wire) { cursor: pointer }
.schematic .part.opened { cursor: grab }
.schematic :is(.value, .marks, .motion) { pointer-events: none }
.schematic .reach { stroke: transparent; stroke-width: 10; pointer-events: stroke }
.schematic .wire:hover .reach { stroke: #77b0ff55 }
.schematic .part:not(.opened):hover .body { stroke-width: 2.4 }
.schematic > input { position: absolute; width: 12em; font: 14px monospace }
.schematic > [role=status] { position: absolute; width: 1px; height: 1px; overflow: hidden; clip-path: inset(50%) }
`;

let adopted = false;

/** A constructed sheet, as the page's content security policy allows no inline styles. */
export function adoptStyles(): void {
  if (adopted) return;
  adopted = true;
  const sheet = new CSSStyleSheet();
  // `:where` keeps both themes equally specific, so that each one's rules rank as they do in a file.
  const dark = styleSheet("dark", ":where([data-theme=dark]) .schematic");
  sheet.replaceSync([styleSheet("light", ".schematic"), dark, INTERACTION].join("\n"));
  document.adoptedStyleSheets = [...document.adoptedStyleSheets, sheet];
}
