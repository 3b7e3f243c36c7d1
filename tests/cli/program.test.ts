import { chmodSync, existsSync, readdirSync, readFileSync, statSync, truncateSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { createOutputFile, writeWhole } from "../../cli/output-file.ts";
import { runInSlices } from "../../cli/progress.ts";
import { ClosedPipe } from "../../cli/terminal.ts";
import { latchwork, latchworkWith, recordingTerminal, scratch } from "../support/cli.ts";

const INVERTERS = "module Invert {\n  param N = 2\n  in a: N\n  out y: N\n\n  y = not(a)\n}\n";

describe("calls", () => {
  test("every command has help with examples, and is in the manual", async () => {
    const { status, stdout } = await latchwork("--help");
    const names = Array.from(stdout.split(/Commands:|Examples:/)[1].matchAll(/^ {2}(\w+)/gm), ([, name]) => name);
    expect(status).toBe(0);
    expect(names).toEqual(expect.arrayContaining(["list", "check", "fmt", "sim"]));
    const manual = readFileSync(new URL("../../docs/commands.md", import.meta.url), "utf8");
    for (const name of names.filter((name) => name !== "help")) {
      expect((await latchwork("help", name)).stdout).toMatch(new RegExp(`Examples:\n {2}latchwork ${name}`));
      expect(manual).toMatch(new RegExp(`\`${name}[ \`]`));
    }
  });

  test.each([
    [[], "Usage: latchwork"],
    [["chek"], "Did you mean check?"],
    [["check"], "missing required argument 'design'"],
    [["check", "a.lw", "--set", "N"], "NAME=VALUE"],
    [["sim", "a.lw"], "--vectors FILE or --random N"],
    [["sim", "a.lw", "--random", "many"], "Give a whole number"],
    [["sim", "a.lw", "--random", "1", "--vectors", "v"], "cannot be used with"],
    [["sim", "a.lw", "--random", "1", "--engine", "fast"], "event, cycle"],
  ])("%j is a wrong call", async (args, words) => {
    expect(await latchwork(...args)).toEqual({ status: 2, stdout: "", stderr: expect.stringContaining(words) });
  });

  test("with --json, errors are JSON", async () => {
    const path = scratch({ "a.lw": "module M {\n  in a b\n}\n" });
    const wrongInput = await latchwork("check", path("a.lw"), "--json");
    expect(wrongInput).toMatchObject({ status: 1, stderr: "" });
    expect(JSON.parse(wrongInput.stdout).diagnostics).toMatchObject([
      { code: "syntax", severity: "error", file: path("a.lw"), line: 2, column: 8 },
    ]);
    const wrongCall = await latchwork("check", "--json");
    expect(wrongCall).toMatchObject({ status: 2, stderr: "" });
    expect(JSON.parse(wrongCall.stdout).diagnostics).toMatchObject([{ code: "wrong-call" }]);
  });

  test("a closed pipe ends quietly, and an internal fault has no stack trace", async () => {
    const failing = (error) => ({
      out() {
        throw error;
      },
    });
    expect(await latchworkWith(failing(new ClosedPipe()), "list")).toMatchObject({ status: 0, stderr: "" });
    const { status, stderr } = await latchworkWith(failing(new TypeError("oops")), "list");
    expect(status).toBe(1);
    expect(stderr).toMatch(/^latchwork: error: internal fault: oops.*\n {2}help: .*\n$/);
  });
});

describe("list", () => {
  test("names the machines and the parts", async () => {
    const machines = JSON.parse((await latchwork("list", "--json")).stdout);
    expect(machines).toContainEqual(expect.objectContaining({ name: "dlxj", about: expect.stringContaining("DLX") }));
    expect((await latchwork("list")).stdout).toMatch(/^Machines:\n.* {2}dlxj .*Library parts:\n {2}[A-Z]/s);
  });
});

describe("check", () => {
  test("reports a design's size and ports", async () => {
    const path = scratch({ "a.lw": INVERTERS });
    expect((await latchwork("check", path("a.lw"))).stdout).toBe(
      "Invert is ok (instances: 0, cells: 1, memories: 0)\n",
    );
    const { stdout } = await latchwork("check", path("a.lw"), "--set", "N=4 + 1", "--json");
    expect(JSON.parse(stdout)).toMatchObject({ top: "Invert", inputs: [{ name: "a", width: 5 }], diagnostics: [] });
  });

  test.each([
    ["none.lw", "there is no file"],
    ["folder.lw", "is a folder"],
    ["a.v", "have Yosys convert it"],
    ["huge.lw", "is over 256 MiB"],
  ])("explains %s", async (name, words) => {
    const path = scratch({ "folder.lw/a": "", "a.v": "", "huge.lw": "" });
    if (name === "huge.lw") truncateSync(path(name), 2 ** 28 + 1);
    expect(await latchwork("check", path(name))).toMatchObject({ status: 1, stderr: expect.stringContaining(words) });
  });

  test("looks at the modules that the top does not use, and takes a file of types", async () => {
    const path = scratch({ "a.lw": `module Spare {\n  out y\n}\n${INVERTERS}`, "types.lw": "enum E { a, b }" });
    expect(await latchwork("check", path("a.lw"))).toMatchObject({ status: 1, stderr: expect.stringContaining(":2:") });
    expect(await latchwork("check", path("types.lw"))).toMatchObject({ status: 0, stderr: "" });
  });

  test("suggests a bundled name", async () => {
    expect((await latchwork("check", "dlxjj")).stderr).toContain("did you mean `dlxj`?");
  });
});

describe("fmt", () => {
  test("rewrites good files, keeps Windows line ends, and leaves a bad file alone", async () => {
    const untidy = INVERTERS.replaceAll(" = ", "=");
    const path = scratch({ "bad.lw": "module {", "a.lw": untidy, "b.lw": untidy.replaceAll("\n", "\r\n") });
    const read = (name) => readFileSync(path(name), "utf8");
    expect(await latchwork("fmt", "--check", path("a.lw"))).toMatchObject({
      status: 1,
      stdout: `${path("a.lw")} is not formatted\n`,
    });
    expect(read("a.lw")).toBe(untidy);
    const names = ["bad.lw", "a.lw", "b.lw"];
    expect(await latchwork("fmt", ...names.map(path))).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("bad.lw:1:"),
    });
    expect(names.map(read)).toEqual(["module {", INVERTERS, INVERTERS.replaceAll("\n", "\r\n")]);
    expect((await latchwork("fmt", "--check", path("a.lw"), path("b.lw"))).status).toBe(0);
  });
});

