import { describe, expect, it } from "vitest";
import { KINDS } from "../../../compiler/cells/cell.ts";
import { netRange } from "../../../compiler/nets.ts";
import { CycleSimulator } from "../../../runtime/cycle/cycle-simulator.ts";
import { transferState } from "../../../runtime/simulate.ts";
import { netlistOf } from "../../support/design.ts";
import { randomNetlist } from "../../support/random-netlist.ts";
import { seeded } from "../../support/seeded.ts";
import { difference, eventSimulator, stir, TUNINGS } from "./lockstep.ts";

const SEEDS = netRange(0, 32);

function engines(seed: number, options = {}) {
  const netlist = randomNetlist(seed, options);
  return [eventSimulator(netlist), new CycleSimulator(netlist, TUNINGS[(seed >> 2) % TUNINGS.length])] as const;
}

describe("the two engines, on random netlists", () => {
  it("meet every kind of cell", () => {
    const cells = SEEDS.map((seed) => randomNetlist(seed).cells);
    const kinds = cells.flatMap((table) => netRange(0, table.count).map((cell) => table.kind(cell)));
    expect(new Set(kinds)).toEqual(new Set(KINDS));
  });

  it.each(SEEDS)("agree on every net at every clock edge (seed %i)", (seed) => {
    const [[event, cycle], below] = [engines(seed), seeded(seed)];
    const some = netRange(event.netlist.netCount - 96, 96);
    const words = [new Uint32Array(3), new Uint32Array(3)];
    for (let edge = 0; edge < 24; edge++) {
      if (event.betweenCycles) stir(below, event, cycle);
      event.phase();
      cycle.phase();
      expect(difference(event, cycle)).toBeUndefined();
      expect(cycle.port(some).read(words[0])).toBe(event.port(some).read(words[1]));
      expect(words[0]).toEqual(words[1]);
    }
  });

  it.each(SEEDS.slice(0, 16))("agree on whole cycles, and on where to stop (seed %i)", (seed) => {
    const [[event, cycle], below] = [engines(seed, { cells: 60, widest: seed % 3 ? 8 : 1 }), seeded(seed)];
    const stopOn = [event.netlist.outputs[0].nets[0]];
    for (let run = 0; run < 12; run++) {
      stir(below, event, cycle);
      const cycles = 1 + below(5);
      expect(cycle.tick(cycles, stopOn)).toBe(event.tick(cycles, stopOn));
      expect(difference(event, cycle)).toBeUndefined();
    }
  });

  it.each([300, 301, 302, 304, 305, 306])("agree after a profile has found idle blocks (seed %i)", (seed) => {
    const netlist = randomNetlist(seed, { widest: 70 });
    const [event, cycle] = [eventSimulator(netlist), new CycleSimulator(netlist, { profileAfter: 1, blockCost: 1 })];
    const [plain, below] = [new CycleSimulator(netlist), seeded(seed)];
    for (const simulator of [plain, cycle]) simulator.tick(1000);
    transferState(plain, event);
    for (let round = 0; round < 10; round++) {
      expect(difference(event, cycle)).toBeUndefined();
      stir(below, event, cycle);
      for (const simulator of [event, cycle]) simulator.tick(2);
    }
  });

  it.each(netRange(400, 8))("agree while assumed slots keep their values, and after (seed %i)", (seed) => {
    const netlist = randomNetlist(seed, { widest: 70 });
    const cycle = new CycleSimulator(netlist, { profileAfter: 1, assumptionCost: 0, blockCost: 1 });
    const [plain, below] = [new CycleSimulator(netlist), seeded(seed)];
    for (let round = 0; round < 12; round++) {
      for (const simulator of [plain, cycle]) simulator.tick(round === 0 ? 1000 : 3);
      expect(difference(plain, cycle)).toBeUndefined();
      stir(below, plain, cycle);
    }
  });

  it.each([100, 101, 102, 106])("hand their state back and forth (seed %i)", (seed) => {
    const [[reference, cycle], below] = [engines(seed), seeded(seed)];
    const pair = [cycle, eventSimulator(reference.netlist)];
    for (let turn = 0; turn < 6; turn++) {
      const [from, to] = [pair[turn % 2], pair[1 - (turn % 2)]];
      stir(below, reference, from);
      reference.tick(3);
      from.tick(3);
      transferState(from, to);
      expect(difference(reference, to)).toBeUndefined();
    }
  });

  it.each([200, 201, 202, 206])("go on from a snapshot as before, also in a new simulator (seed %i)", (seed) => {
    const [event, cycle] = engines(seed);
    const run = (from: number, ...simulators) => {
      const below = seeded(from);
      for (let round = 0; round < 6; round++) {
        stir(below, ...simulators);
        for (const simulator of simulators) simulator.tick();
      }
    };
    run(1, event, cycle);
    for (const simulator of [event, cycle]) simulator.phase();
    const snapshot = cycle.snapshot();
    cycle.tick();
    run(2, cycle);
    const fresh = new CycleSimulator(event.netlist);
    for (const simulator of [cycle, fresh]) simulator.restore(snapshot);
    for (const simulator of [event, cycle, fresh]) simulator.tick();
    run(3, event, cycle, fresh);
    expect([difference(event, cycle), difference(event, fresh)]).toEqual([undefined, undefined]);
  });
});

