// What a circuit does when its clock sources go from one set of levels to another. The levels are constants here,
// so closed latches and flip-flops without an edge cost nothing.
import type { Circuit } from "./circuit.ts";
import { eachComponent } from "./components.ts";
import type { Graph } from "./graph.ts";
import { FALSE, ON_CLOCK, TRUE } from "./nodes.ts";
import { ARITY, LOAD } from "./operations.ts";
import { type Assignment, LEAVE, mapStage, type Stage, type Step } from "./stage.ts";

/** A digit, 0 or 1, for each of a circuit's sources, and then perhaps one for its reset. */
export type Levels = string;

/** The codes with which a transition ends at a fault. */
export interface FaultCodes {
  readonly conflict: number;
  readonly unsettled: number;
}

/** The slots that have been assigned, and `MEMORY` if what a `LOAD` reads may have changed. Absent when anything may have changed. */
type Changes = Set<number> | undefined;
const MEMORY = -1;

/** Rounds of a loop beyond one for each bit that takes part. */
const SPARE_ROUNDS = 1000;

export class Transitions {
  private readonly graph: Graph;
  private readonly images = new Map<Levels, Map<number, number>>();

  constructor(private readonly circuit: Circuit) {
    this.graph = circuit.graph;
  }

  /** What a node comes to while the sources have these levels. */
  at(levels: Levels): (node: number) => number {
    const { graph, circuit } = this;
    const nets = circuit.reset === undefined ? circuit.sources : [...circuit.sources, circuit.reset];
    const slots = nets.map((net) => circuit.wiring.nodes[net]);
    const images =
      this.images.get(levels) ?? new Map(slots.map((slot, i) => [slot, i < levels.length ? Number(levels[i]) : slot]));
    this.images.set(levels, images);
    const isNew = (node: number): boolean => (graph.traits[node] & ON_CLOCK) !== 0 && !images.has(node);
    const image = (node: number): number => images.get(node) ?? node;
    return (root) => {
      if (isNew(root)) for (const node of graph.cone([root], isNew)) images.set(node, graph.remake(node, image));
      return image(root);
    };
  }

  /** Takes the state as it is: latches follow their inputs, but no flip-flop sees an edge. */
  powerUp(levels: Levels, codes: FaultCodes): Step[] {
    const clocks = this.clocksAt(levels).filter(({ level }) => !this.graph.isConstant(level));
    const assignments = clocks.map(({ last, level }) => ({ slot: last, when: TRUE, value: level }));
    return [...this.latchSteps(levels, levels, undefined, codes), { assignments }];
  }

  /** From a settled state if the levels differ, and otherwise from one in which anything was poked. */
  between(was: Levels, now: Levels, codes: FaultCodes): Step[] {
    const { graph, circuit } = this;
    const changes: Changes = was === now ? undefined : new Set();
    const steps = [this.edgeStage(was, now, changes), ...this.latchSteps(was, now, changes, codes)];

    // A clock that comes from the state may now have an edge of its own.
    const derived = this.clocksAt(now).filter(({ level }) => !graph.isConstant(level));
    const isMoved = this.affected(
      derived.map(({ level }) => level),
      changes,
    );
    if (derived.some(({ level }) => isMoved(level))) {
      const moved = derived.reduce((any, { last, level }) => graph.or(any, graph.xor(last, level)), FALSE);
      const body = [
        { exits: [{ when: graph.not(moved), code: LEAVE }] },
        this.edgeStage(now, now, changes),
        ...this.latchSteps(now, now, changes, codes),
      ];
      steps.push({ body, limit: { rounds: 4 * derived.length + SPARE_ROUNDS, code: codes.unsettled } });
    }

    const [before, after] = [this.at(was), this.at(now)];
    const conflicts = circuit.conflicts.map(({ when }) => when);
    const isAffected = this.affected(conflicts.map(after), changes);
    const exits = conflicts
      .filter((when) => before(when) !== after(when) || isAffected(after(when)))
      .map((when) => ({ when: after(when), code: codes.conflict }));
    return [...steps, { exits }];
  }

  /** A single round of each loop in settling. */
  round(levels: Levels, codes: FaultCodes): Step[] {
    const latches = this.latchSteps(levels, levels, undefined, codes);
    return [
      this.edgeStage(levels, levels, undefined),
      ...latches.flatMap((step) => ("body" in step ? step.body : step)),
    ];
  }

  private clocksAt(levels: Levels): { last: number; level: number }[] {
    const [{ domains, wiring }, image] = [this.circuit, this.at(levels)];
    return [...domains].map(([net, { last }]) => ({ last, level: image(wiring.bit(net)) }));
  }

