import { expect, test } from "vitest";
import { drawn, eventually, expectAccessible, view } from "./harness.ts";
import { button, crumbs, editor, panel, step, valueField } from "./page.ts";

test("pep9-cpu lights its microinstruction, takes signals by hand, and opens its file", async () => {
  const page = await view("pep9-cpu");
  const microcode = panel(page, "Microcode");
  const field = (name: string) => microcode.locator(`[data-field$=".${name}"]`);
  const register = (name: string) => eventually(() => valueField(page, name).innerText());
  await drawn(page);
  await eventually(() => crumbs(page)).toEqual(["pep9-cpu", "data"]);
  await step(page, "cycle", 1);
  await eventually(() => microcode.locator('[aria-current="true"] code').innerText()).toMatch(/^2\. MemRead/);
  await eventually(() => field("C").locator("b").innerText()).toBe("11");

  // The same cycle, but with the complement, and into X.
  await button(page, "By hand").click();
  await field("ALU").locator("select").selectOption("10");
  await field("C").locator("input").fill("3");
  await page.keyboard.press("Enter");
  await expectAccessible(page);
  await button(page, "Clock").click();
  await register("x").toBe("0x00cb");
  await register("t1").toBe("0x00");

  await button(page, "By hand").click();
  await microcode.getByRole("button", { name: "Edit" }).click();
  await editor(page).waitFor();
  expect(await editor(page).innerText()).toContain("2. MemRead");
});
