import { describe, expect, test } from "vitest";
import { diskFiles } from "../../../cli/disk.ts";
import { LatchworkError } from "../../../hdl/diagnostics.ts";
import { readSource } from "../../../hdl/files.ts";
import { Disassembler } from "../../../machines/toolchain/disassembler.ts";
import { writeObject } from "../../../machines/toolchain/object-code.ts";
import { latchwork, scratch } from "../../support/cli.ts";
import { seeded } from "../../support/seeded.ts";
import { GRAPHICAL, programOf, register, run, threeBus, wordAt } from "./machine.ts";

const bundled = (name) => readSource(diskFiles, `latchwork:machines/three-bus/${name}`).text;
const objectOf = (target, text) => writeObject(programOf(target, text), target).trim().replaceAll("\n", " ");

describe("assembly", () => {
  test.each([
    ["ADD R1,R17,R31", "0001111f"],
    ["not r1, r2", "02010002"],
    ["LD 0x3c,R4", "0600ff04 0000003c"],
    ["LD -4(R1),R3", "0600e103 fffffffc"],
    ["ST R4,72", "0704ff00 00000048"],
    ["L: BR L\nBZ L\nBNZ L", "0800ff00 00000000 0801ff00 00000000 0802ff00 00000000"],
    ["PUSH R3\nPOP R4\nCALL 8\nRET\nHLT", "0a030000 0b000004 0c00ff00 00000008 0d000000 09000000"],
    ["P: .WORD\nQ: .WORD A, 10, -1, Q", "00000000 0000000a 00000010 ffffffff 00000004"],
  ])("%j is %s, and comes back from its disassembly", (text, words) => {
    const target = threeBus();
    expect(objectOf(target, text)).toBe(words);
    const listing = new Disassembler(target).listing(programOf(target, words.replaceAll(" ", "\n")));
    expect(objectOf(target, listing)).toBe(words);
  });

  test("a `.WORD` that is both a label and a number is refused", () => {
    expect(() => programOf(threeBus(), "A: .WORD A")).toThrow("`A` is both a name and a number");
  });

  test("the examples leave their sums", () => {
    const squares = run(threeBus(), bundled("programs/squares.asm"));
    expect([register(squares, "r6"), ...[0x68, 0x6c, 0x70, 0x74].map((at) => wordAt(squares, at))]).toEqual([
      30, 16, 9, 4, 1,
    ]);
    expect(wordAt(run(threeBus(), bundled("programs/sum.asm")), 0x3c)).toBe(45);
  });
});

describe("a new instruction", () => {
  test("needs only its definition, for `run`, `asm` and `disasm`", async () => {
    const path = scratch({ "a.asm": "LD n,R1\nTRIPLE R1,R2\nHLT\nn: .WORD e\n", prog: "0e010002\n" });
    const define = ["--define", "latchwork:machines/three-bus/programs/triple.def"];
    const { stdout } = await latchwork("run", "three-bus", path("a.asm"), ...define, "--json");
    expect(JSON.parse(stdout).registers.r2).toBe(42);
    expect((await latchwork("asm", "three-bus", path("a.asm"), ...define)).stdout).toContain("\n0e010002\n");
    expect((await latchwork("disasm", "three-bus", path("prog"), ...define)).stdout).toContain("TRIPLE R1, R2");
    expect((await latchwork("run", "three-bus", path("a.asm"))).stderr).toContain("`TRIPLE` is not an instruction");
  });

  test("has an address if it reads its second word, and a suffix for a mode that looks like another", () => {
    const actions = ["* inc_pc", "* move_via_s1 PC A", "* alu_copy false", "* move_via_d C MAR", "* read_memory"];
    const jump = [...actions, "f inc_sp", "d dec_sp", "* branch"].map((action, i) => `${i} ${action}\n`).join("");
    const target = threeBus({ define: `J 20\n${jump}` });
    expect(objectOf(target, "J 4\nJNZ.d 8")).toBe("2000ff00 00000004 2002df00 00000008");
  });

  test("replaces one with its mnemonic or its opcode", () => {
    const target = threeBus({ options: { define: [GRAPHICAL] } });
    expect(objectOf(target, "AND R1,R2,R3\nPUSH R1\nRET\nHLT")).toBe("02010203 09010000 0d000000 11000000");
    expect(() => programOf(threeBus({ define: "STOP 00\n1 * halt" }), "ADD R1,R2,R3")).toThrow("not an instruction");
  });
});

