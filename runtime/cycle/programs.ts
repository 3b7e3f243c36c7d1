// The programs that run a circuit. Each is compiled when it is first needed.
import type { Nets } from "../../compiler/nets.ts";
import { compileProgram, type Program } from "./assemble.ts";
import type { Circuit } from "./circuit.ts";
import { FALSE, TRUE } from "./nodes.ts";
import { type Profile, Profiler } from "./profile.ts";
import type { Exit, Step } from "./stage.ts";
import type { Moment, Timeline } from "./timeline.ts";
import { type FaultCodes, type Levels, Transitions } from "./transitions.ts";

/** The codes with which programs end, other than 0. */
export const Fault = { conflict: 2, unsettled: 3, assertion: 4 } as const;
const STOPPED = 5;
const FINISHED = 6;
/** In a loop of cycles, a code's higher bits count the edges of the last cycle that were reached. */
const EDGE_SHIFT = 3;

/** The most cycles in one run of a loop. */
const MOST_CYCLES = 2 ** 30;

export interface CycleLoop {
  /** It ran `done` of the cycles, perhaps not all, and then `edges` edges of one that ended at `fault`. */
  run(cycles: number): { done: number; edges: number; fault: number; stopped: boolean };
}

export class Programs {
  private readonly transitions: Transitions;
  private readonly known = new Map<string, Program>();
  private readonly settles = new Map<Levels, Program>();
  private readonly loops: { levels: Levels; reset: Levels; stopOn: Nets; loop?: CycleLoop }[] = [];

  constructor(
    private readonly circuit: Circuit,
    private readonly timeline: Timeline,
  ) {
    this.transitions = new Transitions(circuit);
  }

  compile(steps: readonly Step[], profile?: Profile): Program {
    return compileProgram(this.circuit.graph, steps, (entry) => this.circuit.memories.touch(entry), profile);
  }

  powerUp(levels: Levels): Program {
    return this.once(`up ${levels}`, () => this.transitions.powerUp(levels, Fault));
  }

  /** After pokes. It runs for every row of a table, so it is found without building a key. */
  settle(levels: Levels): Program {
    const program = this.settles.get(levels);
    return program ?? (this.settles.set(levels, this.between(levels, levels)).get(levels) as Program);
  }

  between(was: Levels, now: Levels): Program {
    return this.once(`${was} to ${now}`, () => this.transitions.between(was, now, Fault));
  }

  /** One round of settling. */
  round(levels: Levels): Program {
    return this.once(`round ${levels}`, () => this.transitions.round(levels, Fault));
  }

  assertions(): Program {
    return this.once("assertions", () => [{ exits: this.assertionExits((node) => node, 0) }]);
  }

  /** Whole cycles from the end of one, unless they differ from each other. */
  loop(start: Moment, stopOn: Nets): CycleLoop | undefined {
    const { circuit } = this;
    const reset = circuit.reset === undefined ? "" : circuit.levelOf(circuit.reset);
    for (const { levels, reset: held, stopOn: nets, loop } of this.loops) {
      let same = levels === start.levels && held === reset && nets.length === stopOn.length;
      for (let i = 0; same && i < nets.length; i++) same = nets[i] === stopOn[i];
      if (same) return loop;
    }
    const phases = this.timeline.repeating(start)?.map((levels) => levels + reset);
    const loop = phases && this.compileLoop(start.levels + reset, phases, stopOn);
    this.loops.push({ levels: start.levels, reset, stopOn: stopOn.slice(), loop });
    return loop;
  }

  private once(key: string, steps: () => Step[]): Program {
    const program = this.known.get(key) ?? this.compile(steps());
    this.known.set(key, program);
    return program;
  }

  private assertionExits(image: (node: number) => number, edges: number): Exit[] {
    return this.circuit.assertions.map(({ when }) => ({
      when: image(when),
      code: Fault.assertion + (edges << EDGE_SHIFT),
    }));
  }

  private compileLoop(rest: Levels, phases: readonly Levels[], stopOn: Nets): CycleLoop {
    const { graph, wiring, store } = this.circuit;
    const body = phases.flatMap((levels, i) => {
      const reached = (i + 1) << EDGE_SHIFT;
      const codes: FaultCodes = { conflict: Fault.conflict + reached, unsettled: Fault.unsettled + reached };
      return this.transitions.between(phases[i - 1] ?? rest, levels, codes);
    });
    const atRest = this.transitions.at(rest);
    const stop = Array.from(stopOn).reduce((any, net) => graph.or(any, atRest(wiring.bit(net))), FALSE);
    const left = graph.newSlot(32);
    const exits = [
      { when: stop, code: STOPPED },
      { when: graph.equal(left, FALSE), code: FINISHED },
    ];
    const assignments = [{ slot: left, when: TRUE, value: graph.subtract(left, TRUE, 32) }];
    body.push({ exits: this.assertionExits(atRest, phases.length), assignments }, { exits });
    const profiler = new Profiler(this.circuit);
    let [program, skipped] = [this.compile([{ body }]), Number.NEGATIVE_INFINITY];
    const counter = graph.operand(left, 0) / 4;
    return {
      run: (most) => {
        const cycles = Math.min(most, profiler.due, MOST_CYCLES);
        store.words[counter] = cycles;
        const code = program();
        const edges = code >> EDGE_SHIFT;
        const fault = edges > 0 ? code - (edges << EDGE_SHIFT) : 0;
        const done = cycles - store.words[counter];
        const profile = profiler.passed(done);
        const better = profile && this.compile([{ body }], profile);
        // New code starts slow, so a small difference between two profiles is not worth it.
        if (better && Math.abs(profile.skipped - skipped) >= 4 * graph.tuning.blockCost)
          [program, skipped] = [better, profile.skipped];
        return { done, edges, fault, stopped: code === STOPPED };
      },
    };
  }
}
