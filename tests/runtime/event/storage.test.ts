import { expect, test } from "vitest";
import { known } from "../../../compiler/logic.ts";
import { bench } from "../../support/event.ts";

test("a flip-flop starts unknown, and heeds clear, then reset, then enable", () => {
  const { simulator, set, get } = bench(
    "in clk, d: 40, e, r, c; bare = dff(d, clk); q = dff(d, clk, enable: e, reset: r, clear: c, init: 0x11_0000_0005)",
  );
  const clocked = (values) => {
    set(values);
    simulator.tick();
    return get("q");
  };
  expect([get("bare"), get("q")]).toEqual([`0b${"x".repeat(40)}`, "0x1100000005"]);
  expect([clocked({ d: 9 }), get("bare")]).toEqual(["0x1100000005", "0x9"]);
  expect([clocked({ e: 1 }), clocked({ e: 0, r: 1 }), clocked({ e: 1, r: 0 })]).toEqual(["0x9", "0x1100000005", "0x9"]);
  set({ c: 1 });
  expect([get("q"), clocked({})]).toEqual(["0x1100000005", "0x1100000005"]);
  expect(simulator.cycle).toBe(5);
});

test.each(["e", "r", "c", "k"])("an unknown `%s` spoils only the bits in doubt", (control) => {
  const { set, poke, get } = bench("in k, d: 2, e, r, c; q = dff(d, k, enable: e, reset: r, clear: c, init: 0b10)");
  set({});
  poke({ q: 0b11 });
  set({ d: 0b10, e: control === "k", k: 0 });
  set({ [control]: "x" });
  if (control !== "k") set({ k: 1 });
  expect(get("q")).toBe("0b1x");
});

test("a latch follows while open, and a poke lasts only while it is closed", () => {
  const { set, get } = bench("in d: 4, e; q = latch(d, enable: buf(e), init: 6)");
  const after = (values) => {
    set(values);
    return get("q");
  };
  expect([{ d: 3 }, { e: 1 }, { d: 5 }, { q: 1 }, { e: 0 }, { d: 7 }, { q: 15 }, { e: "x" }].map(after)).toEqual([
    ...["0x6", "0x3", "0x5", "0x5", "0x5", "0x5", "0xf", "0bx111"],
  ]);
});

test("only inputs and storage can be poked", () => {
  expect(() => bench("in a; y = not(a)").poke({ y: 1 })).toThrow("`y` cannot be set");
});

test("a clock that powers up high makes no edge", () => {
  const { simulator, get } = bench("in clk; n: 4 = dff(n + 1, !clk, init: 0)");
  simulator.tick(3);
  expect(get("n")).toBe("0x3");
});

test("flip-flops without delay shift, even on a clock that passes through logic without delay", () => {
  const { simulator, set, get } = bench(`in clk, d
    a = dff(d, clk, init: 0) after 0ps
    b = dff(a, buf(buf(clk) after 0ps) after 0ps, init: 0) after 0ps`);
  set({ d: 1 });
  simulator.tick();
  expect([get("a"), get("b")]).toEqual(["1", "0"]);
});

const TWO_PHASES = `
  phi1 = clock(period: 80ns, high: 30ns)
  phi2 = clock(period: 80ns, phase: 40ns, high: 30ns)
  master: 4 = latch((count + 1) after 5ns, enable: phi1, init: 0)
  count: 4 = latch(master, enable: phi2, init: 0)
  three = (count == 3) after 1ns`;

test("two-phase clocks rest for a period, and a cycle ends before the next one's first edge", () => {
  const { simulator, changes, nets } = bench(TWO_PHASES);
  simulator.settle();
  const phases = Array.from({ length: 5 }, () => {
    simulator.phase();
    return [simulator.cycle, simulator.betweenCycles];
  });
  expect(phases.join(" ")).toBe("0,false 0,false 0,false 1,true 1,false");
  expect(simulator.tick(10, nets("three"))).toBe(2);
  expect(changes("phi2")).toBe("0:0 120:1 150:0 200:1 230:0 280:1 310:0");
  expect(changes("count")).toBe("0:0x0 121:0x1 201:0x2 281:0x3");
});

test("resumeAt goes on from a loaded state without seeing an edge", () => {
  const { simulator, poke, get, changes } = bench(`${TWO_PHASES}\n edges: 4 = dff(edges + 1, !phi2)`);
  simulator.tick(2);
  simulator.resumeAt(100, 8_070_000, () => poke({ master: 9, count: 9, edges: 4 }));
  expect([simulator.cycle, simulator.time, get("edges"), simulator.settled]).toEqual([100, 8_070_000, "0x4", true]);
  simulator.tick();
  expect([simulator.cycle, changes("count")]).toEqual([101, "8070:0x9 8121:0xa"]);
});

test("write ports obey lanes and priorities, and a read port follows them", () => {
  const { simulator, set, get } = bench(`in clk, a: 3, d: 48, lanes: 3, both
    m = regfile(words: 6, width: 48, zero: true)
    m.write(a, 0x1111_2222_3333, clk, enable: both, priority: 1)
    m.write(a, d, clk, lanes: lanes, priority: 2)
    q = m.read(a)`);
  const written = (values) => {
    set(values);
    simulator.tick();
    return get("q");
  };
  expect(written({ a: 2, d: 0xaaaa_bbbb_cccc, lanes: 0b101 })).toBe("0xaaaa0000cccc");
  expect(written({ lanes: 0b010, both: 1 })).toBe("0x1111bbbb3333");
  expect([written({ a: 0 }), written({ a: 7 })]).toEqual(["0x0", "0x0"]);
  expect(written({ a: "01x" })).toBe(`0b${"x".repeat(48)}`);
  expect(written({ a: 4, d: 1, lanes: "00x", both: 0 })).toBe(`0b${"0".repeat(47)}x`);
  expect([...simulator.usedWords(0)]).toEqual([2, 4]);
});

test("a huge memory costs only what is written, and snapshots share the rest", () => {
  const { simulator, set, get } = bench("in a: 27; m = ram(words: 2 ** 27, width: 32, at: [[5, 7]]); q = m.read(a)");
  set({ a: 2 ** 27 - 1 });
  const before = simulator.snapshot();
  simulator.writeWord(0, 2 ** 27 - 1, known(42n));
  simulator.writeWord(0, 5, known(8n));
  simulator.settle();
  const after = simulator.snapshot();
  expect([get("q"), after.bytes < 20_000]).toEqual(["0x2a", true]);
  simulator.restore(before);
  expect([get("q"), simulator.readWord(0, 5).value]).toEqual(["0x0", 7n]);
  simulator.writeWord(0, 5, known(9n));
  simulator.restore(after);
  expect([get("q"), simulator.readWord(0, 5).value]).toEqual(["0x2a", 8n]);
});
