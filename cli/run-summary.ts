// What `run` says once the run is over.
import { formatLogic, type Logic } from "../compiler/logic.ts";
import type { Diagnostic } from "../hdl/diagnostics.ts";
import type { Computer } from "../machines/toolchain/computer.ts";
import { counted, grouped } from "../machines/toolchain/notation.ts";
import { nameOf } from "../machines/toolchain/target.ts";
import { errorFields } from "./problems.ts";

export type Ending = "halt" | "limit" | "error" | "interrupt";

export function endingOf({ stop }: Computer, interrupted = false): Ending {
  return stop && stop.reason !== "input" ? stop.reason : interrupted ? "interrupt" : "limit";
}

export function progressOf({ cycles, instructions, wiring }: Computer): string {
  return counted(cycles, "cycle") + (wiring.retire ? `, ${counted(instructions, "instruction")}` : "");
}

export function statistics(computer: Computer, ending: Ending): string {
  const { cycles, instructions, stop } = computer;
  const status = stop?.reason === "halt" && stop.status !== 0 ? ` with status ${stop.status}` : "";
  const verb = { halt: `halted${status}`, limit: "stopped", error: "failed", interrupt: "was interrupted" }[ending];
  const ratio = instructions > 0 ? ` (CPI ${(cycles / instructions).toFixed(2)})` : "";
  const counts = Array.from(
    computer.counters,
    ([name, count]) => `${name} ${count === undefined ? "x" : grouped(count)}`,
  );
  const lines = [`${nameOf(computer.target)} ${verb} after ${progressOf(computer)}${ratio}`, counts.join(", ")];
  return lines.map((line) => line && `${line}\n`).join("");
}

/** For a circuit with no `machine`, whose outputs are all that there is to show. */
export function outputLines({ netlist, simulator }: Computer): string {
  return netlist.outputs
    .map(({ name, nets }) => `${name} = ${formatLogic(simulator.peek(nets), nets.length)}\n`)
    .join("");
}

export function limitReached(computer: Computer): Diagnostic {
  const { wiring, simulator } = computer;
  let help = "if it needs longer or is meant to run for ever, say for how long with --cycles N";
  if (!wiring.halt && wiring.services.length === 0)
    help = "the machine has no `halt` entry; add one, or give --cycles N";
  else if (simulator.peek(wiring.attention).unknown !== 0n)
    help = "the machine's `halt` or another event is unknown; reset the flip-flops behind it, or give them an `init`";
  const message = `the program has not halted within the default limit of ${counted(computer.cycles, "cycle")}`;
  return { code: "cycle-limit", message, help };
}

/** Written by hand because `JSON.stringify` has no way to print a 64-bit register exactly. */
function registerJson(registers: ReadonlyMap<string, Logic>): string {
  const fields = Array.from(
    registers,
    ([name, { value, unknown }]) => `${JSON.stringify(name)}:${unknown ? null : value}`,
  );
  return `{${fields.join(",")}}`;
}

export function resultJson(computer: Computer, ending: Ending, faults: readonly Diagnostic[], report?: string): string {
  const before = {
    machine: nameOf(computer.target),
    stop: ending === "interrupt" ? "limit" : ending,
    cycles: computer.cycles,
    instructions: computer.instructions,
    output: computer.console.text,
  };
  const after = {
    counters: Object.fromEntries(Array.from(computer.counters, ([name, count]) => [name, count ?? null])),
    report,
    ...(faults.length > 0 && errorFields(faults)),
  };
  const registers = `"registers":${registerJson(computer.registers)}`;
  return `${JSON.stringify(before).slice(0, -1)},${registers},${JSON.stringify(after).slice(1)}\n`;
}
