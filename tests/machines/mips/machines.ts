import { readFileSync } from "node:fs";
import { expect } from "vitest";
import { diskFiles } from "../../../cli/disk.ts";
import { flatten } from "../../../compiler/flatten.ts";
import { LatchworkError } from "../../../hdl/diagnostics.ts";
import { loadDesign } from "../../../machines/catalog.ts";
import { targetOf } from "../../../machines/dialects.ts";
import { hasDelaySlot, orderOf } from "../../../machines/mips/toolchain/layout.ts";
import type { Computer } from "../../../machines/toolchain/computer.ts";
import { readProgram, wordsOf } from "../../../machines/toolchain/object-code.ts";
import type { Target } from "../../../machines/toolchain/target.ts";
import { MipsModel } from "../../reference/mips.ts";
import { computerOf } from "../toolchain/examples.ts";
import { WINDOW } from "./random-program.ts";

const compiled = new Map<string, Target>();

/** As in `mips("pipe FORWARDING=false")`. */
export function mips(description: string) {
  const [name, ...settings] = description.split(" ");
  const set = Object.fromEntries(settings.map((setting) => setting.split("=")));
  const target = compiled.get(description) ?? targetOf(flatten(loadDesign(`mips-${name}`, { files: diskFiles, set })));
  compiled.set(description, target);
  return target;
}

export const bundled = (name: string) => readFileSync(`machines/mips/programs/${name}`, "utf8");

export function run(description: string, text: string, input = "") {
  const computer = computerOf(mips(description), text, { input });
  computer.run(500_000);
  return computer;
}

export const register = (computer: Computer, name: string) => Number(computer.readRegister(name).value);

export function modelOf(computer: Computer) {
  const { target, program } = computer;
  const model = new MipsModel(computer.pc, {
    delaySlot: hasDelaySlot(target),
    big: orderOf(target) === "big",
    vector: 0x80000180,
    mapped: (address) => address >= 0xffff0000 || target.memory.find("data", address) !== undefined,
  });
  for (const { address, units } of program.segments)
    for (const [i, unit] of units.entries()) model.bytes.set(address + i, Number(unit));
  for (let i = 0; i < 32; i++) model.r[i] = register(computer, `r${i}`);
  return model;
}

export function expectSameData(computer: Computer, model: MipsModel) {
  const window = Array.from({ length: WINDOW }, (_, i) => model.r[16] + i);
  expect(window.map((at) => Number(computer.readUnit(at)))).toEqual(window.map((at) => model.bytes.get(at) ?? 0));
  expect(register(computer, "hi")).toBe(Number(model.pair >> 32n));
  expect(register(computer, "lo")).toBe(Number(model.pair & 0xffffffffn));
  expect(computer.console.text).toBe(model.output);
}

/** Compares the address and the registers after every instruction, and memory at the end. */
export function lockstep(computer: Computer) {
  const model = modelOf(computer);
  const registers = computer.wiring.registers.slice(0, 32);
  while (!computer.stop && computer.cycles < 100_000) {
    computer.run(1);
    if (!computer.retired) continue;
    const expected = [model.step(), ...model.r];
    const found = [computer.retired.pc, ...registers.map((one) => Number(computer.readRegister(one).value))];
    if (found.some((value, i) => value !== expected[i]))
      expect(found, `at ${expected[0].toString(16)}`).toEqual(expected);
  }
  expect([computer.stop, model.halted]).toEqual([{ reason: "halt", status: 0 }, true]);
  expectSameData(computer, model);
  return model;
}

/** Any other error would reach the user as a stack trace. */
export function expectReadOrRefused(target: Target, path: string, bytes: Uint8Array) {
  const files = { read: (name: string) => (name === path ? bytes : undefined), list: () => [] };
  try {
    wordsOf(readProgram(files, path, target), target);
  } catch (error) {
    if (!(error instanceof LatchworkError)) throw error;
    expect(error.diagnostics[0].help).toBeTruthy();
  }
}
