// Setup and hold checks on flip-flops, latches and write ports.
//
// A change inside the window round a clock edge is a violation. So is one that misses the window altogether: it was
// launched before the edge was, and arrives after it.
import { Column } from "../../compiler/column.ts";
import type { Netlist } from "../../compiler/netlist.ts";
import { ONE, ZERO } from "../../compiler/nets.ts";
import { STORAGE } from "../../compiler/timing/clocks.ts";
import type { Delays } from "../../compiler/timing/delays.ts";
import { timingViolation, type Violation } from "../faults.ts";
import type { Circuit } from "./circuit.ts";
import type { Kernel, Listener } from "./kernel.ts";
import { groupRecords, type Lists } from "./layout.ts";
import { Lineage, NONE, slotMasks } from "./lineage.ts";
import { UNSET_TIME } from "./wheel.ts";

export interface TimingOptions {
  /** Whether paths that start at an input are checked too. They are by default. */
  readonly inputs?: boolean;
}

const NEVER = Number.NEGATIVE_INFINITY;
// These stand where the index of an element or of a pin would.
const CLOCK = -1;
const INPUT = -2;
const LOGIC = -3;
const UNSEEN = -4;

interface Pin {
  readonly slot: number;
  readonly mask: number;
  /** It matters while this is at most the element's `heeded`: 0 for reset, 1 for enable, 2 for the rest. */
  readonly rank: number;
}

interface Element {
  readonly cell: number;
  readonly clock: number;
  /** The level at which the clock takes the data in. */
  readonly captures: number;
  readonly enable: number;
  readonly reset: number;
  readonly clear: number;
  readonly pins: readonly Pin[];
  level: number;
  /** Of the last capturing edge. */
  edge: number;
  launch: number;
  heeded: number;
  /** When the clock's last other edge was launched. */
  opened: number;
}

function elementOf(netlist: Netlist, { layout, kernel }: Circuit, cell: number): Element | undefined {
  const { cells } = netlist;
  const kind = cells.kind(cell);
  const ports = STORAGE[kind];
  if (!ports || netlist.scopeOf(cell).probe) return undefined;
  const [enablePort, resetPort, clearPort] = kind === "dff" ? [2, 3, 4] : kind === "write" ? [3] : [];
  const netAt = (port: number | undefined, absent: number): number =>
    port === undefined ? absent : cells.input(cell, port)[0];
  const pins = ports.data.flatMap((port) => {
    const rank = port === resetPort ? 0 : port === enablePort ? 1 : 2;
    return [...slotMasks(layout, cells.input(cell, port))].map(([slot, mask]) => ({ slot, mask, rank }));
  });
  const clock = cells.input(cell, ports.clock)[0];
  const controls = { enable: netAt(enablePort, ONE), reset: netAt(resetPort, ZERO), clear: netAt(clearPort, ZERO) };
  const history = { level: kernel.level(clock), edge: NEVER, launch: NEVER, heeded: -1, opened: NEVER };
  return { cell, clock, captures: kind === "latch" ? ZERO : ONE, pins, ...controls, ...history };
}

export class TimingChecks implements Listener {
  private readonly kernel: Kernel;
  private readonly lineage: Lineage;
  private readonly elements: Element[] = [];
  /** By slot: element, pin and mask, for each element that reads it. */
  private readonly readers: Lists;
  /** By slot: the element whose output it is, or else what drives it. Probes are unseen. */
  private readonly sources: Int32Array;
  private readonly inputs: boolean;
  /** Whether the last phase closed with nothing in flight, and nothing has changed since. */
  private wasQuiet = false;
  /** When a pin of any element last changed. An edge that comes long enough after need look at none. */
  private lastData = NEVER;
  private violation: Violation | undefined;

