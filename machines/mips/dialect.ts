// MIPS as SPIM's users know it, and as two courses that work with GNU's and DEC's tools do.
import { known } from "../../compiler/logic.ts";
import type { Computer } from "../toolchain/computer.ts";
import type { Dialect, Service } from "../toolchain/dialect.ts";
import { splitUnits } from "../toolchain/memory-map.ts";
import { parametersFor, readObjectCode, writeHex, writeListing } from "./toolchain/formats.ts";
import { hasDelaySlot, layoutOf, orderOf } from "./toolchain/layout.ts";
import { PRINCETON_REPORTS } from "./toolchain/princeton-reports.ts";
import { mipsSyntax } from "./toolchain/syntax.ts";
import { SYSTEM_CALLS, systemCall, unsignedOf } from "./toolchain/system-calls.ts";

const HALT = 0xfeed_feedn;

/** By their codes in Cause. `@` stands for BadVAddr. */
const EXCEPTIONS = new Map([
  [0, "an interrupt"],
  [4, "a load or a fetch from the unaligned address @"],
  [5, "a store to the unaligned address @"],
  [6, "a jump to @, where there is no code,"],
  [7, "a load or a store at @, where there is no memory,"],
  [9, "a `break`, as after a division by zero,"],
  [10, "an illegal instruction"],
  [12, "an arithmetic overflow"],
  [13, "a trap"],
  [15, "a floating-point exception"],
]);

/** Where a `halt` follows the program, for one that returns from `main` or runs off its end. */
function exitOf({ program, target }: Computer): number | undefined {
  const region = target.memory.find("program", layoutOf(target).text);
  let end = layoutOf(target).text;
  for (const { space, address, units } of program?.segments ?? [])
    if (space === "program" && address < layoutOf(target).ktext) end = Math.max(end, address + units.length);
  // The gap is for the delay slot of a last jump.
  const exit = Math.ceil(end / 4) * 4 + (hasDelaySlot(target) ? 4 : 0);
  return target.memory.find("program", exit) === region ? exit : undefined;
}

function placeHalt(computer: Computer, address: number): void {
  const units = splitUnits(HALT, 4, { unit: 8, order: orderOf(computer.target) });
  for (const [i, unit] of units.entries()) computer.writeUnit(address + i, unit, "program");
}

function boot(computer: Computer): void {
  const { program, target, simulator, wiring } = computer;
  const { text, sp, gp } = layoutOf(target);
  const entry = BigInt(program?.entry ?? text);
  const linkedGp = program?.symbols.find(({ name }) => name === "_gp")?.value;
  if (wiring.pc) simulator.poke(wiring.pc, known(entry));
  computer.writeRegister("r28", linkedGp ?? BigInt(gp));
  computer.writeRegister("r29", BigInt(sp - (linkedGp === undefined ? 0 : sp % 8)));
  const exit = exitOf(computer);
  if (exit !== undefined) placeHalt(computer, exit);
  computer.writeRegister("r31", BigInt(exit ?? 0));
  // Code from a linker expects a function's own address in $t9.
  if (linkedGp !== undefined) computer.writeRegister("r25", entry);
}

/** Ends the run at an exception, unless the program `handles` it. */
function exception(handles: (computer: Computer, code: number) => boolean): Service {
  return (computer) => {
    const [cause, epc, address] = ["cause", "epc", "badvaddr"].map((name) => unsignedOf(computer, name));
    const code = (cause >>> 2) & 31;
    if (handles(computer, code)) return undefined;
    const what = (EXCEPTIONS.get(code) ?? `exception ${code}`).replace("@", `0x${address.toString(16)}`);
    return computer.raise(`${what} with no handler`, epc + (cause >>> 31) * 4);
  };
}

function hasHandler({ program, target }: Computer): boolean {
  const { ktext } = layoutOf(target);
  return (
    program?.segments.some(({ space, address, units }) => space === "program" && address + units.length > ktext) ??
    false
  );
}

/** Waits for a key, if one can still come. */
const keyboard: Service = ({ console }) => (console.unread.length > 0 || console.closed ? undefined : "wait");

const SERVICES = { syscall: systemCall(SYSTEM_CALLS), exception: exception(hasHandler), keyboard };

export const MIPS_DIALECT: Dialect = {
  options: {
    with: { about: "MIPS: another source file of the program, such as its exception handler", kind: "file" },
  },
  parameters: parametersFor,
  syntax: (target) => mipsSyntax(target),
  read: readObjectCode,
  write: writeHex,
  boot,
  services: SERVICES,
};

/** The courses' machines start at address 0, with every register 0. */
const BARE: Dialect = { syntax: (target) => mipsSyntax(target, true), read: readObjectCode };

export const PRINCETON_DIALECT: Dialect = {
  ...BARE,
  options: {
    march: {
      about: "mips-princeton: assemble for mips1, with a nop in each load's delay, or for mips32",
      kind: "name",
    },
    dump: { about: "mips-princeton: more cycles for the report pipe_state, as 9,15 or all", kind: "name" },
  },
  write: writeHex,
  // The course defines overflow and illegal instructions, and has them go to 0x8000 whatever is there.
  services: { ...SERVICES, exception: exception((_, code) => code === 10 || code === 12) },
  reports: PRINCETON_REPORTS,
};

export const CMU_DIALECT: Dialect = {
  ...BARE,
  write: writeListing,
  services: { ...SERVICES, exception: exception(() => false) },
};
