// The ways to run a netlist or a machine, on Latchwork's built command and on each peer.
import { readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { diskFiles } from "../../cli/disk.ts";
import { flatten } from "../../compiler/flatten.ts";
import { writeRandomBench } from "../../compiler/formats/verilog/row-testbench.ts";
import { loadDesign } from "../../machines/catalog.ts";
import { targetOf } from "../../machines/dialects.ts";
import { programBench } from "../../machines/testbench/program-testbench.ts";
import { readProgram } from "../../machines/toolchain/object-code.ts";
import type { Engine } from "../../runtime/simulator.ts";
import { buildIcarus, buildVerilator, cached, type VerilatorBuild, verilatorVersion } from "../conformance/peers.ts";
import { programHarness, signatureHarness } from "./harnesses.ts";
import type { Command, Side, Usage } from "./measure.ts";
import { designArguments, INPUTS, WORKLOADS } from "./workloads.ts";

export const ROOT = fileURLToPath(new URL("../../", import.meta.url));
export const PEERS = { event: "Icarus", cycle: "Verilator" };

export function latchwork(...args: (string | number)[]): Command {
  return [process.execPath, `${ROOT}dist/cli/main.js`, ...args.map(String)];
}

export function netlistOf(design: string, set?: Record<string, string>) {
  return flatten(loadDesign(design, { files: diskFiles, set }));
}

function onIcarus(verilog: string, count: string): Side["command"] {
  const path = cached(["icarus", verilog], (output) => buildIcarus(verilog, output));
  return (steps) => ["vvp", "-n", path, `+${count}=${steps}`];
}

function onVerilator(build: VerilatorBuild): Side["command"] {
  const path = cached([verilatorVersion(), build], (output) => buildVerilator(build, output));
  return (steps) => [path, String(steps)];
}

/** A run that fell back to the other engine says so, and would not be the case that was asked for. */
function refuseNotices({ stderr }: Usage) {
  if (stderr.includes("note:")) throw new Error(stderr);
}

export function circuitSides(path: string, engine: Engine): [ours: Side, peer: Side] {
  const netlist = netlistOf(path);
  const signature = (usage: Usage) => {
    refuseNotices(usage);
    return usage.stdout.trim();
  };
  const peer =
    engine === "event" ? onIcarus(writeRandomBench(netlist, 1), "rows") : onVerilator(signatureHarness(netlist));
  return [
    { command: (rows) => latchwork("sim", path, "--random", rows, "--engine", engine), signature },
    { command: peer, signature },
  ];
}

export function programPath(machine: string) {
  const { program, copies } = WORKLOADS[machine];
  if (!copies) return INPUTS + program;
  const text = readFileSync(INPUTS + program, "utf8").repeat(copies);
  return cached(text, (path) => writeFileSync(path, text));
}

/** The signature is the program's output, the instruction count, the registers and the counters. */
export function machineSides(machine: string, engine: Engine): [ours: Side, peer: Side] {
  const [design, path] = [designArguments(machine), programPath(machine)];
  const target = targetOf(netlistOf(design[0], WORKLOADS[machine].set));
  // There are no services to record, and each run gives its own limit.
  const { text, fixture } = programBench(target, { program: readProgram(diskFiles, path, target), cycles: 1 });
  const summary = (steps: number, { cycles, instructions, output, registers, counters }) => {
    if (cycles !== steps) throw new Error(`${path} stopped after ${cycles} of ${steps} cycles`);
    return JSON.stringify({ output, instructions, registers, counters });
  };
  const ours: Side = {
    command: (cycles) => latchwork("run", ...design, path, "--cycles", cycles, "--engine", engine, "--json"),
    signature(usage, steps) {
      refuseNotices(usage);
      return summary(steps, JSON.parse(usage.stdout));
    },
  };
  const peer: Side = {
    command: engine === "event" ? onIcarus(text, "cycles") : onVerilator(programHarness(text, fixture)),
    signature({ stdout, stderr }, steps) {
      const count = (name: string) => Number(new RegExp(`^${name} (\\d+)`, "m").exec(stderr)?.[1]);
      const [registers, counters] = ["register", "counter"].map((kind) => {
        const lines = stderr.matchAll(new RegExp(`^${kind} (.*) (\\S+)$`, "gm"));
        return Object.fromEntries(Array.from(lines, ([, name, value]) => [name, Number(value)]));
      });
      const counts = { cycles: count("cycles"), instructions: count("instructions") };
      return summary(steps, { ...counts, output: stdout, registers, counters });
    },
  };
  return [ours, peer];
}
