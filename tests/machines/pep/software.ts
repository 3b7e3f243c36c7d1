// Pep programs from text, on machines that are compiled once.
import { diskFiles } from "../../../cli/disk.ts";
import { LatchworkError } from "../../../hdl/diagnostics.ts";
import { overlayFiles } from "../../../hdl/files.ts";
import { positionOf } from "../../../hdl/source.ts";
import { targetOf } from "../../../machines/dialects.ts";
import { Computer } from "../../../machines/toolchain/computer.ts";
import { readProgram, writeObject } from "../../../machines/toolchain/object-code.ts";
import type { Options } from "../../../machines/toolchain/setup.ts";
import type { Target } from "../../../machines/toolchain/target.ts";
import { createSimulator } from "../../../runtime/simulate.ts";
import type { Simulator, Snapshot } from "../../../runtime/simulator.ts";
import { pepTarget } from "./lockstep.ts";

export const PEP = "latchwork:machines/pep/";

export function bundledText(path: string) {
  return new TextDecoder().decode(diskFiles.read(PEP + path));
}

export function withOptions(name: string, options: Options, texts: Record<string, string> = {}): Target {
  return { ...targetOf(pepTarget(name).netlist, options), files: overlayFiles(diskFiles, texts) };
}

const resolved = (machine: string | Target) => (typeof machine === "string" ? pepTarget(machine) : machine);

/** A `|` ends a line. The older assemblers get their .END. */
export function programOf(machine: string | Target, text: string, path = "test.pep") {
  const target = resolved(machine);
  const end = target.isa?.name !== "Pep10" && path === "test.pep" ? "\n.END" : "";
  return readProgram(overlayFiles(target.files, { [path]: text.replaceAll("|", "\n") + end }), path, target);
}

export function objectOf(machine: string | Target, text: string, path?: string) {
  return writeObject(programOf(machine, text, path), resolved(machine));
}

/** Each as `LINE:COLUMN message`. */
export function faultsOf(action: () => unknown) {
  try {
    action();
    return [];
  } catch (error) {
    if (!(error instanceof LatchworkError)) throw error;
    return error.diagnostics.map(({ span, message }) =>
      span ? `${Object.values(positionOf(span)).join(":")} ${message}` : message,
    );
  }
}

const simulators = new Map<unknown, [Simulator, Snapshot]>();

/** It reuses the simulator of the last computer on the same hardware. */
export function start(machine: string | Target, text: string, input = "", path?: string) {
  const target = resolved(machine);
  let kept = simulators.get(target.netlist);
  if (!kept) {
    const simulator = createSimulator(target.netlist);
    kept = [simulator, simulator.snapshot()];
    simulators.set(target.netlist, kept);
  }
  kept[0].restore(kept[1]);
  return new Computer(target, { program: programOf(target, text, path), input, simulator: kept[0] });
}

export function run(...args: Parameters<typeof start>) {
  const computer = start(...args);
  computer.run(2_000_000);
  if (computer.stop?.reason === "error") throw new LatchworkError(computer.stop.diagnostics);
  if (computer.stop?.reason !== "halt") throw new Error(`it did not halt, and printed ${computer.console.text}`);
  return computer;
}

export const outputOf = (...args: Parameters<typeof start>) => run(...args).console.text;
