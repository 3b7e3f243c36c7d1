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

/** How long a timed run works, beyond starting up. Ours includes V8's warming up. A peer has one speed throughout. */
const WORKING_SECONDS = { ours: 4, peer: 1.5 };

/** Finds how many steps keep a side busy for about `seconds`, from a first try at `first`. */
function calibrate(side: Side, runs: number, seconds: number, first: number, check?: (usage: Usage) => void) {
  const start = typical(runs, () => measure(side.command(1))).seconds;
  const wanted = Math.max(seconds, start);
  for (let steps = first; ; ) {
    const usage = measure(side.command(steps));
    if (steps === first) check?.(usage);
    const work = usage.seconds - start;
    if (work > wanted / 3) return { side, start, steps: Math.max(20, Math.ceil((steps * wanted) / work)) };
    steps = Math.ceil(steps * Math.min(30, wanted / 2 / Math.max(work, 0.01)));
  }
}

/**
 * Steps per second for each side, without the time that a run of one step takes. The runs alternate, so that a busy
 * machine slows both. Throws unless the sides agree after the peer's number of steps.
 */
export function race(ours: Side, peer: Side, runs: number) {
  const theirs = calibrate(peer, runs, WORKING_SECONDS.peer, 20);
  let signature = "";
  const own = calibrate(ours, runs, WORKING_SECONDS.ours, theirs.steps, (usage) => {
    signature = ours.signature(usage, theirs.steps);
  });
  const lanes = [own, theirs];
  const rounds = Array.from({ length: runs }, () => lanes.map(({ side, steps }) => measure(side.command(steps))));
  agree(signature, peer.signature(rounds[0][1], theirs.steps));
  return lanes.map(({ side, start, steps }, lane) => {
    const usage = typical(runs, (run) => rounds[run][lane]);
    // This throws if the run stopped early.
    side.signature(usage, steps);
    return { ...usage, start, steps, rate: (steps - 1) / (usage.seconds - start) };
  });
}

export function agree(ours: string, theirs: string) {
  if (ours !== theirs || ours === "")
    throw new Error(`the results differ:\n${ours.slice(-600)}\nagainst\n${theirs.slice(-600)}`);
}
