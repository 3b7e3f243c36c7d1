import { readFileSync } from "node:fs";
import { diskFiles } from "../../../cli/disk.ts";
import { flatten } from "../../../compiler/flatten.ts";
import { LatchworkError } from "../../../hdl/diagnostics.ts";
import { positionOf } from "../../../hdl/source.ts";
import { loadDesign } from "../../../machines/catalog.ts";
import { targetOf } from "../../../machines/dialects.ts";
import { assemble } from "../../../machines/toolchain/assembler.ts";
import { Computer, type ComputerOptions } from "../../../machines/toolchain/computer.ts";
import type { Target } from "../../../machines/toolchain/target.ts";
import { netlistOf } from "../../support/design.ts";

export const ENGINES = ["cycle", "event"] as const;

export function listingsOf(page: string, language: string) {
  const fences = readFileSync(page, "utf8").matchAll(/^```(\w*)\n([\s\S]*?)^```/gm);
  return [...fences].filter(([, kind]) => kind === language).map(([, , text]) => text);
}

/** The manual's accumulator machine, and its program. */
export const [ACC_LW] = listingsOf("docs/machines.md", "lw");
export const [SHIFT_ASM] = listingsOf("docs/machines.md", "asm");
export const acc = targetOf(netlistOf(ACC_LW));
export const dlxj = targetOf(flatten(loadDesign("dlxj", { files: diskFiles })));

export function dlxjProgram(name: string) {
  return readFileSync(`machines/dlxj/programs/${name}.asm`, "utf8");
}

export function programOf(target: Target, text: string) {
  return assemble({ path: "test.asm", text }, target);
}

export function computerOf(target: Target, text: string, options: ComputerOptions = {}) {
  return new Computer(target, { program: programOf(target, text), ...options });
}

/** Each fault as `LINE:COLUMN code`. */
export function faultsOf(action: () => unknown) {
  try {
    action();
  } catch (error) {
    if (!(error instanceof LatchworkError)) throw error;
    return error.diagnostics.map(({ span, code }) =>
      span ? `${Object.values(positionOf(span)).join(":")} ${code}` : code,
    );
  }
  return [];
}
