import { diskFiles } from "../../../cli/disk.ts";
import { flatten } from "../../../compiler/flatten.ts";
import { overlayFiles } from "../../../hdl/files.ts";
import { loadDesign } from "../../../machines/catalog.ts";
import { fitDesign, targetOf } from "../../../machines/dialects.ts";
import { Computer } from "../../../machines/toolchain/computer.ts";
import { reportOf } from "../../../machines/toolchain/reports.ts";
import type { Target } from "../../../machines/toolchain/target.ts";
import { createSimulator } from "../../../runtime/simulate.ts";
import type { Engine, Simulator, Snapshot } from "../../../runtime/simulator.ts";
import { programOf } from "../toolchain/examples.ts";

/** How many times the usual number of random programs to try. */
export const SWEEP = Number(process.env.SWEEP ?? 1);

export function machine(name: string, set: Record<string, string> = {}) {
  return targetOf(flatten(loadDesign(name, { files: diskFiles, set })));
}

/** `mips-umd` with the text of a `.fu` file. */
export function umdWith(units: string) {
  const [files, options] = [overlayFiles(diskFiles, { "test.fu": units }), { units: ["test.fu"] }];
  return targetOf(flatten(fitDesign((set) => loadDesign("mips-umd", { files, set }), options)), options);
}

const simulators = new WeakMap<Target, Record<string, [Simulator, Snapshot]>>();

/** Building a simulator takes longer than these programs run, so each use of a machine takes over the last one's. */
export function computerOf(target: Target, text: string, { engine = "cycle", input = "" } = {}) {
  const built = simulators.get(target) ?? {};
  simulators.set(target, built);
  const simulator = built[engine]?.[0] ?? createSimulator(target.netlist, { engine: engine as Engine });
  built[engine] ??= [simulator, simulator.snapshot()];
  simulator.restore(built[engine][1]);
  return new Computer(target, { program: programOf(target, text), input, simulator });
}

export function reportText(computer: Computer, name: string) {
  const report = reportOf(computer.target, name).start(computer);
  while (!computer.stop && computer.cycles < 20_000) {
    computer.run(1);
    report.cycle?.();
  }
  return report.text();
}

export function bytesOf({ program }: Computer) {
  return Uint8Array.from(program.segments.flatMap(({ units }) => units.map(Number)));
}

/** The first cycle's block in which two traces differ, from each. */
export function firstDifference(found: string, expected: string, separator: string) {
  const [ours, theirs] = [found.split(separator), expected.split(separator)];
  const at = found === expected ? -1 : [...ours, ""].findIndex((block, i) => block !== theirs[i]);
  return [ours[at], theirs[at]];
}
