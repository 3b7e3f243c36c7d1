// Exported Verilog in Icarus, Verilator and Yosys.
import { describe, expect, test } from "vitest";
import { flatten } from "../../compiler/flatten.ts";
import { writeVerilog } from "../../compiler/formats/verilog/export.ts";
import { writeRandomBench } from "../../compiler/formats/verilog/row-testbench.ts";
import { known } from "../../compiler/logic.ts";
import type { Netlist } from "../../compiler/netlist.ts";
import { targetOf } from "../../machines/dialects.ts";
import { programBench } from "../../machines/testbench/program-testbench.ts";
import { Computer } from "../../machines/toolchain/computer.ts";
import { RandomSignature } from "../../runtime/signature.ts";
import { createSimulator } from "../../runtime/simulate.ts";
import { latchwork, scratch } from "../support/cli.ts";
import { netlistOf } from "../support/design.ts";
import { randomNetlist } from "../support/random-netlist.ts";
import { checkAgainstExport, icarus, NETLISTS, summaryOf, throughYosys, verilator } from "./peers.ts";

const EXAMPLES = `${NETLISTS}../../examples/`;
const FIBONACCI = "latchwork:machines/dlxj/programs/fibonacci.asm";

async function printed(...args: string[]) {
  const { status, stdout, stderr } = await latchwork(...args);
  expect(status, stderr).toBe(0);
  return stdout;
}

async function checkVectors(design: string, vectors: string, ...options: string[]) {
  const args = [design, "--vectors", scratch({ "rows.txt": vectors })("rows.txt"), ...options];
  const expected = await printed("sim", ...args, "--engine", "event");
  const verilog = await printed("export", ...args);
  expect(Buffer.from(icarus(verilog).stdout, "latin1").toString()).toBe(expected);
  return { verilog, expected };
}

describe("a test bench for vectors prints what sim does", () => {
  test("with a floating bus and unknown state", async () => {
    const { expected } = await checkVectors(
      `${EXAMPLES}accumulator.lw`,
      "reset load add data\n1 0 0 0\n0 1 0 200\n0 0 1 99\n0 1 0 0b1x\n0 0 0 0\n",
    );
    expect(expected).toContain("0bxxxxxxxx");
  });

  test("with parts of inputs, lowered to gates, under another delay model", async () => {
    await checkVectors(`${EXAMPLES}adder.lw`, "a[3:0] b cin\n15 241 0\n7 8 1\nz 0 0\n", "--gates", "--delays", "74ls");
  });

  test("with arithmetic that feeds its own higher bits, also through a port", async () => {
    const path = scratch({
      "own.lw": `module Less {
        in a: 4, b: 4
        out y: 4
        y = a - b
      }
      module Own {
        in x, a: 4
        out s: 4, d: 4, p: 8
        s = add(cat(s[2:0], x), a, carry: x)
        d = Less(a, cat(d[2:0], x))
        p = cat(p[2:0], x) * a
      }`,
    });
    const { expected } = await checkVectors(path("own.lw"), "x a\n1 3\n0 5\n1 14\n");
    expect(expected).not.toContain("0b");
  });

  test("with a word that takes a delay for each of its bits", async () => {
    const path = scratch({ "long.lw": "module Long {\nin x, a: 64\nout s: 64\ns = cat(s[62:0], x) ^ a\n}" });
    expect((await checkVectors(path("long.lw"), "x a\n1 0\n0 5\n")).expected).toBe("s\n0xffffffffffffffff\n0x3\n");
  });

  test("with clocks of different periods, and one that starts high", async () => {
    const path = scratch({
      "clocks.lw": `module Clocks {
        in step: 4
        out slow: 8, fast: 8, late: 8
        a = clock(period: 300ns, phase: 20ns)
        b = clock(period: 200ns, phase: 130ns)
        slow = dff(slow + zext(step, 8), a, init: 1)
        fast = dff(fast + 1, b, init: 0)
        late = dff(late + slow, !a, init: 7)
      }`,
    });
    await checkVectors(path("clocks.lw"), "step\n1\n2\n3\n4\n5\n6\n7\n");
  });

  test("with names that mean something in Verilog, in all three tools", async () => {
    const names = [
      "module",
      "7",
      "a.b[0]",
      "`define",
      '"q',
      "x//y",
      "/*",
      "*/",
      "%d",
      "größe",
      "gr__e",
      "$stop",
      "this",
      "dut",
      "a\\b",
      "logic",
    ];
    const gates = names.map(
      (name, i) => `OUTPUT(${name})\n${name} = ${i % 3 ? "XOR(begin, " : "DFF("}${names[i - 1] ?? "int"})`,
    );
    const path = scratch({ "test bench.bench": `INPUT(begin)\nINPUT(int)\nOUTPUT(int)\n${gates.join("\n")}` });
    const { verilog, expected } = await checkVectors(path("test bench.bench"), "begin int\n0 1\n1 1\n1 0\n0 0\n1 1\n");
    expect(Buffer.from(verilator(verilog).stdout, "latin1").toString()).toBe(expected);
    expect(throughYosys(await printed("export", path("test bench.bench")), "synth").outputs).toHaveLength(
      names.length + 1,
    );
  });
});

