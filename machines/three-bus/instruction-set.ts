// The assembly language that a set of definitions implies: an instruction has the operands that its actions use.
import type { Instruction, Isa, IsaField, NameSet, Template } from "../../compiler/isa.ts";
import { type Action, type Definition, fieldsOf, modesOf, timeframesOf } from "./definitions.ts";

function registerNames(name: string, count: number): NameSet {
  const spellings = Array.from({ length: count }, (_, i) => `R${i}`);
  return { name, spellings, codes: new Map(spellings.map((spelling, i) => [spelling, i])) };
}

const REGISTERS = registerNames("register", 32);
const LOW_REGISTERS = registerNames("low register", 16);

// Offsets are in a pair of words, of which a short instruction is the upper one.
const OPCODE = 56n;
const CONDITION = 48n;
const MODE = 44n;
const FIELDS = {
  source1: { name: "Ra", offset: 48, width: 8, operand: { kind: "names", names: REGISTERS } },
  source2: { name: "Rb", offset: 40, width: 8, operand: { kind: "names", names: REGISTERS } },
  besideMode: { name: "Rx", offset: 40, width: 4, operand: { kind: "names", names: LOW_REGISTERS } },
  destination: { name: "Rd", offset: 32, width: 8, operand: { kind: "names", names: REGISTERS } },
  address: { name: "address", offset: 0, width: 32, operand: { kind: "absolute", scale: 1 } },
  displacement: { name: "displacement", offset: 0, width: 32, operand: { kind: "either" } },
} satisfies Record<string, IsaField>;

const DIRECT = 0xf;

/** Whether it reads the word after its first, or steps over it. This follows where the PC's value goes. */
function hasSecondWord(frames: readonly Action[][]): boolean {
  // Each register's distance from the instruction's address, where that is known.
  let known: Record<string, number | undefined> = { pc: 0 };
  for (const fields of frames.map(fieldsOf)) {
    if (fields.access === "read_memory" && known.mar === 4) return true;
    const next = { ...known };
    if (fields.move_via_s1) next.a = known[fields.move_via_s1];
    if (fields.alu) next.c = fields.alu === "copy" ? known.a : undefined;
    if (fields.move_via_d) next[fields.move_via_d] = known.c;
    if (fields.access === "read_memory") next.mbr = undefined;
    if (fields.mar_to_temp) next.temp = known.mar;
    if (fields.temp_to_mar) next.mar = known.temp;
    if (fields.inc_pc && known.pc !== undefined) next.pc = known.pc + 4;
    known = next;
  }
  return known.pc === 8;
}

/** One addressing mode's instruction, with no mnemonic yet. */
function shapeOf(definition: Definition, mode?: number): (Instruction & { isConditional: boolean }) | undefined {
  const frames = timeframesOf(definition, mode);
  if (frames.length === 0) return undefined;
  const uses = fieldsOf(frames.flat());
  const isLong = hasSecondWord(frames);
  const one = (field: IsaField): Template => [{ name: field.name, field }];
  const second = uses.read_rf_port2 && (mode === undefined ? FIELDS.source2 : FIELDS.besideMode);
  const isIndexed = isLong && second === FIELDS.besideMode;
  const operands = [
    uses.read_rf_port1 && one(FIELDS.source1),
    second && !isIndexed && one(second),
    isLong && (isIndexed ? [...one(FIELDS.displacement), "(", ...one(FIELDS.besideMode), ")"] : one(FIELDS.address)),
    uses.write_rf && one(FIELDS.destination),
  ].flatMap((operand) => (operand ? [operand] : []));
  let [mask, value] = [0xffn << OPCODE, BigInt(definition.opcode) << OPCODE];
  const digit = mode ?? (isLong && !second ? DIRECT : undefined);
  if (digit !== undefined) {
    // Where no register stands beside the mode, the course writes f.
    const spare = second ? 0n : 0xfn << (MODE - 4n);
    mask |= (0xfn << MODE) | spare;
    value |= (BigInt(digit) << MODE) | spare;
  }
  return {
    name: definition.name,
    syntax: operands.flatMap((operand, i) => [i === 0 ? " " : ", ", ...operand]),
    mask,
    value,
    length: isLong ? 64 : 32,
    span: definition.span,
    isConditional: Boolean(uses.branch && !uses.read_rf_port1),
  };
}

function instructionsOf(definition: Definition, taken: ReadonlySet<string>): Instruction[] {
  const modes = modesOf(definition);
  const written = new Set<string>();
  return (modes.includes(DIRECT) ? modes : [undefined, ...modes]).flatMap((mode) => {
    const found = shapeOf(definition, mode);
    if (!found) return [];
    const { isConditional, ...shape } = found;
    // A mode that its operands do not tell from an earlier one is named in the mnemonic.
    const look = shape.syntax.map((piece) => (typeof piece === "string" ? piece : piece.field?.offset)).join("");
    const suffix = written.has(look) ? `.${mode?.toString(16)}` : "";
    written.add(look);
    const stem = shape.name === "BR" ? "B" : shape.name;
    const names = isConditional ? [shape.name, `${stem}Z`, `${stem}NZ`] : [shape.name];
    return names.flatMap((name, condition) => {
      if (condition > 0 && taken.has(name)) return [];
      return {
        ...shape,
        name,
        syntax: [name + suffix, ...shape.syntax],
        mask: shape.mask | (isConditional ? 0xffn << CONDITION : 0n),
        value: shape.value | (BigInt(condition) << CONDITION),
      };
    });
  });
}

export function instructionSetOf(definitions: readonly Definition[]): Isa {
  const taken = new Set(definitions.map(({ name }) => name));
  return {
    name: "the definitions",
    width: 64,
    nameSets: [REGISTERS],
    fields: Object.values(FIELDS),
    instructions: definitions.flatMap((definition) => instructionsOf(definition, taken)),
    pseudos: [],
  };
}
