import { readFileSync } from "node:fs";
import { test } from "vitest";
import { drawn, eventually, view } from "./harness.ts";
import { button, editor, openFiles, panel, retype, runAtFullSpeed, step, valueField } from "./page.ts";

test("three-bus shows a timeframe's transfers, and runs an edited definition", async () => {
  const page = await view("three-bus");
  const microcode = panel(page, "Microcode");
  const lit = () => microcode.locator('[aria-current="true"] code').allInnerTexts();
  const sum = () => eventually(() => valueField(page, "r6").innerText());
  await drawn(page);

  // A spark is soon gone, so the page itself counts them.
  await page.evaluate(`new MutationObserver(() => {
    window.sparks ||= document.querySelectorAll(".transfer .spark").length;
  }).observe(document.body, { subtree: true, childList: true })`);
  await step(page, "cycle", 1);
  await eventually(() => page.evaluate("window.sparks")).toBe(1);
  await eventually(lit).toEqual(["1 * move_via_s1 PC A", "1 * inc_pc"]);
  await runAtFullSpeed(page, "Halted");
  await sum().toBe("0x0000001e");

  // With ADD as OR, each "square" is the number itself, and 4 | 3 | 2 | 1 is 7.
  await button(page, "Back to the start").click();
  await microcode.getByRole("button", { name: "Edit" }).click();
  await editor(page).waitFor();
  await retype(page, "alu_add true", "7 * alu_ro true");
  await page.getByText("expected an action, but found").first().waitFor();
  await retype(page, "alu_ro true", "7 * alu_or true");
  await page.getByText("expected an action, but found").first().waitFor({ state: "detached" });
  await runAtFullSpeed(page, "Halted");
  await sum().toBe("0x00000007");
});

test("an opened .def file defines instructions, and the program stays", async () => {
  const page = await view("three-bus");
  const standard = readFileSync(new URL("../../machines/three-bus/standard.def", import.meta.url), "utf8");
  await drawn(page);
  await openFiles(page, { "mine.def": standard.replace("alu_add true", "alu_or true") });
  await panel(page, "Microcode").getByText("alu_or true").nth(1).waitFor({ state: "attached" });
  await page.reload();
  await drawn(page);
  await runAtFullSpeed(page, "Halted");
  await eventually(() => valueField(page, "r6").innerText()).toBe("0x00000007");
});
