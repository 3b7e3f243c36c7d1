// The kinds of case. Each prints its measurements and returns the figures that have a goal.
import { join } from "node:path";
import type { Engine } from "../../runtime/simulator.ts";
import { inFolder, NETLISTS } from "../conformance/peers.ts";
import { seeded } from "../support/seeded.ts";
import { signatureHarness } from "./harnesses.ts";
import { agree, type Command, measure, race, type Side, typical, type Usage } from "./measure.ts";
import { circuitSides, latchwork, machineSides, netlistOf, PEERS, programPath } from "./sides.ts";
import { INPUTS } from "./workloads.ts";

export interface Goal {
  /** The least that a figure may be, or with `atMost` the most. */
  readonly must: number;
  readonly aim?: number;
  readonly atMost?: boolean;
  readonly unit?: string;
}

export interface Figure extends Goal {
  readonly name: string;
  readonly value: number;
}

export interface Case {
  readonly name: string;
  /** Cases of one group are judged together, by their geometric mean. */
  readonly group?: string;
  run(runs: number): Omit<Figure, "name">[] | Figure[];
}

function show(who: string, { seconds, megabytes }: Usage, more = "") {
  console.log(
    `  ${who.padEnd(18)} ${seconds.toFixed(2).padStart(6)} s ${megabytes.toFixed(0).padStart(5)} MB  ${more}`.trimEnd(),
  );
}

function speed(name: string, engine: Engine, unit: string, goal: Goal, sides: () => [Side, Side]): Case {
  return {
    name,
    run(runs) {
      const results = race(...sides(), runs);
      for (const [i, { rate, steps, start, ...usage }] of results.entries()) {
        const [perSecond, count] = [rate, steps].map((value) => Math.round(value).toLocaleString("en"));
        show(
          i === 0 ? "Latchwork" : PEERS[engine],
          usage,
          `${perSecond} ${unit}/s (${count}; ${start.toFixed(2)} s to start)`,
        );
      }
      return [{ ...goal, value: results[0].rate / results[1].rate }];
    },
  };
}

/** `file` is below the shared netlists. */
export function circuit(label: string, file: string, engine: Engine, goal: Goal): Case {
  const name = `${label} ${/(\w+)\.\w+$/.exec(file)?.[1]}`;
  return speed(name, engine, "rows", goal, () => circuitSides(NETLISTS + file, engine));
}

export function machine(name: string, engine: Engine, goal: Goal): Case {
  return speed(`${engine} ${name}`, engine, "cycles", goal, () => machineSides(name, engine));
}

/** Whole processes, with nothing kept from before. Verilator starts from the export, which is not counted. */
export function firstResult(file: string, goal: Goal): Case {
  const ROWS = 100;
  return {
    name: `first result ${/(\w+)\.\w+$/.exec(file)?.[1]}`,
    run(runs) {
      const { files, flags, optimise } = signatureHarness(netlistOf(NETLISTS + file));
      const make = `-MAKEFLAGS "VM_PARALLEL_BUILDS=0 OPT_FAST=${optimise} OPT_GLOBAL=${optimise}"`;
      const build = `verilator --cc --exe --build --prefix Vtop ${make} ${[...flags, ...Object.keys(files)].join(" ")}`;
      const script: Command = ["sh", "-c", `${build} >/dev/null && obj_dir/Vtop ${ROWS}`];
      const ours = typical(runs, () => measure(latchwork("sim", NETLISTS + file, "--random", ROWS)));
      const peer = typical(runs, () => inFolder(files, (folder) => measure(script, folder)));
      agree(ours.stdout, peer.stdout);
      show("Latchwork", ours);
      show("Verilator", peer);
      return [{ ...goal, value: peer.seconds / ours.seconds }];
    },
  };
}

/** Layers of 1,000 random gates, every tenth of them flip-flops. Each gate feeds the next layer, so none is dead. */
function layeredBench(gates: number) {
  const [WIDTH, below] = [1000, seeded(1)];
  const lines = Array.from({ length: WIDTH }, (_, i) => `INPUT(n${i})\nOUTPUT(n${gates + i})`);
  for (let net = WIDTH; net < gates + WIDTH; net++) {
    const layer = Math.floor(net / WIDTH);
    const other = layer % 10 === 1 ? below(WIDTH) : (layer - 1) * WIDTH + below(WIDTH);
    const gate = `${["XOR", "NAND", "XNOR", "NOR"][below(4)]}(n${net - WIDTH}, n${other})`;
    lines.push(`n${net} = ${layer % 10 === 0 ? `DFF(n${net - WIDTH})` : gate}`);
  }
  return lines.join("\n");
}

/** Whole processes that compile 100,000 and 1,000,000 gates and run 20 rows, on each engine. */
export function scaling(format: "bench" | "lw"): Case {
  const design = (gates: number, folder: string) =>
    format === "lw" ? [`${INPUTS}tiles.lw`, "--set", `N=${gates / 1000}`] : [join(folder, `${gates}.bench`)];
  return {
    name: `million gates .${format}`,
    run(runs) {
      const sizes = [100_000, 1_000_000];
      const files = format === "lw" ? [] : sizes.map((gates) => [`${gates}.bench`, layeredBench(gates)]);
      const [event, cycle] = inFolder(Object.fromEntries(files), (folder) =>
        ["event", "cycle"].map((engine) =>
          sizes.map((gates) => {
            const command = latchwork("sim", ...design(gates, folder), "--random", 20, "--engine", engine);
            const usage = typical(runs, () => measure(command));
            show(`${engine} ${gates.toLocaleString("en")}`, usage, usage.stderr.trim());
            return usage;
          }),
        ),
      );
      for (const i of sizes.keys()) agree(event[i].stdout, cycle[i].stdout);
      return Object.entries({ event, cycle }).flatMap(([engine, [small, large]]) => [
        { name: `${engine}: peak`, value: large.megabytes, must: 1000, atMost: true, unit: " MB" },
        {
          name: `${engine}: time for ten times the gates`,
          value: large.seconds / small.seconds,
          must: 12,
          atMost: true,
        },
        { name: `${engine}: memory for ten times`, value: large.megabytes / small.megabytes, must: 12, atMost: true },
      ]);
    },
  };
}

/** Peak memory after ten times as many cycles. */
export function longRun(name: string, cycles: Record<Engine, number>): Case {
  return {
    name: `long run ${name}`,
    run: () =>
      Object.entries(cycles).map(([engine, most]) => {
        const [short, long] = [most / 10, most].map((count) => {
          const usage = measure(latchwork("run", name, programPath(name), "--cycles", count, "--engine", engine));
          show(`${engine} ${count.toLocaleString("en")}`, usage);
          return usage;
        });
        return {
          name: `${engine}: memory for ten times the cycles`,
          value: long.megabytes / short.megabytes,
          must: 1.1,
          atMost: true,
        };
      }),
  };
}
