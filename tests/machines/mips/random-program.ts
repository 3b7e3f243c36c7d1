// Programs that end, and in which almost every instruction depends on one of the last few.
import { seeded } from "../../support/seeded.ts";

/** d, s: registers. i, u, a: signed, unsigned and shift constants. m: an address, with its size. */
const PLAIN = {
  "d, s, s": "add addu sub subu and or xor nor slt sltu sllv srlv srav rotrv movz movn mul",
  "d, s, i": "addi addiu slti sltiu",
  "d, s, u": "andi ori xori",
  "d, u": "lui lui",
  "d, s, a": "sll srl sra rotr",
  "d, s": "clz clo seb seh wsbh",
  "d, s, f": "ext ins",
  "s, s": "mult multu madd maddu msub msubu teq tne tge tgeu tlt tltu",
  "$0, s, s": "div divu",
  "s, i": "teqi tnei tgei tgeiu tlti tltiu",
  d: "mfhi mflo mfhi mflo",
  s: "mthi mtlo",
  "d, m4": "lw lw lw lw lw lw ll sc",
  "d, m2": "lh lhu",
  "d, m1": "lb lbu lwl lwr",
  "s, m4": "sw sw sw sw sw",
  "s, m2": "sh",
  "s, m1": "sb swl swr",
  "": "nop sync syscall break",
};
const TRANSFERS = {
  "s, s, l": "beq bne beq bne beql bnel",
  "s, l": "blez bgtz bltz bgez blezl bgtzl bltzl bgezl",
  "$6, l": "bltzal bgezal bltzall bgezall",
  l: "j jal",
  r: "jr jalr",
};

export const WINDOW = 256;

export interface Shape {
  readonly length?: number;
  readonly rounds?: number;
  /** The mnemonics to use, for a machine without coprocessor 0. The program then starts at 0 and takes no exception. */
  readonly only?: RegExp;
  /** Whether the keyboard interrupts, in place of software. */
  readonly keys?: boolean;
}

export function instructionMaker(below: (bound: number) => number, only?: RegExp) {
  const pick = <T>(list: readonly T[]) => list[below(list.length)];
  const formsOf = (table: Record<string, string>) =>
    Object.entries(table).flatMap(([operands, names]) =>
      names.split(" ").flatMap((name) => (only?.test(name) === false ? [] : [[name, operands]])),
    );
  const [plain, transfers] = [formsOf(PLAIN), formsOf(TRANSFERS)];
  const operand = (kind: string, label: string) => {
    if (kind === "d" || kind === "s") return `$${pick([0, 3, 3, 4, 4, 5, 5, 6, 6, 31])}`;
    if (kind === "i") return pick([0, 1, -1, 32767, -32768, below(65536) - 32768]);
    if (kind === "u") return pick([0, 0x7fff, 0x8000, 0xffff, below(65536)]);
    if (kind === "a") return below(32);
    if (kind === "l") return label;
    if (kind === "f") {
      const position = below(32);
      return `${position}, ${1 + below(32 - position)}`;
    }
    if (!kind.startsWith("m")) return kind;
    const size = !only && below(12) === 0 ? 1 : Number(kind[1]);
    const offset = below(pick([8, 8, WINDOW]) / size) * size;
    return `${offset}($${!only && below(30) === 0 ? 0 : pick([16, 16, 17])})`;
  };
  const write = ([name, operands]: string[], label = "") =>
    `${name} ${operands.split(", ").map((kind) => operand(kind, label))}`;
  return { pick, write, plain, transfers };
}

const HANDLER = `
  .ktext 0x80000180
  mfc0 $k0, $13
  andi $k1, $k0, 0x7c
  bne $k1, $0, fault
  nop
  lui $k1, 0xffff
  mtc0 $0, $13
  lw $k1, 4($k1)
  sltu $k1, $0, $k1
  addu $t9, $t9, $k1
  eret
fault:
  mfc0 $k1, $8
  addu $s6, $s6, $k1
  andi $k1, $k0, 0x7c
  addu $s6, $s6, $k1
  srl $k0, $k0, 31
  sll $k0, $k0, 2
  mfc0 $k1, $14
  addu $s6, $s6, $k1
  addu $k1, $k1, $k0
  addiu $k1, $k1, 4
  mtc0 $k1, $14
  eret`;

export function randomProgram(seed: number, { length = 60, rounds = 2, only, keys }: Shape = {}) {
  const below = seeded(seed);
  const { pick, write, plain, transfers } = instructionMaker(below, only);
  const base = only ? "addiu $16, $0, 0x4000" : "lui $16, 0x1001";
  const lines = [".set noreorder", "main:", base, "addu $17, $16, $0", `addiu $18, $0, ${rounds}`, "addiu $2, $0, 1"];
  for (const register of [3, 4, 5, 6])
    lines.push(`lui $${register}, ${below(65536)}`, `addiu $${register}, $${register}, ${below(32768)}`);
  lines.push(`sw $16, ${WINDOW}($16)`);
  if (keys) lines.push("lui $8, 0xffff", "addiu $9, $0, 2", "sw $9, 0($8)");
  if (!only) lines.push("li $8, 0x3000ff11", "mtc0 $8, $12");
  for (let i = 0; i < length; i++) {
    lines.push(`at${i}:`);
    const [choice, label] = [below(20), `at${Math.min(length, i + 1 + below(3))}`];
    if (choice < 4) {
      const form = pick(transfers);
      if (form[1] === "r") {
        lines.push(only ? `addiu $7, $0, ${label}` : `la $7, ${label}`);
        if (below(2)) lines.push(`sw $7, ${WINDOW + 4}($16)`, `lw $7, ${WINDOW + 4}($16)`);
        if (below(2)) lines.push(write(pick(plain)));
        lines.push(form[0] === "jr" ? "jr $7" : `jalr $${pick([4, 31])}, $7`);
      } else lines.push(write(form, label));
    } else if (choice === 4) lines.push(pick([`lw $17, ${WINDOW}($16)`, "addiu $17, $0, 1\naddu $17, $16, $0"]));
    else if (choice === 5 && !only && !keys) lines.push("addiu $8, $0, 0x100", "mtc0 $8, $13");
    else if (choice === 6 && !only) lines.push(".word 0xec000000");
    lines.push(write(pick(plain)));
  }
  lines.push(`at${length}:`, "addiu $18, $18, -1", "bne $18, $0, at0", "nop", "halt");
  return lines.join("\n") + (only ? "" : HANDLER);
}
