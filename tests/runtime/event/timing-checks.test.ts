import { expect, test } from "vitest";
import { annotateDelays } from "../../../compiler/timing/delays.ts";
import { bench } from "../../support/event.ts";

function checked(text, hold = 0, options = { inputs: false }) {
  const rig = bench(text, (netlist) => {
    const delays = annotateDelays(netlist);
    delays.hold.fill(hold);
    return delays;
  });
  rig.simulator.checkTiming(options);
  return rig;
}

/** `d` changes 1 + 2 + `delay` after each edge of a 10 ns clock, and setup takes 1 ns. */
const toggler = (delay, options = "") => `
  phi = clock(period: 10ns)
  wire t
  t = dff(!t, phi, init: 0)
  near = buf(t) after 2ns
  d = buf(buf(near) after ${delay / 2}ps) after ${delay / 2}ps
  q = dff(d, phi${options})`;

test("a change exactly the setup time before the edge is on time", () => {
  expect(checked(toggler(6000)).simulator.tick(20)).toBe(20);
});

test.each([
  [6002, "0.998 ns before", 19.002],
  [7000, "at", 20],
  [11_000, "4 ns after", 24],
])("with %i ps more, the violation names the flip-flop, the time, the signal and its path", (delay, when, time) => {
  expect(() => checked(toggler(delay)).simulator.tick(20)).toThrow(
    `setup violation at 20 ns in the flip-flop \`q\`: \`d\` changes ${when} the clock edge, but must be steady 1 ns ` +
      `before it. Its path: phi (10 ns) -> t (11 ns) -> near (13 ns) -> d$1 (${13 + delay / 2000} ns) -> d (${time} ns)`,
  );
});

test.each([", enable: 0", ", reset: 1"])("late data does not matter with%s", (options) => {
  expect(checked(toggler(11_000, options)).simulator.tick(20)).toBe(20);
});

const skewed = (skew) =>
  `phi = clock(period: 20ns); t: 1 = dff(!t, phi, init: 0); q = dff(t, buf(phi) after ${skew}ps)`;

test("a late clock breaks the hold time", () => {
  expect(checked(skewed(500), 500).simulator.tick(5)).toBe(5);
  expect(() => checked(skewed(501), 500).simulator.tick(5)).toThrow(
    /hold violation at 20.501 ns in the flip-flop `q`: `t` changes 0.499 ns after .* phi \(20 ns\) -> t \(21 ns\)/,
  );
});

const latches = (first, second) => `
  phi1 = clock(period: 40ns, high: 15ns)
  phi2 = clock(period: 40ns, phase: 20ns, high: 15ns)
  wire a, b
  a = latch(not(b) after ${first}ns, enable: phi1, init: 0)
  b = latch(buf(a) after ${second}ns, enable: phi2, init: 0)`;

test("latches may borrow time until they close", () => {
  expect(checked(latches(5, 33)).simulator.tick(1)).toBe(1);
  expect(checked(latches(5, 32)).simulator.tick(9)).toBe(9);
  expect(() => checked(latches(5, 36)).simulator.tick(9)).toThrow(
    /setup violation at 75 ns in the latch `b`.* 2 ns after/,
  );
});

test("a write port is checked, and only while it is enabled", () => {
  const design = (enable) => `${toggler(11_000, ", enable: 0")}
    m = ram(words: 2, width: 1); m.write(0, d, phi, enable: ${enable})`;
  expect(checked(design(0)).simulator.tick(9)).toBe(9);
  expect(() => checked(design(1)).simulator.tick(9)).toThrow("setup violation at 20 ns in the write port");
});

test("inputs are checked unless they are excused", () => {
  const run = (options) => {
    const { simulator, poke } = checked("in d; phi = clock(period: 10ns); q = dff(d, phi)", 0, options);
    simulator.runUntil(19_500);
    poke({ d: 1 });
    return simulator.tick(2);
  };
  expect(() => run({})).toThrow("`d` changes 0.5 ns before");
  expect(run({ inputs: false })).toBe(2);
});

test("a pulsed clock always leaves time enough", () => {
  const { simulator, set, get } = checked("in clk, d: 8; n: 8 = dff((n + d) after 99ns, clk, init: 0)", 500);
  for (const d of [1, 2, 3]) {
    set({ d });
    simulator.tick();
  }
  expect(get("n")).toBe("0x6");
});
