import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { type PlainCircuit, plainBench, plainBlif } from "../reference/gates.ts";
import { latchwork } from "../support/cli.ts";
import { sharedPath } from "../support/shared.ts";

async function timing(...args: string[]) {
  const { stdout, status } = await latchwork("timing", ...args, "--json");
  expect(status, stdout).toBe(0);
  return JSON.parse(stdout);
}

test("the example adder takes 2N + 2 ns", async () => {
  expect((await timing(sharedPath("examples/adder.lw"))).criticalPath.delayNs).toBe(18);
  expect((await timing(sharedPath("examples/adder.lw"), "--set", "N=32")).criticalPath.delayNs).toBe(66);
});

/** Counts gates from the file's own text. A flip-flop's output changes 1 ns after the edge, and a constant never. */
function depths({ inputs, gates, flipFlops }: PlainCircuit) {
  const known = new Map([...inputs.map((name) => [name, 0] as const), ...flipFlops.map(([q]) => [q, 1] as const)]);
  const depthOf = (name: string): number => {
    const depth = known.get(name) ?? 1 + Math.max(...(gates.get(name)?.inputs ?? []).map(depthOf));
    known.set(name, depth);
    return depth;
  };
  return depthOf;
}

const NETLISTS = readdirSync(sharedPath("data/netlists"), { recursive: true, encoding: "utf8" })
  .filter((name) => /\.(bench|blif)$/.test(name))
  .sort();

test.each(NETLISTS)("%s agrees with a plain longest path", async (name) => {
  const path = sharedPath(`data/netlists/${name}`);
  const circuit = (name.endsWith(".bench") ? plainBench : plainBlif)(readFileSync(path, "utf8"));
  const depthOf = depths(circuit);
  const toOutputs = Math.max(...circuit.outputs.map(depthOf));
  const toFlipFlops = Math.max(...circuit.flipFlops.map(([, d]) => depthOf(d)));

  const { criticalPath, shortestPeriodNs, total } = await timing(path);
  expect(criticalPath.delayNs).toBe(Math.max(toOutputs, toFlipFlops));
  expect(shortestPeriodNs).toBe(circuit.flipFlops.length > 0 ? Math.max(toOutputs, toFlipFlops + 1) : null);
  expect(total.flipFlops).toBe(circuit.flipFlops.length);
  if (!name.endsWith(".bench")) return;

  expect(total.gates).toBe(circuit.gates.size);
  const nets: string[] = criticalPath.nets.filter((net: string) => net !== "clk");
  for (const [i, net] of nets.slice(1).entries()) expect(circuit.gates.get(net)?.inputs).toContain(nets[i]);
});
