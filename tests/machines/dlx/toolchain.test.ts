import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { diskFiles } from "../../../cli/disk.ts";
import { LatchworkError } from "../../../hdl/diagnostics.ts";
import { overlayFiles } from "../../../hdl/files.ts";
import { delaySlotCaveat } from "../../../machines/dlx/toolchain/delay-slots.ts";
import { assembleMicroprogram } from "../../../machines/dlx/toolchain/microprogram.ts";
import { originOf } from "../../../machines/dlx/toolchain/origin.ts";
import { printf } from "../../../machines/dlx/toolchain/printf.ts";
import { assemble } from "../../../machines/toolchain/assembler.ts";
import { Disassembler } from "../../../machines/toolchain/disassembler.ts";
import { readProgram, writeObject } from "../../../machines/toolchain/object-code.ts";
import { latchwork, latchworkWith, scratch } from "../../support/cli.ts";
import { seeded } from "../../support/seeded.ts";
import { faultsOf, programOf } from "../toolchain/examples.ts";
import { dlx, load, run } from "./lockstep.ts";
import { randomProgram } from "./random-program.ts";

const target = dlx("dlx-hardwired");
const wordsOf = (text) => writeObject(programOf(target, text), target).match(/^[\da-f]{8}$/gm);
const register = (computer, name) => Number(computer.readRegister(name).value) | 0;

describe("the assembler", () => {
  test.each([
    ["add r1,r2,r3", "00430820"],
    ["addi r1,r0,10", "2001000a"],
    ["lw r1,4(r2)", "8c410004"],
    ["sw 4(r2),r1", "ac410004"],
    ["addd f2,f2,f4", "04441004"],
    ["here: bnez r1,here", "1420fffc"],
    ["trap #0", "44000000"],
    ["nop", "00000000"],
    ["mult f1,f2,f3", "0443080e"],
    ["MULT R1,R2,R3", "00430818"],
    ["add $14,r14,#-16", "21cefff0"],
    ["sequ r1,r2,7", "c0410007"],
    ["lw r1,(r2)", "8c410000"],
    ["sd 010 (r2),f2", "bc420008"],
    ["lw r1,(1+1)*4", "8c010008"],
    ["lhi r1,((memSize-4)>>8)&0xffff", "3c0100ff"],
    ["j r31", "4be00000"],
    [".byte 1\n.float 1.5", "01000000 3fc00000"],
    ['.asciiz "a;\\12"\n.double -2', "613b0a00 c0000000 00000000"],
    [
      ".DATA\nface = 1000\n.CODE\nLW R1, FACE(R0)\nADDI R1,R0,#-10\nORI R1,R0,$101\nADDI R1,R0,FFF0",
      "8c011000 2001fff6 34010005 2001fff0",
    ],
  ])("encodes %j", (text, words) => expect(wordsOf(text).join(" ")).toBe(words));

  test.each([
    ["addd f1,f2,f4", "1:6 bad-operand"],
    ["addi r1,r0,32768", "1:12 out-of-range"],
    ["ori r1,r0,-1", "1:11 out-of-range"],
    ["sw r1,4(r2)", "1:6 bad-operand"],
    ["addi r1,r0,09", "1:12 bad-expression"],
    [".double one", "1:9 bad-operand"],
    ["j nowhere", "1:3 unknown-symbol"],
  ])("refuses %j", (text, fault) => expect(faultsOf(() => programOf(target, text))).toEqual([fault]));

  test("reads back what the disassembler writes", () => {
    const vectors = "addsv v1, f2, v15\nlvws v1, (r1, r2)\nsvi (r1 + v2), v3\npop r1, vm\nmovi2s vlr, r3\nsync\n";
    const program = programOf(target, randomProgram(3, { length: 300 }) + vectors);
    const again = programOf(target, new Disassembler(target, program).listing(program));
    expect(wordsOf(randomProgram(3, { length: 300 }) + vectors)).toEqual(
      writeObject(again, target).match(/^[\da-f]{8}$/gm),
    );
  });

  test.each([
    ["_main: nop", "dlxsim"],
    ["mult f1,f2,f3", "dlxsim"],
    ["main: multu r1,r2,r3", "windlx"],
    [".CODE\nMULT F1,F2,F3", "darc2"],
    ["main: nop ; as _main: with memSize", undefined],
    ["_main: div r1,r2,r3", undefined],
  ])("takes %j to be for %s", (text, origin) => expect(originOf(target, [{ path: "a.s", text }])).toBe(origin));

  test("keeps a label to its file unless it is exported", () => {
    const sources = ["loop: j shared\nj hidden", ".global shared\nshared:\nhidden:\nloop: j loop"].map((text, i) => ({
      path: `${i}.s`,
      text,
    }));
    expect(faultsOf(() => assemble(sources, target))).toEqual(["2:3 unknown-symbol"]);
  });
});

