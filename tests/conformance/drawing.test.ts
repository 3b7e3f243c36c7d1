import { expect, test } from "vitest";
import { diskFiles } from "../../cli/disk.ts";
import { flatten } from "../../compiler/flatten.ts";
import { bundledMachines, loadDesign } from "../../machines/catalog.ts";
import { draw, illegibleViews, legibilityFaults, missingConnections } from "../support/legibility.ts";
import { sharedPath } from "../support/shared.ts";

function shared(path: string) {
  return flatten(loadDesign(sharedPath(path), { files: diskFiles }));
}

test.each(["adder", "hazard", "accumulator"])("every module of %s.lw is legible", async (name) => {
  expect(await illegibleViews(shared(`examples/${name}.lw`))).toEqual([]);
});

test.each(["iscas85/c6288", "itc99/b14"])("%s is drawn as a legible cone", async (name) => {
  const diagram = await draw(shared(`data/netlists/${name}.bench`), { radix: "hex" });
  expect(diagram.notice).toMatch(/^The logic around \w+: 28 of \d{4,} parts$/);
  expect(legibilityFaults(diagram)).toEqual([]);
});

test("the top level of each family's machines is legible", async () => {
  const seen = new Set();
  for (const { name } of bundledMachines(diskFiles)) {
    const design = loadDesign(name, { files: diskFiles });
    if (seen.has(design.top.name)) continue;
    seen.add(design.top.name);
    const netlist = flatten(design);
    const diagram = await draw(netlist, { radix: "hex" });
    expect.soft([...legibilityFaults(diagram), ...missingConnections(netlist, diagram)], name).toEqual([]);
  }
});
