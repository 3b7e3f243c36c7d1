// Commands that show or change the state.
import type { Signal } from "../../compiler/design.ts";
import { known } from "../../compiler/logic.ts";
import { netRange } from "../../compiler/nets.ts";
import { fieldsOf } from "../../compiler/types.ts";
import { fail } from "../../hdl/diagnostics.ts";
import { readSource } from "../../hdl/files.ts";
import { Listing } from "../../machines/toolchain/listing.ts";
import { laneOf, type Region } from "../../machines/toolchain/memory-map.ts";
import { hexOf, memoryTable, registerTable, tabulate, valueText } from "../../machines/toolchain/notation.ts";
import { items, type Phrase, part, quotedBytes } from "../../machines/toolchain/phrase.ts";
import { settledVariables, variablesText } from "../../machines/toolchain/variables.ts";
import { writeWhole } from "../output-file.ts";
import { endingOf, statistics } from "../run-summary.ts";
import type { DebugCommand, Session } from "./session.ts";

function show(session: Session, expression: Phrase): void {
  const { inspection } = session.debugger;
  const place = inspection.place(expression);
  if (!place) {
    const value = inspection.evaluate(expression);
    const hex = value !== undefined && value > 9n ? ` (0x${value.toString(16)})` : "";
    session.print(`${expression.text} = ${value ?? "x"}${hex}`);
    return;
  }
  const [{ type }, logic] = [place, place.read()];
  const signed = BigInt.asIntN(type.width, logic.value);
  const decimal = signed < 0n && type.width >= 8 ? `${logic.value}, or ${signed}` : String(logic.value);
  const fields = (type.kind === "bundle" ? fieldsOf(type) : []).map(({ name, offset, type: inner }) => {
    const [value, unknown] = [logic.value, logic.unknown].map((bits) =>
      BigInt.asUintN(inner.width, bits >> BigInt(offset)),
    );
    return `${name}: ${valueText({ value, unknown }, inner)}`;
  });
  const meaning = type.kind === "enum" ? valueText(logic, type) : fields.join(", ") || (logic.unknown ? "" : decimal);
  const digits = hexOf(logic, type.width);
  session.print(`${expression.text} = ${type.width === 1 ? digits : `0x${digits}${meaning && ` (${meaning})`}`}`);
}

