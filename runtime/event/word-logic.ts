// Word cells that choose and combine bits. Each mirrors its reference model in compiler/cells, 32 bits at a time.
import type { Cell } from "../../compiler/cells/cell.ts";
import type { Kernel } from "./kernel.ts";
import { lowMask } from "./layout.ts";

/** For each input, its operands from the low bits up. */
export type Ports = readonly (readonly number[])[];

/** Makes the function that evaluates a cell and drives its output. */
export type Evaluator = (kernel: Kernel, cell: Cell, ports: Ports) => () => void;

export function chunksOf(width: number): number {
  return (width + 31) >> 5;
}

export function toChunks(value: bigint, width: number): number[] {
  return Array.from({ length: chunksOf(width) }, (_, i) => Number(BigInt.asIntN(32, value >> BigInt(32 * i))));
}

/** Joins operands into one number. `plane` is 0 for values and 1 for unknowns. */
export function numberIn(bits: Int32Array, operands: readonly number[], plane: number): number {
  let number = 0;
  for (let i = operands.length - 1; i >= 0; i--) number = number * 2 ** 32 + (bits[operands[i] + plane] >>> 0);
  return number;
}

export function anyUnknown(bits: Int32Array, operands: readonly number[]): boolean {
  for (let i = 0; i < operands.length; i++) if (bits[operands[i] + 1] !== 0) return true;
  return false;
}

export function driveAll(kernel: Kernel, output: number, width: number, value: number, unknown: number): void {
  for (let bit = 0; bit < width; bit += 32) kernel.drive(output + bit, value, unknown);
}

/** The operands of all ports for the first 32 bits, then those for the next 32, and so on. */
function byChunk(ports: Ports): Int32Array {
  return Int32Array.from(ports[0].flatMap((_, chunk) => ports.map((port) => port[chunk])));
}

/**
 * A conjunction, with its inputs and its output each inverted or not. With `wired`, a floating input has no say.
 */
export function conjunction(invertInputs: boolean, invertOutput: boolean, wired = false): Evaluator {
  const [before, after, floats] = [-Number(invertInputs), -Number(invertOutput), -Number(!wired)];
  return (kernel, { output }, ports) => {
    const { bits } = kernel;
    const [operands, count] = [byChunk(ports), ports.length];
    return () => {
      for (let at = 0, slot = output; at < operands.length; slot += 32) {
        let low = 0;
        let doubtful = 0;
        for (const end = at + count; at < end; at++) {
          const value = bits[operands[at]];
          const unknown = bits[operands[at] + 1];
          low |= ~(value ^ before) & ~unknown;
          doubtful |= unknown & (value | floats);
        }
        kernel.drive(slot, (~low ^ after) | (doubtful & ~low), doubtful & ~low);
      }
    };
  };
}

export function difference(inverted: boolean): Evaluator {
  return (kernel, { output }, ports) => {
    const { bits } = kernel;
    const [operands, count, start] = [byChunk(ports), ports.length, -Number(inverted)];
    return () => {
      for (let at = 0, slot = output; at < operands.length; slot += 32) {
        let odd = start;
        let unknown = 0;
        for (const end = at + count; at < end; at++) {
          odd ^= bits[operands[at]];
          unknown |= bits[operands[at] + 1];
        }
        kernel.drive(slot, odd | unknown, unknown);
      }
    };
  };
}

/** A one-bit gate with too many inputs to count. Its one port is all of them. */
export const reduction: Evaluator = (kernel, { kind, output, inputs }, [operands]) => {
  const { bits } = kernel;
  const inverted = Number(kind === "nand" || kind === "nor" || kind === "xnor");
  const parity = kind === "xor" || kind === "xnor";
  const lowWins = Number(kind === "and" || kind === "nand");
  const masks = operands.map((_, chunk) => lowMask(inputs.length - 32 * chunk));
  return () => {
    let winners = 0;
    let unknown = 0;
    for (let i = 0; i < operands.length; i++) {
      const these = (bits[operands[i]] ^ -lowWins) & ~bits[operands[i] + 1] & masks[i];
      winners = parity ? winners ^ these : winners | these;
      unknown |= bits[operands[i] + 1];
    }
    for (let half = 16; parity && half > 0; half >>= 1) winners ^= winners >>> half;
    if (unknown !== 0 && (parity || winners === 0)) kernel.drive(output, 1, 1);
    else kernel.drive(output, (parity ? winners : Number(winners !== 0)) ^ lowWins ^ inverted, 0);
  };
};

export const tri: Evaluator = (kernel, { output, width }, [data, [enable]]) => {
  const { bits } = kernel;
  return () => {
    if (bits[enable + 1] !== 0) driveAll(kernel, output, width, -1, -1);
    else if (bits[enable] === 0) driveAll(kernel, output, width, 0, -1);
    else {
      for (let i = 0; i < data.length; i++) {
        kernel.drive(output + 32 * i, bits[data[i]] | bits[data[i] + 1], bits[data[i] + 1]);
      }
    }
  };
};

