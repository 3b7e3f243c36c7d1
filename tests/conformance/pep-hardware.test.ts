import { describe, expect, test } from "vitest";
import { diskFiles } from "../../cli/disk.ts";
import { flatten } from "../../compiler/flatten.ts";
import { lower } from "../../compiler/lower.ts";
import { loadDesign } from "../../machines/catalog.ts";
import { latchwork, scratch } from "../support/cli.ts";
import { sharedText } from "../support/shared.ts";
import { checkAgainstExport } from "./peers.ts";

const CHAPTER = sharedText("specs/pep9-organization-and-caches.txt");

function listingOf(figure: string): string {
  const start = CHAPTER.search(new RegExp(`^[#* ]*FIGURE ${figure.replace(".", "\\.")}\\**\\s*$`, "m"));
  return CHAPTER.slice(start).split("```")[1];
}

/** A listing's live test and those in its comments, each as a file of its own. */
function filesOf(listing: string): string[] {
  const unit = /^(?:\/\/ )?(Unit(?:Pre|Post):.*\n)/gm;
  const tests = Array.from(listing.matchAll(unit), ([, line]) => line).join("");
  return tests.split(/(?<=UnitPost.*\n)/).map((one) => one + listing.replace(unit, ""));
}

async function run(text: string, engine = "cycle") {
  const path = scratch({ "figure.pepcpu": text })("figure.pepcpu");
  const { status, stdout } = await latchwork("run", "pep9-cpu", path, "--json", "--engine", engine);
  return { status, ...JSON.parse(stdout) };
}

describe("the textbook's control sequences", () => {
  test.each([
    ["12.5", 7, 1],
    ["12.7", 5, 1],
    ["12.9", 4, 1],
    ["12.10", 8, 2],
    ["12.11", 2, 4],
    ["12.12", 18, 2],
    ["12.14", 2, 3],
    ["12.20", 6, 1],
    ["12.21", 3, 1],
    ["12.23", 10, 1],
  ])("Figure %s passes in %i cycles", async (figure, cycles, tests) => {
    const files = filesOf(listingOf(figure).replace("C=8; Cck", "C=8; LoadCk"));
    expect(files).toHaveLength(tests);
    for (const [i, file] of files.entries())
      for (const engine of i === 0 ? ["cycle", "event"] : ["cycle"])
        expect(await run(file, engine)).toMatchObject({ status: 0, cycles, output: expect.stringMatching(/^Passed/) });
  });

  test("the scan of Figure 12.21 has CCk for LoadCk, which its unit test catches", async () => {
    const { status, diagnostics } = await run(listingOf("12.21"));
    expect(status).toBe(1);
    expect(diagnostics).toMatchObject([{ message: "expected IR to be 0x120000, but it is 0x000000" }]);
  });
});

describe("Icarus runs the export alike", () => {
  const PROGRAM = {
    "twice.pep": "DECI n,d\nLDWA n,d\nASLA\nSTWA n,d\nDECO n,d\nSTOP\nn: .BLOCK 2\n.END\n",
  };

  test("pep9 as gates, with DECI and DECO", () => {
    const design = lower(loadDesign("pep9", { files: diskFiles }), { gates: [""] });
    const computer = checkAgainstExport(flatten(design), { program: scratch(PROGRAM)("twice.pep"), input: "-7\n" });
    expect([computer.stop?.reason, computer.console.text]).toEqual(["halt", "-14"]);
  });

  test("pep9-cpu", () => {
    expect(checkAgainstExport("pep9-cpu").console.text).toMatch(/^Passed/);
  });
});
