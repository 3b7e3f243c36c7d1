// Text is measured without a browser, so that a diagram is the same wherever it is laid out.
import type { Label, TextStyle } from "./diagram.ts";

export interface Font {
  readonly size: number;
  readonly bold?: boolean;
  readonly mono?: boolean;
}

export const FONTS: Readonly<Record<TextStyle, Font>> = {
  name: { size: 15, bold: true },
  caption: { size: 11 },
  pin: { size: 12 },
  net: { size: 12 },
  width: { size: 10 },
  value: { size: 12, mono: true },
  sign: { size: 15, bold: true },
};

/** Helvetica's advances in hundredths of the size, from the space to the tilde. Arial and Liberation Sans share them. */
const ADVANCES = [
  28, 28, 36, 56, 56, 89, 67, 20, 34, 34, 39, 59, 28, 34, 28, 28, 56, 56, 56, 56, 56, 56, 56, 56, 56, 56, 28, 28, 59,
  59, 59, 56, 102, 67, 67, 73, 73, 67, 62, 78, 73, 28, 50, 67, 56, 84, 73, 78, 67, 78, 73, 67, 62, 73, 67, 95, 67, 67,
  62, 28, 28, 28, 47, 56, 34, 56, 56, 50, 56, 56, 28, 56, 56, 23, 23, 50, 23, 84, 56, 56, 56, 56, 34, 50, 28, 56, 50,
  73, 50, 50, 50, 34, 26, 34, 59,
];
export const MONO_ADVANCE = 0.605;
/** The name of a net is allowed for in bold too, which is how it shows a 1. */
const BOLD_WIDENING = 1.09;
const LONGEST = 44;

export function textWidth(text: string, style: TextStyle): number {
  const { size, bold, mono } = FONTS[style];
  let total = 0;
  for (const character of text) total += mono ? MONO_ADVANCE : (ADVANCES[character.charCodeAt(0) - 32] ?? 100) / 100;
  return Math.ceil(total * size * (bold || style === "net" ? BOLD_WIDENING : 1));
}

export function widest(texts: readonly string[], style: TextStyle): number {
  return texts.reduce((most, text) => Math.max(most, textWidth(shorten(text), style)), 0);
}

export function shorten(text: string, longest = LONGEST): string {
  return text.length > longest ? `${text.slice(0, longest - 1)}…` : text;
}

/** `x` is where the text starts, ends or has its middle, and `y` is the middle of its height. */
export function label(whole: string, style: TextStyle, x: number, y: number, align: Label["align"] = "start"): Label {
  const text = shorten(whole);
  const [width, height] = [textWidth(text, style), FONTS[style].size];
  const left = align === "start" ? x : x - (align === "end" ? width : width / 2);
  return { text, style, align, x: left, y: y - height / 2, width, height };
}

/** Breaks at spaces into lines of about `columns` characters, and ends with an ellipsis if they are too few. */
export function wrap(text: string, columns: number, mostLines: number): string[] {
  const lines: string[] = [];
  for (const word of text.trim().split(/\s+/)) {
    const last = lines.length - 1;
    if (last >= 0 && lines[last].length + 1 + word.length <= columns) lines[last] += ` ${word}`;
    else lines.push(word);
  }
  return lines.length > mostLines ? [...lines.slice(0, mostLines - 1), `${lines[mostLines - 1]} …`] : lines;
}