  /** Flip-flops and write ports sample what their inputs were just before the edge. */
  private edgeStage(was: Levels, now: Levels, changes: Changes): Stage {
    const { graph, circuit } = this;
    const [before, after] = [this.at(was), this.at(now)];
    const assignments: Assignment[] = [];
    const writes = [];
    const atAnyReset = this.at(now.slice(0, circuit.sources.length));
    for (const [net, domain] of circuit.domains) {
      const [old, level] = [before(circuit.wiring.bit(net)), after(circuit.wiring.bit(net))];
      if (!graph.isConstant(atAnyReset(circuit.wiring.bit(net))))
        assignments.push({ slot: domain.last, when: TRUE, value: level });
      const rises = graph.and(graph.not(graph.isConstant(old) ? old : domain.last), level);
      if (rises === FALSE) continue;
      for (const one of domain.assignments) assignments.push({ ...one, when: graph.and(rises, one.when) });
      for (const one of domain.writes) writes.push({ ...one, when: graph.and(rises, one.when) });
    }
    const stage = mapStage({ assignments, writes: writes.sort((a, b) => a.priority - b.priority) }, before);
    for (const { slot } of stage.assignments) changes?.add(slot);
    if (stage.writes.length + stage.assignments.length > 0) changes?.add(MEMORY);
    return stage;
  }

  /** Tells, for the nodes that `roots` depend on, whether `changes` can reach them. */
  private affected(roots: readonly number[], changes: Changes): (node: number) => boolean {
    if (!changes) return () => true;
    const reached = new Set<number>();
    for (const node of this.graph.cone(roots)) if (this.reads(node, changes, reached)) reached.add(node);
    return (node) => reached.has(node);
  }

  private reads(node: number, changes: Set<number>, reached: ReadonlySet<number>): boolean {
    const { graph } = this;
    for (let i = 0; i < ARITY[graph.ops[node]]; i++) if (reached.has(graph.operand(node, i))) return true;
    return changes.has(graph.ops[node] === LOAD ? MEMORY : node);
  }

  /**
   * Open latches pass their inputs on within one stage. Those in a loop pass on only what they hold, and then the
   * stage is repeated until nothing changes.
   */
  private latchSteps(was: Levels, now: Levels, changes: Changes, codes: FaultCodes): Step[] {
    const { graph, circuit } = this;
    const [before, after] = [this.at(was), this.at(now)];
    const open = new Map(mapStage({ assignments: circuit.latches }, after).assignments.map((one) => [one.slot, one]));
    if (open.size === 0) return [];
    const differs = ({ slot, when, value }: Assignment): boolean =>
      open.has(slot) && (before(when) !== after(when) || before(value) !== after(value));
    const switched = new Set(circuit.latches.filter(differs).map(({ slot }) => slot));

    const dependencies = {
      size: graph.count,
      degree: (node: number) => (open.has(node) ? 2 : ARITY[graph.ops[node]]),
      edge: (node: number, index: number) => open.get(node)?.[index ? "value" : "when"] ?? graph.operand(node, index),
    };
    const images = new Map<number, number>();
    const image = (node: number): number => images.get(node) ?? node;
    const reached = new Set<number>();
    const isStirred = (node: number): boolean => {
      const latch = open.get(node);
      if (latch && (switched.has(node) || reached.has(latch.when) || reached.has(latch.value))) return true;
      return !changes || this.reads(node, changes, reached);
    };
    const moving: Assignment[] = [];
    let loopBits = 0;
    eachComponent(dependencies, open.keys(), (vertex, loop) => {
      const members = loop?.sort((a, b) => a - b) ?? [vertex];
      if (!members.some(isStirred)) return;
      for (const node of members) {
        reached.add(node);
        const latch = open.get(node);
        if (latch) moving.push(latch);
        if (latch && loop) loopBits += graph.widths[node];
        else if (latch) images.set(node, graph.select(image(latch.when), image(latch.value), node));
        else if (!graph.isLeaf(node)) images.set(node, graph.remake(node, image));
      }
    });
    for (const { slot } of moving) changes?.add(slot);

    const { assignments } = mapStage({ assignments: moving }, image);
    if (loopBits === 0) return [{ assignments }];
    const unsettled = assignments.reduce(
      (any, { slot, when, value }) => graph.or(any, graph.and(when, graph.not(graph.equal(value, slot)))),
      FALSE,
    );
    const body = [{ exits: [{ when: graph.not(unsettled), code: LEAVE }], assignments }];
    return [{ body, limit: { rounds: loopBits + SPARE_ROUNDS, code: codes.unsettled } }];
  }
}
