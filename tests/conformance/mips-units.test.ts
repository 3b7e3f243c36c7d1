// mips-umd and mips-ecnu beside their courses' files, mips-fp beside SPIM, and all three beside their exports.

import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { readUnits } from "../../machines/mips-umd/unit-file.ts";
import { programOf } from "../machines/toolchain/examples.ts";
import { bytesOf, computerOf, machine, umdWith } from "../machines/units/machines.ts";
import { ecnuProgram, fpProgram, umdProgram, unitShapes, unitText } from "../machines/units/random-programs.ts";
import { pipelinedTrace } from "../reference/mips-ecnu.ts";
import { umdTrace } from "../reference/mips-umd.ts";
import { latchwork } from "../support/cli.ts";
import { sharedPath } from "../support/shared.ts";
import { checkAgainstExport } from "./peers.ts";

const COURSES = sharedPath("data/courses/");
const read = (path) => readFileSync(path, "utf8");

describe("mips-umd", () => {
  const units = `${COURSES}enee446/io_pipe.fu`;

  test.each(["simple", "cos"])("reproduces %s.io.out byte for byte, as the model does", async (name) => {
    const [source, expected] = [`${COURSES}enee446/${name}.s`, read(`${COURSES}enee446/${name}.io.out`)];
    const { stdout } = await latchwork("run", "mips-umd", source, "--units", units, "--report", "trace");
    expect(stdout.split("***")).toEqual(expected.split("***"));
    const image = bytesOf({ program: programOf(machine("mips-umd"), read(source)) });
    expect(umdTrace(image, readUnits({ path: units, text: read(units) })).text).toBe(expected);
  });

  test("agrees with its export, with random units", () => {
    const target = umdWith(unitText(unitShapes(5)));
    expect(checkAgainstExport(target.netlist, { program: programOf(target, umdProgram(5)) }).stop.reason).toBe("halt");
  });
});

describe("mips-ecnu", () => {
  /** As `diff -w -B` sees it. Florida's copies head a cycle `Cycle 1:`. */
  const squeezed = (text) =>
    text
      .replace(/Cycle (\d+):/g, "Cycle:$1")
      .replace(/[^\S\n]/g, "")
      .split("\n")
      .filter(Boolean);

  test.each([
    ["project1-sample/sample.txt", "disassembly", "project1-sample/disassembly.txt"],
    ["project1-sample/sample.txt", "unpipelined", "project1-sample/simulation.txt"],
    ["project1-sample/sample.txt", "simulation", "project1-sample/student_pipeline_simulation.txt"],
    ["project2-sample/sample.txt", "disassembly", "project2-sample/disassembly.txt"],
    ["project2-sample/sample.txt", "simulation", "project2-sample/simulation.txt"],
    ["jr-test/test1.txt", "disassembly", "jr-test/test1_dis.txt"],
    ["jr-test/test1.txt", "unpipelined", "jr-test/test1_sim.txt"],
    ["jr-test/test1.txt", "simulation", "jr-test/student_pipeline_simulation.txt"],
  ])("%s gives the report %s", async (input, report, output) => {
    const [path, expected] = [`${COURSES}ecnu/${input}`, squeezed(read(`${COURSES}ecnu/${output}`))];
    expect(squeezed((await latchwork("run", "mips-ecnu", path, "--report", report)).stdout)).toEqual(expected);
    if (report !== "simulation") return;
    const words = Array.from(read(path).match(/[01]{32}/g), (bits) => Number.parseInt(bits, 2));
    expect(squeezed(pipelinedTrace(words))).toEqual(expected);
  });

  test("agrees with its export", () => {
    const target = machine("mips-ecnu");
    expect(checkAgainstExport(target.netlist, { program: programOf(target, ecnuProgram(5)) }).stop.reason).toBe("halt");
  });
});

describe("mips-fp", () => {
  const target = machine("mips-fp");

  test.each([
    ["machines/mips-fp/programs/hazards.s", ""],
    ["machines/mips-fp/programs/pi.s", ""],
    ["tests/machines/units/programs/numbers.s", "2.75\n1234.5678\n"],
    ["tests/machines/units/programs/numbers.s", "  -3.5e1 and more\n-.001\n"],
  ])("%s prints what SPIM prints, given %j", (path, input) => {
    const computer = computerOf(target, read(path), { input });
    computer.run(20_000);
    const spim = execFileSync("spim", ["-file", path], { input, encoding: "utf8" });
    expect([computer.stop.reason, computer.console.text]).toEqual(["halt", spim.replace(/^[\s\S]*Loaded:.*\n/, "")]);
  });

  test("agrees with its export", () => {
    const program = programOf(target, fpProgram(5, 30));
    expect(checkAgainstExport(target.netlist, { program }).stop.reason).toBe("halt");
  });
});
