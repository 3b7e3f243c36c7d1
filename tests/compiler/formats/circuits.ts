// Small netlists in each format, and ways to run and to damage them.
import { expect } from "vitest";
import { diskFiles } from "../../../cli/disk.ts";
import { flatten } from "../../../compiler/flatten.ts";
import { formatLogic, known } from "../../../compiler/logic.ts";
import { LatchworkError } from "../../../hdl/diagnostics.ts";
import { overlayFiles } from "../../../hdl/files.ts";
import { loadDesign } from "../../../machines/catalog.ts";
import { applyRows, isClocked } from "../../../runtime/rows.ts";
import { createSimulator } from "../../../runtime/simulate.ts";
import { seeded } from "../../support/seeded.ts";

export function imported(path: string, text: string, top?: string) {
  return flatten(loadDesign(path, { files: overlayFiles(diskFiles, { [path]: text }), top }));
}

/** Each row has a number for every input but `clk`. Returns the outputs, one string for each row. */
export function outputsFor(netlist, rows: number[][], engine = "event") {
  const nets = (ports) => ports.map((port) => port.nets);
  const inputs = nets(netlist.inputs.filter(({ name }) => name !== "clk"));
  const values = rows.map((row) => row.map((value) => known(BigInt(value))));
  const results = applyRows(createSimulator(netlist, { engine }), inputs, nets(netlist.outputs), values, {
    pulse: isClocked(netlist),
  });
  return Array.from(results, (row) =>
    row.map((value, i) => formatLogic(value, netlist.outputs[i].nets.length)).join(" "),
  );
}

/** Each diagnostic's first line and its help. */
export function faultsOf(path: string, text: string, top?: string) {
  try {
    imported(path, text, top);
  } catch (error) {
    if (error instanceof LatchworkError) return error.message.split("\n").filter((line) => /^\S|help:/.test(line));
    throw error;
  }
  return [];
}

/** Drops, repeats and swaps tokens. Each result must run, or be refused with advice. */
export function expectToSurviveDamage(path: string, text: string, rounds: number) {
  const tokens = text.match(/[\w$.]+|\s+|./g);
  const outcomes = { ran: 0, refused: 0 };
  for (let seed = 0; seed < rounds; seed++) {
    const below = seeded(seed);
    const damaged = [...tokens];
    for (let count = 1 + below(2); count > 0; count--) {
      const at = below(damaged.length);
      // A token of the same kind keeps the syntax, and so reaches the checks behind it.
      const alike = tokens.filter(
        (token) => /^\d/.test(token) === /^\d/.test(damaged[at]) && /\w/.test(token) === /\w/.test(damaged[at]),
      );
      const swap = [alike[below(alike.length)]];
      damaged.splice(at, 1, ...[[], [damaged[at], damaged[at]], ["\0"], swap, swap, swap][below(6)]);
    }
    try {
      const simulator = createSimulator(imported(path, damaged.join("")), { engine: seed % 4 ? "event" : "cycle" });
      simulator.tick(2);
      outcomes.ran++;
    } catch (error) {
      if (!(error instanceof LatchworkError)) throw new Error(`seed ${seed}:\n${damaged.join("")}`, { cause: error });
      expect(
        error.diagnostics.every(({ message, help }) => help !== "" && !/undefined|NaN/.test(message + help)),
        error.message,
      ).toBe(true);
      outcomes.refused++;
    }
  }
  expect(Math.min(outcomes.ran, outcomes.refused)).toBeGreaterThan(rounds / 20);
}
