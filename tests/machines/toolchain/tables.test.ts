import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { targetOf } from "../../../machines/dialects.ts";
import { Computer } from "../../../machines/toolchain/computer.ts";
import { tablesOf } from "../../../machines/toolchain/tables.ts";
import { latchwork } from "../../support/cli.ts";
import { netlistOf } from "../../support/design.ts";

const PATH = join(import.meta.dirname, "stations.lw");

function cells(entries) {
  const isa = 'isa Tiny: 8 {\n names R = "r0..r3"\n field op[7:4]\n field r[1:0]: R\n INC = "inc {r}", op: 1\n}';
  const text = `${readFileSync(PATH, "utf8")}\n${isa}\nmachine more: stations {\n isa = Tiny\n${entries}\n}`;
  const target = targetOf(netlistOf(text));
  const { rows } = tablesOf(target).at(-1).read(new Computer(target).simulator);
  return rows.map((row) => [row.name, ...row.cells.map((cell) => cell.text)].join("|"));
}

test.each(["cycle", "event"])("a report prints its tables as they stand, on the %s engine", async (engine) => {
  const { stdout } = await latchwork("run", PATH, "--cycles", "2", "--report", "both", "--engine", engine);
  expect(stdout.split("\n")).toEqual([
    "Reservation stations",
    "       Busy  Op   V    Q",
    "Add 1  Yes   add  1.5  -",
    "Mul 1  Yes   mul       Load2*",
    "Spare  No",
    "",
    "Registers",
    "        F0  F1  F2  F3",
    "Signed  1   -2  0   7",
    "Later   07  09  00  00",
    "",
  ]);
});

test("an isa names rows, registers and instructions", () => {
  const found = cells(`table t = "T", rows: "R", count: 2
    column "t.A" = [Tiny(0x12), Tiny(0x13)]
    column "t.B" = [0x12, 0x13], format: "mnemonic"
    column "t.C" = [Tiny(0x12), Tiny(0x13)], field: "r", format: "R"
    column "t.D" = 0b10, format: "tick"`);
  expect(found).toEqual(["r0|inc r2|inc|r2|", "r1|inc r3|inc|r3|✓"]);
});

test("a sparse table hides its blank rows", () => {
  const found = cells('table t = "T", sparse: true\n column "t.A" = file, when: 0b0001_0010, format: "unsigned"');
  expect(found).toEqual(["1|254", "4|9"]);
});

test.each([
  ['table t = "T"', /has no columns/],
  ['column "word.A" = file', /in no table.*did you mean `words`/s],
  ['column "words.A" = all', /fills only 3 of the 4 rows/],
  ['column "stations.A" = all, field: "bussy"', /no field `bussy`.*did you mean `busy`/s],
  ['column "words.A" = file, format: "flaot"', /no format `flaot`.*did you mean `float`/s],
  ['column "words.A" = file, format: "float"', /a float does not have 8 bits/],
])("%s is refused", (entry, message) => expect(() => cells(entry)).toThrow(message));
