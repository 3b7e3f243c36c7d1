// Which nets a net's driver listens to.
import { GATES, type Kind } from "../compiler/cells/cell.ts";
import type { Netlist } from "../compiler/netlist.ts";
import { FIRST_NET, type Nets } from "../compiler/nets.ts";

const BITWISE: ReadonlySet<Kind> = new Set([...GATES, "bus", "wor", "wand"]);

/** Whether each output bit of a kind looks only at the same bit of this port. */
function isBitwise(kind: Kind, port: number): boolean {
  if (kind === "mux") return port > 0;
  return kind === "tri" || kind === "latch" || kind === "dff" ? port === 0 : BITWISE.has(kind);
}

export class FanIn {
  /** For each memory, the cells that write it. */
  private readonly writers: number[][];

  constructor(private readonly netlist: Netlist) {
    const { cells, memories } = netlist;
    this.writers = memories.map(() => []);
    for (const [cell, { memory }] of cells.attributes) {
      if (memory !== undefined && cells.kind(cell) === "write") this.writers[memory].push(cell);
    }
  }

  /** The nets at one port of its driver that bear on `net`. */
  atPort(net: number, port: number): number[] {
    const { cells, drivers } = this.netlist;
    const cell = drivers[net];
    const nets = cells.input(cell, port);
    const bit = net - cells.outputs.data[cell];
    const kind = cells.kind(cell);
    if (isBitwise(kind, port)) return [nets[bit]];
    return Array.from(kind === "add" || kind === "sub" || kind === "mul" ? nets.subarray(0, bit + 1) : nets);
  }

  /** The nets whose change can change `net`. */
  triggers(net: number): number[] {
    const cell = this.netlist.drivers[net];
    return cell < 0 ? [] : this.collect(cell, (port) => this.atPort(net, port));
  }

  /** The nets whose change can change any of a cell's output. */
  ofCell(cell: number): number[] {
    return this.collect(cell, (port) => this.netlist.cells.input(cell, port));
  }

  /** A flip-flop heeds only its clock and its clear, and a read port also the clocks that write its memory. */
  private collect(cell: number, netsAt: (port: number) => Nets): number[] {
    const { cells } = this.netlist;
    const kind = cells.kind(cell);
    const nets: number[] = [];
    for (let port = 0; port < cells.inputCount(cell); port++) {
      if (kind === "dff" && port !== 1 && port !== 4) continue;
      for (const input of netsAt(port)) if (input >= FIRST_NET) nets.push(input);
    }
    if (kind === "read") for (const writer of this.writersOf(cell)) nets.push(cells.input(writer, 2)[0]);
    return nets;
  }

  writersOf(readPort: number): readonly number[] {
    return this.writers[this.netlist.cells.attributes.get(readPort)?.memory ?? 0];
  }
}
