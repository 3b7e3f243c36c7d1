// The printed figures for the scoreboard, Tomasulo's algorithm, superscalar issue and DLXV.
// machines/dlx/dynamic.md says how each was read.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { assemble } from "../../machines/toolchain/assembler.ts";
import { tablesOf } from "../../machines/toolchain/tables.ts";
import { dlx, expectSameEnd, load, run } from "../machines/dlx/lockstep.ts";
import { randomProgram } from "../machines/dlx/random-program.ts";
import { vectorProgram } from "../machines/dlx/vector-program.ts";
import { sharedText } from "../support/shared.ts";
import { checkAgainstExport } from "./peers.ts";

const specOf = (name) => sharedText(`specs/${name}`);
const BOOK = specOf("dlx-control-and-pipelining.txt");
const SEQUENCE = /^LF\tF6,34[\s\S]*?^ADDF.*/m.exec(BOOK)[0];
const LOOP = /^Loop: LD F0,0\(R1\) MULTD.*?R1,Loop/m.exec(BOOK)[0].replace(/ (?=MULTD|SD|SUB|BNEZ)/g, "\n");

/** Each table by its name, a row to a string, with `-` for a blank cell. */
function tablesAfter(cycles, computer) {
  computer.run(cycles - computer.cycles);
  const readings = tablesOf(computer.target, computer.program).map((table) => table.read(computer.simulator));
  const tables = readings.map(({ name, columns, rows }) => {
    const texts = rows.map(({ cells }) => cells.map(({ text }) => text || "-"));
    if (name === "instructions")
      return [name, texts.map(([text, ...ticks]) => `${text.split(" ")[0]} ${ticks.join("")}`)];
    if (rows.length === 1) return [name, Object.fromEntries(columns.map((column, i) => [column, texts[0][i]]))];
    return [name, rows.map((row, i) => [row.name, ...texts[i]].join(" ").replace(/( -)+$/, ""))];
  });
  return Object.fromEntries(tables);
}

/** The first load brings 1.5 and the second 2.5, and F4 holds 4. */
function sequenceOn(name, engine) {
  const computer = load(dlx(name), `.data\n.float 1.5, 2.5\n.text\n${SEQUENCE}\ntrap 0`, { engine });
  computer.writeRegister("r2", 0x1000n - 34n);
  computer.writeRegister("r3", 0x1004n - 45n);
  computer.writeRegister("f4", 0x40800000n);
  return computer;
}

describe.each(["cycle", "event"])("on the %s engine", (engine) => {
  test("the scoreboard passes through Figures 6.32, 6.33 and 6.34", () => {
    const computer = sequenceOn("dlx-scoreboard", engine);
    expect(tablesAfter(10, computer)).toEqual({
      instructions: ["lf ✓✓✓✓", "lf ✓✓✓-", "multf ✓---", "subf ✓---", "divf ✓---", "addf ----"],
      units: [
        "Integer 1 Yes lf f2 r3 - - - No No",
        "Mult1 2 Yes multf f0 f2 f4 1 - No Yes",
        "Mult2 3 No",
        "Add1 4 Yes subf f8 f6 f2 - 1 Yes No",
        "Divide1 5 Yes divf f10 f0 f6 2 - No Yes",
      ],
      results: { f0: "2", f2: "1", f8: "4", f10: "5" },
    });
    expect(tablesAfter(22, computer)).toEqual({
      instructions: ["lf ✓✓✓✓", "lf ✓✓✓✓", "multf ✓✓✓-", "subf ✓✓✓✓", "divf ✓---", "addf ✓✓✓-", "trap ----"],
      units: [
        "Integer 1 No",
        "Mult1 2 Yes multf f0 f2 f4 - - No No",
        "Mult2 3 No",
        "Add1 4 Yes addf f6 f8 f2 - - No No",
        "Divide1 5 Yes divf f10 f0 f6 2 - No Yes",
      ],
      results: { f0: "2", f6: "4", f10: "5" },
    });
    expect(tablesAfter(64, computer)).toEqual({
      instructions: ["lf ✓✓✓✓", "lf ✓✓✓✓", "multf ✓✓✓✓", "subf ✓✓✓✓", "divf ✓✓✓-", "addf ✓✓✓✓", "trap ----"],
      units: ["Integer 1 No", "Mult1 2 No", "Mult2 3 No", "Add1 4 No", "Divide1 5 Yes divf f10 f0 f6 - - No No"],
      results: { f10: "5" },
    });
  });

  test("Tomasulo's machine passes through Figures 6.37 and 6.38", () => {
    const computer = sequenceOn("dlx-tomasulo", engine);
    const first = tablesAfter(7, computer);
    expect(first).toMatchObject({
      instructions: ["lf ✓✓✓", "lf ✓✓-", "multf ✓--", "subf ✓--", "divf ✓--", "addf ✓--", "trap ---"],
      stations: [
        "Add1 Yes subf 1.5 - - Load2",
        "Add2 Yes addf - - Add1 Load2",
        "Add3 No",
        "Mult1 Yes multf - 4 Load2",
        "Mult2 Yes divf - 1.5 Mult1",
      ],
      loads: ["Busy No Yes No No No No", "Address - 00001004"],
    });
    expect(first.tags).toEqual({ f0: "Mult1", f2: "Load2", f6: "Add2", f8: "Add1", f10: "Mult2" });

    const second = tablesAfter(18, computer);
    expect(second).toMatchObject({
      instructions: ["lf ✓✓✓", "lf ✓✓✓", "multf ✓✓-", "subf ✓✓✓", "divf ✓--", "addf ✓✓✓", "trap ---"],
      stations: ["Add1 No", "Add2 No", "Add3 No", "Mult1 Yes multf 2.5 4", "Mult2 Yes divf - 1.5 Mult1"],
      cdb: { Tag: "Mult1" },
    });
    expect(second.tags).toEqual({ f0: "Mult1", f10: "Mult2" });
  });

  test("Tomasulo's machine has two rounds of a loop under way, as in Figure 6.40", () => {
    const computer = load(dlx("dlx-tomasulo", { MEMORY_LATENCY: 8 }), `${LOOP}\ntrap 0`, { engine });
    computer.writeRegister("r1", 0x1010n);
    computer.writeRegister("f2", 0x40080000n);
    const tables = tablesAfter(10, computer);
    const round = ["ld ✓✓-", "multd ✓--", "sd ✓--"];
    expect(tables).toMatchObject({
      instructions: [...round, "subi ✓✓✓", "bnez ✓✓✓", ...round, "subi ---"],
      stations: ["Add1 No", "Add2 No", "Add3 No", "Mult1 Yes multd - 3 Load1", "Mult2 Yes multd - 3 Load2"],
      loads: ["Busy Yes Yes No No No No", "Address 00001010 00001008"],
      stores: ["Busy Yes Yes No", "Address 00001010 00001008", "Qi Mult1 Mult2", "V"],
    });
    expect(tables.tags).toEqual({ f0: "Load2", f1: "Load2", f4: "Mult2", f5: "Mult2" });
  });

  test("DLXV stalls 7, 30 and 70 times in DLXVsim's session", () => {
    const listing = /^\.data 0\n\.global A[\s\S]*?trap +#0/m.exec(specOf("dlxv-and-dlxsim.txt"))[0];
    const computer = load(dlx("dlxv", { MVL: 8 }), listing, { engine });
    const stallsAfter = (instructions) => {
      while (computer.instructions < instructions && !computer.stop) computer.run(1);
      return computer.counters.get("stalls_vector");
    };
    const v1 = () => tablesAfter(computer.cycles, computer).elements.map((row) => Number(row.split(" ")[3]));
    expect([4, 5, 6].map(stallsAfter)).toEqual([0, 7, 30]);
    expect(v1()).toEqual([1, 2, 3, 4, 5, 6, 7, 8]);
    expect([8, 9].map(stallsAfter)).toEqual([70, 70]);
    expect(computer.stop.reason).toBe("halt");
    const memory = new DataView(Uint8Array.from({ length: 64 }, (_, i) => Number(computer.readUnit(i))).buffer);
    expect(Array.from({ length: 8 }, (_, i) => memory.getFloat64(8 * i))).toEqual([2, 2, 4, 4, 6, 6, 8, 8]);
  });
});

