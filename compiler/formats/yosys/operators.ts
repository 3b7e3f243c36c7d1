// Yosys's cells without state, both word-level and gate-level.
import type { Gate, Row } from "../../cells/cell.ts";
import { constantNets, type Nets, ONE, ZERO } from "../../nets.ts";
import { carryChain, divide, power, sumOfProducts } from "./arithmetic.ts";
import { repeat, resize, type YosysCell } from "./cell.ts";
import { malformed } from "./json.ts";

/** Gives the port Y, which has `width` bits, at least one. The result is cut or padded with zeros to fit. */
type Operator = (cell: YosysCell, width: number) => Nets;

function bothSigned(cell: YosysCell): boolean {
  return cell.flag("A_SIGNED") && cell.flag("B_SIGNED");
}

function first(cell: YosysCell, width: number): number[] {
  return resize(cell.port("A"), width, cell.flag("A_SIGNED"));
}

function pair(cell: YosysCell, width: number): [number[], number[]] {
  return [resize(cell.port("A"), width, bothSigned(cell)), resize(cell.port("B"), width, bothSigned(cell))];
}

function widest(cell: YosysCell, least = 1): number {
  return Math.max(least, cell.bits("A").length, cell.bits("B").length);
}

function bitwise(kind: Gate): Operator {
  return (cell, width) => cell.gate(kind, ...pair(cell, width));
}

function reduction(kind: Gate): Operator {
  return (cell) => [cell.reduce(kind, cell.port("A"))];
}

function logical(kind: Gate): Operator {
  return (cell) => cell.gate(kind, [cell.reduce("or", cell.port("A"))], [cell.reduce("or", cell.port("B"))]);
}

function equality(kind: "eq" | "ne"): Operator {
  return (cell) => [cell.compare(kind, ...pair(cell, widest(cell)))];
}

function ordering(swapped: boolean, negated: boolean): Operator {
  return (cell) => {
    const [a, b] = pair(cell, widest(cell));
    const less = [cell.compare(bothSigned(cell) ? "lts" : "lt", swapped ? b : a, swapped ? a : b)];
    return negated ? cell.gate("not", less) : less;
  };
}

function shift(cell: YosysCell, kind: "shl" | "shr" | "sar", width: number, amount = cell.port("B")): Nets {
  const size = kind === "shl" ? width : Math.max(width, cell.bits("A").length);
  const a = resize(cell.port("A"), size, cell.flag("A_SIGNED") && cell.type !== "$shiftx");
  return resize(amount.length === 0 ? a : cell.place(kind, [a, amount], size), width);
}

/** A negative amount shifts left. */
const eitherWay: Operator = (cell, width) => {
  const amount = cell.port("B");
  const right = shift(cell, "shr", width);
  const sign = cell.flag("B_SIGNED") ? (amount.at(-1) ?? ZERO) : ZERO;
  return sign === ZERO ? right : cell.choose(sign, right, shift(cell, "shl", width, cell.negate(amount)));
};

function division(cell: YosysCell, width: number): Nets {
  return divide(cell, ...pair(cell, widest(cell, width)), bothSigned(cell));
}

function split(nets: Nets, width: number): Nets[] {
  return Array.from({ length: nets.length / width }, (_, way) => nets.slice(way * width, (way + 1) * width));
}

const oneHot: Operator = (cell, width) => {
  const select = cell.port("S");
  return cell.chooseOneHot(select, [cell.port("A", width), ...split(cell.port("B", width * select.length), width)]);
};

function wideMux(selects: string): Operator {
  return (cell) => {
    const ports = (names: string): number[] => Array.from(names, (name) => cell.port(name, 1)[0]);
    return cell.place("mux", [ports(selects), ...split(ports("ABCDEFGHIJKLMNOP".slice(0, 2 ** selects.length)), 1)], 1);
  };
}

function compound(inner: Gate, outer: Gate): Operator {
  return (cell) => {
    const [a, b, c] = ["A", "B", "C"].map((name) => cell.port(name, 1));
    return cell.gate(outer, cell.glue(inner, a, b), cell.has("D") ? cell.glue(inner, c, cell.port("D", 1)) : c);
  };
}

function truthTable(cell: YosysCell, rows: Row[]): Nets {
  const input = cell.port("A");
  return input.length > 0 ? cell.place("table", [input], 1, { rows, otherwise: 0n }) : [rows.length > 0 ? ONE : ZERO];
}

const lookUp: Operator = (cell) => {
  const size = 2 ** cell.bits("A").length;
  const digits = Array.from(cell.parameters.digits("LUT").slice(0, size));
  const mask = (1n << BigInt(cell.bits("A").length)) - 1n;
  return truthTable(
    cell,
    digits.flatMap((digit, i) => (digit === "1" ? { mask, value: BigInt(i), output: 1n } : [])),
  );
};

/** Each product has two digits for each input: whether it must be 0, and whether it must be 1. */
const products: Operator = (cell) => {
  const [table, size] = [cell.parameters.digits("TABLE"), cell.bits("A").length];
  const depth = cell.parameters.number("DEPTH");
  if (depth * Math.max(1, 2 * size) > table.length + 1) malformed(cell.json.span, "this $sop's table is too short");
  const rows: Row[] = [];
  for (let product = 0; product < depth; product++) {
    const needs = [0n, 0n];
    for (let i = 0; i < 2 * size; i++) if (table[2 * size * product + i] === "1") needs[i % 2] |= 1n << BigInt(i >> 1);
    if ((needs[0] & needs[1]) === 0n) rows.push({ mask: needs[0] | needs[1], value: needs[1], output: 1n });
  }
  return truthTable(cell, rows);
};

