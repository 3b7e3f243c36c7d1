// Compiles a project, and says what the page should know of it.

import { placeAt } from "../../compiler/draw/site.ts";
import { stateMachines } from "../../compiler/draw/state-machine.ts";
import { PROBE_SCOPE } from "../../compiler/machine.ts";
import { BUNDLED, resolvePath } from "../../hdl/files.ts";
import { parse } from "../../hdl/parser.ts";
import { bundledMachines, bundledParts, type CatalogEntry } from "../../machines/catalog.ts";
import { targetOf } from "../../machines/dialects.ts";
import { type Project, projectFiles } from "../../machines/project.ts";
import { buildProject, programOf } from "../../machines/project-build.ts";
import { microLinesOf } from "../../machines/toolchain/microcode.ts";
import { examplePath } from "../../machines/toolchain/object-code.ts";
import { nameOf } from "../../machines/toolchain/target.ts";
import { BUNDLED_TEXTS, bundledFiles } from "./bundled.ts";
import { Live, type Start } from "./live.ts";
import { problemOf, problemsOf } from "./problems.ts";
import type { Info, MemoryInfo, Opened } from "./protocol.ts";

const MOST_WATCHED = 10;

/** A machine's clocks, states and registers; a circuit's ports, and its inner wires if they are few. */
function usualWatched({ netlist, clocks }: Live, entries: Info["entries"]): string[] {
  const { inputs, outputs, signals } = netlist.design.top;
  const named = ["state", "pc", "instruction", "show", "register"].flatMap((key) =>
    entries.filter((one) => one.key === key),
  );
  const inner = [...signals.values()].filter(({ role }) => role === "wire" || role === "bus");
  const shownInputs = inputs.slice(0, Math.max(MOST_WATCHED / 2, MOST_WATCHED - outputs.length));
  const own = [...shownInputs, ...(signals.size <= MOST_WATCHED ? inner : []), ...outputs].map(({ name }) => name);
  const paths = [
    ...clocks.map((cell) => netlist.cellName(cell)),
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
  const periods = live.clocks.map((cell) => netlist.cells.attributes.get(cell)?.clock?.period ?? 0);
  const example = examplePath(target);
  const beside = example?.startsWith(BUNDLED) ? bundledFiles.list(example.replace(/\/[^/]*$/, "")) : [];
  return {
    name: nameOf(target),
    place: placeAt(netlist.design.top.span),
    entries,
    clocked: live.debugger.clocked,
    period: periods.length > 0 ? Math.max(...periods) : undefined,
    params: [...(target.machine ?? netlist.design.top).params],
    program: program?.path,
    comments: program ? target.dialect.syntax(target, []).comments : [],
    programs: beside.filter((path) => path.split(".").at(-1) === example?.split(".").at(-1)),
    fileOptions: Object.entries(target.dialect.options ?? {}).flatMap(([name, { files }]) =>
      files ? [[name, files] as const] : [],
    ),
    hasVariables: target.dialect.variables !== undefined,
    memories: memoriesOf(live),
    modules: [...new Set(netlist.scopes.map(({ definition }) => definition.name))],
    stateMachines: stateMachines(netlist),
    watched: usualWatched(live, entries),
  };
}

/** A bundled name is looked up in the files as shipped, so that it is still found while an edit has broken them. */
function withPath(project: Project): Project {
  const isWanted = ({ name }: CatalogEntry): boolean => name === project.design;
  if (/[./]/.test(project.design ?? "")) return project;
  const entry = bundledMachines(bundledFiles).find(isWanted) ?? bundledParts(bundledFiles).find(isWanted);
  return entry ? { ...project, design: entry.path, top: project.top ?? entry.name } : project;
}

/** The texts among `paths` and the project's own files, and all that they import. */
function textsOf({ files }: Project, paths: readonly (string | undefined)[]): string[] {
  const found = new Set([...paths, ...Object.keys(files)].filter((path) => path !== undefined));
  for (const path of found) {
    const text = files[path] ?? BUNDLED_TEXTS.get(path);
    if (typeof text === "string" && /\.lw$/i.test(path))
      for (const one of parse({ path, text }).declarations)
        if (one.kind === "import") found.add(resolvePath(path, one.path.value));
  }
  return [...found].filter((path) => typeof (files[path] ?? BUNDLED_TEXTS.get(path)) === "string");
}

export function openProject(named: Project, start: Start): [Opened, Live?] {
  const project = withPath(named);
  const files = projectFiles(project, bundledFiles);
  try {
    const { netlist, delays } = buildProject(project, files);
    const target = targetOf(netlist, project.options);
    const live = new Live(target, programOf(project, files, target), delays, start);
    const caveat = live.program && target.dialect.caveat?.(live.program, target);
    return [
      {
        info: infoOf(live),
        files: textsOf(project, [
          project.design,
          live.program?.path,
          ...Object.values(target.options).flat(),
          ...microLinesOf(target, live.program).map(({ span }) => span.source.path),
        ]),
        problems: caveat ? [problemOf(caveat)] : [],
      },
      live,
    ];
  } catch (error) {
    const problems = problemsOf(error);
    return [
      {
        files: textsOf(project, [project.design, project.program, ...problems.map(({ place }) => place?.file)]),
        problems,
      },
    ];
  }
}
