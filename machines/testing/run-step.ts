// The arguments of a test's `run` step.
import type { Design } from "../../compiler/design.ts";
import { Given } from "../../compiler/elaborate/arguments.ts";
import { countOf, stringOf } from "../../compiler/elaborate/conversions.ts";
import type { Site } from "../../compiler/elaborate/site.ts";
import type { Machine } from "../../compiler/machine.ts";
import { fail } from "../../hdl/diagnostics.ts";
import { resolvePath } from "../../hdl/files.ts";
import type { TestDeclaration, TestStep } from "../../hdl/syntax.ts";
import { dialectOf, neededParameters } from "../dialects.ts";
import type { Options } from "../toolchain/setup.ts";

export type RunStep = TestStep & { kind: "run" };

interface Run {
  readonly path: string;
  readonly options: Options;
  readonly input: string;
  readonly limit: number;
}

const USUAL_LIMIT = 10_000_000;

export function readRunStep(site: Site, { args, span }: RunStep, machine: Machine | undefined): Run {
  const declared = dialectOf(machine).options ?? {};
  const given = new Given(
    site,
    { kind: "call", span, args, callee: { kind: "name", name: "run", span } },
    ["program"],
    ["input", "cycles", ...Object.keys(declared)],
  );
  const pathOf = (name: string): string => resolvePath(span.source.path, given.read(name, stringOf));
  const options = Object.entries(declared)
    .filter(([name]) => given.has(name))
    .map(([name, { kind }]) => [name, [kind === "file" ? pathOf(name) : given.read(name, stringOf)]]);
  return {
    path: pathOf("program"),
    options: Object.fromEntries(options),
    input: given.option("input", stringOf) ?? "",
    limit: given.option("cycles", (value, at) => countOf(value, at, "the number of cycles", 1, 2 ** 40)) ?? USUAL_LIMIT,
  };
}

/** The parameters that a test's programs call for. Only outermost steps with plain text count, as no loop has run. */
export function parametersFor(site: Site, { steps }: TestDeclaration, design: Design): Record<string, string> {
  if (!dialectOf(design.machine).parameters) return {};
  let chosen: Record<string, string> | undefined;
  for (const step of steps) {
    if (step.kind !== "run") continue;
    const args = step.args.filter(({ name }) => name?.name !== "input" && name?.name !== "cycles");
    if (args.some(({ value }) => value.kind !== "text")) continue;
    const { path, options } = readRunStep(site, { ...step, args }, design.machine);
    const needed = neededParameters(design, options, path);
    if (chosen && JSON.stringify(needed) !== JSON.stringify(chosen))
      fail("bad-value", step.span, "this run needs other hardware than the one above it", "give it a test of its own");
    chosen = needed;
  }
  return chosen ?? {};
}
