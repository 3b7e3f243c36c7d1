import { expect } from "vitest";
import { diskFiles } from "../../../cli/disk.ts";
import { flatten } from "../../../compiler/flatten.ts";
import type { Netlist } from "../../../compiler/netlist.ts";
import { overlayFiles } from "../../../hdl/files.ts";
import { loadDesign } from "../../../machines/catalog.ts";
import { targetOf } from "../../../machines/dialects.ts";
import { Computer } from "../../../machines/toolchain/computer.ts";
import { readProgram } from "../../../machines/toolchain/object-code.ts";
import type { Engine } from "../../../runtime/simulator.ts";
import { PlainEmma } from "../../reference/emma.ts";
import { seeded } from "../../support/seeded.ts";

const texts: Record<string, string> = {};
const files = { ...diskFiles, read: (path) => overlayFiles(diskFiles, texts).read(path) };
const netlists = new Map<string, Netlist>();

/** The machine with these texts for its `microcode` and `data` files. */
export function emma(name: string, given: Record<string, string> = {}) {
  const netlist = netlists.get(name) ?? flatten(loadDesign(name, { files }));
  netlists.set(name, netlist);
  for (const [option, text] of Object.entries(given)) texts[`${option}.mem`] = text;
  return targetOf(netlist, Object.fromEntries(Object.keys(given).map((option) => [option, [`${option}.mem`]])));
}

export function programOf(target, text: string) {
  texts["program.mem"] = text;
  return readProgram(files, "program.mem", target);
}

export function start(target, text: string, engine: Engine = "cycle") {
  const computer = new Computer(target, { program: programOf(target, text), engine });
  expect(computer.simulator.engine).toBe(engine);
  return computer;
}

export const signed = (computer: Computer, name: string) =>
  Number(BigInt.asIntN(32, computer.readRegister(name).value));

/** Compares the PC, the registers and the condition code after every instruction, and the memory at the end. */
export function lockstep(target, lines: readonly string[], engine: Engine) {
  const computer = start(target, lines.join("\n"), engine);
  const model = new PlainEmma(lines);
  while (!model.end) {
    const { pc } = model;
    model.step();
    computer.run(500, computer.wiring.retire?.step);
    const registers = Array.from(model.registers, (_, i) => signed(computer, `r${i}`));
    expect([computer.pc, ...registers].join(), `${pc}: ${lines[pc]}`).toBe([model.pc, ...model.registers].join());
    if (model.end) break;
    const seen = [computer.retired?.pc, signed(computer, "cc0"), signed(computer, "cc1")];
    expect(seen.join(), `${pc}: ${lines[pc]}`).toBe([pc, +(model.result !== 0), +(model.result < 0)].join());
  }
  expect(computer.stop?.reason).toBe(model.end === "out of range" ? "error" : "halt");
  expect(computer.counters.get("halts_at_255") ?? 0).toBe(+(model.end === "zero divisor"));
  const { index } = computer.regionAt(0, "data");
  for (const address of new Set([...model.data.keys(), ...computer.simulator.usedWords(index)]))
    if (Number(computer.readUnit(address)) !== (model.data.get(address) ?? 0) >>> 0)
      expect.fail(`word ${address} differs`);
  return computer;
}

/** Blocks that jump only forwards, and only to a block's start, inside a loop that R15 counts twice. */
export function randomProgram(seed: number, blocks: number, enhanced: boolean): string[] {
  const random = seeded(seed);
  const pick = (items) => items[random(items.length)];
  const r = () => `R${random(15)}`;
  const literal = () =>
    pick([0, 1, -1, 31, 32, 32767, -32768, 65535, random(40), random(65536) - 32768, random(65536)]);
  const operations = ["ADD", "SUB", "AND", "OR", "XOR", "SLL", "SRL", "SRA", ...(enhanced ? ["MUL"] : [])];
  const small = (to: string) => `SRAL ${to} ${r()} ${15 + random(12)}`;
  // `@` is the address of a later block, and `~` the distance to it.
  const makers = [
    ...Array(3).fill(() => [`${pick(operations)} ${r()} ${r()} ${r()}`]),
    ...Array(3).fill(() => [`${pick(operations)}L ${r()} ${r()} ${literal()}`]),
    () => [`LDL ${r()} ${literal()}`],
    () => [pick([`LD ${r()} ${literal()}`, `LDX ${r()} ${literal()}(${r()})`])],
    () => [pick([`ST ${literal()} ${r()}`, `STX ${literal()}(${r()}) ${r()}`])],
    () => [pick(["BEQZ ~", "BNEG ~"])],
    () => pick([["JUMP @"], ["BRANCH ~"], ["LDL R14 @", "JREG R14"]]),
  ];
  if (enhanced)
    makers.push(
      () => [`${pick(["OP1", "OP2"])} ${r()} ${r()} ${r()}`],
      () => [small("R13"), small("R14"), `ORL R14 R14 ${1 << random(8)}`, `DIV ${r()} R13 R14`],
      () => [small("R13"), `DIVL ${r()} R13 ${literal() || 3}`],
    );
  const fill = Array.from({ length: 14 }, (_, i) => [
    `LDL R${i + 1} ${literal()}`,
    `SLLL R${i + 1} R${i + 1} ${random(20)}`,
  ]);
  const body = Array.from({ length: blocks }, () => pick(makers)());
  const all = [["LDL R15 2", ...fill.flat()], ...body];
  const starts = [0];
  for (const block of all) starts.push(starts.at(-1) + block.length);
  const lines = all.flatMap((block, i) => {
    const target = starts[Math.min(i + 1 + random(4), all.length)];
    return block.map((line) => line.replace("@", target).replace("~", target - starts[i]));
  });
  return [...lines, "SUBL R15 R15 1", "BEQZ 2", `BRANCH ${starts[1] - lines.length - 2}`, "STOP"];
}

/** Instructions that put any 32-bit value in a register. */
export function constant(register: string, value: number): string[] {
  const low = (value << 16) >> 16;
  return [
    `LDL ${register} ${(value - low) >> 16}`,
    `SLLL ${register} ${register} 16`,
    `ADDL ${register} ${register} ${low}`,
  ];
}
