import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { analyseTiming, type TimingOptions } from "../../../compiler/timing/analysis.ts";
import { netlistOf } from "../../support/design.ts";

function timed(body: string, options?: TimingOptions) {
  const netlist = netlistOf(`module Top {\n${body}\n}`);
  const timing = analyseTiming(netlist, options);
  return { ...timing, netlist, nets: timing.paths.map(({ steps }) => steps.map(({ net }) => netlist.netName(net))) };
}

describe("paths", () => {
  test("come gate by gate, the worst first, and several may share an end", () => {
    const { paths, nets, shortestPeriod } = timed(
      "in sel, a, b; out y; nsel = not(sel) after 3ns; p = and(a, sel); q = and(b, nsel) after 2ns; y = or(p, q)",
      { paths: 10 },
    );
    expect(nets.slice(0, 2)).toEqual([
      ["sel", "nsel", "q", "y"],
      ["b", "q", "y"],
    ]);
    expect(paths.map(({ delay }) => delay)).toEqual([6000, 3000, 2000, 2000]);
    expect(paths[0].steps.map(({ time }) => time)).toEqual([0, 3000, 5000, 6000]);
    expect(shortestPeriod).toBeUndefined();
  });

  test("the K worst are those that listing every path finds", () => {
    const gate = fc.record({ a: fc.nat(), b: fc.nat(), delay: fc.integer({ min: 0, max: 9 }) });
    const property = fc.property(fc.array(gate, { minLength: 2, maxLength: 14 }), (gates) => {
      const lengths = [[0], [0]];
      const lines = gates.map(({ a, b, delay }, i) => {
        const inputs = [a, b].map((pick) => lengths.length - 1 - (pick % Math.min(lengths.length, 4)));
        lengths.push([...new Set(inputs)].flatMap((net) => lengths[net].map((length) => length + delay * 1000)));
        return `n${i + 2} = ${["xor", "nand", "or"][a % 3]}(n${inputs[0]}, n${inputs[1]}) after ${delay}ns`;
      });
      const last = lengths.length - 1;
      const { paths, nets } = timed(`in n0, n1; out n${last}, n${last - 1}\n${lines.join("\n")}`, { paths: 25 });
      const all = lengths.slice(-2).flat();
      expect(paths.map(({ delay }) => delay)).toEqual(all.sort((a, b) => b - a).slice(0, 25));
      expect(new Set(nets.map(String)).size).toBe(nets.length);
    });
    fc.assert(property, { seed: 1, numRuns: 100 });
  });

  test("a rise through one inverter is a fall through the next", () => {
    const chain = (gate: string) => `in a; out y; m = ${gate}(a) after (5ns, 1ns); y = ${gate}(m) after (5ns, 1ns)`;
    expect(timed(chain("not")).paths[0].delay).toBe(6000);
    expect(timed(chain("buf")).paths[0].delay).toBe(10_000);
  });

  test("the bits of a wide gate are timed apart", () => {
    const { paths, cutLoops } = timed("in a; out y; wire w: 4; w = not(cat(w[2:0], a)); y = w[3]");
    expect([paths[0].delay, cutLoops]).toEqual([4000, []]);
  });

  test("a very long chain does not exhaust the stack", () => {
    const { paths } = timed("in a; out y; wire w: 30000; w = not(cat(w[29998:0], a)); y = w[29999]");
    expect(paths[0].delay).toBe(30_000_000);
  });

  test("a loop of gates is cut and reported", () => {
    const { paths, cutLoops } = timed("in s, r; out q, nq; q = nor(r, nq); nq = nor(s, q)");
    expect([paths[0].delay, cutLoops.length]).toEqual([2000, 1]);
  });

  test("constants start none", () => {
    expect(timed("out y; y = not(0b1)").paths).toEqual([]);
  });
});

