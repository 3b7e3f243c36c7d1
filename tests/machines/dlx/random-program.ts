// Programs that always halt and never fault, with or without a delay slot. Few registers and one small block of
// memory make hazards and aliasing common.
import { seeded } from "../../support/seeded.ts";

export interface Mix {
  /** About how many instructions are written. */
  length?: number;
  /** Floating point, multiplication and division. */
  float?: boolean;
  /** Singles in the halves of doubles' registers. */
  halves?: boolean;
}

const CONDITIONS = ["eq", "ne", "lt", "gt", "le", "ge"];
const SETS = CONDITIONS.map((name) => `s${name}`);
const ON_REGISTERS = [
  "add",
  "addu",
  "sub",
  "subu",
  "and",
  "or",
  "xor",
  "sll",
  "srl",
  "sra",
  ...SETS,
  ...SETS.map((name) => `${name}u`),
];
const SIGNED = ["addi", "subi", ...SETS.map((name) => `${name}i`)];
const UNSIGNED = ["addui", "subui", "andi", "ori", "xori", "slli", "srli", "srai", ...SETS.map((name) => `${name}ui`)];
const [ARITHMETIC, WHOLE] = [
  ["add", "sub", "add", "mult", "mult", "div"],
  ["mult", "multu", "div", "divu"],
];

export function randomProgram(seed: number, { length = 60, float = true, halves = true }: Mix = {}) {
  const below = seeded(seed);
  const pick = (choices) => choices[below(choices.length)];
  const r = () => `r${below(12) === 0 ? 0 : 1 + below(5)}`;
  const d = () => `f${2 * below(4)}`;
  const f = () => `f${halves ? below(8) : 8 + 2 * below(3)}`;
  // R20 and R21 point into the same block, and R22 is never 0.
  const at = (size) => `${size * below(24 / size)}(${pick(["r20", "r21"])})`;
  const half = () => pick([0, 1, 31, 0x7fff, 0x8000, 0xffff, below(0x10000), below(0x10000)]);

  const integer = [
    () => `${pick(ON_REGISTERS)} ${r()}, ${r()}, ${r()}`,
    () => `${pick(ON_REGISTERS.slice(0, 7))} ${r()}, ${r()}, ${r()}`,
    () => `${pick(SIGNED)} ${r()}, ${r()}, ${half() - 0x8000}`,
    () => `${pick(UNSIGNED)} ${r()}, ${r()}, ${half()}`,
    () => pick([`lhi ${r()}, ${half()}`, `lhi ${r()}, ${half()}`, "nop", `addi r21, r20, ${4 * below(3)}`]),
    () =>
      pick([
        `lw ${r()}, ${at(4)}`,
        `${pick(["lh", "lhu"])} ${r()}, ${at(2)}`,
        `${pick(["lb", "lbu"])} ${r()}, ${at(1)}`,
      ]),
    () => pick([`sw ${at(4)}, ${r()}`, `sh ${at(2)}, ${r()}`, `sb ${at(1)}, ${r()}`]),
  ];
  const floating = [
    () => `${pick(ARITHMETIC)}d ${d()}, ${d()}, ${d()}`,
    () => `${pick(ARITHMETIC)}${pick([`d ${d()}, ${d()}, ${d()}`, `f ${f()}, ${f()}, ${f()}`])}`,
    () => pick([`ld ${d()}, ${at(4)}`, `lf ${f()}, ${at(4)}`, `ld ${d()}, ${8 * below(4)}(r23)`]),
    () => pick([`sd ${at(4)}, ${d()}`, `sf ${at(4)}, ${f()}`]),
    () => pick([`movf ${f()}, ${f()}`, `movd ${d()}, ${d()}`, `movfp2i ${r()}, ${f()}`, `movi2fp ${f()}, ${r()}`]),
    () =>
      `cvt${pick([`${pick(["f2d", "i2d"])} ${d()}, ${f()}`, `${pick(["d2f", "d2i"])} ${f()}, ${d()}`, `${pick(["f2i", "i2f"])} ${f()}, ${f()}`])}`,
    () => `${pick(CONDITIONS)}${pick([`f ${f()}, ${f()}`, `d ${d()}, ${d()}`])}`,
    () => `${pick(WHOLE)} ${pick([`${r()}, ${r()}, r22`, `${f()}, ${f()}, f30`])}`,
  ];
  const plain = () => pick(float ? [...integer, ...floating] : integer)();
  const some = (most) => Array.from({ length: 1 + below(most) }, plain);

  let labels = 0;
  function piece(inLoop) {
    const label = `L${labels++}`;
    const branches = [`beqz ${r()},`, `bnez ${r()},`, "j", ...(float ? ["bfpt", "bfpf"] : [])];
    const roll = below(20);
    if (roll < 4) return [`${pick(branches)} ${label}`, ...some(3), `${label}:`];
    if (roll < 5) return [...pick([["jal callee"], ["addi r25, r0, callee", "jalr r25"]]), plain()];
    if (roll > 6 || inLoop) return some(2);
    const body = [piece(true), piece(true), piece(true)].flat();
    return [`addi r24, r0, ${2 + below(3)}`, `${label}:`, ...body, "subi r24, r24, 1", `bnez r24, ${label}`, plain()];
  }

  const lines = [".data", `block: .word ${Array.from({ length: 10 }, () => below(2 ** 32))}`];
  lines.push(`reals: .double ${Array.from({ length: 4 }, () => (below(2000) - 1000) / 7)}`, ".text", "main:");
  lines.push(
    "addi r20, r0, block",
    "addi r21, r20, 4",
    `addi r22, r0, ${pick([-7, -1, 3, 1000])}`,
    "addi r23, r0, reals",
  );
  for (let n = 1; n <= 5; n++) lines.push(`lw r${n}, ${4 * n}(r20)`);
  if (float) lines.push("movi2fp f30, r22", ...[0, 1, 2, 3].map((n) => `ld f${2 * n}, ${8 * n}(r23)`));
  for (const end = lines.length + length; lines.length < end; ) lines.push(...piece(false));
  lines.push("trap 0", "callee:", ...some(3), "jr r31", plain());
  return `${lines.join("\n")}\n`;
}
