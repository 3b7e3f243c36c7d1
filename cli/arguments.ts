// Parsers for option values, and help text. What they refuse is a wrong call, with exit status 2.
import { type Command, InvalidArgumentError } from "commander";

/** A whole number from 0 up, written as `2000`, `1_000_000`, `0x100` or `1e9`. */
export function parseCount(text: string): number {
  const digits = text.replaceAll("_", "");
  const count = /^(\d+(\.\d+)?(e\d+)?|0x[\da-f]+)$/i.test(digits) ? Number(digits) : Number.NaN;
  if (!Number.isSafeInteger(count)) throw new InvalidArgumentError("Give a whole number, such as 2000.");
  return count;
}

/** Adds one `NAME=VALUE` to those given before it. */
export function parseSetting(text: string, earlier: Record<string, string> = {}): Record<string, string> {
  const match = /^\s*(\w+)\s*=\s*(\S.*)$/s.exec(text);
  if (!match) throw new InvalidArgumentError("Write it as NAME=VALUE, such as N=16.");
  return { ...earlier, [match[1]]: match[2] };
}

export function takesOut(command: Command): Command {
  return command.option("-o, --out <file>", "write to this file, not to standard output");
}

/** Each example is what follows `latchwork`. */
export function addExamples(command: Command, ...examples: string[]): Command {
  return command.addHelpText("after", `\nExamples:\n${examples.map((line) => `  latchwork ${line}`).join("\n")}`);
}
