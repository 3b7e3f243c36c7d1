import { expect, test } from "vitest";
import { scratch } from "../support/cli.ts";
import { sharedPath } from "../support/shared.ts";
import { drawn, eventually, expectAccessible, view } from "./harness.ts";
import { button, downloaded, editor, levelOf, moment, panel, part, setInput, step } from "./page.ts";

const HAZARD = sharedPath("examples/hazard.lw");

test("the glitch of hazard.lw can be watched, rewound, explained, measured and exported", async () => {
  const page = await view(HAZARD);
  await drawn(page);
  await page.getByLabel("Speed").selectOption("10 ns/s");
  for (const name of ["a", "b", "sel"]) await setInput(page, name, "1");
  expect(await levelOf(page, "y")).toBe("1");

  await page.evaluate(`seen = [];
    const y = document.querySelector('[data-wire="y"]');
    new MutationObserver(() => seen.at(-1) === y.dataset.level || seen.push(y.dataset.level)).observe(y, { attributes: true })`);
  await setInput(page, "sel", "0");
  await eventually(() => page.evaluate("seen.join('')")).toMatch(/^1?01$/);
  await page.locator('[data-trace="y"] .glitch').waitFor();

  // The file says that y is low from 2 to 5 ns after sel falls.
  const fell = Number(/[\d.]+/.exec(await moment(page))?.[0]) - 5;
  await step(page, "event", -3);
  await eventually(() => moment(page)).toBe(`at ${fell + 2} ns`);
  await eventually(() => levelOf(page, "y")).toBe("0");
  await part(page, "y$port").click();
  await button(page, "Why?").click();
  const causes = page.getByRole("region", { name: "Why" }).getByRole("listitem");
  await eventually(() => causes.allInnerTexts()).toEqual([
    expect.stringContaining(`y 1 → 0 at ${fell + 2} ns`),
    expect.stringContaining("and(a, sel)"),
    `sel 1 → 0 at ${fell} ns`,
  ]);
  await page.locator('.schematic[data-overlay="why"] .halo.marked').first().waitFor({ state: "attached" });
  await expectAccessible(page);

  await button(page, "A").click();
  await step(page, "event", 3);
  await eventually(() => levelOf(page, "y")).toBe("1");
  await button(page, "B").click();
  await page.getByText("A to B: 3 ns").waitFor();

  const waves = panel(page, "Waveforms");
  const vcd = String((await downloaded(page, "Export", "Waveforms as VCD", waves)).buffer);
  const code = /\$var wire 1 (\S+) y /.exec(vcd)?.[1];
  expect(vcd).toContain(`#${(fell + 2) * 1000}\n0${code}\n`);
  expect(vcd).toContain(`#${(fell + 5) * 1000}\n1${code}\n`);
  expect(String((await downloaded(page, "Export", "Waveforms as SVG", waves)).buffer)).toContain(">nsel</text>");
  const png = await downloaded(page, "Export", "Diagram as PNG", panel(page, "Schematic"));
  expect([png.name, png.buffer.toString("latin1", 1, 4)]).toEqual(["GlitchyMux.png", "PNG"]);

  await editor(page)
    .locator(".cm-line", { hasText: "nsel = not" })
    .click({ position: { x: 35, y: 8 }, modifiers: ["Control"] });
  await page.locator(".details h2", { hasText: /^nsel$/ }).waitFor();
});

test("names and program output are text, never markup", async () => {
  const pathOf = scratch({
    "<b>.bench": "INPUT(<i>&a)\nOUTPUT(<u>y)\n<u>y = NOT(<i>&a)\n",
    "printer.lw": `module Printer {
      in clk, reset
      out at: 2, letter: 8
      at = dff(at + 1, clk, reset: reset)
      letter = mux(at, 0x3c, 0x62, 0x3e, 0x21)
    }
    machine printer {
      top = Printer
      reset = reset
      halt = at == 3
      output screen = letter, when: !reset
    }`,
  });
  const netlist = await view(pathOf("<b>.bench"));
  await eventually(() =>
    netlist.locator("[data-trace]").evaluateAll((all) => all.map((one) => one.dataset.trace)),
  ).toEqual(["<i>&a", "<u>y"]);
  await drawn(netlist);
  expect(await netlist.locator("b, i, u").count()).toBe(0);

  const printer = await view(pathOf("printer.lw"));
  await drawn(printer);
  await step(printer, "cycle", 4);
  await eventually(() => printer.getByRole("log").innerText()).toBe("<b>!");
});
