import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { runBuilt } from "../support/built.ts";
import { latchwork, scratch } from "../support/cli.ts";

const [, MANUAL] = /```jsonc\r?\n(.*?)```/s.exec(readFileSync(new URL("../../docs/batch.md", import.meta.url), "utf8"));
const half = (carry) => `module Half { in a, b; out sum, carry; sum = a ^ b; carry = ${carry} }`;
const sum = (n) => `add.i r1, r1, ${n}\nstop: j stop\n`;
const batch = (cases, defaults = {}) => JSON.stringify({ version: 1, defaults, cases });

test("the manual's batch grades a class, and its reports keep names as text", () => {
  const path = scratch({
    "lab.json": MANUAL,
    "half.csv": "a,b\n0,1\n1,1\n",
    "half.out": "sum carry\r\n1 0 \r\n0 1\r\n\r\n",
    "half-tests.lw": 'test "carries" for Half { a = 1; b = 0; expect !carry }',
    "students/a (1)/sum.asm": sum(15),
    "students/a (1)/half.lw": half("a & b"),
    "students/b <&>/sum.asm": sum(14),
    "students/b <&>/half.lw": half("a | b"),
    "students/c/SUM.ASM": "again: nop\nj again\n",
    "students/c/half.lw": half("a +"),
    // Right only on a machine that the cases before it have left as new.
    "students/d/sum.asm": sum(15),
  });
  const { status, stdout } = runBuilt(
    path(),
    "batch",
    "lab.json",
    "--jobs",
    "1",
    "--json",
    "--csv",
    "m.csv",
    "--junit",
    "m.xml",
  );
  const { passed, failed, cases } = JSON.parse(stdout);
  expect(cases.map((one) => one.status)).toEqual([
    "passed",
    "failed",
    "cycle-limit",
    "passed",
    "passed",
    "failed",
    "error",
    "passed",
    "failed",
    "error",
  ]);
  expect([status, passed, failed]).toEqual([1, 4, 6]);
  expect(cases[1]).toMatchObject({
    name: "students/b <&>/sum.asm",
    message: "r1 should be 15, but is 14",
    instructions: 2,
  });
  expect(cases[5].message).toBe('line 2 of the output should be "1 0", but is "1 1"');
  const xml = readFileSync(path("m.xml"), "utf8");
  expect(xml).toContain('tests="10" failures="3" errors="3"');
  expect(xml).toContain('name="students/b &#60;&#38;&#62;/sum.asm"');
  expect(readFileSync(path("m.csv"), "utf8")).toMatch(
    /^\ufeffname,status,.*\nstudents\/a \(1\)\/sum.asm,passed,\d+,2,/,
  );
});

test("a case that passes its time or memory limit harms no other, and shards divide the cases", () => {
  const good = { design: "dlxj", program: "sum.asm", expect: { registers: { r1: "0xf" } } };
  const path = scratch({
    "sum.asm": sum(15),
    "loop.asm": "again: nop\nj again\n",
    "big.lw":
      "module Big { in a; out y; wire w: 2_000_001; w[0] = a; for i in 0..2_000_000 { w[i + 1] = not(w[i]) }; y = w[9] }",
    "a.csv": "a\n0\n",
    "b.json": batch(
      [
        { ...good, name: "slow", program: "loop.asm", cycles: 1e15, seconds: 0.3 },
        { ...good, name: "=1+1" },
        { name: "large", design: "big.lw", vectors: "a.csv", expect: { output: "y\n1" }, megabytes: 40 },
        { ...good, name: "last" },
      ],
      { seconds: 250 },
    ),
  });
  const { stdout, stderr } = runBuilt(path(), "batch", "b.json", "--jobs", "2", "--csv", "m.csv");
  expect(stdout).toMatch(
    /^time-limit +slow: .*\npassed +=1\+1\nmemory-limit +large: .*\npassed +last\n2 passed, 2 failed\n$/,
  );
  expect(stderr).toBe("");
  expect(readFileSync(path("m.csv"), "utf8")).toContain("\n'=1+1,passed");
  expect(runBuilt(path(), "batch", "b.json", "--shard", "2/2", "--jobs", "1")).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/=1\+1\n.*last\n2 passed/),
  });
});

test.each([
  [
    '{ "version": 1, "cases": [\n{ "design": "dlxj" "program": "p" }] }',
    /b\.json:2:20: error: this is not JSON: comma expected/,
  ],
  ['{ "version": 1, "cases": [\n{ "design": “dlxj” }] }', /b\.json:2:13: .*a curly quote/s],
  ['{ "version": 2, "cases": [] }', /`version` cannot be 2/],
  [batch([{ design: "dlxj", program: "p", expected: {} }]), /there is no field `expected`/],
  [batch([{ design: "dlxj", program: "p" }]), /expects nothing/],
  [batch([{ design: "dlxj", program: "*.asm", expect: { output: "" } }]), /no file matches \*\.asm/],
  [batch([{ design: "dlxj", program: "p", expect: { outputFile: "gone" } }]), /there is no file .*gone/],
  ["[".repeat(100_000), /nested too deeply|not JSON/],
])("a wrong batch file is refused before anything runs: %#", async (text, wording) => {
  expect(await latchwork("batch", scratch({ "b.json": text })("b.json"))).toMatchObject({
    status: 1,
    stdout: "",
    stderr: expect.stringMatching(wording),
  });
});