test.each([
  ["X 20\n1 * alu_ad true", /2:5: error.*expected an action.*alu_add/s],
  ["X 20\n1 * move_via_s1 PC B", /2:20: error.*expected A, but found `B`/],
  ["X 20\n1 * alu_add", /expected true or false, but found the end/],
  ["X 20\n1 * halt now", /expected the end of the line/],
  ["X 20\n1 halt", /expected `\*` or the hex digit/],
  ["X 20\n1 * alu_add true\n1 e alu_not true", /3:1: error.*two actions of timeframe 1 need the ALU.*:2:1/s],
  ["X 20\n1 * inc_pc\n1 * move_via_d C PC", /need PC/],
  ["X 20\n1 * branch\n1 * move_via_s1 SP A", /need the S1 bus/],
  ["X 20\n2 * inc_pc\n1 * halt", /timeframe 1 comes after 2/],
  ["X 20\n1 * halt\n---\nY 20\n1 * halt", /4:1: error.*X has this opcode already/],
  ["X 20\n1 * halt\n---\n2 * halt", /this action is in no definition/],
  ["X 200\n1 * halt", /expected an opcode/],
  ["X 20\n---", /X has no actions/],
  ["", /has no definitions/],
])("the definition %j is refused", (define, message) => {
  expect(() => threeBus({ define })).toThrow(message);
});

test("definitions that overfill the control store are refused", () => {
  const define = `X 20\n${Array.from({ length: 2000 }, (_, i) => `${i} * inc_pc\n`).join("")}`;
  expect(() => run(threeBus({ define }), "HLT")).toThrow("the control store's 2048 words are full");
});

test.each([
  ["00000: 09000000\n00006: 00000001", /2:1: error.*not a word's/],
  ["00000: 09000000\n00004: 0000001", /2:8: error.*`0000001` is not a word/],
  ["00000: 09000000\n00000001", /2:1: error.*is not an address/],
  ["00000: 9000000", /1:8: error.*`9000000` is not a word/],
  ["01000: 09000000", /no memory at address 0x1000/],
  ["09000000\n0600ff01 00000020", /2:10: error.*does not belong in a `prog` file/],
])("the program %j is refused", (text, message) => {
  expect(() => programOf(threeBus(), text)).toThrow(message);
});

test.each([
  ["00000000\n77000000", /prog:2:1: error.*no definition has this opcode and addressing mode at address 0x4/],
  ["MOV R1,R1\nPOP R1", /prog:2:1: error.*MAR is past the end of memory/],
  ["BR 0x1000", /the PC is past the end of memory/],
])("%j stops with an error", (text, message) => {
  expect(new LatchworkError(run(threeBus(), text).stop.diagnostics).message).toMatch(message);
});

test("a `prog` file without leading zeros is 32-bit words, whatever the width of memory", () => {
  expect(objectOf(threeBus({ set: { CACHE_SIZE: "64" } }), "9000000\n2d\n")).toBe("09000000 0000002d");
});

test("the reports give the dump, through a write-back cache, and each cycle's actions", async () => {
  const path = scratch({ prog: "02000001\n0701ff00\n10\n09000000\n0\n" });
  const report = async (...args) => (await latchwork("run", "three-bus", path("prog"), "--report", ...args)).stdout;
  const code = "Content of Memory:\n02000001\n0701ff00\n00000010\n09000000\n";
  const registers = `Content of the first  14  registers:\n00000000\nffffffff\n${"00000000\n".repeat(12)}`;
  expect(await report("dump", "--set", "CACHE_SIZE=64")).toBe(
    `${code}00000000\nFinal Result:\n${registers}${code}ffffffff\n`,
  );
  const actions = await report("actions");
  expect(actions).toMatch(/^ +1 +000 +NOT R0, R1 +ir=02000001\n +2 +move_via_s1 PC A; inc_pc +pc=00000004\n/);
  expect(actions).toMatch(/^ +10 +write_rf +r1=ffffffff$/m);
});

test("damaged files are read, or refused with a diagnostic", () => {
  const random = seeded(1);
  const pieces = [
    ..."\n \t:*-,()#;.e0f9\0é@",
    "---",
    "branch",
    "99999999999999999999",
    "constructor",
    "__proto__",
    ".WORD ",
  ];
  const damage = (text) => {
    const at = random(text.length);
    return text.slice(0, at) + (random(4) ? pieces[random(pieces.length)] : "") + text.slice(at + random(3) ** 3);
  };
  const plain = threeBus();
  const readers = [
    [bundled("programs/triple.def"), (define) => ((target) => target.dialect.microcode(target))(threeBus({ define }))],
    ["00000: 0600ff01 00000020\n00008: 09000000\n00020: 00000004\n", (text) => objectOf(plain, text)],
    ["0600ff01\n0000000c\n09000000\n00000004\n", (text) => objectOf(plain, text)],
    [bundled("programs/sum.asm"), (text) => objectOf(plain, text)],
  ];
  for (const [text, read] of readers) {
    const outcomes = new Set();
    for (let i = 0; i < 120; i++) {
      try {
        read(damage(i % 2 ? text : damage(text)));
        outcomes.add("read");
      } catch (error) {
        if (!(error instanceof LatchworkError)) throw error;
        outcomes.add("refused");
      }
    }
    expect(outcomes.size).toBe(2);
  }
});
