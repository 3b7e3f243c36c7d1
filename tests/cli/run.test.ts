import { readFileSync } from "node:fs";
import { PassThrough } from "node:stream";
import { expect, test } from "vitest";
import { runProgram } from "../../cli/program.ts";
import { ACC_LW, SHIFT_ASM } from "../machines/toolchain/examples.ts";
import { latchwork, latchworkWith, recordingTerminal, scratch } from "../support/cli.ts";

const COUNTER = "module Counter {\n in clk, reset\n out n: 8\n n = dff(n + 1, clk, reset: reset)\n}";
const FILES = {
  "acc.lw": ACC_LW,
  "shift.asm": SHIFT_ASM,
  "loop.asm": "load #65\nagain: out\njump again",
  "wrong.asm": "out\n.byte 0x70",
  "counter.lw": COUNTER,
};

/** Runs a command line whose file names are those of a scratch folder. */
function folder(more: Record<string, string | Uint8Array> = {}) {
  const path = scratch({ ...FILES, ...more });
  const words = (line: string) => line.split(" ").map((word) => (word.includes(".") ? path(word) : word));
  return { path, words, call: (line: string, input = "") => latchworkWith({ input }, ...words(line)) };
}

test("DLXJ's output goes to standard output, and its statistics to standard error", async () => {
  expect(await latchwork("run", "dlxj", "machines/dlxj/programs/multiply.asm")).toEqual({
    status: 0,
    stdout: "006ae9bc\n",
    stderr:
      "dlxj halted after 337 cycles, 92 instructions (CPI 3.66)\nloads 1, stores 1, branches 27, branches_taken 7\n",
  });
});

test("a user's machine reads standard input, or a file however it was saved", async () => {
  const { call } = folder({ "in.txt": Buffer.from("\ufeffHAL\r\n", "utf16le") });
  expect(await call("run acc.lw shift.asm", "HAL\r\n")).toMatchObject({ status: 0, stdout: "IBM" });
  const { stdout, stderr } = await call("run acc.lw shift.asm --input in.txt --json");
  expect(stderr).toBe("");
  expect(JSON.parse(stdout)).toEqual({
    machine: "acc",
    stop: "halt",
    cycles: 22,
    instructions: 22,
    output: "IBM",
    registers: { pc: 11, a: 0 },
    counters: { jumps: 4 },
  });
  expect(await call("run acc.lw shift.asm", "HAL")).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("past the end"),
  });
});

test("an explicit limit is a success, and an error of the program names its line", async () => {
  const { call } = folder();
  const limited = await call("run acc.lw loop.asm --cycles 6 --json");
  expect([limited.status, JSON.parse(limited.stdout)]).toMatchObject([0, { stop: "limit", cycles: 6, output: "AAA" }]);
  const failed = await call("run acc.lw wrong.asm --json");
  expect([failed.status, JSON.parse(failed.stdout)]).toMatchObject([1, { stop: "error", output: "\0" }]);
  expect((await call("run acc.lw wrong.asm")).stderr).toContain(
    "wrong.asm:2:1: error: there is no such instruction at address 0x1",
  );
});

test("a program that never halts fails at the default limit", async () => {
  const { call } = folder({
    "idle.lw": `${COUNTER}\nmachine idle {\n top = Counter\n reset = reset\n halt = reset\n}`,
  });
  const { status, stderr } = await call("run idle.lw");
  expect(status).toBe(1);
  expect(stderr).toContain("has not halted within the default limit of 50,000,000 cycles");
});

test.each(["loop.asm", "shift.asm"])("Ctrl-C stops %s cleanly, running or waiting", async (program) => {
  const { words, path } = folder();
  const { terminal, stderr, interrupt } = recordingTerminal();
  const timer = setInterval(interrupt, 20);
  const silent = new PassThrough();
  const status = await runProgram(words(`run acc.lw ${program} --vcd out.vcd`), { ...terminal, input: () => silent });
  clearInterval(timer);
  expect([status, stderr()]).toEqual([130, expect.stringMatching(/^acc was interrupted after/)]);
  expect(readFileSync(path("out.vcd"), "utf8")).toContain("$enddefinitions");
});

test("--event-from gives the same result, and waveforms from that cycle on", async () => {
  const { path } = folder();
  const run = (...more: string[]) => latchwork("run", "dlxj", "machines/dlxj/programs/multiply.asm", "--json", ...more);
  expect(await run("--event-from", "300", "--vcd", path("out.vcd"))).toEqual(await run("--engine", "cycle"));
  const [first] = /^#\d+/m.exec(readFileSync(path("out.vcd"), "utf8")) ?? [];
  // Power-up and reset take a period each.
  expect(Math.ceil(Number(first?.slice(1)) / 80_000)).toBe(301);
});

test("--trace and --report", async () => {
  const { call } = folder();
  expect((await call("run acc.lw loop.asm --cycles 3 --trace")).stdout.replace(/ +/g, " ")).toBe(
    " 1 00 load #65 a=41\n 2 02 out\nA\n 3 03 jump again\n",
  );
  expect((await call("run acc.lw loop.asm --cycles 3 --report registers")).stdout).toBe("pc 02    a 41\n");
  expect((await call("run acc.lw loop.asm --cycles 3 --report memory")).stdout).toBe("main:\n00: 80 41 20 d0 02\n");
  expect((await call("run acc.lw loop.asm --cycles 3 --report activity")).stdout).toMatch(/toggles/i);
  expect((await call("run acc.lw loop.asm --report register")).stderr).toContain("did you mean `registers`?");
});

test("object code runs, and disassembles to source that gives it again", async () => {
  const object = (await folder().call("asm acc.lw shift.asm")).stdout;
  const bytes = Uint8Array.from(object.trim().split("\n"), (digits) => Number.parseInt(digits, 16));
  const { call } = folder({ "p.hex": object, "p.txt": object, "p.bin": bytes });
  for (const name of ["p.hex", "p.txt", "p.bin"])
    expect((await call(`run acc.lw ${name}`, "HAL\n")).stdout).toBe("IBM");
  const source = (await call("disasm acc.lw p.bin")).stdout;
  expect((await folder({ "again.asm": source }).call("asm acc.lw again.asm")).stdout).toBe(object);
});

test("a design with no machine can be clocked, and takes no program", async () => {
  const { call } = folder();
  expect(await call("run counter.lw --cycles 42 --engine event")).toMatchObject({ status: 0, stdout: "n = 0x2a\n" });
  for (const line of ["run counter.lw", "run counter.lw loop.asm", "asm counter.lw loop.asm"])
    expect(await call(line)).toMatchObject({ status: 1, stderr: expect.stringContaining("[no-machine]") });
});

test("a missing or empty program is an error", async () => {
  const { call } = folder({ "empty.asm": "; to do\n" });
  expect((await call("run acc.lw")).stderr).toContain("acc has no program to run");
  expect((await call("run acc.lw empty.asm")).stderr).toContain("empty.asm has no instructions or data");
});
