import { describe, expect, test } from "vitest";
import { writeListing } from "../../../machines/pep/assembler/listing.ts";
import { Disassembler } from "../../../machines/toolchain/disassembler.ts";
import { seeded } from "../../support/seeded.ts";
import { pepTarget } from "./lockstep.ts";
import { bundledText, faultsOf, objectOf, outputOf, programOf, run, withOptions } from "./software.ts";

const code = (...args: Parameters<typeof objectOf>) =>
  objectOf(...args)
    .replace(/\s/g, "")
    .slice(0, -2);

const symbols = (...args: Parameters<typeof programOf>) =>
  Object.fromEntries(programOf(...args).symbols.map(({ name, value }) => [name, Number(value)]));

describe("object code", () => {
  test.each([
    ["pep8", "LDA 0x1234,sxf|CHARO 'H',i|RET3|BR 5|CALL 6,x", "C712345000485B040005170006"],
    ["pep9", "ldwa  -1 , I|STBA charOut,d|LDBX charIn,d|NOP1|HEXO +7,sfx", "C0FFFFF1FC16D9FC1527470007"],
    ["pep9", "charOut: STBA charOut,d", "F10000"],
    ["pep9", String.raw`LDWA "a;",i ;c|LDWA ',',i|LDWA '\'',i|LDWA "\xff\X0A",i`, "C0613BC0002CC00027C0FF0A"],
    ["pep9", String.raw`.ASCII "\b\f\n\r\t\v\'\"\\\x00é"|.ASCII ""`, "080C0A0D090B27225C00C3A9"],
    ["pep9", ".BYTE -128|.BYTE 255|.BYTE 'a'|.BYTE \"b\"|.WORD -32768|.WORD 'c'|.WORD 0010", "80FF616280000063000A"],
    ["pep9", "BR n|x: .EQUATE -2|.ALIGN 4|n: .ADDRSS n|.BLOCK 0x2|.ALIGN 8|.ADDRSS x", "1200040000040000FFFE"],
    ["pep9", "STOP|.END|this is never read", "00"],
    ["pep10", String.raw`aVeryLongLabel: ;alone|.WORD aVeryLongLabel|.ASCII "\012"|LDWA "\01",i`, "0000003132C00031"],
    ["pep10", "NOP|here: @deco here,s|@CHARO 'a',i|@ASLX3|.IMPORT pwrOff", "07C000013B0001D00061F1FFFE1B1B1B"],
    ["pep10", 'NOP|.SECTION "d","rw"|v: .BYTE 1|.SECTION "t","rx"|.WORD v|.SECTION "d","rw"|.BYTE 2', "0701020001"],
    ["pep10", "NOP|.ORG 0x0004|at: .WORD at", "070000000004"],
  ])("%s: %s", (machine, text, expected) => expect(code(machine, text)).toBe(expected));

  test("has sixteen bytes to a line, and is read back however it is spaced", () => {
    const text = objectOf("pep9", '.ASCII "ABCDEFGHIJKLMNOPQ"');
    expect(text).toBe("41 42 43 44 45 46 47 48 49 4A 4B 4C 4D 4E 4F 50\n51 zz\n");
    for (const saved of [text, text.toLowerCase(), text.replace(/[ z]/g, ""), `\uFEFF${text.replace(/ /g, "\r\n")}`])
      expect(objectOf("pep9", saved, "saved.pepo")).toBe(text);
    expect(objectOf("pep9", text, "any.txt")).toBe(text);
  });

  test.each([8, 9, 10])("of random bytes disassembles to the same on Pep/%i", (edition) => {
    const [below, target] = [seeded(edition), pepTarget(`pep${edition}`)];
    const bytes = Array.from({ length: 1500 }, () => below(256).toString(16).padStart(2, "0")).join("");
    const program = programOf(target, bytes, "random.pepo");
    expect(code(target, new Disassembler(target, program).listing(program), "again.pep")).toBe(bytes.toUpperCase());
  });
});