describe("the shortest period", () => {
  const stage = (clock: string) => `in clk, d; out q; a = dff(d, clk); b = buf(a) after 7ns; q = dff(b, ${clock})`;

  test("is clock to output, logic and setup", () => {
    const { shortestPeriod, nets, paths, slacks } = timed(stage("clk"), { period: 8000 });
    expect([shortestPeriod, nets[0], paths[0].slack]).toEqual([9000, ["clk", "a", "b"], -1000]);
    expect(slacks[0]).toEqual({ kind: "setup", name: "q", slack: -1000 });
  });

  test("gains from a late capturing clock, and doubles for the opposite edge", () => {
    expect(timed(stage("buf(clk) after 2ns")).shortestPeriod).toBe(7000);
    expect(timed(stage("not(clk) after 0ns")).shortestPeriod).toBe(18_000);
  });

  test("covers a memory's write and read", () => {
    const { shortestPeriod, nets } = timed(
      "in clk, a: 2; m = ram(words: 4, width: 1); r = m.read(a) after 4ns; n = not(r); m.write(a, n, clk)",
    );
    expect([shortestPeriod, nets[0].slice(1)]).toEqual([6000, ["r", "n"]]);
  });

  test("leaves a clock gate's enable time to settle before the pulse", () => {
    const { shortestPeriod, paths } = timed(`in e, d; out q
      phi1 = clock(period: 100ns, high: 40ns); phi2 = clock(period: 100ns, phase: 50ns, high: 40ns)
      slow = buf(dff(e, phi1)) after 19ns; gate = and(slow, phi2); q = latch(d, enable: gate)`);
    expect([shortestPeriod, paths[0].end]).toEqual([40_000, { kind: "gating", name: "gate" }]);
  });

  test("follows the closest edges of clocks of different speeds", () => {
    const { shortestPeriod, slacks } = timed(`in d
      slow = clock(period: 30ns); fast = clock(period: 20ns); q = dff(buf(dff(d, slow)) after 3ns, fast)`);
    expect([shortestPeriod, slacks[0].slack]).toEqual([15_000, 5000]);
  });

  test("times a ripple counter through its flip-flops, and says so", () => {
    const { netlist, arrival, unclocked } = timed(
      "in clk; out a, b, c; a = dff(!a, clk, init: 0); b = dff(!b, a, init: 0); c = dff(!c, b, init: 0)",
    );
    expect(arrival(netlist.signal("c").nets[0])).toBe(3000);
    expect(unclocked.map((cell) => netlist.cellName(cell))).toEqual(["b", "c"]);
  });
});

describe("two-phase latches", () => {
  /** Latches on alternate phases, each open for 0.4 of the period, with logic of these delays after each. */
  const ring = (delays: number[]) => `wire d: ${delays.length}
    phi0 = clock(period: 100ns, high: 40ns); phi1 = clock(period: 100ns, phase: 50ns, high: 40ns)
    ${delays.map((ns, i) => `d[${(i + 1) % delays.length}] = buf(latch(d[${i}], enable: phi${i % 2})) after ${ns}ns`).join("\n")}`;

  test("a slow stage borrows from a quick one, until the loop as a whole is the limit", () => {
    const { shortestPeriod, paths, slacks } = timed(ring([29, 9]), { period: 30_000 });
    expect([shortestPeriod, paths[0].end.kind, paths[0].delay, paths[0].cycles]).toEqual([40_000, "loop", 40_000, 1]);
    expect(slacks[0]).toMatchObject({ kind: "loop", slack: -10_000 });
  });

  test("it cannot borrow past the closing edge", () => {
    const { shortestPeriod, paths } = timed(ring([43, 1]));
    expect([shortestPeriod, paths[0].end.kind, paths[0].cycles]).toEqual([50_000, "setup", 0.9]);
  });

  test("any ring needs what its worst run of stages, or its whole round, needs", () => {
    const stages = fc.array(fc.integer({ min: 0, max: 60 }), { minLength: 2, maxLength: 9 });
    const property = fc.property(stages, (some) => {
      const delays = some.slice(some.length % 2);
      const count = delays.length;
      const run = (first: number, length: number) =>
        Array.from({ length }, (_, i) => 1000 * (delays[(first + i) % count] + 1)).reduce((a, b) => a + b);
      const needs = delays.flatMap((_, first) =>
        delays.map((_, more) => (run(first, more + 1) + 1000) / (0.9 + more / 2)),
      );
      const needed = Math.max(run(0, count) / (count / 2), ...needs);
      expect(timed(ring(delays)).shortestPeriod).toBe(Math.ceil(needed - 1e-6));
    });
    fc.assert(property, { seed: 2, numRuns: 100 });
  });
});
