// Each kind of cell as Verilog statements.
import type { Cell, Kind } from "../../cells/cell.ts";
import { FIRST_NET, type Nets, ONE, ZERO } from "../../nets.ts";
import { comment, delay, indent, literal, range, wrap } from "./text.ts";
import { floating, type Wires } from "./wires.ts";

/** One cell in one instance. Its nets are the definition's own, and its delays are worked out. */
export interface Placed extends Cell {
  readonly wires: Wires;
  /** The wire that it drives. */
  readonly target: string;
  /** The level that it counts as when floating, in tools with two values. */
  readonly idle: 0 | 1;
  /** Whether its inputs may depend on its output, with no storage between. */
  readonly looped: boolean;
  mayFloat(nets: Nets): boolean;
  /** The event for a rising edge, and a condition that goes with it. */
  edge(clock: number): { event: string; armed?: string };
  /** Says which `reg` holds the cell's state, and its initialiser. */
  hold(name: string, initial: string): void;
}

type Writer = (cell: Placed) => string[];

function operands({ inputs, wires }: Placed): string[] {
  return inputs.map((nets) => wires.word(nets));
}

export function assign({ target, rise, fall }: Placed, value: string): string {
  return wrap(`assign ${delay(rise, fall)}${target} = ${value};`);
}

function expression(write: (words: string[], cell: Placed) => string): Writer {
  return (cell) => [assign(cell, write(operands(cell), cell))];
}

/**
 * In Verilog one unknown bit makes a whole result unknown, so a sum that feeds its own higher bits would stay so for
 * ever. Such a one works out each bit with the operands' higher bits masked off.
 */
function arithmetic(write: (words: string[], cell: Placed) => string): Writer {
  return (cell) => {
    const { wires, target, inputs, width, looped } = cell;
    const plain = assign(cell, write(operands(cell), cell));
    if (!looped) return [plain];
    const [name, bit, mask, result] = [`${target}$bitwise`, "position", "mask", "result"].map((hint) =>
      wires.names.invent(hint),
    );
    const formals = inputs.map(() => wires.names.invent("operand"));
    const masked = formals.map((formal) => `(${formal} & ${mask})`);
    const steps = [
      `${mask} = ~({${width}{1'b1}} << (${bit} + 1));`,
      `${result} = ${write(masked, cell)};`,
      `${name}[${bit}] = ${result}[${bit}];`,
    ];
    const whole = `[${width - 1}:0]`;
    return [
      "`ifdef LW_TWO_VALUED",
      plain,
      "`else",
      `function ${whole} ${name}(${formals.map((formal, i) => `input ${range(inputs[i].length)}${formal}`).join(", ")});`,
      ...indent([`integer ${bit};`, `reg ${whole} ${mask}, ${result};`]),
      ...indent([`for (${bit} = 0; ${bit} < ${width}; ${bit} = ${bit} + 1) begin`, ...indent(steps), "end"]),
      "endfunction",
      assign(cell, `${name}(${operands(cell).join(", ")})`),
      "`endif",
    ];
  };
}

/** A plain assignment would pass Z on, where a component gives X. */
function driven(cell: Placed, nets: Nets): string {
  const word = cell.wires.word(nets);
  return cell.mayFloat(nets) ? `~(~${word})` : word;
}

function gate(operator: string, inverted: boolean): Writer {
  return (cell) => {
    const { kind, target, inputs, rise, fall, width } = cell;
    const words = operands(cell);
    const primitive = words.length > 1 ? kind : inverted ? "not" : "buf";
    const terminals = `(${[target, ...words].join(", ")});`;
    if (width === 1) return [wrap(`${primitive} ${delay(rise, fall)}${terminals}`)];
    // Only an array of primitives times each bit by its own direction.
    if (rise !== fall) {
      const name = cell.wires.names.invent(`${target}$gate`);
      return [wrap(`${primitive} ${delay(rise, fall)}${name} ${range(width)}${terminals}`)];
    }
    if (words.length === 1) return [assign(cell, inverted ? `~${words[0]}` : driven(cell, inputs[0]))];
    const joined = words.join(` ${operator} `);
    return [assign(cell, inverted ? `~(${joined})` : joined)];
  };
}

function bus(netType: "wire" | "wor" | "wand"): Writer {
  return (cell) => {
    const { wires, inputs, width, idle } = cell;
    const drivers = inputs.map((nets) => wires.word(nets, "", idle));
    const rest = idle ? `~${literal(0n, width)}` : literal(0n, width);
    const direct = netType === "wire" && cell.rise === 0 && cell.fall === 0;
    const net = direct ? cell.target : wires.names.invent(`${cell.target}$wired`);
    const all = netType === "wire" ? drivers : [rest, ...drivers];
    return [
      "`ifdef LW_TWO_VALUED",
      assign(cell, drivers.join(idle ? " & " : " | ") || rest),
      "`else",
      ...(direct ? [] : [`${netType} ${range(width)}${net};`, assign(cell, net)]),
      ...all.map((driver) => wrap(`assign ${net} = ${driver};`)),
      "`endif",
    ];
  };
}

/** A tree of choices, which like the component keeps the bits on which all the possible inputs agree. */
function mux(cell: Placed): string[] {
  const [select, ...ways] = cell.inputs;
  const choose = (bit: number, first: number, margin: string): string => {
    if (first >= ways.length) return literal(0n, cell.width);
    if (bit < 0) return wrap(cell.wires.word(ways[first]));
    const [high, low] = [first + 2 ** bit, first].map((way) => choose(bit - 1, way, `${margin}  `));
    const gap = bit > 0 ? margin : " ";
    return `${cell.wires.word([select[bit]])}${gap}? ${high}${gap}: ${low}`;
  };
  return [`assign ${delay(cell.rise, cell.fall)}${cell.target} = ${choose(select.length - 1, 0, "\n  ")};`];
}

