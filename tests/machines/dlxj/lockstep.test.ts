import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { known } from "../../../compiler/logic.ts";
import { Computer } from "../../../machines/toolchain/computer.ts";
import { statesText } from "../../../machines/toolchain/notation.ts";
import { Trace } from "../../../machines/toolchain/trace.ts";
import { PlainDlxj } from "../../reference/dlxj.ts";
import { computerOf, dlxj, dlxjProgram, ENGINES, programOf } from "../toolchain/examples.ts";

// Each instruction is made as text and as bits, apart from the `isa`, so the assembler is checked too.
const FUNCTIONS = { sub: 6, slt: 20, add: 4, and: 8, or: 9, srl: 14, sll: 12 };
const OPCODES = { "sub.i": 22, "add.i": 20, "and.i": 24, "or.i": 25, "srl.i": 30, "sll.i": 28 };
const [RAM, DISPLAY] = [30, 31];

type Line = (at: number, count: number) => [text: string, word: number];

const immediateType = (opcode: number, rs: number, rd: number, bits: number) =>
  ((opcode << 26) | (rs << 21) | (rd << 16) | (bits & 0xffff)) >>> 0;
const target = fc.oneof({ arbitrary: fc.nat(6), weight: 4 }, fc.nat(29));
const source = fc.oneof({ arbitrary: fc.nat(6), weight: 4 }, fc.nat(31));
const bits = fc.oneof(fc.nat(0xffff), fc.constantFrom(0, 1, 31, 32, 0x7fff, 0x8000, 0xffff));
const base = fc.oneof({ arbitrary: fc.constant(RAM), weight: 4 }, fc.constantFrom(0, DISPLAY), source);
const offset = fc.oneof(fc.constantFrom(0, 4, 8), fc.constantFrom(0, -4, 4092, 4096), fc.nat(4095));
const distance = fc.oneof({ arbitrary: fc.integer({ min: 1, max: 5 }), weight: 9 }, fc.integer({ min: -6, max: -1 }));
const landing = (at: number, by: number, count: number) => Math.max(0, Math.min(count, at + by));

const line = fc.oneof(
  {
    weight: 7,
    arbitrary: fc.tuple(fc.constantFrom(...Object.entries(FUNCTIONS)), target, source, source).map(
      ([[name, code], rd, a, b]): Line =>
        () => [`${name} r${rd}, r${a}, r${b}`, (a << 21) | (b << 16) | (rd << 11) | code],
    ),
  },
  {
    weight: 8,
    arbitrary: fc.tuple(fc.constantFrom(...Object.entries(OPCODES)), target, source, bits).map(
      ([[name, code], rd, a, n]): Line =>
        () => [`${name} r${rd}, r${a}, X"${n.toString(16)}"`, immediateType(code, a, rd, n)],
    ),
  },
  {
    weight: 2,
    arbitrary: fc.tuple(target, base, offset).map(
      ([rd, a, n]): Line =>
        () => [`lw.i r${rd}, ${n}(r${a})`, immediateType(4, a, rd, n)],
    ),
  },
  {
    weight: 3,
    arbitrary: fc.tuple(source, base, offset).map(
      ([rd, a, n]): Line =>
        () => [`sw.i ${n}(r${a}), r${rd}`, immediateType(8, a, rd, n)],
    ),
  },
  fc.tuple(source, distance).map(
    ([a, by]): Line =>
      (at, count) => {
        const to = landing(at, by, count);
        return [`beqz r${a}, at${to}`, immediateType(16, a, 0, 4 * (to - at - 1))];
      },
  ),
  distance.map(
    (by): Line =>
      (at, count) => {
        const to = landing(at, by, count);
        return [`j at${to}`, (12 << 26) | ((4 * (to - at - 1)) & 0x3ff_ffff)];
      },
  ),
  fc.constant<Line>(() => ["nop", 0]),
);

const PROGRAMS = fc
  .sample(fc.array(line, { minLength: 30, maxLength: 40 }), { seed: 2020, numRuns: 200 })
  .map((body) => {
    const lines = [
      [`lw.i r${RAM}, X"0FF8"(r0)`, immediateType(4, 0, RAM, 0xff8)] as const,
      [`lw.i r${DISPLAY}, X"0FFC"(r0)`, immediateType(4, 0, DISPLAY, 0xffc)] as const,
      ...body.map((make, i) => make(i + 2, body.length + 2)),
      [`j at${body.length + 2}`, 0x33ff_fffc] as const,
    ];
    return { text: lines.map(([text], i) => `at${i} ${text}`).join("\n"), words: lines.map(([, word]) => word) };
  });

