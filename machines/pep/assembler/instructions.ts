// Instructions, with the `isa`'s opcodes and modes, Pep's own constants, and new names for the traps.
import type { Instruction } from "../../../compiler/isa.ts";
import { fail } from "../../../hdl/diagnostics.ts";
import type { Assembly } from "../../toolchain/assembly.ts";
import { formsOf, mnemonicOf } from "../../toolchain/forms.ts";
import { items, type Phrase, part } from "../../toolchain/phrase.ts";
import { isaOf, type Target } from "../../toolchain/target.ts";
import { type Edition, wordOf } from "./operands.ts";

const TRAP = /^(NOP\d?|DEC[IO]|HEXO|STRO)$/;

/** The traps that `--trap OLD=NEW` names, by their new mnemonics in lower case. */
export function renamedTraps(target: Target): Map<string, Instruction> {
  const isa = isaOf(target);
  const traps = isa.instructions.filter(({ name }) => TRAP.test(name));
  const renamed = (target.options.trap ?? []).map((text): [string, Instruction] => {
    const [, old, name] = /^\s*(\w+)\s*=\s*([a-z]\w*)\s*$/i.exec(text) ?? [];
    const trap = traps.find((one) => one.name === old?.toUpperCase());
    const help = `write it as NOP0=ASL2; the traps are ${traps.map((one) => one.name).join(", ")}`;
    if (!trap) fail("bad-value", undefined, `\`${text}\` does not rename a trap`, help);
    if (formsOf(isa).named.has(name.toLowerCase()))
      fail("bad-value", undefined, `\`${name}\` is an instruction already`, "choose another name for the trap");
    return [name.toLowerCase(), trap];
  });
  return new Map(renamed);
}

/** The addressing modes that an instruction allows, with their codes. A unary one has none. */
function modesOf({ syntax }: Instruction): ReadonlyMap<string, number> | undefined {
  const operands = syntax.flatMap((piece) => (typeof piece === "string" ? [] : (piece.field?.operand ?? [])));
  return operands.find((operand) => operand.kind === "names")?.names.codes;
}

function modeOf(name: string, operands: readonly Phrase[], modes: ReadonlyMap<string, number>): number {
  const [operand, mode, extra] = operands;
  const isBranch = /^(BR|CALL)/i.test(name) && modes.size === 2;
  if (extra) fail("bad-operand", extra.span, "expected the end of the instruction here", "a comment starts with `;`");
  if (!mode && isBranch) return 0;
  const help = `after a comma, write one of ${[...modes.keys()].join(", ")}`;
  if (!mode) fail("bad-operand", operand.span, `${name} needs an addressing mode`, help);
  const code = modes.get(mode.text.toLowerCase());
  return code ?? fail("bad-operand", mode.span, `${name} has no addressing mode \`${mode.text}\``, help);
}

/** Gives false for what is no instruction of Pep's two forms. A renamed trap takes every mode, for the system to refuse. */
export function assembleInstruction(
  assembly: Assembly,
  statement: Phrase,
  traps: ReadonlyMap<string, Instruction>,
  edition: Edition,
): boolean {
  const isa = isaOf(assembly.target);
  const name = mnemonicOf(statement.text);
  const trap = traps.get(name.toLowerCase());
  const instruction = trap ?? formsOf(isa).named.get(name.toLowerCase())?.[0];
  if (!instruction || !("mask" in instruction)) return false;
  const operands = items(part(statement, name.length));
  const own = modesOf(instruction);
  const modes = trap && own ? isa.nameSets.find((set) => set.name === "Mode")?.codes : own;
  if (!modes && instruction.length > 8) return false;
  if (!modes) {
    if (operands.length > 0)
      fail("bad-operand", operands[0].span, `${name} takes no operand`, "a comment starts with `;`");
    assembly.emit(instruction.value >> 16n, 8, "instruction");
    return true;
  }
  if (operands.length === 0)
    fail("bad-operand", statement.span, `${name} needs an operand`, `write it as \`${name} total,d\``);
  const mode = BigInt(modeOf(name, operands, modes));
  const operand = BigInt.asUintN(16, wordOf(assembly, operands[0], edition));
  assembly.emit(instruction.value | (mode << 16n) | operand, 24, "instruction");
  return true;
}
