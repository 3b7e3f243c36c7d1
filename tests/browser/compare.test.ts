import { expect, test } from "vitest";
import { drawn, expectAccessible, view } from "./harness.ts";

test("one program is compared on three machines", async () => {
  const page = await view("mips-single");
  await drawn(page);
  await page.getByRole("tab", { name: "Compare" }).click();
  await page.getByLabel("Machines, each").fill("mips-single\nmips-multi\nmips-pipe FORWARDING=false");
  await page.getByRole("button", { name: "Run on each" }).click();
  const cpi = await page.getByRole("row", { name: /^CPI/ }).innerText();
  const [single, multi, pipe] = cpi.match(/[\d.]+/g).map(Number);
  expect([single, multi > 3, pipe > 1 && pipe < multi]).toEqual([1, true, true]);
  await expectAccessible(page);
});
