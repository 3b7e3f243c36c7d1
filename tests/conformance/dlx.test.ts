// The figures of Hennessy and Patterson's first edition, and the published runs of DLXsim.
import { describe, expect, test } from "vitest";
import { Narrator } from "../../machines/pipeline/diagram.ts";
import { PipelineRecorder } from "../../machines/pipeline/recorder.ts";
import { assemble } from "../../machines/toolchain/assembler.ts";
import { dlx, load, run } from "../machines/dlx/lockstep.ts";
import { randomProgram } from "../machines/dlx/random-program.ts";
import { sharedText } from "../support/shared.ts";
import { checkAgainstExport } from "./peers.ts";

const BOOK = sharedText("specs/dlx-control-and-pipelining.txt");
const REPORT = sharedText("specs/dlxv-and-dlxsim.txt");

const between = (text, from, to) => text.slice(text.indexOf(from), text.indexOf(to, text.indexOf(from)));
const lines = (...statements) => `${statements.flat().join("\n")}\n`;

/** The cycles from the retirement of one instruction to that of the next. */
function cyclesOf(target, instruction) {
  const computer = load(target, lines("addi r1, r0, next", instruction, "next: trap 0"));
  while (computer.instructions < 1) computer.run(1);
  const start = computer.cycles;
  while (computer.instructions < 2 && !computer.stop) computer.run(1);
  return computer.cycles - start;
}

const ALU = ["add", "sub", "and", "or", "xor", "sll", "srl", "sra"].flatMap((op) => [
  `${op} r2, r1, r1`,
  `${op}i r2, r1, 3`,
]);
const SETS = ["seq", "sne", "slt", "sgt", "sle", "sge"].flatMap((op) => [`${op} r2, r1, r1`, `${op}i r2, r1, 3`]);
const NARROW_LOADS = ["lb", "lbu", "lh", "lhu"].map((op) => `${op} r2, 0(r1)`);
const CLASSES = {
  Loads: [...NARROW_LOADS, "lw r2, 0(r1)"],
  Stores: ["sb", "sh", "sw"].map((op) => `${op} 0x1000(r1), r1`),
  ALU: [...ALU, "lhi r2, 1"],
  Set: SETS,
  Jumps: ["j next", "jr r1"],
  "Jump and links": ["jal next", "jalr r1"],
  "Branch (taken)": ["beqz r0, next", "bnez r1, next"],
  "Branch (not taken)": ["beqz r1, next", "bnez r0, next"],
};

test.each([0, 1])("dlx-hardwired takes the cycles of Figure 5.19 with %i wait states", (WAIT_STATES) => {
  const rows = [
    ...between(BOOK, "DLX instructions\tMinimum", "FIGURE 5.19").matchAll(/^(.+?)\t[. ]*(\d)\t\d\t(\d)$/gm),
  ];
  expect(rows.map(([, name]) => name)).toEqual(Object.keys(CLASSES));
  for (const [, name, ...cycles] of rows)
    for (const one of CLASSES[name])
      expect(cyclesOf(dlx("dlx-hardwired", { WAIT_STATES }), one), one).toBe(+cycles[WAIT_STATES]);
});

test.each([0, 1])("dlx-micro takes the cycles of Figures 5.23 to 5.29 with %i wait states", (WAIT_STATES) => {
  const classes = {
    stores: CLASSES.Stores,
    "load word": ["lw r2, 0(r1)"],
    "load byte": NARROW_LOADS,
    ALU: CLASSES.ALU,
    set: SETS,
    "branch equal zero": ["beqz r0, next", "beqz r1, next"],
    "branch not equal zero (taken)": ["bnez r1, next"],
    "branch not equal zero (untaken)": ["bnez r0, next"],
    jumps: CLASSES.Jumps,
    "jump and links": CLASSES["Jump and links"],
  };
  const printed = between(BOOK, "4 for stores", "Using the instruction mix for GCC in Figure C.4, and").split("\n");
  for (const [name, instructions] of Object.entries(classes)) {
    const line = printed.find((one) => one.slice(1).startsWith(` for ${name}`));
    const cycles = 3 + Number(line[0]) + WAIT_STATES * (line.includes("wait states") ? 2 : 1);
    for (const one of instructions) expect(cyclesOf(dlx("dlx-micro", { WAIT_STATES }), one), one).toBe(cycles);
  }
});

/** Each row as its first cycle, and its cells. */
function diagramOf(settings, ...program) {
  const computer = load(dlx("dlx-pipe", settings), lines(...program));
  const recorder = new PipelineRecorder(computer, 1000);
  while (!computer.stop) {
    recorder.sample();
    computer.run(1);
  }
  const { rows } = new Narrator(recorder).diagram(1, computer.cycles);
  return rows.map(({ cells }) => `${cells[0].cycle} ${cells.map(({ text }) => text).join(" ")}`);
}

