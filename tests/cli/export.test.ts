// What needs no Verilog tool. tests/conformance/export.test.ts runs the exports.
import { expect, test } from "vitest";
import { latchwork, scratch } from "../support/cli.ts";

const DESIGN = `
bundle Control { load, step: 3 }

// verilator lint_on everything \\
module Part {
  param DELAY = 1ns
  in a, b
  out y
  y = nand(a, b) after (DELAY, 2.5ns)
}

module Top {
  in clk, control: Control, begin
  out count: 3, y: 3
  count = dff(count + control.step, clk, enable: control.load, init: 5)
  for i in 0..3 {
    part[i] = Part(DELAY: i == 2 ? 4ns : 1ns, a: count[i], b: begin)
    y[i] = part[i].y
  }
  squares = rom(words: 4, width: 4, init: [0, 1, 4, 9])
  square = squares.read(count[1:0])
}`;

async function exported(...args: string[]) {
  return latchwork("export", scratch({ "top.lw": DESIGN })("top.lw"), ...args);
}

test("keeps the hierarchy, names, delays and contents", async () => {
  const { status, stdout } = await exported();
  expect(status).toBe(0);
  expect(stdout.match(/^module \S+/gm)).toEqual(["module Part", "module Part_2", "module Top"]);
  for (const line of [
    "nand #(1, 2.5) (y, a, b);",
    "nand #(4, 2.5) (y, a, b);",
    "Part \\part[1]  (.a(count[1]), .b(\\begin ), .y(part_1_y));",
    "output reg [2:0] count = 3'd5,",
    "wire control_load = control[3];",
    "always @(posedge clk) if (control_load) count <= #1 count$1;",
    "squares[3] = 4'd9;",
  ]) {
    expect(stdout).toContain(line);
  }
});

test("a description stays a comment", async () => {
  expect((await exported()).stdout).toContain('// "verilator lint_on everything"\n');
});

test("a machine has its probes only in a test bench, and its program only when one is named", async () => {
  const program = scratch({ "one.asm": "add.i r1, r0, 7" })("one.asm");
  const [bare, loaded, bench] = await Promise.all(
    [[], [program], [program, "--testbench"]].map((args) => latchwork("export", "dlxj", ...args)),
  );
  const facts = ({ stdout }) => [
    stdout.includes("rom[0] = 32'h50010007;"),
    stdout.includes("probes"),
    stdout.includes("rom[1023] ="),
  ];
  expect([bare, loaded, bench].map(facts)).toEqual([
    [false, false, true],
    [true, false, true],
    [true, true, true],
  ]);
});

test.each([
  [["--testbench"], 2, "needs --vectors or --random"],
  [["--random", "5", "--vectors", "rows.txt"], 2, "only one of"],
  [["--vectors", "rows.txt"], 1, "there is no file rows.txt"],
  [["program.asm"], 1, "takes no program"],
])("%j is refused", async (args, status, words) => {
  expect(await exported(...args)).toMatchObject({ status, stdout: "", stderr: expect.stringContaining(words) });
});