describe("dlx-superscalar", () => {
  const countersOf = (lines, settings = {}) =>
    expectSameEnd(dlx("dlx-superscalar", settings), `main: ${lines.replaceAll("; ", "\n")}\ntrap 0`).counters;

  test.each([
    ["an ALU operation, then floating point", "addi r1, r0, 1; addd f0, f2, f4", 1],
    ["a load, then floating point", "ld f6, 0x1000(r0); multd f0, f2, f4", 1],
    ["a store, then floating point", "sd 0x1000(r0), f0; divd f0, f2, f4", 1],
    ["a branch that is not taken, then floating point", "bnez r0, main; addf f0, f2, f4", 1],
    ["floating point first", "addd f0, f2, f4; addi r1, r0, 1", 0],
    ["two integer instructions", "addi r1, r0, 1; addi r2, r0, 1", 0],
    ["two floating-point instructions", "addd f0, f2, f4; multd f6, f2, f4", 0],
    ["across a doubleword's boundary", "nop; addi r1, r0, 1; addd f0, f2, f4", 0],
    ["the second needs the first's result", "ld f2, 0x1000(r0); addd f0, f2, f4", 0],
  ])("pairs or not: %s", (_, lines, pairs) => {
    expect(countersOf(lines).get("dual_issues")).toBe(pairs);
  });

  test.each([
    ["addd f0, f2, f4; addd f6, f0, f4", 3],
    ["addd f0, f2, f4; sd 0x1000(r0), f0; nop", 2],
    ["ld f0, 0x1000(r0); addd f6, f0, f4", 1],
    ["ld f0, 0x1000(r0); sd 0x1008(r0), f0; nop", 0],
  ])("has the latency of Figure 6.45: %s", (lines, stalls) => {
    expect(countersOf(lines).get("stalls_raw")).toBe(stalls);
  });

  test("runs a loop that is scheduled for it with a CPI below 1", () => {
    const text = readFileSync(join(import.meta.dirname, "../../machines/dlx/programs/paired.s"), "utf8");
    const { cycles, instructions, counters } = run(dlx("dlx-superscalar"), text);
    expect(counters.get("dual_issues")).toBe(20);
    expect(cycles / instructions).toBeLessThan(0.9);
  });
});

test.each([
  ["dlx-scoreboard", randomProgram(3, { length: 25 }), {}],
  ["dlx-tomasulo", randomProgram(4, { length: 25 }), {}],
  ["dlx-superscalar", randomProgram(5, { length: 25 }), {}],
  ["dlxv", vectorProgram(6, 8, 8), { MVL: 8 }],
])("%s runs a random program as its Verilog export does", (name, text, settings) => {
  const target = dlx(name, settings);
  checkAgainstExport(target.netlist, { program: assemble({ path: "random.s", text }, target), cycles: 200 });
});
