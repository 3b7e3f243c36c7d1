import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { known } from "../../compiler/logic.ts";
import { placeOf } from "../../hdl/source.ts";
import { createSimulator } from "../../runtime/simulate.ts";
import { designOf, netlistOf } from "../support/design.ts";

/** A function from inputs to the value of `path`. */
function circuit(text, options = {}) {
  const netlist = netlistOf(text, options);
  const simulator = createSimulator(netlist, { engine: "event" });
  return (inputs, path = "y") => {
    for (const [name, value] of Object.entries(inputs)) simulator.poke(netlist.signal(name).nets, known(BigInt(value)));
    simulator.settle();
    const { value, unknown } = simulator.peek(netlist.signal(path).nets);
    return unknown ? Number.NaN : Number(value);
  };
}

const signed = (n, width) => (n << (32 - width)) >> (32 - width);
const PRELUDE = `
enum Op { add, sub, pass = 3 }
enum Sparse: 6 { near = 1, far = 40 }
bundle Pair { high: 2, low: 4 = 9 }
bundle Wider { extra = 1, low: 4, high: 2 }
isa Tiny: 6 {
  field op[5:4]
  field imm[3:0]
  LOAD = "load {imm}", op: 1
  STORE = "store {imm}", op: 2
}
module Swap { in high: 2, low: 4; out y: 6; y = cat(low, high) }
const TABLE = [5, 6, 7, 1]
`;

// `a` and `b` have 6 bits and `s` has 2. Each case gives the expression, its width, and its value in plain JavaScript.
const EXPRESSIONS = [
  ["a + b - 3", 6, (a, b) => a + b - 3],
  ["-a ^ ~b & 0x0f | 32", 6, (a, b) => (-a ^ (~b & 15)) | 32],
  ["a & ~0b110000", 6, (a) => a & 15],
  ["a * s", 8, (a, _, s) => a * s],
  ["signed(a) * signed(b[3:0])", 10, (a, b) => signed(a, 6) * signed(b, 4)],
  ["signed(a) * -3", 9, (a) => signed(a, 6) * -3],
  ["cat(a < b, a <= b, a > b, a >= b)", 4, (a, b) => ((a < b) << 3) | ((a <= b) << 2) | ((a > b) << 1) | (a >= b)],
  ["signed(a) >= signed(b)", 1, (a, b) => signed(a, 6) >= signed(b, 6)],
  ["signed(a) < -2", 1, (a) => signed(a, 6) < -2],
  ["a << s | b >> 2", 6, (a, b, s) => (a << s) | (b >> 2)],
  ["signed(a) >> s ^ signed(b) >> 9", 6, (a, b, s) => (signed(a, 6) >> s) ^ (signed(b, 6) >> 9)],
  ["1 << s", 4, (_, __, s) => 1 << s],
  ["(s[0] ? 1 : 20) + a", 6, (a, _, s) => (s & 1 ? 1 : 20) + a],
  ["a == 0b1xx0xx || !s[1] && a != b", 1, (a, b, s) => (a & 36) === 32 || (s < 2 && a !== b)],
  ["a in [3, 10..21, b]", 1, (a, b) => a === 3 || (a >= 10 && a < 21) || a === b],
  [
    "cat(sext(s, 4), zext(s, 3), repeat(a[0], 2), 0b01)",
    11,
    (a, _, s) => (signed(s, 2) << 7) | (s << 4) | (a & 1 ? 13 : 1),
  ],
  ["[for i in 0..6: a[5 - i]]", 6, (a) => Number.parseInt([...a.toString(2).padStart(6, "0")].reverse().join(""), 2)],
  ["cat(a[s], a[2..5], a[0..0])", 4, (a, _, s) => (((a >> s) & 1) << 3) | ((a >> 2) & 7)],
  ["TABLE[s]", 3, (_, __, s) => [5, 6, 7, 1][s]],
  ["[a, b, 7][s]", 6, (a, b, s) => [a, b, 7, 0][s]],
  ["cat(any(a), all(s), parity(s))", 3, (a, _, s) => ((a > 0) << 2) | ((s === 3) << 1) | (s === 1 || s === 2)],
  ["xnor(for i in 0..3: a[i])", 1, (a) => ~(a ^ (a >> 1) ^ (a >> 2))],
  ["add(a, b, carry: s[1])", 6, (a, b, s) => a + b + (s >> 1)],
  ["mux(Op(s), add: a + b, sub: a - b, else: 9)", 6, (a, b, s) => [a + b, a - b, 9, 9][s]],
  ["mux(Sparse(a & 0b101001), near: b, far: ~b)", 6, (a, b) => ({ 1: b, 40: ~b })[a & 41] ?? 0],
  ["mux(Tiny(a), LOAD: Tiny(a).imm, STORE: 15)", 4, (a) => [0, a, 15, 0][a >> 4]],
  ["pass == Op(s) || Tiny(a) in [STORE]", 1, (a, _, s) => s === 3 || a >> 4 === 2],
  ["Pair(high: s)", 6, (_, __, s) => (s << 4) | 9],
  ["Wider(..Pair(a), high: s)", 7, (a, _, s) => 64 | ((a & 15) << 2) | s],
  ["Swap(..Pair(a))", 6, (a) => ((a & 15) << 2) | (a >> 4)],
  ["zext(log2(33) + max(TABLE) * length(TABLE) + width(Pair) % 4 + 2 ** 3 / 3, 8)", 8, () => 6 + 28 + 2 + 2],
];

