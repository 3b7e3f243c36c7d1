// The public gate netlists, against a plain evaluator and against Icarus.
import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { plainBench, plainBlif, plainSignature } from "../reference/gates.ts";
import { latchwork } from "../support/cli.ts";
import { icarus, NETLISTS } from "./peers.ts";

const FILES = readdirSync(NETLISTS, { recursive: true, encoding: "utf8" }).filter((name) =>
  /\.(bench|blif)$/.test(name),
);

async function printed(...args: string[]) {
  const { status, stdout, stderr } = await latchwork(...args);
  expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
  return stdout;
}

test("all the netlists are there", () => expect(FILES.length).toBeGreaterThanOrEqual(15));

test.each(["event", "cycle"])("c6288 gives its stated signature on the %s engine", async (engine) => {
  expect(await printed("sim", `${NETLISTS}iscas85/c6288.bench`, "--random", "2000", "--engine", engine)).toBe(
    "08e6f495\n",
  );
});

test.each(FILES)("%s", async (name) => {
  const path = NETLISTS + name;
  const circuit = (name.endsWith(".blif") ? plainBlif : plainBench)(readFileSync(path, "utf8"));
  const rows = circuit.gates.size > 20_000 ? 8 : circuit.gates.size > 2000 ? 30 : 300;
  const expected = `${plainSignature(circuit, rows)}\n`;
  const random = ["--random", String(rows)];
  expect(icarus(await printed("export", path, ...random)).stdout, "Icarus").toBe(expected);
  for (const engine of ["event", "cycle"])
    expect(await printed("sim", path, ...random, "--engine", engine), engine).toBe(expected);
});
