import { type Attributes, type Cell, KINDS, type Kind } from "./cells/cell.ts";
import { Column } from "./column.ts";

const KIND_CODES = Object.fromEntries(KINDS.map((kind, code) => [kind, code])) as Record<Kind, number>;
export const NO_ATTRIBUTES: Attributes = Object.freeze({});

/**
 * Cells as columns of integers, so that a million of them stay small.
 * Cell `c` has the ports from `firstPort[c]` up to `firstPort[c + 1]`,
 * and port `p` has the nets in `pins` from `firstPin[p]` up to `firstPin[p + 1]`.
 */
export class CellTable {
  /** Indices into `KINDS`. */
  readonly kinds = new Column();
  readonly outputs = new Column();
  readonly widths = new Column();
  readonly rises = new Column();
  readonly falls = new Column();
  readonly firstPort = new Column();
  readonly firstPin = new Column();
  readonly pins = new Column();
  readonly attributes = new Map<number, Attributes>();

  constructor() {
    this.firstPort.push(0);
    this.firstPin.push(0);
  }

  get count(): number {
    return this.kinds.length;
  }

  add({ kind, inputs, output, width, rise, fall, attributes }: Cell): number {
    for (const nets of inputs) {
      for (let i = 0; i < nets.length; i++) this.pins.push(nets[i]);
      this.firstPin.push(this.pins.length);
    }
    this.firstPort.push(this.firstPin.length - 1);
    this.outputs.push(output);
    this.widths.push(width);
    this.rises.push(rise);
    this.falls.push(fall);
    if (attributes !== NO_ATTRIBUTES) this.attributes.set(this.count, attributes);
    return this.kinds.push(KIND_CODES[kind]);
  }

  /** Appends all of `other`, whose net `n` becomes `netBase + n` and whose memory `m` becomes `memoryBase + m`. */
  append(other: CellTable, netBase: number, memoryBase: number): void {
    const [cellBase, portBase, pinBase] = [this.count, this.firstPin.length - 1, this.pins.length];
    const copy = (to: Column, from: Column, start: number, base: number): void => {
      for (let i = start; i < from.length; i++) to.push(from.data[i] + base);
    };
    copy(this.kinds, other.kinds, 0, 0);
    copy(this.outputs, other.outputs, 0, netBase);
    copy(this.widths, other.widths, 0, 0);
    copy(this.rises, other.rises, 0, 0);
    copy(this.falls, other.falls, 0, 0);
    copy(this.firstPort, other.firstPort, 1, portBase);
    copy(this.firstPin, other.firstPin, 1, pinBase);
    copy(this.pins, other.pins, 0, netBase);
    for (const [cell, attributes] of other.attributes) {
      const { memory } = attributes;
      this.attributes.set(
        cellBase + cell,
        memory === undefined ? attributes : { ...attributes, memory: memoryBase + memory },
      );
    }
  }

  /** Net `n` becomes `map[n]`. */
  renumber(map: Int32Array): void {
    const { pins, outputs, widths } = this;
    for (let pin = 0; pin < pins.length; pin++) pins.data[pin] = map[pins.data[pin]];
    for (let cell = 0; cell < this.count; cell++)
      outputs.data[cell] = widths.data[cell] > 0 ? map[outputs.data[cell]] : 0;
  }

  kind(cell: number): Kind {
    return KINDS[this.kinds.data[cell]];
  }

  inputCount(cell: number): number {
    return this.firstPort.data[cell + 1] - this.firstPort.data[cell];
  }

  input(cell: number, index: number): Int32Array {
    const port = this.firstPort.data[cell] + index;
    return this.pins.data.subarray(this.firstPin.data[port], this.firstPin.data[port + 1]);
  }

  /** Where the nets of all the cell's inputs start in `pins`; they end at `pinStart(cell + 1)`. */
  pinStart(cell: number): number {
    return this.firstPin.data[this.firstPort.data[cell]];
  }

  /** One cell as an object. Loops over every gate should read the columns instead. */
  at(cell: number): Cell {
    return {
      kind: this.kind(cell),
      inputs: Array.from({ length: this.inputCount(cell) }, (_, index) => this.input(cell, index)),
      output: this.outputs.data[cell],
      width: this.widths.data[cell],
      rise: this.rises.data[cell],
      fall: this.falls.data[cell],
      attributes: this.attributes.get(cell) ?? NO_ATTRIBUTES,
    };
  }
}
