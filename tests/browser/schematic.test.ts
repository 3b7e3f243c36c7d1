import { expect, test } from "vitest";
import { scratch } from "../support/cli.ts";
import { drawn, eventually, expectAccessible, view } from "./harness.ts";
import { button, crumbs, levelOf, part, state } from "./page.ts";

const TOY = `module Half { in a, b; out y; slow = not(a) after 4ns; y = and(slow, b) }
module Toy {
  in go, word: 8
  out y, next: 8
  half = Half(go, word[0])
  y = half
  next = word + 1
}
`;

test("a circuit can be driven, opened and dived into from the keyboard alone", async () => {
  const page = await view(scratch({ "toy.lw": TOY })("toy.lw"));
  await drawn(page);
  await page.getByLabel("Speed").selectOption("Full speed");
  const canvas = page.getByRole("application");
  const announced = () => canvas.getByRole("status").textContent();
  const valueOn = (path: string) => page.locator(`[data-wire="${path}"] .value`).textContent();
  /** Walks with the arrow keys, each time the way that the part lies. */
  async function walkTo(path: string) {
    const middleOf = async (id: string) => {
      const { x, y, width, height } = await part(page, id).locator(".body").boundingBox();
      return [x + width / 2, y + height / 2];
    };
    await canvas.press("Escape");
    await canvas.press("ArrowRight");
    for (let steps = 0; ; steps++) {
      const [at] = (await announced()).split(",");
      if (at === path) return;
      expect(steps).toBeLessThan(8);
      const [[x, y], [toX, toY]] = [await middleOf(at), await middleOf(path)];
      const across = Math.abs(toX - x) > Math.abs(toY - y);
      await canvas.press(across ? (toX > x ? "ArrowRight" : "ArrowLeft") : toY > y ? "ArrowDown" : "ArrowUp");
    }
  }

  await walkTo("word");
  await canvas.press("Enter");
  const field = page.getByLabel("Value of word");
  await field.fill("256");
  await field.press("Enter");
  expect(await field.evaluate((input: HTMLInputElement) => input.validationMessage)).toContain("does not fit");
  await field.fill("0b10_1001");
  await field.press("Enter");
  await eventually(() => valueOn("next")).toBe("0x2a");
  await eventually(() => levelOf(page, "y")).toBe("1");

  await walkTo("half");
  await canvas.press("o");
  await part(page, "half.slow").waitFor();
  await eventually(() => levelOf(page, "half.slow")).toBe("1");
  await expectAccessible(page);
  await canvas.press("o");
  await part(page, "half.slow").waitFor({ state: "detached" });
  await canvas.press("n");
  expect(await announced()).toMatch(/^(go|word\[0\]), data, 1 bit, [01]$/);

  await walkTo("next");
  await canvas.press("Enter");
  await eventually(() => crumbs(page)).toEqual(["Toy", "next"]);
  await eventually(() => valueOn("next.sum")).toBe("0x2a");
  await canvas.press("Backspace");
  await eventually(() => crumbs(page)).toEqual(["Toy"]);
});

test("in slow motion a change runs along its wire, and then its gate waits", async () => {
  const page = await view(scratch({ "toy.lw": TOY })("toy.lw"), "--top", "Half");
  await drawn(page);
  await eventually(() => levelOf(page, "slow")).toBe("1");
  await page.getByLabel("Speed").selectOption("3 ns/s");
  await page.evaluate(`seen = [];
    const look = () => ["a", "slow"].map((name) => document.querySelector('[data-wire="' + name + '"]').dataset.level).join("")
      + (document.querySelector(".change") ? " running" : document.querySelector(".delay") ? " waiting" : "");
    new MutationObserver(() => seen.at(-1) === look() || seen.push(look()))
      .observe(document.querySelector(".schematic svg"), { attributes: true, childList: true, subtree: true })`);
  await part(page, "a").click();
  await eventually(() => page.evaluate("seen.filter((one) => one !== '01')")).toEqual([
    "01 running",
    "11 waiting",
    "11 running",
    "10",
  ]);
  await eventually(() => state(page)).toBe("Paused");

  // The camera: a drag pans, and Fit undoes it.
  const place = () => part(page, "slow").boundingBox();
  const before = await place();
  const { x, y } = await page.getByRole("application").boundingBox();
  await page.mouse.move(x + 5, y + 5);
  await page.mouse.down();
  await page.mouse.move(x + 45, y + 5);
  await page.mouse.up();
  expect((await place()).x).toBeCloseTo(before.x + 40, 0);
  await button(page, "Fit").click();
  expect((await place()).x).toBeCloseTo(before.x, 0);
});