  constructor(
    private readonly netlist: Netlist,
    circuit: Circuit,
    private readonly delays: Delays,
    { inputs = true }: TimingOptions,
  ) {
    const { cells, netCount } = netlist;
    this.kernel = circuit.kernel;
    this.inputs = inputs;
    this.lineage = new Lineage(netlist, circuit.layout, this.kernel.wheel);
    this.sources = new Int32Array(netCount).fill(INPUT);
    const records = new Column();
    for (let cell = 0; cell < cells.count; cell++) {
      const element = elementOf(netlist, circuit, cell);
      const other = netlist.scopeOf(cell).probe ? UNSEEN : cells.kind(cell) === "clock" ? CLOCK : LOGIC;
      const index = element ? this.elements.push(element) - 1 : other;
      this.sources.fill(index, cells.outputs.data[cell], cells.outputs.data[cell] + cells.widths.data[cell]);
      if (!element) continue;
      const clock = [...slotMasks(circuit.layout, [element.clock])].flatMap(([slot, mask]) => [
        slot,
        index,
        CLOCK,
        mask,
      ]);
      const data = element.pins.flatMap(({ slot, mask }, pin) => [slot, index, pin, mask]);
      for (const item of [...clock, ...data]) records.push(item);
    }
    this.readers = groupRecords(records, 3, netCount);
  }

  readonly changed = (slot: number, mask: number): void => {
    const time = this.kernel.wheel.now;
    const { lineage, elements } = this;
    const { starts, items } = this.readers;
    const source = this.sources[slot];
    if (source === UNSEEN) return;
    if (this.wasQuiet || source === INPUT) lineage.soleLaunch = this.wasQuiet && source === CLOCK ? time : UNSET_TIME;
    this.wasQuiet = false;
    const change = lineage.add(slot, mask);
    if (source === CLOCK) lineage.relaunch(change, NEVER);
    // What passes through an open latch has until the edges that follow its opening.
    else if (source >= 0 && lineage.launchOf(change) < time && !this.kernel.poweringUp) {
      lineage.relaunch(change, elements[source].captures === ZERO ? elements[source].opened : NEVER);
    }
    for (let i = starts[slot]; i < starts[slot + 1]; i += 3) {
      if ((items[i + 2] & mask) === 0) continue;
      const element = elements[items[i]];
      if (items[i + 1] === CLOCK) this.clockMoved(element, change);
      else {
        this.lastData = time;
        this.check(element, element.pins[items[i + 1]], change);
      }
    }
  };

  closed(): void {
    const { violation } = this;
    this.wasQuiet = this.kernel.quiet;
    this.lineage.soleLaunch = UNSET_TIME;
    this.violation = undefined;
    if (violation) throw timingViolation(this.netlist, violation);
  }

  jumped(): void {
    this.lineage.clear();
    this.wasQuiet = false;
    this.violation = undefined;
    for (const element of this.elements) {
      element.level = this.kernel.level(element.clock);
      element.edge = element.launch = element.opened = NEVER;
    }
  }

  private readonly clockMoved = (element: Element, change: number): void => {
    const { kernel, lineage } = this;
    const before = element.level;
    element.level = kernel.level(element.clock);
    if (element.level !== element.captures) element.opened = lineage.launchOf(change);
    if (element.level !== element.captures || before > ONE) return;
    element.edge = lineage.timeOf(change);
    element.launch = lineage.launchOf(change);
    if (kernel.level(element.clear) === ONE) element.heeded = -1;
    else element.heeded = kernel.level(element.reset) === ONE ? 0 : kernel.level(element.enable) === ZERO ? 1 : 2;
    const from = element.edge - Math.max(this.delays.setup[element.cell] - 1, 0);
    if (this.lastData < from) return;
    for (const pin of element.pins) {
      if (pin.rank > element.heeded) continue;
      const recent = lineage.find(pin.slot, pin.mask, from, element.edge);
      if (recent !== NONE) this.check(element, pin, recent);
    }
  };

  /** Judges a change at a pin against the element's last edge. It came no sooner than the setup time before it. */
  private readonly check = ({ cell, edge, launch, heeded }: Element, { rank, mask }: Pin, change: number): void => {
    const { lineage } = this;
    if (rank > heeded || this.violation || !(this.inputs || lineage.isClocked(change))) return;
    const since = lineage.timeOf(change) - edge;
    const setup = this.delays.setup[cell];
    const hold = this.delays.hold[cell];
    const meantForIt = lineage.launchOf(change) < launch;
    const isLate = meantForIt ? since > -setup : since <= 0 && since > -setup && !lineage.isClocked(change);
    if (!isLate && (meantForIt || since > Math.max(hold - 1, 0))) return;
    const path = lineage.pathTo(change, mask);
    this.violation = { kind: isLate ? "setup" : "hold", cell, edge, needed: isLate ? setup : hold, path };
  };
}