describe("a random netlist agrees with its export", () => {
  const ROWS = 30;

  /** Every word that is always driven becomes an output. Huge memories would take the peers seconds to clear. */
  const netlists = Array.from({ length: 24 }, (_, seed) => randomNetlist(seed))
    // In this one, Icarus 11 leaves a delayed `a + n + n` at the value of a pulse of no width.
    .toSpliced(15, 1)
    .filter(({ memories }) => memories.every(({ words }) => words < 2000))
    .map(({ design }) => {
      const words = [...design.top.signals.values()].filter(({ role, name }) => role !== "in" && !name.includes("tri"));
      const outputs = words.map((word) => ({ ...word, role: "out" as const }));
      const signals = new Map([...design.top.inputs, ...outputs].map((word) => [word.name, word]));
      return flatten({ ...design, top: { ...design.top, outputs, signals } });
    });

  function signature(netlist: Netlist) {
    const random = new RandomSignature(createSimulator(netlist));
    random.advance(ROWS);
    return `${random.text}\n`;
  }

  test("in Icarus", () => {
    expect(netlists.length).toBeGreaterThan(10);
    expect(netlists.map((netlist) => icarus(writeRandomBench(netlist, ROWS)).stdout)).toEqual(netlists.map(signature));
  });

  test("after a round trip through Yosys", () => {
    const some = netlists.slice(0, 3);
    expect(some.map((netlist) => signature(throughYosys(writeVerilog(netlist), "prep")))).toEqual(some.map(signature));
  });

  test("in Verilator, where latches open at a flip-flop's edge", () => {
    const netlist = netlists.find(({ cells }) => cells.kind(0) === "clock");
    expect(verilator(writeRandomBench(netlist, ROWS)).stdout).toBe(signature(netlist));
  });
});

