import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { logicDigits } from "../../compiler/logic.ts";
import { EventSimulator } from "../../runtime/event/event-simulator.ts";
import { Waveform } from "../../runtime/waveform.ts";
import { latchwork, scratch } from "../support/cli.ts";
import { netlistOf } from "../support/design.ts";
import { applyStimulus, INPUTS, randomGates } from "../support/random-gates.ts";
import { sharedPath } from "../support/shared.ts";
import { icarus, runTool } from "./peers.ts";

/** Each word's changes as `time value`, leaving out those that take no time. */
function changesInIcarus({ names, verilog, stimulus }, width) {
  const monitors = names.map((name) => `always @(${name}) $strobe("${name} %0d %b", $time, ${name});`);
  const start = names.map((name, i) => `${i < INPUTS ? `${name} <= 0;` : ""} $strobe("${name} 0 %b", ${name});`);
  const steps = stimulus.map(({ wait, input, digits }) => `#${wait} i${input} = ${width}'b${digits};`);
  const lines = ["module testbench;", ...verilog, ...monitors, "initial begin", ...start, ...steps, "end endmodule"];
  const changes = Object.fromEntries(names.map((name) => [name, []]));
  for (const line of icarus(lines.join("\n")).stdout.trim().split("\n")) {
    const [name, time, digits] = line.split(" ");
    if (!changes[name].at(-1)?.endsWith(` ${digits}`)) changes[name].push(`${time} ${digits}`);
  }
  return changes;
}

test.each([1, 3])("random gates %i wide with mixed delays agree with Icarus change for change", (width) => {
  const seen = new Set();
  for (let seed = 1; seed <= 40; seed++) {
    const circuit = randomGates(seed, width);
    const netlist = netlistOf(`module Random {\n${circuit.statements.join("\n")}\n}`);
    const simulator = new EventSimulator(netlist);
    const waveform = new Waveform(simulator);
    applyStimulus(simulator, circuit.stimulus);
    const expected = changesInIcarus(circuit, width);
    for (const name of circuit.names) {
      const { times, values } = waveform.trace(netlist.signal(name).nets);
      const changes = times.map((time, i) => `${time} ${logicDigits(values[i], width)}`);
      expect(changes, `seed ${seed}, ${circuit.statements.filter((line) => line.startsWith(name))}`).toEqual(
        expected[name],
      );
      if (name.startsWith("n")) for (const change of changes) seen.add(change.at(-1));
    }
  }
  expect([...seen].sort()).toEqual(["0", "1", "x", "z"]);
});

const HAZARD = sharedPath("examples/hazard.lw");

test("why traces the end of the example's glitch through the slow inverter to sel", async () => {
  const path = scratch({ "fall.csv": "sel a b\n1 1 1\n0 1 1\n" });
  const { stdout } = await latchwork("why", HAZARD, "y", "--at", "15ns", "--vectors", path("fall.csv"));
  expect(stdout).toMatch(/15 ns +y +0 -> 1.*13 ns +nsel +0 -> 1 +not\(sel\).*10 ns +sel +1 -> 0/s);
});

/** Each variable's changes by its path, whatever the codes and the order. */
function contentOf(vcd: string) {
  const [header, body] = vcd.split("$enddefinitions");
  const changes = new Map();
  let time = "";
  for (const [, mark, bit, word, code] of body.matchAll(/^(?:#(\d+)|(?:([01xz])|b([01xz]+) )(\S+))$/gm)) {
    time = mark ?? time;
    if (code) changes.set(code, `${changes.get(code) ?? ""} ${time}:${bit ?? word}`);
  }
  const path = [];
  const content = {};
  for (const [, scope, code, name] of header.matchAll(/\$scope module (\S+)|\$var \w+ \d+ (\S+) (\S+)|\$upscope/g)) {
    if (scope) path.push(scope);
    else if (code) content[[...path, name].join(".")] = changes.get(code);
    else path.pop();
  }
  return content;
}

test.each(["--engine=event", "--engine=cycle", "--gates"])(
  "vcd2fst keeps all of a VCD of DLXJ with %s",
  async (option) => {
    const path = scratch();
    const { status } = await latchwork("run", "dlxj", option, "--cycles", "30", "--vcd", path("run.vcd"));
    expect(status).toBe(0);
    expect(runTool("vcd2fst", [path("run.vcd"), path("run.fst")]).stderr).toBe("");
    const written = contentOf(readFileSync(path("run.vcd"), "latin1"));
    expect(written["Dlxj.clocks.phi2"]).toContain(" 2440000:1 2475000:0");
    expect(written["Dlxj.core.path.pc"]).toContain(`:${"1000".padStart(32, "0")}`);
    expect(contentOf(runTool("fst2vcd", [path("run.fst")]).stdout)).toEqual(written);
  },
);
