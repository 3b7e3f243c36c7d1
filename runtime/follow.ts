// Following nets on either engine: the event engine tells of each change, and the cycle engine is sampled.
import { logicDigits } from "../compiler/logic.ts";
import type { Nets } from "../compiler/nets.ts";
import { CycleSimulator } from "./cycle/cycle-simulator.ts";
import { EventSimulator, type Observer } from "./event/event-simulator.ts";
import type { Simulator } from "./simulator.ts";

/** By level. */
export const LEVEL_DIGITS = "01zx";

const samplers = new WeakMap<CycleSimulator, Set<() => void>>();

/** Returns what ends it. The engine runs at full speed again once nothing samples it. */
function sampleWhenSettled(simulator: CycleSimulator, sample: () => void): () => void {
  const all = samplers.get(simulator) ?? new Set();
  samplers.set(simulator, all.add(sample));
  simulator.onSettled = () => {
    for (const each of all) each();
  };
  return () => {
    if (all.delete(sample) && all.size === 0) simulator.onSettled = undefined;
  };
}

export class Follower {
  /** By net: the last level told. It holds the one before during a call to the observer. */
  readonly levels: Uint8Array;
  readonly stop: () => void = () => {};

  /** `nets` may hold a net only once. */
  constructor(
    private readonly simulator: Simulator,
    private readonly nets: Nets,
    private readonly observer: Observer,
  ) {
    const levels = new Uint8Array(simulator.netlist.netCount);
    const wanted = new Uint8Array(levels.length);
    this.levels = levels;
    for (const net of nets) wanted[net] = 1;
    this.read();
    if (simulator instanceof CycleSimulator) this.stop = sampleWhenSettled(simulator, () => this.sample());
    if (!(simulator instanceof EventSimulator)) return;
    this.stop = simulator.observe({
      change(time, net, level) {
        if (wanted[net] === 0 || levels[net] === level) return;
        observer.change(time, net, level);
        levels[net] = level;
      },
      jump: () => {
        this.read();
        observer.jump?.();
      },
    });
  }

  /** Tells what has changed since the last call. */
  private sample(): void {
    const { simulator, nets, levels } = this;
    const now = this.peek();
    for (let i = 0; i < nets.length; i++) {
      if (now[i] !== levels[nets[i]]) this.observer.change(simulator.time, nets[i], now[i]);
      levels[nets[i]] = now[i];
    }
  }

  private read(): void {
    for (const [i, level] of this.peek().entries()) this.levels[this.nets[i]] = level;
  }

  private peek(): Uint8Array {
    const { simulator, nets } = this;
    if (simulator instanceof EventSimulator) return Uint8Array.from(nets, (net) => simulator.level(net));
    const digits = logicDigits(simulator.peek(nets), nets.length);
    return Uint8Array.from(nets, (_, i) => LEVEL_DIGITS.indexOf(digits[nets.length - 1 - i]));
  }
}
