// Static timing and lowering, held against the event engine on random designs.
import fc from "fast-check";
import { expect, test } from "vitest";
import { diskFiles } from "../../../cli/disk.ts";
import type { Design } from "../../../compiler/design.ts";
import { flatten } from "../../../compiler/flatten.ts";
import { known } from "../../../compiler/logic.ts";
import { lower } from "../../../compiler/lower.ts";
import { analyseTiming } from "../../../compiler/timing/analysis.ts";
import { withPeriod } from "../../../compiler/timing/clocks.ts";
import { annotateDelays } from "../../../compiler/timing/delays.ts";
import { readDelayModel } from "../../../compiler/timing/model.ts";
import { EventSimulator } from "../../../runtime/event/event-simulator.ts";
import { designOf } from "../../support/design.ts";

/** Each makes a 5-bit word of three others. */
const FORMS = [
  ...["and", "or", "nand", "nor", "xor", "xnor"].map((gate) => `${gate}(A, B, cat(C[0], C[4:1]))`),
  ...["+", "-", "<<", ">>"].map((operator) => `A ${operator} B`),
  ...["==", "!=", "<", ">="].map((operator) => `A ${operator} B ? C : A`),
  "not(A)",
  "signed(A) < signed(B) ? B : C",
  "signed(A) >> B[1:0]",
  "add(A, B, carry: C[2])",
  "(A * B[2:0])[6:2]",
  "mux(A[1:0], B, C, A)",
  "Lookup(A, B)",
  "Shared(A, B, C[0])",
];

const PARTS = `
module Lookup {
  in a: 5, b: 5; out y: 5
  priority table a -> y { 0b1xxx0 -> 9; 0bx11xx -> b; 3..9 -> 22; else -> 5 }
}
module Shared {
  in a: 5, b: 5, select; out y: 5; bus or both: 5
  both = tri(a, enable: select)
  both = tri(b, enable: !select)
  y = both
}`;

const logic = fc.array(
  fc.record({
    form: fc.constantFrom(...FORMS),
    picks: fc.tuple(fc.nat(5), fc.nat(5), fc.nat(5)),
    after: fc.option(fc.tuple(fc.nat(9), fc.nat(9)), { freq: 2 }),
  }),
  { minLength: 2, maxLength: 7 },
);
type Logic = typeof logic extends fc.Arbitrary<infer T> ? T : never;

/** Statements that drive `name` from `sources`, each reading the few words before it. */
function cloud(name: string, parts: Logic, sources: string[]) {
  const words = [...sources];
  const lines = parts.map(({ form, picks, after }, i) => {
    const value = form.replace(
      /\b[ABC]\b/g,
      (slot) => words.at(-1 - (picks["ABC".indexOf(slot)] % words.length)) ?? "",
    );
    words.push(`${name}${i}`);
    const delay = after && !/^[A-Z]\w/.test(form) ? ` after (${after[0] * 700}ps, ${after[1] * 700}ps)` : "";
    return `${name}${i}: 5 = (${value})${delay}`;
  });
  return [...lines, `${name} = ${words.at(-1)}`].join("\n");
}

const registered = fc.tuple(logic, logic).map(([next, y]) =>
  designOf(`${PARTS}
module Top {
  in clk, a: 5, b: 5; out y: 5; wire next: 5
  state = dff(next, clk, init: 7)
  store = regfile(words: 4, width: 5)
  store.write(a[1:0], next, clk)
  stored = store.read(b[1:0])
  ${cloud("next", next, ["a", "b", "stored", "state"])}
  ${cloud("y", y, ["a", "state", "next"])}
}`),
);

const rows = fc.array(fc.bigInt(0n, 1023n), { minLength: 20, maxLength: 20 });
const lowering = fc.record({ gates: fc.constantFrom([], [""]) });
const models = fc.constantFrom([], readDelayModel(diskFiles, "74ls"));

