// Where the engine keeps each value, and who must hear when it changes.
//
// Values live in slots of up to 32 bits, each named by its first net: a gate's output, or 32 bits of an input or of a
// word cell's output. Each net has a record of eight integers in `bits`, which change, and in `facts`, which do not.
// Few arrays make for few checks in the compiled code. Slot `s` has the records from `8 * s`:
//
//   bits:  value, unknown, heading's value, heading's unknown, changes on their way, -, a change's stamp, its mask
//   facts: delay to 0, to 1, to Z, to X, its bits, those that gates read, first tap, end of taps
//
// The i-th change on its way is in the record of net `s + i`. No bit is in two changes, so they fit.
// A word cell reads each 32 bits of an input from one operand, which is a value and an unknown in `bits`. That is a
// slot where the nets are exactly a slot's, and otherwise a copy which taps on the slots keep up to date.
import { Column } from "../../compiler/column.ts";
import type { Netlist } from "../../compiler/netlist.ts";
import { FIRST_NET, type Nets, UNKNOWN, ZERO } from "../../compiler/nets.ts";
import type { Delays } from "../../compiler/timing/delays.ts";
import { initialState, isGate, MAX_COUNTED_INPUTS, TAPPED, WEIGHTS } from "./gate-table.ts";

/**
 * A tap copies `(slot & mask) >>> shift`, times `spread`, into an operand, and wakes a node if its guard lets it.
 * In order: mask, node, spread, shift, operand, the operand's other bits, the guard's operand, the guard's value.
 */
export const TAP_SIZE = 8;
export const NO_NODE = -1;

/** A node hears of an input only while another operand has this value, or is unknown. */
export type Guard = readonly [operand: number, value: number];
const UNGUARDED: Guard = [8 * ZERO, 0];

export function lowMask(width: number): number {
  return width >= 32 ? -1 : ~(-1 << width);
}

export function lowestBit(mask: number): number {
  return 31 - Math.clz32(mask & -mask);
}

/** Lists by key in one array: those of `key` run from `starts[key]` up to `starts[key + 1]`. */
export interface Lists {
  readonly starts: Int32Array;
  readonly items: Int32Array;
}

/** Each record is a key and then `size` items. */
export function groupRecords({ data, length }: Column, size: number, keys: number): Lists {
  const starts = new Int32Array(keys + 2);
  for (let at = 0; at < length; at += size + 1) starts[data[at] + 2] += size;
  for (let key = 2; key < starts.length; key++) starts[key] += starts[key - 1];
  const items = new Int32Array(starts[keys + 1]);
  for (let at = 0; at < length; at += size + 1) {
    for (let i = 1; i <= size; i++) items[starts[data[at] + 1]++] = data[at + i];
  }
  return { starts, items };
}

export class Layout {
  readonly slotOf: Int32Array;
  /** `finish` adds the taps after the records. */
  private facts: Int32Array;
  /** By net: the state of the gate that drives it. */
  readonly states: Uint16Array;
  /** By net: the outputs of the gates that read it. */
  readonly fanOut: Lists;
  private readonly bits: Column;
  private readonly taps = new Column();

  constructor(
    readonly netlist: Netlist,
    { rise, fall }: Delays,
  ) {
    const { netCount, cells } = netlist;
    this.slotOf = new Int32Array(netCount);
    this.facts = new Int32Array(8 * netCount);
    this.states = new Uint16Array(netCount);
    this.bits = new Column(8 * netCount + 1024);
    this.bits.length = 8 * netCount;
    for (let net = 0; net < FIRST_NET; net++) this.addSlots(net, 1, net);
    for (const { nets } of netlist.inputs) this.addSlots(nets[0], nets.length, ZERO);
    for (let cell = 0; cell < cells.count; cell++) {
      const [output, width] = [cells.outputs.data[cell], cells.widths.data[cell]];
      this.addSlots(output, width, cells.kind(cell) === "clock" ? ZERO : UNKNOWN);
      for (let slot = output; slot < output + width; slot += 32) {
        this.facts[8 * slot] = fall[cell];
        this.facts[8 * slot + 1] = rise[cell];
        this.facts[8 * slot + 2] = this.facts[8 * slot + 3] = Math.min(rise[cell], fall[cell]);
      }
      const init = cells.attributes.get(cell)?.init;
      for (let bit = 0; init !== undefined && bit < width; bit += 32) {
        this.start(output + bit, Number(BigInt.asIntN(32, init >> BigInt(bit))), 0);
      }
    }
    this.fanOut = this.countInputs();
  }

  /** Whether the cell is a gate that counts its inputs. All others are word cells, whatever their width. */
  isCounted(cell: number): boolean {
    const { cells } = this.netlist;
    return (
      isGate(cells.kinds.data[cell]) && cells.widths.data[cell] === 1 && cells.inputCount(cell) <= MAX_COUNTED_INPUTS
    );
  }

  /** Returns an operand for each 32 bits of `nets`, and has any change among them wake `node`. */
  operands(nets: Nets, node: number, guard = UNGUARDED): number[] {
    const operands: number[] = [];
    for (let first = 0; first < nets.length; first += 32) {
      operands.push(this.operand(nets, first, Math.min(first + 32, nets.length), [node, ...guard]));
    }
    return operands.length > 0 ? operands : [8 * ZERO];
  }

