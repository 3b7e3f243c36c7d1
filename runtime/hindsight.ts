// A recorded run, looked at from a moment that only ever moves back.
import type { Kind } from "../compiler/cells/cell.ts";
import { CELL_KINDS } from "../compiler/cells/kinds.ts";
import type { Netlist } from "../compiler/netlist.ts";
import { FIRST_NET, UNKNOWN } from "../compiler/nets.ts";
import type { Delays } from "../compiler/timing/delays.ts";
import { FanIn } from "./fan-in.ts";
import { type Change, logicOf, type Waveform } from "./waveform.ts";

export class Hindsight {
  readonly netlist: Netlist;
  readonly fanIn: FanIn;
  private serial = Number.POSITIVE_INFINITY;
  /** By net: its earliest change that is known to be after the moment, so that no search starts from the end again. */
  private readonly passed = new Map<number, Change>();

  constructor(
    readonly waveform: Waveform,
    private readonly delays: Delays,
    public time: number,
  ) {
    this.netlist = waveform.netlist;
    this.fanIn = new FanIn(this.netlist);
  }

  /** Nothing for an input or a constant. */
  kindOf(net: number): Kind | undefined {
    const cell = this.netlist.drivers[net];
    return cell < 0 ? undefined : this.netlist.cells.kind(cell);
  }

  /** A net's last change up to the moment. */
  lastChange(net: number): Change | undefined {
    for (const change of this.waveform.changesOf(net, this.passed.get(net))) {
      if (change.time <= this.time && change.serial < this.serial) return change;
      this.passed.set(net, change);
    }
    return undefined;
  }

  level(net: number): number {
    if (net < FIRST_NET) return net;
    return this.lastChange(net)?.to ?? this.passed.get(net)?.from ?? this.waveform.levelAt(net, this.time);
  }

  /** Goes back to when a net's driver set off towards `change`. */
  backToCauseOf(net: number, change: Change): void {
    const cell = this.netlist.drivers[net];
    const [fall, rise] = [this.delays.fall[cell], this.delays.rise[cell]];
    this.time = change.time - ([fall, rise][change.to] ?? Math.min(fall, rise));
    this.serial = change.serial;
  }

  /** Goes back to a net's last change, which is still seen, or with `undo` to just before it. */
  backTo(change: Change, undo: boolean): void {
    this.time = change.time;
    if (undo) this.serial = change.serial;
  }

  /** What the driver of `net` would give it if some of its inputs had other levels. Its kind must have no state. */
  outputWith(net: number, others: ReadonlyMap<number, number>): number {
    const cell = this.netlist.cells.at(this.netlist.drivers[net]);
    const inputs = cell.inputs.map((nets) => logicOf(nets.map((input) => others.get(input) ?? this.level(input))));
    const output = CELL_KINDS[cell.kind].evaluate?.(inputs, cell);
    const bit = BigInt(net - cell.output);
    return output ? Number(((output.value >> bit) & 1n) | (((output.unknown >> bit) & 1n) << 1n)) : UNKNOWN;
  }

  /** For each port of its driver, the nets that bear on `net` and pass the test. Ports without any are left out. */
  inputsWhere(net: number, test: (input: number) => boolean): number[][] {
    const { cells, drivers } = this.netlist;
    const ports = Array.from({ length: cells.inputCount(drivers[net]) }, (_, port) => this.fanIn.atPort(net, port));
    return ports.map((nets) => nets.filter(test)).filter((nets) => nets.length > 0);
  }
}
