import { test } from "vitest";
import { diskFiles } from "../../cli/disk.ts";
import { bundledMachines } from "../../machines/catalog.ts";
import { drawn, eventually, view } from "./harness.ts";
import { moment, step } from "./page.ts";

test("every bundled machine opens from the gallery, is drawn, and steps", async () => {
  const page = await view();
  for (const { name } of bundledMachines(diskFiles)) {
    await page.locator(`a[href$="=${name}"]`).click();
    await eventually(() => page.title()).toContain(name);
    await drawn(page);
    const cycle = async () => Number(/\d+/.exec(await moment(page))[0]);
    const start = await cycle();
    await step(page, "cycle", 2);
    await eventually(cycle).toBe(start + 2);
    await page.goBack();
  }
}, 600_000);
