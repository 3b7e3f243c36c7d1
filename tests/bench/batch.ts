// 500 programs through `batch`, with one worker and with two. This case alone is timed by the clock.
import { inFolder } from "../conformance/peers.ts";
import type { Case } from "./cases.ts";
import { measure, median } from "./measure.ts";
import { latchwork } from "./sides.ts";

const PROGRAMS = 500;

/** Sums the numbers up to `n`, in about 15 cycles each. */
const program = (n: number) =>
  `add.i r2, r0, ${n}\nagain: add r1, r1, r2\nsub.i r2, r2, 1\nbeqz r2, stop\nj again\nstop: j stop\n`;

export const BATCH_CASE: Case = {
  name: "batch, two workers against one",
  run(runs) {
    const sizes = Array.from({ length: PROGRAMS }, (_, i) => 20_000 + 10 * i);
    const cases = sizes.map((n) => ({
      design: "dlxj",
      program: `${n}.asm`,
      expect: { registers: { r1: (n * (n + 1)) / 2 } },
    }));
    const files = Object.fromEntries([
      ["b.json", JSON.stringify({ version: 1, cases })],
      ...sizes.map((n) => [`${n}.asm`, program(n)]),
    ]);
    const [one, two] = inFolder(files, (folder) =>
      [1, 2].map((jobs) => {
        const times = Array.from({ length: runs }, () => {
          const start = performance.now();
          // A case that fails makes the command fail, and so this one.
          measure(latchwork("batch", "b.json", "--jobs", jobs), folder);
          return (performance.now() - start) / 1000;
        });
        console.log(`  --jobs ${jobs} ${median(times).toFixed(2).padStart(16)} s`);
        return median(times);
      }),
    );
    return [{ must: 1.6, value: one / two }];
  },
};
