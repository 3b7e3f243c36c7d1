// The part of a microinstruction that says where to go next.
import { fail, suggest } from "../../../hdl/diagnostics.ts";
import type { Line, Token } from "./tokens.ts";

/** A member of the control section's `Flow`. A jump or call without a label goes to the next microinstruction. */
export interface Destination {
  readonly flow: string;
  readonly label?: Token;
}

export interface Branch {
  readonly condition: string;
  readonly taken: Destination;
  readonly otherwise: Destination;
}

const NEXT: Destination = { flow: "jump" };
export const FALL_THROUGH: Branch = { condition: "Always", taken: NEXT, otherwise: NEXT };

const FLOWS = new Map([
  ["return", "return"],
  ["decodeaddrmode", "decode_mode"],
  ["decodeinstrspec", "decode_instruction"],
  ["stopcpu", "stop"],
  ["illegal", "illegal"],
]);

export function isFlow(key: string): boolean {
  return FLOWS.has(key);
}

export function startsBranch(line: Line): boolean {
  return ["goto", "if", "call"].includes(line.peek()) || isFlow(line.peek());
}

function readDestination(line: Line): Destination {
  const label = line.take(/^[a-z_]\w*$/, "a label", "name a label, `return`, a decoder, `StopCPU` or `Illegal`");
  const flow = FLOWS.get(label.key);
  return flow ? { flow } : { flow: "jump", label };
}

export function readBranch(line: Line, conditions: readonly string[]): Branch {
  if (line.accept("call")) {
    const label = line.take(/^[a-z_]\w*$/, "a label", "write `call LABEL`, or `call LABEL then LABEL`");
    const otherwise = line.accept("then") ? readDestination(line) : NEXT;
    if (otherwise.flow === "return")
      fail("bad-microcode", line.span, "calls do not nest", `write \`goto ${label.text}\`, whose return serves both`);
    return { condition: "Always", taken: { flow: "call", label }, otherwise };
  }
  if (line.accept("if")) {
    const { key, text, span } = line.take(/^[a-z_]/, "a condition", "write `if CONDITION LABEL else LABEL`");
    const help = (): string => suggest(text, conditions, `use one of ${conditions.join(", ")}`);
    const condition =
      conditions.find((name) => name.toLowerCase() === key) ??
      fail("unknown-name", span, `there is no condition \`${text}\``, help());
    const taken = readDestination(line);
    return { condition, taken, otherwise: line.accept("else") ? readDestination(line) : NEXT };
  }
  line.accept("goto");
  const taken = readDestination(line);
  return { condition: "Always", taken, otherwise: taken };
}