const plain = (cycle) => `${cycle} IF ID EX MEM WB`;
const FILLER = ["addi r10, r0, 1", "addi r11, r0, 1", "addi r12, r0, 1", "addi r13, r0, 1"];
const TAKEN = ["beqz r0, target", "addi r9, r0, 1", "addi r9, r0, 2", "addi r9, r0, 3", "target:", FILLER].flat();
const UNTAKEN = ["bnez r0, 0", FILLER].flat();

function expectRows(rows, expected) {
  expect(rows.slice(0, expected.length)).toEqual(expected);
}

describe("the stall diagrams", () => {
  test("Figure 6.5: a load takes the one memory from the fetch", () => {
    expectRows(diagramOf({ MEMORIES: 1 }, "lw r1, 0(r0)", FILLER), [1, 2, 3, 5, 6].map(plain));
  });

  test("Figure 6.11: a load's result comes a cycle late", () => {
    const rows = diagramOf({}, "nop", "LW R1,32(R6)", "ADD R4,R1,R7", "SUB R5,R1,R8", "AND R6,R1,R7");
    expectRows(rows, [plain(1), plain(2), "3 IF ID stall EX MEM WB", "4 IF stall ID EX MEM WB", plain(6)]);
  });

  test("Figure 6.12: A = B + C stalls once", () => {
    const rows = diagramOf(
      {},
      "LW R1,B",
      "LW R2,C",
      "ADD R3,R1,R2",
      "SW A,R3",
      ".data",
      "A: .word 0",
      "B: .word 1",
      "C: .word 2",
    );
    expectRows(rows, [plain(1), plain(2), "3 IF ID stall EX MEM WB", "4 IF stall ID EX MEM WB"]);
  });

  test("Figure 6.16: a frozen pipeline fetches again in the fifth cycle, whichever way the branch goes", () => {
    for (const program of [TAKEN, UNTAKEN])
      expectRows(diagramOf({ BRANCH_STAGE: "mem", BRANCHES: "freeze" }, program), [
        plain(1),
        "2 IF flush",
        ...[5, 6, 7].map(plain),
      ]);
  });

  test("Figure 6.19: predicting not taken costs a cycle only when it is wrong", () => {
    expectRows(diagramOf({}, UNTAKEN), [1, 2, 3, 4, 5].map(plain));
    expectRows(diagramOf({}, TAKEN), [plain(1), "2 IF flush", ...[3, 4, 5, 6].map(plain)]);
  });

  test("DARC2's first pipeline loses three cycles to a branch, and its second one", () => {
    const lost = (settings, program) => run(dlx("dlx-pipe", settings), lines(program)).counters.get("stalls_control");
    const both = (settings) => [lost(settings, TAKEN), lost(settings, UNTAKEN)];
    expect(both({ BRANCH_STAGE: "mem", BRANCHES: "freeze" })).toEqual([3, 3]);
    expect(both({ BRANCH_STAGE: "mem", BRANCHES: "flush" })).toEqual([3, 3]);
    expect(both({ BRANCH_STAGE: "mem", FORWARDING: false })).toEqual([3, 0]);
    expect(both({})).toEqual([1, 0]);
    const rows = diagramOf({ BRANCH_STAGE: "mem", FORWARDING: false }, ".CODE", "ADDI R1, R0, #5", "ADD R2, R1, R1");
    expectRows(rows, [plain(1), "2 IF ID stall stall EX MEM WB"]);
  });
});

test("a branch-target buffer has the penalties of Figure 6.44", () => {
  const target = dlx("dlx-pipe", { BRANCHES: "one_bit", BTB: true });
  // One branch is called once for each outcome. The cycles lost until three instructions after it are its penalty.
  function lost(outcomes) {
    const calls = outcomes.flatMap((taken) => [`addi r1, r0, ${+taken}`, "jal probe", ...FILLER]);
    const computer = load(
      target,
      lines(calls, "trap 0", ".text 0x200", "probe: bnez r1, over", "nop", "over:", FILLER, "jr r31"),
    );
    const penalties = [];
    let start: number | undefined;
    for (let last = 0; !computer.stop; computer.run(1)) {
      const [pc, stalls] = [computer.retired?.pc, computer.counters.get("stalls_control")];
      if (pc === 0x200) start = stalls;
      if (pc === 0x210 && last !== pc) penalties.push(stalls - start);
      last = pc ?? last;
    }
    return penalties.at(-1);
  }
  const rows = [...between(BOOK, "Instruction in buffer\t", "FIGURE 6.44").matchAll(/^(Yes|No)\t(.*)\t(.+)\t(\d)$/gm)];
  expect(rows).toHaveLength(6);
  for (const [row, known, predicted, actual, penalty] of rows)
    expect(lost([...(known === "Yes" ? [predicted] : []), actual].map((way) => way === "Taken")), row).toBe(+penalty);
});

