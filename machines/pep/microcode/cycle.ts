// One cycle's signals: `controls; clocks`. Their names and widths come from the machine's own bundles.
import type { Field, Type } from "../../../compiler/types.ts";
import { fail, suggest } from "../../../hdl/diagnostics.ts";
import type { Span } from "../../../hdl/source.ts";
import { leafFields } from "../../toolchain/microcode.ts";
import type { Line, Token } from "./tokens.ts";

/** Values by the paths of the microinstruction's fields. */
export type Settings = Record<string, number>;

export const TWO_BYTE_SIGNALS = ["marmux", "eomux", "mdremux", "mdromux", "mdreck", "mdrock"];
export const ONE_BYTE_SIGNALS = ["mdrmux", "mdrck"];

const halves = (...names: string[]): string[] => names.flatMap((name) => [`${name}.hi`, `${name}.lo`]);

/** The register bank's entries, in order. */
const ENTRIES = [
  ...halves("A", "X", "SP", "PC"),
  "IR",
  ...halves("OS"),
  "T1",
  ...halves("T2", "T3", "T4", "T5", "T6"),
  ..."00 01 02 03 04 08 F0 F6 FE FF".split(" ").map((digits) => `#${digits}`),
];

const PORTS = ["A", "B", "C"];
const NEEDS_NO_B = [0, 10, 11, 12, 13, 14, 15];
const NEEDS_CARRY = [2, 4, 12, 14];

function shortName({ name }: Field): string {
  return name.slice(name.indexOf(".") + 1);
}

export class CycleReader {
  private readonly signals: ReadonlyMap<string, Field>;

  constructor(type: Type) {
    const fields = leafFields(type).filter(({ name }) => /^(control|clocks|extras)\./.test(name));
    this.signals = new Map(fields.map((field) => [shortName(field).toLowerCase(), field]));
  }

  /** Stops at the line's end, or after a semicolon that `ends` says is followed by something else. */
  read(line: Line, ends: () => boolean = () => false): Settings {
    const settings: Settings = {};
    const clocks: Token[] = [];
    for (const section of ["controls", "clocks"]) {
      if (section === "clocks" && (line.ended || ends())) break;
      do {
        const name = line.take(/^[a-z_]/, "a signal", "a cycle is written like `A=6, B=7; MARCk`");
        this.readSignal(line, name, section === "clocks", settings);
        if (section === "clocks") clocks.push(name);
      } while (line.accept(",") && !line.ended && line.peek() !== ";");
      if (!line.accept(";") && !line.ended)
        line.refuse("`,` or `;`", "commas go between signals, and `;` before the clocks");
    }
    if (settings["control.MemRead"] && settings["control.MemWrite"])
      fail("bad-microcode", line.span, "a cycle cannot both read and write memory", "drop MemRead or MemWrite");
    for (const clock of clocks) this.checkDriven(clock, settings);
    return settings;
  }

  private fieldOf({ key, text, span }: Token): Field {
    const field = this.signals.get(key);
    if (field) return field;
    const width = TWO_BYTE_SIGNALS.includes(key) ? "two" : ONE_BYTE_SIGNALS.includes(key) ? "one" : undefined;
    if (width) {
      const help = "the one-byte bus has MDRMux and MDRCk; the two-byte bus has MARMux, EOMux and even and odd MDRs";
      fail("wrong-bus", span, `\`${text}\` belongs to the ${width}-byte bus, and this is the other`, help);
    }
    const names = Array.from(this.signals.values(), shortName);
    return fail(
      "unknown-name",
      span,
      `there is no signal \`${text}\``,
      suggest(text, names, `use ${names.join(", ")}`),
    );
  }

  private readSignal(line: Line, token: Token, amongClocks: boolean, settings: Settings): void {
    const field = this.fieldOf(token);
    const name = shortName(field);
    const isClock = field.name.startsWith("clocks.");
    if (isClock !== amongClocks) {
      const [kind, side] = isClock ? ["a clock", "after"] : ["a control signal", "before"];
      fail("misplaced", token.span, `${name} is ${kind}`, `put it ${side} the semicolon`);
    }
    if (field.name in settings) fail("duplicate-name", token.span, `${name} is given twice`, "remove one of the two");
    const isBare = isClock || /^(extras\.|control\.Mem)/.test(field.name);
    settings[field.name] = isBare ? 1 : this.readValue(line, field, settings);
  }

  private readValue(line: Line, field: Field, settings: Settings): number {
    const name = shortName(field);
    const most = 2 ** field.type.width - 1;
    const help = `write \`${name}=\` and a decimal number from 0 to ${most}`;
    line.take(/^=$/, "`=`", help);
    const { key, text, span } = line.take(PORTS.includes(name) ? /^[\w#]/ : /^\d+$/, "a number", help);
    if (/^\d+$/.test(key))
      return Number(key) <= most ? Number(key) : fail("bad-value", span, `${name} cannot be ${text}`, help);
    const byInstruction = this.signals.get(`r${name.toLowerCase()}`);
    if (byInstruction && (key === "r.hi" || key === "r.lo")) {
      settings[byInstruction.name] = 1;
      return key === "r.hi" ? 0 : 1;
    }
    const entry = ENTRIES.findIndex((one) => one.toLowerCase() === key);
    if (entry >= 0) return entry;
    return fail("bad-value", span, `the register bank has no entry \`${text}\``, suggest(text, ENTRIES, help));
  }

  /** Follows a clock's data back through the multiplexers. An omitted control drives nothing. */
  private checkDriven(clock: Token, settings: Settings): void {
    const name = shortName(this.fieldOf(clock));
    const need = (control: string, why: string): number =>
      settings[`control.${control}`] ?? undriven(clock.span, name, control, why);
    const alu = (): void => {
      const chosen = need("ALU", "the ALU has no function");
      if (need("AMux", "AMux has no select")) need("A", "no register is on ABus");
      else if (this.signals.has("eomux")) need("EOMux", "EOMux has no select");
      if (!NEEDS_NO_B.includes(chosen)) need("B", `ALU function ${chosen} uses BBus, and no register is on it`);
      if (NEEDS_CARRY.includes(chosen)) need("CSMux", `ALU function ${chosen} uses Cin, and CSMux has no select`);
    };
    const cBus = (): void => {
      if (need("CMux", "CMux has no select")) alu();
    };
    if (/^[NZVCS]Ck$/.test(name)) alu();
    if (name === "ZCk") need("AndZ", "the AndZ circuit has no select");
    if (name === "LoadCk") {
      need("C", "no register is chosen");
      cBus();
    }
    if (name === "MARCk" && (!this.signals.has("marmux") || need("MARMux", "MARMux has no select"))) {
      need("A", "no register is on ABus");
      need("B", "no register is on BBus");
    }
    const mux = name.replace("Ck", "Mux");
    if (name.startsWith("MDR") && need(mux, `${mux} has no select`)) cBus();
  }
}

function undriven(span: Span, clock: string, control: string, why: string): never {
  const message = `${clock} clocks a value that nothing drives: ${why}`;
  return fail("undriven", span, message, `set \`${control}=\` before the semicolon`);
}
