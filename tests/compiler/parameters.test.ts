import { describe, expect, test } from "vitest";
import { diskFiles } from "../../cli/disk.ts";
import { checkFile } from "../../compiler/compile.ts";
import { overlayFiles } from "../../hdl/files.ts";
import { designOf, netlistOf } from "../support/design.ts";

const paramsAt = (netlist, path) => Object.fromEntries(netlist.findScope(path).definition.params);

function faultsOf(text, options = {}) {
  try {
    designOf(text, options);
  } catch (error) {
    return error.diagnostics.map(({ message }) => message);
  }
  return [];
}

const others = {
  "options.lw": `enum Policy { lru, fifo }
    params Shape { param SIZE = 64; param LINE = SIZE / 4 }
    params Options {
      param ..Shape
      param POLICY = Policy.lru
    }`,
};

describe("a group of parameters", () => {
  const text = `import Options, Shape from "options.lw"
    module Part { param LINE = 1; param SIZE = 1; param OTHER = 7; out y = 0 }
    module Top {
      param ..Options, ..Shape
      param SIZE = 32
      a = Part(..Options)
      b = Part(..Options, LINE: 2)
    }`;

  test("declares its members once and in order, with defaults from its own file", () => {
    expect([...designOf(text, { others }).top.params]).toEqual([
      ["SIZE", "32"],
      ["LINE", "8"],
      ["POLICY", "lru"],
    ]);
  });

  test("passes on those that the callee has and the call leaves out", () => {
    const netlist = netlistOf(text, { others, set: { SIZE: "128", POLICY: "Policy.fifo" } });
    expect(netlist.design.top.params.get("POLICY")).toBe("fifo");
    expect(paramsAt(netlist, "a")).toEqual({ LINE: "32", SIZE: "128", OTHER: "7" });
    expect(paramsAt(netlist, "b")).toEqual({ LINE: "2", SIZE: "128", OTHER: "7" });
  });

  test("takes a new default from a group that includes it", () => {
    const design = designOf(
      `import Options from "options.lw"
      params Small { param ..Options; param SIZE = 8; param POLICY = fifo }
      module Top { param ..Small }`,
      { others },
    );
    expect(Object.fromEntries(design.top.params)).toEqual({ SIZE: "8", LINE: "2", POLICY: "fifo" });
  });

  test("does not see the names of the module that includes it", () => {
    const design = designOf("const K = 3\nparams G { param N = K }\nmodule Top { param ..G; const K = 5 }");
    expect(design.top.params.get("N")).toBe("3");
  });

  test.each([
    ["params A { param ..B }\nparams B { param ..A }\nmodule T { param ..A }", "`A` includes itself"],
    ["params A { param N = 1 }\nparams B { param N = 2 }\nmodule T { param ..A, ..B }", "`N` is declared twice"],
    ["params A { param N = 1 }\nmodule T { param ..A; const N = 2 }", "`N` is declared twice"],
    ['params A { param N = 1 }\nmodule T { param ..A; param N = "x" }', 'expected a number, but `"x"` is the text "x"'],
    ["params A { param N = 1 }\nmodule T { if true { param ..A } }", "a `param` cannot be inside a block"],
    ["params A { param N = 1 }\nmodule P { param ..A }\nmodule T { P(..A) }", "there is no `N` here to pass on"],
    ["params A { param N = 1 }\nmodule P { }\nmodule T { param ..A; P(..A) }", "P has none of the parameters of `A`"],
    ["const A = 1\nmodule T { param ..A }", "expected a group of parameters, but `A` is the number 1"],
    ["module T { param ..A }", "nothing is named `A` here"],
    ["params A { N = 1 }\nmodule T { param ..A }", "expected `param`, but found `N`"],
  ])("refuses %j", (source, message) => {
    expect(faultsOf(source)).toEqual([message]);
  });
});

describe("a parameter that is read off the arguments", () => {
  const parts = `enum Op: 5 { go }
    bundle Pair { a: 6, b: 6 }
    module Sum { param N = width(a) else width(b) else 8; in a: N, b: N = 0; out y: N = a + b }
    module Pick {
      param WAYS = length(ways) else 2
      param N = width(ways) / WAYS else 1
      in ways: N[WAYS], op: Op = go
      out y: N = ways[0]
    }\n`;
  const placed = (call) => paramsAt(netlistOf(`${parts}module Top { in x: 3, p: Pair\n it = ${call} }`), "it");

  test.each([
    ["Sum(x, x)", { N: "3" }],
    ["Sum(1, b: x)", { N: "3" }],
    ["Sum(0b1, 2)", { N: "8" }],
    ["Sum(1, N: 12)", { N: "12" }],
    ["Sum(..p)", { N: "6" }],
    ["Sum(Sum(cat(x, x[0])))", { N: "4" }],
    ["Pick([x, 0, x + 1], go)", { WAYS: "3", N: "3" }],
  ])("%s", (call, params) => {
    expect(placed(call)).toEqual(params);
  });

  test("has its default in a top module, and places its argument's hardware once", () => {
    expect(designOf(parts, { top: "Sum" }).top.params.get("N")).toBe("8");
    expect(designOf(`${parts}module Top { in x: 3; out y: 3 = Sum(~x) }`).top.cells.count).toBe(1);
  });

  test("needs a width somewhere in a loop", () => {
    const loop = (declaration) => `${parts}module Top { in clk\n ${declaration} = Sum(dff(q, clk), 1) }`;
    expect(faultsOf(loop("q"))).toEqual(["`q` feeds back into itself, so its width cannot be worked out"]);
    expect(faultsOf(loop("q: 4"))).toEqual([]);
  });

  test("allows a long chain that is written backwards", () => {
    const text = `${parts}module Top { in x: 3\n for i in 0..5000 { s[i] = Sum(s[i + 1], 1) }\n s[5000] = x }`;
    expect(paramsAt(netlistOf(text), "s[0]")).toEqual({ N: "3" });
  });
});

