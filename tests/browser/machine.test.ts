import { expect, test } from "vitest";
import { drawn, eventually, expectAccessible, view } from "./harness.ts";
import {
  button,
  crumbs,
  dive,
  moment,
  openFiles,
  panel,
  part,
  runAtFullSpeed,
  setValue,
  show,
  state,
  step,
  valueField,
} from "./page.ts";

const hex = (value: number) => `0x${value.toString(16).padStart(8, "0")}`;

test("DLXJ steps to its first display value, rewinds, and runs on to a breakpoint and its end", async () => {
  const page = await view("dlxj");
  const register = (name: string) => eventually(() => valueField(page, name).innerText());
  const current = () => panel(page, "Program").locator('[aria-current="true"] code').innerText();
  await drawn(page);

  // A load takes 6 cycles, three additions 4 each, and a store 5.
  await step(page, "instruction", 4);
  await eventually(current).toMatch(/^next: +sw\.i/);
  await register("display").toBe(hex(0));
  await step(page, "instruction", 1);
  await register("display").toBe(hex(1));
  expect(await moment(page)).toMatch(/^Cycle 23 /);
  await eventually(() => page.locator('[data-wire="display"]').first().textContent()).toContain(hex(1));
  await eventually(() => page.locator('[data-trace$=".state"]').textContent()).toContain("fetch");
  await expectAccessible(page);

  await step(page, "instruction", -2);
  await register("r3").toBe(hex(0));
  await register("display").toBe(hex(0));
  await page.getByLabel("Timeline").fill("23");
  await register("display").toBe(hex(1));

  // Gate timing takes over from here and hands back, with no restart.
  await button(page, "Gate timing").click();
  await step(page, "event", 3);
  await eventually(() => state(page)).toMatch(/^Paused/);
  await button(page, "Fast").click();
  await eventually(() => moment(page)).toMatch(/^Cycle 24 /);

  await button(page, "Breakpoint at 0020").click();
  await runAtFullSpeed(page, "At a breakpoint");
  await eventually(current).toMatch(/sub\.i/);
  await setValue(page, "r3", "banana");
  await page.getByText("banana is not a value for r3").waitFor();
  await page.getByLabel("New value of r3").fill("6");
  await page.keyboard.press("Enter");
  await register("r3").toBe(hex(6));
  await button(page, "Breakpoint at 0020").click();
  await runAtFullSpeed(page, "Halted");
  await show(page, "Console");
  await eventually(async () => (await page.getByRole("log").innerText()).trim().split("\n").map(Number)).toEqual([
    1, 1, 2, 3, 5, 8,
  ]);
  await eventually(async () => (await show(page, "Counters")).innerText()).toMatch(/stores\s+6/);

  await show(page, "Memory");
  await page.getByRole("combobox", { name: "Memory" }).selectOption("ram");
  await setValue(page, "10000004", "-2");
  await register("10000004").toBe("0xfffffffe");
  await button(page, "Dark theme").click();
  await expectAccessible(page);
  await button(page, "Back to the start").click();
  await register("10000004").toBe(hex(0));
});

test("a dive leads from DLXJ's top level to a gate of its ALU, and a reload comes back there", async () => {
  const page = await view("dlxj");
  await drawn(page);
  await openFiles(page, { "sum.asm": "add.i r1, r0, 12\r\nadd.i r2, r0, 10\r\nadd r3, r1, r2\r\ndone: j done\r\n" });
  await panel(page, "Program").getByText("add r3, r1, r2").waitFor();
  for (const path of ["core", "core.path", "core.path.alu", "core.path.alu.sum"]) await dive(page, path);

  // In the third cycle of `add` the ALU has 12 and 10, whose half sum is 6.
  await step(page, "cycle", 11);
  await part(page, "core.path.alu.sum.p").click();
  const details = () => panel(page, "Details").innerText();
  await eventually(details).toMatch(/XOR gate.*Value\s+0x00000006/s);

  await page.reload();
  await eventually(() => crumbs(page)).toEqual(["dlxj", "core", "path", "alu", "sum"]);
  await eventually(details).toMatch(/alu\.sum\.p\n.*Value\s+0x00000006/s);
  expect(await moment(page)).toMatch(/^Cycle 11 /);

  await page.keyboard.press("/");
  await page.keyboard.type("dest_bus");
  await page.keyboard.press("Enter");
  await eventually(() => crumbs(page)).toEqual(["dlxj", "core", "path"]);
  await eventually(details).toMatch(/dest_bus.*Value\s+0x00000016/s);
  await button(page, "Why?").click();
  await page.getByRole("region", { name: "Why" }).getByText("which is a clock").waitFor();

  await show(page, "State graph");
  await eventually(() => page.locator(".part.on text").allTextContents()).toEqual(["add"]);
});
