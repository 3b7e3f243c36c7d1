// Sets a netlist up on a kernel: gates count their inputs, and every other cell gets a node that evaluates it.
import type { Cell, Kind } from "../../compiler/cells/cell.ts";
import type { Netlist } from "../../compiler/netlist.ts";
import { UNKNOWN, ZERO } from "../../compiler/nets.ts";
import type { Delays } from "../../compiler/timing/delays.ts";
import { isGate } from "./gate-table.ts";
import { Kernel } from "./kernel.ts";
import { Layout, NO_NODE } from "./layout.ts";
import { PagedMemory } from "./paged-memory.ts";
import { clear, Domain, latch, readPort, Sampler } from "./storage.ts";
import { adder, equality, less, multiplier, shifter } from "./word-arithmetic.ts";
import { bus, conjunction, difference, type Evaluator, mux, type Ports, reduction, table, tri } from "./word-logic.ts";

const EVALUATORS: Readonly<Record<Exclude<Kind, "bus" | "dff" | "clock" | "read" | "write" | "assert">, Evaluator>> = {
  and: conjunction(false, false),
  nand: conjunction(false, true),
  or: conjunction(true, true),
  nor: conjunction(true, false),
  buf: conjunction(false, false),
  not: conjunction(false, true),
  wand: conjunction(false, false, true),
  wor: conjunction(true, true, true),
  xor: difference(false),
  xnor: difference(true),
  tri,
  mux,
  table,
  add: adder(false),
  sub: adder(true),
  mul: multiplier,
  eq: equality(1),
  ne: equality(0),
  lt: less(false),
  lts: less(true),
  shl: shifter("left"),
  shr: shifter("right"),
  sar: shifter("signed"),
  latch,
};

export class Circuit {
  readonly layout: Layout;
  readonly kernel: Kernel;
  readonly memories: readonly PagedMemory[];
  readonly clocks: number[] = [];
  readonly assertions: number[] = [];
  /** The buses whose drivers disagree now, and since when. */
  readonly conflicts = new Map<number, number>();
  /** By cell, the node of each latch and of each flip-flop with a clear. */
  readonly holders = new Map<number, number>();
  private readonly makers: ((kernel: Kernel, sampler: Sampler) => () => void)[] = [];
  private readonly isInstant: number[] = [];
  private readonly domains = new Map<number, Domain>();

  constructor(
    private readonly netlist: Netlist,
    delays: Delays,
  ) {
    this.layout = new Layout(netlist, delays);
    this.memories = netlist.memories.map((memory) => new PagedMemory(memory));
    for (let cell = 0; cell < netlist.cells.count; cell++) if (!this.layout.isCounted(cell)) this.add(cell);
    this.kernel = new Kernel(this.layout, Uint8Array.from(this.isInstant));
    const sampler = new Sampler(this.kernel);
    for (const make of this.makers.splice(0)) this.kernel.nodes.push(make(this.kernel, sampler));
  }

  private add(index: number): void {
    const cell = this.netlist.cells.at(index);
    const { kind, inputs, attributes } = cell;
    const memory = this.memories[attributes.memory ?? 0];
    if (kind === "clock") this.clocks.push(index);
    else if (kind === "assert") this.assertions.push(index);
    else if (kind === "write") this.domainOf(inputs[2][0]).addWritePort(cell, this.sampledPorts(cell), memory);
    else if (kind === "read") memory.readers.push(this.addNode(index, readPort(memory), inputs));
    else if (kind === "bus") this.addBus(index, cell);
    else if (kind === "dff") {
      this.domainOf(inputs[1][0]).addFlipFlop(cell, this.sampledPorts(cell));
      if (inputs[4][0] !== ZERO) this.holders.set(index, this.addNode(index, clear, [inputs[4]]));
    } else if (cell.width === 1 && isGate(this.netlist.cells.kinds.data[index])) {
      this.addNode(index, reduction, [inputs.map(([net]) => net)]);
    } else {
      const node = this.addNode(index, EVALUATORS[kind], inputs);
      if (kind === "latch") this.holders.set(index, node);
    }
  }

  private addBus(index: number, { inputs }: Cell): void {
    const report = (conflict: boolean): void => {
      if (conflict) this.conflicts.set(index, this.kernel.wheel.now);
      else this.conflicts.delete(index);
    };
    this.addNode(index, bus(this.layout.reserve(0, 0), report), inputs);
  }

  private addNode(index: number, evaluator: Evaluator, inputs: Cell["inputs"]): number {
    const node = this.makers.length;
    const ports = this.portsOf(this.netlist.cells.kind(index), inputs, node);
    this.makers.push((kernel) => evaluator(kernel, this.netlist.cells.at(index), ports));
    this.isInstant.push(Number(this.layout.delayOf(this.netlist.cells.outputs.data[index], UNKNOWN) === 0));
    return node;
  }

  /** A closed latch, a disabled driver and a mux sleep through changes of the data that they do not pass. */
  private portsOf(kind: Kind, inputs: Cell["inputs"], node: number): Ports {
    const { layout } = this;
    if (kind === "latch" || kind === "tri") {
      const enable = layout.operands(inputs[1], node);
      return [layout.operands(inputs[0], node, [enable[0], 1]), enable];
    }
    if (kind !== "mux") return inputs.map((nets) => layout.operands(nets, node));
    const select = layout.operands(inputs[0], node);
    return [select, ...inputs.slice(1).map((nets, way) => layout.operands(nets, node, [select[0], way]))];
  }

  private sampledPorts({ inputs }: Cell): Ports {
    return inputs.map((nets) => this.layout.operands(nets, NO_NODE));
  }

  private domainOf(clock: number): Domain {
    const known = this.domains.get(clock);
    if (known) return known;
    const [operand] = this.layout.operands([clock], this.makers.length);
    const domain = new Domain(operand, this.layout.reserve(UNKNOWN, 0));
    this.makers.push((_, sampler) => sampler.nodeOf(domain));
    this.isInstant.push(1);
    this.domains.set(clock, domain);
    return domain;
  }
}