test("the dialect sets the delay slot and the link address, and several files make a program", async () => {
  const path = scratch({ "a.s": "main: jal f\naddi r2,r0,1\ntrap 0", "b.s": ".global f\nf: trap 0" });
  async function linkAndSlot(...more) {
    const { stdout } = await latchwork("run", "dlx-hardwired", path("a.s"), path("b.s"), "--json", ...more);
    const { r31, r2 } = JSON.parse(stdout).registers;
    return [r31, r2];
  }
  expect(await linkAndSlot()).toEqual([0x104, 0]);
  expect(await linkAndSlot("--dialect", "dlxsim")).toEqual([0x108, 1]);
  expect((await latchwork("run", "dlx-hardwired", "--dialect", "dlxsin")).stderr).toContain("did you mean `dlxsim`");
  expect((await latchwork("asm", "dlxj", path("a.s"), path("b.s"))).status).toBe(2);
});

describe("the traps", () => {
  const call = (number, name) => `addi r14, r0, ${name}\ntrap ${number}\n`;
  const copy = `.data\npath: .asciiz "notes.txt"\nopen: .word path, 0, 0\nin: .word 0, 0x2000, 64\nout: .word 1, 0x2000, 0
    .text\n${call(1, "open")}sw in, r1\n${call(3, "in")}sw out+8, r1\n${call(4, "out")}${call(2, "in")}trap 0`;

  test("read gives a line at a time, and waits for it", () => {
    const computer = load(target, copy.replace("sw in, r1", ""), { input: undefined });
    computer.run(1000);
    expect(computer.stop?.reason).toBe("input");
    computer.supply("one\ntwo\n");
    computer.run(1000);
    expect([computer.stop?.reason, computer.console.text]).toEqual(["halt", "one\n"]);
  });

  test("only a file that the user named opens, and only for reading", async () => {
    const path = scratch({ "copy.s": copy, "notes.txt": "secret\n" });
    expect((await latchworkWith({}, "run", "dlx-hardwired", path("copy.s"), "--file", path("notes.txt"))).stdout).toBe(
      "secret\n",
    );
    const files = overlayFiles(diskFiles, { "notes.txt": "secret\n" });
    const opened = (options, text) =>
      register(run({ ...target, files, options }, text.replace("sw in, r1", "trap 0")), "r1");
    expect(opened({}, copy)).toBe(-1);
    expect(opened({ file: ["notes.txt"] }, copy)).toBe(3);
    expect(opened({ file: ["notes.txt"] }, copy.replace("path, 0", "path, 2"))).toBe(-1);
    const missing = await latchwork("run", "dlx-hardwired", path("copy.s"), "--file", path("none.txt"));
    expect([missing.status, missing.stderr]).toEqual([1, expect.stringContaining("there is no file")]);
  });

  test.each([
    ["%d %u %5d|%-4d|%05d %+d", [-1, -1, 42, 7, -42, 1], "-1 4294967295    42|7   |-0042 +1"],
    ["%x %#X %o %c%% %.3s %*d", [255, 255, 8, 65, "abcdef", 3, 1], "ff 0XFF 10 A% abc   1"],
    ["%f %.0f %e %g %G %7.2f", [1.5, 2.5, 1234.5, 0.0001, 1e20, -1], "1.500000 2 1.234500e+03 0.0001 1E+20   -1.00"],
  ])("printf writes %j as C does", (format, values, text) => {
    const rest = [...values];
    const double = () => new BigUint64Array(Float64Array.of(rest.shift()).buffer)[0];
    expect(printf(format, { word: () => rest.shift() >>> 0, string: () => rest.shift(), double })).toBe(text);
  });

  test.each([
    ["trap 7", "trap 7"],
    ["lhi r14, 1\ntrap 5", "no memory at 0x10000"],
  ])("%j ends the run with an error", (text, message) => {
    const computer = load(target, text);
    computer.run(100);
    expect(computer.stop.diagnostics[0].message).toContain(message);
  });

  test("a program with no trap ends after its last instruction", () => {
    expect(register(run(target, ".CODE\nADDI R1,R0,10\nBNEZ R1,END\nADDI R1,R0,1\nEND:"), "r1")).toBe(16);
  });
});

