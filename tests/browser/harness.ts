// A page on a server of the test's own. Any console error, and any request elsewhere, fails the test.
import axe from "axe-core";
import type { Browser, Page } from "playwright-core";
import { expect, onTestFinished } from "vitest";
import { launchChromium, startViewer } from "./chromium.ts";

const PATIENCE_MS = 60_000;

/** One for each test, since test files share this module and no hook outlasts them all. */
let browser: Promise<Browser> | undefined;

/** Opens an address in a new profile, at the smallest size that the viewer promises to fit. */
export async function visit(url: string): Promise<Page> {
  if (!browser) {
    const own = launchChromium();
    browser = own;
    onTestFinished(async () => {
      browser = undefined;
      await (await own).close();
    });
  }
  const context = await (await browser).newContext({ viewport: { width: 1280, height: 720 } });
  const faults: string[] = [];
  const { origin } = new URL(url);
  context.setDefaultTimeout(PATIENCE_MS);
  context.on("console", (message) => message.type() === "error" && faults.push(message.text()));
  context.on("weberror", (error) => faults.push(String(error.error())));
  context.on("request", (request) => new URL(request.url()).origin !== origin && faults.push(request.url()));
  onTestFinished(async () => {
    await context.close();
    expect(faults).toEqual([]);
  });
  const page = await context.newPage();
  // The first listener turns interception on, and takes a moment; a key pressed straight after it would be too early.
  page.on("filechooser", () => {});
  await page.goto(url);
  return page;
}

/** Serves `latchwork view ARGS` until the test ends, and opens it. */
export async function view(...args: string[]): Promise<Page> {
  const { url, stop } = await startViewer(...args);
  onTestFinished(async () => void (await stop()));
  return visit(url);
}

/** As `expect.poll`, with room for a busy machine. */
export function eventually<T>(read: () => Promise<T>) {
  return expect.poll(read, { timeout: PATIENCE_MS, interval: 30 });
}

export async function drawn(page: Page): Promise<void> {
  await page.locator('.canvas[aria-busy="false"] [data-part]').first().waitFor({ state: "attached" });
}

export async function expectAccessible(page: Page): Promise<void> {
  await page.evaluate(axe.source);
  const { violations } = (await page.evaluate(
    "axe.run({ resultTypes: ['violations'], preload: false })",
  )) as axe.AxeResults;
  const serious = violations.filter(({ impact }) => impact === "serious" || impact === "critical");
  expect(
    serious.flatMap(({ id, nodes }) => nodes.map(({ html, failureSummary }) => `${id}: ${html} ${failureSummary}`)),
  ).toEqual([]);
}
