import { expect, test } from "vitest";
import { readProgram, writeObject } from "../../../machines/toolchain/object-code.ts";
import { pipelinedTrace, unpipelinedTrace } from "../../reference/mips-ecnu.ts";
import { seeded } from "../../support/seeded.ts";
import { expectReadOrRefused } from "../mips/machines.ts";
import { faultsOf, programOf } from "../toolchain/examples.ts";
import { bytesOf, computerOf, firstDifference, machine, reportText, SWEEP } from "./machines.ts";
import { ecnuProgram } from "./random-programs.ts";

const target = machine("mips-ecnu");
const read = (text) => readProgram({ read: () => new TextEncoder().encode(text), list: () => [] }, "in.txt", target);
const BREAK = "01010100000000000000000000001101";

test.each([
  ["simulation", "cycle", 20, pipelinedTrace],
  ["simulation", "event", 2, pipelinedTrace],
  ["unpipelined", "cycle", 4, unpipelinedTrace],
  ["unpipelined", "event", 1, unpipelinedTrace],
])("the report %s agrees with the model on the %s engine", (report, engine, count, model) => {
  for (let seed = 1; seed <= count * SWEEP; seed++) {
    const computer = computerOf(target, ecnuProgram(seed), { engine });
    const view = new DataView(bytesOf(computer).buffer);
    const words = Array.from({ length: view.byteLength / 4 }, (_, i) => view.getUint32(4 * i));
    const [found, expected] = firstDifference(reportText(computer, report), model(words), "Cycle:");
    expect(found, `seed ${seed}`).toBe(expected);
  }
});

test("a store may pass an older load, as the handout's rules allow", () => {
  const text = "ADDI R2, R0, #4\nLW R1, x - 4(R2)\nSW R0, x(R0)\nBEQ R1, R0, #0\nBREAK\nx: .word 7";
  const loaded = (report) =>
    /R00:\t0\t(\d+)[^R]*R08(?![\s\S]*R00)/.exec(reportText(computerOf(target, text), report))[1];
  expect([loaded("unpipelined"), loaded("simulation")]).toEqual(["7", "0"]);
});

test("object code and the disassembly both read back as the same program", () => {
  const program = programOf(target, ecnuProgram(1));
  const disassembly = reportText(computerOf(target, ecnuProgram(1)), "disassembly");
  const source = disassembly.replace(/^.*\t/gm, "").replace(/^-?\d/gm, ".word $&");
  for (const again of [read(writeObject(program, target)), read(disassembly), programOf(target, source)])
    expect(again.segments).toEqual(program.segments);
});

test("a line that is not 32 bits is refused where it stands", () => {
  expect(faultsOf(() => read(`${BREAK}\n\n ${BREAK.slice(1)}\n`))).toEqual(["3:2 bad-image"]);
  expect(faultsOf(() => read(`${BREAK}\n${BREAK}0`))).toEqual(["2:1 bad-image"]);
});

test.each([
  ["LW R1, 2(R0)\nBEQ R1, R0, #0\nBREAK", /load or a store that is unaligned.* 0x100/],
  ["ADDI R1, R0, #2\nJR R1", /jump to an unaligned address/],
  ["NOP", /illegal instruction at address 0x104/],
])("stops %j with an error", (text, message) => {
  const computer = computerOf(target, text);
  computer.run(100);
  expect(computer.stop.diagnostics[0].message).toMatch(message);
});

test("a damaged file is read or refused, and never crashes", () => {
  const below = seeded(1);
  const sample = new TextEncoder().encode(writeObject(programOf(target, ecnuProgram(2, 4)), target));
  for (let i = 0; i < 100; i++) {
    const bytes = sample.slice(0, below(2) ? undefined : below(sample.length));
    for (let n = below(4); n > 0; n--) bytes[below(bytes.length || 1)] = below(256);
    expectReadOrRefused(target, "in.txt", bytes);
  }
});
