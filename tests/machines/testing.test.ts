import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { latchwork, scratch } from "../support/cli.ts";

const run = (text, ...flags) => latchwork("test", scratch({ "t.lw": text })("t.lw"), ...flags);

const ADDER = `module Add { param N = 4; in a: N, b: N, cin = 1; out sum: N, cout
  wide = add(zext(a, N + 1), zext(b, N + 1), carry: cin)
  cat(cout, sum) = wide
}
`;

const STORE = `enum Light { red, green }
module Store {
  in clk, write, address: 2, data: 8
  out q: 8, light: Light
  m = ram(words: 4, width: 8)
  m.write(address, data, clk, enable: write)
  q = m.read(address)
  light = dff(light == red ? green : red, clk, init: red)
}
`;

describe.each([[[]], [["--engine", "event"]], [["--gates"]]])("with flags %j", (flags) => {
  test("loops, inner wires and defaults, and the first failure with its values", async () => {
    const { status, stdout, stderr } = await run(
      `${ADDER}test "all sums" for Add(N: 3) {
        for x in 0..8 { for y in 0..8 { a = x; b = y; expect cat(cout, sum) == x + y + 1 && wide == a + b + 1 } }
      }
      test "wrong" { for x in 0..16 { a = x; b[3] = 1; expect sum == x + 9 } }`,
      ...flags,
    );
    expect(stdout).toMatch(/^ok .*all sums\nFAIL .*wrong\n1 passed, 1 failed\n$/);
    expect(stderr).toMatch(/t\.lw:8:\d+: error: expected sum == x \+ 9, but sum = 0, x = 7 \[test-failed\]/);
    expect(stderr).toContain("a = 7, b = 8, cin = 1");
    expect(status).toBe(1);
  });

  test("tables pulse the clock, and memories and flip-flops can be set", async () => {
    const { stdout, stderr } = await run(
      `${STORE}test "stores" {
        table write, address, data -> q, light {
          1, 2, 7 -> 0, red
          0, -, 9 -> 7, green
          0, 3, - -> 0, -
        }
        const before = m[2]
        m[3] = before + 1
        light = red
        expect q == 8 && light == red
        tick 3
        expect light == green
      }`,
      ...flags,
    );
    expect(stderr).toBe("");
    expect(stdout).toContain("1 passed, 0 failed");
  });
});

test("`wait` and unknown bits take the event engine by themselves", async () => {
  const text = `module Slow { in a, e; out y, z: 4; y = not(a) after 5ns; z = tri(3, enable: e) }
    test "late" { expect y && z == 0bz; a = 1; wait 4ns; expect y; wait 1ns; expect !y }
    test "driven" { e = 1; expect z == 0bz }`;
  const { stdout, stderr } = await run(text);
  expect(stdout).toMatch(/^ok .*late\nFAIL .*driven\n/);
  expect(stderr).toContain("but z = 3");
  expect((await run(text, "--engine", "cycle", "--only", "late")).status).toBe(1);
});

test("a machine's test runs a program", async () => {
  const path = scratch({
    "five.asm": "add.i r1, r0, 5\nstop: j stop\n",
    "loop.asm": "again: nop\nj again\n",
    "t.lw": `import "latchwork:machines/dlxj/dlxj.lw"
      test "halts" for dlxj { run "five.asm"; expect r1 == 5 && output == "" && instructions == 2 }
      test "never halts" for dlxj { run "loop.asm", cycles: 99; expect r1 == 0 }`,
  });
  const { tests } = JSON.parse((await latchwork("test", path("t.lw"), "--json")).stdout);
  expect(tests.map(({ diagnostics }) => diagnostics[0]?.message)).toEqual([
    undefined,
    "the program did not halt in 99 cycles",
  ]);
});

test.each([
  [`${ADDER}test "t" { a = 1 }`, "checks nothing"],
  [`${ADDER}test "t" { a = 16; expect sum == 0 }`, "16 needs 5 bits"],
  [`${ADDER}test "t" { expect summ == 0 }`, "did you mean `sum`?"],
  [`${ADDER}test "t" { sum = 1; expect sum == 1 }`, /t\.lw:5:12: error/],
  [`${ADDER}test "t" { tick; expect sum == 1 }`, "no clock"],
  [`${ADDER}test "t" for Ad { expect 1 }`, "did you mean `Add`?"],
  ['module M { in a; assert !a, "a is high" }\ntest "t" { a = 1; expect a }', "a is high"],
  [ADDER, "no tests"],
])("a wrong test fails with its cause: %#", async (text, wording) => {
  const { status, stderr } = await run(text);
  expect(stderr).toMatch(wording);
  expect(status).toBe(1);
});

test("the examples in the language's manual compile, and their tests pass", async () => {
  const page = readFileSync(new URL("../../docs/language.md", import.meta.url), "utf8");
  const path = scratch({ "page.lw": Array.from(page.matchAll(/```lw\n(.*?)```/gs), ([, code]) => code).join("\n") })(
    "page.lw",
  );
  expect(await latchwork("check", path)).toMatchObject({ status: 0, stderr: "" });
  expect(await latchwork("test", path)).toMatchObject({ status: 0, stderr: "" });
});

test("a test has no parameters of its own to pass on", async () => {
  const { stdout, stderr } = await run(`params Size { param N = 2 }\n${ADDER}test "t" for Add(..Size) { expect cin }`);
  expect(stdout + stderr).toContain("a test takes no `..`");
});
