// A sample for every reader, and what reading it comes to.
import { Readable } from "node:stream";
import { readCases } from "../../cli/batch/cases.ts";
import { runScript } from "../../cli/debug/interpreter.ts";
import { Session } from "../../cli/debug/session.ts";
import { diskFiles } from "../../cli/disk.ts";
import { flatten } from "../../compiler/flatten.ts";
import { readImage } from "../../compiler/image.ts";
import { readDelayModel } from "../../compiler/timing/model.ts";
import { decodePieces } from "../../hdl/decode.ts";
import { type Files, readBytes, readSource } from "../../hdl/files.ts";
import { bundledMachines, loadDesign } from "../../machines/catalog.ts";
import { fitDesign, targetOf } from "../../machines/dialects.ts";
import { readUnits } from "../../machines/mips-umd/unit-file.ts";
import { TraceReader } from "../../machines/parts/cache/trace.ts";
import { operationNamed } from "../../machines/parts/fpu/unit.ts";
import { readOperands } from "../../machines/parts/fpu/vectors.ts";
import { Computer } from "../../machines/toolchain/computer.ts";
import { Debugger } from "../../machines/toolchain/debugger.ts";
import { examplePath, readProgram, writeObject } from "../../machines/toolchain/object-code.ts";
import { readVectors } from "../../runtime/vectors.ts";
import { recordingTerminal } from "../support/cli.ts";
import { netlistOf } from "../support/design.ts";

export interface Reader {
  readonly path: string;
  readonly text: string;
  /** What starts a comment, if the format has them. */
  readonly comment?: string;
  /** The words whose case is free, beside the digits after `0x`. */
  readonly caseless?: RegExp;
  read(files: Files, path: string): unknown;
}

const stored = (path) => ({ path, text: readSource(diskFiles, path).text });
const WORDS = /\w+/g;

const targets = new Map();
function machine(name) {
  if (!targets.has(name))
    targets.set(name, targetOf(flatten(fitDesign((set) => loadDesign(name, { files: diskFiles, set })))));
  return targets.get(name);
}

function programReader(target, file, more = {}): Reader {
  const names = target.isa?.instructions.map(({ syntax }) => /^\w[\w.]*/.exec(syntax[0])?.[0]).filter(Boolean) ?? [];
  return {
    ...file,
    comment: target.dialect.syntax(target, []).comments[0],
    caseless: new RegExp(`(?<=^(\\w+:)?[ \\t]*)(${names.join("|").replaceAll(".", "\\.")})(?=\\s)`, "gim"),
    read(files, path) {
      const { segments, entry } = readProgram(files, path, target);
      return { segments, entry };
    },
    ...more,
  };
}

/** The readers that a machine brings: of its example, of that as object code, and of its microcode. */
export function readersOf(name: string): Record<string, Reader> {
  const target = machine(name);
  const example = examplePath(target);
  const program = readProgram(diskFiles, example, target);
  const readers = { example: programReader(target, stored(example)) };
  if (target.isa) {
    const object = { path: name.startsWith("pep") ? "a.pepo" : "a.hex", text: writeObject(program, target) };
    readers.object = programReader(target, object, { comment: undefined, caseless: /\b[\da-f]+\b/gi });
  }
  for (const path of target.options.microcode ?? []) {
    const read = (files) => target.dialect.microcode({ ...target, files }).contents;
    readers.microcode = { ...stored(path), comment: "//", read };
  }
  return readers;
}

/** One machine for each different example, told from the text since compiling is slow. Variants inherit the others. */
export function machinesWithExamples(): string[] {
  const byExample = new Map();
  for (const { name, path } of bundledMachines(diskFiles)) {
    const [body] = new RegExp(`^machine ${name}[ :].*?^\\}`, "ms").exec(stored(path).text);
    const own = body.match(/^ +(example|dialect|option microcode) *=.*/gm);
    if (own && !byExample.has(own.join())) byExample.set(own.join(), name);
  }
  return [...byExample.values()];
}

const ADDER = "module Adder {\n  in a: 8, b: 8\n  out sum: 8\n\n  sum = a + b - 0x1f\n}\n";
const adder = netlistOf(ADDER);

function design(files, path) {
  const { cells, inputs, outputs } = flatten(loadDesign(path, { files }));
  return [inputs, outputs, Array.from({ length: cells.count }, (_, cell) => cells.at(cell))];
}

const image = (files, path) => readImage(files, path, { width: 16, words: 256, order: "big" });

