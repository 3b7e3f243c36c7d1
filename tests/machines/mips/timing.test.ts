// Cycle counts worked out from the textbook's and the courses' rules.
import { expect, test } from "vitest";
import { latchwork, scratch } from "../../support/cli.ts";
import { computerOf } from "../toolchain/examples.ts";
import { mips, register, run } from "./machines.ts";

/** Cycles beyond one for each instruction and four to drain. */
function lost(machine: string, text: string) {
  const computer = run(machine, `.set noreorder\n${text}\nend: halt`);
  expect(computer.stop.reason).toBe("halt");
  const counters = [...computer.counters].filter(([name]) => /^(stalls_|flushes)/.test(name));
  const cycles = computer.cycles - computer.instructions - 4;
  expect(counters.reduce((sum, [, count]) => sum + count, 0)).toBe(cycles);
  return cycles;
}

const HAZARDS = { forward: "FORWARDING=true BRANCHES=not_taken", stall: "FORWARDING=false BRANCHES=freeze" };
const pipe = (hazards: string, stage: string, slot = false) =>
  `pipe ${HAZARDS[hazards]} BRANCH_STAGE=${stage} DELAY_SLOT=${slot}`;

test.each([
  ["add $8, $9, $9; add $10, $8, $8", 0, 2],
  ["add $8, $9, $9; nop; add $10, $8, $8", 0, 1],
  ["lw $8, ($gp); add $10, $8, $8", 1, 2],
  ["lw $8, ($gp); sw $8, 4($gp)", 0, 2],
  ["sw $gp, ($gp); lw $8, ($gp); sw $9, 4($8)", 1, 2],
  ["lw $0, ($gp); add $10, $0, $0", 0, 0],
  ["lw $8, ($gp); lui $8, 1", 0, 0],
  ["add $8, $9, $9; bnez $8, end", 1, 3],
  ["lw $8, ($gp); bnez $8, end", 2, 3],
  ["lw $8, ($gp); nop; bnez $8, end", 1, 2],
  ["div $gp, $sp; mflo $8", 34, 34],
])("%s loses %i cycles with forwarding and %i without", (text, forwarded, stalled) => {
  expect([lost(pipe("forward", "id"), text), lost(pipe("stall", "id"), text)]).toEqual([forwarded, stalled]);
});

test.each(["id", "ex", "mem"])("a branch decided in %s costs the stages before that", (stage) => {
  const cost = ["id", "ex", "mem"].indexOf(stage) + 1;
  const [taken, untaken] = ["beq", "bne"].map((name) => `${name} $0, $0, end; nop; nop; nop`);
  for (const slot of [false, true]) {
    const [guessing, waiting] = [pipe("forward", stage, slot), pipe("stall", stage, slot)];
    const left = cost - Number(slot);
    expect([lost(guessing, taken), lost(guessing, untaken)]).toEqual([left, 0]);
    expect([lost(waiting, taken), lost(waiting, untaken)]).toEqual([left, left]);
  }
});

test("forwarding and the treatment of branches are chosen separately", () => {
  const text = "add $8, $9, $9; add $10, $8, $8; bne $0, $0, end";
  expect(["pipe FORWARDING=false", "pipe BRANCHES=freeze"].map((machine) => lost(machine, text))).toEqual([2, 1]);
});

test("with no forwarding and no interlocks, instructions read old values, and three run behind a branch", () => {
  const text = "addiu $8, $0, 7; addu $9, $8, $0; addu $10, $8, $0; addu $11, $8, $0; j end";
  const computer = run(
    "cmu FORWARDING=false INTERLOCKS=false",
    `.set noreorder; ${text}; ${"addiu $12, $12, 1;".repeat(5)} end: break`,
  );
  expect(["r9", "r10", "r11", "r12"].map((name) => register(computer, name))).toEqual([0, 0, 7, 1]);
  expect(computer.instructions).toBe(9);
});

test("the multicycle machine takes the textbook's cycles", () => {
  const texts = ["lw $8, ($gp)", "sw $8, ($gp)", "add $8, $8, $8", "beq $8, $8, end", "j end"];
  const empty = run("multi", "halt").cycles;
  expect(texts.map((text) => run("multi", `${text}; end: halt`).cycles - empty)).toEqual([5, 4, 4, 3, 3]);
});

test("the single-cycle machine's control lines are the textbook's", () => {
  const names = ["RegDst", "ALUSrc", "MemtoReg", "RegWrite", "MemRead", "MemWrite", "Branch", "ALUOp"];
  const rows = ["add $8, $8, $8", "lw $8, ($gp)", "sw $8, ($gp)", "beq $8, $8, ."].map((text) => {
    const computer = computerOf(mips("single"), text);
    return names.map((name) => computer.number(computer.netlist.signal(`control.${name}`).nets)).join("");
  });
  expect(rows).toEqual(["10010002", "01111000", "01000100", "00000011"]);
});

test("the textbook's delays give its clock periods, but for the multicycle machine's path through an exception", async () => {
  const [program, delays] = ["programs/factorial.s", "textbook.delays"].map(
    (name) => `latchwork:machines/mips/${name}`,
  );
  const machines = ["mips-single", "mips-multi", "mips-pipe"];
  const { runs } = JSON.parse((await latchwork("compare", program, ...machines, "--delays", delays, "--json")).stdout);
  const [memory, registers, alu] = [200, 100, 200];
  expect(runs.map(({ periodNs }) => periodNs * 1000)).toEqual([
    memory + registers + alu + memory + registers,
    alu + registers,
    Math.max(memory, registers, alu),
  ]);
});

async function princeton(text: string, report: string, ...more: string[]) {
  const path = scratch({ "a.asm": `.set noreorder\n${text}\n.org 0x8000\naddi $s0, $zero, 1\n.word 0xfeedfeed` });
  return (await latchwork("run", "mips-princeton", path("a.asm"), "--report", report, ...more)).stdout;
}

const rowsOf = (text: string) => text.match(/^\|.*/gm).map((row) => row.match(/(?<=\| )\w+/g).join(" "));

test("Princeton's pipeline takes an overflow in EX and an illegal instruction in ID", async () => {
  const overflow = "lui $t0, 0x7fff; add $t1, $t0, $t0; ori $t2, $zero, 1; .word 0xfeedfeed";
  expect(rowsOf(await princeton(overflow, "pipe_state", "--dump", "0,8,9,14"))).toEqual([
    "UNKNOWN nop nop nop nop",
    "HALT ori add lui nop",
    "UNKNOWN nop nop nop lui",
    "addi nop nop nop lui",
    "nop nop nop nop HALT",
  ]);
  const illegal = "ori $t0, $zero, 1; xor $t1, $t0, $t0; ori $t2, $zero, 1";
  expect(rowsOf(await princeton(illegal, "pipe_state", "--dump", "7", "--cycles", "9"))).toEqual([
    "ori ILLEGAL ori nop nop",
    "UNKNOWN nop nop ori nop",
  ]);
});

test("misses in both of Princeton's caches overlap, and each access counts once", async () => {
  const text = `${"nop\n".repeat(13)}lw $t0, 0x100($zero); nop; nop; .word 0xfeedfeed`;
  const numbers = (await princeton(text, "sim_stats")).match(/\d+/g).map(Number);
  expect(numbers).toEqual([17 + 4 + 5 + 5, 15, 2, 0, 1]);
});
