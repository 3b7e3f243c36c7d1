import { expect, test } from "vitest";
import { dlx, run } from "./lockstep.ts";

const stallsOf = ({ counters }) =>
  Object.fromEntries(
    [...counters].flatMap(([name, count]) => (count && name.startsWith("stalls_") ? [[name.slice(7), count]] : [])),
  );

test.each([
  ["multd f0, f2, f2\naddd f0, f4, f4", { waw: 4, syscall: 1 }],
  ["multd f0, f2, f2\nmultd f4, f2, f2", { structural: 4, syscall: 4 }],
  ["addd f0, f2, f2\nmovf f4, f1", { raw: 1 }],
  ["addf f0, f2, f2\nmovf f4, f1\nnop", {}],
  ["lw r1, 0\nbnez r1, 0", { load: 1 }],
])("%j stalls for %j", (text, stalls) => expect(stallsOf(run(dlx("dlx-pipe"), text))).toEqual(stalls));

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
