/** What word processors and PDFs put in place of plain characters. */
const LOOKALIKES: readonly [characters: string, name: string, plain: string][] = [
  ["\u00a0\u202f", "a non-breaking space", " "],
  ["–", "an en dash", "-"],
  ["—―", "an em dash", "-"],
  ["−", "a typeset minus sign", "-"],
  ["‐‑‒", "a typeset hyphen", "-"],
  ["“”„", "a curly quote", '"'],
  ["‘’‚", "a curly single quote", '"'],
  ["«»", "an angle quote", '"'],
  ["→", "an arrow", "->"],
  ["≤", "a less-or-equal sign", "<="],
  ["≥", "a greater-or-equal sign", ">="],
  ["≠", "a not-equal sign", "!="],
  ["×∗", "a multiplication sign", "*"],
  ["…", "an ellipsis", ".."],
  ["¬˜∼", "a typeset negation sign", "~"],
  ["ˆ⊕", "a typeset exclusive-or sign", "^"],
  ["µμ", "a micro sign", "u"],
  ["ﬁ", "a ligature", "fi"],
  ["ﬂ", "a ligature", "fl"],
  ["ﬀ", "a ligature", "ff"],
];

/** `U+2013` */
export function codeOf(character: string): string {
  return `U+${character.codePointAt(0)?.toString(16).toUpperCase().padStart(4, "0")}`;
}

/** The first character of the text that stands for a plain one. */
export function findLookalike(text: string): { what: string; plain: string } | undefined {
  for (const [character] of text.matchAll(/[^\0-~]/gu)) {
    const known = LOOKALIKES.find(([characters]) => characters.includes(character));
    if (known) return { what: `\`${character}\` is ${known[1]} (${codeOf(character)})`, plain: known[2] };
  }
  return undefined;
}
