import fc from "fast-check";
import { expect, test } from "vitest";
import { bench, HAZARD } from "../../support/event.ts";
import { applyStimulus, randomGates } from "../../support/random-gates.ts";

test("a slow inverter makes a glitch", () => {
  const { set, changes } = bench(HAZARD);
  set({ sel: 1, a: 1, b: 1 });
  set({ sel: 0 });
  expect(changes("y")).toBe("0:x 2:1 12:0 15:1");
});

test.each([1, 40])("a pulse shorter than the delay does not pass, in a word of %i", (width) => {
  const { simulator, set, poke, changes } = bench(`in a: ${width}; y = buf(a) after (3ns, 5ns); top = y[${width - 1}]`);
  set({ a: 0 });
  for (const length of [2999, 3000]) {
    simulator.rest();
    poke({ a: 1n << BigInt(width - 1) });
    simulator.advance(length);
    poke({ a: 0 });
    simulator.settle();
  }
  expect(changes("top")).toBe("0:x 5:0 23:1 28:0");
});

test("each bit of a word keeps its own delay", () => {
  const { simulator, set, poke, changes, nets } = bench("in a: 3, s; y = mux(s, a, 0) after (4ns, 6ns)");
  set({ a: 0b100 });
  simulator.rest();
  poke({ a: 0b001 });
  simulator.advance(1000);
  poke({ a: "0x1" });
  simulator.advance(0);
  expect(Array.from(nets("y"), (net) => simulator.pending(net))).toEqual([
    { time: 14000, level: 1 },
    { time: 15000, level: 3 },
    { time: 16000, level: 0 },
  ]);
  simulator.settle();
  expect(changes("y", 10)).toBe("10:0x4 14:0x5 15:0b1x1 16:0b0x1");
});

test("time runs past 2³² ps, with delays from 1 ps to 1 ms", () => {
  const { simulator, set, poke, changes } = bench("in a; y = not(buf(a) after 1ms) after 1ps");
  set({ a: 0 });
  simulator.runUntil(2 ** 32 - 1000);
  poke({ a: 1 });
  simulator.settle();
  expect(changes("y", 2e6)).toBe(`2000000:1 ${(2 ** 32 - 1000 + 1e9 + 1) / 1000}:0`);
});

test("step goes from change to change, and ends when there is none", () => {
  const { simulator, set, poke } = bench(HAZARD);
  set({ sel: 1, a: 1, b: 1 });
  simulator.rest();
  poke({ sel: 0 });
  expect(simulator.settled).toBe(false);
  const times = [];
  while (simulator.step()) times.push(simulator.time / 1000);
  expect(times).toEqual([11, 12, 13, 14, 15]);
  expect([simulator.settled, simulator.nextEventTime]).toEqual([true, Number.POSITIVE_INFINITY]);
});

test("shuffling a module's statements never changes a waveform", () => {
  const stateful = [
    "q: 2 = dff(n30 + q, n5[0], enable: n7[1], clear: n2[0] & n9[1], init: 1)",
    "l = latch(q ^ n12, enable: n5[0]) after 0ps",
    "z = dff(l, buf(n5[0]) after 0ps) after 0ps",
    "m = ram(words: 4, width: 2)",
    "m.write(n3, q, n5[0], priority: 1)",
    "m.write(n4, z, n6[0], priority: 2)",
    "r = m.read(i0)",
  ];
  for (let seed = 1; seed <= 15; seed++) {
    const circuit = randomGates(seed, 2);
    const statements = [...circuit.statements, ...stateful];
    const orders = fc.sample(fc.shuffledSubarray(statements, { minLength: statements.length }), { seed, numRuns: 2 });
    const [first, ...others] = [statements, ...orders].map((order) => {
      const { simulator, changes } = bench(order.join("\n"));
      applyStimulus(simulator, circuit.stimulus);
      return [...circuit.names, "q", "l", "z", "r"].map((name) => `${name} ${changes(name)}`).join("\n");
    });
    expect(first.split(":").length).toBeGreaterThan(200);
    for (const other of others) expect(other).toBe(first);
  }
});
