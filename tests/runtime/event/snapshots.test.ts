import fc from "fast-check";
import { expect, test } from "vitest";
import { netRange } from "../../../compiler/nets.ts";
import { bench } from "../../support/event.ts";

const body = `
  in step: 6
  n: 6 = dff((n + step) after (7ns, 9ns), clk, init: 1)
  m = ram(words: 8, width: 6)
  m.write(n[2:0], mixed, !clk)
  mixed = xor(n, m.read(n[5:3])) after (3ns, 500ps)
  odd = xor(xor(n[0], mixed[1]) after 2ns, n[3]) after (1ns, 6ns)
  held = latch(mixed, enable: odd)`;
const DESIGNS = [`in clk ${body}`, `clk = clock(period: 13ns, high: 4ns) ${body}`];

function stateOf({ simulator, netlist }) {
  const nets = netRange(0, netlist.netCount);
  return {
    at: [simulator.cycle, simulator.time, simulator.betweenCycles],
    nets: nets.map((net) => [simulator.level(net), simulator.pending(net)]),
    words: netRange(0, 8).map((address) => simulator.readWord(0, address)),
  };
}

const move = fc.oneof(
  fc.constantFrom("step", "phase", "tick", "settle").map((name) => (rig) => rig.simulator[name]()),
  fc.nat(20_000).map((time) => (rig) => rig.simulator.runUntil(rig.simulator.time + time)),
);
const edit = fc.oneof(
  fc.nat(63).map((step) => (rig) => rig.poke({ step })),
  fc.nat(63).map((n) => (rig) => rig.poke({ n })),
  fc.nat(7).map((address) => (rig) => rig.simulator.writeWord(0, address, { value: 9n, unknown: 0n })),
);

test.each(DESIGNS)("a snapshot restores everything, pending events included (%#)", (design) => {
  const actions = fc.array(fc.oneof(move, move, edit), { minLength: 8, maxLength: 20 });
  const rig = bench(design);
  const fresh = rig.simulator.snapshot();
  const property = fc.property(actions, actions, (before, after) => {
    rig.simulator.restore(fresh);
    for (const act of before) act(rig);
    const snapshot = rig.simulator.snapshot();
    const [first, second, third] = [0, 1, 2].map((round) => {
      const changes = [];
      if (round > 0) rig.simulator.restore(snapshot);
      const stop = rig.simulator.observe({ change: (...change) => changes.push(change) });
      for (const act of after) act(rig);
      stop();
      return [changes, stateOf(rig)];
    });
    expect([second, third]).toEqual([first, first]);
  });
  fc.assert(property, { seed: 3, numRuns: 50 });
});

test.each(DESIGNS)("every way of reaching a time leads to the same state (%#)", (design) => {
  const rig = bench(design);
  rig.poke({ step: 11 });
  const start = rig.simulator.snapshot();
  const property = fc.property(fc.array(move, { minLength: 10, maxLength: 40 }), (moves) => {
    rig.simulator.restore(start);
    for (const act of moves) act(rig);
    const { time } = rig.simulator;
    const reached = stateOf(rig);
    rig.simulator.restore(start);
    rig.simulator.runUntil(time);
    expect(stateOf(rig)).toEqual(reached);
  });
  fc.assert(property, { seed: 4, numRuns: 80 });
});
