import { describe, expect, it } from "vitest";
import { known } from "../../../compiler/logic.ts";
import { CycleSimulator } from "../../../runtime/cycle/cycle-simulator.ts";
import { Lanes } from "../../../runtime/cycle/lanes.ts";
import { applyRows } from "../../../runtime/rows.ts";
import { RandomSignature } from "../../../runtime/signature.ts";
import { netlistOf } from "../../support/design.ts";
import { randomNetlist, randomWord } from "../../support/random-netlist.ts";
import { seeded } from "../../support/seeded.ts";
import { eventSimulator } from "./lockstep.ts";

function randomSignature(simulator, rows: number) {
  const signature = new RandomSignature(simulator);
  signature.advance(rows);
  return signature.text;
}

const netsOf = (ports) => ports.map(({ nets }) => nets);

describe("128 rows at once", () => {
  it.each([0, 1, 2, 3, 4, 5])("give what the event engine gives row by row (seed %i)", (seed) => {
    const netlist = randomNetlist(seed, { clocking: "none", bitwise: true, cells: 14, widest: 70 });
    const [below, inputs, outputs] = [seeded(seed), netsOf(netlist.inputs), netsOf(netlist.outputs)];
    const [event, cycle] = [eventSimulator(netlist), new CycleSimulator(netlist)];
    expect(Lanes.of(cycle, [...inputs[0]], [...outputs[0]])).toBeDefined();

    const sliced = new RandomSignature(cycle);
    for (const rows of [1, 130, 69]) sliced.advance(rows);
    expect(sliced.text).toBe(randomSignature(event, 200));

    const [fixed, ...columns] = inputs;
    const word = ({ length }) => known(BigInt.asUintN(length, randomWord(below, length)));
    const [level, rows] = [word(fixed), Array.from({ length: 150 }, () => columns.map(word))];
    const [expected, actual] = [event, cycle].map((simulator) => {
      simulator.poke(fixed, level);
      return [...applyRows(simulator, columns, outputs, rows)];
    });
    expect(actual).toEqual(expected);
  });
});

describe("one row at a time", () => {
  it.each([0, 1, 2, 3])("gives one signature on both engines (seed %i)", (seed) => {
    const netlist = randomNetlist(seed, { widest: 48 });
    expect(randomSignature(new CycleSimulator(netlist), 40)).toBe(randomSignature(eventSimulator(netlist), 40));
  });

  it("follows the published generator and fold", () => {
    // From 1, xorshift gives 0x00042021, 0x04080601, 0x9dcca8c5 and 0x1255994f.
    const netlist = netlistOf("module Wire {\n in clk, a: 40\n out y: 40\n y = a + 0\n}");
    const expected = [0x0004_2021, 0x01, 0x9dcc_a8c5, 0x4f].reduce((hash, word) => (hash * 31 + word) % 2 ** 32, 0);
    expect(randomSignature(new CycleSimulator(netlist), 2)).toBe(expected.toString(16).padStart(8, "0"));
  });

  it("reads the outputs before the clock, and throws a fault at its own row", () => {
    const netlist = netlistOf('module Delay {\n in clk, d: 4\n out q: 4\n q = dff(d, clk)\n assert d != 9, "nine"\n}');
    const rows = [3n, 5n, 9n, 1n].map((value) => [known(value)]);
    const seen: bigint[] = [];
    const results = applyRows(new CycleSimulator(netlist), [netlist.inputs[1].nets], netsOf(netlist.outputs), rows, {
      pulse: true,
    });
    expect(() => {
      for (const [{ value }] of results) seen.push(value);
    }).toThrow("nine");
    expect(seen).toEqual([0n, 3n]);
  });

  it("names an output that floats", () => {
    const netlist = netlistOf("module Open {\n in a, e\n out y\n y = tri(a, enable: e)\n}");
    expect(() => randomSignature(new CycleSimulator(netlist), 10)).toThrow("`y` is unknown or floating in row 1");
  });
});