/** `report` hears when the drivers begin or cease to disagree. `flag` is room in `bits` for which of these holds. */
export function bus(flag: number, report: (conflict: boolean) => void): Evaluator {
  return (kernel, { output }, ports) => {
    const { bits } = kernel;
    const [operands, count] = [byChunk(ports), ports.length];
    return () => {
      let conflict = 0;
      for (let at = 0, chunk = 0; at < operands.length; chunk++) {
        let high = 0;
        let low = 0;
        let doubtful = 0;
        for (const end = at + count; at < end; at++) {
          const value = bits[operands[at]];
          const unknown = bits[operands[at] + 1];
          high |= value & ~unknown;
          low |= ~value & ~unknown;
          doubtful |= value & unknown;
        }
        if ((high & low) !== 0) conflict = 1;
        kernel.drive(output + 32 * chunk, high | doubtful, ~(high ^ low) | doubtful);
      }
      if (conflict === bits[flag]) return;
      bits[flag] = conflict;
      report(conflict === 1);
    };
  };
}

export const mux: Evaluator = (kernel, { output, width }, [select, ...ways]) => {
  const { bits } = kernel;
  const [chunks, count] = [chunksOf(width), ways.length];
  const operands = Int32Array.from(ways.flat());
  const [low, ...high] = select;

  function merge(): void {
    const sure = ~bits[low + 1];
    let beyond = (bits[low] | bits[low + 1]) >>> 0 >= count;
    let reachable = true;
    for (const operand of high) {
      beyond ||= (bits[operand] | bits[operand + 1]) !== 0;
      reachable &&= (bits[operand] & ~bits[operand + 1]) === 0;
    }
    for (let chunk = 0; chunk < chunks; chunk++) {
      let mayBeHigh = 0;
      let mayBeLow = beyond ? -1 : 0;
      for (let way = 0; reachable && way < count; way++) {
        if (((way ^ bits[low]) & sure) !== 0) continue;
        const operand = operands[way * chunks + chunk];
        mayBeHigh |= bits[operand] | bits[operand + 1];
        mayBeLow |= ~bits[operand] | bits[operand + 1];
      }
      kernel.drive(output + 32 * chunk, mayBeHigh, mayBeHigh & mayBeLow);
    }
  }

  if (high.length > 0) return merge;
  return () => {
    const way = bits[low];
    if (bits[low + 1] !== 0 || way < 0 || way >= count) return merge();
    for (let chunk = 0; chunk < chunks; chunk++) {
      const operand = operands[way * chunks + chunk];
      kernel.drive(output + 32 * chunk, bits[operand] | bits[operand + 1], bits[operand + 1]);
    }
  };
};

const MAX_INDEXED_INPUTS = 12;

export const table: Evaluator = (kernel, { output, width, inputs, attributes }, [input]) => {
  const { bits } = kernel;
  const { rows = [], otherwise = 0n } = attributes;
  const all = [...rows, { mask: 0n, value: 0n, output: otherwise }];
  const [inputWidth, span, chunks] = [Math.max(inputs[0].length, 1), input.length, chunksOf(width)];
  const masks = Int32Array.from(all.flatMap((row) => toChunks(row.mask, inputWidth)));
  const values = Int32Array.from(all.flatMap((row) => toChunks(row.value, inputWidth)));
  const results = Int32Array.from(all.flatMap((row) => toChunks(row.output, width)));
  const [low] = input;
  // For each known input that has been seen, its row plus one.
  const seen = inputWidth <= MAX_INDEXED_INPUTS ? new Int32Array(1 << inputWidth) : undefined;

  /** The first row from `start` on that could match. The last one always does. */
  function candidate(start: number): number {
    for (let row = start; ; row++) {
      let miss = 0;
      for (let i = 0, at = row * span; i < span; i++, at++) {
        miss |= (bits[input[i]] ^ values[at]) & masks[at] & ~bits[input[i] + 1];
      }
      if (miss === 0) return row;
    }
  }

  function isSure(row: number): boolean {
    for (let i = 0; i < span; i++) if ((masks[row * span + i] & bits[input[i] + 1]) !== 0) return false;
    return true;
  }

  return () => {
    if (seen && bits[low + 1] === 0) {
      seen[bits[low]] ||= candidate(0) + 1;
      const at = (seen[bits[low]] - 1) * chunks;
      for (let chunk = 0; chunk < chunks; chunk++) kernel.drive(output + 32 * chunk, results[at + chunk], 0);
      return;
    }
    const first = candidate(0);
    for (let chunk = 0; chunk < chunks; chunk++) {
      const value = results[first * chunks + chunk];
      let unknown = 0;
      for (let row = first; !isSure(row); ) {
        row = candidate(row + 1);
        unknown |= value ^ results[row * chunks + chunk];
      }
      kernel.drive(output + 32 * chunk, value | unknown, unknown);
    }
  };
};