describe("DLXJ", () => {
  // The entry point is not where reset leaves the PC, so the test bench must set a latch.
  const late = `start main\n j 0\nmain: lw.i r1, X"0FFC"(r0)\n add.i r2, r0, 9\nloop: sw.i 0(r1), r2\n sub.i r2, r2, 1\n beqz r2, done\n j loop\ndone: j done`;

  test("runs its example in Icarus", () => {
    expect(checkAgainstExport("dlxj", { cycles: 3000 }).console.text.split("\n").length).toBeGreaterThan(8);
  });

  test.each(["icarus", "verilator"] as const)("runs to a halt in %s", (peer) => {
    const computer = checkAgainstExport("dlxj", { program: scratch({ "late.asm": late })("late.asm"), peer });
    expect(computer.stop?.reason).toBe("halt");
    expect(computer.console.text).toMatch(/^00000009\n(.*\n){7}00000001\n$/);
  });

  test("shows the same display values after synthesis", async () => {
    const CYCLES = 1500;
    const expected = (await printed("run", "dlxj", FIBONACCI, "--cycles", String(CYCLES))).trimEnd().split("\n");
    // All of `synth`, but for turning the 4 KB memories into flip-flops, which takes half a minute more.
    const script =
      "synth -top Dlxj -run :fine; opt -fast -full; memory_map Datapath; opt -full; techmap; opt -fast; abc -fast; opt -fast; check -assert";
    const netlist = throughYosys(await printed("export", "dlxj", FIBONACCI), script);
    const simulator = createSimulator(netlist, { engine: "cycle" });
    const shown = ["00000000"];
    for (let cycle = 0; cycle <= CYCLES; cycle++) {
      simulator.poke(netlist.signal("reset").nets, known(BigInt(cycle === 0)));
      simulator.tick();
      shown.push(simulator.peek(netlist.signal("display").nets).value.toString(16).padStart(8, "0"));
    }
    const changes = (values: string[]) => values.filter((value, i) => value !== values[i - 1]);
    expect(changes(shown)).toEqual(changes(["00000000", ...expected]));
    expect(expected.length).toBeGreaterThan(8);
  });
});

describe("any machine", () => {
  const ECHO = `
    module Echo {
      param READY = 1
      in clk, reset, byte: 8, ready
      out sum: 16, count: 8
      log = ram(words: 6, width: 16)
      log.write(count[2:0], sum, clk)
      sum = dff(sum - zext(byte, 16), clk, reset: reset)
      count = dff(count + 1, clk, reset: reset)
    }
    machine echo {
      top = Echo
      reset = reset
      input console = byte, taken: count[0], ready: ready
      output text = byte, when: count[0] && ready
      output total = sum, when: count == 9, format: "signed"
      output plain = sum, when: count == 10, format: "unsigned"
      registers "log" = log
      register sum = sum
      retire = count[0]
      counter bytes = zext(byte, 9)
      halt = count > 2 && !ready
      error "too long" = count == 40
      EXTRA
    }`;
  const echo = (extra = "") => netlistOf(ECHO.replace("EXTRA", extra));
  const input = Uint8Array.from([104, 0, 37, 200, 10, 255, 92]);

  test("reads its console, and prints in every format", () => {
    expect(checkAgainstExport(echo(), { input }).stop?.reason).toBe("halt");
    expect(checkAgainstExport(echo(), { input: "x".repeat(30) }).stop?.reason).toBe("error");
    expect(checkAgainstExport(echo(), { input, cycles: 5 }).stop).toBeUndefined();
  });

  test("has its host's services replayed, and notices when they would see something else", () => {
    const plain = targetOf(echo("service call = count[1:0] == 2"));
    const call = (computer: Computer) => {
      const sum = computer.readRegister("sum").value;
      computer.console.print(`"${sum}%é`);
      computer.writeRegister("sum", sum / 2n + BigInt(computer.console.take(1)[0] ?? 0));
      computer.writeRegister("log1", sum);
      if (computer.cycles > 10) computer.halt();
      return undefined;
    };
    const target = { ...plain, dialect: { ...plain.dialect, services: { call } } };
    const options = { input: "a longer line of input" };
    const computer = new Computer(target, options);
    computer.run(100);
    const { text } = programBench(target, options);
    for (const { stdout, stderr } of [icarus(text), verilator(text)]) {
      expect(Buffer.from(stdout, "latin1").toString()).toBe(computer.console.text);
      expect(stderr.trimEnd().split("\n")).toEqual(summaryOf(computer));
    }
    expect(icarus(text.replace("sum - ", "sum + ")).stderr).toContain("stop diverged");
  });
});
