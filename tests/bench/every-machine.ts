// Every bundled machine on its own example, beside Icarus on its export. Verilator would take half an hour to build them.
import { diskFiles as files } from "../../cli/disk.ts";
import { flatten } from "../../compiler/flatten.ts";
import { bundledMachines, loadDesign } from "../../machines/catalog.ts";
import { fitDesign, targetOf } from "../../machines/dialects.ts";
import { programBench } from "../../machines/testbench/program-testbench.ts";
import { Computer } from "../../machines/toolchain/computer.ts";
import { examplePath, readProgram } from "../../machines/toolchain/object-code.ts";
import { buildIcarus, cached, runTool } from "../conformance/peers.ts";
import type { Case } from "./cases.ts";
import { agree, median } from "./measure.ts";

const MOST_CYCLES = 2000;
const SLICE_MS = 150;

/** An example is over in a moment, so it is rewound and run again; only the running is timed. */
function ourRate(computer: Computer) {
  const start = computer.snapshot();
  let [cycles, spent] = [0, 0];
  for (const end = performance.now() + SLICE_MS; performance.now() < end; ) {
    const before = performance.now();
    computer.run(MOST_CYCLES);
    spent += performance.now() - before;
    cycles += computer.cycles;
    computer.restore(start);
  }
  return (1000 * cycles) / spent;
}

function example(name: string): Case {
  return {
    name: `example ${name}`,
    group: "cycle, every machine's example, against Icarus",
    run(runs) {
      const target = targetOf(flatten(fitDesign((set) => loadDesign(name, { files, set }))));
      const program = readProgram(files, examplePath(target), target);
      const { text } = programBench(target, { program, input: "", cycles: MOST_CYCLES });
      const built = cached(["icarus", text], (output) => buildIcarus(text, output));
      const peer = (cycles: number) => {
        const before = performance.now();
        const { stderr } = runTool("vvp", ["-n", built, `+cycles=${cycles}`]);
        return { stderr, spent: performance.now() - before };
      };
      const computer = new Computer(target, { program, input: "" });
      const ours = median(Array.from({ length: runs + 2 }, () => ourRate(computer)).slice(2));
      computer.run(MOST_CYCLES);
      const [whole, first] = [MOST_CYCLES, 1].map((cycles) => Array.from({ length: runs }, () => peer(cycles)));
      const { cycles, instructions } = computer;
      agree(
        `cycles ${cycles}\ninstructions ${instructions}`,
        /cycles \d+\ninstructions \d+/.exec(whole[0].stderr)?.[0],
      );
      const [long, short] = [whole, first].map((all) => Math.min(...all.map(({ spent }) => spent)));
      const theirs = (1000 * (cycles - 1)) / (long - short);
      if (long - short < 3) {
        console.log(`  ${Math.round(ours).toLocaleString("en")} cycles/s; too short to time on Icarus`);
        return [];
      }
      console.log(
        `  ${[ours, theirs].map((rate) => Math.round(rate).toLocaleString("en")).join(" against ")} cycles/s`,
      );
      return [{ must: 1, value: ours / theirs }];
    },
  };
}

export const EXAMPLE_CASES = bundledMachines(files).map(({ name }) => example(name));