describe.each(ENGINES)("on the %s engine", (engine) => {
  test("200 random programs agree with the plain model in states, registers, memory and cycles", () => {
    const computer = new Computer(dlxj, { engine });
    const fresh = computer.snapshot();
    const [rom, ram] = dlxj.memory.regions.map(({ index }) => index);
    const wordsIn = (memory: number, length: number) =>
      Array.from({ length }, (_, at) => Number(computer.simulator.readWord(memory, at).value));
    const seen = new Set<string>();
    for (const { text, words } of PROGRAMS) {
      computer.restore(fresh);
      computer.load(programOf(dlxj, text));
      expect(wordsIn(rom, words.length), text).toEqual(words);
      const model = new PlainDlxj(words);
      const [expected, actual]: string[][] = [[], []];
      for (let count = 0; count < 60 && !model.stop; count++) {
        const states = model.step();
        const passed = states.map(() => {
          computer.run(1);
          return statesText(computer);
        });
        const registers = computer.wiring.registers.slice(0, 33).map((one) => computer.readRegister(one).value);
        expected.push(`${states} ${model.registers},${model.pc} ${model.cycles} ${count + 1}`);
        actual.push(`${passed} ${registers} ${computer.cycles} ${computer.instructions}`);
        for (const state of passed) seen.add(state);
      }
      expect(actual, text).toEqual(expected);
      expect(computer.stop?.reason).toBe(model.stop);
      expect(wordsIn(ram, 1024).join()).toBe(model.ram.join());
      expect(computer.console.text).toBe(model.shown.map((word) => `${word.toString(16).padStart(8, "0")}\n`).join(""));
    }
    // All but those of reset, halt and error.
    expect(seen.size).toBe(20);
  });

  test("the handout's worked example, a subtraction at 0x100, takes four states", () => {
    const computer = computerOf(dlxj, 'org X"100"\nstart go\ngo SUB R10, R20, R30', { engine });
    computer.writeRegister("r20", 7n);
    computer.writeRegister("r30", 9n);
    const trace = new Trace(computer);
    const traced = [1, 2, 3, 4].map(() => {
      computer.run(1);
      return trace.cycle();
    });
    expect(traced.slice(0, 3)).toEqual([undefined, undefined, undefined]);
    expect(traced[3]).toMatchObject({ address: 0x100, states: ["fetch", "dec_pcinc4_ab", "sub", "wr_back"] });
    expect(traced[3]?.changes).toContainEqual(["r10", "fffffffe"]);
    expect(computer.pc).toBe(0x104);
  });

  test("halt holds it after a fetch, and reset leads out of an error", () => {
    const computer = computerOf(dlxj, "add.i r1, r1, 1\n.word -1", { engine });
    const states = (count: number, input: string, level: bigint) => {
      computer.simulator.poke(dlxj.netlist.signal(input).nets, known(level));
      return Array.from({ length: count }, () => {
        computer.stop = undefined;
        computer.run(1);
        return statesText(computer);
      }).join(" ");
    };
    expect(states(3, "halt", 1n)).toBe("fetch hlt_state hlt_state");
    expect(states(8, "halt", 0n)).toBe("hlt_state dec_pcinc4_ab add wr_back fetch dec_pcinc4_ab err_state err_state");
    expect(computer.stop).toMatchObject({ diagnostics: [{ message: expect.stringContaining("at address 0x4") }] });
    expect(states(2, "reset", 1n)).toBe("res_state res_state");
    expect(states(4, "reset", 0n)).toBe("fetch dec_pcinc4_ab add wr_back");
    expect(computer.readRegister("r1").value).toBe(2n);
  });
});

test("the bundled programs show what they promise", () => {
  const shown = (name: string) => {
    const computer = computerOf(dlxj, dlxjProgram(name));
    computer.run(1e6);
    expect(computer.stop?.reason).toBe("halt");
    return computer.console.text
      .trim()
      .split("\n")
      .map((digits) => Number.parseInt(digits, 16));
  };
  const numbers = Array.from({ length: 998 }, (_, i) => i + 2);
  expect(shown("primes")).toEqual(numbers.filter((n) => numbers.every((factor) => factor >= n || n % factor !== 0)));
  expect(shown("multiply")).toEqual([1234 * 5678]);
  expect(shown("fibonacci")).toEqual([1, 1, 2, 3, 5, 8, 13, 21, 34, 55, 89, 144]);
});
