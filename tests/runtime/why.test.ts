import { expect, test } from "vitest";
import { Waveform } from "../../runtime/waveform.ts";
import { why } from "../../runtime/why.ts";
import { bench, HAZARD } from "../support/event.ts";
import { applyStimulus, randomGates } from "../support/random-gates.ts";

/** The chain as `net@ns`, and its origin. */
function ask({ waveform, simulator, netlist, nets }, name, at = simulator.time / 1000) {
  const { steps, origin } = why(waveform, simulator.delays, nets(name), at * 1000);
  const words = steps.map(({ net, time }) => netlist.netName(net) + (time === undefined ? "" : `@${time / 1000}`));
  return `${words.join(" ")}: ${origin}`;
}

test("a glitch begins through the fast path and ends through the slow inverter", () => {
  const rig = bench(HAZARD);
  rig.set({ sel: 1, a: 1, b: 1 });
  rig.set({ sel: 0 });
  expect(ask(rig, "y", 14)).toBe("y@12 y$1@11 sel@10: input");
  expect(ask(rig, "y", 15)).toBe("y@15 y$2@14 nsel@13 sel@10: input");
});

test("of inputs that change together, the one that mattered is followed", () => {
  const rig = bench("in s, a: 8, b: 8, c, d; y = mux(s, a, b) after 2ns; z = and(c, d, 1) after 0ps; w = xor(z, 0)");
  rig.set({ s: 1, c: 1, d: 1 });
  rig.set({ a: 4, b: 4, d: 0 });
  expect(ask(rig, "y")).toBe("y[2]@12 b[2]@10: input");
  expect(ask(rig, "w")).toBe("w@11 z@10 d@10: input");
});

test("a flip-flop leads to its clock edge, and says what it took", () => {
  const rig = bench("in d; phi = clock(period: 10ns); q = dff(not(d), buf(phi), init: 0); y = not(q); k = not(1)");
  rig.simulator.tick(3);
  expect(ask(rig, "y")).toBe("y@13 q@12 q$2@11 phi@10: clock");
  const { took } = why(rig.waveform, rig.simulator.delays, rig.nets("q"), 20_000).steps[0];
  expect([rig.netlist.netName(took.net), took.time]).toEqual(["q$1", 11_000]);
  rig.set({ q: 0 });
  expect(ask(rig, "q")).toMatch(/^q@\d+: set$/);
  expect(ask(rig, "k")).toMatch(/power-up|constant/);
});

test("a read port leads to its address, or to the clock of the write", () => {
  const rig = bench("in clk, a, d; m = ram(words: 2, width: 1); m.write(1, d, clk); q = m.read(a)");
  rig.set({ a: 1, d: 1 });
  rig.simulator.tick();
  expect(ask(rig, "q")).toBe("q@11 clk@10: input");
  rig.set({ a: 0 });
  expect(ask(rig, "q")).toBe("q@31 a@30: input");
});

test("an X is traced round a counter to the flip-flop that was never reset", () => {
  const rig = bench("in clk, s; n: 4 = dff(n + 1, clk); other = dff(0, 0); y = mux(s, other, dff(n[3], clk))");
  rig.set({ s: 1 });
  rig.simulator.tick(50);
  expect(ask(rig, "y")).toBe("y y$1 n[3] n$1[3] n[0]: uninitialised");
});

test("an X is traced through a register and a memory to a bus that floated long ago", () => {
  const rig = bench(`in clk, drive, load, a
    bus line
    line = tri(1, enable: drive)
    q = dff(line, clk, enable: load, init: 0)
    m = ram(words: 2, width: 1)
    m.write(1, q, clk, enable: !load)
    y = m.read(a)`);
  for (const row of [{ drive: 1 }, { drive: 0, load: 1 }, { drive: 1, load: 0 }, {}, { a: 1 }]) {
    rig.set(row);
    rig.simulator.tick();
  }
  expect(ask(rig, "y")).toBe("y@121 q@41 line@31: floating");
});

test("an X may begin at an input, a conflict or a loop of gates", () => {
  const rig = bench(`in a, b, on
    y = and(a, 1)
    bus line; line = tri(0, enable: on); line = tri(1, enable: 1); z = not(line)
    wire q; q = nand(1, nand(1, q))
    l = latch(q, enable: b)`);
  rig.set({ b: 1 });
  rig.set({ b: 0 });
  expect(() => rig.set({ a: "x", on: 1 })).toThrow("conflict");
  expect(["y", "z", "l"].map((name) => ask(rig, name))).toEqual([
    "y@21 a@20: input",
    "z@22 line@21: conflict",
    "l q q$1: loop",
  ]);
});

test("a chain that runs off the record says so", () => {
  const rig = bench("in a, b; y = not(buf(a)); z = not(b)");
  const waveform = new Waveform(rig.simulator, { capacity: 9 });
  rig.set({});
  rig.set({ a: 1 });
  for (const b of [1, 0, 1, 0]) rig.set({ b });
  expect(ask({ ...rig, waveform }, "y")).toBe("y@12: forgotten");
});

test("in random circuits each step is an input of the one before, and changed exactly one delay earlier", () => {
  let links = 0;
  for (let seed = 1; seed <= 5; seed++) {
    const { statements, names, stimulus } = randomGates(seed, 2);
    const { simulator, netlist, waveform, nets } = bench(statements.join("\n"));
    applyStimulus(simulator, stimulus);
    const { rise, fall } = simulator.delays;
    for (const [i, name] of names.entries()) {
      const { steps, origin } = why(waveform, simulator.delays, nets(name), (i * 3001) % simulator.time);
      expect(["input", "floating", "conflict", "power-up"]).toContain(origin);
      for (const [at, { net, level, time }] of steps.slice(0, -1).entries()) {
        const [cell, cause] = [netlist.drivers[net], steps[at + 1]];
        expect(netlist.cells.at(cell).inputs.some((port) => port.includes(cause.net))).toBe(true);
        if (steps[0].level === 3 || cause.time === undefined) continue;
        expect(time - cause.time).toBe([fall[cell], rise[cell]][level] ?? Math.min(fall[cell], rise[cell]));
        links++;
      }
    }
  }
  expect(links).toBeGreaterThan(100);
});
