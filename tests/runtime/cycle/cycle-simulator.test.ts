import { describe, expect, it } from "vitest";
import { flatten } from "../../../compiler/flatten.ts";
import { readBench } from "../../../compiler/formats/bench.ts";
import { known } from "../../../compiler/logic.ts";
import { CycleSimulator } from "../../../runtime/cycle/cycle-simulator.ts";
import { EventSimulator } from "../../../runtime/event/event-simulator.ts";
import { createSimulator } from "../../../runtime/simulate.ts";
import { netlistOf } from "../../support/design.ts";
import { difference } from "./lockstep.ts";

function bench(body: string, Engine = CycleSimulator) {
  const netlist = netlistOf(`module Top {\n${body}\n}`);
  const simulator = new Engine(netlist);
  const nets = (path: string) => netlist.signal(path).nets;
  return {
    simulator,
    nets,
    get: (path: string) => Number(simulator.peek(nets(path)).value),
    set(values: Record<string, number>) {
      for (const [path, value] of Object.entries(values)) simulator.poke(nets(path), known(BigInt(value)));
      simulator.settle();
    },
  };
}

function faultOf(action: () => unknown) {
  try {
    action();
  } catch (error) {
    return error.diagnostics[0];
  }
  throw new Error("there was no fault");
}

const COUNTER = "in clk\n out count: 8\n count = dff(count + 1, clk, init: 0)";

describe("clocks", () => {
  it("stops after the first cycle that ends with a stop net high", () => {
    const { simulator, nets, get } = bench(`${COUNTER}\n nine = count == 9`);
    expect([simulator.tick(100, nets("nine")), get("count")]).toEqual([9, 9]);
    expect([simulator.tick(100, nets("nine")), simulator.tick(0), simulator.cycle]).toEqual([100, 0, 109]);
    expect(simulator.tick(Number.POSITIVE_INFINITY, nets("nine"))).toBe(156);
  });

  it("sees an edge when `clk` or any other input is poked, but none at power-up", () => {
    const { get, set } = bench(`${COUNTER}\n in other\n slow: 4 = dff(slow + 1, !other)`);
    set({ clk: 1 });
    expect([get("count"), get("slow")]).toEqual([0, 0]);
    for (const level of [0, 1, 1, 0, 1]) set({ clk: level, other: level });
    expect([get("count"), get("slow")]).toEqual([2, 1]);
  });

  it("follows a clock that the reset input is part of", () => {
    const { simulator, get, set } = bench(`in clk, reset\n out n: 4\n on = dff(1, clk, reset: reset, init: 1)
      n = dff(n + 1, clk & on | reset)`);
    simulator.tick(3);
    set({ reset: 1 });
    expect(get("n")).toBe(4);
  });

  it("finishes a cycle that `phase` began", () => {
    const { simulator, get } = bench(COUNTER);
    simulator.phase();
    expect([simulator.betweenCycles, get("clk"), get("count")]).toEqual([false, 1, 1]);
    expect([simulator.tick(3), get("clk"), get("count")]).toEqual([3, 0, 3]);
  });

  it.each([
    ["a multiple of the other", "period: 100ns", "period: 400ns, phase: 30ns"],
    ["no multiple of the other", "period: 300ns", "period: 700ns, phase: 40ns"],
    ["high across the end of a cycle", "period: 400ns", "period: 400ns, phase: 300ns, high: 150ns"],
    ["very much faster", "period: 100ns", "period: 5us, phase: 20ns"],
  ])("keeps the event engine's time with one clock %s", (_, first, second) => {
    const body = `out a: 8, b: 8\n x = clock(${first})\n y = clock(${second})
      a = dff(a + 1 after 1ns, x, init: 0)\n b = dff(b + a after 1ns, y, init: 0)`;
    const [cycle, event] = [bench(body).simulator, bench(body, EventSimulator).simulator];
    for (const step of ["tick", "tick", "phase", "tick", "tick", "phase", "phase", "tick"]) {
      for (const simulator of [cycle, event]) simulator[step](3);
      expect(difference(cycle, event)).toBeUndefined();
      // The event engine's time is that of the last change, a few gates after the edge.
      expect(Math.floor(event.time / 10_000) * 10_000).toBe(cycle.time);
    }
  });

  it("runs a counter that clears itself at ten", () => {
    const { simulator, get } = bench("in clk\n out q: 4\n q = dff(q + 1, clk, clear: q[3] & q[1])");
    const seen = Array.from({ length: 12 }, () => simulator.tick() && get("q"));
    expect(seen).toEqual([1, 2, 3, 4, 5, 6, 7, 8, 9, 0, 1, 2]);
  });
});

