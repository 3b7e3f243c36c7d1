// Names what is no part of the language: pasted typography, other languages' marks, unclosed strings and comments.
import type { Token } from "./lexer.ts";
import { codeOf, findLookalike } from "./lookalikes.ts";

export type Wording = [message: string, help: string];

const ADVICE: Readonly<Record<string, string>> = {
  "#": "a comment starts with `//`, and a delay is written `after 2ns`",
  "@": "a register is written `q = dff(d, clk)`",
  "\\": "a statement goes on by itself after an operator or a comma, or inside brackets",
  "'": "write `~a` to invert, and put text in double quotes",
  $: "a hex number is written `0x2a`, and a name holds only letters, digits and `_`",
};

function sizedNumber(written: string, radix: string, digits: string): Wording {
  const prefix = { b: "0b", h: "0x", o: "0o", d: "" }[radix];
  const plain = radix === "o" && /^[0-7]+$/.test(digits) ? BigInt(prefix + digits) : prefix + digits;
  return [`\`${written}\` is a Verilog number`, `write \`${plain}\`; a number takes the width that its place needs`];
}

export function explainStray({ text }: Token): Wording {
  if (text.startsWith("/*")) return ["this comment is never closed", "end it with `*/`"];
  if (text.startsWith('"')) {
    const curly = /[“”]/.test(text) ? ", not with a curly quote" : " on the same line";
    return ["this text has no closing quote", `end it with \`"\`${curly}`];
  }
  if (text === "{" || text === "}") return ["braces do not make a value", "join bits with `cat(a, b)`"];
  const sized = /^\d*'s?([bodh])([\w?]+)$/i.exec(text);
  if (sized) return sizedNumber(text, sized[1].toLowerCase(), sized[2].replaceAll("?", "x"));
  if (/^'.*'$/.test(text)) return ["text does not go in single quotes", 'use `"`; a bit is a plain `0` or `1`'];

  const [character] = text;
  const code = codeOf(character);
  const lookalike = findLookalike(character);
  if (lookalike) return [lookalike.what, `type \`${lookalike.plain}\` in its place`];
  if (/[\p{C}\p{Z}\p{M}]/u.test(character)) return [`there is an invisible character here (${code})`, "delete it"];
  if (/\p{L}/u.test(character)) {
    return [`a name cannot hold \`${character}\` (${code})`, "use the letters a to z, digits and `_`"];
  }
  const shown = character > "~" ? `\`${character}\` (${code})` : `\`${character}\``;
  return [`${shown} is no part of the language`, ADVICE[character] ?? "remove it, or put it in a comment"];
}
