import { describe, expect, test } from "vitest";
import { diskFiles } from "../../../cli/disk.ts";
import { collect } from "../../../cli/view/collect.ts";
import { testsIn } from "../../../machines/testing/tests.ts";
import type { Computer } from "../../../machines/toolchain/computer.ts";
import { latchwork, latchworkWith, scratch } from "../../support/cli.ts";
import { seeded } from "../../support/seeded.ts";
import { pepTarget } from "./lockstep.ts";
import { bundledText, faultsOf, objectOf, outputOf, PEP, run, start, withOptions } from "./software.ts";

const wordAt = (computer: Computer, address: number) =>
  Number(computer.readUnit(address) * 256n + computer.readUnit(address + 1));
const register = (computer: Computer, name: string) => Number(computer.readRegister(name).value);

/** From Pep/9's spelling. */
function spelled(machine: string, text: string) {
  if (machine === "pep8") return text.replace(/(LD|ST|CP)W/g, "$1").replaceAll("sfx", "sxf");
  return machine === "pep9" ? text : text.replace(/DEC[IO]|HEXO|STRO/g, "@$&").replace("STOP", "STBA pwrOff,d");
}

describe.each([
  ["pep8", 0xfbcf, { 65528: 0xfbcf, 65530: 0xfc4f, 65532: 0xfc57 }, ["d", "n", "sf"]],
  ["pep9", 0xfb8f, { 65524: 0xfb8f, 65526: 0xfc0f, 65528: 0xfc15, 65530: 0xfc16 }, ["d", "n", "s", "sf", "x"]],
  ["pep10", 0xfac6, { 65529: 0xfb52, 65531: 0xfb4a }, ["d", "n", "s", "sf", "x"]],
])("the system of %s", (machine, stack, vectors, stringModes) => {
  const running = (text: string, input?: string) => run(machine, spelled(machine, text), input);
  const printed = (text: string, input?: string) => running(text, input).console.text;

  test("keeps the stock addresses, and starts a program with clear registers", () => {
    const computer = running("STOP");
    expect(["sp", "a", "x", "nzvc"].map((name) => register(computer, name))).toEqual([stack, 0, 0, 0]);
    for (const [address, value] of Object.entries(vectors)) expect(wordAt(computer, Number(address))).toBe(value);
    expect(outputOf(machine, bundledText(`programs/${machine}/gcd.pep`), "", "gcd.pep")).toBe("gcd = 21\n");
  });

  test("prints numbers", () => {
    const below = seeded(1);
    const values = [
      0,
      9,
      10,
      -1,
      100,
      9999,
      10000,
      32767,
      -32768,
      ...Array.from({ length: 12 }, () => below(65536) - 32768),
    ];
    expect(printed(`${values.map((value) => `DECO ${value},i`).join("|")}|STOP`)).toBe(values.join(""));
    if (machine === "pep8") return;
    const digits = values.map((value) => (value & 0xffff).toString(16).toUpperCase().padStart(4, "0"));
    expect(printed(`${values.map((value) => `HEXO ${value},i`).join("|")}|STOP`)).toBe(digits.join(""));
  });

  test.each([
    ["32767", 32767, 0b000],
    ["32768", -32768, 0b101],
    ["-32768", -32768, 0b100],
    ["-32769", 32767, 0b001],
    ["-98304", -32768, 0b101],
    ["70000", 4464, 0b001],
    ["65536", 0, 0b011],
    ["-0", 0, 0b010],
    [" \n +0012x3", 12, 0b000],
  ])("reads %j", (input, value, nzv) => {
    for (const carry of [0, 1]) {
      const computer = running(`BR go|v: .WORD 1|go: LDWA ${carry},i|ASRA|DECI v,d|STOP`, input);
      expect([wordAt(computer, 3), register(computer, "nzvc")]).toEqual([value & 0xffff, nzv * 2 + carry]);
    }
  });

  test("DECI takes the character after the number, and refuses what is none", () => {
    expect(printed("DECI 100,d|DECO 100,d|DECI 100,d|DECO 100,d|STOP", "12x3")).toBe("123");
    for (const input of ["+ 1", "x", "/", ":", "\t1"])
      expect(printed("DECI 100,d|DECO 1,i|STOP", input)).toBe("\nError: DECI needs a decimal number.");
    expect(faultsOf(() => running("DECI 100,d|STOP"))).toEqual(["the program reads past the end of its input"]);
  });

  // X is -2. The word "A", 0 is at 7 and at 0,s; a pointer to it at 3 and 2,s; one to 9 at 4,s.
  const SETUP =
    "BR go|.WORD 7|.WORD 0|.WORD 0x4100|go: SUBSP 6,i|LDWA 7,d|STWA 0,s|LDWA 7,i|STWA 2,s|LDWA 9,i|STWA 4,s|LDWX -2,i";
  test.each(["7,d", "3,n", "0,s", "2,sf", "9,x", "2,sx", "4,sfx"])("finds the operand %s", (operand) => {
    const hasString = stringModes.includes(operand.split(",")[1]);
    const text = `${SETUP}|DECO ${operand}|${hasString ? `STRO ${operand}|` : ""}DECI ${operand}|DECO ${operand}|STOP`;
    expect(printed(text, "-5")).toBe(`16640${hasString ? "A" : ""}-5`);
  });

  test("refuses a mode that a service does not take", () => {
    const traps = { pep8: [0x29, 0x30, 0x40, 0x43], pep9: [0x29, 0x30, 0x48, 0x4e] }[machine];
    const lines = traps?.map((byte) => `.BYTE ${byte}|.WORD 0`) ?? ["@SNOP 0,d", "DECI 0,i", "STRO 0,i", "STRO 0,sx"];
    for (const line of lines)
      expect(printed(`${line}|DECO 1,i|STOP`)).toBe("\nError: this trap does not take that addressing mode.");
  });

  test("keeps the registers across a trap with X = 0xFFFF", () => {
    const noOps = { pep8: "NOP0|NOP1|NOP2|NOP3|NOP 1,i", pep9: "NOP0|NOP1|NOP 1,i" }[machine] ?? "@SNOP 1,i";
    const computer = running(`LDWX 0xFFFF,i|LDWA 0x8000,i|ADDA -1,i|${noOps}|DECO 7,i|STOP`);
    const state = ["a", "x", "sp", "nzvc"].map((name) => register(computer, name));
    expect([computer.console.text, ...state]).toEqual(["7", machine === "pep10" ? 1 : 0x7fff, 0xffff, stack, 0b0011]);
  });
});

