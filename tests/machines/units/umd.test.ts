import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { readUnits } from "../../../machines/mips-umd/unit-file.ts";
import { Disassembler } from "../../../machines/toolchain/disassembler.ts";
import { readProgram } from "../../../machines/toolchain/object-code.ts";
import { umdTrace } from "../../reference/mips-umd.ts";
import { seeded } from "../../support/seeded.ts";
import { expectReadOrRefused } from "../mips/machines.ts";
import { faultsOf, programOf } from "../toolchain/examples.ts";
import { bytesOf, computerOf, firstDifference, machine, reportText, SWEEP, umdWith } from "./machines.ts";
import { umdProgram, unitShapes, unitText } from "./random-programs.ts";

const stock = machine("mips-umd");
const STOCK = Object.entries({ INT: 2, ADD: 3, MULT: 4, DIV: 8 }).map(([type, count]) => {
  return { type, name: type, stages: Array(count).fill(1) };
});
const units = (text) => readUnits({ path: "a.fu", text });
const OTHERS = "\nADD,a,1\nMULT,m,1\nDIV,d,1";

function compare(target, shapes, seed, engine) {
  const computer = computerOf(target, umdProgram(seed), { engine });
  const { text, seen } = umdTrace(bytesOf(computer), shapes);
  const [found, expected] = firstDifference(reportText(computer, "trace"), text, "***");
  expect(found, `seed ${seed} with ${unitText(shapes)}`).toBe(expected);
  return [...seen];
}

test("whole traces agree with the model, with the stock units and random ones, and meet every kind of stall", () => {
  const seen = Array.from({ length: 1 + 2 * SWEEP }, (_, file) => {
    const shapes = file === 0 ? STOCK : unitShapes(file);
    const target = file === 0 ? stock : umdWith(unitText(shapes));
    return [0, 1, 2, 3].flatMap((i) =>
      compare(target, shapes, 10 * file + i + 1, i === 0 && file % 4 === 0 ? "event" : "cycle"),
    );
  });
  expect(new Set(seen.flat())).toEqual(new Set(["raw", "waw", "port", "unit", "memory"]));
});

test("a WAW hazard stalls only until the newer write would land later", () => {
  const computer = computerOf(stock, "\tdiv.s\tF1\tF2\tF3\n\tadd.s\tF1\tF2\tF3\n\thalt");
  const written = [...reportText(computer, "trace").matchAll(/CYCLE (\d+)[^*]*wb:\n\t\t(\S+)/g)];
  expect(written.map(([, cycle, name]) => `${cycle} ${name}`)).toEqual(["10 DIV.S", "11 ADD.S"]);
});

test("the times of instructions in flight survive the counter's wrap", () => {
  const loop =
    "\tori\tR1\tR0\t#6000\nl\tdiv.s\tF1\tF2\tF3\n\tadd.s\tF1\tF2\tF3\n\tsubi\tR1\tR1\t#1\n\tbnez\tR1\tl\n\thalt";
  const computer = computerOf(stock, loop);
  computer.run(200_000);
  expect(computer.cycles).toBeGreaterThan(2 ** 16);
  expect(computer.counters.get("stalls_waw")).toBe(5 * 6000);
});

test("source text: comments, labels named like instructions, spaces for tabs, and listings", () => {
  const program = programOf(
    stock,
    " \tADDI\t\tR1\tR0\t#-1\tj is: a comment\nj  bnez R1 j\n1st\tj\t#0\n\thalt\tnow\n\t.dw\t1st",
  );
  expect(Buffer.from(program.segments[0].units.map(Number)).toString("hex")).toBe(
    "2001ffff1420fffc0bfffff4fc00000000000008",
  );
  const sample = programOf(stock, umdProgram(1));
  expect(programOf(stock, new Disassembler(stock).listing(sample)).segments).toEqual(sample.segments);
  expect(faultsOf(() => programOf(stock, "\tadd\tR1\tR2\na-b\thalt\n\t.df\tx"))).toEqual([
    "1:11 bad-operand",
    "2:1 bad-label",
    "3:6 bad-operand",
  ]);
});

test("a binary is read in either byte order", () => {
  const computer = computerOf(stock, umdProgram(1));
  for (const bytes of [bytesOf(computer), Buffer.from(bytesOf(computer)).swap32()])
    expect(readProgram({ read: () => bytes, list: () => [] }, "a", stock).segments).toEqual(computer.program.segments);
});

test(".fu files are read as spreadsheets save them, and faults are placed", () => {
  for (const line of [" int , my unit , 2 ,1\n", '"INT";"my unit";2;1;;', "INT\tmy unit\t2\t1", "INT\t,\tmy unit,2,1,"])
    expect(units(line + OTHERS)[0]).toEqual({ type: "INT", name: "my unit", stages: [2, 1] });
  expect(faultsOf(() => units(`INT,i,0\nMUL,m,1\nINT,i\nINT,i,1,,2\nINT,i,1.5${OTHERS}`))).toEqual(
    ["1:7", "2:1", "3:1", "4:9", "5:7"].map((place) => `${place} bad-units`),
  );
  expect(() => units(OTHERS)).toThrow(/has no INT unit/);
});

test("damaged sources and .fu files are read or refused, and never crash", () => {
  const below = seeded(1);
  const damaged = (name) => {
    const bytes = readFileSync(`machines/mips-umd/programs/${name}`);
    for (let n = 1 + below(3); n > 0; n--)
      bytes[below(bytes.length)] = below(2) ? below(256) : bytes[below(bytes.length)];
    return bytes;
  };
  for (let i = 0; i < 100; i++) {
    expectReadOrRefused(stock, "a.s", damaged("root.s"));
    for (const fault of faultsOf(() => units(damaged("two-dividers.fu").toString())))
      expect(fault).toMatch(/bad-units/);
  }
});
