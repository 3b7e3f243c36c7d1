// Runs the project's program on other machines or settings, apart from the one on screen.
import { bundledMachines } from "../../machines/catalog.ts";
import { comparisonTable, contendersIn, scoreOf } from "../../machines/compare.ts";
import { targetOf } from "../../machines/dialects.ts";
import { type Project, projectFiles } from "../../machines/project.ts";
import { buildProject } from "../../machines/project-build.ts";
import { Computer } from "../../machines/toolchain/computer.ts";
import { readProgram } from "../../machines/toolchain/object-code.ts";
import { machineOf } from "../../machines/toolchain/target.ts";
import { bundledFiles } from "./bundled.ts";
import type { Live } from "./live.ts";

/** The worker answers nothing else meanwhile, so a program that never halts must not hold it long. */
const MOST_CYCLES = 2_000_000;

/** This machine and the bundled ones with its instruction set, a line each. */
export function rivals({ target }: Live): string {
  const { name, span } = machineOf(target);
  const folderOf = (path: string): string => path.replace(/[^/]*$/, "");
  const family = name.replace(/-.*/, "");
  const others = bundledMachines(bundledFiles).filter(
    (one) => folderOf(one.path) === folderOf(span.source.path) && one.name.startsWith(`${family}-`),
  );
  return [...new Set([name, ...others.map((one) => one.name)])].slice(0, 3).join("\n");
}

/** The machine on screen is named by its own name, and keeps the project's settings. */
export function comparison(
  { target, program }: Live,
  project: Project,
  text: string,
  input: string,
): (string | number)[][] {
  const files = projectFiles(project, bundledFiles);
  const scores = contendersIn(text.split(/\s+/).filter(Boolean)).map((contender) => {
    const own =
      contender.design === machineOf(target).name
        ? project
        : { ...project, design: contender.design, top: undefined, set: {} };
    const { netlist, delays } = buildProject(
      { ...own, program: program?.path, set: { ...own.set, ...contender.set } },
      files,
    );
    const rival = targetOf(netlist, project.options);
    const computer = new Computer(rival, { program: program && readProgram(files, program.path, rival), input });
    computer.run(MOST_CYCLES);
    return scoreOf(contender, computer, delays);
  });
  return scores.length > 0 ? comparisonTable(scores) : [];
}
