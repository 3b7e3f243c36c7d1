// From a project to its hardware and program. Apart from the format, which the page reads without a compiler.

import type { Design } from "../compiler/design.ts";
import { flatten } from "../compiler/flatten.ts";
import { lower } from "../compiler/lower.ts";
import type { Netlist } from "../compiler/netlist.ts";
import { withPeriod } from "../compiler/timing/clocks.ts";
import { annotateDelays, type Delays } from "../compiler/timing/delays.ts";
import { readDelayModel } from "../compiler/timing/model.ts";
import type { Files } from "../hdl/files.ts";
import { loadDesign } from "./catalog.ts";
import { fitDesign } from "./dialects.ts";
import type { Project } from "./project.ts";
import { examplePath, readProgram } from "./toolchain/object-code.ts";
import type { Program } from "./toolchain/program.ts";
import type { Target } from "./toolchain/target.ts";

/** The hardware that a project names. */
export function buildProject(project: Project, files: Files): { netlist: Netlist; delays?: Delays } {
  const { design = "", top, set, period } = project;
  const compile = (needed: Record<string, string>): Design =>
    loadDesign(design, { files, top, set: { ...needed, ...set } });
  const lowered = lower(fitDesign(compile, project.options, project.program), project);
  const netlist = flatten(period === undefined ? lowered : withPeriod(lowered, period));
  const model = project.delays?.flatMap((name) => readDelayModel(files, name));
  return { netlist, delays: model && annotateDelays(netlist, { model }) };
}

/** The program that it names, or else the machine's example. */
export function programOf(project: Pick<Project, "program">, files: Files, target: Target): Program | undefined {
  const path = project.program ?? examplePath(target);
  return path === undefined ? undefined : readProgram(files, path, target);
}
