// Cells that hold state. Where a control is unknown, bits keep a value only if both outcomes agree on it.
import type { Cell } from "../../compiler/cells/cell.ts";
import { ONE, UNKNOWN, ZERO } from "../../compiler/nets.ts";
import type { Kernel } from "./kernel.ts";
import { lowMask } from "./layout.ts";
import type { PagedMemory } from "./paged-memory.ts";
import { anyUnknown, chunksOf, driveAll, type Evaluator, numberIn, type Ports, toChunks } from "./word-logic.ts";

/** A one-bit operand as 0, 1 or X. */
function control(bits: Int32Array, operand: number): number {
  return bits[operand + 1] !== 0 ? UNKNOWN : bits[operand];
}

/** Not 0 if a one-bit operand is, or may be, 1. */
function raised(bits: Int32Array, operand: number): number {
  return bits[operand] | bits[operand + 1];
}

/** Loads a slot if `when` is 1, and perhaps does if it is X. */
function load(kernel: Kernel, slot: number, when: number, value: number, unknown: number): void {
  const { bits } = kernel;
  const doubt = when === ONE ? unknown : unknown | bits[8 * slot + 3] | (value ^ bits[8 * slot + 2]);
  kernel.drive(slot, value | doubt, doubt);
}

export const latch: Evaluator = (kernel, { output }, [d, [enable]]) => {
  const { bits } = kernel;
  return () => {
    const open = control(bits, enable);
    if (open === ZERO || (kernel.poweringUp && (open !== ONE || anyUnknown(bits, d)))) return;
    for (let i = 0; i < d.length; i++) load(kernel, output + 32 * i, open, bits[d[i]], bits[d[i] + 1]);
  };
};

/** The part of a flip-flop that needs no clock edge. */
export const clear: Evaluator = (kernel, { output, width, attributes }, [[operand]]) => {
  const init = toChunks(attributes.init ?? 0n, width);
  return () => {
    const level = control(kernel.bits, operand);
    if (level === ZERO || (kernel.poweringUp && level !== ONE)) return;
    for (let i = 0; i < init.length; i++) load(kernel, output + 32 * i, level, init[i], 0);
  };
};

export function readPort(memory: PagedMemory): Evaluator {
  return (kernel, { output, width }, [address]) => {
    const { bits } = kernel;
    return () => {
      if (anyUnknown(bits, address)) return driveAll(kernel, output, width, -1, -1);
      const word = numberIn(bits, address, 0);
      if (!memory.holds(word)) return driveAll(kernel, output, width, 0, 0);
      const page = memory.pageToRead(word);
      for (let bit = 0, at = memory.offsetOf(word); bit < width; bit += 32, at += 2) {
        kernel.drive(output + bit, page[at], page[at + 1]);
      }
    };
  };
}

interface WritePort {
  readonly priority: number;
  readonly memory: PagedMemory;
  readonly ports: Ports;
  /** For each lane and each 32 bits of the word that it has a share in: lane, chunk, mask. */
  readonly shares: readonly number[];
  /** Whether the edge at hand surely came, or only perhaps. */
  edge: number;
}

function laneShares(lanes: number, width: number): number[] {
  const shares: number[] = [];
  const size = width / lanes;
  for (let lane = 0; lane < lanes; lane++) {
    const [start, end] = [lane * size, (lane + 1) * size];
    for (let chunk = start >> 5; chunk < chunksOf(end); chunk++) {
      shares.push(lane, chunk, lowMask(end - 32 * chunk) & ~lowMask(Math.max(start - 32 * chunk, 0)));
    }
  }
  return shares;
}

/** As in Verilog, a write to an unknown address is lost. Otherwise no machine would get through its reset. */
function write(kernel: Kernel, { memory, ports, shares, edge }: WritePort): void {
  const { bits } = kernel;
  const enabled = control(bits, ports[3][0]);
  if (enabled === ZERO || anyUnknown(bits, ports[0])) return;
  const word = numberIn(bits, ports[0], 0);
  if (!memory.holds(word)) return;
  const page = memory.pageToWrite(word);
  for (let i = 0; i < shares.length; i += 3) {
    const lane = shares[i];
    const lanes = ports[4][lane >> 5];
    const laneUnknown = (bits[lanes + 1] >>> lane) & 1;
    if (laneUnknown === 0 && ((bits[lanes] >>> lane) & 1) === 0) continue;
    const data = ports[1][shares[i + 1]];
    const at = memory.offsetOf(word) + 2 * shares[i + 1];
    const mask = shares[i + 2];
    const sure = (edge | enabled) === ONE && laneUnknown === 0;
    const unknown = bits[data + 1] | (sure ? 0 : page[at + 1] | (page[at] ^ bits[data]));
    page[at] = (page[at] & ~mask) | ((bits[data] | unknown) & mask);
    page[at + 1] = (page[at + 1] & ~mask) | (unknown & mask);
  }
  for (const reader of memory.readers) kernel.wake(reader);
}