describe("the microassembler", () => {
  const STOCK = readFileSync("machines/dlx/dlx.micro", "utf8");
  const micro = dlx("dlx-micro");

  test("lets the manual's routine add an instruction", () => {
    const [, routine] = /```micro\n([\s\S]*?)```/.exec(readFileSync("machines/dlx/README.md", "utf8"));
    const files = overlayFiles(diskFiles, { "mine.micro": STOCK + routine });
    const program = "addi r1, r0, 6\naddi r2, r0, -7\nmult r3, r1, r2\ntrap 0";
    expect(register(run({ ...micro, files, options: { microcode: ["mine.micro"] } }, program), "r3")).toBe(-42);
    const stock = load(micro, program);
    stock.run(100);
    expect(stock.stop.diagnostics[0].message).toContain("an instruction that this machine lacks at address 0x108");
  });

  test.each([
    ["a: C <- A + A; goto a", "1:4"],
    ["a: C <- A; Temp <- B; goto a", "1:12"],
    ["a: C <- 32; goto a", "1:4"],
    ["a: goto b", "1:4"],
    ["a: C <- A", "1:4"],
    ["a: goto a\ntable 1: lw lq -> a", "2:13"],
    ["a: goto a\ntable 1: lw 0x23 -> a", "2:13"],
    ["a: goto a\ntable 4: lw -> a", "2:1"],
  ])("refuses %j", (text, place) => {
    expect(faultsOf(() => assembleMicroprogram({ path: "m", text }, micro))).toEqual([`${place} bad-microcode`]);
  });

  test("and the assembler meet damaged text with nothing but diagnostics", () => {
    const below = seeded(9);
    const junk = [..."\n\t ;:,()#$\"'\\<->=/09é\0", "r32", ".data", "table", "constructor", "__proto__", "1e999"];
    const source = readFileSync("machines/dlx/programs/mean.s", "utf8");
    let refused = 0;
    for (let round = 0; round < 300; round++) {
      let text = [STOCK, source, `.code\n${source}`][round % 3];
      for (let edit = 0; edit < 3; edit++) {
        const at = below(text.length);
        text = text.slice(0, at) + junk[below(junk.length)] + text.slice(at + below(6));
      }
      try {
        (round % 3 === 0 ? assembleMicroprogram : assemble)({ path: "m", text }, micro);
      } catch (error) {
        expect(error, text).toBeInstanceOf(LatchworkError);
        refused++;
      }
    }
    expect(refused).toBeGreaterThan(150);
  });
});

describe("a program that may have been written for delay slots", () => {
  const LOOP = "addi r1,r0,3\nloop: subi r1,r1,1\nbnez r1,loop\naddi r2,r2,1\ntrap 0\n";

  test.each([
    ["dlx-pipe", LOOP, [], /a\.s:4:1: .* no delay slot.* --dialect dlxsim/],
    ["dlx-hardwired", LOOP, [], /no delay slot/],
    ["dlx-pipe", `_main: ${LOOP}`, []],
    ["dlx-pipe", LOOP, ["--dialect", "windlx"]],
    ["dlx-pipe", LOOP, ["--set", "DELAY_SLOT=true"]],
    ["dlx-pipe", LOOP.replace("addi r2", "NOP\naddi r2"), []],
    ["dlx-pipe", LOOP.replace("trap", "j done\ndone: trap"), []],
  ])("gets a note only where that is in doubt (%#)", async (machine, text, flags, note = undefined) => {
    const { status, stderr } = await latchwork("run", machine, scratch({ "a.s": text })("a.s"), ...flags);
    expect(status).toBe(0);
    if (note) expect(stderr).toMatch(note);
    else expect(stderr).not.toContain("DLXsim");
  });

  test("is not among the bundled ones", () => {
    const vector = dlx("dlxv");
    const paths = diskFiles.list("latchwork:machines/dlx/programs");
    const caveats = paths.map((path) => delaySlotCaveat(readProgram(diskFiles, path, vector), vector));
    expect(new Set(caveats)).toEqual(new Set([undefined]));
  });
});