async function trace(files, path) {
  const accesses = [];
  const reader = new TraceReader(path, 32, (access) => accesses.push(access));
  for await (const piece of decodePieces(Readable.from([readBytes(files, path)]))) reader.read(piece);
  reader.end();
  return accesses;
}

async function script(files, path) {
  const target = machine("dlxj");
  const program = readProgram(diskFiles, examplePath(target), target);
  const { terminal, stdout } = recordingTerminal({ files });
  await runScript(new Session(new Debugger(new Computer(target, { program, engine: "event" })), terminal), path);
  return stdout().replace(/\s/g, " ");
}

function vectors(files, path) {
  const { columns, rows } = readVectors(readSource(files, path), adder);
  return [columns, [...rows]];
}

const YOSYS = `{ "modules": { "m": {
  "ports": { "a": { "direction": "input", "bits": [ 2 ] }, "y": { "direction": "output", "bits": [ 3 ] } },
  "cells": { "n": { "type": "$_NOT_", "connections": { "A": [ 2 ], "Y": [ 3 ] } } }
} } }\n`;

const sample = (path, text, read, comment?, caseless?): Reader => ({ path, text, read, comment, caseless });

export const READERS: Record<string, () => Reader> = {
  HDL: () => sample("a.lw", ADDER, design, "//"),
  bench: () => sample("a.bench", "INPUT(a)\nINPUT(b)\nOUTPUT(y)\ny = NAND(a, b)\n", design, "#", /[A-Z]+/g),
  BLIF: () => sample("a.blif", ".model m\n.inputs a b\n.outputs y\n.names a b y\n1- 1\n-1 1\n.end\n", design, "#"),
  Yosys: () => sample("a.json", YOSYS, design),
  "hex image": () => sample("a.hex", "12ab cd34\n@1f\nbeef 0\n", image, "//", WORDS),
  "binary text image": () => sample("a.mem", "0000111100001111 1010101010101010\n0000000011111111\n", image, "//"),
  "Intel HEX": () => sample("a.hex", ":0400000012ABCD343E\n:00000001FF\n", image, undefined, WORDS),
  "Logisim image": () => sample("a.img", "v2.0 raw\n12ab 3*cd\nff\n", image, "#", /\b[\da-f]{2,}\b/g),
  vectors: () => sample("a.txt", "a b\n0xfe -2\n0b1x 0x1a\n", vectors, "#"),
  "vectors as CSV": () => sample("a.csv", '"a";"b"\n"0xfe"; -2\n;\n3; 4\n', vectors, "#"),
  "din trace": () => sample("a.din", "0 7ff0\n1 abc4\n2 10\n", trace, "#", WORDS),
  "xdin trace": () => sample("a.din", "r 7ff0 4\nw abc4 a\n", trace, "#", WORDS),
  "Valgrind trace": () => sample("a.trace", "I 0400d7d4,8\n L 7ff0,4\n M abc4,4\n", trace, "#", WORDS),
  "address list": () => sample("a.txt", "r 0x7ff0, w 12\n0xabc\n", trace, "#", WORDS),
  "fp vectors": () => {
    const read = (files, path) => readOperands(readSource(files, path), operationNamed("f32_add"));
    return sample("a.txt", "3f800000 c0a00000\n7fc00000 0000abcd 7fc00000 00\n", read, "#", WORDS);
  },
  "function units": () => ({
    ...stored("machines/mips-umd/programs/two-dividers.fu"),
    caseless: /^\w+/gm,
    read: (files, path) => readUnits(readSource(files, path)).map(({ type, stages }) => [type, stages]),
  }),
  "delay model": () => ({
    ...stored("tests/project/stored/version-1.delays"),
    comment: "//",
    caseless: /^\w+(?= )|setup|hold|ns/gm,
    read: (files, path) => readDelayModel(files, path).map(({ span, ...rule }) => rule),
  }),
  "batch file": () => ({ ...stored("tests/project/stored/version-1.batch.json"), comment: "//", read: readCases }),
  "debugger script": () =>
    sample("a.txt", "set r1 = 0xab\nprint r1 - 1, pc\nmemory 0xc 2\nbreak next\n", script, "//", /^\w+/gm),
  "Pep macros": () => {
    const target = machine("pep10");
    function read(files, path) {
      const program = { ...files, read: (one) => (one === "a.pep" ? Buffer.from("@TWICE 3\n") : files.read(one)) };
      return readProgram(program, "a.pep", { ...target, files, options: { ...target.options, macro: [path] } })
        .segments;
    }
    return sample("a.pepm", "@TWICE 1\nLDWA $1,i\nADDA 0xab,i\nSUBA -1,i\n", read, ";", /^\w+/gm);
  },
};
