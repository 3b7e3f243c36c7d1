import { describe, expect, test } from "vitest";
import { overlayFiles } from "../../../hdl/files.ts";
import { Computer } from "../../../machines/toolchain/computer.ts";
import { Debugger } from "../../../machines/toolchain/debugger.ts";
import { Disassembler } from "../../../machines/toolchain/disassembler.ts";
import { readProgram, wordsOf, writeObject } from "../../../machines/toolchain/object-code.ts";
import { latchwork, scratch } from "../../support/cli.ts";
import { seeded } from "../../support/seeded.ts";
import { faultsOf, programOf } from "../toolchain/examples.ts";
import { bundled, expectReadOrRefused, mips, register, run } from "./machines.ts";
import { randomProgram } from "./random-program.ts";

const single = mips("single");
const read = (path: string, text: string, target = single) =>
  readProgram(overlayFiles(target.files, { [path]: text }), path, target);
const messageOf = ({ stop }: Computer) => (stop.reason === "error" ? stop.diagnostics[0].message : stop.reason);

describe("source text", () => {
  test("MARS's macros, .eqv, continued lists and system calls", () => {
    const text = `
      .eqv COUNTER $t0
      .macro call(%number)
        li $v0, %number
        syscall
      .end_macro
      .macro say(%text)
        .data
        words: .asciiz %text
        .text
        la $a0, words
        call(4)
      .end_macro
      .data
      list: .word 1, 2,
            3 : 2
            -5
      .text
      say("a, b; ")
      say ("COUNTER ")
      subi COUNTER, $zero, -16
      lw $a0, list(COUNTER)
      call 34
      call(36)`;
    expect(run("single", text).console.text).toBe("a, b; COUNTER 0xfffffffb4294967291");
  });

  test("unaligned halves, and coprocessor 0 through memory, in both byte orders", () => {
    const text = "li $8, 0x8765; ush $8, 1($gp); ulh $9, 1($gp); lbu $10, 1($gp); lwc0 $14, ($gp); swc0 $14, 8($gp)";
    for (const [machine, first] of [
      ["single", 0x65],
      ["single DELAY_SLOT=true ORDER=big", 0x87],
    ] as const) {
      const computer = run(machine, `${text}; lbu $11, 9($gp)`);
      expect([8, 9, 10, 11].map((i) => register(computer, `r${i}`))).toEqual([0x8765, 0xffff8765, first, first]);
    }
  });

  test("an included file, and a routine and a handler in files of their own", async () => {
    const path = scratch({
      "main.s": '.include "lib/numbers.s"\nmain: li $a0, ANSWER\nj stop',
      "stop.s": "stop: break",
      "lib/numbers.s": "ANSWER = 6 * 7",
      "trap.s": ".ktext 0x80000180\nli $v0, 1; syscall; li $v0, 10; syscall",
    });
    const result = await latchwork("run", "mips-single", path("main.s"), path("stop.s"), "--with", path("trap.s"));
    expect(result).toMatchObject({ status: 0, stdout: "42" });
  });

  test.each([
    ["add $t0, $t1, $t99", "1:15 bad-operand"],
    ["beq $t0, 5, nowhere", "1:1 unknown-symbol"],
    ["beq $t0, main\nmain:", "1:10 bad-operand"],
    ["lw $t0, missing($t1)", "1:9 unknown-symbol"],
    ["lw $t0, $t1", "1:9 bad-operand"],
    ["la $t0", "1:4 bad-operand"],
    ["sll $t0, $t0, 32", "1:15 out-of-range"],
    ["li $t0, 0x100000000", "1:9 out-of-range"],
    [".data\n.byte 256", "2:7 out-of-range"],
    [".data\n.float one", "2:8 bad-operand"],
    [".data\nmain: li $t0, 1\nli $t0, 2", "2:7 wrong-section"],
    [".macro m\nnop", "1:1 unclosed-block"],
    [".macro m\nm\nm\n.endm\nm", "2:1 too-large"],
    [".macro m(%a)\n.end_macro\nm", "3:1 bad-operand"],
    ['.include "none.s"', "1:10 missing-file"],
  ])("%j is refused", (text, fault) => {
    expect(faultsOf(() => programOf(single, text))).toEqual([fault]);
  });
});

test("the debugger and traces call registers as programs do", async () => {
  expect(new Debugger(run("single", "li $t0, 5")).evaluate("$t0 + r8")).toBe(10n);
  const { stdout } = await latchwork("run", "mips-single", "--trace", "--cycles", "1");
  expect(stdout).toContain("$a0=");
});

