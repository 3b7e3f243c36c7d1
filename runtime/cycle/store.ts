import { fail } from "../../hdl/diagnostics.ts";
import { NeedsEventEngine } from "./refusal.ts";

const WASM_PAGE = 65536;
/** Addresses stay positive as 32-bit integers. */
const LIMIT = 2 ** 31 - WASM_PAGE;

/** The store starts with this many bytes that stay 0, so that a null page of a memory can be read. */
export const ZERO_BYTES = 8192;

/** A value of `width` bits takes `1 << sizeShift(width)` bytes. */
export function sizeShift(width: number): number {
  return width <= 8 ? 0 : width <= 16 ? 1 : width <= 32 ? 2 : 3;
}

function newMemory(): WebAssembly.Memory {
  try {
    return new WebAssembly.Memory({ initial: 1 });
  } catch {
    throw new NeedsEventEngine("WebAssembly is turned off here, or lacks address space (see `ulimit -v`)");
  }
}

/** The linear memory that all of one simulator's modules share. The views are replaced when it grows. */
export class Store {
  readonly memory = newMemory();
  bytes = new Uint8Array(this.memory.buffer);
  words = new Int32Array(this.memory.buffer);
  private view = new DataView(this.memory.buffer);
  private top = ZERO_BYTES;

  /** Returns the address of `size` zero bytes. */
  allocate(size: number, alignment = 8): number {
    const address = Math.ceil(this.top / alignment) * alignment;
    if (address + size > this.bytes.length) this.grow(address + size);
    this.top = address + size;
    return address;
  }

  /** Room for `count` values of `width` bits. */
  allocateValues(width: number, count = 1): number {
    const size = 1 << sizeShift(width);
    return this.allocate(size * count, size);
  }

  read(address: number, width: number): bigint {
    if (width > 32) return this.view.getBigUint64(address, true);
    if (width > 16) return BigInt(this.view.getUint32(address, true));
    return BigInt(width > 8 ? this.view.getUint16(address, true) : this.bytes[address]);
  }

  write(address: number, width: number, value: bigint): void {
    if (width > 32) this.view.setBigUint64(address, value, true);
    else if (width > 16) this.view.setUint32(address, Number(value), true);
    else if (width > 8) this.view.setUint16(address, Number(value), true);
    else this.bytes[address] = Number(value);
  }

  private grow(needed: number): void {
    if (needed > LIMIT) {
      const help = "use smaller memories, or look for a program that writes all over them";
      fail("out-of-memory", undefined, "the design's memories have outgrown the cycle engine's 2 GB", help);
    }
    const size = Math.min(Math.max(needed, this.bytes.length * 2), LIMIT);
    this.memory.grow(Math.ceil((size - this.bytes.length) / WASM_PAGE));
    const { buffer } = this.memory;
    [this.bytes, this.words, this.view] = [new Uint8Array(buffer), new Int32Array(buffer), new DataView(buffer)];
  }
}