test.each([
  ["pep9", "LDWA 5", "1:6 LDWA needs an addressing mode"],
  ["pep9", "STWA 5,i", "1:8 STWA has no addressing mode `i`"],
  ["pep8", "STRO 5,s", "1:8 STRO has no addressing mode `s`"],
  ["pep9", "STOP 1", "1:6 STOP takes no operand"],
  ["pep9", "LDWA x,d", "1:6 `x` is not defined"],
  ["pep9", "a: LDWA a+1,d", "1:9 expected a constant here"],
  ["pep9", "LDWA 65536,i", "1:6 this does not fit in a word"],
  ["pep9", ".BYTE -129", "1:7 this does not fit in a byte"],
  ["pep9", 'LDWA "abc",i', "1:6 this has 3 bytes, where there is room for one or two"],
  ["pep9", String.raw`.ASCII "a\0"`, "1:10 `\\0` is not an escape of Pep/9"],
  ["pep9", "a: .WORD a", "1:10 .WORD takes no symbol in Pep/9"],
  ["pep9", ".EQUATE 1", "1:9 this constant has no name"],
  ["pep9", ".ALIGN 3", "1:8 cannot align to 3"],
  ["pep8", ".ALIGN 2", "1:1 `.ALIGN` is not an instruction of Pep8, or a directive"],
  ["pep9", "ninechars: STOP", "1:1 `ninechars` is longer than 8 characters"],
  ["pep9", "a: ;|STOP", "1:1 nothing follows `a` on its line"],
  ["pep9", "a: STOP|a: STOP", "2:1 `a` is defined twice"],
  ["pep9", ".BLOCK 65535|.WORD 1", "2:1 there is no memory at address 0x10000"],
  ["pep9", '.INCLUDE "test.pep"', "1:10 test.pep is part of this program already"],
  ["pep10", "RET|.END", "2:1 Pep/10 has no .END"],
  ["pep10", "@DECO 1", "1:1 `@DECO` takes 2 arguments, not 1"],
  ["pep10", "@DECI 100,q", "1:11 SCALL has no addressing mode `q`"],
  ["pep10", "@PRINT", "1:1 there is no macro `@PRINT`"],
  ["pep10", ".IMPORT trap", "1:9 the system does not export `trap`"],
])("%s refuses %s", (machine, text, fault) => expect(faultsOf(() => programOf(machine, text))).toEqual([fault]));

test.each([
  ["cut.pep", "STOP|", "1:5 the program has no .END"],
  ["odd.pepo", "12 3 zz", "1:4 expected a byte here"],
  ["two.pepo", "12 zz|34 zz", "2:1 there is more after `zz`, which ends object code"],
  ["none.pepo", "zz", "none.pepo has no object code"],
])("%s is refused", (path, text, fault) => expect(faultsOf(() => programOf("pep9", text, path))).toEqual([fault]));

test(".BURN moves labels but not equates, and what is ahead of it is RAM that pads downwards", () => {
  const vectors = "|.ADDRSS low".repeat(6);
  const text = `low: .BLOCK 3|.ALIGN 4|port: .BLOCK 1|k: .EQUATE 5|.BURN 0xFFFF|rom: .BYTE 7${vectors}`;
  expect(symbols("pep9", text)).toEqual({ low: 0xffed, port: 0xfff2, k: 5, rom: 0xfff3 });
  expect(code("pep9", text)).toBe(`07${"FFED".repeat(6)}`);
});

test("a Pep/10 system's sections are packed directly below its .ORG", () => {
  const text =
    '.SECTION "s","rwz"|low: .BLOCK 8|.SECTION "t","rx"|go: SRET|.WORD go|.WORD go|' +
    '.SECTION "v","rw"|.ORG 0xFFFB|.WORD go|in: .BLOCK 1|.INPUT in';
  expect(symbols("pep10", text)).toEqual({ low: 0xffee, go: 0xfff6, in: 0xfffd });
});