test("no simulated change comes later than static timing allows", () => {
  let tight = 0;
  const property = fc.property(registered, lowering, models, rows, (design, how, model, values) => {
    const netlist = flatten(lower(design, how));
    const delays = annotateDelays(netlist, { model });
    const { arrival } = analyseTiming(netlist, { delays });
    const simulator = new EventSimulator(netlist, { delays });
    const [clk, ...data] = netlist.inputs.flatMap(({ nets }) => [...nets]);
    simulator.settle();
    let start = 0;
    const late: string[] = [];
    simulator.observe({
      change(time, net) {
        if (net === clk) start = time;
        if (time - start > arrival(net)) late.push(netlist.netName(net));
        if (time - start === arrival(net) && time - start > 5000) tight++;
      },
    });
    for (const [row, value] of values.entries()) {
      simulator.advance(100_000);
      start = simulator.time;
      // The last rows have unknown and floating bits too.
      simulator.poke(data, { value, unknown: row < 15 ? 0n : values[row - 1] & values[row - 2] });
      simulator.tick();
    }
    expect(late).toEqual([]);
  });
  fc.assert(property, { seed: 4, numRuns: 80 });
  expect(tight).toBeGreaterThan(1000);
});

function outputs(design: Design, values: readonly bigint[]) {
  const netlist = flatten(design);
  const simulator = new EventSimulator(netlist);
  const data = netlist.inputs.filter(({ name }) => name !== "clk").flatMap(({ nets }) => [...nets]);
  return values.map((value) => {
    simulator.poke(data, known(value));
    simulator.tick();
    return netlist.outputs.map(({ nets }) => simulator.peek(nets));
  });
}

test("a lowered design does what the unlowered does, whichever adder and multiplier it gets", () => {
  const adders = fc.constantFrom("ripple", "block-lookahead", "lookahead", "carry-select", "prefix");
  const property = fc.property(
    registered,
    adders,
    fc.constantFrom("array", "carry-save"),
    rows,
    (design, adder, multiplier, values) => {
      const kinds = new Set(design.top.cellNames.map((_, cell) => design.top.cells.kind(cell)));
      const expand = [
        ...(kinds.has("add") || kinds.has("sub") ? [adder] : []),
        ...(kinds.has("mul") ? [multiplier] : []),
      ];
      const wanted = outputs(design, values);
      expect(wanted.flat().filter(({ unknown }) => unknown)).toEqual([]);
      expect(outputs(lower(design, { gates: [""], expand }), values)).toEqual(wanted);
    },
  );
  fc.assert(property, { seed: 5, numRuns: 60 });
});

test("a two-phase design does the same at its shortest period as at a slow one", () => {
  let borrowed = 0;
  const property = fc.property(logic, logic, logic, lowering, (first, second, third, how) => {
    const source = designOf(`${PARTS}
module Top {
  out seen: 5; wire p: 5, q: 5, r: 5
  phi1 = clock(period: 1us, high: 400ns); phi2 = clock(period: 1us, phase: 500ns, high: 400ns)
  count: 5 = dff(count + 11, phi1, init: 0)
  one = latch(p, enable: phi1, init: 1)
  two = latch(q, enable: phi2, init: 2)
  gated = latch(r, enable: phi2 & (count[1] ^ count[3]), init: 3)
  ${cloud("p", first, ["count", "gated", "two"])}
  ${cloud("q", second, ["count", "one"])}
  ${cloud("r", third, ["count", "one"])}
  seen = dff(two ^ gated, phi1, init: 0)
}`);
    const design = lower(source, how);
    const { shortestPeriod = 0, paths } = analyseTiming(flatten(design));
    if (paths[0].cycles > 0.5) borrowed++;
    const idle = Array(25).fill(0n);
    expect(outputs(withPeriod(design, shortestPeriod), idle)).toEqual(outputs(design, idle));
  });
  fc.assert(property, { seed: 6, numRuns: 60 });
  expect(borrowed).toBeGreaterThan(20);
});
