import { expect, test } from "vitest";
import { eventually, expectAccessible, view } from "./harness.ts";
import { runAtFullSpeed, show, step } from "./page.ts";

test("Pep/9's variables follow a call, and the end of the program", async () => {
  const page = await view("pep9");
  const panel = await show(page, "Variables");
  const stack = async () => (await panel.getByLabel("Stack").allInnerTexts()).join().replace(/\s+/g, " ");
  await step(page, "instruction", 8);
  await eventually(stack).toMatch(/^Stack gcd FB87 0x\w+ \(return\) FB89 105 b FB8B 252 a main FB8D 0 result/);
  await expectAccessible(page);
  await runAtFullSpeed(page, "Halted");
  await eventually(stack).toBe("");
  expect(await panel.getByLabel("Globals").innerText()).toMatch(/0003\s+252\s+first/);
});
