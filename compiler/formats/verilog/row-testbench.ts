// Test benches that print what `sim` prints.
import type { Logic } from "../../logic.ts";
import type { Netlist } from "../../netlist.ts";
import type { Nets } from "../../nets.ts";
import { exportModules, TESTBENCH, type VerilogOptions } from "./export.ts";
import { FINISH, Fixture, logicLiteral, timedModule } from "./fixture.ts";
import { displayText, indent, range, wrap } from "./text.ts";

export interface RowTable {
  readonly columns: readonly { readonly nets: Nets }[];
  readonly rows: readonly (readonly Logic[])[];
}

/** `apply` sets the inputs for row number `row`, and `observe` takes the outputs. */
function rowLoop(fixture: Fixture, rows: string, apply: string[], observe: string[]): string[] {
  const tick = fixture.clocks.length > 0 ? ["tick;", ...(fixture.pulsed < 0 ? ["#SETTLE;"] : [])] : [];
  return [
    "#SETTLE;",
    `for (row = 0; row < ${rows}; row = row + 1) begin`,
    ...indent([...apply, "#SETTLE;", ...observe, ...tick]),
    "end",
  ];
}

function withBench(fixture: Fixture, about: string, declarations: string[], steps: string[]): string {
  const run = ["initial begin", ...indent([...steps, ...FINISH]), "end"];
  const body = [...fixture.ticking(), "", ...fixture.design(), "", "reg [63:0] row;", ...declarations, ...run];
  return `${fixture.exported.text}\n${timedModule(TESTBENCH, about, body)}`;
}

function joined(words: readonly string[]): string {
  return `{${words.toReversed().join(", ")}}`;
}

/** The design and a test bench that prints what `sim --vectors` does. */
export function writeVectorBench(netlist: Netlist, { columns, rows }: RowTable, options?: VerilogOptions): string {
  const clk = netlist.inputs.find(({ name }) => name === "clk")?.nets[0];
  const fixture = new Fixture(exportModules(netlist, options), !columns.some(({ nets }) => nets[0] === clk));
  const width = columns.reduce((sum, { nets }) => sum + nets.length, 0);
  const targets = columns.flatMap(({ nets }) =>
    fixture
      .targets(nets)
      .toReversed()
      .map(({ target }) => target),
  );
  const stored = width > 0 && rows.length > 0;
  const table = rows.map((row, i) =>
    wrap(`rows[${i}] = {${row.map((value, column) => logicLiteral(value, columns[column].nets.length)).join(", ")}};`),
  );
  const observe = fixture.outputs.map((name, i) => {
    const gap = i > 0 ? " " : "";
    if (netlist.outputs[i].nets.length === 1) return `$write("${gap}%b", ${name});`;
    return `if (^${name} === 1'bx) $write("${gap}0b%b", ${name}); else $write("${gap}0x%0h", ${name});`;
  });
  const apply = stored ? [wrap(`{${targets.join(", ")}} = rows[row];`)] : [];
  return withBench(
    fixture,
    "Prints the outputs for each row.",
    stored ? [`reg ${range(width)}rows [0:${rows.length - 1}];`] : [],
    [
      ...(stored ? table : []),
      ...netlist.outputs.map(({ name }, i) => `$write("${i > 0 ? " " : ""}${displayText(name)}");`),
      "$display;",
      ...rowLoop(fixture, String(rows.length), apply, [...observe, "$display;"]),
    ],
  );
}

/** The design and a test bench that prints what `sim --random` does. */
export function writeRandomBench(netlist: Netlist, rows: number, options?: VerilogOptions): string {
  const fixture = new Fixture(exportModules(netlist, options));
  const driven = (_: unknown, i: number): boolean => netlist.inputs[i].name !== "clk";
  const [inputWords, outputWords] = [netlist.inputs.filter(driven), netlist.outputs].map((ports) =>
    Math.ceil(ports.reduce((sum, { nets }) => sum + nets.length, 0) / 32),
  );
  const apply = [
    `for (word = 0; word < ${inputWords}; word = word + 1) begin`,
    ...indent(["s = s ^ (s << 13);", "s = s ^ (s >> 17);", "s = s ^ (s << 5);", "stimulus[32 * word +: 32] = s;"]),
    "end",
    wrap(`${joined(fixture.inputs.filter(driven))} = stimulus;`),
  ];
  const observe = [
    wrap(`response = ${joined(fixture.outputs)};`),
    `for (word = 0; word < ${outputWords}; word = word + 1) h = h * 31 + response[32 * word +: 32];`,
  ];
  const declarations = [
    "reg [63:0] rows;",
    "integer word;",
    "reg [31:0] s = 1, h = 0;",
    `reg ${range(32 * Math.max(1, inputWords))}stimulus;`,
    `reg ${range(32 * Math.max(1, outputWords))}response;`,
  ];
  return withBench(fixture, "Prints a signature of the outputs for pseudo-random rows.", declarations, [
    `if (!$value$plusargs("rows=%d", rows)) rows = 64'd${rows};`,
    ...rowLoop(fixture, "rows", inputWords > 0 ? apply : [], outputWords > 0 ? observe : []),
    '$display("%h", h);',
  ]);
}
