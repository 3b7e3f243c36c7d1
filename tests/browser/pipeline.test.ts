import { join } from "node:path";
import { expect, test } from "vitest";
import { scratch } from "../support/cli.ts";
import { drawn, eventually, expectAccessible, view } from "./harness.ts";
import { moment, panel, show, step } from "./page.ts";

const PROGRAM = `main: lui $s0, 0x1001
  sw $s0, 0($s0)
  lw $t0, 32($s0)
  addi $t1, $t0, 1
  b main
`;

test("a click in the pipeline diagram goes to its cycle, and the schematic and the cache follow", async () => {
  const program = scratch({ "p.s": PROGRAM })("p.s");
  const page = await view("mips-pipe", program, "--set", "DCACHE_SIZE=32", "--set", "DCACHE_PENALTY=1");
  await drawn(page);
  await step(page, "cycle", 8);
  await eventually(() => moment(page)).toMatch(/^Cycle 9\b/);
  const notes = () => page.getByRole("region", { name: "This cycle" }).innerText();

  await page.locator('.cell.stall[data-cycle="8"]').first().click();
  await eventually(notes).toMatch(/In cycle 8.*lw \$t0, 32\(\$s0\) misses in the data cache/s);

  await page.locator('.cell[data-cycle="3"]').first().click();
  await eventually(() => moment(page)).toMatch(/^Cycle 3\b/);
  expect(await page.locator(".forwarding .halo").count()).toBe(0);
  await page.locator('.cell[data-cycle="4"]').first().click();
  await eventually(() => page.locator('[data-stage="EX"]').textContent()).toBe("EX: sw $s0, 0($s0)");
  expect(await page.locator(".forwarding .halo").count()).toBe(1);
  await expectAccessible(page);

  await page.locator('.cell[data-cycle="7"]').first().click();
  const cache = await show(page, "Cache");
  await eventually(() => cache.innerText()).toMatch(
    /tag 0x0800801.*index 0.*offset 0.*the line at 0x10010000, which is written back.*0 of 2.*dirty victim/s,
  );
  await expectAccessible(page);
});

test("a declared table marks the tag that is on the bus", async () => {
  const page = await view(join(import.meta.dirname, "../machines/toolchain/stations.lw"));
  await drawn(page);
  await step(page, "cycle", 2);
  await eventually(() => panel(page, "Tables").locator(".matches").allInnerTexts()).toEqual(["Load2"]);
  await expectAccessible(page);
});