/** `ADDRESS COUNT` or `ADDRESS, COUNT`. */
function addressAndCount(session: Session, operands: Phrase, usual: number): [address: Phrase, count: number] {
  const at = /,[^,]*$|(?<=[\w")])\s+\w+$/.exec(operands.text);
  const count = at ? session.count(part(operands, at.index + 1)) : usual;
  return [part(operands, 0, at?.index), count];
}

const MOST_WORDS = 1 << 20;

export function showWords(session: Session, region: Region, first: number, count: number): void {
  const words = netRange(first, Math.min(count, region.memory.words - first, MOST_WORDS));
  session.print(memoryTable(session.computer, region, words));
}

function showMemory(session: Session, operands: Phrase): void {
  const [start, count] = addressAndCount(session, operands, 16);
  const { computer } = session;
  const named = computer.target.memory.regions.find(({ label }) => label === start.text);
  const address = named?.base ?? session.count(start);
  const region = named ?? computer.regionAt(address, "data");
  showWords(session, region, laneOf(region, address)[0], count);
}

export function showSignals(session: Session, signals: readonly Pick<Signal, "name" | "nets" | "type">[]): void {
  const { simulator } = session.computer;
  session.print(tabulate(signals.map(({ name, nets, type }) => [name, valueText(simulator.peek(nets), type)])));
}

function showNets(session: Session, { text, span }: Phrase): void {
  const { netlist } = session.computer;
  const scope = netlist.findScope(text);
  if (!scope) fail("unknown-name", span, `there is no part \`${text}\``, "`nets` alone lists the top module's parts");
  const signals = [...scope.definition.signals.values()].filter(({ name }) => !name.includes("$"));
  showSignals(
    session,
    signals.map((signal) => ({ ...signal, nets: netlist.netsIn(scope, signal.nets) })),
  );
  const parts = scope.children.filter(({ probe }) => !probe).map(({ name }) => name);
  if (parts.length > 0) session.print(`parts: ${parts.join(", ")}`);
}

export function disassemble(session: Session, operands: Phrase): void {
  const listing = new Listing(session.computer);
  const [start, count] = addressAndCount(session, operands, 10);
  const lines = start.text === "" ? listing.whole : listing.from(session.count(start), Math.min(count, MOST_WORDS));
  session.print(session.listingText(lines) || "there are no instructions there");
}

function assign(session: Session, operands: Phrase): void {
  const equals = operands.text.indexOf("=");
  if (equals < 0) fail("bad-command", operands.span, "expected `NAME = VALUE`", "write it as `set r1 = 5`");
  session.debugger.assign(part(operands, 0, equals), part(operands, equals + 1));
  show(session, part(operands, 0, equals));
}

export function pathOf({ text, span }: Phrase): string {
  if (text === "") fail("bad-command", span, "expected the name of a file", "write it after the command");
  return text.replace(/^"(.*)"$/, "$1");
}

export function save(session: Session, path: string): void {
  const text = session.debugger.save();
  writeWhole(session.terminal.create(path), text);
  session.print(`saved cycle ${session.computer.cycles} in ${path}`);
}

/** Drives one of the top module's inputs, if there is such a one. */
export function drive(session: Session, name: "halt" | "reset", level: bigint): boolean {
  const { netlist, wiring } = session.computer;
  const nets = (name === "reset" && wiring.reset) || netlist.inputs.find((input) => input.name === name)?.nets;
  if (nets) session.debugger.poke(nets, known(level));
  return nets !== undefined;
}

export const LOOKING: readonly DebugCommand[] = [
  { names: ["where"], about: "show the cycle, the state and the instruction", run: (session) => session.where() },
  {
    names: ["print", "p"],
    operands: "EXPRESSION, ...",
    about: "show registers, nets, labels, *ADDRESS, or sums of them",
    run(session, operands) {
      for (const expression of operands.text === "" ? [operands] : items(operands)) show(session, expression);
    },
  },
  {
    names: ["registers", "reg"],
    about: "show all registers",
    run: (session) => session.print(registerTable(session.computer) || "this design names no registers; try `nets`"),
  },
  {
    names: ["variables", "stack"],
    about: "show the globals, the stack and the heap, where the program names them",
    run: (session) => session.print(variablesText(settledVariables(session.debugger))),
  },
  {
    names: ["memory", "x"],
    operands: "ADDRESS [WORDS]",
    about: "show memory; its name will do for an address",
    run: showMemory,
  },
  { names: ["nets"], operands: "[PART]", about: "show the wires of the top module or of a part", run: showNets },
  {
    names: ["disassemble", "da"],
    operands: "[ADDRESS [N]]",
    about: "show the program, with its line numbers",
    run: disassemble,
  },
  {
    names: ["counters"],
    about: "show the statistics so far",
    run: (session) => session.print(statistics(session.computer, endingOf(session.computer))),
  },
  {
    names: ["set"],
    operands: "NAME = VALUE",
    about: "change a register, an input, a flip-flop or *ADDRESS",
    run: assign,
  },
  {
    names: ["input"],
    operands: '[TEXT | "TEXT"]',
    about: "type a line, or exactly the quoted text; alone, end the input",
    run(session, { text }) {
      const quoted = /^".*"$/.test(text);
      session.debugger.supply(quoted ? Uint8Array.from(quotedBytes(text)) : text && `${text}\n`, text === "");
      session.flush();
    },
  },
  {
    names: ["undo"],
    about: "take back the last change, and go to when it was made",
    run: (session) =>
      session.debugger.undo()
        ? session.report({ reason: "done" })
        : session.print("nothing has been changed up to here"),
  },
  {
    names: ["engine"],
    operands: "[event | cycle]",
    about: "show or change the engine",
    run(session, { text, span }) {
      if (text === "event" || text === "cycle") session.debugger.useEngine(text);
      else if (text !== "") fail("bad-command", span, `there is no engine \`${text}\``, "use `event` or `cycle`");
      session.print(`on the ${session.debugger.simulator.engine} engine`);
    },
  },
  {
    names: ["save"],
    operands: "FILE",
    about: "write the whole state",
    run: (session, operands) => save(session, pathOf(operands)),
  },
  {
    names: ["restore"],
    operands: "FILE",
    about: "go on from a saved state",
    run(session, operands) {
      session.debugger.load(readSource(session.terminal.files, pathOf(operands)));
      session.report({ reason: "done" });
    },
  },
];
