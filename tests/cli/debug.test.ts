import { expect, test } from "vitest";
import { ACC_LW, listingsOf, SHIFT_ASM } from "../machines/toolchain/examples.ts";
import { latchwork, latchworkWith, scratch } from "../support/cli.ts";

const FIBONACCI = ["dlxj", "machines/dlxj/programs/fibonacci.asm"];

async function debug(design: string[], ...commands: string[]) {
  const result = await latchworkWith({ input: commands.join("\n") }, "debug", ...design);
  return { ...result, stdout: result.stdout.replace(/ +/g, " ") };
}

/** Checks that the text holds these pieces, in this order. */
function expectInOrder(text: string, ...pieces: string[]) {
  let rest = text;
  for (const piece of pieces) {
    expect(rest).toContain(piece);
    rest = rest.slice(rest.indexOf(piece) + piece.length);
  }
}

test("the manual's session is what happens", async () => {
  const [, ...lines] = listingsOf("docs/debugger.md", "console")[0].split("\n");
  const typed = (line: string) => line.startsWith("(latchwork) ");
  const { stdout, status } = await debug(FIBONACCI, ...lines.filter(typed).map((line) => line.slice(12)));
  expect([status, stdout]).toEqual([
    0,
    lines
      .filter((line) => !typed(line))
      .join("\n")
      .replace(/ +/g, " "),
  ]);
});

test("the lab's commands", async () => {
  const saved = scratch()("lab state.json");
  const commands = `h;da;rom;ram 4;#;bus;#reg;srn 4;rn;ni;sb1 13;sb2 15;nb;db1;nb;nb;db2;srr ${saved};hlt;rn;nrh;cc;res;#;nrh;ni;restore ${saved};q;where`;
  const { stdout, status } = await debug(FIBONACCI, ...commands.split(";"));
  expect(status).toBe(0);
  expectInOrder(
    stdout,
    "sb1 LINE",
    " 13 00000010 21420000 next: sw.i 0(r10), r2",
    "00000020: 58630001 40600004 33ffffe4 33fffffc\n10000000: 00000000 00000000 00000000 00000000\n",
    "cycle 1, state fetch",
    "data_in 100a0ffc",
    "cycle 2, state dec_pcinc4_ab",
    "pc 00000004 ir 100a0ffc",
    "cycle 6, state wr_back",
    "add.i r1, r0, 0 fetch dec_pcinc4_ab add wr_back\n",
    "r3=0000000c\nbreakpoint 1: at 00000010",
    "display=00000001\n00000001\n",
    "breakpoint 2: at 00000018 (line 15)\ncycle 27",
    "breakpoint 2: at 00000018 (line 15)\ncycle 54",
    "cycle 58, state hlt_state",
    "00000090\nthe program has halted",
    "state res_state",
    "lw.i r10, 4092(r0) fetch",
  );
  expect(stdout).toMatch(/cycle 54, state wr_back\n.*or r1, r2, r0\n$/);
});

test("a wrong command is told with its line, and the session goes on", async () => {
  const wrong = [
    "stp",
    "step 3 furlongs",
    "p core.path.marr",
    "set r1 = 1 << 40",
    "set next = 1",
    "break 0x5000",
    "break line 99",
    "delete 7",
    "x 0x30000000",
    "restore package.json",
    "reg 5",
    "watch",
  ];
  const { stdout, stderr, status } = await debug(FIBONACCI, ...wrong, "set *0x10000004 = -2", "p ram[1], next + 1");
  expect(status).toBe(1);
  expect(stderr.match(/error: /g)).toHaveLength(wrong.length);
  expectInOrder(stderr, "stdin:1:1", "did you mean `step`?", "stdin:3:3", "did you mean `core.path.mar`?");
  expect(stdout).toContain("ram[1] = 0xfffffffe (4294967294, or -2)\nnext + 1 = 17");
});

test("typed input replays after going back, and a script stops at its first fault", async () => {
  const path = scratch({
    "acc.lw": ACC_LW,
    "shift.asm": SHIFT_ASM,
    "outer.txt":
      "\ufeff# feed it\r\nsource inner.txt // twice over\r\nrestart\r\ncontinue\r\nsource outer.txt\r\nwhere",
    "inner.txt": 'continue\ninput "HA"\ncontinue\ninput L\ncontinue',
  });
  const { stdout, stderr, status } = await latchwork(
    "debug",
    path("acc.lw"),
    path("shift.asm"),
    "--script",
    path("outer.txt"),
  );
  expectInOrder(
    stdout,
    "waits for input",
    "IB\nthe program waits",
    "M\nthe program has halted",
    "start",
    "IBM\nthe program has halted",
  );
  expect([status, stderr]).toEqual([1, expect.stringContaining("outer.txt:5:8: error")]);
});

test("a bare circuit steps through a glitch and back", async () => {
  const path = scratch({ "pulse.lw": "module Pulse {\n in a\n out y\n y = and(a, not(a) after 3ns)\n}" });
  const { stdout } = await debug(
    [path("pulse.lw")],
    "set a = 1",
    "step event",
    "p y",
    "step",
    "p y",
    "back 2 events",
    "nets",
  );
  expectInOrder(stdout, "y = 1", "y = 0", "a 1 y 1");
});

test("a pipeline shows its stages, and registers go by their names in the isa", async () => {
  const path = scratch({
    "pipe.lw": `
isa Steps: 8 {
  names Register = "r0..r1", "$even $odd"
  field op[7:1]
  field rd[0]: Register
  INC = "inc {rd}", op: 1
}
module Pipe {
  in clk, reset
  code = rom(words: 16, width: 8)
  pc: 4 = dff(pc + 1, clk, reset: reset)
  last_pc = dff(pc, clk, reset: reset)
  ir = Steps(dff(code.read(pc), clk, reset: reset))
  wire r: 8[2]
  for i in 0..2 {
    r[i] = dff(r[i] + 1, clk, enable: ir == INC && ir.rd == i, reset: reset)
  }
}
machine pipe {
  top = Pipe
  isa = Steps
  reset = reset
  pc = pc
  registers r = r
  memory code = code
  retire = ir == INC, pc: last_pc
  stage fetch = !reset, pc: pc
  stage execute = ir == INC, pc: last_pc
}`,
    "p.asm": "inc $odd\ninc r0\ninc r1\ninc r1",
  });
  const { stdout, stderr } = await debug(
    [path("pipe.lw"), path("p.asm")],
    "break 2",
    "c",
    "set $odd = 7",
    "step 2",
    "reg",
  );
  expect(stderr).toBe("");
  expectInOrder(
    stdout,
    "execute: -",
    "cycle 2\n",
    "fetch: inc r1\n execute: inc r0",
    "3 1 inc r0 r0=01\n 4 2 inc r1 r1=08",
    "r0 01 r1 08",
  );
});