test.each(EXPRESSIONS)("%s", (expression, width, plain) => {
  const text = `${PRELUDE}module Top { in a: 6, b: 6, s: 2; y = ${expression} }`;
  expect(designOf(text).top.signals.get("y").type.width).toBe(width);
  const run = circuit(text);
  const agrees = (a, b, s) => void expect(run({ a, b, s })).toBe(plain(a, b, s) & (2 ** width - 1));
  fc.assert(fc.property(fc.nat(63), fc.nat(63), fc.nat(3), agrees), { seed: 1, numRuns: 80 });
});

test("tables: patterns, priority, wires in cells, and outputs that need no declaration", () => {
  const run = circuit(`${PRELUDE}module Top {
    in a: 6, s: Op
    table s, a -> y, next {
      add | sub, 0b1xxxxx -> a, pass
      add,       1 | 4..7 -> 7, Op.sub
      pass,      -        -> ~a, -
      else                -> 1, sub
    }
    priority table a -> first {
      0bxxxxx1 -> 0
      0bxxxx1x -> 1
      -        -> 2
    }
  }`);
  for (let s = 0; s < 4; s++) {
    for (let a = 0; a < 64; a++) {
      const row =
        s < 2 && a >= 32 ? [a, 3] : s === 0 && [1, 4, 5, 6].includes(a) ? [7, 1] : s === 3 ? [63 - a, 0] : [1, 1];
      expect([run({ a, s }), run({}, "next"), run({}, "first")]).toEqual([...row, a & 1 ? 0 : a & 2 ? 1 : 2]);
    }
  }
});

test("targets: fields, elements and cat", () => {
  const run = circuit(`${PRELUDE}module Top {
    in a: 4, b: 4
    out y: Pair[2], carry
    cat(carry, y[1].low) = zext(a, 5) + zext(b, 5)
    y[1].high = 2
    y[0] = Pair(high: 1, low: a)
  }`);
  expect([run({ a: 12, b: 7 }), run({}, "carry")]).toEqual([0b10_0011_01_1100, 1]);
});

test("wired buses idle at 0 and 1, and take partial drivers", () => {
  const run = circuit(`module Top {
    in a: 2, e
    bus or y: 4
    bus and z: 2
    y[3:2] = tri(a, enable: e)
    y[2:1] = tri(0b11, enable: e)
    z = tri(a, enable: e)
  }`);
  expect([run({ a: 2, e: 0 }), run({}, "z"), run({ e: 1 }), run({}, "z")]).toEqual([0, 3, 0b1110, 2]);
});

