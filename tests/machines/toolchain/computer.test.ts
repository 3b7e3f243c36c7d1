import { describe, expect, test } from "vitest";
import { LatchworkError } from "../../../hdl/diagnostics.ts";
import { targetOf } from "../../../machines/dialects.ts";
import { Computer } from "../../../machines/toolchain/computer.ts";
import { Debugger } from "../../../machines/toolchain/debugger.ts";
import type { Service } from "../../../machines/toolchain/dialect.ts";
import { netlistOf } from "../../support/design.ts";
import { seeded } from "../../support/seeded.ts";
import { ACC_LW, acc, computerOf, dlxj, dlxjProgram, ENGINES, faultsOf, SHIFT_ASM } from "./examples.ts";

const variant = (entries: string) => targetOf(netlistOf(`${ACC_LW}\nmachine other: acc {\n${entries}\n}`));

/** Reads a byte into the accumulator, and counts the calls. */
const read: Service = (computer) => {
  if (computer.console.unread.length === 0) return "wait";
  computer.writeRegister("a", BigInt(computer.console.take(1)[0]));
  computer.host.set("calls", (computer.host.get("calls") ?? 0n) + 1n);
  return undefined;
};
const served = variant("service read = ir == SET");
const withService = { ...served, dialect: { ...served.dialect, services: { read } } };

describe.each(ENGINES)("on the %s engine", (engine) => {
  test("a program waits for input that has not come, and fails at its end", () => {
    const computer = computerOf(acc, SHIFT_ASM, { engine });
    computer.run(100);
    expect([computer.stop, computer.cycles]).toEqual([{ reason: "input" }, 1]);
    computer.supply("HAL");
    computer.run(100);
    expect([computer.stop, computer.console.text]).toEqual([{ reason: "input" }, "IBM"]);
    computer.supply("", true);
    expect(computer.stop).toMatchObject({ diagnostics: [{ code: "end-of-input" }] });
  });

  test("it counts cycles, instructions and the machine's own events", () => {
    const computer = computerOf(acc, SHIFT_ASM, { engine, input: "ab\n" });
    computer.run(100);
    expect(computer.stop?.reason).toBe("halt");
    expect([computer.cycles, computer.instructions, computer.counters.get("jumps")]).toEqual([16, 16, 3]);
  });

  test("a service may wait for input, and what it keeps is rewound and saved", () => {
    const open = () => new Debugger(computerOf(withService, "load #0\nout\nload #0\nout\nhalt", { engine }));
    const subject = open();
    expect(subject.run(9).reason).toBe("input");
    subject.supply("x");
    expect(subject.run(9).reason).toBe("input");
    const other = open();
    other.load({ path: "saved", text: subject.save() });
    for (const one of [subject, other]) {
      one.supply("y");
      expect(one.run(9).reason).toBe("halt");
      expect([one.computer.console.text, one.computer.host.get("calls")]).toEqual(["xy", 2n]);
    }
    subject.seekCycle(2);
    expect([subject.computer.console.text, subject.computer.host.get("calls")]).toEqual(["x", 1n]);
  });

  test("a state saved on one engine goes on the same on the other", () => {
    const first = new Debugger(computerOf(dlxj, dlxjProgram("fibonacci"), { engine }));
    first.step("phase", 401);
    const second = new Debugger(
      computerOf(dlxj, "nop\n.org 400\nj 0", { engine: engine === "event" ? "cycle" : "event" }),
    );
    second.load({ path: "saved", text: first.save() });
    const [one, other] = [first, second].map((subject) => {
      const { reason } = subject.run(1000);
      const { cycles, instructions, registers, console } = subject.computer;
      return { reason, cycles, instructions, registers, output: console.text, stray: subject.evaluate("*400") };
    });
    expect(one.reason).toBe("halt");
    expect(other).toEqual(one);
  });

  test("breakpoints stop a run in both directions", () => {
    const subject = new Debugger(computerOf(dlxj, dlxjProgram("fibonacci"), { engine }));
    const { breakpoints, computer } = subject;
    const stops = (count: number, move: () => unknown) =>
      Array.from({ length: count }, () => [move(), `${computer.pc} ${subject.evaluate("r2")}`][1]);
    const { id } = breakpoints.atLine(13);
    expect(stops(5, () => subject.run(1000))).toEqual(["16 1", "16 1", "16 2", "16 3", "16 5"]);
    expect(stops(2, () => subject.runBack())).toEqual(["16 3", "16 2"]);
    breakpoints.remove(id);
    breakpoints.when("r2 > 20 && control == store_w_1");
    expect(stops(1, () => subject.run(1000))).toEqual(["20 21"]);
    expect(subject.currentAddress).toBe(16);
    breakpoints.watch("display");
    expect(subject.runUntil(1e9)).toMatchObject({ reason: "breakpoint", change: ["0000000d", "00000015"] });
    expect(subject.runBack().breakpoint?.kind).toBe("condition");
    expect(subject.runBack().change).toEqual(["00000008", "0000000d"]);
  });
});

test("faults of a machine's entries name their lines", () => {
  const codes = (entries: string) => faultsOf(() => new Computer(variant(entries))).map((fault) => fault.split(" ")[1]);
  expect(codes('dialect = "dlx-j"')).toEqual(["unknown-name"]);
  expect(codes('output screen = acc, when: ir == OUT, format: "octal"')).toEqual(["bad-machine"]);
  expect(codes("memory main = main, unit: 3")).toEqual(["bad-machine"]);
  expect(codes("service read = ir == SET")).toEqual(["unknown-name"]);
});

test("a damaged saved state is refused and changes nothing, or else is taken", () => {
  const subject = new Debugger(computerOf(acc, SHIFT_ASM, { input: "abc" }));
  subject.run(9);
  const [text, random] = [subject.save(), seeded(3)];
  const load = (changed: string) => subject.load({ path: "saved", text: changed });
  expect(() => load(text.replace('"version": 1', '"version": 2'))).toThrow("it has version 2, not 1");
  expect(() => load(text.replace('"pc"', '"ip"'))).toThrow("does not agree with this design about `pc`");
  const values = [...text.matchAll(/"[^"\n]*"|\d+|null|true|false/g)];
  let refused = 0;
  for (let round = 0; round < 200; round++) {
    load(text);
    const { index, 0: old } = values[random(values.length)];
    const scrap = ['""', '"0xfffffffffffffff"', '"x"', "-1", "1e99", "[]", "{}", "null", ""][random(9)];
    try {
      load(text.slice(0, index) + scrap + text.slice(index + old.length));
    } catch (error) {
      expect(error).toBeInstanceOf(LatchworkError);
      expect(subject.save()).toBe(text);
      refused++;
    }
  }
  expect(refused).toBeGreaterThan(100);
});
