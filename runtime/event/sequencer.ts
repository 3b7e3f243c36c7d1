// Moves a circuit through time: clock edges, the phases between them, and the ends of cycles.
//
// A phase closes as soon as nothing more is due before the next edge, and where that edge falls depends only on the
// last change. So every way of reaching a time, in one call or in many, leads to the same state.
import type { Netlist } from "../../compiler/netlist.ts";
import type { Delays } from "../../compiler/timing/delays.ts";
import { FanIn } from "../fan-in.ts";
import type { Circuit } from "./circuit.ts";
import { ClockSchedule } from "./clock-schedule.ts";
import { checkAssertions, checkBuses } from "./design-checks.ts";
import type { Kernel } from "./kernel.ts";
import { LoopWatch } from "./loop-watch.ts";
import { UNSET_TIME } from "./wheel.ts";

const FOREVER = Number.POSITIVE_INFINITY;
/** The edges of `clk` and the rows of a table fall on multiples of this, to be easy to find in a waveform. */
const GRID = 10_000;

export class Position {
  cycle = 0;
  /** Whether no edge has come since the last cycle ended. */
  betweenCycles = true;
  /** Without `clock` components: whether the last edge was a rise, and when something last happened. */
  high = false;
  lastChange = UNSET_TIME;
  /** With them: the time of the next edge, and that of the edge which starts the next cycle. */
  nextEdge = UNSET_TIME;
  nextCycle = UNSET_TIME;
}

export class Sequencer {
  readonly position = new Position();
  private readonly kernel: Kernel;
  private readonly fanIn: FanIn;
  private readonly watch: LoopWatch;
  private readonly schedule: ClockSchedule | undefined;
  /** The input to pulse, in a design without `clock` components. */
  private readonly clk: number | undefined;
  /** The longest setup or hold time. */
  private readonly margin: number;

  constructor(
    private readonly netlist: Netlist,
    private readonly circuit: Circuit,
    { setup, hold }: Delays,
  ) {
    const { cells, inputs } = netlist;
    this.kernel = circuit.kernel;
    this.fanIn = new FanIn(netlist);
    this.watch = new LoopWatch(netlist, this.kernel, this.fanIn);
    const shapes = circuit.clocks.flatMap((cell) => {
      const shape = cells.attributes.get(cell)?.clock;
      return shape ? [{ ...shape, net: cells.outputs.data[cell] }] : [];
    });
    this.schedule = shapes.length > 0 ? new ClockSchedule(shapes) : undefined;
    this.clk = this.schedule
      ? undefined
      : inputs.find(({ name, nets }) => name === "clk" && nets.length === 1)?.nets[0];
    this.margin = setup.reduce((most, time, cell) => Math.max(most, time, hold[cell]), 1);
    this.restore(this.endOf(0, 0));
  }

  /** When the clock next moves. For `clk` that is known only once the circuit has settled. */
  get nextEdge(): number {
    if (this.schedule) return this.position.nextEdge;
    return this.clk === undefined || this.kernel.nextChange() < FOREVER ? FOREVER : this.nextOnGrid();
  }

  /** Runs up to the next edge. */
  finishPhase(): void {
    this.runBefore(this.position.nextEdge, false);
    if (this.kernel.poweringUp) {
      this.endPowerUp();
      this.runBefore(this.position.nextEdge, false);
    }
    this.closePhase();
  }

  edge(): void {
    const { kernel, position, schedule, clk } = this;
    position.betweenCycles = false;
    if (schedule) {
      schedule.fire(kernel);
      position.nextEdge = schedule.next;
      return;
    }
    position.lastChange = this.nextOnGrid();
    position.high = !position.high;
    kernel.wheel.moveTo(position.lastChange);
    if (clk !== undefined) kernel.force(clk, 1, Number(position.high), 0);
  }

  /** Runs through `time`. Without `pulse`, the input `clk` stays as it is. */
  runUntil(time: number, pulse: boolean): void {
    const { kernel, position } = this;
    for (;;) {
      this.runThrough(time);
      const edge = pulse ? this.nextEdge : position.nextEdge;
      if (edge > time) break;
      this.edge();
    }
    kernel.wheel.moveTo(time);
    if (!pulse) this.touch();
  }

  /** Runs the next instant at which something happens. Returns false if there is none. */
  step(): boolean {
    const { kernel } = this;
    if (kernel.disturbed) this.runThrough(kernel.wheel.now);
    const next = Math.min(kernel.nextChange(), this.nextEdge);
    if (next < FOREVER) this.runUntil(next, true);
    return next < FOREVER;
  }

  /** Lets a settled circuit that has no `clock` component wait for a round time. */
  rest(): void {
    if (this.schedule || !this.kernel.quiet) return;
    this.kernel.wheel.moveTo(this.nextOnGrid());
    this.touch();
  }

  /** Something was changed from outside just now. */
  touch(): void {
    this.position.lastChange = this.kernel.wheel.now;
  }

  restore(position: Position): void {
    Object.assign(this.position, position);
    this.schedule?.seek(position.nextEdge);
    this.watch.reset();
  }

  /** Settles a circuit that is powering up, and calls the result the end of `cycle`. */
  resumeAt(cycle: number, time: number): void {
    const { kernel, schedule } = this;
    this.restore(this.endOf(cycle, time));
    schedule?.impose(kernel);
    this.watch.run(FOREVER, false);
    this.endPowerUp();
    this.watch.run(FOREVER, false);
    kernel.wheel.moveTo(Math.min(time, this.position.nextEdge));
    this.touch();
  }

  private endOf(cycle: number, time: number): Position {
    const next = this.schedule?.startOf(cycle + 1) ?? FOREVER;
    const nextCycle = this.schedule?.startOf(cycle + 2) ?? FOREVER;
    return { cycle, betweenCycles: true, high: false, lastChange: time, nextEdge: next, nextCycle };
  }

  private nextOnGrid(): number {
    return Math.ceil(Math.max(this.position.lastChange + this.margin, this.kernel.wheel.now) / GRID) * GRID;
  }

  private runBefore(limit: number, mayOscillate: boolean): void {
    const { wheel } = this.kernel;
    const start = wheel.now;
    this.watch.run(limit, mayOscillate);
    if (wheel.now !== start) this.position.lastChange = wheel.now;
  }

  /** Runs through `time` or up to the next edge, whichever comes first. */
  private runThrough(time: number): void {
    const { kernel, position } = this;
    for (;;) {
      this.runBefore(Math.min(time + 1, position.nextEdge), true);
      if (kernel.nextChange() < position.nextEdge) return;
      // Only cancelled events are left before the edge.
      this.runBefore(position.nextEdge, true);
      if (!kernel.poweringUp) break;
      this.endPowerUp();
    }
    this.closePhase();
  }

  private endPowerUp(): void {
    this.kernel.poweringUp = false;
    this.kernel.wakeAll();
  }

  private closePhase(): void {
    const { netlist, circuit, position, schedule } = this;
    const ends = !position.betweenCycles && (schedule ? position.nextEdge >= position.nextCycle : !position.high);
    if (ends) {
      position.cycle++;
      position.betweenCycles = true;
      if (schedule) position.nextCycle = schedule.startOf(position.cycle + 2);
    }
    const { listeners } = this.kernel;
    for (let i = 0; i < listeners.length; i++) listeners[i].closed?.();
    if (circuit.conflicts.size > 0) checkBuses(netlist, circuit, this.fanIn);
    if (ends) checkAssertions(netlist, circuit, position.cycle);
  }
}
