// Puts the values on a floating-point unit's wires into words. It calculates nothing itself.
import { hexDigits } from "../../../compiler/logic.ts";
import { pathIn, type Scope } from "../../../compiler/netlist.ts";
import { memberName } from "../../../compiler/types.ts";
import type { Simulator } from "../../../runtime/simulator.ts";
import { decimalText, type Format, fieldText } from "./notation.ts";

export interface Fact {
  readonly label: string;
  readonly text: string;
  /** The wire that shows it. */
  readonly wire: string;
}

export interface Stage {
  readonly title: string;
  readonly facts: readonly Fact[];
}

const ROUNDINGS: Readonly<Record<string, string>> = {
  near_even: "to the nearest, ties to even",
  min_mag: "toward zero",
  max: "toward +infinity",
  min: "toward -infinity",
};

export function isFpu({ definition }: Scope): boolean {
  return definition.name === "Fpu" && definition.signals.has("relation") && definition.params.has("NARROW_F");
}

/** One unit's wires, by their paths inside it. */
class Wires {
  constructor(
    private readonly simulator: Simulator,
    private readonly scope: Scope,
  ) {}

  has(path: string): boolean {
    return this.simulator.netlist.find(pathIn(this.scope, path)) !== undefined;
  }

  private read(path: string): { value: bigint; width: number; name?: string } {
    const { nets, type } = this.simulator.netlist.signal(pathIn(this.scope, path));
    const { value } = this.simulator.peek(nets);
    return { value, width: nets.length, name: memberName(type, value) };
  }

  value(path: string): bigint {
    return this.read(path).value;
  }

  signed(path: string): bigint {
    const { value, width } = this.read(path);
    return BigInt.asIntN(width, value);
  }

  member(path: string): string {
    return this.read(path).name ?? "?";
  }

  /** In binary, with `whole` digits before the point and the last `extra` set apart. */
  binary(path: string, whole: number, extra = 0): string {
    const { value, width } = this.read(path);
    const digits = value.toString(2).padStart(width, "0");
    const rest = extra > 0 ? ` ${digits.slice(width - extra)}` : "";
    return `${digits.slice(0, whole) || "0"}${whole < width - extra ? "." : ""}${digits.slice(whole, width - extra)}${rest}`;
  }

  real(path: string, extra = 0): string {
    const sign = this.value(`${path}.sign`) ? "-" : "+";
    return `${sign}${this.binary(`${path}.significand`, 1, extra)} × 2^${this.signed(`${path}.exponent`)}`;
  }

  format(narrow: boolean): Format {
    const size = (name: string): number => Number(this.scope.definition.params.get(narrow ? `NARROW_${name}` : name));
    return { exponent: size("E"), fraction: size("F") };
  }

  fact(label: string, path: string, text: string): Fact {
    return { label, text, wire: pathIn(this.scope, path) };
  }

  stored(label: string, path: string, narrow: boolean): Fact {
    const format = this.format(narrow);
    const width = 1 + format.exponent + format.fraction;
    const bits = BigInt.asUintN(width, this.value(path));
    const hex = hexDigits(bits, width);
    return this.fact(label, path, `${fieldText(bits, format)} = 0x${hex} = ${decimalText(bits, format)}`);
  }
}

function unpacking(w: Wires, op: string, narrow: boolean): Stage {
  if (op === "from_integer")
    return { title: "Read the integer", facts: [w.fact("a", "from_int.a", `${w.signed("from_int.a")}`)] };
  const operands = ["sqrt", "convert", "to_integer"].includes(op)
    ? [["a", "x"]]
    : [
        ["a", "x"],
        ["b", "y"],
      ];
  const facts = operands.flatMap(([name, part]) => {
    const kind = w.member(`${part}.kind`);
    const isSubnormal = !w.value(`${part}.${narrow ? "slim" : "wide"}.hidden`);
    const number = `${w.real(`${part}.value`)}${isSubnormal ? ", a subnormal made normal" : ""}`;
    const other = w.value(`${part}.signalling`) ? "a signalling NaN" : kind === "nan" ? "a quiet NaN" : kind;
    return [w.stored(name, name, narrow), w.fact("", `${part}.value`, kind === "finite" ? number : other)];
  });
  return { title: "Unpack", facts };
}

function adding(w: Wires): Stage {
  const opposite = w.value("adder.opposite") === 1n;
  const smaller = w.value("adder.swap") ? "a" : "b";
  const facts = [
    w.fact(
      "shift",
      "adder.distance",
      `${smaller} moves right by ${w.value("adder.distance")}, into two guard bits and a sticky bit`,
    ),
    w.fact("larger", "adder.upper", w.binary("adder.upper", 2, 3)),
    w.fact("smaller", "adder.lower", w.binary("adder.lower", 2, 3)),
    w.fact(opposite ? "difference" : "sum", "adder.sum", w.binary("adder.sum", 2, 3)),
  ];
  return { title: `Align and ${opposite ? "subtract" : "add"}`, facts };
}

function newton(w: Wires): Stage {
  const facts = [w.fact("seed", "reciprocal.estimate[0]", `${w.binary("reciprocal.estimate[0]", 0)}, from a table`)];
  for (let i = 1; w.has(`reciprocal.estimate[${i}]`); i++) {
    const step = `reciprocal.estimate[${i}]`;
    facts.push(w.fact(`${i}: d × A`, `${step}.product`, w.binary(`${step}.product`, 1)));
    facts.push(w.fact(`${i}: A(2 - d × A)`, step, w.binary(step, 0)));
  }
  const correction = w.value("reciprocal.one_short") ? "shows it 1 short in the last place" : "shows it right";
  facts.push(
    w.fact("a × A", "reciprocal.rough", w.binary("reciprocal.rough", 1)),
    w.fact(
      "remainder",
      "reciprocal.remainder",
      `${correction}, and the division ${w.value("reciprocal.exact") ? "exact" : "inexact"}`,
    ),
    w.fact("quotient", "reciprocal.quotient", w.binary("reciprocal.quotient", 1)),
  );
  return { title: "Find A = 1 / d by Newton's iteration, where d is b's significand", facts };
}

