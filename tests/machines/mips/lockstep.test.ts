import { expect, test } from "vitest";
import { computerOf } from "../toolchain/examples.ts";
import { expectSameData, lockstep, mips, modelOf, register } from "./machines.ts";
import { randomProgram } from "./random-program.ts";

/** `MIPS_SEEDS=200` makes a long sweep of this file. */
const SEEDS = Number(process.env.MIPS_SEEDS ?? 1);
const CACHES = "ICACHE_SIZE=64 ICACHE_PENALTY=2 DCACHE_SIZE=64 DCACHE_LINE=8 DCACHE_PENALTY=3";
const SUBSETS = {
  princeton: /^(add(u|iu)|subu|andi?|ori?|nor|slti?u?|s[lr]l|lui|lw|l[hb]u|s[whb]|beq|bne|blez|bgtz|j|jal|jr|nop)$/,
  cmu: /^(addi?u|subu|x?or|nor|sltu?|lui|[ls]w|beq|bne|j|jal|jr|jalr|nop)$/,
};
const PIPELINES = ["FORWARDING=false BRANCHES=freeze", "FORWARDING=true BRANCHES=not_taken"].flatMap((hazards) =>
  ["id", "ex", "mem"].flatMap((stage) =>
    [false, true].map((slot) => `pipe ${hazards} BRANCH_STAGE=${stage} DELAY_SLOT=${slot}`),
  ),
);
// A short run takes two of these twelve.
const MIXED = PIPELINES.map((machine) =>
  machine.replace(/freeze|not_taken/, (scheme) => (scheme === "freeze" ? "not_taken" : "freeze")),
).filter((_, i) => SEEDS > 1 || i % 11 === 0);
const WITH_CACHES = [
  `pipe ${CACHES} DCACHE_WAYS=2`,
  `pipe ${CACHES} BRANCH_STAGE=mem DELAY_SLOT=true ORDER=big DCACHE_WRITE_BACK=false DCACHE_WRITE_ALLOCATE=false`,
];
const SEQUENTIAL = ["single", "multi", "single DELAY_SLOT=true ORDER=big", "multi DELAY_SLOT=true ORDER=big"];
const COURSES = ["princeton", "cmu", "cmu FORWARDING=false BRANCHES=freeze"];
const subsetOf = (machine: string) => SUBSETS[machine.split(" ")[0]];

let seed = 0;

test.each([...SEQUENTIAL, ...PIPELINES, ...WITH_CACHES, ...COURSES, ...MIXED])(
  "%s agrees with the model",
  (machine) => {
    for (let i = 0; i < SEEDS; i++) {
      const only = subsetOf(machine);
      const model = lockstep(computerOf(mips(machine), randomProgram(seed++, { only, length: 150 }), { input: "" }));
      expect(model.exceptions > 0).toBe(!only);
    }
  },
);

test.each(["single", "multi", WITH_CACHES[0], "princeton", "cmu"])("%s agrees on the event engine", (machine) => {
  const text = randomProgram(seed++, { only: subsetOf(machine), length: 25, rounds: 1 });
  lockstep(computerOf(mips(machine), text, { input: "", engine: "event" }));
});

test.each([...SEQUENTIAL.slice(2), ...WITH_CACHES, ...PIPELINES.slice(SEEDS > 1 ? 0 : -3)])(
  "%s computes the same while the keyboard interrupts it",
  (machine) => {
    for (let i = 0; i < SEEDS / 2; i++) {
      const text = randomProgram(seed++, { keys: true, length: 30, rounds: 200 });
      const computer = computerOf(mips(machine), text, { input: "k".repeat(500) });
      const model = modelOf(computer);
      computer.run(1_000_000);
      while (!model.halted) model.step();
      expectSameData(computer, model);
      const kept = [3, 4, 5, 6, 22, 31];
      expect(kept.map((number) => register(computer, `r${number}`))).toEqual(kept.map((number) => model.r[number]));
      expect(register(computer, "r25")).toBeGreaterThan(3);
    }
  },
);
