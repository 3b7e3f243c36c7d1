// A microprogram's text to the contents of the control store and the three decode tables.
import { type Diagnostic, fail, LatchworkError, suggest } from "../../../hdl/diagnostics.ts";
import type { Source } from "../../../hdl/source.ts";
import { entryOf } from "../../toolchain/entries.ts";
import { formsOf } from "../../toolchain/forms.ts";
import { controlStoreOf, type Microprogram, packFields } from "../../toolchain/microcode.ts";
import { linesOf, type Phrase, part } from "../../toolchain/phrase.ts";
import { isaOf, type Target } from "../../toolchain/target.ts";

type Fields = Record<string, string | number>;
type Labels = ReadonlyMap<string, number>;

const LABEL = /^([a-z_]\w*)\s*:/i;
const TABLE = /^table((?:\s+[123])+)\s*:(.*)->\s*(\S+)$/di;
const TRANSFER = /^(?:(\w+)<-)?(\w+)(?:(>>>|>>|<<|[-+&|^])(\w+))?$/;
const DESTINATIONS = ["c", "temp", "pc", "iar", "mar", "mdr"];
const SOURCES = ["temp", "pc", "iar", "mar", "mdr", "loaded", "imm16", "imm26"];
const CONDITIONS = ["interrupt", "memory", "zero", "negative", "load", "host"];
const FUNCTIONS = new Map(
  Object.entries({ "+": "add", "-": "sub", "&": "and", "|": "or", "^": "xor", "<<": "sll", ">>>": "srl", ">>": "sra" }),
);
const ACTIONS = new Map([
  ["ir<-m[pc]", "instr_read"],
  ["mdr<-m[mar]", "data_read"],
  ["m[mar]<-mdr", "data_write"],
  ["a,b<-rf", "ab_rf"],
  ["rd<-c", "rd_c"],
  ["r31<-c", "r31_c"],
]);
const MOST_FAULTS = 20;

function refuse({ span }: Phrase, message: string, help: string): never {
  return fail("bad-microcode", span, message, help);
}

function pieces(phrase: Phrase, pattern: RegExp): Phrase[] {
  return Array.from(phrase.text.matchAll(pattern), ({ 0: text, index }) => part(phrase, index, index + text.length));
}

function oneOf(name: string, known: readonly string[], what: string, at: Phrase): string {
  if (known.includes(name)) return name;
  return refuse(at, `\`${name}\` is not ${what}`, suggest(name, known, `use one of ${known.join(", ")}`));
}

function addressOf(name: string, labels: Labels, at: Phrase): number {
  const help = (): string => suggest(name, labels.keys(), "put it before a microinstruction, with a colon");
  return labels.get(name.toLowerCase()) ?? refuse(at, "there is no such label", help());
}

/** A reaches only the first source bus, and B only the second. */
function onBus(bus: "s1" | "s2", name: string, at: Phrase): Fields {
  if (/^\d+$/.test(name)) return { [`controls.${bus}`]: "constant", "controls.constant": Number(name) };
  const register = bus === "s1" ? "a" : "b";
  const source = oneOf(name, [register, ...SOURCES], `a source of ${bus.toUpperCase()}`, at);
  return { [`controls.${bus}`]: source === register ? "register" : source };
}

function transfer([, dest, left, sign, right]: RegExpExecArray, at: Phrase): Fields {
  const to = { "controls.dest": dest ? oneOf(dest, DESTINATIONS, "a destination", at) : "none" };
  if (!sign) {
    const bus = left === "b" ? "s2" : "s1";
    return { ...to, "controls.alu": `pass_${bus}`, ...onBus(bus, left, at) };
  }
  if (/^\d/.test(left) && /^\d/.test(right))
    refuse(at, "a microinstruction has only one constant", "write their result");
  const swaps = (left === "b" || right === "a") && !/[<>]/.test(sign);
  const alu = swaps && sign === "-" ? "rsub" : (FUNCTIONS.get(sign) ?? "");
  return {
    ...to,
    "controls.alu": alu,
    ...onBus("s1", swaps ? right : left, at),
    ...onBus("s2", swaps ? left : right, at),
  };
}

function clauseFields(clause: Phrase, labels: Labels): Fields {
  const text = clause.text.toLowerCase();
  const jump = /^(?:if\s+(\w+)\s+)?goto\s+(\w+)$/.exec(text);
  if (jump) {
    const cond = jump[1] ? oneOf(jump[1], CONDITIONS, "a condition", clause) : "always";
    return { cond, jump: addressOf(jump[2], labels, clause) };
  }
  const packed = text.replace(/\s+/g, "").replace("←", "<-");
  if (/^decode[123]$/.test(packed)) return { cond: packed };
  const action = ACTIONS.get(packed);
  if (action) return { "controls.misc": action };
  const match = TRANSFER.exec(packed);
  if (match) return transfer(match, clause);
  const help =
    "write a transfer such as `C <- A + Temp`, an action such as `Rd <- C`, `if zero goto LABEL` or `decode 1`";
  return refuse(clause, "this is no part of a microinstruction", help);
}

