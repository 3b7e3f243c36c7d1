// Commands that move through time, and those that say where to stop.
import { parseTime } from "../../compiler/timing/time.ts";
import { fail, suggest } from "../../hdl/diagnostics.ts";
import type { Breakpoint } from "../../machines/toolchain/breakpoints.ts";
import type { Unit } from "../../machines/toolchain/debugger.ts";
import { type Phrase, part } from "../../machines/toolchain/phrase.ts";
import type { DebugCommand, Session } from "./session.ts";

const UNITS: readonly Unit[] = ["event", "phase", "cycle", "instruction"];

async function step(session: Session, operands: Phrase, direction: 1 | -1): Promise<void> {
  const { debugger: subject } = session;
  const word = /(?<![\w"])[a-z]+(?![\w"])/i.exec(operands.text);
  const named = word?.[0].toLowerCase().replace(/(?<=.)s$/, "");
  const unit = named === undefined ? "instruction" : UNITS.find((one) => one.startsWith(named));
  if (!unit) {
    const help = suggest(named ?? "", UNITS, `use one of ${UNITS.join(", ")}`);
    fail("bad-command", operands.span, `\`${word?.[0]}\` is not a unit of stepping`, help);
  }
  const rest = word?.index === 0 ? part(operands, word[0].length) : part(operands, 0, word?.index);
  const count = session.count(rest, 1);
  if (unit === "event" && subject.simulator.engine === "cycle" && direction > 0) {
    subject.useEngine("event");
    session.print("now on the event engine");
  }
  const trace = unit === "instruction" && direction > 0 && session.computer.wiring.retire !== undefined;
  await session.move((amount) => subject.step(unit, direction * amount), count, { trace });
}

async function goTo(session: Session, operands: Phrase): Promise<void> {
  const { debugger: subject, computer } = session;
  const time = /^[\d.]+ *[pnum]?s$/.test(operands.text) ? parseTime(operands.text.replace(" ", "")) : undefined;
  const goal = time ?? session.count(operands);
  const seek = (to: number) => (time === undefined ? subject.seekCycle(to) : subject.seekTime(to));
  const present = time === undefined ? computer.cycles : subject.simulator.time;
  const furthest = time === undefined ? subject.furthest.cycle : subject.furthest.time;
  if (goal <= Math.max(present, furthest)) return session.report(seek(goal));
  // What lies ahead may take long, so it goes in slices.
  let reached = furthest;
  await session.move((amount) => {
    reached += amount;
    return seek(reached);
  }, goal - furthest);
}

export function announce(session: Session, { id, text }: Breakpoint): void {
  session.print(`breakpoint ${id}: ${text}`);
}

function setBreakpoint(session: Session, operands: Phrase): void {
  const { breakpoints } = session.debugger;
  const keyword = /^(if|line)\b(?=.)/.exec(operands.text)?.[0] ?? "";
  const rest = part(operands, keyword.length);
  if (keyword === "if") announce(session, breakpoints.when(rest));
  else if (keyword === "line") announce(session, breakpoints.atLine(session.count(rest)));
  else announce(session, breakpoints.atAddress(session.count(rest)));
}

export const MOVING: readonly DebugCommand[] = [
  {
    names: ["step", "s"],
    operands: "[N] [UNIT]",
    about: "go on by instructions, or by event, phase or cycle",
    run: (session, operands) => step(session, operands, 1),
  },
  {
    names: ["back"],
    operands: "[N] [UNIT]",
    about: "the same, backwards",
    run: (session, operands) => step(session, operands, -1),
  },
  {
    names: ["continue", "c", "run"],
    operands: "[CYCLES]",
    about: "run to a breakpoint or the halt; Ctrl-C pauses",
    run: (session, operands) =>
      session.move(
        (amount) => session.debugger.run(amount),
        operands.text === "" ? undefined : session.count(operands),
      ),
  },
  {
    names: ["reverse", "rc"],
    about: "run backwards to a breakpoint or the start",
    run: (session) => session.report(session.debugger.runBack()),
  },
  {
    names: ["goto"],
    operands: "CYCLE | TIME",
    about: "go to the end of a cycle, or to a time such as 840ns",
    run: goTo,
  },
  { names: ["restart"], about: "go back to the start", run: (session) => session.report(session.debugger.restart()) },
  {
    names: ["break", "b"],
    operands: "ADDRESS | line N | if CONDITION",
    about: "stop before an instruction, or when a condition becomes true",
    run: setBreakpoint,
  },
  {
    names: ["watch"],
    operands: "EXPRESSION",
    about: "stop when a value changes",
    run: (session, operands) => announce(session, session.debugger.breakpoints.watch(operands)),
  },
  {
    names: ["breakpoints"],
    about: "list the breakpoints and watchpoints",
    run(session) {
      const { all } = session.debugger.breakpoints;
      for (const breakpoint of all) announce(session, breakpoint);
      if (all.length === 0) session.print("there are no breakpoints");
    },
  },
  {
    names: ["delete"],
    operands: "[NUMBER]",
    about: "remove one of them, or all",
    run(session, operands) {
      const { breakpoints } = session.debugger;
      const ids = operands.text === "" ? breakpoints.all.map(({ id }) => id) : [session.count(operands)];
      for (const id of ids) breakpoints.remove(id);
    },
  },
];
