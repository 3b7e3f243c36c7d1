import { describe, expect, test } from "vitest";
import { diskFiles } from "../../cli/disk.ts";
import { flatten } from "../../compiler/flatten.ts";
import { known } from "../../compiler/logic.ts";
import { lower } from "../../compiler/lower.ts";
import { bundledParts, loadDesign } from "../../machines/catalog.ts";
import { EventSimulator } from "../../runtime/event/event-simulator.ts";
import { netlistOf } from "../support/design.ts";

type Values = Record<string, number>;

/** A library part as gates, on the engine that shows an X if any bit is left undecided. */
function bench(part: string, params: Values = {}) {
  const set = Object.fromEntries(Object.entries(params).map(([name, value]) => [name, String(value)]));
  const netlist = flatten(lower(loadDesign(part, { files: diskFiles, set }), { gates: [""] }));
  const simulator = new EventSimulator(netlist);
  const ports = new Map([...netlist.inputs, ...netlist.outputs].map(({ name, nets }) => [name, nets]));
  const netsOf = (name: string) => ports.get(name) ?? netlist.signal(name).nets;
  return {
    netlist,
    simulator,
    apply(inputs: Values) {
      for (const [name, value] of Object.entries(inputs)) simulator.poke(netsOf(name), known(BigInt(value)));
      simulator.settle();
    },
    read(name: string) {
      const { value, unknown } = simulator.peek(netsOf(name));
      return unknown ? Number.NaN : Number(value);
    },
    widthOf: (name: string) => netsOf(name).length,
  };
}

function* allValues(ports: readonly (readonly [string, number])[]): Generator<Values> {
  const count = 2 ** ports.reduce((bits, [, width]) => bits + width, 0);
  for (let row = 0; row < count; row++) {
    let rest = row;
    const values: Values = {};
    for (const [name, width] of ports) [values[name], rest] = [rest % 2 ** width, Math.floor(rest / 2 ** width)];
    yield values;
  }
}

const wrap = (value: number, width: number) => ((value % 2 ** width) + 2 ** width) % 2 ** width;
const signed = (value: number, width: number) => (value >= 2 ** (width - 1) ? value - 2 ** width : value);

/** Tries every input. The model's results are wrapped to their ports' widths. */
function exhaust(part: string, params: Values, model: (inputs: Values) => Record<string, number | boolean>) {
  const { netlist, apply, read, widthOf } = bench(part, params);
  let compared = 0;
  for (const inputs of allValues(netlist.inputs.map(({ name, nets }) => [name, nets.length]))) {
    apply(inputs);
    for (const [name, result] of Object.entries(model(inputs))) {
      const wanted = wrap(Number(result), widthOf(name));
      if (read(name) !== wanted)
        expect(read(name), `${part} ${name} ${JSON.stringify({ params, inputs })}`).toBe(wanted);
      compared++;
    }
  }
  expect(compared).toBeGreaterThan(0);
}

const ADDERS = ["RippleAdder", "LookaheadAdder", "BlockLookaheadAdder", "CarrySelectAdder", "PrefixAdder"];

describe("adders", () => {
  test("of single bits", () => {
    exhaust("FullAdder", {}, ({ a, b, cin }) => ({ sum: a + b + cin, cout: (a + b + cin) >> 1 }));
  });

  test.each(ADDERS)("%s, on all inputs", (part) => {
    for (const N of [1, 2, 3, 4, 5]) {
      const params: Values = /Block|Select/.test(part) ? { N, BLOCK: 2 } : { N };
      exhaust(part, params, ({ a, b, cin }) => ({ sum: a + b + cin, cout: (a + b + cin) >> N }));
    }
  });

  test.each(ADDERS)("%s carries from every bit to every other, at widths of several levels", (part) => {
    for (const N of [17, 37]) {
      const { apply, read } = bench(part, { N });
      for (let from = -1; from < N; from++) {
        for (let to = from + 1; to <= N; to++) {
          const [b, cin] = from < 0 ? [0, 1] : [2 ** from, 0];
          const a = 2 ** to - 2 ** Math.max(from, 0);
          apply({ a, b, cin });
          expect(read("cout") * 2 ** N + read("sum")).toBe(a + b + cin);
        }
      }
    }
  });

  test("Subtractor", () => {
    for (const N of [1, 5]) exhaust("Subtractor", { N }, ({ a, b }) => ({ difference: a - b }));
  });

  test("CarrySaveTree", () => {
    for (const [N, COUNT] of [
      [3, 1],
      [3, 3],
      [3, 4],
      [2, 5],
      [1, 7],
    ]) {
      const termsOf = (all: number) => Array.from({ length: COUNT }, (_, i) => wrap(all >> (i * N), N));
      exhaust("CarrySaveTree", { N, COUNT }, ({ terms }) => ({ sum: termsOf(terms).reduce((a, b) => a + b) }));
    }
  });
});

