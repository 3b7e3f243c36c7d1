import { expect, test } from "vitest";
import { DefinitionBuilder } from "../../../compiler/builder.ts";
import { flatten } from "../../../compiler/flatten.ts";
import { known } from "../../../compiler/logic.ts";
import { bits } from "../../../compiler/types.ts";
import { EventSimulator } from "../../../runtime/event/event-simulator.ts";
import { bench } from "../../support/event.ts";

const SHARED = `in one, two
  bus line: 2
  line = tri(0b01, enable: one) after (1ns, 1ns)
  line = tri(0b11, enable: buf(two) after 4ns)`;

test("a bus conflict names the time, the net and both drivers", () => {
  const { set, get } = bench(SHARED);
  set({ one: 1 });
  expect(() => set({ two: 1 })).toThrow(
    /bus conflict at 15 ns: `line\[1\]` .*tri\(0b01, enable: one\).*design.lw:4:\d+.*tri\(0b11.*design.lw:5:\d+/,
  );
  expect(get("line")).toBe("0bx1");
});

test("an overlap while one driver hands over to another is no error", () => {
  const { set, changes } = bench(SHARED);
  set({ two: 1 });
  set({ one: 1, two: 0 });
  set({ one: 0 });
  expect(changes("line", 10)).toBe("10:0x3 11:0bx1 15:0x1 21:0bzz");
});

test("nor is it when it spans a clock edge, but a lasting conflict is found though other logic is busy", () => {
  const design = (enable) => `
    phi = clock(period: 20ns)
    other = clock(period: 20ns, phase: 2ns)
    busy = buf(other) after 9ns
    bus line
    line = tri(0, enable: phi)
    line = tri(1, enable: ${enable})`;
  const handover = bench(design("not(phi) after 4ns"));
  handover.simulator.tick(3);
  expect(handover.changes("line")).toContain("21:x 25:0");
  expect(() => bench(design("1")).simulator.tick()).toThrow("bus conflict at 21 ns");
});

test("an assertion fails on a known 0, once the circuit has settled", () => {
  const { simulator, set } = bench(`in clk, a
    n: 2 = dff(n + 1, clk, init: 0)
    assert n != 3, "three is too many"
    assert a | (not(a) after 3ns), "a glitch"
    assert dff(a, 0), "unknown"`);
  set({ a: 1 });
  set({ a: 0 });
  expect(() => simulator.tick(10)).toThrow(/assertion failed at \d+ ns, after cycle 3: three is too many/);
});

const ring = (delay) => `in go
  wire a, b, c, q
  a = nand(go, c) after ${delay}
  b = not(a) after ${delay}
  c = not(b) after ${delay}
  q = nand(a, nand(b, q))`;

test.each(["1ns", "0ps"])("a ring of %s gates is stopped and named, and the latch that it drives is not", (delay) => {
  const { set } = bench(ring(delay));
  set({ go: 0 });
  expect(() => set({ go: 1 })).toThrow(/never settles: .* going round a -> b -> c -> a \[never-settles\]/);
});

test("a ring is found beside a clock, and can be watched for a stated time", () => {
  const clocked = bench(`${ring("1ns")}\n phi = clock(period: 20ns); n = not(phi)`);
  clocked.simulator.tick();
  clocked.poke({ go: 1 });
  expect(() => clocked.simulator.tick(1e6)).toThrow("a -> b -> c -> a");

  const { simulator, set, poke, changes } = bench(ring("1ns"));
  set({ go: 0 });
  simulator.rest();
  poke({ go: 1 });
  simulator.advance(60_000_000);
  expect(changes("c", 60_004)).toBe("60004:1 60007:0 60010:1");
});

test("a flip-flop of NAND gates works", () => {
  const { simulator, set, get } = bench(`in clk, d
    wire q, nq, s, r, upper, lower
    upper = nand(lower, s); s = nand(upper, clk); r = nand(s, clk, lower); lower = nand(r, d)
    q = nand(s, nq); nq = nand(r, q)`);
  const seen = [1, 0, 0, 1].flatMap((d) => {
    set({ d });
    const before = get("q");
    simulator.tick();
    return [before, get("q")];
  });
  expect(seen.join("")).toBe("x1100001");
});

test.each([1000, 0])("100,000 gates of %i ps in a row settle, though they keep a latch busy all the while", (rise) => {
  const span = { source: { path: "chain.lw", text: "" }, start: 0, end: 0 };
  const builder = new DefinitionBuilder();
  const gate = (kind, inputs) => builder.cell({ kind, inputs, width: 1, name: kind, span, rise });
  let last = builder.input("a", bits(1), span);
  const taps = [];
  for (let i = 1; i <= 100_000; i++) {
    last = gate("not", [last]);
    if (i % 100 === 0) taps.push(last);
  }
  const pulses = gate("xor", taps);
  const q = builder.wire(1);
  builder.connect(q, gate("nand", [pulses, gate("nand", [gate("not", [pulses]), q])]));
  builder.signal({ name: "y", role: "out", type: bits(1), nets: last, span });
  const netlist = flatten({ top: builder.finish("Chain", span), elaborate: undefined });
  const simulator = new EventSimulator(netlist);
  simulator.settle();
  const start = simulator.time;
  simulator.poke(netlist.inputs[0].nets, known(1n));
  simulator.settle();
  expect(simulator.peek(netlist.outputs[0].nets)).toEqual(known(1n));
  expect(simulator.time - start).toBeGreaterThanOrEqual(100_000 * rise);
});

test("a carry that ripples through one wide gate is no loop", () => {
  const { set, get } = bench(`in a
    wire c: 25_000
    c = buf(cat(c[24_998:0], a))
    last = c[24_999]`);
  set({ a: 1 });
  expect(get("last")).toBe("1");
});
