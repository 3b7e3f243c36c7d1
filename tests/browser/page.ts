// The viewer's controls, as a user finds them.
import type { Page } from "playwright-core";
import { drawn, eventually } from "./harness.ts";

export const button = (page: Page, name: string) => page.getByRole("button", { name, exact: true });
export const part = (page: Page, path: string) => page.locator(`[data-part="${path}"]`);
export const panel = (page: Page, name: string) => page.getByRole("tabpanel", { name, exact: true });
export const editor = (page: Page) => page.getByRole("textbox", { name: "Source text" });

export const levelOf = (page: Page, path: string) =>
  page.locator(`[data-wire="${path}"]`).first().getAttribute("data-level");
export const moment = (page: Page) => page.locator(".timeline .now").innerText();
export const state = (page: Page) => page.locator(".timeline .state").innerText();
export const crumbs = (page: Page) => page.getByRole("navigation").getByRole("button").allInnerTexts();

export async function show(page: Page, name: string) {
  await page.getByRole("tab", { name, exact: true }).click();
  return panel(page, name);
}

/** The text of a register, or of the memory word at an address. */
export const valueField = (page: Page, name: string) => page.locator(`button.value[aria-label^="${name}: "]`);

export async function setValue(page: Page, name: string, text: string) {
  await valueField(page, name).click();
  await page.getByLabel(`New value of ${name}`).fill(text);
  await page.keyboard.press("Enter");
}

export async function step(page: Page, unit: string, count: number) {
  await page.getByLabel("Step by").selectOption(unit);
  await button(page, count > 0 ? "Step forward" : "Step back").focus();
  for (let i = 0; i < Math.abs(count); i++) await page.keyboard.press("Enter");
}

export async function runAtFullSpeed(page: Page, until: string) {
  await page.getByLabel("Speed").selectOption("Full speed");
  await button(page, "Run").click();
  await eventually(() => state(page)).toBe(until);
  await button(page, "Run").waitFor();
}

export async function dive(page: Page, path: string) {
  await part(page, path).dblclick();
  await eventually(async () => (await crumbs(page)).at(-1)).toBe(path.split(".").at(-1));
  await drawn(page);
}

export async function setInput(page: Page, name: string, level: string) {
  await part(page, name).click();
  await eventually(() => levelOf(page, name)).toBe(level);
  await eventually(() => state(page)).toBe("Paused");
}

/** Types over the first line that holds `text`, keeping its indent. */
export async function retype(page: Page, text: string, line: string) {
  await editor(page).locator(".cm-line", { hasText: text }).first().click();
  await page.keyboard.press("End");
  await page.keyboard.press("Shift+Home");
  await page.keyboard.insertText(line);
}

export async function downloaded(page: Page, menu: string, item: string, within = page.locator("body")) {
  const waiting = page.waitForEvent("download");
  await within.getByRole("button", { name: menu, exact: true }).click();
  await button(page, item).click();
  const file = await waiting;
  return { name: file.suggestedFilename(), buffer: Buffer.concat(await (await file.createReadStream()).toArray()) };
}

export async function openFiles(page: Page, files: Record<string, string | Buffer>) {
  const waiting = page.waitForEvent("filechooser");
  await page.keyboard.press("Control+o");
  const picked = Object.entries(files).map(([name, data]) => ({
    name,
    mimeType: "text/plain",
    buffer: Buffer.from(data),
  }));
  await (await waiting).setFiles(picked);
}
