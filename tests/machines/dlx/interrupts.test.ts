import { expect, test } from "vitest";
import { known } from "../../../compiler/logic.ts";
import { dlx, expectSameState, load, modelOf, run } from "./lockstep.ts";
import { randomProgram } from "./random-program.ts";

const COUNTING = ".text 0\naddi r28, r28, 1\nrfe\n.text 0x100\n";
const register = (computer, name) => Number(computer.readRegister(name).value);
const PIPE = { TIMER: 23, DELAY_SLOT: true, BRANCH_STAGE: "mem" };

test.each([
  ["dlx-pipe", PIPE],
  ["dlx-hardwired", { TIMER: 23, DELAY_SLOT: true, WAIT_STATES: 1 }],
  ["dlx-micro", { TIMER: 23 }],
])("%s computes the same under a timer's interrupts", (name, settings) => {
  for (let seed = 0; seed < 6; seed++) {
    const text = COUNTING + randomProgram(seed, { float: name === "dlx-pipe" });
    const computer = run(dlx(name, settings), text);
    const model = modelOf(computer).run();
    model.r[28] = register(computer, "r28");
    expect(model.r[28]).toBeGreaterThan(2);
    expect(computer.counters.get("interrupts")).toBe(model.r[28]);
    expectSameState(computer, model, text);
    expect(computer.instructions).toBe(model.instructions + 2 * model.r[28]);
  }
});

test.each(["dlx-pipe", "dlx-hardwired"])("%s takes one interrupt from its pin, and a trap to an address", (name) => {
  const target = dlx(name, { INTERRUPTS: true });
  const computer = load(target, `${COUNTING}main: beqz r28, main\ntrap serve\ntrap 0\nserve: movs2i r5, iar\nrfe`);
  const { nets } = target.netlist.signal("interrupt");
  for (const level of [0n, 1n, 0n]) {
    computer.simulator.poke(nets, known(level));
    computer.run(level ? 1 : 100);
  }
  expect([computer.stop?.reason, register(computer, "r28"), register(computer, "r5")]).toEqual(["halt", 1, 0x108]);
});

test("a handler sees a fault precisely, and may skip the instruction", () => {
  const handler =
    ".text 0\nmovs2i r9, cause\nadd r10, r3, r0\nmovd f6, f4\nmovs2i r8, iar\naddi r8, r8, 4\nmovi2s iar, r8\nrfe\n.text 0x100";
  const text = `${handler}\nmain: ld f2, two\ndivd f4, f2, f2\nlw r2, 2(r0)\naddi r3, r3, 1\ntrap 0\ntwo: .double 2`;
  const computer = run(dlx("dlx-pipe", { INTERRUPTS: true }), text);
  // The division before the fault has completed, and the addition after it has run just once, afterwards.
  expect(["r9", "r10", "f6", "r8", "r3"].map((name) => register(computer, name))).toEqual([6, 0, 0x3ff00000, 0x10c, 1]);
});

const FAULTS = [
  ["lw r3, 2(r0)", "a misaligned access at address 0x10c"],
  ["sw -4(r0), r1", "an access beyond the end of memory at address 0x10c"],
  ["add r3, r1, r1", "an arithmetic overflow at address 0x10c"],
  [".word 0xfc000000", "an instruction that this machine lacks at address 0x10c"],
  ["cvm", "an instruction that this machine lacks at address 0x10c"],
];

test.each(["dlx-pipe", "dlx-hardwired"])("%s stops at a fault with all before it done, and nothing after", (name) => {
  const pipe = name === "dlx-pipe";
  for (const [statement, message] of [
    ...FAULTS,
    ...(pipe ? [["div r3, r1, r0", "a division by zero at address 0x10c"]] : []),
  ]) {
    const text = `lhi r1, 0x7000\naddi r2, r0, 3\n${pipe ? "div" : "xor"} r4, r1, r2\n${statement}\nsw 0x1000, r1\naddi r5, r0, 1\ntrap 0`;
    const computer = load(dlx(name, { OVERFLOW: true }), text);
    computer.run(100);
    expect(computer.stop.diagnostics[0].message).toContain(message);
    const model = modelOf(computer);
    expect(() => model.run()).toThrow();
    expectSameState(computer, model);
  }
});
