import { describe, expect, test } from "vitest";
import { constant, emma, lockstep, randomProgram } from "./lockstep.ts";

const withSigns = (sizes) => [...new Set(sizes.flatMap((size) => [size, -size | 0]))];

function everyPair(lefts, rights, operation) {
  const lines = lefts.flatMap((left) => [
    ...constant("R1", left),
    ...rights.flatMap((right) => [
      ...constant("R2", right),
      `${operation} R3 R1 R2`,
      ...(operation !== "OP1" && right >= -32768 && right <= 32767 ? [`${operation}L R4 R1 ${right}`] : []),
    ]),
  ]);
  return [...lines, "STOP"];
}

describe.each(["emma1", "emma2"])("%s", (name) => {
  test.each([
    ["cycle", 6, 300],
    ["event", 2, 100],
  ])("runs random programs as the plain model does, on the %s engine", (engine, programs, blocks) => {
    for (let seed = 0; seed < programs; seed++) {
      const computer = lockstep(emma(name), randomProgram(seed + blocks, blocks, name === "emma2"), engine);
      expect(computer.instructions).toBeGreaterThan(blocks);
    }
  });
});

describe("emma2", () => {
  test.each(["MUL", "OP1"])("%s is right for every pair of signs, up to 32 bits", (operation) => {
    const values = withSigns([0, 1, 2, 7, 32767, 32768, 65535, 65536, 2 ** 31 - 1]).concat(-(2 ** 31));
    lockstep(emma("emma2"), everyPair(values, values, operation), "cycle");
  });

  test("DIV is right for every pair of signs, and at its limits", () => {
    const values = withSigns([1, 2, 3, 7, 100, 32767, 32768, 32769, 65535]).concat(-65536);
    expect(lockstep(emma("emma2"), everyPair([0, ...values], values, "DIV"), "cycle").instructions).toBeGreaterThan(
      1600,
    );
    lockstep(emma("emma2"), everyPair([-65536, 65535], [-1, 1, -65536, 65535], "DIV"), "event");
  });

  test.each(["DIV R1 R1 R0", "DIVL R1 R1 0"])("%s halts at microaddress 255, and writes nothing", (line) => {
    for (const engine of ["cycle", "event"]) {
      const computer = lockstep(emma("emma2"), ["LDL R1 -9", line, "LDL R1 1", "STOP"], engine);
      expect(computer.number(computer.netlist.signal("microcode.sequencer.address").nets)).toBe(255);
    }
  });

  test.each([65536, -65537])("DIV refuses %d on either side", (value) => {
    for (const line of ["DIV R3 R1 R2", "DIV R3 R2 R1"]) {
      const { stop } = lockstep(emma("emma2"), [...constant("R1", value), "LDL R2 3", line, "STOP"], "cycle");
      expect(stop.diagnostics[0].message).toMatch(/^division takes only -65536 to 65535 at address 0x4/);
    }
  });
});
