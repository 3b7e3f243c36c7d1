// The course's trace: the whole state before the first cycle, and after each.

import { upperHex } from "../../compiler/logic.ts";
import { printfText } from "../parts/fpu/printf.ts";
import type { Computer } from "../toolchain/computer.ts";
import { CycleLog, inRows } from "../toolchain/cycle-log.ts";
import type { Report } from "../toolchain/dialect.ts";
import { Disassembler } from "../toolchain/disassembler.ts";
import { UNIT_TYPES, unitsOf } from "./unit-file.ts";

function instructionText(disassembler: Disassembler, word: number): string {
  const decoded = disassembler.decode(BigInt(word), 0);
  // The course's simulator does not know the tests for equality.
  if (!decoded || /^S(EQ|NE)/.test(decoded.instruction.name)) return `0x${upperHex(word, 32)}`;
  const operands = Array.from(decoded.operands, ([{ operand, width }, value]) => {
    if (operand.kind === "names") return operand.names.spellings[Number(value)];
    return `#${BigInt.asIntN(width, value - BigInt(operand.kind === "relative" ? operand.from : 0))}`;
  });
  const name = decoded.instruction.name.replace("_", ".");
  if (!/^[LS](W|\.S)$/.test(name)) return [name, ...operands].join(" ");
  return `${name} ${operands[0]} (${operands[2]?.slice(1)})${operands[1]}`;
}

/** Each type's stages, unit by unit and last to first. */
function stagesOf({ netlist, target }: Computer): { type: string; stages: Stage[] }[] {
  const lines = unitsOf(target);
  return UNIT_TYPES.map(({ type }, kind) => {
    const group = `execute.kind[${kind}]`;
    const stages: Stage[] = [];
    for (let unit = 0; netlist.findScope(`${group}.unit[${unit}]`); unit++) {
      const name = lines.filter((line) => line.type === type).at(unit)?.name ?? type;
      const { length } = netlist.signal(`${group}.unit[${unit}].stages.busy`).nets;
      for (let fromEnd = 0; fromEnd < length; fromEnd++) {
        const path = `${group}.unit[${unit}].stages.stage[${length - 1 - fromEnd}]`;
        const ticket = `${group}.unit[${unit}].tickets[${length - 1 - fromEnd}]`;
        stages.push({ name, fromEnd, path, ticket, cycles: netlist.findScope(path)?.definition.params.get("CYCLES") });
      }
    }
    return { type, stages };
  });
}

interface Stage {
  readonly name: string;
  readonly fromEnd: number;
  readonly path: string;
  readonly ticket: string;
  readonly cycles?: string;
}

function storageLines(computer: Computer): string[] {
  const ends = computer.program?.segments.map(({ address, units }) => address + units.length) ?? [];
  const bytes = Array.from({ length: Math.max(0, ...ends) }, (_, address) => upperHex(computer.readUnit(address), 8));
  const file = (letter: string, text: (bits: bigint) => string): string[] => {
    const item = (i: number): string =>
      `\t${letter.toUpperCase()}${i}=${text(computer.readRegister(letter + i).value)}`;
    return inRows([...Array(32).keys()], 4).map((row) => row.map(item).join(""));
  };
  return [
    "Memory",
    "\tAddress\t\tData",
    ...inRows(bytes, 16).map((row, i) => `\t0x${upperHex(16 * i, 32)}\t${row.join(" ")}`),
    "Registers (integer):",
    ...file("r", (bits) => `0x${upperHex(bits, 32)}`),
    "Registers (floating point):",
    ...file("f", (bits) => printfText(bits, 32, "g", 6).padEnd(10)),
  ];
}

function summary({ cycles, instructions }: Computer): string {
  const view = new DataView(new ArrayBuffer(4));
  view.setFloat32(0, cycles / instructions);
  const cpi = printfText(BigInt(view.getUint32(0)), 32, "f", 2);
  return `SIMULATION COMPLETE!\nEXECUTED ${instructions} INSTRUCTIONS IN ${cycles} CYCLES\nCPI:  ${cpi}\n`;
}

export const TRACE: Report = {
  about: "memory, registers and function units in every cycle, as the course prints them",
  start(computer) {
    const [log, groups, disassembler] = [new CycleLog(computer), stagesOf(computer), new Disassembler(computer.target)];
    const instruction = (holder: string): string => instructionText(disassembler, log.read(`${holder}.ir`));
    const stageLine = ({ name, fromEnd, path, ticket, cycles }: Stage): string =>
      `\t\tname '${name}', stage ${fromEnd} (from end), cycle ${log.read(`${path}.left`)}/${cycles}, ${instruction(ticket)}`;
    const cycle = (): void =>
      log.add([
        `\n\n*** CYCLE ${computer.cycles}`,
        ...storageLines(computer),
        `pc:\n\tpc\t0x${upperHex(computer.pc ?? 0, 32)}`,
        `ifid:\n\tinstr\t${instruction("if_id")}`,
        ...groups.flatMap(({ type, stages }) => [
          `${type} fu:`,
          ...stages.filter(({ path }) => log.read(`${path}.busy`)).map(stageLine),
        ]),
        "wb:",
        ["int_wb", "fp_wb"].map((wb) => (log.read(`${wb}.valid`) ? `\t\t${instruction(`${wb}.ticket`)}` : "")).join(""),
      ]);
    cycle();
    return { cycle, text: () => log.text() + (computer.stop?.reason === "halt" ? summary(computer) : "") };
  },
};
