// A program's own variables, as its dialect names them: for the viewer, the debugger and `--report variables`.
import type { Computer } from "./computer.ts";
import type { Debugger } from "./debugger.ts";
import type { Report } from "./dialect.ts";
import { grouped } from "./notation.ts";

export interface Variable {
  readonly address: string;
  /** Empty if the program gives it none. */
  readonly name: string;
  readonly value: string;
}

/** The globals, one frame of the stack, or one block of the heap. */
export interface VariableGroup {
  readonly area: "Globals" | "Stack" | "Heap";
  readonly title?: string;
  readonly cells: readonly Variable[];
}

function variablesOf(computer: Computer): VariableGroup[] {
  return computer.target.dialect.variables?.(computer) ?? [];
}

/** Within an instruction the registers are half changed, so it gives the variables as they were before it. */
export function settledVariables(debug: Debugger): VariableGroup[] {
  const { computer, simulator } = debug;
  const isSettled = computer.instructions === 0 || (simulator.betweenCycles && computer.retired);
  if (isSettled || computer.stop?.reason === "halt") return variablesOf(computer);
  return debug.excursion(() => {
    debug.step("instruction", -1);
    return variablesOf(computer);
  });
}

export function variablesText(groups: readonly VariableGroup[]): string {
  const width = groups.flatMap(({ cells }) => cells).reduce((most, { name }) => Math.max(most, name.length), 0);
  const lines = groups.flatMap(({ area, title, cells }) => [
    title === undefined ? area : `${area}: ${title}`,
    ...cells.map(({ address, name, value }) => `  ${address}  ${name.padEnd(width)}  ${value}`),
  ]);
  return lines.length > 0 ? `${lines.join("\n")}\n` : "no variables are known here\n";
}

export const VARIABLES_REPORT: Report = {
  about: "the globals, the stack and the heap, at the deepest call and at the end",
  start(computer) {
    const stackPointer = (): bigint => computer.readRegister("sp").value;
    const depthOf = (groups: VariableGroup[]): number =>
      groups.reduce((sum, { area, cells }) => sum + (area === "Stack" ? cells.length : 0), 0);
    let deepest: { groups: VariableGroup[]; cycle: number } = { groups: [], cycle: 0 };
    let last = stackPointer();
    const seen = new Set<bigint>();
    return {
      cycle() {
        if (!computer.retired || stackPointer() === last) return;
        last = stackPointer();
        // The stack is no deeper than when its pointer was last here.
        if (seen.has(last)) return;
        const groups = variablesOf(computer);
        if (depthOf(groups) > 0) seen.add(last);
        if (depthOf(groups) > depthOf(deepest.groups)) deepest = { groups, cycle: computer.cycles };
      },
      text() {
        const { groups, cycle } = deepest;
        const first =
          groups.length > 0 ? `At the deepest, in cycle ${grouped(cycle)}:\n${variablesText(groups)}\n` : "";
        return `${first}At the end:\n${variablesText(variablesOf(computer))}`;
      },
    };
  },
};
