import { test } from "vitest";
import { drawn, eventually, expectAccessible, view } from "./harness.ts";

test("the floating-point unit explains the operands typed into it", async () => {
  const page = await view("Fpu", "--set", "E=8", "--set", "F=23", "--set", "NARROW_F=0");
  await drawn(page);
  for (const [input, bits] of [
    ["a", "0x3fc00000"],
    ["b", "0x3dcccccd"],
  ]) {
    await page.locator(`[data-part="${input}"]`).click();
    await page.keyboard.press("Control+A");
    await page.keyboard.type(`${bits}\n`);
  }
  await page.getByRole("tab", { name: "Arithmetic" }).click();
  await eventually(() => page.locator(".arithmetic").innerText()).toMatch(/moves right by 4.*0x3fcccccd = 1\.6/s);
  await expectAccessible(page);
});
