import { expect, test } from "vitest";
import { Narrator } from "../../../machines/pipeline/diagram.ts";
import { PipelineRecorder } from "../../../machines/pipeline/recorder.ts";
import { dlx, load, run } from "./lockstep.ts";

const stallsOf = ({ counters }) =>
  Object.fromEntries(
    [...counters].flatMap(([name, count]) => (count && name.startsWith("stalls_") ? [[name.slice(7), count]] : [])),
  );

test.each([
  ["multd f0, f2, f2\naddd f0, f4, f4", { waw: 4, syscall: 1 }],
  ["multd f0, f2, f2\nmultd f4, f2, f2", { structural: 4, syscall: 4 }],
  ["addd f0, f2, f2\nmovf f4, f1", { raw: 1 }],
  ["addf f0, f2, f2\nmovf f4, f1\nnop", {}],
  ["lw r1, 0\nbnez r1, 0", { raw: 1 }],
])("%j stalls for %j", (text, stalls) => expect(stallsOf(run(dlx("dlx-pipe"), text))).toEqual(stalls));

test("load_interlocks counts the RAW stalls that wait for a load", () => {
  const { counters } = run(dlx("dlx-pipe"), "ld f2, 0\nmultd f0, f2, f2\nmovd f4, f0");
  expect([counters.get("load_interlocks"), counters.get("stalls_raw")]).toEqual([1, 1 + 4]);
});

test.each([
  ["iar", "movi2s iar, r1", "movs2i r2, iar"],
  ["fps", "eqf f0, f1", "bfpf 0x108"],
  ["f1", "movf f1, f0", "movfp2i r2, f1"],
  ["r1", "addi r1, r0, 1", "movi2s iar, r1"],
])("the pipeline diagram names %s in a stall", (register, producer, consumer) => {
  const computer = load(dlx("dlx-pipe", { FORWARDING: false }), `${producer}\n${consumer}\ntrap 0`);
  const recorder = new PipelineRecorder(computer, 100);
  while (!computer.stop) {
    recorder.sample();
    computer.run(1);
  }
  const [{ text }] = new Narrator(recorder).diagram(1, computer.cycles).notes;
  expect(text).toBe(`\`${consumer}\` needs ${register}, which \`${producer}\` has not yet produced.`);
});

test("on dlx-tomasulo, a load waits behind a store to its word, and to no other", () => {
  const stallsAt = (address) =>
    run(dlx("dlx-tomasulo"), `addf f0, f2, f2\nsf 0x1000, f0\nlw r1, ${address}`).counters.get("stalls_store");
  expect(stallsAt(0x1000)).toBeGreaterThan(0);
  expect(stallsAt(0x1004)).toBe(0);
});

test.each(["dlx-hardwired", "dlx-micro", "dlx-pipe", "dlx-scoreboard", "dlx-tomasulo", "dlx-superscalar", "dlxv"])(
  "%s counts loads, stores and branches, and no jump as a branch",
  (name) => {
    const loop = "loop: lw r2, 0x1000\nlb r3, 0x1004\nsw 0x1008, r2\nsubi r1, r1, 1\nbnez r1, loop";
    const { counters } = run(dlx(name), `addi r1, r0, 5\n${loop}\nj end\nlw r2, 0\nend: trap 0`);
    expect(["loads", "stores", "branches", "branches_taken"].map((one) => counters.get(one))).toEqual([10, 5, 5, 4]);
  },
);

test("two bits miss an inner loop's branch once a round, and one bit twice", () => {
  const text =
    "addi r1, r0, 10\nouter: addi r2, r0, 5\ninner: subi r2, r2, 1\nbnez r2, inner\nsubi r1, r1, 1\nbnez r1, outer";
  const [one, two] = ["one_bit", "two_bit"].map(
    (BRANCHES) => run(dlx("dlx-pipe", { BRANCHES, BRANCH_STAGE: "mem" }), text).counters,
  );
  // Each branch starts as not taken, which one bit unlearns in one miss, and two bits in two.
  expect([one.get("mispredictions"), two.get("mispredictions")]).toEqual([20 + 2, 10 + 2 + 3]);
  // Of the 49 taken, those that were foreseen cost a cycle. A miss costs three.
  expect(two.get("stalls_control")).toBe(49 - 4 + 3 * 15);
});
