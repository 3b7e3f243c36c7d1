import { type Command, Option } from "commander";
import { fail } from "../../hdl/diagnostics.ts";
import { readSource } from "../../hdl/files.ts";
import { explain, explanationText } from "../../machines/parts/fpu/explain.ts";
import { operandBits } from "../../machines/parts/fpu/notation.ts";
import { calculate, type Operation, operationNamed, unitFor, widthOf } from "../../machines/parts/fpu/unit.ts";
import { readOperands, vectorLine } from "../../machines/parts/fpu/vectors.ts";
import { createSimulator } from "../../runtime/simulate.ts";
import type { Engine } from "../../runtime/simulator.ts";
import { addExamples } from "../arguments.ts";
import { runInSlices } from "../progress.ts";
import type { Terminal } from "../terminal.ts";

interface Options {
  readonly round: string;
  readonly divider: string;
  readonly tininess: string;
  readonly engine?: Engine;
  readonly vectors?: string;
  readonly json?: boolean;
}

function operandOf(text: string, { from }: Operation): bigint {
  const integer = /^([+-]?\d+|0x[\da-f]+|0b[01]+)$/i.test(text) ? BigInt(text) : undefined;
  const fits = integer !== undefined && integer >= -(2 ** 31) && integer < (/^0[xb]/i.test(text) ? 2 ** 32 : 2 ** 31);
  const bits = from ? operandBits(text, from) : fits ? BigInt.asUintN(32, integer) : undefined;
  const help = from
    ? `write a decimal such as 1.5e3, inf or nan; ${widthOf(from)} raw bits after 0x; or sign:exponent:fraction in binary, with ${from.exponent} bits of exponent`
    : "write a signed integer of 32 bits";
  return bits ?? fail("bad-value", undefined, `\`${text}\` is not an operand of this format`, help);
}

export function define(command: Command, terminal: Terminal): void {
  const choice = (flags: string, about: string, values: string[]): Option =>
    new Option(flags, about).choices(values).default(values[0]);
  command
    .description("Run one IEEE 754 operation through the floating-point unit's netlist, and explain each step.")
    .argument(
      "<operation>",
      "f32 or f64 with _add, _sub, _mul, _div, _sqrt, _eq, _lt or _le; or such as f64_to_f32, i32_to_f32",
    )
    .argument("[operands...]", "decimal, raw bits after 0x, or sign:exponent:fraction in binary; put -- before -inf")
    .addOption(choice("--round <mode>", "the rounding mode", ["near_even", "minMag", "min", "max"]))
    .addOption(choice("--divider <kind>", "how to divide", ["recurrence", "newton"]))
    .addOption(choice("--tininess <when>", "judge underflow after or before rounding", ["after", "before"]))
    .addOption(new Option("--engine <name>", "the engine to run it on").choices(["event", "cycle"]))
    .option("--vectors <file>", "take the operands from each line, and print lines in TestFloat's format")
    .option("--json", "print one object: the result, the flags and the stages")
    .action(async (name: string, texts: string[], options: Options) => {
      const operation = operationNamed(name);
      if (texts.length !== (options.vectors ? 0 : operation.operands))
        command.error(
          `error: ${name} takes ${operation.operands === 1 ? "one operand" : "two operands"}, or else --vectors`,
        );
      if (options.vectors && options.json) command.error("error: --vectors prints TestFloat's format, not JSON");
      const rows = options.vectors
        ? readOperands(readSource(terminal.files, options.vectors), operation)
        : [texts.map((text) => operandOf(text, operation))];
      const simulator = createSimulator(unitFor(operation, { ...options, files: terminal.files }), options);
      const outcomes = calculate(simulator, operation, options.round.replace("Mag", "_mag"), rows);
      if (!options.vectors) {
        const [{ result, flags }] = outcomes;
        const stages = explain(simulator, simulator.netlist.top);
        const fields = { result: `0x${result.toString(16)}`, flags, stages };
        return terminal.out(options.json ? `${JSON.stringify(fields)}\n` : explanationText(stages));
      }
      let done = 0;
      let text = "";
      await runInSlices(terminal, {
        advance(amount) {
          for (const end = Math.min(rows.length, done + amount); done < end; done++)
            text += vectorLine(operation, rows[done], outcomes.next().value);
          return done < rows.length;
        },
        describe: () => `${done} of ${rows.length} vectors`,
        flush() {
          terminal.out(text);
          text = "";
        },
      });
    });
  addExamples(
    command,
    "fp f32_add 1.5 0x3dcccccd",
    "fp f64_div 1 3 --divider newton",
    "fp f64_mul --round min --vectors cases.txt",
  );
}
