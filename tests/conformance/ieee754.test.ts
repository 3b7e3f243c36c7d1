import { readdirSync, readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { diskFiles as files } from "../../cli/disk.ts";
import { calculate, operationNamed, unitFor } from "../../machines/parts/fpu/unit.ts";
import { createSimulator } from "../../runtime/simulate.ts";
import { decode } from "../reference/ieee754.ts";
import { sharedPath } from "../support/shared.ts";

const DATA = sharedPath("data/ieee754/");
const units = new Map();

/** Cases are [a, b, result, flags]. All NaNs count as equal. */
function mismatches(name, mode, cases, options) {
  const operation = operationNamed(name);
  const key = JSON.stringify([name, options]);
  if (!units.has(key)) units.set(key, createSimulator(unitFor(operation, { files, ...options })));
  const outcomes = [...calculate(units.get(key), operation, mode, cases)];
  expect(outcomes).toHaveLength(cases.length);
  const isNan = (bits) => decode(bits, operation.to).nan;
  return cases.filter(([, , result, flags], i) => {
    const found = outcomes[i];
    return found.flags !== Number(flags) || (found.result !== result && !(isNan(result) && isNan(found.result)));
  });
}

const dividers = (name) => (name.endsWith("div") ? ["recurrence", "newton"] : ["recurrence"]);

describe("TestFloat", () => {
  const paths = ["testfloat", "testfloat-directed"].flatMap((folder) =>
    readdirSync(DATA + folder).map((name) => `${folder}/${name}`),
  );

  test("has its 20 files", () => expect(paths).toHaveLength(20));

  test.each(paths)("%s", (path) => {
    const [, name, mode] = /\/(f\d+_[a-z]+)_r(\w+)\./.exec(path);
    const lines = gunzipSync(readFileSync(DATA + path))
      .toString()
      .trim()
      .split("\n");
    const cases = lines.map((line) =>
      line
        .trim()
        .split(" ")
        .map((field) => BigInt(`0x${field}`)),
    );
    expect(cases).toHaveLength(mode === "near_even" ? 23_232 : 11_616);
    for (const divider of dividers(name))
      expect(mismatches(name, mode.replace("Mag", "_mag"), cases, { divider }).slice(0, 3)).toEqual([]);
  });
});

test("FPgen, with tininess before rounding, but for the 766 lines that need traps or omit a flag", () => {
  const SPECIAL = { Zero: 0, Inf: 0x7f800000, Q: 0x7fc00000, S: 0x7fa00000 };
  const bitsOf = (text) => {
    const [, hidden, fraction, exponent] = /([01])\.(\w{6})P(.+)/.exec(text) ?? [];
    const magnitude = hidden
      ? hidden * (Number(exponent) + 127) * 2 ** 23 + Number.parseInt(fraction, 16)
      : SPECIAL[text.replace(/^[+-]/, "")];
    return BigInt(magnitude + (text[0] === "-" ? 2 ** 31 : 0));
  };
  const groups = new Map();
  let excluded = 0;
  for (const file of readdirSync(`${DATA}fpgen`)) {
    for (const line of readFileSync(`${DATA}fpgen/${file}`, "latin1").split("\n")) {
      const [, op, mode, traps = "", a, b, result, raised = ""] =
        /^b32(\S+) (\S+) (?:([a-z]+) )?(\S+) (\S+) -> (\S+)(?: (\w+))?/.exec(line) ?? [];
      if (!op) continue;
      const trapped = [..."uo"].some((flag) => traps.includes(flag) && raised.replace(/[vw]/, "u").includes(flag));
      if (trapped || result === "#" || (a === "Q" && b === "S")) {
        excluded++;
        continue;
      }
      const flags = [..."xuozi"].reduce((sum, flag, i) => sum | (raised.replace(/[vw]/, "u").includes(flag) << i), 0);
      const key = `f32_${{ "+": "add", "-": "sub", "*": "mul", "/": "div" }[op]} ${{ "=0": "near_even", 0: "min_mag", ">": "max", "<": "min" }[mode]}`;
      if (!groups.has(key)) groups.set(key, []);
      groups.get(key).push([bitsOf(a), bitsOf(b), bitsOf(result), flags]);
    }
  }
  expect([[...groups.values()].flat().length, excluded]).toEqual([21_347, 766]);
  for (const [key, cases] of groups) {
    const [name, mode] = key.split(" ");
    for (const divider of dividers(name))
      expect(mismatches(name, mode, cases, { divider, tininess: "before" }).slice(0, 3), key).toEqual([]);
  }
});
