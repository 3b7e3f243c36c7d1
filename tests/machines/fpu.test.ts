import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { diskFiles as files } from "../../cli/disk.ts";
import { compileFile } from "../../compiler/compile.ts";
import { flatten } from "../../compiler/flatten.ts";
import { known } from "../../compiler/logic.ts";
import { decimalBits, decimalText } from "../../machines/parts/fpu/notation.ts";
import { calculate, FPU_PATH, operationNamed, unitFor } from "../../machines/parts/fpu/unit.ts";
import { createSimulator } from "../../runtime/simulate.ts";
import { DOUBLE, ieee, MODES, SINGLE } from "../reference/ieee754.ts";
import { latchwork, scratch } from "../support/cli.ts";
import { seeded } from "../support/seeded.ts";

/** The first few operands on which the netlist and exact arithmetic differ. */
function disagreements(name, rows, options = {}, modes = MODES) {
  const operation = operationNamed(name);
  const simulator = createSimulator(unitFor(operation, { files, ...options }));
  const { op, from = operation.to, to = from } = operation;
  const wrong = [];
  for (const mode of modes) {
    let row = 0;
    for (const found of calculate(simulator, operation, mode, rows)) {
      const [a, b] = rows[row++];
      const wanted = ieee(op, a, b, from, mode, { to, tininess: options.tininess });
      if (found.result !== wanted.result || found.flags !== wanted.flags) wrong.push({ mode, a, b, found, wanted });
    }
    expect(row).toBe(rows.length);
  }
  return wrong.slice(0, 3);
}

/** Favours the ends of the exponent's range, the integers' range, and long runs of ones or zeros. */
function awkward(below, { exponent, fraction }) {
  const top = 2 ** exponent;
  const field = [below(3), top - 1 - below(3), top / 2 - 4 + below(38), top / 2 - 152 + below(30), below(top)][
    below(5)
  ];
  const noise = (BigInt(below(2 ** 26)) << 26n) | BigInt(below(2 ** 26));
  const run = (1n << BigInt(below(fraction + 1))) - 1n;
  const digits = BigInt.asUintN(fraction, [noise, noise | run, noise & ~run, run, ~run][below(5)]);
  return (BigInt(below(2) * top + (field & (top - 1))) << BigInt(fraction)) | digits;
}

describe("a format of 4 exponent bits and 3 fraction bits is right for all operands", () => {
  const all = Array.from({ length: 256 }, (_, i) => BigInt(i));
  const pairs = all.flatMap((a) => all.map((b) => [a, b]));

  test.each([["add"], ["sub"], ["mul"], ["div"], ["div", { divider: "newton" }]])(
    "%s %o, in every mode",
    (op, options = {}) => {
      expect(disagreements(`e4f3_${op}`, pairs, options)).toEqual([]);
    },
  );

  test.each([["eq"], ["lt"], ["le"], ["mul", { tininess: "before" }]])("%s %o", (op, options = {}) => {
    expect(disagreements(`e4f3_${op}`, pairs, options, ["near_even"])).toEqual([]);
  });

  test.each(["e4f3_sqrt", "e4f3_to_f32", "e4f3_to_e3f2"])("%s", (name) => {
    expect(
      disagreements(
        name,
        all.map((a) => [a]),
      ),
    ).toEqual([]);
  });
});

test.each(["cycle", "event"])(
  "the two-format unit, dividing over several cycles, is right on the %s engine",
  (engine) => {
    const netlist = flatten(compileFile(FPU_PATH, { files, set: { CYCLES: "8" } }));
    const simulator = createSimulator(netlist, { engine });
    const set = (name, value) => simulator.poke(netlist.signal(name).nets, known(BigInt(value)));
    const ops = [...netlist.signal("op").type.members.keys()];
    const below = seeded(7);
    for (let i = 0; i < (engine === "cycle" ? 3300 : 220); i++) {
      const [op, narrow, mode] = [i % ops.length, below(2), below(4)];
      const [format, other] = narrow ? [SINGLE, DOUBLE] : [DOUBLE, SINGLE];
      const a = awkward(below, format);
      const b = below(4) === 0 ? a ^ BigInt(below(8)) : awkward(below, format);
      for (const [name, value] of Object.entries({ op, narrow, rounding: mode, a, b, start: 1 })) set(name, value);
      if (ops[op] === "div" || ops[op] === "sqrt") {
        simulator.tick();
        set("start", 0);
        simulator.tick(6 + below(3));
      }
      simulator.settle();
      const [result, flags] = ["result", "flags"].map((name) => simulator.peek(netlist.signal(name).nets));
      const wanted = ieee(ops[op], a, b, format, MODES[mode], { to: ops[op] === "convert" ? other : format });
      expect([ops[op], a, b, result, flags]).toEqual([
        ops[op],
        a,
        b,
        known(wanted.result),
        known(BigInt(wanted.flags)),
      ]);
    }
  },
);

