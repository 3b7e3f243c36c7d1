// Tells a circuit that never settles from one that only takes long.
//
// After many rounds without rest, the changes of each net are counted for a while. A loop is to blame only if it keeps
// changing although nothing that feeds it does, so no depth of logic is mistaken for one.
import type { Netlist } from "../../compiler/netlist.ts";
import type { FanIn } from "../fan-in.ts";
import { neverSettles } from "../faults.ts";
import type { Kernel } from "./kernel.ts";
import { lowestBit } from "./layout.ts";

const FIRST_PATIENCE = 20_000;
const LONGEST_PATIENCE = 2 ** 29;
/** How often a net of the loop must change while it is watched. */
const LAPS = 16;

/** The strongly connected groups of nets that nothing outside them feeds, by Tarjan's method. */
function unfedGroups(feeders: ReadonlyMap<number, readonly number[]>): number[][] {
  const groups: number[][] = [];
  const marks = new Map<number, { low: number; done: boolean; fed: boolean }>();
  const open: number[] = [];
  for (const root of feeders.keys()) {
    const path: { net: number; order: number; next: number }[] = [];
    const enter = (net: number): void => {
      path.push({ net, order: marks.size, next: 0 });
      marks.set(net, { low: marks.size, done: false, fed: false });
      open.push(net);
    };
    if (!marks.has(root)) enter(root);
    for (let at = path.at(-1); at; at = path.at(-1)) {
      const mark = marks.get(at.net);
      const feeder = feeders.get(at.net)?.[at.next];
      if (!mark) break;
      if (feeder !== undefined) {
        const other = marks.get(feeder);
        if (!other) enter(feeder);
        else {
          at.next++;
          if (other.done) mark.fed = true;
          else mark.low = Math.min(mark.low, other.low);
        }
        continue;
      }
      path.pop();
      if (mark.low !== at.order) continue;
      const group = open.splice(open.lastIndexOf(at.net));
      const members = group.flatMap((net) => marks.get(net) ?? []);
      for (const member of members) member.done = true;
      if (!members.some((member) => member.fed)) groups.push(group);
    }
  }
  return groups;
}

/** The shortest way from `start` round to itself, in the direction that changes travel. */
function shortestLoop(feeders: ReadonlyMap<number, readonly number[]>, start: number): number[] | undefined {
  const feeds = new Map<number, number>([[start, -1]]);
  for (const net of feeds.keys()) {
    for (const feeder of feeders.get(net) ?? []) {
      if (!feeds.has(feeder)) feeds.set(feeder, net);
      if (feeder !== start) continue;
      const loop: number[] = [];
      for (let at = net; at >= 0; at = feeds.get(at) ?? -1) loop.push(at);
      return loop;
    }
  }
  return undefined;
}

export class LoopWatch {
  private patience = FIRST_PATIENCE;
  private rounds = FIRST_PATIENCE;
  /** While watching: the changes of each net since `since`. */
  private counts: Int32Array | undefined;
  private since = 0;
  private stopWatching = (): void => {};

  constructor(
    private readonly netlist: Netlist,
    private readonly kernel: Kernel,
    private readonly fanIn: FanIn,
  ) {}

  /** Runs all that is due before `limit`. With `mayOscillate`, only a loop in which no time passes is a fault. */
  run(limit: number, mayOscillate: boolean): void {
    for (;;) {
      this.rounds = this.kernel.run(limit, this.rounds);
      if (this.rounds >= 0) break;
      if (this.counts) this.judge(this.counts, mayOscillate);
      else this.watch();
    }
    if (this.kernel.quiet) this.reset();
  }

  reset(patience = FIRST_PATIENCE): void {
    if (this.counts) this.stopWatching();
    this.counts = undefined;
    this.rounds = this.patience = patience;
  }

  private watch(): void {
    const counts = new Int32Array(this.netlist.netCount);
    this.counts = counts;
    this.since = this.kernel.wheel.now;
    this.rounds = this.patience / 4;
    this.stopWatching = this.kernel.listen({
      changed(slot, mask) {
        for (let rest = mask; rest !== 0; rest &= rest - 1) counts[slot + lowestBit(rest)]++;
      },
    });
  }

  private judge(counts: Int32Array, mayOscillate: boolean): void {
    const { now } = this.kernel.wheel;
    const excused = mayOscillate && now > this.since;
    this.reset(excused ? this.patience : Math.min(2 * this.patience, LONGEST_PATIENCE));
    if (excused) return;
    const feeders = new Map<number, number[]>();
    const changed = (net: number): boolean => counts[net] > 0;
    for (let net = 0; net < counts.length; net++) {
      if (changed(net)) feeders.set(net, this.fanIn.triggers(net).filter(changed));
    }
    for (const group of unfedGroups(feeders)) {
      const busiest = group.reduce((most, net) => (counts[net] > counts[most] ? net : most));
      const loop = counts[busiest] >= LAPS ? shortestLoop(feeders, busiest) : undefined;
      if (!loop) continue;
      this.reset();
      throw neverSettles(this.netlist, loop, now);
    }
  }
}
