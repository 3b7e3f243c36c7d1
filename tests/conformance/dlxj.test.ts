import { expect, test } from "vitest";
import { computerOf, dlxj, ENGINES } from "../machines/toolchain/examples.ts";
import { latchwork, scratch } from "../support/cli.ts";
import { sharedText } from "../support/shared.ts";

const SPEC = sharedText("specs/dlxj.txt");

test.each(ENGINES)("the program of Anhang B shows its numbers on the %s engine", async (engine) => {
  const [, listing = ""] = /^Anhang B Programmbeispiel\s+```([\s\S]*?)```/m.exec(SPEC) ?? [];
  const path = scratch({ "inc2_dec1.asm": listing });
  const { stdout, status } = await latchwork(
    "run",
    "dlxj",
    path("inc2_dec1.asm"),
    "--cycles",
    "105",
    "--engine",
    engine,
  );
  expect(status).toBe(0);
  expect(stdout).toBe(["20000000", ...[2, 1, 3, 2, 4, 3, 5].map((n) => `0000000${n}`), ""].join("\n"));
});

test("the 18 instructions have the codes of Tabellen 1 and 3", () => {
  const rows = [...SPEC.matchAll(/^[^\t\n]+\t<i>([A-Z.]+)<\/i>.*\t[IRJ]\t([01]{6})(?: ([01]{6}))?$/gm)];
  const printed = rows.map(([, name, opcode, func = "0"]) => [
    name,
    (BigInt(`0b${opcode}`) << 26n) | BigInt(`0b${func}`),
  ]);
  const built = dlxj.isa?.instructions.map(({ name, value }) => [name.replace("_", "."), value]) ?? [];
  expect(printed).toHaveLength(18);
  expect(Object.fromEntries(built)).toEqual(Object.fromEntries(printed));
});

function membersOf(path: string) {
  const { type } = dlxj.netlist.signal(path);
  return type.kind === "enum" ? [...type.members] : [];
}

const CONSTANTS = new Map(
  Array.from(SPEC.matchAll(/^CONSTANT (\w+) *:.*:= "([01]+)"/gm), ([, name, bits]) => [name, BigInt(`0b${bits}`)]),
);

test("the 23 states and the control constants have the codes of Anhang A.5", () => {
  const states = membersOf("core.control.state");
  expect(states).toHaveLength(23);
  for (const [name, code] of states)
    expect(CONSTANTS.get(`${name.replace(/^(and|or|s[lr]l)_1$/, "$1")}_no`), name).toBe(code);
  for (const field of ["s1_enab", "s2_enab", "dest_enab", "const_sel", "rf_op_sel", "immed_sel", "mem_ctrl"])
    for (const [name, code] of membersOf(`core.control.word.${field}`)) expect(CONSTANTS.get(name), name).toBe(code);
});

test("the states follow one another as in Anhang A.6, with the outputs of A.8", () => {
  const section = (from: string, to: string) => SPEC.slice(SPEC.lastIndexOf(from), SPEC.lastIndexOf(to));
  const cases = (text: string) =>
    new Map(Array.from(text.matchAll(/WHEN (\w+) *=>([\s\S]*?)(?=WHEN|$)/g), ([, name, body]) => [name, body]));
  const [successors, outputs] = [cases(section("A.6 Zust", "A.7 Zust")), cases(section("A.8 Erg", "Anhang B"))];
  const computer = computerOf(
    dlxj,
    "lw.i r1, 4092(r0)\nsw.i 0(r1), r1\nslt r2, r0, r1\nslt r2, r1, r0\nsub r2, r1, r1\nbeqz r1, 0\nbeqz r2, a\na j 0",
  );
  const memberAt = (path: string) =>
    membersOf(path).find(([, code]) => code === computer.value(dlxj.netlist.signal(path).nets))?.[0] ?? "";
  const [edges, words] = [new Set<string>(), new Set<string>()];
  for (let cycle = 0; cycle < 40; cycle++) {
    const state = memberAt("core.control.state");
    for (const [, field, value] of outputs.get(state)?.matchAll(/^ *(\w+) +<= (\w+);/gm) ?? []) {
      if (field !== "state_number" && !value.endsWith("dcare"))
        expect(memberAt(`core.control.word.${field}`)).toBe(value);
      words.add(state);
    }
    computer.run(1);
    const next = memberAt("core.control.state");
    expect(successors.get(state), state).toMatch(new RegExp(`next_state <= (${next}|dec_[12]_in);`));
    edges.add(`${state} ${next}`);
  }
  expect([edges.size, words.size]).toEqual([23, 4]);
});
