// The recent changes of a simulator's nets, kept in memory.
import type { Logic } from "../compiler/logic.ts";
import type { Netlist } from "../compiler/netlist.ts";
import { constantOf, type Nets, netRange } from "../compiler/nets.ts";
import { Follower } from "./follow.ts";
import type { Simulator } from "./simulator.ts";

export interface WaveformOptions {
  /** By default, all. */
  readonly nets?: Nets;
  /** How many changes of one bit to keep, at 13 bytes each. Older ones are forgotten. */
  readonly capacity?: number;
}

/** Levels are 0, 1, 2 for Z and 3 for X. */
export interface Change {
  /** Changes are numbered in the order in which they happened. */
  readonly serial: number;
  readonly time: number;
  readonly from: number;
  readonly to: number;
}

/** A word has `values[i]` from `times[i]` on. */
export interface Trace {
  readonly times: number[];
  readonly values: Logic[];
}

const NONE = -1;

export class Waveform {
  readonly netlist: Netlist;
  /** Every change after this time is held. A `restore` starts the record anew. */
  start = 0;
  /** Whether the record began at power-up. */
  fromPowerUp = false;
  private readonly follower: Follower;
  private readonly capacity: number;
  // Rings, by serial number. `earlier` is how many changes ago the net last changed, or 0 if it never has.
  private times = new Float64Array(0);
  private levels = new Uint8Array(0);
  private earlier = new Int32Array(0);
  private readonly latest: Float64Array;
  private count = 0;

  constructor(
    private readonly simulator: Simulator,
    { nets, capacity = 1 << 20 }: WaveformOptions = {},
  ) {
    this.netlist = simulator.netlist;
    this.capacity = Math.max(capacity, 1);
    this.latest = new Float64Array(this.netlist.netCount);
    this.follower = new Follower(simulator, nets ? [...new Set(nets)] : netRange(0, this.netlist.netCount), {
      change: (time, net, level) => this.add(time, net, level),
      jump: () => this.clear(),
    });
    this.clear();
  }

  /** Stops recording. What is held can still be read. */
  stop(): void {
    this.follower.stop();
  }

  /** A net's changes, latest first. With `before`, only those that came before that one of its changes. */
  *changesOf(net: number, before?: Change): Generator<Change> {
    const { capacity } = this;
    let serial = before ? this.previous(before.serial) : this.latest[net];
    for (; serial !== NONE && serial >= this.count - capacity; serial = this.previous(serial)) {
      const levels = this.levels[serial % capacity];
      yield { serial, time: this.times[serial % capacity], from: levels >> 2, to: levels & 3 };
    }
  }

  /** Whether a net has changes that are no longer held. */
  hasForgotten(net: number): boolean {
    let serial = this.latest[net];
    for (const change of this.changesOf(net)) serial = this.previous(change.serial);
    return serial !== NONE || !this.fromPowerUp;
  }

  /** The level once all that happens at `time` has happened. */
  levelAt(net: number, time: number): number {
    let level = this.follower.levels[net];
    for (const change of this.changesOf(net)) {
      if (change.time <= time) break;
      level = change.from;
    }
    return level;
  }

  /** The value at `from`, and each new one up to and including `to`. Changes that take no time are left out. */
  trace(nets: Nets, from = this.start, to = Number.POSITIVE_INFINITY): Trace {
    const first = Math.max(from, this.start);
    const levels = Array.from(nets, (net) => this.levelAt(net, first));
    const changes: (Change & { bit: number })[] = [];
    for (let bit = 0; bit < nets.length; bit++) {
      for (const change of this.changesOf(nets[bit])) {
        if (change.time <= first) break;
        if (change.time <= to) changes.push({ ...change, bit });
      }
    }
    changes.sort((a, b) => a.serial - b.serial);
    const trace: Trace = { times: [first], values: [logicOf(levels)] };
    for (const [i, { time, bit, to: level }] of changes.entries()) {
      levels[bit] = level;
      if (changes[i + 1]?.time === time) continue;
      const [value, last] = [logicOf(levels), trace.values[trace.values.length - 1]];
      if (value.value === last.value && value.unknown === last.unknown) continue;
      trace.times.push(time);
      trace.values.push(value);
    }
    return trace;
  }

  private previous(serial: number): number {
    const distance = this.earlier[serial % this.capacity];
    return distance === 0 ? NONE : serial - distance;
  }

  private clear(): void {
    this.start = this.simulator.time;
    this.fromPowerUp = this.start === 0;
    this.count = 0;
    this.latest.fill(NONE);
  }

  private add(time: number, net: number, level: number): void {
    const { capacity, count } = this;
    const at = count % capacity;
    if (at === this.times.length) this.grow();
    if (count >= capacity) this.start = this.times[at];
    this.times[at] = time;
    this.levels[at] = (this.follower.levels[net] << 2) | level;
    this.earlier[at] = this.latest[net] === NONE ? 0 : Math.min(count - this.latest[net], capacity);
    this.latest[net] = this.count++;
  }

  private grow(): void {
    const { times, levels, earlier } = this;
    const length = Math.min(Math.max(2 * times.length, 1024), this.capacity);
    [this.times, this.levels, this.earlier] = [
      new Float64Array(length),
      new Uint8Array(length),
      new Int32Array(length),
    ];
    this.times.set(times);
    this.levels.set(levels);
    this.earlier.set(earlier);
  }
}

/** Levels are numbered as the constant nets are. */
export function logicOf(levels: Nets): Logic {
  return constantOf(levels) as Logic;
}
