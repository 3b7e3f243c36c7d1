// mips-pipe with caches beside spim, which simulates instructions and no hardware.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { inFolder } from "../conformance/peers.ts";
import type { Case } from "./cases.ts";
import { agree, type Command, measure, typical } from "./measure.ts";
import { latchwork, programPath } from "./sides.ts";
import { designArguments } from "./workloads.ts";

const ROUNDS = 60;

/** The same program on both. Each rate is of the work that the long run does beyond the short one. */
export const BESIDE_SPIM: Case = {
  name: "mips-pipe beside spim",
  run(runs) {
    const text = readFileSync(programPath("mips-pipe"), "utf8");
    const [short, long] = [1, ROUNDS].map((rounds) =>
      inFolder({ "a.s": text.replace("ROUNDS = 0", `ROUNDS = ${rounds}`) }, (folder) => {
        const path = join(folder, "a.s");
        const commands: Command[] = [
          latchwork("run", ...designArguments("mips-pipe"), path, "--json"),
          ["spim", "-file", path],
        ];
        const [ours, spim] = commands.map((command) => typical(runs, () => measure(command)));
        const { output, cycles, instructions } = JSON.parse(ours.stdout);
        agree(output, spim.stdout.split("\n").at(-1));
        return { cycles, instructions, ours: ours.seconds, spim: spim.seconds };
      }),
    );
    const rate = (count: string, time: string) =>
      Math.round((long[count] - short[count]) / (long[time] - short[time])).toLocaleString("en");
    console.log(`  Latchwork ${rate("cycles", "ours")} cycles/s; spim ${rate("instructions", "spim")} instructions/s`);
    return [];
  },
};
