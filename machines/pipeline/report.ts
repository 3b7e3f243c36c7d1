// The pipeline diagram as text.
import type { Report } from "../toolchain/dialect.ts";
import { counted, grouped } from "../toolchain/notation.ts";
import { Narrator, type Note, type PipelineDiagram } from "./diagram.ts";
import { PipelineRecorder } from "./recorder.ts";

const MOST_CYCLES = 1000;
const PAGE_CYCLES = 16;

export function noteText({ first, last, text }: Note): string {
  return `${first === last ? `Cycle ${first}` : `Cycles ${first}-${last}`}: ${text}`;
}

/** A forwarded value leaves at `EX>` and arrives at `>EX`. */
function gridText({ first, last, rows, arrows }: PipelineDiagram, next: PipelineDiagram | undefined): string {
  const cycles = Array.from({ length: last - first + 1 }, (_, i) => first + i);
  const lines = rows.map(({ address, text, cells }, row) => [
    `${address}  ${text} `,
    ...cycles.map((cycle) => {
      const takes = arrows.some((arrow) => arrow.to === row && arrow.cycle === cycle);
      const gives = (next ?? { arrows }).arrows.some((arrow) => arrow.from === row && arrow.cycle === cycle + 1);
      return `${takes ? ">" : " "}${cells.find((cell) => cell.cycle === cycle)?.text ?? ""}${gives ? ">" : ""}`;
    }),
  ]);
  lines.unshift(["", ...cycles.map((cycle) => ` ${cycle}`)]);
  const widths = lines[0].map((_, i) => Math.max(4, ...lines.map((line) => line[i].length)));
  const padded = lines.map((line) => line.map((text, i) => text.padEnd(widths[i])).join(" "));
  return padded.map((line) => `${line.trimEnd()}\n`).join("");
}

function summary({ computer, stalls, flushed }: PipelineRecorder): string {
  const { cycles, instructions } = computer;
  const rate =
    instructions > 0 ? `, ${counted(instructions, "instruction")}, CPI ${(cycles / instructions).toFixed(2)}` : "";
  const causes = Array.from(stalls, ([name, count]) => `${name} ${grouped(count)}`).join(", ");
  return `${counted(cycles, "cycle")}${rate}\nStall cycles: ${causes || "none"}\nFlushed: ${grouped(flushed)}\n`;
}

function pipelineText(recorder: PipelineRecorder): string {
  const narrator = new Narrator(recorder);
  const end = recorder.computer.cycles;
  const start = Math.max(1, end - MOST_CYCLES + 1);
  const pages = start > 1 ? [`These are the last ${grouped(MOST_CYCLES)} cycles; --cycles ends the run sooner.\n`] : [];
  for (let first = start; first <= end; first += PAGE_CYCLES) {
    const last = Math.min(end, first + PAGE_CYCLES - 1);
    const page = narrator.diagram(first, last);
    // One more cycle adds rows only at the end, and shows which values leave from the page's last column.
    pages.push(gridText(page, last < end ? narrator.diagram(first, last + 1) : undefined));
    if (page.notes.length > 0) pages.push(page.notes.map((note) => `${noteText(note)}\n`).join(""));
  }
  return [...pages, summary(recorder)].join("\n");
}

export const PIPELINE_REPORT: Report = {
  about: "instructions against cycles, with stalls, flushes and forwarding",
  start(computer) {
    const recorder = new PipelineRecorder(computer, MOST_CYCLES + 1);
    recorder.sample();
    return { cycle: () => recorder.sample(), text: () => pipelineText(recorder) };
  },
};