describe("a machine's parameters", () => {
  const text = `import Options from "options.lw"
    module Cpu { param ..Options; param WIDE = 1; param FIXED = 1; in clk; out y: WIDE = 0 }
    family counted { counter ticks = beat; if SIZE > 64 { counter large = beat } }
    machine plain: counted { param BITS = 3; const beat = y[0]; top = Cpu(FIXED: BITS + LINE) }
    machine large: plain { param SIZE = 128; param POLICY = fifo; const WIDE = 2 }
    family last { }`;
  const compiled = (top, set = {}) => {
    const { machine, top: cpu } = designOf(text, { others, top, set });
    return {
      machine: Object.fromEntries(machine.params),
      cpu: Object.fromEntries(cpu.params),
      counters: machine.entries.map(({ label }) => label),
    };
  };

  test("are those of its top module that `top` leaves open, and its own", () => {
    expect(compiled("plain")).toEqual({
      machine: { SIZE: "64", LINE: "16", POLICY: "lru", WIDE: "1", BITS: "3" },
      cpu: { SIZE: "64", LINE: "16", POLICY: "lru", WIDE: "1", FIXED: "19" },
      counters: ["ticks"],
    });
  });

  test("take a variant's defaults, and a `const` fixes one", () => {
    expect(compiled(undefined)).toEqual({
      machine: { SIZE: "128", LINE: "32", POLICY: "fifo", BITS: "3" },
      cpu: { SIZE: "128", LINE: "32", POLICY: "fifo", WIDE: "2", FIXED: "35" },
      counters: ["ticks", "large"],
    });
  });

  test("can be set, with the names of the file that declares them", () => {
    const { cpu, counters } = compiled("plain", { SIZE: "256", POLICY: "Policy.fifo", BITS: "0" });
    expect(cpu).toEqual({ SIZE: "256", LINE: "64", POLICY: "fifo", WIDE: "1", FIXED: "64" });
    expect(counters).toEqual(["ticks", "large"]);
    expect(faultsOf(text, { others, set: { SIZ: "1" } })).toEqual(["large has no parameter `SIZ`"]);
  });

  test.each(["WIDE", "FIXED"])("cannot be set once fixed: %s", (name) => {
    expect(faultsOf(text, { others, set: { [name]: "1" } })).toEqual([`large fixes \`${name}\`, so it cannot be set`]);
  });

  test("may choose the top module", () => {
    const choice = `module A { param N = 1 }\nmodule B { param N = 2 }\nmachine m { param FAST = false; top = FAST ? A : B }`;
    expect(designOf(choice).machine.params.get("N")).toBe("2");
    expect(designOf(choice, { set: { FAST: "true" } }).machine.params.get("N")).toBe("1");
  });

  test("a family is no design, but a file of families is correct", () => {
    expect(faultsOf(text, { others, top: "counted" })).toEqual(["the family counted cannot be the top"]);
    const files = overlayFiles(diskFiles, { "a.lw": "family a { halt = done }\nfamily a-b: a { }" });
    expect(checkFile("a.lw", { files })).toBeUndefined();
  });
});

describe("a family that is taken in", () => {
  const families = `module Cpu { in clk }
    family common { counter first = ONE }
    family the-rest: common { const ONE = 0; show b = 0b0; show c = 0b0 }\n`;

  test("stands at its place, counts once, and gives way to the machine's own lines", () => {
    const { machine } = designOf(`${families}machine m: common {
      top = Cpu
      const ONE = clk
      show a = clk; show c = clk
      ..the-rest
      show d = clk
    }`);
    expect(machine.entries.map(({ label }) => label)).toEqual(["first", "a", "c", "b", "d"]);
    expect(machine.entries[2].value.path).toBe("clk");
    expect(machine.probes.inputs.map(({ name }) => name)).toEqual(["clk"]);
  });

  test.each([
    ["machine m { top = Cpu; ..Cpu }", "expected a family, but `Cpu` is the module Cpu"],
    ["machine m { top = Cpu; if true { ..common } }", "`..common` cannot be inside a block"],
    ["machine m { top = Cpu; show a = clk, ..common }", "`show` takes no `..`"],
    ["family a { ..a }\nmachine m { top = Cpu; ..a }", "`a` is a variant of itself"],
  ])("refuses %j", (source, message) => {
    expect(faultsOf(families + source)).toEqual([message]);
  });
});

test("`bits` drops a type", () => {
  const text = (value) => `enum A { x, y }\nenum B { v, w }\nmodule T { in a: A; out b: B = ${value} }`;
  expect(faultsOf(text("a"))).toHaveLength(1);
  expect(faultsOf(text("bits(a)"))).toEqual([]);
});
