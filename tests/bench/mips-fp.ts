// mips-fp on an integer program, beside itself without the coprocessor.
import type { Case } from "./cases.ts";
import { measure, typical } from "./measure.ts";
import { latchwork } from "./sides.ts";
import { INPUTS } from "./workloads.ts";

const [SHORT, LONG] = [1_000_000, 21_000_000];

/** Each time is of the cycles that the long run has beyond the short one. */
export const IDLE_FPU: Case = {
  name: "idle FPU of mips-fp",
  run(runs) {
    const [withUnit, without] = [true, false].map((fpu) => {
      const [short, long] = [SHORT, LONG].map((cycles) => {
        const command = latchwork("run", "mips-fp", `${INPUTS}mips.s`, "--set", `FPU=${fpu}`, "--cycles", cycles);
        return typical(runs, () => measure(command)).seconds;
      });
      const rate = (LONG - SHORT) / (long - short);
      console.log(`  FPU=${fpu}: ${Math.round(rate).toLocaleString("en")} cycles/s`);
      return rate;
    });
    return [{ must: 25, atMost: true, unit: "%", value: 100 * (1 - withUnit / without) }];
  },
};
