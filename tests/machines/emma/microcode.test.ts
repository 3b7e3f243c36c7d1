import { readdirSync, writeFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { diskFiles } from "../../../cli/disk.ts";
import { LatchworkError } from "../../../hdl/diagnostics.ts";
import { readSource } from "../../../hdl/files.ts";
import { positionOf } from "../../../hdl/source.ts";
import { readData, readMicrocode, writeMicrocode } from "../../../machines/emma/memory-files.ts";
import { microprogramOf } from "../../../machines/toolchain/microcode.ts";
import { latchwork, scratch } from "../../support/cli.ts";
import { seeded } from "../../support/seeded.ts";
import { emma, programOf, signed, start } from "./lockstep.ts";

const bundled = (path) => readSource(diskFiles, `latchwork:machines/emma/${path}`).text;
const STARTER = readSource(diskFiles, "latchwork:machines/exercises/microcode/starter.mem").text;

/** Runs ADD with these words as its routine. Each word stands on the line of its address. */
function runRoutine(name, origin, words, program = "ADD R1 R2 R3\nSTOP") {
  const lines = Array(origin).fill("- 00000000 0");
  lines[0] = "JUMP 20030000 0";
  lines[10] = `ADD 10300000 ${origin}`;
  lines.push(...words.split(", ").map((word) => `- ${word}${word.includes(" ") ? "" : " 0"}`));
  const computer = start(emma(name, { microcode: lines.join("\n") }), program);
  computer.run(200);
  return computer;
}

function faultOf(action) {
  try {
    action();
  } catch (error) {
    if (!(error instanceof LatchworkError)) throw error;
    const [{ message, span }] = error.diagnostics;
    return `${span ? positionOf(span).line : "-"}: ${message}`;
  }
}

describe("faulty microcode", () => {
  test.each([
    ["00D02000, 400000E0, 000D4000", 41, "two sources on BUS1: the literal and RS1"],
    ["20D00900, 400000E0, 000D4000", 41, "two sources on BUS1: the literal and MBR"],
    ["20D02900, 000000E0, 000D4000", 40, "two sources on BUS1: RS1 and MBR"],
    ["00D03000, 200000E0, 000D4000", 41, "two sources on BUS2: the literal and a register"],
    ["00D000D0, 200000E0, 000D4000", 41, "two sources on BUS2: the literal and the ALU"],
    ["00D010D0, 000000E0, 000D4000", 40, "two sources on BUS2: a register and the ALU"],
    ["00DD0000, 00D00000, 00000000", 41, "a new instruction clashes with an address from the MPC"],
    ["00003000, 000000E0, 000D4000", 41, "the routine ends without sending the PC to the instruction memory"],
    ["00D03000, 000000C0, 000D4000", 42, "RD is written, but the word before sends no ALU result"],
    ["00D03000, 000000E9, 000D4000", 41, "the microword sets a bit that its format does not use"],
    ["10700000", 40, "the MPC is told to add both 1 and the operand"],
    ["200F0000", 40, "the PC is told to add both 1 and BUS2"],
    ["00300000 50", 40, "the MPC is told to add an operand that it is not sent"],
    ["10300000 128", 40, "the MPC is sent past the last of the 128 microwords"],
  ])("%s is reported at %d: %s", (words, address, cause) => {
    const [{ message, span }] = runRoutine("emma1", 40, words).stop.diagnostics;
    expect(message).toContain(`${cause}, at microaddress ${address},`);
    expect(positionOf(span).line).toBe(address + 1);
  });

  test("RS2 and RD cannot share BUS2", () => {
    const { stop } = runRoutine("emma2", 128, "00009000, 000D0000");
    expect(stop.diagnostics[0].message).toContain("two sources on BUS2: RS2 and RD, at microaddress 128,");
  });

  test("an instruction with no routine is reported at its entry, and a missing STOP where it should be", () => {
    const messageOf = (program) => runRoutine("emma1", 40, "000D0000", program).stop.diagnostics[0].message;
    expect(messageOf("SUB R1 R2 R3")).toContain("this instruction has no microcode, at microaddress 12,");
    expect(messageOf("ADD R1 R2 R3")).toContain("there is no instruction at address 0x1,");
  });
});

describe("the sequencer", () => {
  // The condition code starts as zero and not negative. The first word adds 1 to the PC if it passes.
  test.each([
    ["0", true],
    ["A", true],
    ["9", false],
    ["6", false],
    ["5", true],
    ["E", true],
  ])("condition digit %s passes: %s; the MPC goes on either way", (digit, passes) => {
    const computer = runRoutine("emma1", 40, `0${digit}DC0000, 00000000, 000D0000`, "ADD R1 R2 R3\nSTOP\nSTOP");
    expect([computer.stop.reason, computer.pc]).toEqual(["halt", passes ? 2 : 1]);
  });

  test("a relative branch counts from the word in its slot, which does not run", () => {
    const computer = runRoutine("emma1", 40, "10B00000 2, 000C0000, 000C0000, 000D0000");
    expect([computer.stop.reason, computer.pc, computer.counters.get("branch_slots")]).toEqual(["halt", 1, 2]);
  });

  test("a condition sees the ALU's work of two words before", () => {
    const words = "00D0000F, 06D0000F, 06D0000F, 00000000, 000D0000";
    expect(BigInt.asIntN(8, runRoutine("emma2", 128, words).readRegister("d").value)).toBe(-2n);
  });
});

describe("files", () => {
  const microcode = (text) => readMicrocode({ path: "m.mem", text }, emma("emma1"));
  const data = (text) => readData({ path: "d.mem", text }, 3);

  test.each([
    ["a 00000000", "1: the line for address 0 needs 3 fields, but has 2"],
    ["a 00000000 0\n\na 00D0000 0", "3: `00D0000` at address 1 is not eight hex digits"],
    ["a 00000000 256", "1: `256` is out of range"],
    ["a 00000000 1.5", "1: `1.5` is not a whole number"],
    ["a 00000000 b", "1: no line has the label `b`"],
    ["a 00000000 a\na 00000000 0", "1: `a` labels both address 0 and address 1"],
    ["a 00000000 0\n.org 0\nb 00000000 0", "3: address 0 is filled already, by m.mem:1"],
    [".org 127\na 00000000 0\nb 00000000 0", "3: emma1 has only 128 microwords"],
    ['.include "m.mem"', "1: m.mem is included already"],
    ["// nothing", "-: m.mem has no microwords"],
  ])("the microcode %j is refused", (text, fault) => expect(faultOf(() => microcode(text))).toContain(fault));

  test("a faulty .org is one fault, however many lines follow it", () => {
    const diagnostics = [expect.objectContaining({ message: "`128` is out of range" })];
    expect(() => microcode(bundled("microcode/emma1.mem").replace(".org 32", ".org 0\n.org 128"))).toThrow(
      expect.objectContaining({ diagnostics }),
    );
  });

  test("data is a signed or unsigned decimal word to a line", () => {
    expect(data("-1\n 4294967295 ; all ones\n+7\n")).toEqual([0xffffffffn, 0xffffffffn, 7n]);
    expect(faultOf(() => data("1\n2 3"))).toBe("2: `2 3` is not a whole number");
    expect(faultOf(() => data("4294967296"))).toBe("1: `4294967296` is out of range");
    expect(faultOf(() => data("1\n2\n3\n4"))).toBe("4: the data memory has only 3 words");
    const computer = start(emma("emma1", { data: "10\n-20" }), "LD R1 1\nLD R2 5\nSTOP");
    computer.run(100);
    expect([signed(computer, "r1"), signed(computer, "r2")]).toEqual([-20, 0]);
  });

  test("a branch's number or constant is a distance, and its label a place", () => {
    const { segments } = programOf(
      emma("emma1"),
      "n = 3\nSTOP\nback: BEQZ 3\nbneg n\nBEQZ back\nBRANCH .\nstx -1(r2), r3",
    );
    expect(segments[0].units.slice(1)).toEqual([0x820000003n, 0x830000003n, 0x82000fffen, 0x810000000n, 0x89032ffffn]);
  });

  test("the plain HASE form of the microcode reads back the same", () => {
    const whole = microprogramOf(emma("emma2"));
    const text = writeMicrocode(whole);
    expect(text).toMatch(/^(\S+ [\dA-F]{8} -?\d+\n)+$/);
    const filled = ({ contents }) => new Map([...[...contents.values()][0]].filter(([, word]) => word !== 0n));
    expect(filled(readMicrocode({ path: "plain.mem", text }, emma("emma2")))).toEqual(filled(whole));
  });

  test.each([
    ["microcode", `${STARTER}.org 100\nlast 00D0000C -1`, microcode],
    ["data", "1\n-20\n300\n", data],
    ["program", bundled("programs/sum.asm"), (text) => programOf(emma("emma1"), text)],
  ])("a mutated %s file is read, or refused with a diagnostic", (_, text, read) => {
    const random = seeded(10);
    const pieces = [
      "",
      "\n",
      " ",
      "-",
      "F",
      "9",
      "//",
      ".org ",
      '.include "',
      '"',
      "\0",
      "é",
      "(",
      "1e999",
      "9".repeat(30),
    ];
    const outcomes = Array.from({ length: 150 }, () => {
      let mutant = text;
      for (let edits = 1 + random(3); edits > 0; edits--) {
        const at = random(mutant.length);
        mutant = mutant.slice(0, at) + pieces[random(pieces.length)] + mutant.slice(at + random(4));
      }
      return faultOf(() => read(mutant)) === undefined;
    });
    expect(new Set(outcomes).size).toBe(2);
  });
});

test.each([
  ["emma1", ["JUMP", "LD"], 26],
  ["emma2", [], 6],
])("the %s exercise tells which instructions work", async (name, atFirst, count) => {
  const path = scratch();
  await latchwork("new", path("mine"), "--from", `${name}-exercise`);
  const passing = async () => {
    const { stdout } = await latchwork("test", path(`mine/${name}-exercise.lw`));
    return Array.from(stdout.matchAll(/^ok .*: (.*)/gm), ([, title]) => title);
  };
  expect(await passing()).toEqual(atFirst);
  expect(readdirSync(path("mine/microcode"))).toEqual(["starter.mem"]);
  writeFileSync(path("mine/microcode/emma1.mem"), bundled("microcode/emma1.mem"));
  writeFileSync(path("mine/microcode/starter.mem"), bundled(`microcode/${name}.mem`));
  expect(await passing()).toHaveLength(count);
});

test.each(["", "// nothing yet\n\n"])("a .mem program with no instruction is refused: %j", async (text) => {
  const { status, stderr } = await latchwork("run", "emma1", scratch({ "empty.mem": text })("empty.mem"));
  expect(status).not.toBe(0);
  expect(stderr).toContain("empty.mem has no instructions or data");
});
