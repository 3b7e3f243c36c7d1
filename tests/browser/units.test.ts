import { expect, test } from "vitest";
import { drawn, eventually, view } from "./harness.ts";
import { show, step } from "./page.ts";

test.each([
  ["mips-ecnu", "ADDI R1, R0, #20", 2, 2],
  ["mips-umd", "div.s F6 F0 F2", 8, 6],
])("%s's tables show %s come and go", async (name, instruction, until, stays) => {
  const page = await view(name);
  await drawn(page);
  const tables = await show(page, "Tables");
  expect(await tables.innerText()).not.toContain(instruction);
  await step(page, "cycle", until);
  await eventually(() => tables.innerText()).toContain(instruction);
  await step(page, "cycle", stays);
  await eventually(() => tables.innerText()).not.toContain(instruction);
});
