// Directives that dialects share, under whatever names they give them.
import { ones } from "../../compiler/logic.ts";
import { fail } from "../../hdl/diagnostics.ts";
import type { Assembly } from "./assembly.ts";
import type { Directive } from "./dialect.ts";
import { items, matchAt, type Phrase, QUOTED, quotedBytes } from "./phrase.ts";

const STRING = new RegExp(`^(?:${QUOTED.source})$`);

export function addressOf(assembly: Assembly, phrase: Phrase): number {
  return Number(assembly.value(phrase, 0n, ones(48)));
}

export const origin: Directive = (assembly, operands) => assembly.moveTo(addressOf(assembly, operands));

export const entry: Directive = (assembly, operands) => {
  const address = addressOf(assembly, operands);
  const { memory } = assembly.target;
  if (!memory.find("program", address) && !assembly.read(operands).fault)
    fail("no-memory", operands.span, `there is no memory at 0x${address.toString(16)}`, memory.describe("program"));
  assembly.entry = address;
};

export const end: Directive = (assembly) => {
  assembly.ended = true;
};

export const reserve: Directive = (assembly, operands) => assembly.reserve(addressOf(assembly, operands));

/** To a multiple of two to the power of its operand. */
export const alignToPower: Directive = (assembly, operands) =>
  assembly.align(2 ** Number(assembly.value(operands, 0n, 31n)));

/** Both `name equ 5` and `.equ name, 5`. */
export const equate: Directive = (assembly, operands) => {
  const list = items(operands);
  const name = list.length === 2 ? list[0] : assembly.label;
  if (!name || matchAt(assembly.syntax.symbol, name.text, 0)?.[0] !== name.text)
    fail("bad-operand", operands.span, "this constant has no name", "put a name before the directive");
  assembly.equate(name, list.length === 2 ? list[1] : operands);
};

/** A list of values, signed or unsigned, of `bits` each. */
export function data(bits: number, { aligned = false } = {}): Directive {
  return (assembly, operands) => {
    if (aligned) assembly.align(Math.ceil(bits / assembly.unit));
    for (const item of operands.text === "" ? [operands] : items(operands))
      assembly.emit(assembly.value(item, -(1n << BigInt(bits - 1)), ones(bits)), bits);
  };
}

/** A list of strings, a byte to each address. */
export function strings({ terminated }: { terminated: boolean }): Directive {
  return (assembly, operands) => {
    for (const { text, span } of operands.text === "" ? [operands] : items(operands)) {
      if (!STRING.test(text)) fail("bad-operand", span, "expected a string here", 'write it in quotes, as "text\\n"');
      for (const byte of [...quotedBytes(text), ...(terminated ? [0] : [])]) assembly.emit(BigInt(byte), 8);
    }
  };
}

/** Goes on in a section, at the operand's address if there is one. It opens at `start`, or at its memory's base. */
export function section(name: string, space: string, start?: number): Directive {
  return (assembly, operands) => {
    assembly.enter(name, space, start ?? assembly.target.memory.regionsOf(space).at(0)?.base ?? 0);
    if (operands.text !== "") origin(assembly, operands);
  };
}
