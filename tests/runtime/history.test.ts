import { describe, expect, test } from "vitest";
import { known } from "../../compiler/logic.ts";
import { netRange } from "../../compiler/nets.ts";
import { targetOf } from "../../machines/dialects.ts";
import { Computer } from "../../machines/toolchain/computer.ts";
import { Debugger, type Unit } from "../../machines/toolchain/debugger.ts";
import type { Engine } from "../../runtime/simulator.ts";
import { Waveform } from "../../runtime/waveform.ts";
import { acc, computerOf, dlxj, dlxjProgram, ENGINES, SHIFT_ASM } from "../machines/toolchain/examples.ts";
import { netlistOf } from "../support/design.ts";
import { seeded } from "../support/seeded.ts";

const UNITS: readonly Unit[] = ["event", "phase", "cycle", "instruction"];

const counter = targetOf(netlistOf("module Counter {\n in clk\n out n: 32\n n = dff(n + 1, clk, init: 0)\n}"));

/** Every net, every word of memory, and all that the host keeps. */
function stateOf({ computer, simulator }: Debugger) {
  const { netlist, console, stop } = computer;
  const { value, unknown } = simulator.peek(netRange(0, netlist.netCount));
  const memories = netlist.memories.map((_, memory) =>
    [...simulator.usedWords(memory)].sort().map((at) => `${at}=${simulator.readWord(memory, at).value}`),
  );
  const moment = [simulator.engine, simulator.cycle, simulator.time];
  return [
    ...moment,
    stop?.reason,
    console.text,
    console.unread,
    value.toString(16),
    unknown.toString(16),
    ...memories,
  ].join("|");
}

const SUBJECTS = {
  "a two-phase machine": {
    open: (engine: Engine) => computerOf(dlxj, dlxjProgram("primes"), { engine }),
    edit: (subject: Debugger, random: (bound: number) => number) =>
      subject.assign(["r2", "r7", "ram[3]", "core.path.c"][random(4)], String(random(50))),
  },
  "a machine that reads its console": {
    open: (engine: Engine) => computerOf(acc, SHIFT_ASM, { engine }),
    edit: (subject: Debugger, random: (bound: number) => number) =>
      random(3) ? subject.supply("abcdefgh".slice(random(8))) : subject.writeRegister("a", BigInt(65 + random(9))),
  },
};

