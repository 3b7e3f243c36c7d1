// Runs the tools that Latchwork is compared with: Icarus Verilog, Verilator and Yosys.
import { deepStrictEqual, notStrictEqual } from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { createHash, randomUUID } from "node:crypto";
import {
  copyFileSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { diskFiles } from "../../cli/disk.ts";
import { libraryOf } from "../../compiler/compile.ts";
import { flatten } from "../../compiler/flatten.ts";
import { readYosys } from "../../compiler/formats/yosys/read.ts";
import { logicDigits } from "../../compiler/logic.ts";
import type { Netlist } from "../../compiler/netlist.ts";
import { loadDesign } from "../../machines/catalog.ts";
import { targetOf } from "../../machines/dialects.ts";
import { DEFAULT_CYCLES, type ProgramOptions, programBench } from "../../machines/testbench/program-testbench.ts";
import { Computer } from "../../machines/toolchain/computer.ts";
import { chooseProgram } from "../../machines/toolchain/object-code.ts";
import type { Program } from "../../machines/toolchain/program.ts";
import { sharedPath } from "../support/shared.ts";

export const NETLISTS = sharedPath("data/netlists/");

/** Builds are kept here between runs, each under a hash of all that went into it. */
const CACHE = join(tmpdir(), "latchwork-peers");
/** The C++ compiler takes minutes over the largest netlists. */
const TIME_LIMIT_MS = 1_800_000;

/** Output is read as Latin-1, so each character is one byte. A failure throws, with what the tool said. */
export function runTool(command: string, args: readonly string[], cwd?: string) {
  const { error, status, stdout, stderr } = spawnSync(command, args, {
    cwd,
    encoding: "latin1",
    maxBuffer: 1 << 30,
    timeout: TIME_LIMIT_MS,
    stdio: ["ignore", "pipe", "pipe"],
  });
  if (error)
    throw new Error(`cannot run ${command} (${error.message}); the peers are Debian's iverilog, verilator and yosys`);
  if (status !== 0) throw new Error(`${command} failed:\n${stderr.slice(0, 4000)}\n${stdout.slice(-2000)}`);
  return { stdout, stderr };
}

/** Calls `work` with a new folder that holds `files`, and removes it afterwards. */
export function inFolder<T>(files: Record<string, string>, work: (folder: string) => T): T {
  const folder = mkdtempSync(join(tmpdir(), "latchwork-peer-"));
  try {
    for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
    return work(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** The path of a file that `make` writes, unless one was made from the same `ingredients` before. */
export function cached(ingredients: unknown, make: (path: string) => void): string {
  const path = join(CACHE, createHash("sha256").update(JSON.stringify(ingredients)).digest("hex").slice(0, 24));
  if (existsSync(path)) return path;
  mkdirSync(CACHE, { recursive: true });
  const draft = `${path}.${randomUUID()}`;
  try {
    make(draft);
    renameSync(draft, path);
  } catch (error) {
    // Another test may have made the same meanwhile.
    rmSync(draft, { recursive: true, force: true });
    if (!existsSync(path)) throw error;
  }
  return path;
}

/** Compiles the module `testbench` into a file for `vvp`. */
export function buildIcarus(verilog: string, output: string) {
  inFolder({ "design.v": verilog }, (folder) =>
    runTool("iverilog", ["-s", "testbench", "-o", output, "design.v"], folder),
  );
}

/** Runs the module `testbench`. */
export function icarus(verilog: string) {
  return inFolder({}, (folder) => {
    buildIcarus(verilog, join(folder, "design.vvp"));
    return runTool("vvp", ["-n", "design.vvp"], folder);
  });
}

export interface VerilatorBuild {
  /** By name: Verilog, and any C++. */
  readonly files: Record<string, string>;
  readonly flags: readonly string[];
  /** For the C++ compiler, such as `-O2`. */
  readonly optimise: string;
}

/** With `shareRuntime`, Verilator's own library is compiled only once for these settings. */
export function buildVerilator({ files, flags, optimise }: VerilatorBuild, output: string, shareRuntime = true) {
  inFolder(files, (folder) => {
    runTool("verilator", ["--cc", "--exe", "--prefix", "Vtop", ...flags, ...Object.keys(files)], folder);
    const objects = join(folder, "obj_dir");
    const levels = ["FAST", "SLOW", "GLOBAL"].map((part) => `OPT_${part}=${part === "SLOW" ? "-O0" : optimise}`);
    const make = () => runTool("make", ["-f", "Vtop.mk", "VM_PARALLEL_BUILDS=0", ...levels], objects);
    if (shareRuntime) {
      const runtime = cached([verilatorVersion(), flags, optimise], (path) => {
        make();
        mkdirSync(path);
        for (const name of readdirSync(objects).filter((file) => /^verilated.*\.o$/.test(file))) {
          copyFileSync(join(objects, name), join(path, name));
        }
      });
      for (const name of readdirSync(runtime)) copyFileSync(join(runtime, name), join(objects, name));
    }
    make();
    copyFileSync(join(objects, "Vtop"), output);
  });
}

export function verilatorVersion() {
  return runTool("verilator", ["--version"]).stdout.trim();
}

/** Runs the module `testbench`. A warning is a failure, as it is for a user. */
export function verilator(verilog: string) {
  return inFolder({}, (folder) => {
    const flags = ["--main", "--timing", "--top-module", "testbench"];
    buildVerilator({ files: { "design.v": verilog }, flags, optimise: "-O0" }, join(folder, "design"));
    return runTool(join(folder, "design"), []);
  });
}

/** The JSON that Yosys writes after reading `verilog` and running `script`. */
function yosysJson(verilog: string, script: string, readFlags = "") {
  return inFolder({ "design.v": verilog }, (folder) => {
    runTool("yosys", ["-q", "-p", `read_verilog ${readFlags} design.v; ${script}; write_json design.json`], folder);
    return readFileSync(join(folder, "design.json"), "utf8");
  });
}

/** The same, imported. */
export function throughYosys(verilog: string, script: string, readFlags = ""): Netlist {
  const text = yosysJson(verilog, script, readFlags);
  return flatten({ top: readYosys({ path: "design.json", text }), elaborate: libraryOf(diskFiles) });
}

/** In hex, with `x` for a digit that has an unknown or floating bit. */
function verilogHex(digits: string) {
  const lead = digits.length % 4;
  const groups = [...(lead > 0 ? [digits.slice(0, lead)] : []), ...(digits.slice(lead).match(/..../g) ?? [])];
  return groups.map((bits) => (/[xz]/.test(bits) ? "x" : Number.parseInt(bits, 2).toString(16))).join("");
}

/** The summary that a program's test bench must print for this computer. */
export function summaryOf(computer: Computer) {
  const registers = computer.wiring.registers.map(
    (register) =>
      `register ${register.name} 0x${verilogHex(logicDigits(computer.readRegister(register), register.width))}`,
  );
  return [
    `stop ${computer.stop?.reason ?? "limit"}`,
    `cycles ${computer.cycles}`,
    `instructions ${computer.instructions}`,
    ...registers,
    ...Array.from(computer.counters, ([label, count]) => `counter ${label} ${count}`),
  ];
}

export interface ExportCheck extends Omit<ProgramOptions, "program"> {
  /** A path, or an assembled program. The default is the machine's example. */
  readonly program?: string | Program;
  /** Icarus, the default, is compared with the event engine. Verilator, whose build takes seconds, with the cycle engine. */
  readonly peer?: "icarus" | "verilator";
}

/**
 * Runs a program on a machine and on its export, and throws unless the output, the way of stopping, the cycles, the
 * registers and the counters all agree. `machine` is a netlist, a bundled name or a path. Returns the computer.
 */
export function checkAgainstExport(machine: string | Netlist, options: ExportCheck = {}) {
  const { peer = "icarus", input = "", cycles = DEFAULT_CYCLES, delays } = options;
  const target = targetOf(typeof machine === "string" ? flatten(loadDesign(machine, { files: diskFiles })) : machine);
  const program =
    typeof options.program === "object" ? options.program : chooseProgram(diskFiles, options.program, target, () => {});
  const computer = new Computer(target, { program, input, delays, engine: peer === "icarus" ? "event" : "cycle" });
  computer.run(cycles);
  notStrictEqual(computer.cycles, 0, "the machine did not start");

  const { stdout, stderr } = { icarus, verilator }[peer](programBench(target, { program, input, cycles, delays }).text);
  const summary = stderr
    .replace(/ 0x\w+$/gm, (value) => ` 0x${value.slice(3).replace(/[xz]/gi, "x")}`)
    .trimEnd()
    .split("\n");
  deepStrictEqual(
    { output: stdout, summary },
    { output: Buffer.from(computer.console.output).toString("latin1"), summary: summaryOf(computer) },
  );
  return computer;
}
