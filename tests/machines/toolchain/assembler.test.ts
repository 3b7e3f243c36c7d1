import { describe, expect, test } from "vitest";
import { diskFiles } from "../../../cli/disk.ts";
import { LatchworkError } from "../../../hdl/diagnostics.ts";
import { overlayFiles } from "../../../hdl/files.ts";
import { positionOf } from "../../../hdl/source.ts";
import { targetOf } from "../../../machines/dialects.ts";
import { assemble } from "../../../machines/toolchain/assembler.ts";
import type { Dialect } from "../../../machines/toolchain/dialect.ts";
import { Disassembler } from "../../../machines/toolchain/disassembler.ts";
import { readObject, readProgram, writeObject } from "../../../machines/toolchain/object-code.ts";
import { plainSyntax } from "../../../machines/toolchain/plain-dialect.ts";
import type { Target } from "../../../machines/toolchain/target.ts";
import { netlistOf } from "../../support/design.ts";
import { seeded } from "../../support/seeded.ts";
import { acc, dlxj, dlxjProgram, faultsOf, programOf, SHIFT_ASM } from "./examples.ts";

const WIDE = `
isa Wide: 16 {
  names Register = "$0..$7", "$zero _ _ _ _ _ $sp $ra"
  names Size = "b w"
  field op[15:12]
  field rd[11:9]: Register
  field rs[8:6]: Register
  field size[5]: Size
  field offset[4:0]: signed
  field low[7:0]
  field near[8:0]: relative(from: 2, scale: 2)
  field far[11:0]: absolute(scale: 2)
  LOAD = "ld{size} {rd}, {offset}({rs})", op: 1
  LI = "set {rd}, {low}", op: 2
  HI = "sethi {rd}, {low}", op: 3
  BZ = "bz {rd}, {near}", op: 4
  J = "j {far}", op: 5
  MOVE = "move {rd}, {rs}", op: 0
  NOP = "nop", op: 0, rd: 0, rs: 0
  pseudo "li {rd}, {low}" = "set {rd}, {low}"
  pseudo "li {rd}, {value}" = "set {rd}, {value} & 255", "sethi {rd}, {value} >> 8"
  pseudo "ld{size} {rd}, ({rs})" = "ld{size} {rd}, 0({rs})"
  pseudo "skip {rd}, {near}" = "li {rd}, 0", "bz {rd}, {near}"
  pseudo "forever" = "forever"
}
module Top {
  in clk
  code = rom(words: 1024, width: 16, order: "ORDER")
  cells = ram(words: 64, width: 16, order: "ORDER")
}
machine wide {
  top = Top
  isa = Wide
  memory code = code, holds: "program"
  memory cells = cells, holds: "data", unit: 16
}`;
const wide = targetOf(netlistOf(WIDE.replaceAll("ORDER", "big")));
const little = targetOf(netlistOf(WIDE.replaceAll("ORDER", "little")));

const objectOf = (target: Target, text: string) =>
  writeObject(programOf(target, text), target).trim().replaceAll("\n", " ");
const filesWith = (text: string) => overlayFiles(diskFiles, { "p.hex": text });
const listingOf = (target: Target, image: string) =>
  new Disassembler(target).listing(readObject(filesWith(image), "p.hex", target));

