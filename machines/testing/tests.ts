// Finds the `test` blocks of a file, and what each one tests.
import type { Design } from "../../compiler/design.ts";
import { sortArguments, withoutSpreads } from "../../compiler/elaborate/arguments.ts";
import { Compilation, type Unit } from "../../compiler/elaborate/compilation.ts";
import { fromArgument, fromSetting } from "../../compiler/elaborate/parameters.ts";
import { Site } from "../../compiler/elaborate/site.ts";
import { designOf, subjectNamed } from "../../compiler/elaborate/tops.ts";
import { flatten } from "../../compiler/flatten.ts";
import type { Netlist } from "../../compiler/netlist.ts";
import { fail } from "../../hdl/diagnostics.ts";
import type { Files } from "../../hdl/files.ts";
import { canBeTop, type TestDeclaration } from "../../hdl/syntax.ts";
import { createSimulator } from "../../runtime/simulate.ts";
import type { Engine, Simulator } from "../../runtime/simulator.ts";
import { parametersFor } from "./run-step.ts";
import { Script } from "./script.ts";

export interface TestOptions {
  readonly files: Files;
  /** Changes each design before it is tested, as lowering does. */
  readonly prepare?: (design: Design) => Design;
  /** `usual` is the engine that the test needs. */
  readonly simulate?: (netlist: Netlist, usual: Engine) => Simulator;
}

export interface TestCase {
  readonly title: string;
  /** Throws a `LatchworkError` if it fails. */
  run(): void;
}

/** Whether a script speaks of time, or of unknown or floating bits. */
function needsEvents(node: unknown): boolean {
  if (typeof node !== "object" || node === null) return false;
  if ("kind" in node && (node.kind === "wait" || ("unknown" in node && node.unknown !== 0n))) return true;
  return Object.entries(node).some(([key, inner]) => key !== "span" && needsEvents(inner));
}

function designFor(site: Site, { tree, names }: Unit, test: TestDeclaration): Design {
  const above = tree.declarations.slice(0, tree.declarations.indexOf(test));
  const subject = test.subject ?? above.filter(canBeTop).at(-1)?.name;
  if (!subject) fail("no-module", test.span, "there is no module above this test", "name one with `for Module`");
  const { named } = withoutSpreads(sortArguments(site, test.args, true), "a test");
  const overrides = new Map(Array.from(named, ([name, item]) => [name, fromArgument(name, item)]));
  const found = subjectNamed(names, subject.name, subject.span);
  const usual = designOf(site.compilation, names, found, overrides, subject.span);
  const needed = Object.entries(parametersFor(site, test, usual)).filter(([name]) => !overrides.has(name));
  for (const [name, text] of needed) overrides.set(name, fromSetting(name, text));
  return needed.length > 0 ? designOf(site.compilation, names, found, overrides, subject.span) : usual;
}

/** Throws a `LatchworkError` if the file does not compile. */
export function testsIn(path: string, { files, prepare = (design) => design, simulate }: TestOptions): TestCase[] {
  const compilation = new Compilation(files);
  const { problems } = compilation;
  const { site, subjects } = problems.conclude(() => {
    const unit = compilation.load(path);
    for (const fault of unit.tree.diagnostics) problems.add(fault);
    const site = new Site(compilation, unit.names);
    const tests = unit.tree.declarations.filter((one) => one.kind === "test");
    return { site, subjects: problems.each(tests, (test) => ({ test, design: designFor(site, unit, test) })) };
  });
  return subjects.map(({ test, design }) => ({
    title: test.title,
    run(): void {
      const netlist = flatten(prepare(design));
      const engine = needsEvents(test.steps) ? "event" : "cycle";
      const script = new Script(
        site,
        netlist,
        () => simulate?.(netlist, engine) ?? createSimulator(netlist, { engine }),
      );
      problems.conclude(() => {
        script.play(test.steps);
        return script;
      });
      if (script.checks === 0)
        fail("empty-test", test.span, "this test checks nothing", "add an `expect` or a `table`");
    },
  }));
}