describe("object code", () => {
  test.each(["single", "princeton", "cmu"])("of %s reads back, and disassembles to the same bits", (machine) => {
    const target = mips(machine);
    const text =
      machine === "single"
        ? bundled("handler.s") + bundled("hanoi.s").replaceAll("main", "other")
        : randomProgram(1, { only: /./ });
    const program = programOf(target, text);
    const loaded = read(machine === "cmu" ? "a.O" : "a.hex", writeObject(program, target), target);
    expect(wordsOf(loaded, target)).toEqual(wordsOf(program, target));
    expect(wordsOf(programOf(target, new Disassembler(target).listing(loaded)), target)).toEqual(
      wordsOf(program, target),
    );
  });

  test("MARS's dump of a text segment runs under any name", () => {
    const computer = new Computer(single, { program: read("dump.txt", "2404002a\r\n24020001\r\n0000000c\r\n") });
    computer.run(100);
    expect([messageOf(computer), computer.console.text]).toEqual(["halt", "42"]);
  });

  test("a .O file may have headings, labels and source positions", () => {
    const text = "a.o:\nmain:\n  [a.s:   3] 0x0:\t24020005\taddiu\tr2,r0,5\n4 0x000210c0 sll r2,r2,3\n0x8: 0000000d\n";
    const computer = new Computer(mips("cmu"), { program: read("a.O", text, mips("cmu")) });
    computer.run(100);
    // pMIPS ignores a shift's amount.
    expect([messageOf(computer), register(computer, "r2")]).toEqual(["halt", 5]);
    expect(faultsOf(() => read("a.O", "0x0: 2402005 addiu", mips("cmu")))).toEqual(["1:1 bad-image"]);
  });

  test("the example for mips-cmu is its source's", () => {
    expect(writeObject(programOf(mips("cmu"), bundled("cmu.s")), mips("cmu"))).toBe(bundled("cmu.O"));
    expect(register(run("cmu", bundled("cmu.s")), "r2")).toBe(144);
  });

  test.each(["handler.s", "princeton.asm", "cmu.O", "a.hex"])("damage to %s is read or refused", (name) => {
    const below = seeded(name.length);
    const target = mips(name.endsWith(".s") ? "single" : name.endsWith(".O") ? "cmu" : "princeton");
    const text = name === "a.hex" ? "// entry: 4\n24020005\n@10\n0000000d\n" : bundled(name);
    const scraps = [
      ..."\"'();:,$%\\-\n\0@",
      ".macro m\n",
      ".endm\n",
      ".rept 9\n",
      "/*",
      "1b",
      "99999999999",
      " .org ",
      " .space ",
    ];
    for (let i = 0; i < Number(process.env.MIPS_SEEDS ?? 1) * 40; i++) {
      let damaged = text;
      for (let left = 3; left > 0; left--) {
        const at = below(damaged.length);
        damaged = damaged.slice(0, at) + scraps[below(scraps.length)] + damaged.slice(at + below(6));
      }
      expectReadOrRefused(target, name, new TextEncoder().encode(damaged));
    }
  });
});

describe.each(["single", "multi", "pipe FORWARDING=true BRANCHES=not_taken BRANCH_STAGE=id DELAY_SLOT=false"])(
  "on %s",
  (machine) => {
    test.each([
      ["lui $8, 0x7fff; add $8, $8, $8", "an arithmetic overflow with no handler at address 0x400004"],
      ["lw $8, 2($gp)", "a load or a fetch from the unaligned address 0x10008002 with no handler at address 0x400000"],
      ["sw $8, 4", "a load or a store at 0x4, where there is no memory, with no handler at address 0x400000"],
      ["jr $gp", "a jump to 0x10008000, where there is no code"],
      ["div $8, $8, $9", "a `break`, as after a division by zero"],
      ["li $v0, 4; syscall", "there is no memory at 0x0 for the system call at address 0x400004"],
      ["li $v0, 99; syscall", "system call 99 is unknown"],
      ["li $v0, 9; lui $a0, 0x100; syscall", "the heap cannot grow"],
    ])("%s ends the run with its reason", (text, message) => {
      expect(messageOf(run(machine, text))).toContain(message);
    });

    test("the keyboard and the display work by polling and by interrupt", () => {
      const computer = run(machine, bundled("echo.s"), "Ab\ncd, e\n");
      expect([messageOf(computer), computer.console.text]).toEqual(["halt", "Ab\nCD, E\n"]);
    });

    test("the keyboard goes on where a system call has left the input", () => {
      const text = "li $v0, 5; syscall; 1: lw $8, 0xffff0000; beqz $8, 1b; lw $a0, 0xffff0004; li $v0, 11,; syscall";
      expect(run(machine, text, "12\nk").console.text).toBe("k");
    });

    test("the timer and the display interrupt", () => {
      const text = `li $8, 2; mtc0 $8, $11; sw $8, 0xffff0008; li $8, 0x8401; mtc0 $8, $12; 1: b 1b
      .ktext 0x80000180
      mfc0 $a0, $13; li $v0, 34; syscall; bgt $a0, 0x400, 1f; mtc0 $0, $13; eret; 1: halt`;
      const computer = run(machine, text);
      expect([computer.console.text, Math.round(computer.cycles / 1024)]).toEqual(["0x000004000x00008000", 2]);
    });

    test("a program waits for input that has not come", () => {
      for (const [name, input, output] of [
        ["sort.s", "2\n9\n4\n", "4\n9\n"],
        ["echo.s", "a\nb\n", "a\nB\n"],
      ]) {
        const computer = new Computer(mips(machine), { program: programOf(mips(machine), bundled(name)) });
        for (const character of input) {
          computer.run(100_000);
          expect(computer.stop.reason).toBe("input");
          computer.supply(character);
        }
        computer.run(100_000);
        expect([messageOf(computer), computer.console.text]).toEqual(["halt", output]);
      }
    });
  },
);
