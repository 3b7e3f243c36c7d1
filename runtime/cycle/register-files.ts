// Registers that share a write port, as in `dff(d, clk, enable: write && address == i)`. In place of a comparison and
// a branch for each, one store goes to an address that is looked up.
import { ones } from "../../compiler/logic.ts";
import type { Graph } from "./graph.ts";
import { TRUE } from "./nodes.ts";
import { AND, EQUAL } from "./operations.ts";
import type { Assignment, MemoryWrite, Stage } from "./stage.ts";

const LEAST_REGISTERS = 4;
const MOST_INDEX_BITS = 8;

/** A condition that is `enable && index == number`. */
interface Decoded {
  readonly enable: number;
  readonly index: number;
  readonly number: number;
}

function decode(graph: Graph, match: number, enable: number): Decoded | undefined {
  if (graph.ops[match] !== EQUAL) return undefined;
  const [index, constant] = [graph.operand(match, 0), graph.operand(match, 1)];
  if (!graph.isConstant(constant) || graph.widths[index] > MOST_INDEX_BITS) return undefined;
  return { enable, index, number: graph.operand(constant, 0) };
}

function decodeEnable(graph: Graph, when: number): Decoded | undefined {
  if (graph.ops[when] !== AND) return decode(graph, when, TRUE);
  const [a, b] = [graph.operand(when, 0), graph.operand(when, 1)];
  return decode(graph, b, a) ?? decode(graph, a, b);
}

/** The stage with the assignments to each such set of registers as one write. */
export function gatherRegisterFiles(graph: Graph, stage: Stage): Stage {
  const { assignments = [], writes = [] } = stage;
  if (!graph.tuning.lookups) return stage;
  const files = new Map<string, { port: Decoded; first: Assignment; members: Map<number, Assignment> }>();
  const [seen, repeated] = [new Set<number>(), new Set<number>()];
  for (const { slot } of assignments) (seen.has(slot) ? repeated : seen).add(slot);
  for (const one of assignments) {
    const port = repeated.has(one.slot) ? undefined : decodeEnable(graph, one.when);
    if (!port) continue;
    const key = [port.enable, port.index, one.value, graph.widths[one.slot]].join();
    const file = files.get(key) ?? { port, first: one, members: new Map() };
    files.set(key, file);
    file.members.set(port.number, one);
  }
  const gathered = new Set<Assignment>();
  const added: MemoryWrite[] = [];
  for (const { port, first, members } of files.values()) {
    if (members.size < LEAST_REGISTERS) continue;
    const width = graph.widths[first.slot];
    const nowhere = graph.store.allocateValues(width);
    const addresses = Array.from({ length: 1 << graph.widths[port.index] }, (_, number) => {
      const member = members.get(number);
      return BigInt(member ? graph.operand(member.slot, 0) : nowhere);
    });
    const [index, mask] = [graph.lookup(addresses, port.index), graph.constant(ones(width))];
    added.push({ bank: { width }, when: port.enable, index, value: first.value, mask });
    for (const member of members.values()) gathered.add(member);
  }
  return { ...stage, assignments: assignments.filter((one) => !gathered.has(one)), writes: [...writes, ...added] };
}
