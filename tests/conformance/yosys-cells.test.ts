// Every kind of Yosys cell, imported, against Yosys's own model of it in Icarus.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { seeded } from "../support/seeded.ts";
import { inFolder, runTool } from "./peers.ts";
import { compareWithSource } from "./source-rows.ts";

const MODELS = inFolder({}, (folder) => {
  runTool("yosys", ["-q", "-p", "write_file words.v +/simlib.v; write_file gates.v +/simcells.v"], folder);
  return ["words.v", "gates.v"].map((name) => readFileSync(join(folder, name), "utf8")).join("\n");
})
  // Yosys 0.23's model of $bmux chooses between bits where the cell chooses between words.
  .replace("S ? A[1] : A[0]", "S ? A[WIDTH +: WIDTH] : A[0 +: WIDTH]");

const GATE_LEVEL = Array.from(MODELS.matchAll(/^module \\(\$_\w+_) \((.*)\);/gm), ([, type, ports]) => ({
  type,
  ports: ports.split(", "),
}));

/** Collects cells side by side. Each one's outputs get their own bits of `out`. */
class Board {
  readonly lines: string[] = [];
  readonly owners: string[] = [];

  add(
    type: string,
    parameters: Record<string, unknown>,
    inputs: Record<string, string>,
    outputs: Record<string, number>,
    init = "",
  ) {
    const name = `c${this.lines.length}`;
    const list = (values: object) => Object.entries(values).map(([key, value]) => `.${key}(${value})`);
    const settings = list(parameters).length > 0 ? `#(${list(parameters)})` : "";
    const links = list(inputs);
    let text = "";
    for (const [port, width] of Object.entries(outputs)) {
      text += `${init} wire [${width - 1}:0] ${name}${port}; assign out[${this.owners.length} +: ${width}] = ${name}${port}; `;
      links.push(`.${port}(${name}${port})`);
      for (let i = 0; i < width; i++) this.owners.push(`${type} ${settings} ${port}[${i}]`);
    }
    this.lines.push(`${text}\\${type} ${settings} ${name} (${links});`);
  }

  compare(width: number, rows: bigint[]) {
    const verilog = `module top(input [${width - 1}:0] in, output [${this.owners.length - 1}:0] out);\n${this.lines.join("\n")}\nendmodule\n`;
    return compareWithSource(verilog, {
      rows,
      scripts: ["hierarchy"],
      readFlags: "-icells",
      models: MODELS,
      names: this.owners,
    });
  }
}

