// The figures of the report on the course's graphical simulator, read from its text.
import { describe, expect, test } from "vitest";
import { writeObject } from "../../machines/toolchain/object-code.ts";
import {
  GRAPHICAL,
  programOf,
  register,
  run,
  start,
  stepInstructions,
  threeBus,
  wordAt,
} from "../machines/three-bus/machine.ts";
import { latchwork, scratch } from "../support/cli.ts";
import { sharedText } from "../support/shared.ts";

const REPORT = sharedText("specs/three-bus-cpu-and-cache.txt");

/** The listing above a caption. */
const figure = (number) =>
  REPORT.slice(0, REPORT.indexOf(`\nFigure ${number}. `))
    .split("```")
    .at(-2);

/** The scan has moved some headings out of their listings, and fenced the rest. */
const APPENDIX = REPORT.split("Sample Definition of 12 Standard Instructions")[1]
  .split("Appendix 2")[0]
  .replaceAll("```", "");

describe("figure 1, the sum of 1 to 9", () => {
  const rows = Array.from(REPORT.matchAll(/^(.*)\t([\dA-F]{4}:\t[\da-f]{8}.*)$/gm));
  const source = rows.map((row) => row[1]).join("\n");
  const addressed = rows.map((row) => row[2]).join("\n");
  const prog = `${addressed.match(/[\da-f]{8}/g).join("\n")}\n`;

  test("assembles to the printed words", () => {
    const target = threeBus();
    expect(rows).toHaveLength(14);
    expect(writeObject(programOf(target, source), target)).toBe(prog);
  });

  test.each([
    ["assembly", "cycle", source],
    ["`address: word` lines", "event", addressed],
    ["a `prog` file", "cycle", prog],
  ])("as %s on the %s engine takes 42 instructions and leaves 0x2d at 0x48", (_, engine, text) => {
    const computer = run(threeBus(), text, engine);
    expect([computer.stop.reason, computer.instructions, wordAt(computer, 0x48)]).toEqual(["halt", 42, 0x2d]);
    expect([1, 2, 3, 4, 5].map((i) => register(computer, `r${i}`))).toEqual([0xa, 1, 0xa, 0x2d, 0]);
  });
});

function withRegisters(computer, registers) {
  for (const [name, value] of Object.entries(registers)) computer.writeRegister(name, BigInt(value));
  return computer;
}

test("figure 19's TRIPLE triples a register that is all three of its operands", () => {
  // The scan caught a text cursor after the dashes.
  const target = threeBus({ define: figure(19).replace("|", "") });
  const computer = withRegisters(start(target, "TRIPLE R1,R1,R1\nTRIPLE R2,R2,R3"), { r1: 14, r2: 5 });
  stepInstructions(computer, 2);
  expect([register(computer, "r1"), register(computer, "r3")]).toEqual([42, 10]);
});

describe.each([
  ["the appendix's definitions", { microcode: APPENDIX }],
  ["graphical.def", { options: { define: [GRAPHICAL] } }],
])("with %s", (_, files) => {
  const cached = (set = {}) => threeBus({ ...files, set: { CACHE_SIZE: "64", ...set } });

  test("each of the twelve instructions does its job, and only the ALU's set Z", () => {
    const text = `LD x,R1\nLD y,R2\nADD R1,R2,R3\nSUB R1,R2,R4\nAND R1,R2,R5\nOR R1,R2,R6\nNOT R1,R7\nMOV R0,R8
      PUSH R1\nPUSH R2\nPOP R9\nST R9,4(R1)\nLD 4(R1),R10\nBZ end\nMOV R1,R8\nend: HLT\ny: .WORD a0\nx: .WORD c0`;
    const computer = run(threeBus(files), text);
    const values = [3, 4, 5, 6, 7, 8, 9, 10].map((i) => register(computer, `r${i}`));
    expect(values).toEqual([0x160, 0x20, 0x80, 0xe0, 0xffffff3f, 0, 0xa0, 0xa0]);
    expect([register(computer, "sp"), wordAt(computer, 0xffc), computer.stop.reason]).toEqual([0xffc, 0xc0, "halt"]);
  });

  test("figure 20's addition misses once", () => {
    const computer = stepInstructions(withRegisters(start(cached(), "00000: 00010203"), { r1: 8, r2: 1 }));
    expect([computer.pc, register(computer, "r3"), computer.counters.get("cache_misses")]).toEqual([4, 9, 1]);
  });

  // The report's registers start at random. Its sums are taken to be 0 only in figure 27.
  test.each([
    [23, 1, undefined],
    [24, 1, undefined],
    [25, 1, "halt"],
    [26, 1, undefined],
    [27, 0, "halt"],
  ])("figure %i loops or halts", (number, r1, reason) => {
    const computer = stepInstructions(withRegisters(start(threeBus(files), figure(number)), { r1, r2: 2 }), 20);
    expect([computer.stop?.reason, computer.instructions]).toEqual([reason, reason ? 3 : 20]);
  });

  test("figure 28 loads by both addressing modes", () => {
    const computer = run(threeBus(files), figure(28));
    expect([computer.stop.reason, register(computer, "r1"), register(computer, "r3")]).toEqual(["halt", 4, 0xffe]);
  });

  test.each([
    ["fifo", [0x40, 0x60]],
    ["lru", [0x00, 0x60]],
  ])("figure 29 under %s keeps the right lines in set 0", (policy, kept) => {
    const computer = stepInstructions(start(cached({ CACHE_REPLACE: policy }), figure(29)), 5);
    const { memory } = computer.target;
    const lines = [...memory.cachesOver(memory.regions[0])[0].validLines(computer.simulator)];
    const inSet = lines.map(({ address }) => Number(address)).filter((address) => address % 32 === 0);
    expect(inSet.sort((a, b) => a - b)).toEqual(kept);
  });

  test.each([
    [30, "false", [7, 7, 7]],
    [30, "true", [0, 0, 7]],
    [31, "true", [0, 0, 0]],
  ])("figure %i with write-back %s reaches main memory when it says", (number, policy, expected) => {
    const computer = withRegisters(start(cached({ CACHE_WRITE_BACK: policy }), figure(number)), { r1: 7 });
    const { index } = computer.target.memory.regions[0];
    const stored = () => Number(stepInstructions(computer).simulator.readWord(index, 0x30 / 8).value >> 32n);
    expect([stored(), stored(), stored()]).toEqual(expected);
    expect(computer.program.warnings).toHaveLength(1);
  });
});

test("the cache alone makes figure 29's choices from a list of accesses", async () => {
  const path = scratch({ "list.txt": "0x00 0x40 0x00 0x60 0x00\n" });
  const hits = async (policy) => {
    const args = ["--size", "64", "--line", "8", "--ways", "2", "--replace", policy, "--json"];
    return JSON.parse((await latchwork("cache", path("list.txt"), ...args)).stdout).hits;
  };
  expect([await hits("fifo"), await hits("lru")]).toEqual([1, 2]);
});