describe("encoding", () => {
  test.each([
    ["ldw $sp, -2 ( $RA )", "1dfe"],
    ["LDB $1,($2)", "1280"],
    ["li $1, 255", "22ff"],
    ["li $1, 0x1234", "2234 3212"],
    ["li $1, end\n.org 0x100\nend:", "2200 3201"],
    ["li $1, end\nend: nop", "2202 0000"],
    ["a: skip $1, a", "2200 43fe"],
    ["j .+4", "5002"],
    [".word 2+3*4, (2+3)*4, 1<<4|1, -7/2, 7%4, ~0, 'a', '\\n', ';'", "000e 0014 0011 fffd 0003 ffff 0061 000a 003b"],
    ["a = b + 1\n.equ b, c\n.word a # note\nc: // note", "0003"],
    ['.asciiz "é;\\x41"\n.align 2\n.byte 1', "c3a9 3b41 0000 @4 0100"],
    [".data\n.space 2\nv: .word 7, 8\nw:\n.text\nset $1, w", "2204 // memory: cells @2 0007 0008"],
    [".entry b\nnop\nb: nop\n.end\nrubbish", "// entry: 2 0000 0000"],
  ])("%j", (text, object) => expect(objectOf(wide, text)).toBe(object));

  test("instructions may differ in length", () =>
    expect(objectOf(acc, SHIFT_ASM)).toBe("10 b0 f6 c0 0a b0 0b 20 d0 00 00"));

  test("bytes fill words in the memory's order", () => {
    expect(programOf(little, "j 0x246").segments[0].units).toEqual([0x23n, 0x51n]);
    expect(objectOf(little, "j 0x246\n.byte 1, 2")).toBe("5123 0201");
  });

  test("a size that depends on a label which depends on it still settles", () =>
    expect(objectOf(wide, "li $1, 258 - end\nend:")).toBe("22fe 3200"));

  test("every instruction keeps its line, and every label its address", () => {
    const { lines, symbols } = programOf(wide, "\nk = 9\nli $1, 300\nb: .word k");
    expect(lines.map(({ kind, address, span }) => `${kind} ${address} ${positionOf(span).line}`)).toEqual([
      "instruction 0 3",
      "instruction 2 3",
      "data 4 4",
    ]);
    expect(symbols).toMatchObject([
      { name: "k", value: 9n },
      { name: "b", value: 4n, space: "program" },
    ]);
  });

  test("the lab's syntax, with labels with or without a colon and in any case", () =>
    expect(
      objectOf(dlxj, ' ORG X"8"\n  m EQU x"FFFC"\nTop\n  l: ADD.I R1,r2,M\nadd equ 4\nnext j top\n .word add\nEND'),
    ).toBe("@2 5041fffc 33fffff8 00000004"));

  test("a dialect can rewrite statements, add operators, and keep labels to their files", () => {
    const dialect: Dialect = {
      syntax: (target) => ({
        ...plainSyntax(target),
        looseCommas: true,
        prefixes: { "%hi": (value) => value >> 8n },
        keyOf: (name, { source }) => `${source.path} ${name}`,
        intercept(assembly, statement) {
          if (!statement.text.startsWith("j ")) return false;
          assembly.instruction(statement);
          assembly.instruction({ ...statement, text: "nop" });
          return true;
        },
      }),
    };
    const sources = ["a", "b"].map((path) => ({ path, text: "x: set $1 %hi(0x700)\nj x" }));
    expect(writeObject(assemble(sources, { ...wide, dialect }), wide)).toBe("2207\n5000\n0000\n2207\n5003\n0000\n");
  });
});

describe("faults", () => {
  test("one run reports them all, each at its place", () => {
    const lines = [
      ["mvoe $1, $2", "1:1 unknown-instruction"],
      ["move $1, $8", "2:10 bad-operand"],
      ["move $1 $2", "3:9 bad-operand"],
      ["set $1, 256", "4:9 out-of-range"],
      ["bz $1, 0x700", "5:8 out-of-range"],
      ["j 3", "6:3 out-of-range"],
      ["a: j nowhere", "7:6 unknown-symbol"],
      ["a: nop", "8:1 duplicate-symbol"],
      [".word 1/0", "9:7 bad-expression"],
      [".word 12ab", "10:7 bad-expression"],
      [".word 1 2", "11:9 bad-expression"],
      [".half 65536", "12:7 out-of-range"],
      [".ascii text", "13:8 bad-operand"],
      ["c = c + 1", "14:5 unknown-symbol"],
      ["li $1, 65536", "15:1 out-of-range"],
      ["forever", "16:1 bad-operand"],
      [".space 4000", "17:1 no-memory"],
    ];
    const text = lines.map(([line]) => line).join("\n");
    expect(faultsOf(() => programOf(wide, text))).toEqual(lines.map(([, fault]) => fault));
  });

  test.each([
    ["add.i r1, r0, 40000", "40000 does not fit in the 16 bits of `immed`"],
    ["and.i r1, r0, -1", "use 0 to 65535"],
    ["add.i r1, r0, r2", "`r2` is a Register, but a value belongs here"],
    ["add r1, r0, 5", "write `add {rd_r}, {rs1}, {rs2}`"],
    ["loop j lop", "did you mean `loop`?"],
    ["nopp", "did you mean `nop`?"],
    ["foo ad r1, r2, r3", "did you mean `add`?"],
    ["nop\norg 0\nnop", "address 0x0 is filled already, by test.asm:1:1"],
    ['org X"1000"\nnop', "rom is 0x0 to 0xfff"],
    ["org a + 4\na nop", "the value of `a` never settles"],
    [`.word ${"(".repeat(9000)}1`, "expected a value"],
    [".word 1 << 99999999999", "this shifts by"],
    [" ?\n".repeat(500), "there are 400 more errors"],
  ])("%#: the message says what to do", (text, words) => expect(() => programOf(dlxj, text)).toThrow(words));

  test("each stretch that is filled twice is one fault", () => {
    const text = ".word 1, 2, 3, 4, 5\n.org 0\nnop\nnop\n.org 8\nnop\n.data\n.word 1";
    expect(faultsOf(() => programOf(wide, text))).toEqual(["3:1 overlap", "6:1 overlap"]);
  });

  test("an image names its faulty line, whichever memory it is for", () => {
    const read = (text: string) => faultsOf(() => readObject(filesWith(text), "p.hex", dlxj));
    expect(read("0\n// memory: ram\n1\nxyz\n")).toEqual(["4:1 bad-image"]);
    expect(read("0\n// memory: rma\n")).toEqual(["2:1 bad-image"]);
    expect(read("@400 1")).toEqual(["1:6 bad-image"]);
  });
});