describe("macros", () => {
  const using = (macros: string) => withOptions("pep10", { macro: ["m.pepm"] }, { "m.pepm": macros });

  test("take their arguments as text, and may use others", () => {
    const target = using("@TWO 2\n@ONE $2\n@ONE $1\n\n; Another.\n@ONE 1\n.BYTE $1\n");
    expect(code(target, "@two ',', 7")).toBe("072C");
  });

  test("are stopped when they use themselves or grow without measure", () => {
    expect(faultsOf(() => programOf(using("@A 0\n@B\n\n@B 0\n@A\n@A"), "@A"))).toEqual(["1:1 @A uses @B uses @A"]);
    const doubling = Array.from({ length: 30 }, (_, i) => `@M${i} 1\n@M${i + 1} $1$1\n`).join("\n");
    expect(faultsOf(() => programOf(using(doubling), "@M0 x"))).toEqual([
      "1:1 the macros expand to more than 500000 characters",
    ]);
  });

  test.each([
    ["@SWAPAX", [2, 1, 3]],
    ["@XCHGA v,d", [3, 2, 1]],
    ["@XCHGX 1,x", [1, 3, 2]],
    ["@XNORA v,d|@XNORX 2,i", [0xfffd, 0xffff, 3]],
    ["@ASLA5|@ASLX2", [32, 8, 3]],
  ])("%s", (use, expected) => {
    const computer = run("pep10", `BR go|v: .WORD 3|go: LDWA 1,i|LDWX 2,i|${use}|STBA pwrOff,d`);
    const [a, x, sp] = ["a", "x", "sp"].map((name) => Number(computer.readRegister(name).value));
    expect([a, x, Number(computer.readUnit(4)), sp]).toEqual([...expected, 0xfac6]);
  });

  test("@CHARI and @MALLOC", () => {
    const text = "LDWA 5,i|CALL malloc|LDWA 1,i|CALL malloc|@CHARI 0,x|@CHARO 0,x|SUBX heap,i|STWX v,d|@DECO v,d|RET";
    expect(outputOf("pep10", `${text}|v: .WORD 0|@MALLOC`, "q")).toBe("q5");
  });
});

test("a listing has each line's address and code, and the symbols", () => {
  const program = programOf("pep10", ';Hi|go: @CHARO n,i|n: .EQUATE -1|.ASCII "abcd"|.BLOCK 99');
  expect(writeListing(program).split("\n")).toEqual([
    "Addr  Code    Source",
    "              ;Hi",
    "0000  D0FFFF  go: @CHARO n,i",
    "0003  F1FFFE",
    "              n: .EQUATE -1",
    '0006  616263  .ASCII "abcd"',
    "      64",
    "000A  00...   .BLOCK 99",
    "",
    "Symbol    Value",
    "go        0000",
    "n         FFFF",
    "",
  ]);
});

test("damaged files give a program or a diagnostic, and nothing else", () => {
  const below = seeded(6);
  const bits = [..."\"'\\;:,.@#$\n\0 x9-é", "0x", ".ORG ", ".BURN ", ".ALIGN ", ".BLOCK ", "#2d9a", "65535", "$9"];
  const damage = (text: string) => {
    let damaged = text;
    for (let i = 1 + below(3); i > 0; i--) {
      const at = below(damaged.length);
      damaged = damaged.slice(0, at) + bits[below(bits.length)] + damaged.slice(at + below(6));
    }
    return damaged;
  };
  const [gcd, list] = ["programs/pep9/gcd.pep", "programs/pep10/sorted-list.pep"].map(bundledText);
  const [bare, macros, object] = [bundledText("os/pep10-bare.pep"), "@A 1\n@ASLA2\n.BYTE $1\n", objectOf("pep9", gcd)];
  const withMacros = (text: string) => withOptions("pep10", { macro: ["m"], os: ["os"] }, { m: text, os: bare });
  for (const attempt of [
    () => writeListing(programOf("pep9", damage(gcd), "a.pep")),
    () => writeListing(programOf("pep10", damage(list))),
    () => objectOf("pep10", damage(bare)),
    () => objectOf("pep9", damage(object), "a.pepo"),
    () => objectOf(withMacros(damage(macros)), "@A 1"),
  ]) {
    const refused = Array.from({ length: 40 }, () => faultsOf(attempt)).filter(({ length }) => length > 0);
    expect(refused.length).toBeGreaterThan(0);
  }
});
