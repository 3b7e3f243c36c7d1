import { describe, expect, test } from "vitest";
import { compile, LatchworkError, problemsOf, simulate } from "../../cli/api.ts";

const files = {
  "./parts/store.lw": `module Store {
    param N = 8
    in clk, write, address: 2, data: N
    out word: N
    words = ram(words: 4, width: N)
    words.write(address, data, clk, enable: write)
    word = words.read(address)
  }`,
  "top.lw": `import "parts/store.lw"
  module Top {
    param N = 8
    in clk, write, address: 2, data: N
    out word: N, count: 4, driven
    store = Store(N: N, clk: clk, write, address, data)
    word = store
    count = dff(count + 1, clk, init: 0)
    driven = tri(1, enable: write)
  }`,
};
const circuit = compile("top.lw", { files, set: { N: 70 } });

test("a circuit tells its ports", () => {
  expect(circuit.name).toBe("Top");
  expect(circuit.inputs.at(-1)).toEqual({ name: "data", width: 70 });
  expect(circuit.outputs.map(({ name }) => name)).toEqual(["word", "count", "driven"]);
});

describe.each(["event", "cycle"])("on the %s engine", (engine) => {
  test("inputs, flip-flops and memories can be poked and peeked", () => {
    const run = simulate(circuit, { engine });
    run.poke("write", true);
    run.poke("address", 2);
    run.poke("data", -1);
    run.tick();
    expect([run.peek("word"), run.peek("store.words[2]")]).toEqual([2n ** 70n - 1n, 2n ** 70n - 1n]);
    run.poke("write", 0);
    run.poke("store.words[2]", "0x2a");
    run.poke("count", 9n);
    expect(run.peekBits("word[7:0]")).toBe("00101010");
    run.tick(3);
    expect([run.peek("count"), run.cycle, run.engine]).toEqual([12n, 4, engine]);
    expect(simulate(circuit, { engine }).peek("count")).toBe(0n);
  });

  test("wrong paths and values are refused", () => {
    const run = simulate(circuit, { engine });
    expect(() => run.peek("cont")).toThrow("did you mean `count`?");
    expect(() => run.peek("store.words[4]")).toThrow("has no word 4");
    expect(() => run.poke("address", 4)).toThrow("`4` does not fit in `address`");
    expect(() => run.poke("data", 2 ** 60)).toThrow("pass a bigint");
    expect(() => run.poke("word", 1)).toThrow(LatchworkError);
    expect(() => run.tick(-1)).toThrow(RangeError);
  });
});

test("X and Z are bits but no number", () => {
  const run = simulate(circuit, { engine: "event" });
  expect(run.peekBits("driven")).toBe("z");
  expect(() => run.peek("driven")).toThrow("`driven` is 0bz, which is no number");
  run.poke("write", "x");
  expect(run.peekBits("driven")).toBe("x");
  expect(() => simulate(circuit).poke("write", "x")).toThrow("the cycle engine has no X or Z");
});

test("a design's faults are available as data", () => {
  expect.assertions(1);
  try {
    compile("a.lw", { files: { "a.lw": "module M {\n  out y\n  y = nothing\n}" } });
  } catch (error) {
    expect(problemsOf(error)).toMatchObject([{ code: "unknown-name", file: "a.lw", line: 3, column: 7 }]);
  }
});