describe("parameters", () => {
  const text = `${PRELUDE}
    module Same { param N = 1; in a: N; out y: N; y = a }
    module Flip { param N = 1; in a: N; out y: N; y = ~a }
    module Top {
      param MODE = Op.add
      param Part = Same
      param NAME = "none"
      param T = 4
      in a: T
      out y: T
      if LATE == 1 { y = Part(a, N: width(a)) } else { y = 0 }
      if MODE == add || NAME == "a b" { const LATE = 1 } else { const LATE = 0 }
    }`;

  test.each([
    [{}, 5],
    [{ MODE: "sub" }, 0],
    [{ MODE: "sub", NAME: "a b" }, 5],
    [{ Part: "Flip" }, 10],
    [{ Part: "Flip", T: "Pair" }, 58],
  ])("may be members, modules, texts and types: %o", (set, y) => {
    expect(circuit(text, { set })({ a: 5 })).toBe(y);
  });

  test("a module is elaborated once for each set", () => {
    const { top } = designOf(
      `module P { param N = 1; in a }\nmodule Top { in a; p = P(a); q = P(a, N: 1); r = P(a, N: 2) }`,
    );
    expect(new Set(top.instances.map(({ definition }) => definition)).size).toBe(2);
  });

  test("one that shrinks a port to nothing removes the port", () => {
    const source = `module Pick { param N = 1; in way: log2(N), all: 4[N]; out y: 4, again: log2(N); y = all[way]; again = way }
      module Top { in a: 4; pick = Pick(a[0..0], a); y = cat(pick.y, pick.again) }`;
    expect(circuit(source)({ a: 9 })).toBe(9);
    expect(designOf(source).top.instances[0].definition.inputs.map(({ name }) => name)).toEqual(["all"]);
  });
});

test("every cell keeps its path and its place", () => {
  const netlist = netlistOf(`module Bit { in a, b; out y
y = or(and(a, b), b) }
module Top { in a: 2; out y: 2
for i in 0..2 {
  inverse = not(a[i])
  stage[i] = Bit(inverse, a[i])
  y[i] = buf(stage[i])
} }`);
  const cells = Array.from(
    { length: netlist.cells.count },
    (_, c) => `${netlist.cellName(c)} ${placeOf(netlist.cellSpan(c))}`,
  );
  expect(cells.filter((cell) => cell.includes("[1]")).sort()).toEqual([
    "inverse[1] design.lw:5:13",
    "stage[1].y design.lw:2:5",
    "stage[1].y$1 design.lw:2:8",
    "y[1] design.lw:7:10",
  ]);
});

test("`after` goes to the outermost component, or to a buffer if there is none", () => {
  const { cells } = designOf("module Top { in a: 2, b: 2; y = (a >= b) after (2ns, 3ns); z = a after 500ps }").top;
  const delays = Array.from({ length: cells.count }, (_, c) => cells.at(c)).map(({ kind, rise, fall }) => [
    kind,
    rise,
    fall,
  ]);
  expect(delays).toEqual([
    ["lt", -1, -1],
    ["not", 2000, 3000],
    ["buf", 500, 500],
  ]);
});

test.each([
  ["a declared wire", "wire w: N + 1; w[0] = a; for i in 0..N { w[i + 1] = not(w[i]) }"],
  ["undeclared wires, the last first", "w[0] = a; for i in 0..N { w[N - i] = not(w[N - i - 1]) }"],
])(
  "a chain 100,001 gates deep compiles and runs: %s",
  (_, body) => {
    const run = circuit(`module Top { const N = 100_001; in a; out y; y = w[N]; ${body} }`);
    expect([run({ a: 0 }), run({ a: 1 })]).toEqual([1, 0]);
  },
  60_000,
);

test("a machine's variant changes parameters and entries, and its probes count from reset", () => {
  const text = `module Count { param STEP = 1; in clk, reset; out q: 8; q = dff(q + STEP, clk, reset: reset) }
    machine slow {
      param STEP = 1
      top = Count(STEP: STEP)
      about = "slow"
      reset = reset
      counter odd = q[0]
      for i in 0..2 { register "bit{i}" = q[i] }
    }
    machine fast: slow {
      param STEP = 3
      const ABOUT = "steps by {STEP}"
      about = ABOUT
    }`;
  const netlist = netlistOf(text);
  const { name, entries, params } = netlist.design.machine;
  expect([name, params.get("STEP"), entries[0].value.text]).toEqual(["fast", "3", "steps by 3"]);
  expect(entries.map(({ label }) => label).filter(Boolean)).toEqual(["odd", "bit0", "bit1"]);
  const simulator = createSimulator(netlist, { engine: "event" });
  for (const [level, cycles] of [
    [1n, 1],
    [0n, 9],
  ]) {
    simulator.poke(netlist.signal("reset").nets, known(level));
    simulator.tick(cycles);
  }
  const read = (path) => simulator.peek(netlist.signal(path).nets).value;
  expect([read("q"), read(entries.find(({ key }) => key === "counter").value.path)]).toEqual([27n, 4n]);
  expect(designOf(text, { set: { STEP: "5" } }).top.params.get("STEP")).toBe("5");
});
