import { expect, test } from "vitest";
import { hexDigits, upperHex } from "../../compiler/logic.ts";
import { controlStoreOf, microprogramOf } from "../../machines/toolchain/microcode.ts";
import { emma, programOf, randomProgram, signed, start } from "../machines/emma/lockstep.ts";
import { latchwork, scratch } from "../support/cli.ts";
import { sharedText } from "../support/shared.ts";
import { checkAgainstExport } from "./peers.ts";

const PAPER = sharedText("specs/emma-microcode.txt");
const FACTS = /^## B\. HASE EMMA$.*?^## C\./ms.exec(sharedText("facts/dlx-emma-formats.md"))?.[0] ?? "";

const FIRST_PROGRAM = /just two instructions:\s+(.*) (STOP)/.exec(PAPER)?.slice(1).join("\n") ?? "";
const CYCLES = Array.from(FACTS.matchAll(/^\| (\d+) \| (\w+) \| ([\dA-F]{8}) \| ?(\d*) \|/gm), (row) => ({
  cycle: Number(row[1]),
  address: row[2],
  word: row[3],
  operand: row[4],
}));

/** The microcode that the original ships with, as its own file would hold it. */
function originalMicrocode() {
  const lines = Array(42).fill("none 00000000 0");
  for (const { address, word, operand } of CYCLES) if (address !== "slot") lines[address] = `word ${word} ${operand}`;
  return lines.join("\n");
}

test.each([
  ["emma1", "cycle"],
  ["emma1", "event"],
  ["emma2", "cycle"],
  ["emma2", "event"],
])("%s runs the original's microcode and program cycle for cycle, on the %s engine", (name, engine) => {
  expect(CYCLES).toHaveLength(6);
  const target = emma(name, { microcode: originalMicrocode() });
  const computer = start(target, FIRST_PROGRAM, engine);
  const word = target.netlist.signal("microcode.word").nets;
  for (let cycle = 0; cycle <= 11; cycle++) {
    expect(computer.stop).toBeUndefined();
    computer.run(1);
    const row = CYCLES.find((one) => one.cycle === cycle);
    expect(upperHex(computer.value(word) >> 8n, 32), `cycle ${cycle}`).toBe(row?.word ?? "00000000");
    if (row && row.address !== "slot")
      expect(computer.number(controlStoreOf(target).address)).toBe(Number(row.address));
    expect([signed(computer, "r2"), computer.pc], `cycle ${cycle}`).toEqual(cycle >= 9 ? [5, 1] : [0, 0]);
  }
  expect(computer.stop?.reason).toBe("halt");
});

test("the original's three files run from the command line, and the starter microcode takes as long", async () => {
  const path = scratch({
    "I_MEMORY.Instructions.mem": FIRST_PROGRAM,
    "MICROCODE.Microcode.mem": originalMicrocode(),
    "D_MEMORY.Data.mem": "0\n1\n2\n3\n4\n-1\n",
  });
  const files = ["--microcode", path("MICROCODE.Microcode.mem"), "--data", path("D_MEMORY.Data.mem")];
  const run = async (...args) => JSON.parse((await latchwork("run", ...args, "--json")).stdout);
  const own = await run("emma1", path("I_MEMORY.Instructions.mem"), ...files);
  expect(own).toMatchObject({ stop: "halt", cycles: 12, instructions: 2, registers: { r2: 2 ** 32 - 1 } });
  expect(await run("emma1-exercise")).toMatchObject({ stop: "halt", cycles: 12, registers: { r2: 5 } });
});

test("the routines keep within the paper's lengths", () => {
  const target = emma("emma2");
  const { lines, contents } = microprogramOf(target);
  const [words] = contents.values();
  // All the words that an instruction's entry leads to. A word ends its routine if it sends the PC and is not "if true".
  const lengthOf = (...names) => {
    const entries = names.map((name) => target.isa.instructions.find((one) => one.name === name).value >> 28n);
    const reached = new Set(entries.map((op) => Number(words.get(Number(op & 31n)) & 0xffn)));
    for (const address of reached) {
      const [, condition, mpc, pc] = hexDigits(words.get(address), 40);
      if (mpc === "3") reached.add(Number(words.get(address) & 0xffn) % 255 || address);
      if (mpc === "3" ? condition !== "0" : pc === "0" || /[a6]/.test(condition)) reached.add(address + 1);
    }
    return reached.size;
  };
  const operations = ["ADD", "SUB", "AND", "OR", "XOR", "SLL", "SRL", "SRA"].flatMap((name) => [name, `${name}L`]);
  expect(operations.map((name) => lengthOf(name))).toEqual(Array(16).fill(3));
  expect(["BEQZ", "BNEG", "JREG", "LDL", "LD", "LDX"].map((name) => lengthOf(name))).toEqual([2, 2, 2, 2, 3, 5]);
  const [, multiply, divide] = /using (\d+) and (\d+) microcode instructions/.exec(PAPER).map(Number);
  expect([lengthOf("MUL", "MULL"), lengthOf("DIV", "DIVL")]).toEqual([14, 34]);
  expect(lengthOf("MUL", "MULL")).toBeLessThanOrEqual(multiply);
  expect(lengthOf("DIV", "DIVL")).toBeLessThanOrEqual(divide);
  expect(lines.filter(({ address }) => address < 128).length).toBeLessThanOrEqual(105);
});

test("a random program, with a division by zero at its end, runs the same in the Verilog export", () => {
  const target = emma("emma2");
  const text = randomProgram(1, 50, true).join("\n").replace("STOP", "DIV R1 R2 R0");
  const computer = checkAgainstExport(target.netlist, { program: programOf(target, text), cycles: 10_000 });
  expect(computer.counters.get("halts_at_255")).toBe(1);
});
