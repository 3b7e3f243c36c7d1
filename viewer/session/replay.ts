// Shows a recorder each cycle of a stretch of the run, by replaying it. What it has seen is kept for the next question.
import type { Computer } from "../../machines/toolchain/computer.ts";
import type { Live } from "./live.ts";

interface Kept<Recorder> {
  readonly recorder: Recorder;
  readonly computer: Computer;
  readonly edition: number;
  /** It has been sampled after each number of cycles from `first` to `last`. */
  first: number;
  last: number;
}

/** The cycles that have begun. On the event engine, the last may not have ended. */
export function cyclesBegun({ status }: Live): number {
  return status.cycle + Number(status.inCycle);
}

export class Replay<Recorder extends { sample(): void }> {
  private readonly kept = new WeakMap<Live, Kept<Recorder>>();

  /** A recorder remembers its latest `span` samples. */
  constructor(
    private readonly span: number,
    private readonly make: (computer: Computer) => Recorder,
  ) {}

  /** A recorder that has been sampled after `from` cycles, and after each more up to `to`. A new one starts `lead` earlier. */
  over(live: Live, from: number, to: number, lead = 0): Recorder {
    const { computer, debugger: debug, edition } = live;
    let kept = this.kept.get(live);
    if (!kept || kept.computer !== computer || kept.edition !== edition || kept.first > from || kept.last < from - 1) {
      const first = Math.max(0, from - lead);
      kept = { recorder: this.make(computer), computer, edition, first, last: first - 1 };
      this.kept.set(live, kept);
    }
    const own = kept;
    const sample = (): void => {
      own.recorder.sample();
      own.last++;
      own.first = Math.max(own.first, own.last - this.span + 1);
    };
    if (own.last + 1 === to && to === computer.cycles && !live.status.inCycle) sample();
    if (own.last < to)
      debug.excursion(() => {
        while (own.last < to) {
          debug.seekCycle(own.last + 1);
          if (computer.cycles !== own.last + 1) return;
          sample();
        }
      });
    return own.recorder;
  }
}
