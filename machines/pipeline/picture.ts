// The pipeline diagram as SVG elements, for a file and for the viewer alike.
import { node, type SceneNode, textNode } from "../../compiler/draw/scene.ts";
import { serialize } from "../../compiler/draw/svg.ts";
import { textWidth, widest } from "../../compiler/draw/text.ts";
import { styleSheet, type Theme } from "../../compiler/draw/theme.ts";
import type { Arrow, DiagramCell, PipelineDiagram } from "./diagram.ts";
import { noteText } from "./report.ts";

export const [ROW_HEIGHT, HEAD_HEIGHT] = [22, 20];
const [MARGIN, GAP, NOTE_HEIGHT] = [10, 8, 17];

const COLOURS = {
  light: { tints: ["#dbe8ff", "#d9f1e8", "#fff1c2", "#ecdffa", "#e2e7ee"], arrow: "#c25400", dim: "#566170" },
  dark: { tints: ["#1f3657", "#1a4038", "#4a3f16", "#3b2b55", "#303b4a"], arrow: "#ffa94d", dim: "#aab4c2" },
};

export function pipelineStyles(theme: Theme, root: string): string {
  const { tints, arrow, dim } = COLOURS[theme];
  const rules = [
    ...tints.map((fill, i) => `.tint${i} rect{fill:${fill}}`),
    `.stall rect{fill:none;stroke:${dim};stroke-dasharray:3 2}`,
    `.flush rect{fill:none;stroke:${arrow}}`,
    `.flush text{fill:${arrow}}`,
    `.stall text{fill:${dim}}`,
    `.value.dim{fill:${dim}}`,
    `.struck{text-decoration:line-through}`,
    `.arrow path{stroke:${arrow};stroke-width:1.6}`,
    `.arrow .tip{fill:${arrow};stroke:none}`,
  ];
  return [styleSheet(theme, root), ...rules.map((rule) => `${root} ${rule}`)].join("\n");
}

export class PipelinePicture {
  /** Where the first cycle's column starts, and how wide each is. */
  readonly left: number;
  readonly pitch: number;
  readonly width: number;
  /** Of the rows alone. */
  readonly height: number;
  private readonly textLeft: number;

  /** `leastLeft` keeps the columns still while the rows change. */
  constructor(
    private readonly diagram: PipelineDiagram,
    leastLeft = 0,
  ) {
    const { rows, last } = diagram;
    const [addresses, texts] = [rows.map((row) => row.address), rows.map((row) => row.text)];
    const labels = new Set(rows.flatMap(({ cells }) => cells.map((cell) => cell.text)));
    this.textLeft = MARGIN + widest(addresses, "value") + GAP;
    this.left = Math.max(leastLeft, this.textLeft + widest(texts, "value") + GAP);
    this.pitch = widest([...labels, "MEM", String(last)], "pin") + GAP + 6;
    this.width = this.xOf(last + 1) + MARGIN;
    this.height = rows.length * ROW_HEIGHT;
  }

  xOf(cycle: number): number {
    return this.left + (cycle - this.diagram.first) * this.pitch;
  }

  cycleAt(x: number): number | undefined {
    const cycle = this.diagram.first + Math.floor((x - this.left) / this.pitch);
    return x >= this.left && cycle <= this.diagram.last ? cycle : undefined;
  }

  head(): SceneNode[] {
    const { first, last } = this.diagram;
    return Array.from({ length: last - first + 1 }, (_, i) => {
      const x = this.xOf(first + i) + this.pitch / 2;
      return textNode("text", String(first + i), { class: "caption", x, y: 14, "text-anchor": "middle" });
    });
  }

  private cell({ cycle, kind, text, tint, why }: DiagramCell, y: number): SceneNode {
    const x = this.xOf(cycle);
    return node(
      "g",
      { class: `cell ${kind === "stage" ? `tint${tint % COLOURS.light.tints.length}` : kind}`, "data-cycle": cycle },
      ...(why ? [textNode("title", why)] : []),
      node("rect", { x: x + GAP / 2, y: y + 2, width: this.pitch - GAP, height: ROW_HEIGHT - 4, rx: 3 }),
      textNode("text", text, { class: "pin", x: x + this.pitch / 2, y: y + 15, "text-anchor": "middle" }),
    );
  }

  /** It runs down the gap between two columns, so that it hides no text. */
  private arrow({ cycle, from, to, why }: Arrow): SceneNode {
    const x = this.xOf(cycle);
    const [top, bottom] = [from, to].map((row) => (row + 0.5) * ROW_HEIGHT);
    return node(
      "g",
      { class: "arrow" },
      textNode("title", why),
      node("path", { d: `M${x - GAP / 2 - 2} ${top}H${x - 1}V${bottom}h3` }),
      node("path", { class: "tip", d: `M${x + 1} ${bottom - 4}l6 4l-6 4z` }),
    );
  }

  body(): SceneNode[] {
    const rows = this.diagram.rows.map(({ address, text, cells }, row) => {
      const y = row * ROW_HEIGHT;
      const isFlushed = cells.at(-1)?.kind === "flush";
      return node(
        "g",
        { class: "row" },
        textNode("text", address, { class: "value dim", x: MARGIN, y: y + 15 }),
        textNode("text", text, { class: isFlushed ? "value dim struck" : "value", x: this.textLeft, y: y + 15 }),
        ...cells.map((cell) => this.cell(cell, y)),
      );
    });
    return [...rows, ...this.diagram.arrows.map((arrow) => this.arrow(arrow))];
  }
}

/** A file that stands alone, with the sentences under the diagram. */
export function pipelineToSvg(diagram: PipelineDiagram, theme: Theme): string {
  const picture = new PipelinePicture(diagram);
  const notes = diagram.notes.map(noteText);
  const notesTop = HEAD_HEIGHT + picture.height + MARGIN;
  const width = Math.max(picture.width, ...notes.map((note) => textWidth(note, "pin") + 2 * MARGIN));
  const height = notesTop + notes.length * NOTE_HEIGHT + MARGIN;
  const size = { width, height, viewBox: `0 0 ${width} ${height}` };
  const svg = node(
    "svg",
    { xmlns: "http://www.w3.org/2000/svg", class: `latchwork-${theme}`, role: "img", ...size },
    textNode("title", `The pipeline in cycles ${diagram.first} to ${diagram.last}`),
    textNode("style", pipelineStyles(theme, `.latchwork-${theme}`)),
    node("rect", { class: "paper", width, height }),
    ...picture.head(),
    node("g", { transform: `translate(0 ${HEAD_HEIGHT})` }, ...picture.body()),
    ...notes.map((note, i) => textNode("text", note, { class: "pin", x: MARGIN, y: notesTop + i * NOTE_HEIGHT + 12 })),
  );
  return `${serialize(svg)}\n`;
}