function lineFields(line: Phrase, labels: Labels): Fields {
  const fields: Fields = {};
  for (const clause of pieces(line, /[^;\s][^;]*/g)) {
    const more = clauseFields(clause, labels);
    if (Object.keys(more).some((name) => name in fields))
      refuse(
        clause,
        "a cycle has room for one transfer, one other action and one jump",
        "move this to a line of its own",
      );
    Object.assign(fields, more);
  }
  return fields;
}

/** A table's index is the opcode, or for opcodes 0 and 1 the function code plus 128 or 192. It may be written as a number. */
function indexOf(name: Phrase, target: Target): number {
  if (/^(\d+|0x[\da-f]+)$/i.test(name.text) && Number(name.text) < 256) return Number(name.text);
  const { named } = formsOf(isaOf(target));
  const words = (named.get(name.text.toLowerCase()) ?? []).flatMap((form) =>
    "mask" in form ? [Number(form.value)] : [],
  );
  if (words.length === 0)
    refuse(name, "there is no such instruction", suggest(name.text, named.keys(), "write a mnemonic or an opcode"));
  // Where a mnemonic has both, the integer form is meant: the datapath has no floating-point registers.
  const word = Math.min(...words);
  return word >>> 26 < 2 ? 128 + 64 * (word >>> 26) + (word & 63) : word >>> 26;
}

export function assembleMicroprogram(source: Source, target: Target): Microprogram {
  const { netlist } = target;
  const { store, type } = controlStoreOf(target);
  const faults: Diagnostic[] = [];
  function checked(action: () => void): void {
    try {
      action();
    } catch (error) {
      if (!(error instanceof LatchworkError)) throw error;
      faults.push(...error.diagnostics);
    }
  }

  const [labels, steps, rows] = [new Map<string, number>(), [] as Phrase[], [] as Phrase[]];
  for (const whole of linesOf(source)) {
    const line = part(whole, 0, /\/\/|$/.exec(whole.text)?.index);
    const [prefix = "", label] = LABEL.exec(line.text) ?? [];
    if (label && labels.has(label.toLowerCase()))
      checked(() => refuse(line, "this label is defined twice", "rename one"));
    if (label) labels.set(label.toLowerCase(), steps.length);
    if (line.text.length > prefix.length) (/^table\s/i.test(line.text) ? rows : steps).push(part(line, prefix.length));
  }
  const last =
    steps.at(-1) ??
    fail("bad-microcode", undefined, `${source.path} has no microinstructions`, "check that it was saved");
  const room = netlist.memories[store].words;
  if (steps.length > room) refuse(steps[room], `the control store has only ${room} words`, "shorten the microprogram");
  if (!/(^|;)\s*(goto|decode)/i.test(last.text))
    checked(() => refuse(last, "control would run past the last microinstruction", "end it with a `goto`"));

  const words = new Map<number, bigint>();
  for (const [address, step] of steps.entries())
    checked(() => words.set(address, packFields(type, lineFields(step, labels), step.span)));

  // The tables lie beside the control store.
  const storeEntry = entryOf(netlist, "microcode")?.options.get("store");
  const scope = storeEntry?.kind === "memory" ? storeEntry.path.replace(/\w+$/, "") : "";
  const tables = [1, 2, 3].map((n) => ({
    memory: netlist.findMemory(`${scope}decode${n}`),
    entries: new Map<number, bigint>(),
  }));
  for (const row of rows)
    checked(() => {
      const match =
        TABLE.exec(row.text) ?? refuse(row, "this is no row of a table", "write it as `table 1: lw sw -> LABEL`");
      const address = addressOf(match[3], labels, row);
      for (const name of pieces(part(row, ...(match.indices?.[2] ?? [0, 0])), /[^\s,]+/g))
        for (const { memory, entries } of tables.filter((_, i) => match[1].includes(String(i + 1)))) {
          const index = indexOf(name, target);
          if (entries.has(index)) refuse(name, "the table has this instruction already", "take one of the two out");
          entries.set(index, packFields(netlist.memories[memory].type, { defined: 1, address }, row.span));
        }
    });

  if (faults.length > 0) throw new LatchworkError(faults.slice(0, MOST_FAULTS));
  return {
    lines: steps.map(({ span }, address) => ({ address, span })),
    contents: new Map([[store, words], ...tables.map(({ memory, entries }) => [memory, entries] as const)]),
  };
}