  /** Room for a value and an unknown that snapshots include. */
  reserve(value: number, unknown: number): number {
    this.bits.push(value);
    return this.bits.push(unknown) - 1;
  }

  /** How long a slot takes to reach a level. */
  delayOf(slot: number, level: number): number {
    return this.facts[8 * slot + level];
  }

  /** `bits` as at power-up. No operand may be added afterwards. */
  finish(): { bits: Int32Array; facts: Int32Array } {
    const { netCount } = this.netlist;
    const { starts, items } = groupRecords(this.taps, TAP_SIZE, netCount);
    const facts = new Int32Array(8 * netCount + items.length);
    facts.set(this.facts);
    facts.set(items, 8 * netCount);
    for (let slot = 0; slot < netCount; slot++) {
      facts[8 * slot + 6] = 8 * netCount + starts[slot];
      facts[8 * slot + 7] = 8 * netCount + starts[slot + 1];
    }
    this.facts = facts;
    return { bits: this.bits.data.subarray(0, this.bits.length), facts };
  }

  private addSlots(first: number, width: number, level: number): void {
    for (let bit = 0; bit < width; bit++) this.slotOf[first + bit] = first + (bit & ~31);
    for (let bit = 0; bit < width; bit += 32) {
      this.facts[8 * (first + bit) + 4] = lowMask(width - bit);
      this.start(first + bit, -(level & 1), -(level >> 1));
    }
  }

  private start(slot: number, value: number, unknown: number): void {
    const { data } = this.bits;
    data[8 * slot] = data[8 * slot + 2] = value & this.facts[8 * slot + 4];
    data[8 * slot + 1] = data[8 * slot + 3] = unknown & this.facts[8 * slot + 4];
  }

  private countInputs(): Lists {
    const { cells, netCount } = this.netlist;
    const readers = new Column(2 * cells.pins.length);
    for (let cell = 0; cell < cells.count; cell++) {
      if (!this.isCounted(cell)) continue;
      const output = cells.outputs.data[cell];
      let state = initialState(cells.kinds.data[cell], cells.inputCount(cell));
      for (let pin = cells.pinStart(cell); pin < cells.pinStart(cell + 1); pin++) {
        const net = cells.pins.data[pin];
        const slot = this.slotOf[net];
        state += WEIGHTS[levelIn(this.bits.data, slot, net - slot)];
        this.facts[8 * slot + 5] |= 1 << (net - slot);
        readers.push(net);
        readers.push(output);
      }
      this.states[output] = state;
    }
    return groupRecords(readers, 1, netCount);
  }

  private operand(nets: Nets, first: number, end: number, waking: readonly number[]): number {
    const { slotOf, facts } = this;
    let used = end;
    while (used > first + 1 && nets[used - 1] === ZERO) used--;
    const start = nets[first];
    let whole = slotOf[start] === start && facts[8 * start + 4] === lowMask(used - first);
    for (let i = first; whole && i < used; i++) whole = nets[i] === start + i - first;
    if (whole) {
      if (waking[0] !== NO_NODE && start >= FIRST_NET) this.tap(start, facts[8 * start + 4], 0, 0, 0, waking);
      this.markTapped(start);
      return 8 * start;
    }
    const operand = this.reserve(0, 0);
    const { data } = this.bits;
    for (let i = first; i < used; ) {
      const net = nets[i];
      const slot = slotOf[net];
      let [length, spread] = [1, 1 << (i - first)];
      for (i++; i < used && nets[i] === net + length && slotOf[nets[i]] === slot; i++) length++;
      // One net many times over, as in a sign extension.
      for (; length === 1 && i < used && nets[i] === net; i++) spread |= 1 << (i - first);
      const shift = net - slot;
      const mask = lowMask(length) << shift;
      data[operand] |= Math.imul((data[8 * slot] & mask) >>> shift, spread);
      data[operand + 1] |= Math.imul((data[8 * slot + 1] & mask) >>> shift, spread);
      if (net >= FIRST_NET) this.tap(slot, mask, shift, spread, operand, waking);
    }
    return operand;
  }

  private tap(
    slot: number,
    mask: number,
    shift: number,
    spread: number,
    operand: number,
    [node, ...guard]: readonly number[],
  ): void {
    const kept = ~Math.imul(mask >>> shift, spread);
    for (const item of [slot, mask, node, spread, shift, operand, kept, ...guard]) this.taps.push(item);
    this.markTapped(slot);
  }

  /** A gate's level is copied from its state to `bits` only if it is read there. */
  private markTapped(slot: number): void {
    if (this.states[slot] !== 0) this.states[slot] |= TAPPED;
  }
}

/** 0, 1, 2 for Z or 3 for X, as the constant nets are numbered. */
export function levelIn(bits: Int32Array, slot: number, bit: number): number {
  return ((bits[8 * slot] >>> bit) & 1) | (((bits[8 * slot + 1] >>> bit) & 1) << 1);
}
