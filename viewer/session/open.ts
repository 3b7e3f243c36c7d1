// Compiles a project, and says what the page should know of it.
import { stateMachines } from "../../compiler/draw/state-machine.ts";
import { PROBE_SCOPE } from "../../compiler/machine.ts";
import type { Netlist } from "../../compiler/netlist.ts";
import { BUNDLED, type Files } from "../../hdl/files.ts";
import { targetOf } from "../../machines/dialects.ts";
import { type Project, projectFiles } from "../../machines/project.ts";
import { buildProject, programOf } from "../../machines/project-build.ts";
import { examplePath } from "../../machines/toolchain/object-code.ts";
import { nameOf } from "../../machines/toolchain/target.ts";
import { BUNDLED_TEXTS, bundledFiles } from "./bundled.ts";
import { Live, type Start } from "./live.ts";
import { problemsOf } from "./problems.ts";
import type { Info, MemoryInfo, Opened } from "./protocol.ts";

const MOST_WATCHED = 10;

function clockCells({ cells }: Netlist): number[] {
  const found: number[] = [];
  for (let cell = 0; cell < cells.count; cell++) if (cells.kind(cell) === "clock") found.push(cell);
  return found;
}

/** A machine's clocks, states and registers; a circuit's ports, and its inner wires if they are few. */
function usualWatched(netlist: Netlist, entries: Info["entries"]): string[] {
  const { inputs, outputs, signals } = netlist.design.top;
  const named = ["state", "pc", "instruction", "register"].flatMap((key) => entries.filter((one) => one.key === key));
  const inner = [...signals.values()].filter(({ role }) => role === "wire" || role === "bus");
  const shownInputs = inputs.slice(0, Math.max(MOST_WATCHED / 2, MOST_WATCHED - outputs.length));
  const own = [...shownInputs, ...(signals.size <= MOST_WATCHED ? inner : []), ...outputs].map(({ name }) => name);
  const paths = [
    ...clockCells(netlist).map((cell) => netlist.cellName(cell)),
    ...(named.length > 0 ? ["clk", ...named.map(({ path = "" }) => path)] : own),
  ];
  return [...new Set(paths)]
    .filter((path) => !path.startsWith(PROBE_SCOPE) && netlist.find(path))
    .slice(0, MOST_WATCHED);
}

/** Those that the machine maps come first, at their addresses. */
function memoriesOf({ netlist, target }: Live): MemoryInfo[] {
  const { regions } = target.memory;
  const all = netlist.memories.map(({ name, words, type }, index): MemoryInfo => {
    const region = regions.find((one) => one.index === index);
    return {
      label: region?.label ?? name,
      index,
      words,
      width: type.width,
      base: region?.base ?? 0,
      step: region?.unitsPerWord ?? 1,
    };
  });
  return [...new Set([...regions.map(({ index }) => all[index]), ...all])];
}

function infoOf(live: Live): Info {
  const { netlist, target, program } = live;
  const entries = (target.machine?.entries ?? []).map(({ key, label, value }) => ({
    key,
    label,
    path: "path" in value ? value.path : undefined,
  }));
  const periods = clockCells(netlist).map((cell) => netlist.cells.attributes.get(cell)?.clock?.period ?? 0);
  const example = examplePath(target);
  const beside = example?.startsWith(BUNDLED) ? bundledFiles.list(example.replace(/\/[^/]*$/, "")) : [];
  return {
    name: nameOf(target),
    entries,
    clocked: live.debugger.clocked,
    period: periods.length > 0 ? Math.max(...periods) : undefined,
    params: [...new Map([...netlist.design.top.params, ...(target.machine?.params ?? [])])],
    program: program?.path,
    programs: beside.filter((path) => path.split(".").at(-1) === example?.split(".").at(-1)),
    memories: memoriesOf(live),
    stateMachines: stateMachines(netlist),
    watched: usualWatched(netlist, entries),
  };
}

export function openProject(project: Project, start: Start): [Opened, Live?] {
  const files: Files = projectFiles(project, bundledFiles);
  const textsAmong = (paths: readonly (string | undefined)[]): string[] =>
    [...new Set([...paths, ...Object.keys(project.files)])].filter(
      (path): path is string =>
        path !== undefined && typeof (project.files[path] ?? BUNDLED_TEXTS.get(path)) === "string",
    );
  try {
    const { netlist, delays } = buildProject(project, files);
    const target = targetOf(netlist);
    const live = new Live(target, programOf(project, files, target), delays, start);
    const { machine, isa } = target;
    const spans = [
      machine?.span,
      ...new Set(netlist.scopes.map(({ definition }) => definition.span)),
      isa?.instructions[0]?.span,
    ];
    const used = [project.design, ...spans.map((span) => span?.source.path), live.program?.path];
    return [{ info: infoOf(live), files: textsAmong(used), problems: [] }, live];
  } catch (error) {
    const problems = problemsOf(error);
    return [{ files: textsAmong([project.design, ...problems.map(({ place }) => place?.file)]), problems }];
  }
}
