// Runs operations through the floating-point unit's netlist.
import { compileFile } from "../../../compiler/compile.ts";
import { flatten } from "../../../compiler/flatten.ts";
import { known } from "../../../compiler/logic.ts";
import type { Netlist } from "../../../compiler/netlist.ts";
import { fail, suggest } from "../../../hdl/diagnostics.ts";
import { BUNDLED, type Files } from "../../../hdl/files.ts";
import type { Simulator } from "../../../runtime/simulator.ts";
import { BINARY, type Format } from "./notation.ts";

export const FPU_PATH = `${BUNDLED}machines/parts/fpu/fpu.lw`;

export interface Operation {
  readonly name: string;
  /** A member of `FpOp`. */
  readonly op: string;
  readonly operands: number;
  /** Absent where the operand or the result is an integer. */
  readonly from?: Format;
  readonly to?: Format;
}

export interface UnitOptions {
  readonly files: Files;
  readonly divider?: string;
  readonly tininess?: string;
}

const FORMATS: Readonly<Record<string, Format>> = {
  f16: { exponent: 5, fraction: 10 },
  f32: BINARY[32],
  f64: BINARY[64],
};
const OPS = ["add", "sub", "mul", "div", "sqrt", "eq", "lt", "le"];

function formatNamed(name: string): Format | undefined {
  const [, exponent, fraction] = (/^e(\d+)f(\d+)$/.exec(name) ?? []).map(Number);
  if (exponent >= 2 && exponent <= 15 && fraction >= 2 && fraction <= 112) return { exponent, fraction };
  return Object.hasOwn(FORMATS, name) ? FORMATS[name] : undefined;
}

/** Takes TestFloat's names, such as `f32_add` and `i32_to_f64`, with `e4f3` and the like for other formats. */
export function operationNamed(name: string): Operation {
  const [first, op, second, extra] = name.toLowerCase().split("_");
  const [from, to] = [formatNamed(first), formatNamed(second ?? "")];
  if (from && OPS.includes(op) && second === undefined)
    return {
      name,
      op,
      operands: op === "sqrt" ? 1 : 2,
      from,
      to: OPS.indexOf(op) <= OPS.indexOf("sqrt") ? from : undefined,
    };
  if (op === "to" && extra === undefined) {
    if (from && to && first !== second) return { name, op: "convert", operands: 1, from, to };
    if (from && second === "i32") return { name, op: "to_integer", operands: 1, from };
    if (to && first === "i32") return { name, op: "from_integer", operands: 1, to };
  }
  const usual = ["f32", "f64"].flatMap((one) => [...OPS, "to_i32", "to_f32", "to_f64"].map((rest) => `${one}_${rest}`));
  const help = suggest(
    name,
    usual.filter((one) => one !== name),
    "name a format and an operation, such as f32_add, f64_sqrt or f32_to_i32",
  );
  return fail("unknown-name", undefined, `there is no operation \`${name}\``, help);
}

export function widthOf(format: Format | undefined): number {
  return format ? 1 + format.exponent + format.fraction : 32;
}

function isNarrowing({ from, to }: Operation): boolean {
  return widthOf(from) >= widthOf(to);
}

/** The unit in the operation's own formats, with only the hardware that it needs. */
export function unitFor(
  operation: Operation,
  { files, divider = "recurrence", tininess = "after" }: UnitOptions,
): Netlist {
  const formats = [operation.from, operation.to].filter((format) => format !== undefined);
  const [wide, narrow] =
    operation.op !== "convert" ? [formats[0]] : isNarrowing(operation) ? formats : formats.reverse();
  if (operation.op.endsWith("integer") && widthOf(wide) < 32)
    fail(
      "bad-value",
      undefined,
      "a unit's integers are no wider than its numbers",
      "convert between i32 and f32 or f64",
    );
  const set = {
    E: `${wide.exponent}`,
    F: `${wide.fraction}`,
    NARROW_E: `${narrow?.exponent ?? 0}`,
    NARROW_F: `${narrow?.fraction ?? 0}`,
    OPS: `[${operation.op}]`,
    DIVIDER: divider,
    TININESS: `${tininess}_rounding`,
  };
  return flatten(compileFile(FPU_PATH, { files, set }));
}

export interface Outcome {
  readonly result: bigint;
  /** As TestFloat numbers them: 1 inexact, 2 underflow, 4 overflow, 8 divide by zero, 16 invalid. */
  readonly flags: number;
}

/** `rounding` is a member of `Rounding`. The simulator is left on the last operands. */
export function* calculate(
  simulator: Simulator,
  operation: Operation,
  rounding: string,
  operands: Iterable<readonly bigint[]>,
): Generator<Outcome> {
  const { netlist } = simulator;
  for (const [port, member] of [
    ["op", operation.op],
    ["rounding", rounding],
  ]) {
    const { nets, type } = netlist.signal(port);
    simulator.poke(nets, known((type.kind === "enum" && type.members.get(member)) || 0n));
  }
  const isNarrow = operation.op === "convert" && !isNarrowing(operation);
  simulator.poke(netlist.signal("narrow").nets, known(BigInt(isNarrow)));
  const [a, b, result, flags] = ["a", "b", "result", "flags"].map((name) => simulator.port(netlist.signal(name).nets));
  const words = new Uint32Array(Math.ceil(netlist.signal("a").nets.length / 32));
  const flagWord = new Uint32Array(1);
  for (const row of operands) {
    for (const [i, port] of [a, b].entries()) {
      for (let word = 0; word < words.length; word++)
        words[word] = Number(BigInt.asUintN(32, (row[i] ?? 0n) >> BigInt(32 * word)));
      port.write(words);
    }
    simulator.settle();
    result.read(words);
    flags.read(flagWord);
    yield { result: words.reduceRight((all, word) => (all << 32n) | BigInt(word), 0n), flags: flagWord[0] };
  }
}
