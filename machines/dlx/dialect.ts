// DLX as the users of DLXsim, WinDLX and DARC2 write it.
import { type Files, readBytes, readSource } from "../../hdl/files.ts";
import type { Source } from "../../hdl/source.ts";
import { assemble } from "../toolchain/assembler.ts";
import type { Computer } from "../toolchain/computer.ts";
import type { Dialect } from "../toolchain/dialect.ts";
import { optionSource, type Setup } from "../toolchain/setup.ts";
import { delaySlotCaveat } from "./toolchain/delay-slots.ts";
import { assembleMicroprogram } from "./toolchain/microprogram.ts";
import { originOf } from "./toolchain/origin.ts";
import { dlxSyntax } from "./toolchain/syntax.ts";
import { trap } from "./toolchain/traps.ts";

const TRAP_OPCODE = 0x11n;

function sourcesOf(files: Files, path: string | undefined, { options }: Setup): Source[] {
  return [path ?? [], options.with ?? []].flat().map((one) => readSource(files, one));
}

/** Only DLXsim has a delay slot, which also moves the link address, and only it stops at an overflow. */
function parameters(setup: Setup & { readonly program?: string }): Record<string, string> {
  const origin = originOf(setup, sourcesOf(setup.files, setup.program, setup));
  const names = origin ? ["DELAY_SLOT", "OVERFLOW"].filter((name) => setup.machine?.params.has(name)) : [];
  return Object.fromEntries(names.map((name) => [name, origin === "dlxsim" ? "1" : "0"]));
}

/** A program with no `trap` of its own ends after its last instruction, as in DARC2. */
function install(computer: Computer): void {
  const { program, target } = computer;
  // A misspelt `--file` is told of now, and not as a failed `open`.
  for (const path of target.options.file ?? []) readBytes(target.files, path);
  const addresses = program?.lines.filter(({ kind }) => kind === "instruction").map(({ address }) => address) ?? [];
  const isTrap = (at: number): boolean =>
    program?.segments.some(({ address, units }) => (units[at - address] ?? 0n) >> 2n === TRAP_OPCODE) ?? false;
  if (addresses.length === 0 || addresses.some(isTrap)) return;
  const slot = target.machine?.params.get("DELAY_SLOT") === "1" ? 4 : 0;
  const end = addresses.reduce((a, b) => Math.max(a, b)) + 4 + slot;
  if (target.memory.find("program", end)) computer.writeUnit(end, TRAP_OPCODE << 2n, "program");
}

export const DLX_DIALECT: Dialect = {
  options: {
    dialect: { about: "DLX: the simulator that the program is for: dlxsim, windlx or darc2", kind: "name" },
    with: { about: "DLX: another source file of the program", kind: "file" },
    file: { about: "DLX: a file that the program may open and read", kind: "file" },
  },
  parameters,
  syntax: dlxSyntax,
  read: (files, path, target) => (target.options.with ? assemble(sourcesOf(files, path, target), target) : undefined),
  caveat: delaySlotCaveat,
  install,
  services: { trap },
};

export const DLX_MICRO_DIALECT: Dialect = {
  ...DLX_DIALECT,
  options: {
    ...DLX_DIALECT.options,
    microcode: { about: "dlx-micro: a .micro microprogram", kind: "file", files: /\.micro$/i },
  },
  microcode(target) {
    const source = optionSource(target, "microcode");
    return source && assembleMicroprogram(source, target);
  },
};
