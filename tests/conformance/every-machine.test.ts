// What every bundled machine must do, each with its own example.
import { describe, expect, test } from "vitest";
import { diskFiles as files } from "../../cli/disk.ts";
import { flatten } from "../../compiler/flatten.ts";
import { lower } from "../../compiler/lower.ts";
import { bundledMachines, loadDesign } from "../../machines/catalog.ts";
import { fitDesign, targetOf } from "../../machines/dialects.ts";
import { Computer } from "../../machines/toolchain/computer.ts";
import { Debugger } from "../../machines/toolchain/debugger.ts";
import { examplePath, readProgram } from "../../machines/toolchain/object-code.ts";
import { latchwork, scratch } from "../support/cli.ts";
import { illegibleViews } from "../support/legibility.ts";
import { checkAgainstExport, summaryOf } from "./peers.ts";

/** Every example halts well before this. */
const MOST_CYCLES = 100_000;

function start(netlist, engine) {
  const target = targetOf(netlist);
  const computer = new Computer(target, {
    program: readProgram(files, examplePath(target), target),
    input: "",
    engine,
  });
  expect(computer.simulator.engine).toBe(engine);
  return computer;
}

const stateOf = (computer) => [computer.console.text, ...summaryOf(computer)];

function stateAtHalt(netlist) {
  const computer = start(netlist, "cycle");
  computer.run(MOST_CYCLES);
  expect(computer.stop?.reason).toBe("halt");
  return stateOf(computer);
}

describe.each(bundledMachines(files).map(({ name }) => name))("%s", (name) => {
  const design = fitDesign((set) => loadDesign(name, { files, set }));
  const netlist = flatten(design);

  test("halts, and rewinds to the same states", () => {
    const session = new Debugger(start(netlist, "cycle"));
    session.run(3);
    const early = stateOf(session.computer);
    expect(session.run(MOST_CYCLES).reason).toBe("halt");
    const last = stateOf(session.computer);
    expect(last).not.toEqual(early);
    session.seekCycle(3);
    expect(stateOf(session.computer)).toEqual(early);
    session.run(MOST_CYCLES);
    expect(stateOf(session.computer)).toEqual(last);
  });

  test("runs to the same halt on the event engine, in its Verilog export, and as gates", () => {
    const expected = stateAtHalt(netlist);
    expect(stateOf(checkAgainstExport(netlist, { cycles: MOST_CYCLES }))).toEqual(expected);
    expect(stateAtHalt(flatten(lower(design, { gates: [""] })))).toEqual(expected);
  });

  test("is drawn with every connection, and nothing overlapping", async () => {
    expect(await illegibleViews(netlist, [""])).toEqual([]);
  });

  test("is copied by `new`, with a test that passes", async () => {
    const path = scratch();
    expect(await latchwork("new", path("mine"), "--from", name)).toMatchObject({ status: 0, stderr: "" });
    expect(await latchwork("test", path("mine/mine.lw"))).toMatchObject({ status: 0, stderr: "" });
  });
});
