// Prints one measurement of the viewer in Chromium, as JSON: `speed ENGINE DESIGN PROGRAM PATH` or `opening DESIGN`.
import type { Page } from "playwright-core";
import { launchChromium, startViewer } from "../browser/chromium.ts";

const [WARM_MS, TIMED_MS] = [1500, 4000];

const drawn = (page: Page) =>
  page.locator('.canvas[aria-busy="false"] [data-part]').first().waitFor({ state: "attached" });

/** The cycle on show, and the time at which it appeared. */
const NEXT_CYCLE = `new Promise((seen) => {
  const shown = document.querySelector(".timeline strong");
  new MutationObserver(() => seen([Number(shown.textContent.replace(/\\D/g, "")), performance.now()]))
    .observe(shown, { characterData: true, childList: true, subtree: true });
})`;

async function speed(page: Page, engine: string, path: string) {
  await page.getByLabel("Find a wire or part").fill(path);
  await page.getByLabel("Find a wire or part").press("Enter");
  await page.locator(`[data-part="${path}"]`).waitFor();
  await page.getByRole("tab", { name: "Registers" }).click();
  if (engine === "event") {
    await page.getByRole("button", { name: "Gate timing" }).click();
    await page.getByRole("button", { name: "Gate timing", pressed: true }).waitFor();
  }
  await page.getByLabel("Speed").selectOption("Full speed");
  await page.getByRole("button", { name: "Run", exact: true }).click();
  await page.waitForTimeout(WARM_MS);
  const [first, from] = await page.evaluate<number[]>(NEXT_CYCLE);
  await page.waitForTimeout(TIMED_MS);
  const [last, to] = await page.evaluate<number[]>(NEXT_CYCLE);
  return ((last - first) * 1000) / (to - from);
}

/** The most CPU time, in milliseconds, for which the page's own thread could not answer the user. */
function longestTask(trace: Buffer) {
  const { traceEvents } = JSON.parse(String(trace));
  const threadOf = ({ pid, tid }) => `${pid} ${tid}`;
  const main = new Set(traceEvents.filter(({ args }) => args?.name === "CrRendererMain").map(threadOf));
  const tasks = traceEvents.filter((event) => event.tdur && main.has(threadOf(event)));
  if (tasks.length === 0) throw new Error("the trace holds no task of the page");
  return tasks.reduce((most, { tdur }) => Math.max(most, tdur / 1000), 0);
}

const [kind, ...args] = process.argv.slice(2);
const viewer = await startViewer(...(kind === "speed" ? args.slice(1, 3) : args));
const browser = await launchChromium();
try {
  const page = await browser.newPage({ viewport: { width: 1280, height: 720 } });
  page.setDefaultTimeout(120_000);
  await browser.startTracing(page, { categories: ["toplevel"] });
  await page.goto(viewer.url);
  await drawn(page);
  const drawnMs = await page.evaluate("performance.now()");
  const rate = kind === "speed" ? await speed(page, args[0], args[3]) : await page.waitForTimeout(WARM_MS);
  console.log(JSON.stringify({ rate, drawnMs, longestMs: longestTask(await browser.stopTracing()) }));
} finally {
  await browser.close();
  await viewer.stop();
}
