import type { Terminal } from "./terminal.ts";

/** Tells of something that is no fault, on standard error. */
export function note(terminal: Terminal, text: string): void {
  terminal.err(`latchwork: note: ${text}\n`);
}
