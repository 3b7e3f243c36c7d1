// Lists of operands, which SPIM lets a space separate as well as a comma.
import type { Assembly } from "../../toolchain/assembly.ts";
import { readExpression } from "../../toolchain/expression.ts";
import { matchAt, type Phrase, part } from "../../toolchain/phrase.ts";

/** Whatever is neither a register nor an expression ends the list, as its last item. */
export function operandsOf(assembly: Assembly, list: Phrase): Phrase[] {
  // `1 -2` is two values, where `1 - 2` and `1-2` are one.
  const text = list.text.replace(/(?<=[\w)'])\s(?=-\d)/g, ",");
  const phrase = { text, span: list.span };
  const found: Phrase[] = [];
  for (let at = 0; ; ) {
    at += matchAt(/[\s,]*/y, text, at)?.[0].length ?? 0;
    if (at >= text.length) return found;
    const register = matchAt(/\$(?!L)\w+/y, text, at)?.[0];
    const end = register ? at + register.length : (readExpression(phrase, at, assembly)?.end ?? text.length);
    found.push(part(list, at, end));
    at = end;
  }
}

export function registerCode({ target }: Assembly, name: string): number | undefined {
  return target.isa?.nameSets.find((set) => set.name === "Register")?.codes.get(name.toLowerCase());
}
