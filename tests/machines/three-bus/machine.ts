// The bundled machine, compiled once for each set of parameters, with files given as text.
import { diskFiles } from "../../../cli/disk.ts";
import { flatten } from "../../../compiler/flatten.ts";
import { overlayFiles } from "../../../hdl/files.ts";
import { loadDesign } from "../../../machines/catalog.ts";
import { targetOf } from "../../../machines/dialects.ts";
import { Computer } from "../../../machines/toolchain/computer.ts";
import { readProgram } from "../../../machines/toolchain/object-code.ts";

let texts = {};
const files = { ...diskFiles, read: (path) => overlayFiles(diskFiles, texts).read(path) };
const netlists = new Map();

export const GRAPHICAL = "latchwork:machines/three-bus/graphical.def";

/** `microcode` and `define` are the texts of those files, and `options` names others. */
export function threeBus({ set = {}, options = {}, ...given } = {}) {
  const key = JSON.stringify(set);
  if (!netlists.has(key)) netlists.set(key, flatten(loadDesign("three-bus", { files, set })));
  texts = Object.fromEntries(Object.entries(given).map(([name, text]) => [`${name}.def`, text]));
  const named = Object.fromEntries(Object.keys(given).map((name) => [name, [`${name}.def`]]));
  return targetOf(netlists.get(key), { ...named, ...options });
}

export const programOf = (target, text) => readProgram(overlayFiles(files, { prog: text }), "prog", target);

export function start(target, text, engine = "cycle") {
  return new Computer(target, { program: programOf(target, text), engine });
}

export function run(target, text, engine = "cycle") {
  const computer = start(target, text, engine);
  computer.run(5000);
  return computer;
}

export function stepInstructions(computer, count = 1) {
  const goal = computer.instructions + count;
  while (computer.instructions < goal && !computer.stop) computer.run(1);
  return computer;
}

export const register = (computer, name) => Number(computer.readRegister(name).value);

/** As the processor would read it. */
export const wordAt = (computer, address) =>
  [0, 1, 2, 3].reduce((word, byte) => word * 256 + Number(computer.readUnit(address + byte)), 0);
