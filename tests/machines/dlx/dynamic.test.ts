// The scoreboard, Tomasulo, superscalar and vector machines. SEEDS=200 makes a longer sweep.
import { describe, expect, test } from "vitest";
import { Narrator } from "../../../machines/pipeline/diagram.ts";
import { PipelineRecorder } from "../../../machines/pipeline/recorder.ts";
import { dlx, expectSameEnd, load, run } from "./lockstep.ts";
import { randomProgram } from "./random-program.ts";
import { expectSameVectors, vectorProgram } from "./vector-program.ts";

const SEEDS = Number(process.env.SEEDS ?? 1);
const MACHINES = ["dlx-scoreboard", "dlx-tomasulo", "dlx-superscalar", "dlxv"];
const QUICK = { FP_ADD_LATENCY: 1, FP_MUL_LATENCY: 1, FP_DIV_LATENCY: 2, DELAY_SLOT: true };
const WIDE = { FP_ADD_UNITS: 2, FP_ADD_LATENCY: 5, FP_MUL_UNITS: 2, FP_MUL_LATENCY: 3, FP_DIV_LATENCY: 7 };
const BRISK = {
  MVL: 5,
  ADD_STARTUP: 2,
  MUL_STARTUP: 3,
  DIV_STARTUP: 4,
  COMPARE_STARTUP: 2,
  MEMORY_STARTUP: 2,
  STALL_PENALTY: 0,
};
const SETTINGS = [
  ...MACHINES.map((name) => [name, {}]),
  ["dlx-scoreboard", { ...QUICK, FP_MUL_UNITS: 1, MEMORY_LATENCY: 1 }],
  ["dlx-scoreboard", { ...WIDE, MEMORY_LATENCY: 3 }],
  [
    "dlx-tomasulo",
    { ...QUICK, ADD_STATIONS: 1, MUL_STATIONS: 1, LOAD_BUFFERS: 1, STORE_BUFFERS: 1, MEMORY_LATENCY: 1 },
  ],
  ["dlx-tomasulo", { ...WIDE, MUL_STATIONS: 4, STORE_BUFFERS: 5, FP_PIPELINED: false, MEMORY_LATENCY: 9 }],
  ["dlx-superscalar", QUICK],
  ["dlx-superscalar", { ...WIDE, FP_PIPELINED: false }],
  ["dlxv", QUICK],
];

/** The first seed runs on the event engine as well. */
function eachSeed(check) {
  check(1, { engine: "event" });
  for (let seed = 1; seed <= SEEDS; seed++) check(seed, { engine: seed % 20 === 0 ? "event" : "cycle" });
}

test.each(SETTINGS)(
  "random programs end as on the model: %s %j",
  (name, settings) => {
    eachSeed((seed, options) =>
      expectSameEnd(
        dlx(name, settings),
        randomProgram(seed, { length: options.engine === "event" ? 20 : 500 }),
        options,
      ),
    );
  },
  600_000,
);

test.each([{ MVL: 8 }, BRISK])(
  "random vector programs end as on the model: %j",
  (settings) => {
    eachSeed((seed, options) => {
      const text = vectorProgram(seed, settings.MVL, options.engine === "event" ? 8 : 250);
      expectSameVectors(dlx("dlxv", settings), text, options);
    });
  },
  600_000,
);

describe.each(MACHINES)("%s", (name) => {
  test("takes a register that is edited while a division is under way", () => {
    const text = "main: divf f0, f2, f4\nmovfp2i r1, f0\naddi r1, r0, 1\nnop\nadd r3, r2, r1\naddf f8, f6, f6\ntrap 0";
    const computer = load(dlx(name), text);
    computer.run(8);
    computer.writeRegister("r2", 41n);
    computer.writeRegister("f6", 0x3fc00000n);
    computer.run(200);
    expect(computer.stop?.reason).toBe("halt");
    expect(["r3", "f8"].map((register) => computer.readRegister(register).value)).toEqual([42n, 0x40400000n]);
  });

  test("stops at the instruction with a fault", () => {
    for (const [line, message] of [
      ["lw r1, 2(r0)", "a misaligned access"],
      ["sd -8(r0), f0", "an access beyond the end of memory"],
      ["div r1, r2, r0", "a division by zero"],
      ["rfe", "that this machine lacks"],
      ["addv v8, v0, v0", "that this machine lacks"],
    ]) {
      const computer = load(dlx(name), `main: addf f0, f0, f0\n${line}\nnop\ntrap 0`);
      computer.run(200);
      expect(computer.stop?.diagnostics[0].message).toContain(`${message} at address 0x104`);
    }
  });

  test("counts each cycle as an issue or a stall, and follows and explains every instruction", () => {
    const computer = load(dlx(name), randomProgram(7));
    const recorder = new PipelineRecorder(computer, 10_000);
    while (!computer.stop) {
      recorder.sample();
      computer.run(1);
    }
    const { counters, cycles, instructions } = computer;
    const stalls = [...counters].reduce((sum, [label, count]) => sum + (label.startsWith("stalls_") ? count : 0), 0);
    expect(instructions - (counters.get("dual_issues") ?? 0) + stalls).toBe(cycles);

    const { rows, notes } = new Narrator(recorder).diagram(1, cycles);
    const unflushed = rows.filter(({ cells }) => cells.every(({ text }) => text !== "flush"));
    expect(unflushed.every(({ cells }) => cells[0].text === "IF")).toBe(true);
    // A few more have been fetched after the last.
    expect(unflushed.length - instructions).toBeOneOf([1, 2, 3]);
    expect(notes.map(({ text }) => text).join("\n")).toMatch(/needs \w+, which `.*` has not yet produced/);
  });
});

test("dlxv refuses a length above its maximum, and a vector that leaves the memory", () => {
  const messageOf = (text) => {
    const computer = load(dlx("dlxv"), `main: ${text}\ntrap 0`);
    computer.run(200);
    return computer.stop?.diagnostics[0].message;
  };
  expect(messageOf("addi r1, r0, 65\nmovi2s vlr, r1")).toContain("a vector length above MVL at address 0x104");
  expect(messageOf("addui r1, r0, 0xfff0\nlv v0, r1")).toContain("beyond the end of memory at address 0x104");
  expect(run(dlx("dlxv"), "main: pop r1, vm\ntrap 0").readRegister("r1").value).toBe(64n);
});
