// How a process is timed, and how a steady rate is drawn from such times.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { inFolder, runTool } from "../conformance/peers.ts";

export type Command = readonly [program: string, ...args: string[]];

export interface Usage {
  /** User and system time, of all threads and child processes. */
  readonly seconds: number;
  readonly megabytes: number;
  readonly stdout: string;
  readonly stderr: string;
}

/** One tool's way to do some rows or cycles of a case. */
export interface Side {
  command(steps: number): Command;
  /** What both sides must agree on. */
  signature(usage: Usage, steps: number): string;
}

export function measure(command: Command, cwd?: string): Usage {
  return inFolder({}, (folder) => {
    const report = join(folder, "usage");
    const printed = runTool("time", ["-f", "%U %S %M", "-o", report, ...command], cwd);
    const [user, system, kilobytes] = readFileSync(report, "utf8").split(" ").map(Number);
    return { seconds: user + system, megabytes: kilobytes / 1024, ...printed };
  });
}

export function median(values: readonly number[]) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** The median time and memory of several runs, and what the last one printed. */
export function typical(runs: number, run: (index: number) => Usage): Usage {
  const all = Array.from({ length: runs }, (_, index) => run(index));
  const [seconds, megabytes] = [all.map((one) => one.seconds), all.map((one) => one.megabytes)].map(median);
  return { ...all[runs - 1], seconds, megabytes };
}

/** Finds how many steps keep a side busy for long enough. */
function calibrate(side: Side, runs: number, seconds: number) {
  const start = typical(runs, () => measure(side.command(1))).seconds;
  const wanted = Math.max(seconds, start);
  for (let steps = 20; ; ) {
    const work = measure(side.command(steps)).seconds - start;
    if (work > wanted * 0.6) return { start, steps: Math.max(20, Math.ceil((steps * wanted) / work)) };
    steps = Math.ceil(steps * Math.min(30, wanted / Math.max(work, 0.01)));
  }
}

/**
 * Steps per second for each side, without the time that a run of one step takes. The runs alternate, so that a busy
 * machine slows both. Throws unless the sides agree after the peer's number of steps. A run works for about `seconds`.
 */
export function race(ours: Side, peer: Side, runs: number, seconds: number) {
  const lanes = [ours, peer].map((side) => ({ side, ...calibrate(side, runs, seconds), usages: [] as Usage[] }));
  for (let run = 0; run < runs; run++)
    for (const { side, steps, usages } of lanes) usages.push(measure(side.command(steps)));
  const results = lanes.map(({ side, start, steps, usages }) => {
    const usage = typical(runs, (run) => usages[run]);
    return {
      ...usage,
      start,
      steps,
      signature: side.signature(usage, steps),
      rate: (steps - 1) / (usage.seconds - start),
    };
  });
  const { steps, signature } = results[1];
  agree(ours.signature(measure(ours.command(steps)), steps), signature);
  return results;
}

export function agree(ours: string, theirs: string) {
  if (ours !== theirs || ours === "")
    throw new Error(`the results differ:\n${ours.slice(-600)}\nagainst\n${theirs.slice(-600)}`);
}