/** The flip-flops and write ports on one clock net. */
export class Domain {
  /** For each slot of a flip-flop with no enable, reset or clear: slot, d. */
  private readonly plain: number[] = [];
  /** For each slot of the others: slot, d, enable, reset, clear, init. */
  private readonly controlled: number[] = [];
  private readonly writes: WritePort[] = [];

  /** `clock` is an operand, and `last` is room in `bits` for the level that it had. */
  constructor(
    private readonly clock: number,
    private readonly last: number,
  ) {}

  addFlipFlop({ output, width, attributes }: Cell, [d, , [enable], [reset], [clear]]: Ports): void {
    const plain = enable === 8 * ONE && reset === 8 * ZERO && clear === 8 * ZERO;
    for (const [i, init] of toChunks(attributes.init ?? 0n, width).entries()) {
      if (plain) this.plain.push(output + 32 * i, d[i]);
      else this.controlled.push(output + 32 * i, d[i], enable, reset, clear, init);
    }
  }

  addWritePort({ inputs, attributes }: Cell, ports: Ports, memory: PagedMemory): void {
    const shares = laneShares(inputs[4].length, inputs[1].length);
    this.writes.push({ priority: attributes.priority ?? 0, memory, ports, shares, edge: ZERO });
  }

  /** If the clock has risen, loads the flip-flops and adds the write ports to `writes`, which stays in order. */
  sample(kernel: Kernel, writes: WritePort[]): void {
    const { bits } = kernel;
    const before = bits[this.last];
    const level = control(bits, this.clock);
    bits[this.last] = level;
    const edge = level | before;
    if (level === before || level === ZERO || before === ONE || (kernel.poweringUp && edge !== ONE)) return;
    const { plain, controlled } = this;
    for (let i = 0; i < plain.length; i += 2) {
      const at = 8 * plain[i];
      const d = plain[i + 1];
      if (bits[d] !== bits[at + 2] || bits[d + 1] !== bits[at + 3]) load(kernel, plain[i], edge, bits[d], bits[d + 1]);
    }
    for (let i = 0; i < controlled.length; i += 6) {
      const stirred =
        raised(bits, controlled[i + 2]) | raised(bits, controlled[i + 3]) | raised(bits, controlled[i + 4]);
      if (stirred !== 0) this.sampleControlled(kernel, i, edge);
    }
    for (const port of this.writes) {
      port.edge = edge;
      let at = writes.length;
      for (; at > 0 && writes[at - 1].priority > port.priority; at--) writes[at] = writes[at - 1];
      writes[at] = port;
    }
  }

  private sampleControlled(kernel: Kernel, i: number, edge: number): void {
    const { bits } = kernel;
    const { controlled } = this;
    const enable = control(bits, controlled[i + 2]);
    const reset = control(bits, controlled[i + 3]) | control(bits, controlled[i + 4]);
    const slot = controlled[i];
    const init = controlled[i + 5];
    if (control(bits, controlled[i + 3]) === ONE || control(bits, controlled[i + 4]) === ONE) {
      load(kernel, slot, edge, init, 0);
      return;
    }
    const held = 8 * slot + 2;
    const source = enable === ZERO ? held : controlled[i + 1];
    const value = bits[source];
    let unknown = bits[source + 1];
    if (enable === UNKNOWN) unknown |= bits[held + 1] | (value ^ bits[held]);
    if (reset !== ZERO) unknown |= value ^ init;
    load(kernel, slot, edge, value, unknown);
  }
}

/** Has the domains whose clocks moved all sample together, after any logic without delay has had its say. */
export class Sampler {
  private readonly moved: Domain[] = [];
  private readonly writes: WritePort[] = [];

  constructor(private readonly kernel: Kernel) {
    kernel.sample = () => {
      const { moved, writes } = this;
      while (moved.length > 0) (moved.pop() as Domain).sample(kernel, writes);
      if (writes.length === 0) return;
      for (const port of writes) write(kernel, port);
      while (writes.length > 0) writes.pop();
    };
  }

  /** The node for a domain's clock. */
  nodeOf(domain: Domain): () => void {
    return () => {
      this.moved.push(domain);
      this.kernel.sampleDue = true;
    };
  }
}