describe.each(ENGINES)("on the %s engine", (engine) => {
  test.each(Object.entries(SUBJECTS))(
    "going back and forward again gives the same states and waveforms: %s",
    (_, { open, edit }) => {
      for (let seed = 0; seed < 4; seed++) {
        const random = seeded(seed);
        // Odd seeds have room for hardly any snapshots, and change engines on the way.
        const subject = new Debugger(open(engine), seed % 2 ? { budget: 1 } : {});
        const { history, computer } = subject;
        const nets = computer.wiring.pc ?? [];
        const visited = new Map<number, string>();
        const record = () => (seed % 2 ? undefined : new Waveform(subject.simulator));
        const first = record();
        for (let move = 0; move < 25; move++) {
          subject.step(UNITS[random(4)], 1 + random(4));
          if (random(3) === 0 || computer.stop) edit(subject, random);
          if (seed % 2 && random(8) === 0) subject.useEngine(ENGINES[random(2)]);
          visited.set(subject.simulator.time, stateOf(subject));
        }
        const end = history.now;
        const wavesOf = (waveform?: Waveform) => {
          const traces = [nets, ...computer.wiring.shown.map((one) => one.nets)].map((word) =>
            waveform?.trace(word, history.start.time + 1),
          );
          waveform?.stop();
          return traces;
        };
        const waves = wavesOf(first);

        const times = [...visited.keys()];
        for (let jump = 0; jump < 10; jump++) {
          const time = times[random(times.length)];
          subject.seekTime(time);
          expect(stateOf(subject), `seed ${seed}`).toBe(visited.get(time));
        }

        subject.restart();
        const second = record();
        while (history.now.cycle < end.cycle - 8) subject.step(UNITS[random(4)]);
        subject.seekTime(end.time);
        expect(stateOf(subject), `seed ${seed}`).toBe(visited.get(end.time));
        expect(wavesOf(second)).toEqual(waves);
        if (first) expect(waves[0]?.times.length).toBeGreaterThan(10);
      }
    },
  );

  test.each(UNITS)("each step back by %s undoes a step forward", (unit) => {
    for (const { open } of Object.values(SUBJECTS)) {
      const subject = new Debugger(open(engine));
      subject.supply("abcdefghijklmnop");
      const states = Array.from({ length: 14 }, () => {
        const state = stateOf(subject);
        expect(subject.step(unit).reason).toBe("done");
        return state;
      });
      expect(new Set(states).size).toBe(14);
      for (const state of states.reverse()) {
        subject.step(unit, -1);
        expect(stateOf(subject)).toBe(state);
      }
      expect(subject.step(unit, -1).reason).toBe("start");
    }
  });

  test("an edit in the past drops the future, and undo takes an edit back", () => {
    const subject = new Debugger(new Computer(counter, { engine }));
    subject.seekCycle(1500);
    subject.assign("n", "0");
    subject.seekCycle(2100);
    expect(subject.evaluate("n")).toBe(600n);
    subject.seekCycle(10);
    expect(subject.excursion(() => [subject.seekCycle(2000), subject.evaluate("n")][1])).toBe(500n);
    expect([subject.evaluate("n"), subject.furthest.cycle]).toEqual([10n, 2100]);
    subject.assign("n", "5000");
    expect(subject.furthest.cycle).toBe(10);
    subject.seekCycle(2100);
    expect(subject.evaluate("n")).toBe(7090n);
    subject.undo();
    subject.seekCycle(2100);
    expect(subject.evaluate("n")).toBe(2100n);
  });
});

test.each([
  ["cycle", 10_000_000],
  ["event", 40_000],
] as const)("on the %s engine, a step back after %i cycles replays no more than one after 10,000", (engine, many) => {
  const costOf = (cycles: number, unit: Unit) => {
    const budget = 200_000;
    const subject = new Debugger(new Computer(counter, { engine }), { budget });
    subject.run(cycles);
    const before = subject.history.simulated;
    subject.step(unit, -1);
    expect(subject.computer.cycles).toBe(cycles - 1);
    const cost = subject.history.simulated - before;
    expect(subject.history.bytes).toBeLessThanOrEqual(budget);
    subject.seekCycle(cycles - 7777);
    expect(subject.evaluate("n")).toBe(BigInt(cycles - 7777));
    return cost;
  };
  const early = costOf(10_000, "cycle");
  expect(early).toBeGreaterThan(0);
  expect(early).toBeLessThan(1000);
  expect(costOf(many, "cycle")).toBeLessThanOrEqual(early);
  expect(costOf(many, "phase")).toBeLessThanOrEqual(costOf(10_000, "phase"));
});

test("a circuit without a clock rewinds through a glitch, and replays a poke made while it settled", () => {
  const netlist = netlistOf("module Pulse {\n in a\n out y\n y = and(a, not(a) after 3ns)\n}");
  const subject = new Debugger(new Computer(targetOf(netlist), { engine: "event" }));
  const [a, start] = [netlist.signal("a").nets, subject.simulator.time];
  subject.poke(a, known(1n));
  subject.seekTime(start + 1500);
  subject.poke(a, known(0n));
  subject.step("cycle");
  const levelAt = (picoseconds: number) => [subject.seekTime(start + picoseconds), subject.evaluate("y")][1];
  expect([2499, 999, 2500, 1000].map(levelAt)).toEqual([1n, 0n, 0n, 1n]);
  subject.restart();
  expect(subject.evaluate("a")).toBe(0n);
});