describe("disassembly", () => {
  test("names targets, prefers special cases, and keeps stray bits as data", () => {
    const lines = listingOf(wide, "0000 1dfe 43fe 0001 f000").split("\n");
    expect(lines.map((line) => line.replace(/ +/g, " ").trim())).toEqual([
      "nop ; 000 0000",
      "L2: ldw $6, -2($7) ; 002 1dfe",
      "bz $1, L2 ; 004 43fe",
      ".word 0x0001 ; 006 0001 acts as nop",
      ".word 0xf000 ; 008 f000",
      "",
    ]);
  });

  test.each(Object.entries({ dlxj, acc, wide, little }))(
    "random images of %s assemble back to themselves",
    (_, target) => {
      const random = seeded(7);
      const { instructions = [], width = 0 } = target.isa ?? {};
      for (let round = 0; round < 15; round++) {
        const image = target.memory.regions.map(({ label, memory }, i) => {
          const words = Array.from({ length: 20 }, () => {
            const { mask, value } = instructions[random(instructions.length)];
            const noise = BigInt(random(2 ** width) & (random(2) ? -1 : ~0x7c0));
            const word =
              BigInt.asUintN(width, random(4) ? (noise & ~mask) | value : noise) >> BigInt(width - memory.type.width);
            return `${word.toString(16).padStart(memory.type.width / 4, "0")}\n`;
          });
          return `${i > 0 ? `// memory: ${label}\n` : ""}@${1 + random(9)}\n${words.join("")}`;
        });
        expect(writeObject(programOf(target, listingOf(target, image.join(""))), target)).toBe(image.join(""));
      }
    },
  );
});

test("damaged sources and images are read or refused, and nothing else", () => {
  const random = seeded(11);
  const scraps = [
    ..."\"'\\(),:;@.-=#x09\n\t\0é",
    "<<",
    "org ",
    " equ ",
    ".space ",
    ".align ",
    "99999999999999999999",
    "// memory: ram\n",
  ];
  const samples = [
    [dlxj, "p.asm", dlxjProgram("fibonacci")],
    [acc, "p.asm", SHIFT_ASM],
    [dlxj, "p.hex", "// entry: 4\n100a0ffc\n@10\n33fffffc\n// memory: ram\n00000007\n"],
    [acc, "p.hex", ":0300000010200AC3\n:00000001FF\n"],
  ] as const;
  const outcomes = { read: 0, refused: 0 };
  for (let round = 0; round < 800; round++) {
    const [target, path, sample] = samples[round % samples.length];
    let text: string = sample;
    for (let edits = 1 + random(3); edits > 0; edits--) {
      const at = random(text.length);
      text = text.slice(0, at) + (random(3) ? scraps[random(scraps.length)] : "") + text.slice(at + random(4));
    }
    try {
      new Disassembler(target).listing(readProgram(overlayFiles(diskFiles, { [path]: text }), path, target));
      outcomes.read++;
    } catch (error) {
      expect(error, text).toBeInstanceOf(LatchworkError);
      expect((error as LatchworkError).diagnostics.every(({ help }) => help !== "")).toBe(true);
      outcomes.refused++;
    }
  }
  expect(Math.min(outcomes.read, outcomes.refused)).toBeGreaterThan(100);
});
