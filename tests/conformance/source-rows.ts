// Compares Verilog, as Icarus runs it, with what Yosys makes of it, as Latchwork runs that.
import { expect } from "vitest";
import { known, logicDigits } from "../../compiler/logic.ts";
import { createSimulator } from "../../runtime/simulate.ts";
import { icarus, throughYosys } from "./peers.ts";

interface Comparison {
  readonly rows: readonly bigint[];
  /** Each is a way for Yosys to treat the design. */
  readonly scripts: readonly string[];
  readonly readFlags?: string;
  /** More Verilog, for Icarus alone. */
  readonly models?: string;
  /** For messages: what each bit of `out` is. */
  readonly names?: readonly string[];
}

/** The module `top` has the ports `in` and `out`. Bits that Icarus finds unknown are skipped; returns the share that were not. */
export function compareWithSource(verilog: string, { rows, scripts, readFlags, models = "", names = [] }: Comparison) {
  const netlists = scripts.map((script) => throughYosys(verilog, script, readFlags));
  const [inputs, outputs] = ["in", "out"].map((port) => netlists[0].signal(port).nets.length);
  const steps = rows.map((row) => `in = ${inputs}'d${row}; #1 $display("%b", out);`);
  const bench = `module testbench; reg [${inputs - 1}:0] in; wire [${outputs - 1}:0] out; top dut(in, out);
    initial begin #1; ${steps.join("\n")} end endmodule`;
  const expected = icarus(`${models}\n${verilog}\n${bench}`).stdout.trimEnd().split("\n");
  expect(expected).toHaveLength(rows.length);

  for (const [i, netlist] of netlists.entries()) {
    for (const engine of ["event", "cycle"] as const) {
      const simulator = createSimulator(netlist, { engine });
      const differences = new Map<string, string>();
      for (const [row, value] of rows.entries()) {
        simulator.poke(netlist.signal("in").nets, known(value));
        simulator.settle();
        const actual = logicDigits(simulator.peek(netlist.signal("out").nets), outputs);
        for (const [at, digit] of Array.from(expected[row]).entries()) {
          const skipped = digit === "x" || (digit === "z" && simulator.engine === "cycle");
          const name = names[outputs - 1 - at] ?? `out[${outputs - 1 - at}]`;
          if (!skipped && actual[at] !== digit && !differences.has(name))
            differences.set(name, `${name} is ${actual[at]} in row ${row}`);
        }
      }
      expect([...differences.values()], `${scripts[i]}, on ${engine}`).toEqual([]);
    }
  }
  return expected.join("").replaceAll("x", "").length / (rows.length * outputs);
}