function table(cell: Placed): string[] {
  const { rows = [], otherwise = 0n } = cell.attributes;
  const name = cell.wires.names.invent(`${cell.target}$table`);
  const key = cell.wires.names.invent("key");
  const size = Math.max(1, cell.inputs[0].length);
  const digits = (value: bigint): string => value.toString(2).padStart(size, "0");
  const cases = rows.map(({ mask, value, output }) => {
    const [cares, levels] = [digits(mask), digits(value)];
    const pattern = Array.from(levels, (level, i) => (cares[i] === "1" ? level : "?")).join("");
    return `${size}'b${pattern}: ${name} = ${literal(output, cell.width)};`;
  });
  const fallback = `default: ${name} = ${literal(otherwise, cell.width)};`;
  return [
    `function ${range(cell.width)}${name}(input ${range(size)}${key});`,
    ...indent([`casez (${key})`, ...indent([...cases, fallback]), "endcase"]),
    "endfunction",
    assign(cell, `${name}(${driven(cell, cell.inputs[0])})`),
  ];
}

/** `lag` delays the store itself. Otherwise an assignment follows it, whose delay is inertial. */
function storage(cell: Placed, lag: boolean, process: (store: (value: string) => string) => string[]): string[] {
  const { target, width, rise, fall, attributes } = cell;
  const initial = attributes.init === undefined ? "" : ` = ${literal(attributes.init, width)}`;
  if (rise === fall && (lag || rise === 0)) {
    cell.hold(target, initial);
    return process((value) => wrap(`${target} <= ${delay(rise)}${value};`));
  }
  const state = cell.wires.names.invent(`${target}$state`);
  const store = (value: string): string => wrap(`${state} <= ${value};`);
  cell.hold(state, initial);
  return [`reg ${range(width)}${state}${initial};`, ...process(store), assign(cell, state)];
}

function flipFlop(cell: Placed): string[] {
  const [, [clock], [enable], [reset], [clear]] = cell.inputs;
  const [d, , enabled, resetting, clearing] = operands(cell);
  const init = literal(cell.attributes.init ?? 0n, cell.width);
  if (clear === ONE) return [assign(cell, init)];
  const { event, armed } = cell.edge(clock);
  const when = (...terms: (string | undefined)[]): string => {
    const condition = terms.filter((term) => term).join(" && ");
    return condition && `if (${condition}) `;
  };
  return storage(cell, true, (store) => {
    const clearable = clear >= FIRST_NET;
    const steps = [
      ...(clearable ? [when(clearing) + store(init)] : []),
      ...(reset === ZERO ? [] : [when(armed, resetting) + store(init)]),
      when(armed, enable === ONE ? undefined : enabled) + store(d),
    ].map((step, i) => (i === 0 ? step : `else ${step}`));
    const head = `always @(${event}${clearable ? ` or posedge ${clearing}` : ""})`;
    return steps.length === 1 ? [`${head} ${steps[0]}`] : [head, ...indent(steps)];
  });
}

/** With `always @*`, Verilator would let a flip-flop see through a latch that opens at the flip-flop's own edge. */
function latch(cell: Placed): string[] {
  const [d, enable] = operands(cell);
  const [data, [opener]] = cell.inputs;
  if (opener === ONE) return [assign(cell, d)];
  const events = data.some((net) => net >= FIRST_NET) ? `${enable} or ${d}` : enable;
  const head = wrap(`always @(${events}) if (${enable})`);
  return storage(cell, false, (store) => (opener < FIRST_NET ? [] : [`${head} ${store(d)}`]));
}

/** A clock comes in through a port, and a memory's ports are written with the memory. */
export const CELL_WRITERS: Readonly<Record<Exclude<Kind, "clock" | "read" | "write">, Writer>> = {
  and: gate("&", false),
  or: gate("|", false),
  xor: gate("^", false),
  nand: gate("&", true),
  nor: gate("|", true),
  xnor: gate("^", true),
  buf: gate("", false),
  not: gate("", true),
  tri: expression(
    ([, enable], cell) => `${enable} ? ${driven(cell, cell.inputs[0])} : ${floating(cell.width, cell.idle)}`,
  ),
  bus: bus("wire"),
  wor: bus("wor"),
  wand: bus("wand"),
  mux,
  table,
  add: arithmetic(([a, b, carry], { inputs }) => (inputs[2][0] === ZERO ? `${a} + ${b}` : `${a} + ${b} + ${carry}`)),
  sub: arithmetic(([a, b]) => `${a} - ${b}`),
  mul: arithmetic(([a, b]) => `${a} * ${b}`),
  eq: expression(([a, b]) => `${a} == ${b}`),
  ne: expression(([a, b]) => `${a} != ${b}`),
  lt: expression(([a, b]) => `${a} < ${b}`),
  lts: expression(([a, b]) => `$signed(${a}) < $signed(${b})`),
  shl: expression(([a, amount]) => `${a} << ${amount}`),
  shr: expression(([a, amount]) => `${a} >> ${amount}`),
  sar: expression(([a, amount]) => `$signed(${a}) >>> ${amount}`),
  dff: flipFlop,
  latch,
  assert: (cell) => comment(`assert ${operands(cell)[0]}: ${cell.attributes.message ?? ""}`),
};
