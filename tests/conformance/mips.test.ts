import { execFileSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { bundled, expectReadOrRefused, mips, run } from "../machines/mips/machines.ts";
import { instructionMaker, randomProgram } from "../machines/mips/random-program.ts";
import { programOf } from "../machines/toolchain/examples.ts";
import { latchwork, scratch } from "../support/cli.ts";
import { seeded } from "../support/seeded.ts";
import { sharedPath } from "../support/shared.ts";
import { checkAgainstExport } from "./peers.ts";

const COURSE = sharedPath("data/courses/cos375/");
const PROGRAMS = "tests/machines/mips/programs/";
const SEEDS = Number(process.env.MIPS_SEEDS ?? 3);
const read = (path: string) => readFileSync(path, "utf8");
const tool = (name: string, ...args: string[]) => execFileSync(`mips-linux-gnu-${name}`, args, { stdio: "pipe" });

describe("Princeton's files", () => {
  const report = async (program: string, name: string, ...more: string[]) =>
    (await latchwork("run", "mips-princeton", `${COURSE}${program}.asm`, "--report", name, ...more)).stdout;

  test.each([
    ["load_use", "sim_stats"],
    ["load_use", "reg_state"],
    ["load_use", "mem_state"],
    ["functional/fib", "reg_state"],
    ["functional/fib", "mem_state"],
  ])("%s: %s", async (program, name) => {
    expect(await report(program, name)).toBe(read(`${COURSE}${program}_${name}.out`));
  });

  test("load_use: pipe_state, in two runs or in one", async () => {
    const expected = read(`${COURSE}load_use_pipe_state.out`);
    const first = await report("load_use", "pipe_state", "--cycles", "10");
    expect(first + (await report("load_use", "pipe_state"))).toBe(expected);
    expect(await report("load_use", "pipe_state", "--dump", "9")).toBe(expected);
  });
});

describe("GNU as", () => {
  function expectSameBits(text: string, march: string) {
    const path = scratch({ "a.s": `${text}\n` });
    tool("as", `-march=${march}`, "-mno-fix-loongson3-llsc", "-o", path("a.o"), path("a.s"));
    tool("ld", "-Ttext=0", "-e0", "-o", path("a.elf"), path("a.o"));
    tool("objcopy", "-j", ".text", "-O", "binary", path("a.elf"), path("a.bin"));
    const theirs = readFileSync(path("a.bin"));
    const program = programOf({ ...mips("princeton"), options: { march: [march] } }, text);
    const ours = Buffer.alloc(theirs.length + 4096);
    for (const { address, units } of program.segments) ours.set(units.map(Number), address);
    const rows = (bytes: Buffer) =>
      program.lines.map(
        ({ address, length, span }) =>
          `${bytes.toString("hex", address, address + length)} ${text.slice(span.start, span.end)}`,
      );
    const [found, expected] = [rows(ours), rows(theirs)];
    const first = found.findIndex((row, i) => row !== expected[i]);
    const around = (all: string[]) => (first < 0 ? [] : all.slice(Math.max(0, first - 3), first + 3));
    expect(around(found)).toEqual(around(expected));
    expect(ours.equals(Buffer.concat([theirs], ours.length))).toBe(true);
  }

  test("agrees on every instruction, with random operands", () => {
    const { write, plain, transfers } = instructionMaker(seeded(1));
    const forms = [...plain, ...transfers.filter(([, operands]) => operands !== "r")];
    const lines = forms.flatMap((form) => Array.from({ length: 2 * SEEDS }, () => write(form, "middle")));
    const others = ["jr $9", "jalr $8, $9", "mfc0 $26, $13", "mtc0 $27, $14", "eret", "pref 4, 8($3)", "break 7"];
    const used = new Set([...lines, ...others].map((line) => line.split(" ")[0].toUpperCase()));
    expect(
      mips("princeton")
        .isa.instructions.filter(({ name }) => !used.has(name))
        .map(({ name }) => name),
    ).toEqual(["HALT"]);
    lines.splice(lines.length >> 1, 0, "middle:");
    expectSameBits([".set noreorder", ...lines, ...others].join("\n"), "mips32r2");
  });

  test("agrees on the common pseudo-instructions, directives and expressions", () => {
    expectSameBits(read(`${PROGRAMS}gnu.asm`), "mips32r2");
  });

  test.each(["mips1", "mips32"])("fills the same delay slots for %s", (march) => {
    const only =
      /^(add(u|iu?)?|subu?|andi?|ori?|nor|slti?u?|s[lr]l|lui|lw|l[hb]u|s[whb]|beq|bne|blez|bgtz|j|jal|jr|nop)$/;
    for (let seed = 0; seed < SEEDS; seed++) {
      const text = randomProgram(seed, { only, length: 200 });
      const labelled = (label: string) =>
        text.split(new RegExp(`\\b${label.slice(0, -1)}\\b`)).length > 2 ? label : "";
      expectSameBits(text.replace(/\.set noreorder|halt/g, "").replace(/at\d+:/g, labelled), march);
    }
  });
});

describe("spim", () => {
  const own = readdirSync(PROGRAMS).filter((name) => name.endsWith(".s"));
  const CACHED = "pipe ICACHE_SIZE=256 DCACHE_SIZE=128 DCACHE_WAYS=2";

  test.each([...own, "factorial.s", "hanoi.s", "sort.s", "handler.s"])("prints the same for %s", (name) => {
    const text = own.includes(name) ? read(PROGRAMS + name) + read(`${PROGRAMS}print.inc`) : bundled(name);
    const inputFile = PROGRAMS + name.replace(/s$/, "in");
    const input = existsSync(inputFile) ? read(inputFile) : "";
    const path = scratch({ "a.s": text, "start.s": ".globl __start\n__start: j main\n" });
    // A program with its own handler needs spim to leave out the usual one.
    const handler = text.includes(".ktext") ? ["-exception_file", path("start.s")] : [];
    const printed = execFileSync("spim", [...handler, "-file", path("a.s")], { input, stdio: "pipe", timeout: 20_000 });
    const expected = printed.toString().replace(/^[\s\S]*?Loaded: .*\n/, "");
    expect(expected).not.toMatch(/^$|Exception/);
    for (const machine of ["single", "multi", "pipe", CACHED]) {
      const computer = run(machine, text, input);
      expect([machine, computer.stop?.reason, computer.console.text]).toEqual([machine, "halt", expected]);
    }
  });
});

describe("a C program from gcc -O2", () => {
  const source = `${PROGRAMS}checks.c`;
  const BARE = ["-mno-abicalls", "-fno-pic"];
  let expected: string;
  function onHost() {
    const path = scratch();
    execFileSync("gcc", ["-o", path("host"), source]);
    return execFileSync(path("host")).toString();
  }

  test.each([
    ["mips-pipe", "linked", ["-static", "-nostdlib", "-e", "main"]],
    ["mips-pipe", "as assembly", [...BARE, "-S"]],
    ["mips-single", "not linked", [...BARE, "-c"]],
    ["mips-multi", "little-endian", [...BARE, "-EL", "-static", "-nostdlib", "-e", "main"]],
  ])("runs on %s, %s", async (machine, _, flags) => {
    expected ??= onHost();
    const built = scratch()("program");
    tool("gcc", "-O2", ...flags, "-o", built, source);
    expect(await latchwork("run", machine, built)).toMatchObject({ status: 0, stdout: expected });
  });

  test("a flat binary from objcopy runs, in either byte order", async () => {
    const path = scratch({ "a.s": "li $a0, 42; li $v0, 1; syscall\n" });
    for (const order of ["-EB", "-EL"]) {
      tool("as", order, "-o", path("a.o"), path("a.s"));
      tool("objcopy", "-j", ".text", "-O", "binary", path("a.o"), path("a.bin"));
      expect(await latchwork("run", "mips-single", path("a.bin"))).toMatchObject({ status: 0, stdout: "42" });
    }
  });

  test("a damaged ELF file loads, or is refused in words", async () => {
    const path = scratch();
    const below = seeded(2);
    for (const flags of [["-c"], ["-static", "-nostdlib", "-e", "main"]]) {
      tool("gcc", "-O2", ...BARE, ...flags, "-o", path("a.o"), source);
      const whole = readFileSync(path("a.o"));
      for (let i = 0; i < 100 * SEEDS; i++) {
        const bytes = Uint8Array.from(whole.subarray(0, below(8) ? undefined : below(whole.length)));
        for (let left = 4; left > 0; left--) bytes[below(2) ? 4 + below(200) : bytes.length - below(1400)] = below(256);
        expectReadOrRefused(mips("princeton"), "a.o", bytes);
      }
    }
  });
});

describe("the Verilog export", () => {
  const SMALL = "DATA_SIZE=131072 STACK_SIZE=8192";
  const CACHES = "ICACHE_SIZE=128 ICACHE_PENALTY=2 DCACHE_SIZE=64 DCACHE_WAYS=2 DCACHE_PENALTY=3";

  test.each([`single ${SMALL}`, `multi ${SMALL}`, `pipe ${SMALL} ${CACHES}`])("agrees with %s", (machine) => {
    const target = mips(machine);
    const program = programOf(target, randomProgram(7, { rounds: 1 }));
    expect(checkAgainstExport(target.netlist, { program }).stop.reason).toBe("halt");
  });

  test("agrees on system calls that read, and on the keyboard and its interrupt", () => {
    const target = mips(`pipe ${SMALL} ${CACHES}`);
    const text = bundled("echo.s").replace("main:", "main: li $v0, 5; syscall;");
    const { console } = checkAgainstExport(target.netlist, { program: programOf(target, text), input: "1\n\n\n" });
    expect(console.text).toBe("\n\n");
  });

  test.each(["princeton", "cmu"])("agrees with %s", (machine) => {
    expect(checkAgainstExport(mips(machine).netlist).stop.reason).toBe("halt");
  });
});
