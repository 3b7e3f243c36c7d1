import { once } from "node:events";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { expect, onTestFinished, test } from "vitest";
import { latchwork, scratch } from "../support/cli.ts";
import { drawn, eventually, expectAccessible, view, visit } from "./harness.ts";
import { button, crumbs, dive, downloaded, editor, levelOf, openFiles, part, retype, setInput } from "./page.ts";

const FILES = {
  "top.lw": 'import "inner.lw"\n\nmodule Top {\n  in a, b\n  out y\n\n  inner = Inner(a, b)\n  y = inner.y\n}\n',
  "inner.lw": "module Inner {\n  in a, b\n  out y, z\n\n  y = and(a, b)\n  z = not(a)\n}\n",
};

test("a broken source shows its error in place, and once mended survives a reload, a file and a link", async () => {
  const page = await view(scratch(FILES)("top.lw"));
  await drawn(page);
  await page.getByLabel("Speed").selectOption("Full speed");
  await setInput(page, "a", "1");
  expect(await levelOf(page, "y")).toBe("0");

  await page.getByRole("combobox", { name: "File" }).selectOption("inner.lw");
  await retype(page, "y = and", "y = or(a, bb)");
  await eventually(() => page.getByRole("alert").innerText()).toMatch(/inner\.lw:5.*bb.*did you mean b\?/s);
  expect(await page.locator(".cm-lintRange-error").innerText()).toBe("bb");
  await expectAccessible(page);

  await retype(page, "y = or", "y = or(a, b)");
  await eventually(() => page.getByRole("alert").innerText()).toBe("");
  await eventually(() => levelOf(page, "y")).toBe("1");
  expect(await page.locator(".cm-lintRange-error").count()).toBe(0);

  await page.reload();
  await eventually(() => editor(page).innerText()).toContain("y = or(a, b)");
  await eventually(() => levelOf(page, "y")).toBe("1");

  const saved = await downloaded(page, "Project", "Save project");
  await button(page, "Project").click();
  await button(page, "Share as a link…").click();
  const link = await page.getByRole("textbox", { name: "Link" }).inputValue();
  await expectAccessible(page);

  // Another profile has none of this one's storage.
  const reader = await visit(link);
  await drawn(reader);
  await reader.getByRole("combobox", { name: "File" }).selectOption("inner.lw");
  await eventually(() => editor(reader).innerText()).toContain("y = or(a, b)");
  await reader.reload();
  await eventually(() => editor(reader).innerText()).toContain("y = or(a, b)");

  await reader.goto(link.slice(0, -9));
  await reader.getByText("This link is damaged or cut short").waitFor();
  await openFiles(reader, { [saved.name]: saved.buffer.toString().replaceAll("Top", "Renamed") });
  await reader.getByRole("heading", { name: "Renamed" }).waitFor();
});

test("a change on disk shows in the same place, and sets an edit aside without losing it", async () => {
  const pathOf = scratch(FILES);
  const page = await view(pathOf("top.lw"));
  await dive(page, "inner");
  await page.getByRole("combobox", { name: "File" }).selectOption("inner.lw");
  await retype(page, "z = not", "z = buf(a) // mine");

  writeFileSync(pathOf("inner.lw"), FILES["inner.lw"].replace("y = and(a, b)", "half = xor(a, b)\n  y = not(half)"));
  await part(page, "inner.half").waitFor();
  expect(await crumbs(page)).toEqual(["Top", "inner"]);
  expect(await editor(page).innerText()).not.toContain("mine");
  await button(page, "Use my edits").click();
  await eventually(() => editor(page).innerText()).toContain("// mine");
  await part(page, "inner.half").waitFor({ state: "detached" });
});

test("a written site runs from a folder of a plain static host, with its gallery", async () => {
  const pathOf = scratch(FILES);
  expect((await latchwork("view", pathOf("top.lw"), "--out", pathOf("www/course"))).status).toBe(0);
  const types = { js: "text/javascript", css: "text/css", svg: "image/svg+xml", html: "text/html" };
  const host = createServer(({ url = "" }, response) => {
    const path = pathOf(`www${url}`);
    if (!existsSync(path)) return response.writeHead(404).end();
    return response
      .writeHead(200, { "Content-Type": types[url.replace(/.*\./, "")] ?? "text/plain" })
      .end(readFileSync(path));
  });
  await once(host.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void host.close());

  const page = await visit(`http://127.0.0.1:${(host.address() as AddressInfo).port}/course/index.html`);
  await part(page, "inner").waitFor();
  await page.getByRole("link", { name: "Latchwork" }).click();
  await page.getByRole("link", { name: /^dlxj/ }).waitFor();
  await expectAccessible(page);
  await page.getByRole("link", { name: /^FullAdder/ }).click();
  await part(page, "cin").waitFor();
});
