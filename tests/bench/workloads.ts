// What each bundled machine runs in the benchmark.
import { fileURLToPath } from "node:url";

export const INPUTS = fileURLToPath(new URL("inputs/", import.meta.url));

export interface Workload {
  /** In inputs/. It never halts, and asks the host for no service. */
  readonly program: string;
  /** The program is so many copies of the file. */
  readonly copies?: number;
  /** A variant in inputs/, to run in place of the machine. */
  readonly variant?: string;
  readonly set?: Record<string, string>;
}

const INTERRUPTED: Workload = { program: "dlx-integer.s", set: { TIMER: "500" } };

export const WORKLOADS: Record<string, Workload> = {
  "dlx-hardwired": INTERRUPTED,
  "dlx-micro": INTERRUPTED,
  "dlx-pipe": { program: "dlx.s" },
  "dlx-scoreboard": { program: "dlx.s" },
  "dlx-superscalar": { program: "dlx-paired.s" },
  "dlx-tomasulo": { program: "dlx.s" },
  dlxj: { program: "dlxj.asm" },
  dlxv: { program: "dlxv.s" },
  emma1: { program: "emma1.asm" },
  "emma1-exercise": { program: "emma-exercise.asm" },
  emma2: { program: "emma2.asm" },
  "emma2-exercise": { program: "emma-exercise.asm" },
  "mips-cmu": { program: "mips-delayed.s" },
  "mips-ecnu": { program: "mips-ecnu.asm" },
  "mips-fp": { program: "mips-fp.s" },
  "mips-multi": { program: "mips.s" },
  // The data does not fit in its cache, so misses and write-backs go on.
  "mips-pipe": { program: "mips.s", set: { ICACHE_SIZE: "1024", DCACHE_SIZE: "1024", DCACHE_WAYS: "2" } },
  "mips-princeton": { program: "mips-delayed.s" },
  "mips-single": { program: "mips.s" },
  "mips-umd": { program: "mips-umd.s" },
  pep8: { program: "pep8.pep" },
  pep9: { program: "pep9.pep" },
  "pep9-cpu": { program: "pep9-cpu.pepcpu", copies: 113, variant: "pep9-cpu.lw" },
  pep10: { program: "pep10.pep" },
  "pep10-kernel": { program: "pep10-kernel.pep" },
  "three-bus": { program: "three-bus.asm" },
};

/** The design and its parameters, as the command line takes them. */
export function designArguments(machine: string): string[] {
  const { variant, set = {} } = WORKLOADS[machine];
  const settings = Object.entries(set).flatMap(([name, value]) => ["--set", `${name}=${value}`]);
  return [variant ? INPUTS + variant : machine, ...settings];
}
