// The viewer's cases. Its speed goes by wall time on both sides, since a page draws and simulates in several threads
// at once, so that figure needs an idle machine with two cores.
import type { Engine } from "../../runtime/simulator.ts";
import { NETLISTS, runTool } from "../conformance/peers.ts";
import type { Case } from "./cases.ts";
import { median } from "./measure.ts";
import { latchwork, ROOT } from "./sides.ts";

/** A page that answers within this long does not feel frozen. */
const PAUSE = { name: "longest task", must: 250, atMost: true, unit: " ms" };
const TIMED_SECONDS = 4;

let built = false;

function inBrowser(...args: string[]): { rate: number; drawnMs: number; longestMs: number } {
  if (!built) runTool("npx", ["vite", "build", "viewer"], ROOT);
  built = true;
  return JSON.parse(runTool("npx", ["tsx", "tests/bench/in-browser.ts", ...args], ROOT).stdout);
}

function running(machine: string, input: string, part: string, engine: Engine): Case {
  const program = `${ROOT}tests/bench/inputs/${input}`;
  const secondsFor = (cycles: number) => {
    const [command, ...args] = latchwork("run", machine, program, "--cycles", cycles, "--engine", engine, "--json");
    const start = performance.now();
    runTool(command, args);
    return (performance.now() - start) / 1000;
  };
  return {
    name: `viewer, ${machine} on ${engine}`,
    run(runs) {
      const results = Array.from({ length: runs }, () => {
        const { rate, longestMs } = inBrowser("speed", engine, machine, program, part);
        const cycles = Math.ceil(rate * TIMED_SECONDS);
        // A first stretch as long as the timed one is taken off, and with it starting and warming up.
        const terminal = cycles / (secondsFor(2 * cycles) - secondsFor(cycles));
        const [shown, typed] = [rate, terminal].map((value) => Math.round(value).toLocaleString("en"));
        console.log(`  ${shown} cycles/s with ${part} on screen, ${typed} on the command line`);
        return { ratio: rate / terminal, longestMs };
      });
      return [
        { name: "against the command line", value: median(results.map(({ ratio }) => ratio)), must: 0.5 },
        { ...PAUSE, value: median(results.map(({ longestMs }) => longestMs)) },
      ];
    },
  };
}

function opening(file: string): Case {
  return {
    name: `viewer, opening ${file.replace(/^.*\/|\..*$/g, "")}`,
    run(runs) {
      const results = Array.from({ length: runs }, () => inBrowser("opening", NETLISTS + file));
      console.log(`  drawn after ${(median(results.map(({ drawnMs }) => drawnMs)) / 1000).toFixed(1)} s`);
      return [{ ...PAUSE, value: median(results.map(({ longestMs }) => longestMs)) }];
    },
  };
}

export const VIEWER_CASES: Case[] = [
  running("dlxj", "dlxj.asm", "core.path.alu", "cycle"),
  running("dlxj", "dlxj.asm", "core.path.alu", "event"),
  opening("iscas85/c6288.bench"),
  opening("itc99/b14.bench"),
];
