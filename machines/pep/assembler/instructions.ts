// What Pep adds to the `isa`'s own syntax: its constants, and new names for the trap instructions.
import type { Instruction } from "../../../compiler/isa.ts";
import { fail } from "../../../hdl/diagnostics.ts";
import type { Assembly } from "../../toolchain/assembly.ts";
import { formsOf, mnemonicOf } from "../../toolchain/forms.ts";
import { items, type Phrase, part } from "../../toolchain/phrase.ts";
import { isaOf, type Target } from "../../toolchain/target.ts";
import { constantOf, type Edition, SYMBOL, wordOf } from "./operands.ts";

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

/** It takes every addressing mode, and leaves it to the system to refuse some. */
export function assembleTrap(assembly: Assembly, statement: Phrase, trap: Instruction, edition: Edition): void {
  const name = mnemonicOf(statement.text);
  const operands = items(part(statement, name.length));
  if (trap.length === 8) {
    assembly.emit(trap.value >> 16n, 8, "instruction");
    if (operands.length > 0) fail("bad-operand", operands[0].span, `${name} takes no operand`, `it is ${trap.name}`);
    return;
  }
  const modes = isaOf(assembly.target).nameSets.find((set) => set.name === "Mode");
  const mode = operands.length === 2 ? modes?.codes.get(operands[1].text.toLowerCase()) : undefined;
  if (mode === undefined)
    fail("bad-operand", statement.span, `${name} takes an operand and a mode`, `write it as \`${name} total,d\``);
  const operand = BigInt.asUintN(16, wordOf(assembly, operands[0], edition));
  assembly.emit(trap.value | (BigInt(mode) << 16n) | operand, 24, "instruction");
}

export function assembleInstruction(assembly: Assembly, statement: Phrase, edition: Edition): void {
  const name = mnemonicOf(statement.text);
  const forms = formsOf(isaOf(assembly.target)).named.get(name.toLowerCase()) ?? [];
  const [operand, ...modes] = items(part(statement, name.length));
  let { text } = statement;
  if (operand && forms.some((form) => "mask" in form && form.length > 8)) {
    const value = SYMBOL.test(operand.text) ? undefined : constantOf(operand, 2, edition);
    if (modes.length === 0 && forms.every((form) => "mask" in form)) {
      const help = `write \`${operand.text},d\` for what is at that address, or \`${operand.text},i\` for the value itself`;
      fail("bad-operand", operand.span, `${name} needs an addressing mode`, help);
    }
    // Pep's escapes are not quite C's, which the shared encoder reads.
    if (/^["'].*\\/s.test(operand.text)) text = [`${name} ${value}`, ...modes.map((mode) => mode.text)].join(",");
  }
  assembly.instruction({ text, span: statement.span });
}
