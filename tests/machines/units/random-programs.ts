// Programs that halt, and that use few registers, so that they are full of hazards.
import { seeded } from "../../support/seeded.ts";

function chooser(seed: number) {
  const below = seeded(seed);
  const pick = (words: string) => words.split(" ")[below(words.split(" ").length)];
  const many = (count: number, make: (i: number) => string) => Array.from({ length: count }, (_, i) => make(i));
  return { below, pick, many };
}

/** The labels are L0 to L`length`, and a branch skips a few lines forwards. */
export function ecnuProgram(seed: number, length = 30) {
  const { below, pick, many } = chooser(seed);
  const r = () => `R${below(6)}`;
  const body = many(length, (i) => {
    const ahead = `L${Math.min(length, i + 1 + below(3))}`;
    const alu = `${pick("ADD SUB MUL AND OR XOR NOR SLT")} ${r()}, ${r()}, ${r()}`;
    const access = `${pick("LW SW")} ${r()}, ${4 * below(5) - 8}(R9)`;
    const branches = [`BEQ ${r()}, ${r()}, ${ahead}`, `${pick("BLTZ BGTZ")} ${r()}, ${ahead}`, `J ${ahead}`];
    const lines = [
      ...[alu, alu, alu, access, access, access, "NOP"],
      `ADDI ${r()}, ${r()}, #${below(65536) - 32768}`,
      `${pick("ANDI ORI XORI")} ${r()}, ${r()}, #${below(65536)}`,
      `${pick("SLL SRL SRA")} ${r()}, ${r()}, #${below(32)}`,
      [...branches, `ADDI R10, R0, #${ahead}\n JR R10`][below(4)],
    ];
    return `L${i}: ${lines[below(lines.length)]}`;
  });
  const data = many(5 + below(9), () => `.word ${below(2 ** 30) - 2 ** 29}`);
  const end = [`L${length}: ADDI R8, R8, #-1`, "BGTZ R8, L0", "BREAK", "data:"];
  return ["ADDI R8, R0, #2", "ADDI R9, R0, #data + 8", ...body, ...end, ...data].join("\n");
}

export function unitShapes(seed: number) {
  const { below } = chooser(seed);
  const shapes = ["INT", "ADD", "MULT", "DIV"].flatMap((type) =>
    Array.from({ length: 1 + below(type === "INT" ? 3 : 2) }, (_, i) => ({
      type,
      name: `${type.toLowerCase()} ${i}`,
      stages: Array.from({ length: 1 + below(4) }, () => (below(2) ? 1 : 1 + below(5))),
      place: below(100),
    })),
  );
  return shapes.sort((a, b) => a.place - b.place);
}

export const unitText = (shapes) => shapes.map(({ type, name, stages }) => [type, name, ...stages].join()).join("\n");

export function umdProgram(seed: number, length = 30) {
  const { below, pick, many } = chooser(seed);
  const [r, f, word] = [() => `R${below(7)}`, () => `F${below(7)}`, () => `d${below(4)}`];
  const body = many(length, (i) => {
    const ahead = `L${Math.min(length, i + 1 + below(3))}`;
    const float = `${pick("add.s sub.s mult.s div.s")} ${f()} ${f()} ${f()}`;
    const lines = [
      ...[float, float, float, float, `l.s ${f()} R0 ${word()}`, `${pick("l.s s.s")} ${f()} R0 ${word()}`],
      `${pick("lw sw")} ${r()} R9 #${4 * below(4) - 4}`,
      `${pick("add addu sub subu and or xor sll srl slt sltu sgt sgtu seq sequ sne sneu")} ${r()} ${r()} ${r()}`,
      `${pick("addi addui subi subui andi ori xori slli srli slti sltui sgti sgtui seqi sequi snei sneui")} ${r()} ${r()} #${below(65536) - 32768}`,
      [
        `${pick("beqz bnez")} ${r()} ${ahead}`,
        `${pick("j jal")} ${ahead}`,
        `addi R10 R0 ${ahead}\n ${pick("jr jalr")} R10`,
        "nop",
      ][below(4)],
    ];
    return `L${i} ${lines[below(lines.length)]}`;
  });
  const start = [" addi R8 R0 #2", " addi R9 R0 d1", ...many(4, (i) => ` l.s F${i} R0 d${i}`)];
  const end = [
    `L${length} subi R8 R8 #1`,
    " bnez R8 L0",
    ` s.s ${f()} R0 d0`,
    ...many(below(4), () => " nop"),
    " halt",
  ];
  const data = many(4, (i) => `d${i} .df ${(below(2 ** 16) - 2 ** 14) / 2 ** below(12)}`);
  return [...start, ...body, ...end, ...data].join("\n").replaceAll(" ", "\t");
}

