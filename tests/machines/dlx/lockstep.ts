// Runs one program on a DLX machine and on the plain model.
import { expect } from "vitest";
import { diskFiles } from "../../../cli/disk.ts";
import { flatten } from "../../../compiler/flatten.ts";
import { loadDesign } from "../../../machines/catalog.ts";
import { targetOf } from "../../../machines/dialects.ts";
import { assemble } from "../../../machines/toolchain/assembler.ts";
import { Computer, type ComputerOptions } from "../../../machines/toolchain/computer.ts";
import type { Target } from "../../../machines/toolchain/target.ts";
import { PlainDlx } from "../../reference/dlx.ts";

const targets = new Map<string, Target>();

/** Compiled once for each setting. */
export function dlx(name: string, settings: Record<string, unknown> = {}): Target {
  const set = Object.fromEntries(Object.entries(settings).map(([key, value]) => [key, String(value)]));
  const key = JSON.stringify([name, set]);
  const target = targets.get(key) ?? targetOf(flatten(loadDesign(name, { files: diskFiles, set })));
  targets.set(key, target);
  return target;
}

export function load(target: Target, text: string, options: ComputerOptions = {}) {
  return new Computer(target, { program: assemble({ path: "test.s", text }, target), input: "", ...options });
}

/** To the halt, which it must reach. */
export function run(target: Target, text: string, options: ComputerOptions = {}) {
  const computer = load(target, text, options);
  computer.run(20_000);
  expect(computer.stop).toEqual({ reason: "halt", status: 0 });
  return computer;
}

export function modelOf({ program, target }: Computer) {
  const bytes = new Uint8Array(0x10000);
  for (const { address, units } of program?.segments ?? []) bytes.set(units.map(Number), address);
  const isOn = (name) => /^(true|1)$/.test(target.machine?.params.get(name) ?? "");
  return new PlainDlx(bytes, program?.entry ?? 0, { delaySlot: isOn("DELAY_SLOT"), overflow: isOn("OVERFLOW") });
}

/** The registers that the machine has, and the start of the data. */
export function expectSameState(computer: Computer, model: PlainDlx, note = "") {
  const expected = [...model.r].map((value, n) => [`r${n}`, value]);
  const { registers } = computer;
  if (registers.has("f0")) expected.push(...[...model.f].map((value, n) => [`f${n}`, value]), ["fps", model.status]);
  const read = ({ value, unknown }) => (unknown ? "x" : Number(value));
  const addresses = Array.from({ length: 128 }, (_, i) => 0x1000 + i);
  expect(
    {
      ...Object.fromEntries(expected.map(([name]) => [name, read(registers.get(name))])),
      memory: addresses.map((address) => Number(computer.readUnit(address))).join(),
    },
    note,
  ).toEqual({ ...Object.fromEntries(expected), memory: addresses.map((at) => model.memory.getUint8(at)).join() });
}

export function expectSameEnd(target: Target, text: string, options: ComputerOptions = {}) {
  const computer = run(target, text, options);
  const model = modelOf(computer).run();
  expectSameState(computer, model, text);
  expect(computer.instructions).toBe(model.instructions);
  return computer;
}
