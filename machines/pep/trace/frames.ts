// What each statement has on the stack, found by following the program's branches. As this needs no record of the
// run, the stack can be shown at any moment, after a run at full speed or a rewind.
import { labelsOf, type Program } from "../../toolchain/program.ts";
import { bytesOf } from "../assembler/object-file.ts";
import type { Cell, Statement, Tags } from "./tags.ts";

/** The top cell of a stack. Statements share what lies under it. */
export interface Pile {
  readonly cell: Cell;
  readonly under?: Pile;
}

export interface Frame {
  /** The label of the routine; the one at address 0 has none. */
  readonly routine?: string;
  readonly top?: Pile;
}

/** Bytes that no tag describes are shown in hex. */
export function untagged(size: number): Cell[] {
  const cell = (_: unknown, i: number): Cell => ({ name: "", size: Math.min(2, size - 2 * i), format: "h" });
  return Array.from({ length: Math.ceil(size / 2) }, cell);
}

/** In the order in which they go on the stack. */
export function pushedBy({ tagged, operand }: Statement): Cell[] {
  return (tagged ?? [untagged(operand)]).flatMap((cells) => cells.toReversed());
}

/** Nothing if the stack cannot be followed past the statement. */
function after(statement: Statement, frame: Frame): Frame | undefined {
  const { mnemonic, operand, immediate } = statement;
  if (mnemonic === "MOVASP") return undefined;
  if (!/^(ADD|SUB)SP$/.test(mnemonic)) return frame;
  if (!immediate || operand >= 0x8000) return undefined;
  let { top } = frame;
  if (mnemonic === "SUBSP") for (const cell of pushedBy(statement)) top = { cell, under: top };
  else
    for (let left = operand; left > 0; top = top.under) {
      if (!top) return undefined;
      left -= top.cell.size;
      if (left < 0) return { ...frame, top: { cell: untagged(1)[0], under: top.under } };
    }
  return { ...frame, top };
}

/** The frame before each statement, by its address. */
export function framesOf(program: Program, { statements }: Tags): Map<number, Frame> {
  const [bytes, labels] = [bytesOf(program), labelsOf(program)];
  const frames = new Map<number, Frame>();

  /** An indexed branch goes to any statement that its table of addresses names. */
  function targetsOf({ operand, immediate }: Statement): number[] {
    if (immediate) return [operand];
    const targets: number[] = [];
    for (let at = operand; bytes.has(at + 1) && !statements.has(at) && (at === operand || !labels.has(at)); at += 2)
      targets.push(Number(bytes.get(at)) * 256 + Number(bytes.get(at + 1)));
    return targets;
  }

  function follow(entry: number, routine?: string): void {
    const waiting: [number, Frame][] = [[entry, { routine }]];
    for (const [address, frame] of waiting) {
      const statement = statements.get(address);
      if (!statement || frames.has(address)) continue;
      frames.set(address, frame);
      const { mnemonic, next } = statement;
      if (mnemonic.startsWith("BR")) for (const target of targetsOf(statement)) waiting.push([target, frame]);
      const onward = /^(BR|STOP|S?RET\w*)$/.test(mnemonic) ? undefined : after(statement, frame);
      if (onward) waiting.push([next, onward]);
    }
  }

  // A routine is whatever is called, or has its address taken, as a process has.
  const named = [...statements.values()].filter(({ mnemonic }) => mnemonic === "CALL" || mnemonic === "SCALL");
  const entries = named.flatMap((one) => (one.immediate || one.mnemonic === "CALL" ? targetsOf(one) : []));
  follow(0);
  for (const entry of entries) if (labels.has(entry)) follow(entry, labels.get(entry));
  return frames;
}