function arithmetic(w: Wires, op: string): Stage[] {
  if (op === "add" || op === "sub") return [adding(w)];
  if (op === "mul")
    return [
      {
        title: "Multiply the significands, and add the exponents",
        facts: [w.fact("product", "multiplier.product", w.binary("multiplier.product", 2))],
      },
    ];
  if (op === "div" && w.has("reciprocal")) return [newton(w)];
  if (op !== "div" && op !== "sqrt") return [];
  const remainder = w.value("recurrence.last.remainder") ? "not 0, which sets the sticky bit" : "0";
  const facts = [
    w.fact(op === "div" ? "quotient" : "root", "recurrence.last.found", w.binary("recurrence.last.found", 1)),
    w.fact("remainder", "recurrence.last.remainder", remainder),
  ];
  return [{ title: `${op === "div" ? "Divide" : "Take the root"}, a digit at a time`, facts }];
}

function decision(w: Wires, part: string): Fact[] {
  const [guard, second, sticky] = [2, 1, 0].map((bit) => w.value(`${part}.aligned[${bit}]`));
  const where = guard
    ? second || sticky
      ? "more than half of the last place"
      : "exactly half of the last place"
    : second || sticky
      ? "less than half of the last place"
      : "nothing";
  return [
    w.fact("dropped", `${part}.aligned`, `guard bits ${guard}${second}, sticky bit ${sticky}: ${where}`),
    w.fact("decision", `${part}.up`, w.value(`${part}.up`) ? "add 1 in the last place" : "keep the bits as they are"),
  ];
}

function rounding(w: Wires, title: string, narrow: boolean): Stage[] {
  if (w.member("round.kind") === "zero") return [{ title: "Normalise", facts: [w.fact("exact", "exact", "zero")] }];
  const part = narrow ? "round.slim" : "round.wide";
  const normalising = [
    w.fact("before", "exact", w.real("exact")),
    w.fact(`left by ${w.value("normal.zeros")}`, "normal", w.real("normal")),
  ];
  const facts = [w.fact("significand", `${part}.aligned`, w.binary(`${part}.aligned`, 1, 3)), ...decision(w, part)];
  if (w.value(`${part}.small`))
    facts.unshift(
      w.fact(
        "subnormal",
        `${part}.shift`,
        `the exponent is too small, so it moves right by ${w.value(`${part}.shift`)}`,
      ),
    );
  if (w.value(`${part}.overflow`))
    facts.push(
      w.fact(
        "overflow",
        `${part}.overflow`,
        `the exponent is too large, which gives ${w.value(`${part}.to_infinity`) ? "infinity" : "the largest number"}`,
      ),
    );
  return [
    { title: "Normalise", facts: normalising },
    { title, facts },
  ];
}

/** The stages of the operation that the unit at `scope` is doing now. */
export function explain(simulator: Simulator, scope: Scope): Stage[] {
  const w = new Wires(simulator, scope);
  const op = w.member("op");
  const built = scope.definition.params.get("OPS")?.split(/\W+/) ?? [];
  if (!built.includes(op)) return [];
  const isDual = w.has("x.slim.kind");
  const narrow = isDual && w.value("narrow") === 1n;
  const raised = ["invalid", "divide_by_zero", "overflow", "underflow", "inexact"].filter((flag) =>
    w.value(`flags.${flag}`),
  );
  const result = (value: Fact): Stage => ({
    title: "Result",
    facts: [value, w.fact("flags", "flags", raised.join(", ").replaceAll("_", " ") || "none")],
  });
  const first = unpacking(w, op, narrow);
  const title = `Round ${ROUNDINGS[w.member("rounding")]}`;
  if (op === "eq" || op === "lt" || op === "le") {
    const relation = ["less", "equal", "unordered"].find((one) => w.value(`relation.${one}`)) ?? "greater";
    const compare = { title: "Compare", facts: [w.fact("a to b", "relation", relation)] };
    return [first, compare, result(w.fact("value", "result", `${w.value("result")}`))];
  }
  if (op === "to_integer") {
    const facts = w.value("to_int.invalid")
      ? [w.fact("range", "to_int.invalid", "no integer can hold it")]
      : decision(w, "to_int");
    return [first, { title, facts }, result(w.fact("value", "result", `${w.signed("to_int.result")}`))];
  }
  const narrowResult = isDual && w.value("round.narrow") === 1n;
  const special = w.member("special.kind");
  const middle =
    special === "finite"
      ? [...arithmetic(w, op), ...rounding(w, title, narrowResult)]
      : [{ title: "A special case, with no arithmetic", facts: [w.fact("gives", "special.kind", special)] }];
  return [first, ...middle, result(w.stored("value", "result", narrowResult))];
}

export function explanationText(stages: readonly Stage[]): string {
  const width = Math.max(...stages.flatMap(({ facts }) => facts.map(({ label }) => label.length)));
  const lines = stages.flatMap(({ title, facts }) => [
    title,
    ...facts.map(({ label, text }) => `  ${label.padEnd(width)}  ${text}`),
  ]);
  return `${lines.join("\n")}\n`;
}
