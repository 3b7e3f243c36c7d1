import { existsSync } from "node:fs";
import { expect, test } from "vitest";
import { diskFiles } from "../../cli/disk.ts";
import { bundledMachines } from "../../machines/catalog.ts";
import { INPUTS, WORKLOADS } from "./workloads.ts";

test("the benchmark has a program for every bundled machine", () => {
  const covered = Object.keys(WORKLOADS).filter((name) => existsSync(INPUTS + WORKLOADS[name].program));
  const bundled = bundledMachines(diskFiles).map(({ name }) => name);
  expect(covered.sort()).toEqual(bundled.sort());
});
