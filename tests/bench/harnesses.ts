// C++ drivers for Verilator. They evaluate the model no more often than the work needs, and use none of its timing.
import { exportModules, HOST } from "../../compiler/formats/verilog/export.ts";
import type { Fixture } from "../../compiler/formats/verilog/fixture.ts";
import { placeModule } from "../../compiler/formats/verilog/module.ts";
import type { Netlist } from "../../compiler/netlist.ts";
import type { VerilatorBuild } from "../conformance/peers.ts";

const FLAGS = ["-O3", "--x-assign", "fast", "--x-initial", "fast", "--noassert", "--no-timing", "-DLW_NO_TESTBENCH"];

function build(top: string, verilog: string, body: string): VerilatorBuild {
  const main = `#include <cstdio>
#include <cstdlib>
#include <cstring>
#include "Vtop.h"
int main(int, char** argv) {
  const uint64_t steps = strtoull(argv[1], nullptr, 10);
  Vtop& top = *new Vtop;
${body}
}
`;
  return { files: { "design.v": verilog, "main.cpp": main }, flags: [...FLAGS, "--top-module", top], optimise: "-O2" };
}

/** Prints what `sim --random` does. The ports are packed into words in Verilog, where Verilator optimises that too. */
export function signatureHarness(netlist: Netlist): VerilatorBuild {
  const { text, moduleOf } = exportModules(netlist);
  const { name, wires } = moduleOf(netlist.top);
  const used = { stimulus: 0, response: 0 };
  const next = (word: keyof typeof used, width: number) => {
    used[word] += width;
    return `${word}[${used[word] - width} +: ${width}]`;
  };
  const dut = placeModule(name, "dut", [
    ...wires.inputs.map(({ name, nets }): [string, string] => [
      name,
      name === "clk" ? name : next("stimulus", nets.length),
    ]),
    ...wires.outputs.map(({ name, nets }): [string, string] => [name, next("response", nets.length)]),
  ]);
  const [inputs, outputs] = [used.stimulus, used.response].map((bits) => Math.ceil(bits / 32));
  const ports = `input clk, input [${32 * inputs - 1}:0] stimulus, output [${used.response - 1}:0] response`;
  const clocked = netlist.inputs.some((input) => input.name === "clk");
  return build(
    "harness",
    `${text}\nmodule harness(${ports});\n${dut}\nendmodule\n`,
    `  uint32_t s = 1, h = 0, in[${inputs}], out[${outputs}] = {};
  for (uint64_t row = 0; row < steps; row++) {
    for (uint32_t& word : in) { s ^= s << 13; s ^= s >> 17; s ^= s << 5; word = s; }
    memcpy(&top.stimulus, in, sizeof in);
    top.clk = 0;
    top.eval();
    memcpy(out, &top.response, sizeof top.response);
    for (uint32_t word : out) h = h * 31 + word;
    ${clocked ? "top.clk = 1; top.eval();" : ""}
  }
  printf("%08x\\n", h);`,
  );
}

/** Does what the program's own test bench does: one evaluation for each moment at which a clock changes. */
export function programHarness(verilog: string, { schedule, clocks }: Fixture): VerilatorBuild {
  const cycles = schedule.map((edges, i) => {
    const steps = edges.map(
      ({ clock, level, wait }) => `top.${clocks[clock]} = ${level};${wait > 0 ? " top.eval();" : ""}`,
    );
    return `case ${i}: ${steps.join(" ")} break;`;
  });
  return build(
    HOST,
    // Verilator is twice as fast on latches in this form. It risks a race, which would show as a different result.
    verilog
      .replace(/always @\((?!posedge)[^;]*?\)\s+if/g, "always @* if")
      .replace(/^/, "/* verilator lint_off BLKANDNBLK */\n"),
    `  auto turn = [&] { top.serve = 1; top.eval(); top.serve = 0; top.eval(); };
  top.limit = steps;
  top.eval();
  turn();
  while (!top.stopped) {
    switch (top.cycle++ % ${schedule.length}) { ${cycles.join("\n")} }
    if (top.attention) turn();
  }
  turn();`,
  );
}
