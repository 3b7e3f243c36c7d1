// The pipeline diagram around the present moment, and what the schematic shows of it.
import { Narrator, type PipelineDiagram } from "../../machines/pipeline/diagram.ts";
import { PipelineRecorder } from "../../machines/pipeline/recorder.ts";
import type { Live } from "./live.ts";
import { cyclesBegun, Replay } from "./replay.ts";

export interface PipelineView {
  readonly diagram: PipelineDiagram;
  /** The cycle that the wires show. */
  readonly now: number;
}

export interface PipelineMoment {
  /** `part` is the path of where a stage is drawn. */
  readonly stages: readonly { readonly label: string; readonly text: string; readonly part?: string }[];
  /** The forwarding paths in use: the nets of the value, and the path of the cell that takes it. */
  readonly paths: readonly { readonly nets: readonly number[]; readonly into?: string }[];
}

const [KEPT_CYCLES, LEAD_CYCLES] = [1000, 40];
const replay = new Replay(KEPT_CYCLES, (computer) => new PipelineRecorder(computer, KEPT_CYCLES));
const firstShown = new WeakMap<Live, number>();

/** The window holds still while the present is inside it, so that a click does not move what was clicked. */
export function pipeline(live: Live, columns: number): PipelineView | undefined {
  if (live.computer.wiring.stages.length === 0) return undefined;
  const now = cyclesBegun(live) + 1;
  let first = firstShown.get(live) ?? 1;
  if (now >= first + columns) first = now - columns + 1;
  else if (now <= first) first = Math.max(1, now - Math.ceil(columns / 2));
  firstShown.set(live, first);
  const last = Math.min(first + columns - 1, Math.max(now, live.debugger.furthest.cycle + 1));
  const recorder = replay.over(live, Math.max(0, first - 2), last - 1, LEAD_CYCLES);
  return { diagram: new Narrator(recorder).diagram(first, last), now };
}

const watchers = new WeakMap<object, { recorder: PipelineRecorder; narrator: Narrator }>();

export function pipelineNow({ computer, netlist }: Live): PipelineMoment | undefined {
  if (computer.wiring.stages.length === 0) return undefined;
  const recorder = watchers.get(computer)?.recorder ?? new PipelineRecorder(computer, 1);
  const narrator = watchers.get(computer)?.narrator ?? new Narrator(recorder);
  watchers.set(computer, { recorder, narrator });
  recorder.frames = [];
  recorder.sample();
  const [{ occupants, incidents }] = recorder.frames;
  const stages = recorder.entries.stages.map(({ label, entry }, i) => {
    const [part, occupant] = [entry.options.get("part"), occupants[i]];
    const text = occupant ? narrator.instruction(occupant.flight) : "";
    return { label, text, part: part && "path" in part ? part.path : undefined };
  });
  const paths = incidents.flatMap(({ cause: { with: options } }) => {
    const taker = options.into ? netlist.drivers[options.into[0]] : -1;
    return options.wire
      ? { nets: Array.from(options.wire), into: taker < 0 ? undefined : netlist.cellName(taker) }
      : [];
  });
  return { stages, paths };
}