/** $s0 points at the data. */
export function fpProgram(seed: number, length = 60) {
  const { below, pick, many } = chooser(seed);
  const [r, flag] = [() => pick("$zero $t0 $t1 $t2 $t3"), () => pick("0 1 7")];
  const f = (format = "s") => `$f${format === "d" ? 2 * below(5) : below(10)}`;
  const body = many(length, (i) => {
    const [ahead, x] = [`L${Math.min(length, i + 1 + below(3))}`, pick("s d")];
    const float = `${pick("add add sub mul mul div")}.${x} ${f(x)}, ${f(x)}, ${f(x)}`;
    const access = `${pick("l l s")}.${x} ${f(x)}, ${(x === "d" ? 8 : 4) * below(4)}($s0)`;
    const rare = [
      `sqrt.${x} ${f(x)}, ${f(x)}`,
      `${pick("cvt round trunc ceil floor")}.w.${x} ${f()}, ${f(x)}`,
      `cvt.${x}.w ${f(x)}, ${f()}`,
      x === "s" ? `cvt.s.d ${f()}, ${f("d")}` : `cvt.d.s ${f("d")}, ${f()}`,
      `${pick("movf movt")}.${x} ${f(x)}, ${f(x)}, ${flag()}`,
      `${pick("movz movn")}.${x} ${f(x)}, ${f(x)}, ${r()}`,
      `${pick("movf movt")} ${r()}, ${r()}, ${flag()}`,
      `${pick("cfc1 ctc1")} ${r()}, $31`,
      `${pick("mfhc1 mthc1")} ${r()}, ${f("d")}`,
      [`${pick("mult div")} ${r()}, ${r()}`, `${pick("mflo mfhi")} ${r()}`][below(2)],
      [`${pick("beq bne")} ${r()}, ${r()}, ${ahead}`, `j ${ahead}`][below(2)],
      `move $a0, ${r()}\n syscall`,
    ][below(12)];
    const lines = [
      ...[float, float, float, float, access, access, rare, rare, rare],
      `${pick("abs neg mov")}.${x} ${f(x)}, ${f(x)}`,
      `${pick("mfc1 mtc1")} ${r()}, ${f()}`,
      `c.${pick("f un eq ueq olt ult ole ule sf ngle seq ngl lt nge le ngt")}.${x} ${flag()}, ${f(x)}, ${f(x)}`,
      `${pick("bc1t bc1f")} ${flag()}, ${ahead}`,
      `${pick("lw sw")} ${r()}, ${4 * below(8)}($s0)`,
      `${pick("addu subu xor slt")} ${r()}, ${r()}, ${r()}`,
      `addiu ${r()}, ${r()}, ${below(200) - 100}`,
    ];
    return `L${i}: ${lines[below(lines.length)]}`;
  });
  const value = () => (below(2 ** 16) - 2 ** 14) / 100;
  const data = [".data", `data: .float ${many(4, () => String(value()))}`, `.double ${value()}, ${value()}`, ".text"];
  const start = [
    "main: la $s0, data",
    "li $s1, 2",
    "li $v0, 1",
    ...many(5, (i) => `l.d $f${2 * i}, ${8 * (i % 4)}($s0)`),
  ];
  return [...data, ...start, ...body, `L${length}: addiu $s1, $s1, -1`, "bne $s1, $zero, L0", "halt"].join("\n");
}
