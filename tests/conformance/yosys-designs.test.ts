// Ordinary Verilog through Yosys, at each stage of synthesis, against the same Verilog in Icarus.
import { expect, test } from "vitest";
import { seeded } from "../support/seeded.ts";
import { throughYosys } from "./peers.ts";
import { compareWithSource } from "./source-rows.ts";

const PREP = "prep -top top";

/** Bit 0 is a clock, and the other bits change only while it is steady. */
function clockedRows(width: number, cycles: number) {
  const below = seeded(width);
  let data = 0n;
  return Array.from({ length: cycles }).flatMap(() => {
    data = BigInt(below(2 ** (width - 1))) << 1n;
    return [data, data | 1n, data];
  });
}

test("hierarchy, parameters, case statements and variable part selects", () => {
  const verilog = `
    module counter #(parameter N = 4, START = 0) (input clk, reset, up, output reg [N-1:0] q = START);
      always @(posedge clk) if (reset) q <= 3; else q <= up ? q + 1'b1 : q - 1'b1;
    endmodule
    module alu(input [2:0] op, input signed [5:0] a, b, output reg signed [7:0] y);
      always @* case (op)
        0: y = a * b + 8'sd3;
        1: y = a >>> b[1:0];
        2, 3: y = a < b ? -a : a % 6'sd5;
        4: y = a[b[1:0] +: 2];
        5: begin y = 0; y[b[2:0]] = ^a; end
        default: y = a - b - $signed(op);
      endcase
    endmodule
    module top(input [19:0] in, output [20:0] out);
      counter #(.N(5), .START(9)) one(in[0], &in[3:1], in[4], out[4:0]);
      counter #(8) two(.clk(in[0]), .reset(&in[9:6]), .up(out[1]), .q(out[12:5]));
      alu alu(in[3:1], in[13:8], in[19:14], out[20:13]);
    endmodule`;
  const scripts = ["hierarchy -top top; proc", PREP, "synth -top top -run :fine", "synth -flatten -lut 4 -top top"];
  expect(compareWithSource(verilog, { rows: clockedRows(20, 100), scripts })).toBe(1);
});

test("memories: lanes, two write ports, registered and transparent reads, offsets and contents", () => {
  const verilog = `
    module top(input [24:0] in, output [43:0] out);
      wire clk = in[0];
      wire [2:0] a = in[3:1], b = in[6:4], c = in[9:7];
      wire [7:0] d = in[17:10];
      reg [7:0] lanes [0:7], offset [5:10], rom [0:7];
      reg [3:0] pairs [0:7];
      reg [7:0] old = 8'h5a, reset = 1;
      reg [2:0] held = 0;
      integer i;
      initial for (i = 0; i < 8; i = i + 1) begin
        lanes[i] = i * 37; rom[i] = i * i + 3; pairs[i] = i;
        if (i < 6) offset[i + 5] = 200 - i;
      end
      always @(posedge clk) begin
        if (in[18]) lanes[a][3:0] <= d[3:0];
        if (in[19]) lanes[a][7:4] <= d[7:4];
        if (in[20]) lanes[b] <= ~d;
        if (in[21]) old <= lanes[c];
        if (in[22]) offset[{a, b[0]}] <= d;
        if (in[23]) begin pairs[{a[1:0], 1'b0}] <= d[3:0]; pairs[{a[1:0], 1'b1}] <= d[7:4]; end
        reset <= &in[24:23] ? 8'h77 : rom[b];
        held <= c;
      end
      assign out = {pairs[c], reset, offset[5 + b[1:0] + c[0]], rom[a], lanes[held], old};
    endmodule`;
  const scripts = [
    "hierarchy -top top; proc",
    PREP,
    "synth -top top -run :fine",
    "synth -top top -run :fine; memory_unpack",
    "synth -top top",
  ];
  expect(compareWithSource(verilog, { rows: clockedRows(25, 150), scripts })).toBe(1);
});

test("tri-state buses, through inout ports and nested choices", () => {
  const verilog = `
    module station(inout [3:0] line, input talk, input [3:0] word, output [3:0] heard);
      assign line = talk ? word : 4'bz;
      assign heard = ~line;
    endmodule
    module pair(inout [3:0] line, input [1:0] talk, input [3:0] word, output [7:0] heard);
      station left(line, talk[0], word, heard[3:0]), right(line, talk[1], ~word, heard[7:4]);
    endmodule
    module top(input [10:0] in, output [15:0] out);
      wire [2:0] who = in[3:1];
      wire [3:0] line;
      pair pair(line, {who == 1, who == 2}, in[7:4], out[7:0]);
      assign line = who == 3 ? 4'h9 : who > 4 ? in[10:7] : 4'bz;
      assign out[11:8] = line;
      assign out[15:12] = in[1] ? {2'bz, in[5:4]} : {in[7:6], 1'bz, in[8]};
    endmodule`;
  const scripts = ["hierarchy -top top; proc", "hierarchy -top top; proc; tribuf; techmap"];
  expect(compareWithSource(verilog, { rows: clockedRows(11, 80), scripts })).toBeGreaterThan(0.8);
});

test("names and parameters survive", () => {
  const verilog = `
    module part #(parameter N = 1) (input [N-1:0] a, output [N-1:0] y); wire [N-1:0] twice = a + a; assign y = ~twice; endmodule
    module top(input [2:0] z, \\7 , output [2:0] y, inout pin); part #(3) inner(z ^ \\7 , y); endmodule`;
  const netlist = throughYosys(verilog, PREP);
  expect([netlist.inputs, netlist.outputs].map((ports) => ports.map(({ name }) => name))).toEqual([
    ["z", "7", "pin"],
    ["y", "pin_out"],
  ]);
  expect(netlist.findScope("inner")?.definition).toMatchObject({ name: "part", params: new Map([["N", "3"]]) });
  expect(netlist.cellName(netlist.drivers[netlist.signal("inner.twice").nets[1]])).toBe("inner.twice");
});
