// A hashed timing wheel. Delays may be anything from 0 ps to milliseconds, so a spoke is found by hashing the time,
// and a heap of the occupied instants skips the empty ones.
import { Column } from "../../compiler/column.ts";

const SPOKE_BITS = 10;

/**
 * What a field that holds a time starts as. From an integer, V8 would compile the engine for small integers, and then
 * all over again once the time passed 2³¹ ps.
 */
export const UNSET_TIME = Number.NaN;

/** What is due at one time. Cancelled entries stay, and are told apart when the time comes. */
export class Instant {
  /** The time modulo 2³², which is unique among pending events since no delay reaches 2³¹. */
  stamp = 0;
  readonly gates = new Column(64);
  readonly words = new Column();
  /** On the same spoke, or in the pool. */
  next: Instant | undefined = undefined;
}

export interface WheelState {
  readonly now: number;
  readonly instants: readonly { readonly delay: number; readonly gates: Int32Array; readonly words: Int32Array }[];
}

function spokeOf(stamp: number): number {
  return Math.imul(stamp, 0x9e3779b1) >>> (32 - SPOKE_BITS);
}

export class Wheel {
  now = UNSET_TIME;
  stamp = 0;
  /** Earliest first, as a binary heap. */
  readonly instants: Instant[] = [];
  private readonly spokes = new Array<Instant | undefined>(1 << SPOKE_BITS).fill(undefined);
  private pool: Instant | undefined = undefined;

  constructor() {
    this.moveTo(0);
  }

  /** Never past a pending instant. */
  moveTo(time: number): void {
    this.now = time;
    this.stamp = time | 0;
  }

  timeOf(stamp: number): number {
    return this.now + ((stamp - this.stamp) | 0);
  }

  readonly after = (delay: number): Instant => {
    const stamp = (this.stamp + delay) | 0;
    let instant = this.spokes[spokeOf(stamp)];
    while (instant !== undefined && instant.stamp !== stamp) instant = instant.next;
    return instant ?? this.open(stamp);
  };

  /** Removes the earliest instant. It can be read until something is next scheduled. */
  readonly take = (): Instant => {
    const { instants, spokes } = this;
    const first = instants[0];
    const last = instants.pop() as Instant;
    const count = instants.length;
    if (count > 0) {
      let at = 0;
      for (let child = 1; child < count; child = 2 * at + 1) {
        if (child + 1 < count && ((instants[child + 1].stamp - instants[child].stamp) | 0) < 0) child++;
        if (((last.stamp - instants[child].stamp) | 0) < 0) break;
        instants[at] = instants[child];
        at = child;
      }
      instants[at] = last;
    }
    const spoke = spokeOf(first.stamp);
    let before = spokes[spoke] as Instant;
    if (before === first) spokes[spoke] = first.next;
    else {
      while (before.next !== first) before = before.next as Instant;
      before.next = first.next;
    }
    first.next = this.pool;
    this.pool = first;
    return first;
  };

  save(): WheelState {
    const instants = this.instants.map(({ stamp, gates, words }) => ({
      delay: (stamp - this.stamp) | 0,
      gates: gates.data.slice(0, gates.length),
      words: words.data.slice(0, words.length),
    }));
    return { now: this.now, instants };
  }

  load({ now, instants }: WheelState): void {
    while (this.instants.length > 0) this.take();
    this.moveTo(now);
    for (const { delay, gates, words } of instants) {
      const instant = this.after(delay);
      for (const net of gates) instant.gates.push(net);
      for (const slot of words) instant.words.push(slot);
    }
  }

  private readonly open = (stamp: number): Instant => {
    const { instants, spokes } = this;
    const instant = this.pool ?? new Instant();
    this.pool = instant.next;
    instant.stamp = stamp;
    instant.gates.length = 0;
    instant.words.length = 0;
    const spoke = spokeOf(stamp);
    instant.next = spokes[spoke];
    spokes[spoke] = instant;
    let at = instants.length;
    instants.push(instant);
    for (; at > 0 && ((stamp - instants[(at - 1) >> 1].stamp) | 0) < 0; at = (at - 1) >> 1) {
      instants[at] = instants[(at - 1) >> 1];
    }
    instants[at] = instant;
    return instant;
  };
}
