import { expect, test } from "vitest";
import { printfText } from "../../../machines/parts/fpu/printf.ts";
import { MipsFpModel, schedule } from "../../reference/mips-fp.ts";
import { faultsOf, programOf } from "../toolchain/examples.ts";
import { computerOf, machine, SWEEP } from "./machines.ts";
import { fpProgram } from "./random-programs.ts";

const stock = machine("mips-fp");
const register = (computer, name) => Number(computer.readRegister(name).value);
const file = (computer, letter) => Array.from({ length: 32 }, (_, i) => register(computer, letter + i));

function retirements(computer) {
  const retired = [];
  while (!computer.stop && computer.cycles < 20_000) {
    computer.run(1);
    if (computer.retired) retired.push([computer.cycles, computer.retired.pc]);
  }
  return retired;
}

function compare(target, latencies, seed, engine) {
  const computer = computerOf(target, fpProgram(seed), { engine });
  const model = new MipsFpModel(computer.pc, { delaySlot: false, big: false, vector: 0, mapped: () => true });
  for (const { address, units } of computer.program.segments)
    for (const [i, unit] of units.entries()) model.bytes.set(address + i, Number(unit));
  model.r.set(file(computer, "r"));
  const { retired, seen } = schedule(model.run(), latencies);
  const data = Array.from({ length: 32 }, (_, i) => model.r[16] + i);
  expect(retirements(computer), `seed ${seed}`).toEqual(retired);
  expect(
    [file(computer, "r"), file(computer, "f"), register(computer, "fcsr"), computer.console.text],
    `seed ${seed}`,
  ).toEqual([[...model.r], [...model.f], model.fcsr, model.output]);
  expect(data.map((at) => Number(computer.readUnit(at)))).toEqual(data.map((at) => model.bytes.get(at)));
  return [...seen];
}

test.each([
  { add: 4, mul: 7, div: 24 },
  { add: 3, mul: 2, div: 5 },
])("every instruction leaves WB in the model's cycle, with its results, for latencies %o", (latencies) => {
  const { add, mul, div } = latencies;
  const set = { FP_ADD_LATENCY: `${add}`, FP_MUL_LATENCY: `${mul}`, FP_DIV_LATENCY: `${div}` };
  const target = div === 24 ? stock : machine("mips-fp", set);
  const seen = Array.from({ length: 8 * SWEEP }, (_, i) =>
    compare(target, latencies, div * 1000 + i, i % 16 || div !== 24 ? "cycle" : "event"),
  );
  expect(seen.flat()).toEqual(expect.arrayContaining(["raw", "waw", "mem", "div", "ex"]));
});

// The first instruction is fetched in cycle 1 and begins to execute in cycle 3.
test.each([
  [
    "RAW: the add waits for the multiplier's last buffer",
    "mul.s $f0, $f4, $f6; add.s $f2, $f0, $f8",
    [11, 15],
    "raw",
    6,
  ],
  ["WAW: the product waits for the quotient", "div.s $f2, $f4, $f6; mul.s $f2, $f8, $f10", [28, 29], "waw", 17],
  [
    "MEM: the older add goes before the neg",
    "add.s $f2, $f4, $f6; nop; nop; neg.s $f8, $f10",
    [8, 6, 7, 9],
    "structural",
    1,
  ],
  ["the divider is not pipelined", "div.s $f0, $f4, $f6; div.s $f2, $f4, $f6", [28, 52], "structural", 23],
  ["the multiplier is", "mul.s $f0, $f4, $f6; mul.s $f2, $f4, $f6", [11, 12], "structural", 0],
  ["a loaded word comes only from MEM/WB", "lwc1 $f0, 0($gp); add.s $f2, $f0, $f0", [5, 10], "raw", 1],
  ["a taken branch costs one cycle", "c.eq.s 5, $f0, $f0; bc1t 5, end; end: abs.s $f0, $f0", [5, 6, 8], "raw", 0],
])("%s", (_, source, cycles, cause, stalls) => {
  const computer = computerOf(stock, `${source}; halt`.replaceAll(";", "\n"));
  const inOrder = retirements(computer).sort(([, a], [, b]) => a - b);
  expect(inOrder.slice(0, -1).map(([cycle]) => cycle)).toEqual(cycles);
  expect(computer.counters.get(`stalls_${cause}`)).toBe(stalls);
});

function finished(target, source, input = "") {
  const computer = computerOf(target, source.replaceAll(";", "\n"), { input });
  computer.run(2000);
  return computer;
}

test("an exception is precise: an older division finishes, and nothing younger starts", () => {
  const start =
    "li.s $f4, 6.0; li.s $f6, 2.0; div.s $f0, $f4, $f6; lwc1 $f2, 1($gp); mov.s $f8, $f4; add.s $f10, $f4, $f4";
  const computer = finished(stock, start);
  expect(computer.stop.diagnostics[0].message).toMatch(/unaligned address 0x10008001/);
  expect(["f0", "f2", "f8", "f10"].map((name) => register(computer, name))).toEqual([0x40400000, 0, 0, 0]);
  const handler = ".ktext 0x80000180; mfc0 $k0, $14; addiu $k0, $k0, 4; mtc0 $k0, $14; mfc1 $s0, $f0; eret";
  const handled = finished(stock, `${start}; halt; ${handler}`);
  expect(["r16", "f2", "f10"].map((name) => register(handled, name))).toEqual([0x40400000, 0, 0x41400000]);
});

test("with a delay slot and big-endian memory", () => {
  const computer = finished(
    machine("mips-fp", { DELAY_SLOT: "true", ORDER: '"big"' }),
    `.data; x: .double 1.5; .text; la $t0, x; l.d $f2, 0($t0); c.eq.d $f2, $f2; bc1t a; add.d $f4, $f2, $f2; li $s0, 1
     a: bc1fl a; li $s1, 1; s.d $f4, 0($t0); lw $s2, 0($t0); halt`,
  );
  expect(["r16", "r17", "r18"].map((name) => register(computer, name))).toEqual([0, 0, 0x40080000]);
});

test("without its FPU it runs integer programs, and refuses the rest", () => {
  const computer = finished(machine("mips-fp", { FPU: "false" }), "li $a0, 7; li $v0, 1; syscall; add.s $f0, $f0, $f0");
  expect([computer.console.text, computer.stop.diagnostics[0].message]).toEqual([
    "7",
    expect.stringMatching(/illegal/),
  ]);
});

test("constants with the wrong operands are refused", () => {
  const lines = ["li.s $f0, x", "li.d $f1, 1.0", "mtc1.d $ra, $f0", "li.s $t0, 1.0", "li.s"];
  expect(faultsOf(() => programOf(stock, lines.join("\n")))).toEqual(lines.map((_, i) => `${i + 1}:1 bad-operand`));
});

test("printf rounds ties to even", () => {
  const text = (value, form, precision) =>
    printfText(new BigUint64Array(Float64Array.of(value).buffer)[0], 64, form, precision);
  expect([
    text(1234.125, "g", 6),
    text(0.375, "f", 2),
    text(2.5, "f", 0),
    text(999999.5, "g", 6),
    text(-0, "e", 1),
  ]).toEqual(["1234.12", "0.38", "2", "1e+06", "-0.0e+00"]);
});
