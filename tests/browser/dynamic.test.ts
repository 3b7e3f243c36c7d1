import { expect, test } from "vitest";
import { drawn, eventually, view } from "./harness.ts";
import { show, step } from "./page.ts";

test("a tag on the common data bus is marked in every place that waits for it", async () => {
  const page = await view("dlx-tomasulo");
  await drawn(page);
  const tables = await show(page, "Tables");
  await step(page, "cycle", 7);
  // The second load is on the bus. Two stations and both halves of F4 wait for it.
  await eventually(() => tables.locator(".matches").allInnerTexts()).toEqual(Array(5).fill("Load2"));
  expect(await tables.innerText()).toMatch(/Mult2\s+Yes\s+divd\s+4\s+Mult1/);
});