test("Pep/10 tells of a return value and of an unknown call, and bare metal of any call", () => {
  expect(outputOf("pep10", "LDWA -3,i|STWA 2,s|RET")).toBe("\nError: the program returned -3");
  for (const call of [5, -1])
    expect(outputOf("pep10", `LDWA ${call},i|SCALL 0,i|RET`)).toBe(`\nError: there is no system call ${call}`);
  const bare = withOptions("pep10", { os: [`${PEP}os/pep10-bare.pep`] });
  expect(outputOf(bare, "@CHARO 'a',i|SCALL 0,i")).toBe("a\nError: bare metal has no system calls.");
});

test.each(["pep8", "pep9"])("the loader of %s reads the object code, and the program what follows", (machine) => {
  const computer = start(pepTarget(machine, { LOADER: "true" }), "DECI 0xABCD,d|DECO 0xABCD,d|STOP", "42");
  expect(computer.readUnit(0)).toBe(0n);
  computer.run(100_000);
  expect([computer.stop?.reason, computer.console.text]).toEqual(["halt", "42"]);
});

test("Pep/10 has no loader", () => {
  expect(faultsOf(() => start(pepTarget("pep10", { LOADER: "true" }), "RET"))).toEqual(["Pep/10 has no loader"]);
});

test("a program may not reach into the system, and a system must be one", () => {
  expect(faultsOf(() => start("pep9", ".BLOCK 0xFB90"))).toEqual([
    "test.pep reaches into the operating system, which starts at FB8F",
  ]);
  const under = (text: string) => faultsOf(() => start(withOptions("pep9", { os: ["os"] }, { os: text }), "STOP"));
  expect(under("STOP\n.END")).toEqual(["1:1 this is not an operating system for Pep/9"]);
  expect(under(".BURN 0x7FFF\n.BLOCK 12\n.END")).toEqual(["1:7 the system does not fill the vectors from FFF4 on"]);
});

