import { expect, test } from "vitest";
import { dlx, expectSameEnd } from "./lockstep.ts";
import { randomProgram } from "./random-program.ts";

const PIPES = [
  {},
  { DELAY_SLOT: true, STORE_FORWARDING: true, MEMORIES: 1, FP_ADD_UNITS: 2, FP_ADD_LATENCY: 4, FP_DIV_LATENCY: 4 },
  { FORWARDING: false, BRANCH_STAGE: "mem", BRANCHES: "two_bit", FP_ADD_LATENCY: 1 },
  { BRANCH_STAGE: "mem", BRANCHES: "one_bit", BTB: true, PREDICTOR_ENTRIES: 4, DELAY_SLOT: true, MEMORIES: 1 },
];

test.each(PIPES)("dlx-pipe ends as the model does, and accounts for every cycle, with %j", (settings) => {
  for (let seed = 0; seed < 6; seed++) {
    const engine = seed === 0 ? "event" : "cycle";
    const text = randomProgram(seed, { length: seed === 0 ? 30 : 150 });
    const { cycles, instructions, counters } = expectSameEnd(dlx("dlx-pipe", settings), text, {
      engine,
    });
    const stalls = [...counters].reduce((sum, [name, count]) => sum + (name.startsWith("stalls_") ? count : 0), 0);
    expect(cycles).toBe(4 + instructions + stalls);
  }
});

test.each([
  ["dlx-hardwired", {}],
  ["dlx-hardwired", { DELAY_SLOT: true, CACHE_SIZE: 64 }],
  ["dlx-micro", {}],
  ["dlx-micro", { DELAY_SLOT: true, WAIT_STATES: 2 }],
  [
    "dlx-micro",
    { CACHE_SIZE: 64, CACHE_WAYS: 2, CACHE_REPLACE: "fifo", CACHE_WRITE_BACK: false, CACHE_WRITE_ALLOCATE: false },
  ],
])("%s ends as the model does, with %j", (name, settings) => {
  for (let seed = 0; seed < 6; seed++)
    expectSameEnd(dlx(name, settings), randomProgram(seed, { float: false }), { engine: seed ? "cycle" : "event" });
});
