// Words that are cut or shifted in ways that random netlists seldom reach.
import { expect, test } from "vitest";
import { known, ones } from "../../../compiler/logic.ts";
import { CycleSimulator } from "../../../runtime/cycle/cycle-simulator.ts";
import { findPieces } from "../../../runtime/cycle/pieces.ts";
import { netlistOf } from "../../support/design.ts";
import { randomWord } from "../../support/random-netlist.ts";
import { seeded } from "../../support/seeded.ts";

test.each([
  [5, 1, 3],
  [20, 1, 7],
  [64, 1, 6],
  [100, 1, 7],
  [7, 8, 3],
  [8, 16, 3],
])("a mux picks one of %i neighbouring fields of %i bits, or 0 beyond them", (ways, width, selectBits) => {
  const netlist = netlistOf(`module M {
    in a: ${ways * width}, i: ${selectBits}
    out y: ${width} = mux(i, for w in 0..${ways}: a[w * ${width}..(w + 1) * ${width}])
  }`);
  const [simulator, below] = [new CycleSimulator(netlist), seeded(ways)];
  const [a, i, y] = ["a", "i", "y"].map((name) => netlist.signal(name).nets);
  const seen = new Uint32Array(1);
  for (let index = 0; index < 2 ** selectBits; index++) {
    const word = randomWord(below, a.length) & ones(a.length);
    simulator.poke(a, known(word));
    simulator.poke(i, known(BigInt(index)));
    simulator.port(y).read(seen);
    const expected = (word >> BigInt(index * width)) & ones(width);
    expect([BigInt(seen[0]), simulator.peek(y).value]).toEqual([expected, expected]);
  }
});

test("registers are cut between a bundle's fields, however far it has travelled", () => {
  const netlist = netlistOf(`module M {
    in clk, hold, a: 40, b: 40, c: 70
    out y: 150
    y = dff(first, clk)
    first = dff(hold ? y : cat(~c, ~b, ~a), clk)
  }`);
  const pieces = findPieces(netlist).get(netlist.drivers[netlist.signal("y").nets[0]]);
  expect(pieces.flat()).toEqual([0, 40, 40, 80, 80, 144, 144, 150]);
});