const demultiplexer: Operator = (cell) => {
  const [a, select] = [cell.port("A"), cell.port("S")];
  const count = cell.bits("Y", a.length * 2 ** select.length).length / a.length;
  return Array.from({ length: count }, (_, way) =>
    cell.choose(cell.compare("eq", select, constantNets(BigInt(way), select.length)), repeat(ZERO, a.length), a),
  ).flat();
};

const arithmeticUnit: Operator = (cell, width) => {
  const [a, b] = pair(cell, width);
  const [invert] = cell.port("BI", 1);
  const { differ, sum, carries } = carryChain(
    cell,
    a,
    invert === ZERO ? b : cell.gate("xor", b, repeat(invert, width)),
  );
  if (cell.has("X")) cell.wiring.drive(cell.bits("X", width), differ);
  if (cell.has("CO")) cell.wiring.drive(cell.bits("CO", width), carries);
  return sum;
};

const fullAdders: Operator = (cell, width) => {
  const [a, b, c] = ["A", "B", "C"].map((name) => cell.port(name, width));
  const carries = cell.gate("or", cell.glue("and", a, b), cell.glue("and", a, c), cell.glue("and", b, c));
  cell.wiring.drive(cell.bits("X", width), carries);
  return cell.gate("xor", a, b, c);
};

const BY_NAMES: Readonly<Record<string, Operator>> = {
  "$pos $buf": first,
  $_BUF_: (cell, width) => cell.gate("buf", first(cell, width)),
  "$not $_NOT_": (cell, width) => cell.gate("not", first(cell, width)),
  "$and $_AND_": bitwise("and"),
  "$or $_OR_": bitwise("or"),
  "$xor $_XOR_": bitwise("xor"),
  "$xnor $_XNOR_ $bweqx": bitwise("xnor"),
  $_NAND_: bitwise("nand"),
  $_NOR_: bitwise("nor"),
  $_ANDNOT_: (cell) => cell.gate("and", cell.port("A", 1), cell.glue("not", cell.port("B", 1))),
  $_ORNOT_: (cell) => cell.gate("or", cell.port("A", 1), cell.glue("not", cell.port("B", 1))),
  "$_AOI3_ $_AOI4_": compound("and", "nor"),
  "$_OAI3_ $_OAI4_": compound("or", "nand"),
  $reduce_and: reduction("and"),
  "$reduce_or $reduce_bool": reduction("or"),
  $reduce_xor: reduction("xor"),
  $reduce_xnor: reduction("xnor"),
  $logic_not: reduction("nor"),
  $logic_and: logical("and"),
  $logic_or: logical("or"),
  "$eq $eqx": equality("eq"),
  "$ne $nex": equality("ne"),
  $lt: ordering(false, false),
  $gt: ordering(true, false),
  $ge: ordering(false, true),
  $le: ordering(true, true),
  "$shl $sshl": (cell, width) => shift(cell, "shl", width),
  $shr: (cell, width) => shift(cell, "shr", width),
  $sshr: (cell, width) => shift(cell, cell.flag("A_SIGNED") ? "sar" : "shr", width),
  "$shift $shiftx": eitherWay,
  $neg: (cell, width) => cell.negate(first(cell, width)),
  $add: (cell, width) => cell.add(...pair(cell, width)),
  $sub: (cell, width) => cell.subtract(...pair(cell, width)),
  $mul: (cell, width) => cell.multiply(...pair(cell, width)),
  "$div $mod $divfloor $modfloor": division,
  $pow: power,
  $macc: sumOfProducts,
  $alu: arithmeticUnit,
  $fa: fullAdders,
  $lcu(cell, width) {
    const generate = cell.port("G", width);
    return carryChain(cell, cell.gate("or", cell.port("P", width), generate), generate).carries;
  },
  "$mux $pmux $_MUX_": oneHot,
  $_NMUX_: (cell) => cell.glue("not", cell.choose(cell.port("S", 1)[0], cell.port("A", 1), cell.port("B", 1))),
  $_MUX4_: wideMux("ST"),
  $_MUX8_: wideMux("STU"),
  $_MUX16_: wideMux("STUV"),
  $bmux(cell, width) {
    const select = cell.port("S");
    const ways = split(cell.port("A", width * 2 ** select.length), width);
    return select.length > 0 ? cell.place("mux", [select, ...ways], width) : ways[0];
  },
  $bwmux(cell, width) {
    const [a, b, select] = ["A", "B", "S"].map((name) => cell.port(name, width));
    return select.flatMap((bit, i) => cell.choose(bit, [a[i]], [b[i]]));
  },
  $demux: demultiplexer,
  $slice: (cell) => cell.port("A").slice(cell.parameters.number("OFFSET")),
  $concat: (cell) => [...cell.port("A"), ...cell.port("B")],
  $lut: lookUp,
  $sop: products,
};

const OPERATORS = new Map(
  Object.entries(BY_NAMES).flatMap(([types, operator]) => types.split(" ").map((type) => [type, operator] as const)),
);

/** Returns false if the cell is no operator. */
export function placeOperator(cell: YosysCell): boolean {
  const operator = OPERATORS.get(cell.type);
  if (!operator) return false;
  const output = cell.bits(cell.type === "$lcu" ? "CO" : "Y");
  if (output.length > 0) cell.drive(output, operator(cell, output.length));
  return true;
}
