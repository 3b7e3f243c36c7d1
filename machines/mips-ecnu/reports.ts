// The files that the course's two projects ask for.
import { known } from "../../compiler/logic.ts";
import type { Computer } from "../toolchain/computer.ts";
import { CycleLog, inRows } from "../toolchain/cycle-log.ts";
import type { Report } from "../toolchain/dialect.ts";
import { bitsText, codeLength, instructionWriter, programWords, START } from "./words.ts";

const RULE = "-".repeat(20);

/** The registers, and the words from after BREAK to the end of the file. */
function stateWriter(computer: Computer): () => string[] {
  const { program, target } = computer;
  const words = programWords(program, target);
  const code = codeLength(words, target);
  const addresses = words.map((_, i) => START + 4 * i).slice(code);
  const registers = computer.wiring.registers.filter(({ name }) => /^r\d+$/.test(name));
  const { index } = computer.regionAt(START, "data");
  const row = (label: string, values: { value: bigint }[]): string =>
    [`${label}:`, ...values.map(({ value }) => BigInt.asIntN(32, value))].join("\t");
  return () => [
    "",
    "Registers",
    ...inRows(registers, 8).map((some, i) =>
      row(
        `R${String(8 * i).padStart(2, "0")}`,
        some.map((register) => computer.readRegister(register)),
      ),
    ),
    "",
    "Data",
    ...inRows(addresses, 8).map((some) =>
      row(
        String(some[0]),
        some.map((address) => computer.simulator.readWord(index, address / 4)),
      ),
    ),
  ];
}

const simulation: Report = {
  about: "the queues, registers and data after each cycle, as in the second project",
  start(computer) {
    const [log, state, text] = [new CycleLog(computer), stateWriter(computer), instructionWriter(computer.target)];
    const slot = (label: string, word: number | undefined): string =>
      `${label}:${word ? ` [${text(BigInt(word))}]` : ""}`;
    const shown = (name: string): number | undefined =>
      computer.number(computer.wiring.shown.find((signal) => signal.name === name)?.nets);
    const buffer = (title: string, part: string): string =>
      slot(`${title} Queue`, log.read(`${part}.filled`) && log.read(`${part}.entry.ir`));
    const queue = (title: string, part: string): string[] => [
      `${title} Queue:`,
      ...Array.from(computer.netlist.signal(`${part}.filled`).nets, (_, i) =>
        slot(`\tEntry ${i}`, log.read(`${part}.filled[${i}]`) && log.read(`${part}.entries[${i}].ir`)),
      ),
    ];
    const cycle = (): void =>
      log.add([
        RULE,
        `Cycle:${computer.cycles}`,
        "",
        "IF Unit:",
        slot("\tWaiting Instruction", shown("waiting")),
        slot("\tExecuted Instruction", shown("executed")),
        ...queue("Pre-Issue", "pre_issue"),
        ...queue("Pre-ALU1", "pre_alu1"),
        buffer("Pre-MEM", "pre_mem"),
        buffer("Post-MEM", "post_mem"),
        ...queue("Pre-ALU2", "pre_alu2"),
        buffer("Post-ALU2", "post_alu2"),
        ...state(),
      ]);
    return { cycle, text: () => log.text() };
  },
};

const unpipelined: Report = {
  about: "the registers and data after each instruction, as in the first project",
  start(computer) {
    const [log, state, text] = [new CycleLog(computer), stateWriter(computer), instructionWriter(computer.target)];
    computer.simulator.poke(computer.netlist.signal("one_at_a_time").nets, known(1n));
    const cycle = (): void => {
      const { pc, word } = computer.retired ?? {};
      if (word !== undefined) log.add([RULE, `Cycle:${computer.instructions}\t${pc}\t${text(word)}`, ...state(), ""]);
    };
    return { cycle, text: () => log.text() };
  },
};

const disassembly: Report = {
  about: "each word of the program with its address and meaning",
  start({ program, target }) {
    const [words, text] = [programWords(program, target), instructionWriter(target)];
    const code = codeLength(words, target);
    const line = (word: bigint, i: number): string =>
      `${bitsText(word)}\t${START + 4 * i}\t${i < code ? text(word) : BigInt.asIntN(32, word)}\n`;
    return { text: () => words.map(line).join("") };
  },
};

export const REPORTS = { simulation, disassembly, unpipelined };