test("decimal text is read and written as JavaScript does for doubles", () => {
  const view = new DataView(new ArrayBuffer(8));
  const property = fc.property(fc.double({ noNaN: true, noDefaultInfinity: true }), (n) => {
    view.setFloat64(0, n);
    const bits = view.getBigUint64(0);
    expect(Number(decimalText(bits, DOUBLE))).toBe(n);
    if (n !== 0) expect(decimalBits(String(n), DOUBLE)).toBe(bits);
  });
  fc.assert(property, { seed: 3, numRuns: 200 });
  expect(["1e999999999", "-1e-999999999", ".", "1e"].map((text) => decimalBits(text, SINGLE))).toEqual([
    0x7f800000n,
    0x80000000n,
    undefined,
    undefined,
  ]);
});

describe("latchwork fp", () => {
  test("explains an addition", async () => {
    const { stdout } = await latchwork("fp", "f32_add", "1.5", "0x3dcccccd");
    expect(stdout).toMatch(
      /Unpack.*b moves right by 4.*Normalise.*guard bits 11, sticky bit 1.*add 1.*0x3fcccccd = 1\.6\n +flags +inexact/s,
    );
  });

  test.each([
    [["f64_div", "1", "-3", "--divider", "newton"], /seed.*1: d × A.*3: A\(2 - d × A\).*= -0\.3333333333333333\n/s],
    [["f32_mul", "0:11111110:1", "2", "--round", "minMag"], /the largest number.*0x7f7fffff.*overflow, inexact/s],
    [["f32_sub", "inf", "inf"], /special case.*= nan\n +flags +invalid/s],
    [["f64_to_f32", "1e-45"], /subnormal.*0x00000001.*underflow, inexact/s],
    [["f32_to_i32", "-2.5"], /exactly half.*value +-2\n/s],
    [["i32_to_f32", "16777217"], /exactly half.*= 16777216\n/s],
    [["f32_sqrt", "2"], /root +1\.0110101.*= 1\.4142135\n/s],
    [["f32_le", "-0", "0"], /equal.*value +1\n/s],
  ])("%j", async (args, wording) => {
    expect((await latchwork("fp", ...args)).stdout).toMatch(wording);
  });

  test("prints TestFloat's lines for a file", async () => {
    const path = scratch({ v: "3f800000 40400000 0 0\r\n\r\n# note\r\n3F800000\t00000000" })("v");
    const { stdout } = await latchwork("fp", "f32_div", "--round", "min", "--vectors", path);
    expect(stdout).toBe("3F800000 40400000 3EAAAAAA 01\n3F800000 00000000 7F800000 08\n");
  });

  test("refuses what it cannot read", async () => {
    const path = scratch({ v: "3f800000 3f800000\n3f800000 1.5\n" })("v");
    expect(await latchwork("fp", "f32_add", "--vectors", path)).toMatchObject({
      status: 1,
      stdout: "",
      stderr: expect.stringMatching(/v:2:10: error: this is not a hex/),
    });
    expect(await latchwork("fp", "f32_ad", "1", "2")).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("`f32_add`?"),
    });
    expect(await latchwork("fp", "f32_add", "1", "0x100000000")).toMatchObject({ status: 1 });
    expect(await latchwork("fp", "f32_add", "1")).toMatchObject({ status: 2 });
  });
});
