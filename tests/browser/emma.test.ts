import { test } from "vitest";
import { drawn, eventually, view } from "./harness.ts";
import { editor, panel, runAtFullSpeed, step, valueField } from "./page.ts";

test("EMMA's microword is decoded, and editing one changes the result", async () => {
  const page = await view("emma1-exercise");
  const microcode = panel(page, "Microcode");
  const field = (name: string) => eventually(() => microcode.locator(`[data-field="${name}"] b`).innerText());
  const r2 = () => eventually(() => valueField(page, "r2").innerText());
  await drawn(page);
  await step(page, "cycle", 8);
  await eventually(() => microcode.locator('[aria-current="true"] code').innerText()).toContain("000000E0");
  await field("alu.load_a").toBe("1");
  await field("alu.to_bus2").toBe("0");
  await field("function").toBe("add");
  await runAtFullSpeed(page, "Halted");
  await r2().toBe("0x00000005");

  // With the literal on BUS2 as well, LD R2 5 loads 5 + 5.
  await microcode.locator('[data-address="33"]').dblclick();
  await editor(page).getByText("000000E0", { exact: true }).dblclick();
  await page.keyboard.insertText("200000E0");
  await r2().toBe("0x0000000a");
});
