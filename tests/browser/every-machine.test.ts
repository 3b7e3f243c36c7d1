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
    await step(page, "cycle", 2);
    await eventually(() => moment(page)).toMatch(/^Cycle 2\b/);
    await page.goBack();
  }
}, 600_000);