describe("a user's own system", () => {
  // It is longer than the bundled one, so its ports move.
  const files = {
    "mine/os.pep": bundledText("os/pep9.pep").replace("nop0:    BR", "nop0: LDWA oldA,s\nASLA\nSTWA oldA,s\nBR"),
    "mine/services.pep": bundledText("os/services.pep"),
    "double.pep": "LDBA charIn,d\nTWICE\nSTBA charOut,d\nDECO charOut,i\nSTOP\n.END\n",
  };
  const expected = `b${0xfc16 - 7 - 0x10000}`;

  test("runs with --os and --trap", async () => {
    const path = scratch(files);
    const call = ["run", "pep9", path("double.pep"), "--os", path("mine/os.pep"), "--trap", "nop0=TWICE"];
    expect(await latchworkWith({ input: "1" }, ...call)).toMatchObject({ status: 0, stdout: expected });
    const other = await latchwork("asm", "dlxj", path("double.pep"), "--os", path("mine/os.pep"));
    expect([other.status, other.stderr]).toEqual([1, expect.stringContaining("dlxj has no option `os`")]);
  });

  test("travels with a project for the viewer", () => {
    const path = scratch(files);
    const options = { os: [path("mine/os.pep")], trap: ["NOP0=TWICE"] };
    const { project, problems } = collect({ design: "pep9", program: path("double.pep"), options }, diskFiles);
    expect([problems, project.options, project.files]).toEqual([[], { ...options, os: ["mine/os.pep"] }, files]);
  });

  test("runs in a test block", async () => {
    const step = 'run "double.pep", os: "mine/os.pep", trap: "NOP0=TWICE", input: "1"';
    const text = `import "${PEP}pep.lw"\ntest "own" for pep9 {\n${step}\nexpect output == "${expected}"\n}\n`;
    const { status, stdout } = await latchwork("test", scratch({ ...files, "own.lw": text })("own.lw"));
    expect([status, stdout]).toEqual([0, expect.stringContaining("1 passed")]);
  });
});

test("the bundled programs that read input", () => {
  const sum = bundledText("programs/pep9/sum.pep");
  expect(outputOf("pep9", objectOf("pep9", sum), "300 -45 0", "sum.pepo")).toBe("255 = 0x00FF\n");
  expect(outputOf("pep10", bundledText("programs/pep10/sorted-list.pep"), "5 -2 9 7 0")).toBe("-2\n5\n7\n9\n");
});

describe("the kernel", () => {
  const sample = (name: string) => bundledText(`programs/processes/${name}.pep`);

  test("passes the tests beside it", () => {
    const tests = testsIn(`${PEP}processes.lw`, { files: diskFiles });
    expect(tests.flatMap(({ run }) => faultsOf(run))).toEqual([]);
    expect(tests).toHaveLength(5);
  });

  test("loses updates when it switches after every instruction, unless they are guarded", () => {
    const target = pepTarget("pep10-kernel", { TIME_SLICE: "1" });
    const [lost, ...guarded] = ["lost-update", "peterson", "semaphore"].map((name) => outputOf(target, sample(name)));
    expect(Number(lost)).toBeLessThan(40);
    expect(guarded).toEqual(["40\n", "40\n"]);
  });

  test("shares the processor", () => {
    expect(outputOf("pep10-kernel", sample("take-turns"))).toMatch(/^(?=.{16}$)a+b+a+b+$/);
  });

  test("wakes waiters in their order, reuses the places of those that ended, and has eight", () => {
    const child = "|child: @WAIT gate,d|STBX charOut,d|RET|gate: .WORD 0";
    const forks = [..."abc"].map((letter) => `LDWX '${letter}',i|@FORK child,i|`).join("");
    const round = `${forks}@YIELD 0,i|${"@SIGNAL gate,d|".repeat(3)}@YIELD 0,i|`;
    const untimed = pepTarget("pep10-kernel", { TIME_SLICE: "0" });
    expect(outputOf(untimed, `${round.repeat(4)}@EXIT 0,i${child}`)).toBe("abc".repeat(4));
    expect(outputOf("pep10-kernel", `again: @FORK child,i|@CHARO '.',i|BR again${child}`)).toBe(
      ".......\nError: there is room for only eight processes.",
    );
  });
});