const ELEMENTS = [0, 1, 2, 3];
const loads = ELEMENTS.map((i) => `ld f${4 + 4 * i}, ${-8 * i}(r1)`);
const operations = (op) => ELEMENTS.map((i) => `${op} f${6 + 4 * i}, f${4 + 4 * i}, f2`);
const stores = ELEMENTS.map((i) => `sd ${-8 * i}(r1), f${6 + 4 * i}`);
const close = (count) => [`sub r1, r1, #${8 * count}`, "bnez r1, loop"];
const LOOPS = {
  plain: (op) => [loads[0], operations(op)[0], stores[0], ...close(1), "nop"],
  scheduled: (op) => [loads[0], operations(op)[0], ...close(1), "sd 8(r1), f6"],
  unrolled: (op) => [...ELEMENTS.flatMap((i) => [loads[i], operations(op)[i], stores[i]]), ...close(4), "nop"],
  both: (op) => [...loads, ...operations(op), ...stores.slice(0, 3), ...close(4), "sd 8(r1), f18"],
};

/** Works on the doubles 1 to `count`, which start at address 8, with 3 in f2. */
function loopOver(count, settings, body) {
  const values = Array.from({ length: count }, (_, i) => i + 1);
  const start = [".data 0", `.double 3, ${values}`, ".text", "ld f2, 0", `add r1, r0, ${8 * count}`];
  return run(dlx("dlx-pipe", { DELAY_SLOT: true, ...settings }), lines(start, "loop:", body, "trap #0"));
}

function doubleAt(computer, address) {
  const bytes = Uint8Array.from({ length: 8 }, (_, i) => Number(computer.readUnit(address + i)));
  return new DataView(bytes.buffer).getFloat64(0);
}

test.each([
  ["plain", 9],
  ["scheduled", 6],
  ["unrolled", 27 / 4],
  ["both", 3.5],
])("with the latencies of Figure 6.45, the %s loop takes %d cycles for an element", (name, cycles) => {
  const settings = { STORE_FORWARDING: true, FP_ADD_LATENCY: 4, FP_ADD_UNITS: 4 };
  const [short, long] = [8, 24].map((count) => loopOver(count, settings, LOOPS[name]("addd")));
  expect((long.cycles - short.cycles) / 16).toBe(cycles);
  expect([1, 2, 23, 24].map((n) => doubleAt(long, 8 * n))).toEqual([4, 5, 26, 27]);
});

test("has DLXsim's published counts", () => {
  // Its floating-point stalls are the RAW stalls that are not a load's.
  const countsOf = ({ counters }) => {
    const [loads, raw, ...branches] = ["load_interlocks", "stalls_raw", "branches", "branches_taken"].map((name) =>
      counters.get(name),
    );
    return [loads, raw - loads, ...branches];
  };
  const plainLoop = loopOver(28, {}, LOOPS.plain("multd"));
  expect(countsOf(plainLoop)).toEqual([28, 112, 28, 27]);
  const unrolled = loopOver(28, { FP_MUL_UNITS: 4 }, LOOPS.both("multd"));
  expect(countsOf(unrolled)).toEqual([0, 7, 7, 6]);
  // DLXsim counts an `rfe` that its listing lacks, and not the four cycles that fill the pipeline.
  expect([unrolled.instructions + 1, unrolled.cycles + 1 - 4]).toEqual([102, 109]);
  expect([plainLoop, unrolled].map((computer) => doubleAt(computer, 8 * 28))).toEqual([84, 84]);
});

test("follows the walk-through of the pipelined DLXsim", () => {
  const program = between(REPORT, ".global A\nA:   .double 2", "```");
  const settings = { DELAY_SLOT: true, BRANCH_FORWARDING: false };
  const rows = diagramOf(settings, program);
  expectRows(rows, [
    ...[1, 2, 3, 4, 5, 6, 7, 8].map(plain),
    // The sum is ready after cycle 13, and the load goes first.
    "9 IF ID stall ADD ADD stall MEM WB",
    "10 IF stall ID EX MEM WB",
  ]);
  expect(rows[10]).toMatch(/^12 IF ID stall MUL/);
  expect(rows[11]).toMatch(/^13 IF stall ID/);
  expect(doubleAt(run(dlx("dlx-pipe", settings), program), 0x100)).toBe(2 + 1 - 10 * 17);
});

test.each([
  ["dlx-pipe", { BRANCHES: "one_bit", BTB: true }, true],
  ["dlx-hardwired", { WAIT_STATES: 1 }, false],
  ["dlx-micro", { WAIT_STATES: 1 }, false],
])("%s agrees with its Verilog export on a random program", (name, settings, float) => {
  const target = dlx(name, settings);
  const program = assemble({ path: "random.s", text: randomProgram(1, { length: 30, float }) }, target);
  expect(checkAgainstExport(target.netlist, { program, cycles: 2000 }).stop?.reason).toBe("halt");
});