test("BitSlicedAlu does its five operations, and sets on less than even when the subtraction overflows", () => {
  for (const N of [1, 4]) {
    exhaust("BitSlicedAlu", { N }, ({ a, b, operation }) => {
      const [x, y] = [signed(a, N), signed(b, N)];
      const result = { 0: a & b, 1: a | b, 2: x + y, 6: x - y, 7: Number(x < y) }[operation];
      if (result === undefined) return {};
      const flags = operation % 4 === 2 && { overflow: result !== signed(wrap(result, N), N) };
      return { result, zero: wrap(result, N) === 0, ...flags };
    });
  }
});

test.each([1, 2, 3, 5])("comparators of %i bits", (N) => {
  exhaust("Equal", { N }, ({ a, b }) => ({ equal: a === b }));
  exhaust("NotEqual", { N }, ({ a, b }) => ({ unequal: a !== b }));
  exhaust("Less", { N }, ({ a, b }) => ({ less: a < b }));
  exhaust("SignedLess", { N }, ({ a, b }) => ({ less: signed(a, N) < signed(b, N) }));
  exhaust("MagnitudeComparator", { N }, ({ a, b }) => ({ less: a < b, equal: a === b, greater: a > b }));
});

test.each([
  [1, 1],
  [4, 2],
  [5, 1],
  [5, 3],
  [3, 4],
])("shifters of %i bits, by an amount of %i", (N, S) => {
  exhaust("ShiftLeft", { N, S }, ({ a, amount }) => ({ y: a << amount }));
  exhaust("ShiftRight", { N, S }, ({ a, amount }) => ({ y: a >> amount }));
  exhaust("ShiftRightSigned", { N, S }, ({ a, amount }) => ({ y: signed(a, N) >> amount }));
  exhaust("BarrelShifter", { N, S }, ({ a, amount, left, arithmetic }) => ({
    y: left ? a << amount : (arithmetic ? signed(a, N) : a) >> amount,
  }));
});

test.each([1, 2, 3])("decoders and selectors with a code of %i bits", (S) => {
  exhaust("BinaryDecoder", { S }, ({ code }) => ({ lines: 1 << code }));
  exhaust("Multiplexer", { N: 2, S, WAYS: 3 }, ({ select, ways }) => ({ y: ways >> (2 * select) }));
});

test.each([2, 3, 5, 8])("encoders of %i lines", (LINES) => {
  const highest = (lines: number) => 31 - Math.clz32(lines);
  exhaust("BinaryEncoder", { LINES }, ({ lines }) => (lines === 2 ** highest(lines) ? { code: highest(lines) } : {}));
  exhaust("PriorityEncoder", { LINES }, ({ lines }) => ({ code: Math.max(highest(lines), 0), valid: lines > 0 }));
});

test("LeadingZeros", () => {
  for (const N of [1, 2, 5, 7, 8]) exhaust("LeadingZeros", { N }, ({ a }) => ({ count: Math.clz32(a) - (32 - N) }));
});

test("CountOnes", () => {
  for (const N of [1, 2, 5, 8])
    exhaust("CountOnes", { N }, ({ a }) => ({ count: a.toString(2).split("1").length - 1 }));
});

test("FirstOf and OneHotMux", () => {
  const lowest = (requests: number) => [1, 2, 4, 8].find((bit) => requests & bit) ?? 0;
  exhaust("FirstOf", { N: 4 }, ({ requests }) => ({ grants: lowest(requests) }));
  exhaust("OneHotMux", { N: 3, WAYS: 2 }, ({ lines, ways }) => ({
    y: [0, ways & 7, ways >> 3, (ways & 7) | (ways >> 3)][lines],
  }));
});

test.each([
  ["PrefixAdder(a, a).sum", 5],
  ["Subtractor(0, wide)", 12],
  ["ArrayMultiplier(a, wide)", 17],
  ["ArrayDivider(wide, 3).quotient", 12],
  ["CarrySaveTree([a, a, a])", 5],
  ["CarrySaveTree(wide, N: 4)", 4],
  ["ShiftLeft(wide, two)", 12],
  ["BinaryDecoder(two)", 4],
  ["BinaryEncoder(a)", 3],
  ["LeadingZeros(wide)", 4],
  ["FirstOf(a)", 5],
  ["Multiplexer(two, [a, 0, a])", 5],
  ["Multiplexer(two, wide)", 3],
  ["OneHotMux(two, [a, a])", 5],
  ["OneHotMux(two, [1, 2], N: 2)", 2],
])("%s reads its widths off its arguments", (call, width) => {
  const [part, output = ""] = call.split(/(?=\.\w+$)/);
  const netlist = netlistOf(`module M { in two: 2, a: 5, wide: 12; part = ${part}; y = part${output} }`);
  expect(netlist.signal("y").nets).toHaveLength(width);
});

test("Pla comes programmed as a full adder", () => {
  exhaust("Pla", {}, ({ x }) => ({ y: (x & 1) + ((x >> 1) & 1) + (x >> 2) }));
});

