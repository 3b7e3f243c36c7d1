// The globals, the stack and the heap as they are now, named and formatted by the trace tags.
import { upperHex } from "../../../compiler/logic.ts";
import type { Computer } from "../../toolchain/computer.ts";
import type { Program } from "../../toolchain/program.ts";
import type { Variable, VariableGroup } from "../../toolchain/variables.ts";
import type { Edition } from "../assembler/operands.ts";
import { SYSTEM_STACK_VECTOR } from "../system.ts";
import { type Frame, framesOf, pushedBy, untagged } from "./frames.ts";
import { type Cell, sizeOf, type Tags, tagsOf } from "./tags.ts";

const SYSTEM_STACK_BYTES = 128;
const [SAVED_PC, SAVED_SP] = [5, 7];
const RETURN_ADDRESS: Cell = { name: "(return)", size: 2, format: "h" };

const frameCache = new WeakMap<Tags, Map<number, Frame>>();

function valueAt(computer: Computer, address: number, size = 2): number {
  const byte = (offset: number): number => Number(computer.readUnit((address + offset) & 0xffff));
  return size === 1 ? byte(0) : byte(0) * 256 + byte(1);
}

function textOf(value: number, { size, format }: Cell): string {
  if (format === "u") return String(value);
  if (format === "d") return String(BigInt.asIntN(8 * size, BigInt(value)));
  if (format === "h") return `0x${upperHex(value, 8 * size)}`;
  if (value === 10) return String.raw`'\n'`;
  return value >= 32 && value < 127 ? `'${String.fromCharCode(value)}'` : `'\\x${upperHex(value, 8)}'`;
}

/** Cells from an address up. */
function read(computer: Computer, start: number, cells: readonly Cell[]): Variable[] {
  let next = start;
  return cells.map((cell) => {
    const address = next & 0xffff;
    next += cell.size;
    return {
      address: upperHex(address, 16),
      name: cell.name,
      value: textOf(valueAt(computer, address, cell.size), cell),
    };
  });
}

/** The program's PC and SP. While the system serves a trap, they are in the frame that the trap saved. */
function placeOf(computer: Computer, edition: Edition): [pc: number, sp: number] {
  const sp = Number(computer.readRegister("sp").value);
  const saved = valueAt(computer, SYSTEM_STACK_VECTOR[edition]) - (edition === 10 ? 12 : 10);
  const pc = (computer.stop && computer.retired?.pc) ?? computer.pc ?? 0;
  const inTrap =
    sp <= saved && sp > saved - SYSTEM_STACK_BYTES && !computer.program?.lines.some((one) => one.address === pc);
  return inTrap ? [valueAt(computer, saved + SAVED_PC), valueAt(computer, saved + SAVED_SP)] : [pc, sp];
}

/** The newest frame first. */
function stackOf(computer: Computer, program: Program, tags: Tags, edition: Edition): VariableGroup[] {
  const frames = frameCache.get(tags) ?? framesOf(program, tags);
  frameCache.set(tags, frames);
  const groups: VariableGroup[] = [];
  let [pc, sp] = placeOf(computer, edition);
  // How many of a frame's cells were arguments, and so are shown with the routine that it called.
  let given = 0;
  for (let frame = frames.get(pc); frame && sp < 0x10000; frame = frames.get(pc)) {
    const cells: Cell[] = [];
    for (let pile = frame.top; pile; pile = pile.under) cells.push(pile.cell);
    const own = cells.slice(given);
    pc = valueAt(computer, sp + sizeOf(own)) - 3;
    const isCalled = frame.routine !== undefined && tags.statements.get(pc)?.mnemonic === "CALL";
    const before = isCalled ? tags.statements.get(pc - 3) : undefined;
    const passes =
      before?.mnemonic === "SUBSP" && before.immediate && tags.statements.get(pc + 3)?.mnemonic === "ADDSP";
    const parameters = passes ? pushedBy(before).reverse() : [];
    const all = isCalled ? [...own, RETURN_ADDRESS, ...parameters] : own;
    if (all.length > 0) groups.push({ area: "Stack", title: frame.routine ?? "main", cells: read(computer, sp, all) });
    if (!isCalled) break;
    [sp, given] = [sp + sizeOf(all), parameters.length];
  }
  return groups;
}

/** The allocator keeps no sizes, so blocks can be told apart only if all calls ask for the same cells. */
function heapOf(computer: Computer, { symbols }: Program, { allocations }: Tags): VariableGroup[] {
  const [start, pointer] = ["heap", "hpPtr"].map((label) => symbols.find(({ name }) => name === label)?.value);
  if (start === undefined || pointer === undefined) return [];
  const size = valueAt(computer, Number(pointer)) - Number(start);
  if (size <= 0) return [];
  const shapes = new Set(allocations.map((cells) => JSON.stringify(cells)));
  const isRegular = shapes.size === 1 && size % sizeOf(allocations[0]) === 0;
  const cells = isRegular ? allocations[0] : untagged(size);
  return Array.from({ length: size / sizeOf(cells) }, (_, i) => ({
    area: "Heap",
    title: isRegular ? `block ${i + 1}` : undefined,
    cells: read(computer, Number(start) + i * sizeOf(cells), cells),
  }));
}

export function variablesOf(computer: Computer, edition: Edition): VariableGroup[] {
  const { program, target } = computer;
  if (!program) return [];
  const tags = tagsOf(program, target);
  const globals = tags.globals.flatMap(({ address, cells }) => read(computer, address, cells));
  return [
    ...(globals.length > 0 ? [{ area: "Globals" as const, cells: globals }] : []),
    ...stackOf(computer, program, tags, edition),
    ...heapOf(computer, program, tags),
  ];
}
