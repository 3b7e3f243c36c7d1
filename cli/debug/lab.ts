// The commands of the DLXJ lab's debugger. They serve any machine that has the parts they speak of.
import { fail } from "../../hdl/diagnostics.ts";
import { memoryTable, registerTable } from "../../machines/toolchain/notation.ts";
import { inOrder, wordsOf } from "../../machines/toolchain/object-code.ts";
import { nameOf } from "../../machines/toolchain/target.ts";
import { drive, pathOf, save, showSignals, showWords } from "./looking.ts";
import { announce } from "./moving.ts";
import type { DebugCommand, Session } from "./session.ts";

function raise(session: Session, name: "halt" | "reset"): void {
  if (!drive(session, name, 1n))
    fail("unknown-name", undefined, `this design has no input \`${name}\``, "`set NAME = 1` drives any other input");
  session.print(`${name} is on`);
}

function cycles(session: Session, count?: number): Promise<void> {
  return session.move((amount) => session.debugger.step("cycle", amount), count);
}

function showProgram(session: Session): void {
  const { computer } = session;
  const regions = computer.target.memory.regionsOf("program");
  const images = computer.program ? [...wordsOf(computer.program, computer.target)] : [];
  for (const [region, words] of images.filter(([one]) => regions.includes(one) && one.holds !== "data")) {
    const addresses = inOrder(words).map(([at]) => at);
    session.print(memoryTable(computer, region, addresses));
  }
  if (images.length === 0) session.print("no program is loaded");
}

function clearSlot(session: Session, slot: number): void {
  const { breakpoints } = session.debugger;
  for (const { id } of breakpoints.all) if (id === session.slots.get(slot)) breakpoints.remove(id);
}

function slotCommands(slot: number): DebugCommand[] {
  return [
    {
      names: [`sb${slot}`],
      operands: "LINE",
      about: `put the lab's breakpoint ${slot} on a source line`,
      run(session, operands) {
        const breakpoint = session.debugger.breakpoints.atLine(session.count(operands));
        clearSlot(session, slot);
        session.slots.set(slot, breakpoint.id);
        announce(session, breakpoint);
      },
    },
    { names: [`db${slot}`], about: "delete it", run: (session) => clearSlot(session, slot) },
  ];
}

export const LAB: readonly DebugCommand[] = [
  {
    names: ["bus"],
    about: "show the buses",
    run(session) {
      const { wiring, netlist } = session.computer;
      showSignals(session, wiring.shown.length > 0 ? wiring.shown : [...netlist.inputs, ...netlist.outputs]);
    },
  },
  { names: ["rom"], about: "show the words that the program fills", run: showProgram },
  {
    names: ["ram"],
    operands: "[WORDS]",
    about: "show the first 32 words of the data memory",
    run(session, operands) {
      const { memory } = session.computer.target;
      const region = memory.regionsOf("data").at(0);
      if (!region) fail("no-memory", undefined, "there is no data memory", memory.describe("data"));
      showWords(session, region, 0, session.count(operands, 32));
    },
  },
  { names: ["hlt"], about: "raise the input halt", run: (session) => raise(session, "halt") },
  { names: ["res"], about: "raise the input reset", run: (session) => raise(session, "reset") },
  {
    names: ["nrh"],
    about: "lower both",
    run(session) {
      drive(session, "reset", 0n);
      drive(session, "halt", 0n);
      session.print("reset and halt are off");
    },
  },
  { names: ["cc"], about: "let the clock run, past any breakpoint", run: (session) => cycles(session) },
  { names: ["#"], about: "run one cycle", run: (session) => cycles(session, 1) },
  {
    names: ["#reg"],
    about: "run one cycle, and show the registers",
    async run(session) {
      await cycles(session, 1);
      session.print(registerTable(session.computer));
    },
  },
  {
    names: ["ni"],
    about: "run one instruction, and show its states and registers",
    run: (session) => session.move(() => session.debugger.step("instruction"), 1, { trace: true }),
  },
  {
    names: ["nb"],
    about: "run to a breakpoint, and show each instruction",
    run: (session) => session.move((amount) => session.debugger.run(amount), undefined, { trace: true }),
  },
  ...slotCommands(1),
  ...slotCommands(2),
  {
    names: ["srn"],
    operands: "N",
    about: "set how many cycles rn runs",
    run(session, operands) {
      session.burst = session.count(operands);
    },
  },
  { names: ["rn"], about: "run that many cycles", run: (session) => cycles(session, session.burst) },
  {
    names: ["srr"],
    operands: "[FILE]",
    about: "as save; the default name holds the machine's and the cycle",
    run(session, operands) {
      const { target, cycles } = session.computer;
      save(session, operands.text === "" ? `${nameOf(target)}-${cycles}.state.json` : pathOf(operands));
    },
  },
];