describe("multipliers and dividers", () => {
  test.each(["ArrayMultiplier", "CarrySaveMultiplier"])("%s", (part) => {
    for (const [N, M] of [
      [1, 1],
      [1, 3],
      [3, 1],
      [2, 2],
      [4, 4],
      [3, 7],
    ])
      exhaust(part, { N, M }, ({ a, b }) => ({ product: a * b }));
  });

  test("Radix4BoothMultiplier", () => {
    for (const N of [1, 2, 3, 4, 5]) {
      exhaust("Radix4BoothMultiplier", { N }, ({ a, b }) => ({ product: signed(a, N) * signed(b, N) }));
    }
  });

  const divide = (a: number, b: number, N: number) =>
    b === 0 ? { quotient: 2 ** N - 1, remainder: a } : { quotient: Math.floor(a / b), remainder: a % b };

  test("ArrayDivider", () => {
    for (const N of [1, 3, 4]) exhaust("ArrayDivider", { N }, ({ dividend, divisor }) => divide(dividend, divisor, N));
  });

  test.each<[string, string, string, (a: number, b: number, N: number) => Values]>([
    ["ShiftAddMultiplier", "a", "b", (a, b) => ({ product: a * b })],
    ["BoothMultiplier", "a", "b", (a, b, N) => ({ product: wrap(signed(a, N) * signed(b, N), 2 * N) })],
    ["RestoringDivider", "dividend", "divisor", divide],
    ["NonRestoringDivider", "dividend", "divisor", divide],
  ])("%s takes N cycles, needs its operands only at the start, and holds its result", (part, left, right, model) => {
    for (const N of [1, 3, 4]) {
      const { simulator, apply, read } = bench(part, { N });
      for (const { a, b } of allValues([
        ["a", N],
        ["b", N],
      ])) {
        apply({ start: 1, [left]: a, [right]: b });
        simulator.tick();
        apply({ start: 0, [left]: wrap(~a, N), [right]: wrap(~b, N) });
        simulator.tick(N - 1);
        const wasBusy = read("busy");
        simulator.tick();
        const isBusy = read("busy");
        simulator.tick();
        const wanted = model(a, b, N);
        const got = Object.fromEntries(Object.keys(wanted).map((name) => [name, read(name)]));
        expect({ a, b, wasBusy, isBusy, ...got }).toEqual({ a, b, wasBusy: 1, isBusy: 0, ...wanted });
      }
    }
  });
});

describe("storage from gates", () => {
  type Next = (q: number, now: Values, rose: boolean) => number;

  test.each<[string, Values[], Next]>([
    ["SrLatch", [{ set: 0, reset: 1 }], (q, { set, reset }) => (reset ? 0 : set ? 1 : q)],
    ["DLatch", [{ d: 0, enable: 1 }], (q, { d, enable }) => (enable ? d : q)],
    ["MasterSlaveFlipFlop", [{ d: 0, clk: 0 }, { clk: 1 }], (q, { d }, rose) => (rose ? d : q)],
    ["EdgeTriggeredFlipFlop", [{ d: 0, clk: 0, clear: 1 }], (q, { d, clear }, rose) => (clear ? 0 : rose ? d : q)],
    [
      "JkFlipFlop",
      [{ j: 0, k: 0, clk: 0, clear: 1 }],
      (q, { j, k, clear }, rose) => (clear ? 0 : !rose ? q : q ? 1 - k : j),
    ],
  ])("%s follows every sequence of five single changes", (part, clearing, next) => {
    const { apply, read } = bench(part);
    const names = Object.keys(clearing[0]);
    for (let sequence = 0; sequence < names.length ** 5; sequence++) {
      for (const inputs of clearing) apply(inputs);
      const now: Values = Object.assign({}, ...clearing);
      let q = 0;
      for (let step = 0; step < 5; step++) {
        const name = names[Math.floor(sequence / names.length ** step) % names.length];
        now[name] ^= 1;
        apply({ [name]: now[name] });
        q = next(q, now, name === "clk" && now.clk === 1);
        const nq = now.set && now.reset ? 0 : 1 - q;
        if (read("q") !== q || read("nq") !== nq) expect([sequence, read("q"), read("nq")]).toEqual([sequence, q, nq]);
      }
    }
  });

  test.each(["MasterSlaveFlipFlop", "EdgeTriggeredFlipFlop"])("%s holds a word", (part) => {
    const { apply, read } = bench(part, { N: 4 });
    const idle: Values = part === "MasterSlaveFlipFlop" ? {} : { clear: 0 };
    for (const inputs of [{ ...idle, d: 9, clk: 0 }, { clk: 1 }, { d: 6 }] as Values[]) apply(inputs);
    expect(read("q")).toBe(9);
  });
});

test("every part compiles by name, and is described in the source and the manual", () => {
  const manual = new TextDecoder().decode(diskFiles.read("latchwork:docs/library.md"));
  for (const { name, about } of bundledParts(diskFiles)) {
    expect(loadDesign(name, { files: diskFiles }).top.name).toBe(name);
    expect(about, name).not.toBe("");
    expect(manual).toContain(`\`${name}\``);
  }
});