describe("the two engines, on a word that feeds its own other bits", () => {
  const up = "cat(s[N - 2:0], x)";
  const down = "cat(x, s[N - 1:1])";
  const forms = [
    `${up} + a`,
    `add(a, ${up}, carry: x)`,
    `a - ${up}`,
    `-${up} ^ a`,
    `(${up} * a)[0..N]`,
    `(${up} << a[1:0]) ^ a`,
    `(signed(${down}) >> a[1:0]) ^ a`,
    `${down} & a`,
    `x ? ${up} + a : ~${up}`,
    "cat(s[2:0] < a[2:0], s[1:0] == 1, a[0..N - 2]) + a",
  ];

  it.each(forms.flatMap((form) => [5, 33, 70].map((width) => [form, width])))(
    "agree on %s of %i bits",
    (form, width) => {
      const netlist = netlistOf(`module Top {\nconst N = ${width}\nin x, a: N\nout s: N\ns = ${form}\n}`);
      const [event, cycle, below] = [eventSimulator(netlist), new CycleSimulator(netlist), seeded(Number(width))];
      for (let row = 0; row < 6; row++) {
        stir(below, event, cycle);
        for (const simulator of [event, cycle]) simulator.settle();
        expect(difference(event, cycle)).toBeUndefined();
      }
    },
  );
});

describe("the two engines, on registers that share a write port", () => {
  // A copy of one of them is taken at the same edge, one number has two registers, and some have none.
  const text = (width) => `module Top {
    in clk, reset, write, address: 3, data: ${width}
    out old: ${width}, twin: ${width}, r: ${width}[6], always: ${width}[4]
    for i in 0..6 {
      r[i] = dff(data, clk, enable: write && address == i, reset: reset, init: 0)
    }
    for i in 0..4 {
      always[i] = dff(r[1], clk, enable: address == i + 3, init: 0)
    }
    old = dff(r[0], clk, init: 0)
    twin = dff(data, clk, enable: write && address == 2, reset: reset, init: 0)
  }`;

  it.each([1, 8, 13, 32, 70].flatMap((width) => TUNINGS.map((_, i) => [width, i])))(
    "agree with %i bits (tuning %i)",
    (width, tuning) => {
      const netlist = netlistOf(text(width));
      const [event, cycle] = [eventSimulator(netlist), new CycleSimulator(netlist, TUNINGS[tuning])];
      const below = seeded(width);
      for (let round = 0; round < 100; round++) {
        stir(below, event, cycle);
        for (const simulator of [event, cycle]) simulator.tick();
        expect(difference(event, cycle)).toBeUndefined();
      }
    },
  );
});
