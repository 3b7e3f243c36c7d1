// node --no-liftoff --import tsx tests/bench/optimisations.ts [FILTER]
// How much slower the cycle engine is without each optimisation. All settings take turns in short slices of the same
// work, so a busy machine slows them alike. A figure is the median ratio of one setting's slice to the default's.
import { diskFiles } from "../../cli/disk.ts";
import { formatTable } from "../../cli/tables.ts";
import { flatten } from "../../compiler/flatten.ts";
import { known } from "../../compiler/logic.ts";
import { loadDesign } from "../../machines/catalog.ts";
import { targetOf } from "../../machines/dialects.ts";
import { Computer } from "../../machines/toolchain/computer.ts";
import { readProgram } from "../../machines/toolchain/object-code.ts";
import { Circuit } from "../../runtime/cycle/circuit.ts";
import { CycleSimulator } from "../../runtime/cycle/cycle-simulator.ts";
import { Fault } from "../../runtime/cycle/programs.ts";
import { rootsOf, type Stage } from "../../runtime/cycle/stage.ts";
import { Timeline } from "../../runtime/cycle/timeline.ts";
import { Transitions } from "../../runtime/cycle/transitions.ts";
import { DEFAULT_TUNING, type Tuning } from "../../runtime/cycle/tuning.ts";
import { RandomSignature } from "../../runtime/signature.ts";
import { NETLISTS } from "../conformance/peers.ts";
import { netlistOf, ROOT } from "./sides.ts";

const NEVER = Number.POSITIVE_INFINITY;
const SETTINGS: Record<string, Partial<Tuning>> = {
  default: {},
  hashing: { hashing: false },
  inverters: { inverters: false },
  merging: { merging: false },
  lookups: { lookups: false },
  guards: { guardCost: NEVER },
  blocks: { profileAfter: NEVER },
  "guards, blocks": { guardCost: NEVER, profileAfter: NEVER },
};
const SLICES = 200;
/** Enough for the first profile to be taken. */
const WARM_CYCLES = 140_000;

/** Starts a design with some tuning. `slice` does `steps` rows or cycles, and `result` must not depend on the tuning. */
type Start = (tuning: Partial<Tuning>) => { slice(steps: number): void; result(): string };

function circuit(file: string): Start {
  const netlist = netlistOf(NETLISTS + file);
  return (tuning) => {
    const signature = new RandomSignature(new CycleSimulator(netlist, tuning));
    return { slice: (rows) => signature.advance(rows), result: () => signature.text };
  };
}

/** DLXJ running a program, by itself or inside another design. */
function program(design: string, output: string, set = {}): Start {
  const target = targetOf(netlistOf("dlxj"));
  const loaded = new Computer(target, {
    program: readProgram(diskFiles, `${ROOT}tests/bench/inputs/dlxj.asm`, target),
  });
  const netlist = flatten(loadDesign(design, { files: diskFiles, set }));
  const [from, to] = [target.netlist, netlist].map(({ memories }) => memories.findIndex(({ kind }) => kind === "rom"));
  return (tuning) => {
    const simulator = new CycleSimulator(netlist, tuning);
    for (const word of loaded.simulator.usedWords(from))
      simulator.writeWord(to, word, loaded.simulator.readWord(from, word));
    for (const level of [1n, 0n]) {
      simulator.poke(netlist.signal("reset").nets, known(level));
      simulator.tick();
    }
    simulator.tick(WARM_CYCLES);
    return {
      slice: (cycles) => simulator.tick(cycles),
      result: () => `${simulator.peek(netlist.signal(output).nets).value}`,
    };
  };
}

const IDLE = `${ROOT}tests/bench/inputs/idle-unit.lw`;
const CASES: [name: string, steps: number, prepare: () => Start][] = [
  ["b14", 200, () => circuit("itc99/b14.bench")],
  ["b17", 50, () => circuit("itc99/b17.bench")],
  ["c6288, SIMD", 12_800, () => circuit("iscas85/c6288.bench")],
  ["multiplier, SIMD", 1280, () => circuit("epfl/multiplier.blif")],
  ["DLXJ", 4000, () => program("dlxj", "display")],
  ["DLXJ without probes", 4000, () => program(IDLE, "result", { STAGES: "0" })],
  ["idle unit, enabled", 4000, () => program(IDLE, "result", { ENABLED: "true" })],
  ["idle unit, free-running", 4000, () => program(IDLE, "result")],
];

/** The operations that give every net, and those left in all the edges of a cycle, with the reset low. */
function operationCounts(design: string) {
  const netlist = netlistOf(design);
  const timeline = new Timeline(netlist);
  const circuit = new Circuit(netlist, timeline.sources, DEFAULT_TUNING);
  const { graph } = circuit;
  const count = (roots: Iterable<number>) => graph.cone(roots).filter((node) => !graph.isLeaf(node)).length;
  const whole = count(circuit.wiring.nodes);
  const start = timeline.endOf(0, 0);
  const levels = [start.levels, ...timeline.repeating(start)].map((some) => `${some}0`);
  const transitions = new Transitions(circuit);
  const steps = levels.slice(1).flatMap((now, i) => transitions.between(levels[i], now, Fault));
  const left = steps.reduce((sum, step) => sum + count(rootsOf(step as Stage)), 0);
  return [design.replace(/.*\//, ""), netlist.cells.count, levels.length - 1, whole, left].map(String);
}

const median = (values: number[]) => values.toSorted((a, b) => a - b)[values.length >> 1];

const rows = CASES.filter(([name]) => name.includes(process.argv[2] ?? "")).map(([name, steps, prepare]) => {
  const runs = Object.values(SETTINGS).map(prepare());
  const times = Array.from({ length: SLICES }, () =>
    runs.map(({ slice }) => {
      const start = performance.now();
      slice(steps);
      return performance.now() - start;
    }),
  );
  if (new Set(runs.map(({ result }) => result())).size > 1) throw new Error(`${name}: the results differ`);
  const ratios = runs.slice(1).map((_, i) => median(times.map((turn) => turn[i + 1] / turn[0])).toFixed(2));
  return [name, ((Math.min(...times.map(([time]) => time)) * 1e6) / steps).toFixed(0), ...ratios];
});
console.log(formatTable([["without", "best ns", ...Object.keys(SETTINGS).slice(1)], ...rows]));
const counts = [`${NETLISTS}itc99/b14.bench`, `${NETLISTS}itc99/b17.bench`, "dlxj"].map(operationCounts);
console.log(formatTable([["design", "cells", "edges", "operations for all nets", "left in a cycle"], ...counts]));