describe("Yosys cells", () => {
  test("operators, at any width and signedness", () => {
    const below = seeded(1);
    const board = new Board();
    const some = (width: number) => `in[${below(65 - width)} +: ${width}]`;
    for (let round = 0; round < 6; round++) {
      const size = () => 1 + below(round === 5 ? 40 : 6);
      const signed = round % 2;
      for (const type of "not pos neg reduce_and reduce_or reduce_xor reduce_xnor reduce_bool logic_not".split(" ")) {
        const [A_WIDTH, Y_WIDTH] = [size(), size()];
        board.add(`$${type}`, { A_SIGNED: signed, A_WIDTH, Y_WIDTH }, { A: some(A_WIDTH) }, { Y: Y_WIDTH });
      }
      const binary =
        "and or xor xnor lt le eq ne eqx nex ge gt add sub mul div mod divfloor modfloor logic_and logic_or";
      for (const type of `${binary} shl shr sshl sshr shift shiftx pow alu`.split(" ")) {
        const shifts = /sh|pow/.test(type);
        const [A_WIDTH, B_WIDTH, Y_WIDTH] = [size(), shifts ? 1 + below(5) : size(), size()];
        const B_SIGNED = /shift/.test(type) ? below(2) : /sh/.test(type) ? 0 : signed;
        const parameters = { A_SIGNED: type === "shiftx" ? 0 : signed, B_SIGNED, A_WIDTH, B_WIDTH, Y_WIDTH };
        const inputs = { A: some(A_WIDTH), B: some(B_WIDTH) };
        if (type !== "alu") board.add(`$${type}`, parameters, inputs, { Y: Y_WIDTH });
        else
          board.add(
            "$alu",
            parameters,
            { ...inputs, CI: some(1), BI: some(1) },
            { X: Y_WIDTH, Y: Y_WIDTH, CO: Y_WIDTH },
          );
      }
      const [WIDTH, S_WIDTH] = [1 + below(5), 1 + below(3)];
      const [A, B, S] = [some(WIDTH), some(WIDTH), some(S_WIDTH)];
      const Y = { Y: WIDTH };
      const digits = (count: number) =>
        `${count}'b${Array.from({ length: count }, () => Number(below(3) === 0)).join("")}`;
      board.add("$mux", { WIDTH }, { A, B, S: some(1) }, Y);
      board.add("$pmux", { WIDTH, S_WIDTH }, { A, B: some(WIDTH * S_WIDTH), S }, Y);
      board.add("$bmux", { WIDTH, S_WIDTH }, { A: some(WIDTH << S_WIDTH), S }, Y);
      board.add("$demux", { WIDTH, S_WIDTH }, { A, S }, { Y: WIDTH << S_WIDTH });
      board.add("$tribuf", { WIDTH }, { A, EN: some(1) }, Y);
      board.add("$fa", { WIDTH }, { A, B, C: some(WIDTH) }, { X: WIDTH, ...Y });
      board.add("$lcu", { WIDTH }, { P: A, G: B, CI: some(1) }, { CO: WIDTH });
      board.add("$lut", { WIDTH, LUT: digits(2 ** WIDTH) }, { A }, { Y: 1 });
      board.add("$sop", { WIDTH, DEPTH: 3, TABLE: digits(6 * WIDTH) }, { A }, { Y: 1 });
      board.add("$slice", { OFFSET: 2, A_WIDTH: 9, Y_WIDTH: WIDTH }, { A: some(9) }, Y);
      board.add("$concat", { A_WIDTH: WIDTH, B_WIDTH: S_WIDTH }, { A, B: S }, { Y: WIDTH + S_WIDTH });
      // 3 bits × 2 bits, less 3 bits.
      const CONFIG = `16'b00111${signed}_10110${signed}_0010`;
      board.add(
        "$macc",
        { A_WIDTH: 8, B_WIDTH: 2, Y_WIDTH: 7, CONFIG, CONFIG_WIDTH: 16 },
        { A: some(8), B: some(2) },
        { Y: 7 },
      );
    }
    for (const { type, ports } of GATE_LEVEL.filter(({ ports }) => ports.includes("Y"))) {
      board.add(type, {}, Object.fromEntries(ports.slice(0, -1).map((port) => [port, some(1)])), { Y: 1 });
    }
    const rows = Array.from({ length: 150 }, () => (BigInt(below(2 ** 32)) << 32n) | BigInt(below(2 ** 32)));
    expect(board.compare(64, rows)).toBeGreaterThan(0.9);
  });

  test("flip-flops and latches, in every flavour and polarity", () => {
    const below = seeded(2);
    const board = new Board();
    const [CLK, EN, SRST, D, AD, ARST, SET] = [0, 1, 2, 3, 5, 7, 8];
    const level = (bit: number, high: boolean) => (high ? `in[${bit}]` : `n[${bit}]`);
    board.lines.push("wire [8:0] n = ~in;");
    for (const { type, ports } of GATE_LEVEL.filter(({ type, ports }) => ports.includes("Q") && type !== "$_FF_")) {
      const letters = Array.from(type.split("_")[2].replace(/[01]/, ""));
      const order = (ports.includes("C") ? "CSRLE" : "ESR").split("").filter((port) => ports.includes(port));
      const bits = { C: CLK, E: EN, S: SET, R: type.includes("SDFF") ? SRST : ARST, L: ARST, D, AD };
      const inputs = ports
        .filter((port) => port !== "Q")
        .map((port) => [port, level(bits[port], letters[order.indexOf(port)] !== "N")]);
      board.add(type, {}, Object.fromEntries(inputs), { Q: 1 });
    }
    const flavours = {
      dff: "CLK",
      dffe: "CLK EN",
      adff: "CLK ARST",
      adffe: "CLK ARST EN",
      sdff: "CLK SRST",
      sdffe: "CLK SRST EN",
      sdffce: "CLK SRST EN",
      aldff: "CLK ALOAD",
      aldffe: "CLK ALOAD EN",
      dffsr: "CLK SET CLR",
      dffsre: "CLK SET CLR EN",
      dlatch: "EN",
      adlatch: "EN ARST",
      dlatchsr: "EN SET CLR",
      sr: "SET CLR",
    };
    for (const [type, controls] of Object.entries(flavours)) {
      for (let round = 0; round < 6; round++) {
        const parameters = { WIDTH: 2 };
        const inputs = {
          ...(type !== "sr" && { D: `in[${D} +: 2]` }),
          ...(type.startsWith("al") && { AD: `in[${AD} +: 2]` }),
        };
        for (const port of controls.split(" ")) {
          const high = below(2);
          const word = level({ CLK, EN, SRST, ARST, SET, ALOAD: ARST, CLR: ARST }[port], high === 1);
          parameters[`${port}_POLARITY`] = `1'b${high}`;
          inputs[port] = /SET|CLR/.test(port) ? `{${word}, ${word}}` : word;
          if (port.endsWith("RST")) parameters[`${port}_VALUE`] = `2'd${below(4)}`;
        }
        // The models ignore a first value, and are unknown until they are loaded. It must not disturb the resets.
        board.add(`$${type}`, parameters, inputs, { Q: 2 }, round % 2 ? `(* init = 2'd${below(4)} *)` : "");
      }
    }
    // One bit changes at a time. The models see only the edges of asynchronous inputs, so nothing else moves while one acts.
    let state = 0n;
    const rows = Array.from(
      { length: 400 },
      () => [CLK, CLK, CLK, EN, SRST, D, D + 1, AD, AD + 1, ARST, SET][below(11)],
    ).flatMap((bit) => {
      if (bit >= ARST) return [state | (1n << BigInt(bit)), state];
      state ^= 1n << BigInt(bit);
      return [state];
    });
    expect(board.compare(9, [0n, ...rows])).toBeGreaterThan(0.9);
  });
});