describe("output files", () => {
  test("appear whole or not at all, and keep their permissions", () => {
    const path = scratch({ a: "old" });
    chmodSync(path("a"), 0o640);
    const { mode } = statSync(path("a"));
    const file = createOutputFile(path("a"));
    file.write("x".repeat(200_000));
    expect(readFileSync(path("a"), "utf8")).toBe("old");
    file.discard();
    expect(readdirSync(path())).toEqual(["a"]);
    writeWhole(createOutputFile(path("a")), "new");
    expect([readFileSync(path("a"), "utf8"), statSync(path("a")).mode]).toEqual(["new", mode]);
    expect(() => createOutputFile(path("none/a"))).toThrow("its folder does not exist");
    expect(existsSync(path("none"))).toBe(false);
  });
});

test("long work shows progress on a terminal, and clears it when Ctrl-C stops it", async () => {
  const { terminal, stderr, interrupt } = recordingTerminal({ interactive: true });
  const advance = () => {
    if (stderr() !== "") interrupt();
    return true;
  };
  expect(await runInSlices(terminal, { advance, describe: () => "some rows" })).toBe(false);
  expect(terminal.exitCode).toBe(130);
  expect(stderr()).toBe("some rows (Ctrl-C stops)\r\x1b[K".repeat(2));
});
