import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { node } from "../../compiler/draw/scene.ts";
import {
  HEAD_HEIGHT,
  PipelinePicture,
  pipelineStyles,
  pipelineToSvg,
  ROW_HEIGHT,
} from "../../machines/pipeline/picture.ts";
import { elementOf } from "../schematic/elements.ts";
import { session, useSample } from "../session/client.ts";
import type { PipelineView } from "../session/pipeline.ts";
import { seek } from "../session/playback.ts";
import type { Panel } from "../shell/dock.tsx";
import { downloadPicture } from "../shell/download.ts";
import { Menu } from "../shell/menu.tsx";
import { dark } from "../shell/settings.ts";
import { useSize } from "../shell/use-size.ts";
import "./pipeline.css";

/** The room for the instructions, and the usual width of a cycle. */
const [LEFT, PITCH] = [270, 44];

// A constructed sheet, as the page's content security policy allows no inline styles.
const sheet = new CSSStyleSheet();
sheet.replaceSync(
  pipelineStyles("light", ".pipeline svg") + pipelineStyles("dark", ":where([data-theme=dark]) .pipeline svg"),
);
document.adoptedStyleSheets = [...document.adoptedStyleSheets, sheet];

function paint(area: HTMLElement, { diagram, now }: PipelineView): PipelinePicture {
  const picture = new PipelinePicture(diagram, LEFT);
  const { width, height, pitch } = picture;
  const band = (tall: number) => node("rect", { class: "now", x: picture.xOf(now), width: pitch, height: tall });
  const title = `The pipeline in cycles ${diagram.first} to ${diagram.last}`;
  area.replaceChildren(
    elementOf(node("svg", { class: "head", width, height: HEAD_HEIGHT }, band(HEAD_HEIGHT), ...picture.head())),
    elementOf(node("svg", { width, height, role: "img", "aria-label": title }, band(height), ...picture.body())),
  );
  const rows = diagram.rows.flatMap(({ cells }, row) => (cells.some(({ cycle }) => cycle === now) ? row : []));
  const [top, bottom] = [rows[0] * ROW_HEIGHT, (Math.max(...rows) + 1) * ROW_HEIGHT + HEAD_HEIGHT];
  if (rows.length > 0) area.scrollTop = Math.max(bottom - area.clientHeight, Math.min(area.scrollTop, top));
  return picture;
}

function Body(): JSX.Element {
  const area = useRef<HTMLElement>(null);
  const picture = useRef<PipelinePicture>(null);
  const size = useSize(area);
  const view = useSample(({ racing }) => {
    const columns = Math.max(4, Math.floor((size.value.width - LEFT - 10) / PITCH));
    return racing || size.value.width === 0 ? undefined : session.pipeline(columns);
  });
  useLayoutEffect(() => {
    if (area.current && view) picture.current = paint(area.current, view);
  }, [view]);

  function go({ clientX }: MouseEvent): void {
    const left = area.current?.lastElementChild?.getBoundingClientRect().left;
    const cycle = left === undefined ? undefined : picture.current?.cycleAt(clientX - left);
    if (cycle !== undefined) seek({ cycle: cycle - 1 });
  }
  const save = async (format: "svg" | "png"): Promise<void> =>
    view && downloadPicture("pipeline", pipelineToSvg(view.diagram, dark.value ? "dark" : "light"), format);
  const notes = view?.diagram.notes.filter(({ first, last }) => first <= view.now && view.now <= last) ?? [];
  return (
    <div class="pipeline">
      {/* biome-ignore lint/a11y: it scrolls by the keyboard, and the step keys do what a click does */}
      <section class="scroll" ref={area} tabIndex={0} aria-label="Pipeline diagram" onClick={go} />
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls by the keyboard */}
      <section class="scroll notes" tabIndex={0} aria-label="This cycle">
        <header>
          <strong>{view && `In cycle ${view.now.toLocaleString("en")}`}</strong>
          <Menu
            label="Export"
            items={[
              ["Diagram as SVG", () => save("svg")],
              ["Diagram as PNG", () => save("png")],
            ]}
          />
        </header>
        {notes.length === 0 && <p class="muted">No stall, flush or forwarding.</p>}
        {notes.map(({ kind, text }) => (
          <p key={text} class={kind}>
            {text.split("`").map((piece, i) => (i % 2 === 1 ? <code key={i}>{piece}</code> : piece))}
          </p>
        ))}
      </section>
    </div>
  );
}

export const panel: Panel = {
  title: "Pipeline",
  dock: "bottom",
  rank: 6,
  when: ({ entries }) => entries.some(({ key }) => key === "stage"),
  Body,
};