describe("loops", () => {
  it("settles latches in a loop that only their enables break", () => {
    const { get, set } = bench("in e\n out a: 4, b: 4\n a = latch(b + 1, enable: e)\n b = latch(a, enable: !e)");
    for (const e of [0, 1, 0, 1, 0, 1]) set({ e });
    expect([get("a"), get("b")]).toEqual([3, 2]);
  });

  it("names a loop of open latches that never settles", () => {
    const { set } = bench("in e\n out a, b\n a = latch(!b, enable: e)\n b = latch(a, enable: e)");
    const { code, message } = faultOf(() => set({ e: 1 }));
    expect(code).toBe("never-settles");
    expect(message).toMatch(/round a -> b -> \S+ -> a$/);
  });

  // The event engine is no reference here, as its arithmetic stays X in such a loop.
  it.each([
    ["a + cat(y[6:0], 0b0)", (a, y) => a + (y << 1)],
    ["a - cat(y[4:0], 0b000)", (a, y) => a - (y << 3)],
    ["(a * cat(y[5:0], 0b11))[7:0]", (a, y) => a * ((y << 2) | 3)],
    ["cat(y[5:0], a[3:2]) << a[0]", (a, y) => ((y << 2) | ((a >> 2) & 3)) << (a & 1)],
    ["cat(a[4:2], y[7:3]) >> a[0]", (a, y) => (((a & 28) << 3) | (y >> 3)) >> (a & 1)],
  ])("runs y = %s, in which no bit depends on itself", (text, step) => {
    const { get, set } = bench(`in a: 8\n out y: 8\n y = ${text}`);
    for (const a of [1, 22, 157, 255]) {
      set({ a });
      expect(get("y")).toBe(Array.from({ length: 8 }).reduce((y) => step(a, y) & 255, 0));
    }
  });

  it("sends a latch made of gates to the event engine, with a notice", () => {
    const notices: string[] = [];
    const netlist = netlistOf("module Sr {\n in s, r\n out q, p\n q = nor(r, p)\n p = nor(s, q)\n}");
    expect(createSimulator(netlist, { notice: (text) => notices.push(text) }).engine).toBe("event");
    expect(notices).toEqual([expect.stringMatching(/event engine, because a loop .* `[pq]`, `[pq]`$/)]);
    expect(createSimulator(netlistOf(`module Top {\n${COUNTER}\n}`)).engine).toBe("cycle");
  });

  it("runs a chain 100,000 gates deep", () => {
    const gates = Array.from({ length: 100_000 }, (_, i) => `n${i + 1} = ${i % 2 ? "XOR" : "NAND"}(n${i}, x${i % 3})`);
    const head = "INPUT(n0)\nINPUT(x0)\nINPUT(x1)\nINPUT(x2)\nOUTPUT(q)\nq = DFF(n100000)\n";
    const netlist = flatten({ top: readBench({ path: "chain.bench", text: head + gates.reverse().join("\n") }) });
    const simulator = new CycleSimulator(netlist);
    for (const name of ["x0", "x1", "x2"]) simulator.poke(netlist.signal(name).nets, known(1n));
    for (const level of [1n, 0n]) {
      simulator.poke(netlist.signal("n0").nets, known(level));
      simulator.tick();
      expect(["q", "n99999"].map((name) => simulator.peek(netlist.signal(name).nets).value)).toEqual([
        level,
        level ^ 1n,
      ]);
    }
  });
});

describe("faults", () => {
  const BUS = `${COUNTER}\n bus b: 8\n b = tri(count, enable: count[2])\n b = tri(7, enable: count[1] & count[0])`;

  it("lets drivers overlap while they agree, and reports a conflict as the event engine does", () => {
    const [cycle, event] = [bench(BUS), bench(BUS, EventSimulator)];
    const [ours, theirs] = [cycle, event].map(({ simulator }) => faultOf(() => simulator.tick(100)));
    expect(ours.code).toBe("bus-conflict");
    expect(ours.message.replace(/at .*?: /, "")).toBe(theirs.message.replace(/at .*?: /, ""));
    expect([cycle.get("count"), cycle.get("clk"), cycle.simulator.cycle]).toEqual([15, 1, event.simulator.cycle]);
  });

  it("shows a bus that nothing drives as floating", () => {
    const { simulator, nets } = bench(BUS);
    simulator.tick(2);
    expect(simulator.peek(nets("b"))).toEqual({ value: 0n, unknown: 255n });
    expect(simulator.port(nets("b")).read(new Uint32Array(1))).toBe(false);
  });

  it("stops at the cycle in which an assertion fails, and can go on", () => {
    const { simulator, get } = bench(`${COUNTER}\n assert count != 5, "five"`);
    expect(faultOf(() => simulator.tick(100)).message).toMatch(/after cycle 5: five$/);
    expect([get("count"), simulator.tick(3), get("count")]).toEqual([5, 3, 8]);
  });

  it("pokes part of a register, and refuses the output of logic", () => {
    const { get, set } = bench(`${COUNTER}\n same = buf(count)`);
    set({ count: 0xff, "count[5:2]": 2 });
    expect(get("same")).toBe(0b1100_1011);
    expect(faultOf(() => set({ same: 1 })).code).toBe("not-pokable");
  });
});

describe("a memory of 512 MB", () => {
  const BIG = `in clk\n out word: 32\n m = ram(words: 2 ** 27, width: 32)
    at: 27 = dff(at + 0x10_0001, clk)\n m.write(at, ~zext(at, 32), clk)\n word = m.read(at - 0x10_0001)`;

  it("costs a snapshot only the pages written since the last", () => {
    const { simulator, get } = bench(BIG);
    simulator.tick(100);
    expect(get("word")).toBe(~(99 * 0x10_0001) >>> 0);
    const first = simulator.snapshot();
    simulator.tick(2);
    const second = simulator.snapshot();
    expect([first.bytes < 500_000, second.bytes < 15_000]).toEqual([true, true]);

    simulator.writeWord(0, 0, known(1n));
    simulator.restore(first);
    expect([...simulator.usedWords(0)]).toEqual(Array.from({ length: 100 }, (_, i) => i * 0x10_0001));
    expect(simulator.readWord(0, 0).value).toBe(0xffff_ffffn);
    simulator.restore(second);
    expect([...simulator.usedWords(0)]).toHaveLength(102);
  });
});
