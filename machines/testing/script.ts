// Plays the steps of one `test` block.

import { countOf, fit, timeOf, wordOf } from "../../compiler/elaborate/conversions.ts";
import { evaluate, evaluateConstant, isTrue, rounds } from "../../compiler/elaborate/expressions.ts";
import { Names, type Provider, Round } from "../../compiler/elaborate/names.ts";
import type { Site } from "../../compiler/elaborate/site.ts";
import { checkShape } from "../../compiler/elaborate/tables.ts";
import { rootOf } from "../../compiler/elaborate/targets.ts";
import type { Logic } from "../../compiler/logic.ts";
import type { Netlist } from "../../compiler/netlist.ts";
import { constantOf } from "../../compiler/nets.ts";
import { bits, type Type } from "../../compiler/types.ts";
import { fail, LatchworkError } from "../../hdl/diagnostics.ts";
import { type Span, textOf } from "../../hdl/source.ts";
import type { Expression, Table, TestStep } from "../../hdl/syntax.ts";
import { EventSimulator } from "../../runtime/event/event-simulator.ts";
import { isClocked } from "../../runtime/rows.ts";
import type { Simulator } from "../../runtime/simulator.ts";
import { targetOf } from "../dialects.ts";
import { Computer, type ComputerOptions } from "../toolchain/computer.ts";
import { readProgram } from "../toolchain/object-code.ts";
import type { Target } from "../toolchain/target.ts";
import { Bench } from "./bench.ts";
import { check } from "./expectation.ts";
import { type RunStep, readRunStep } from "./run-step.ts";
import { readable, results, settable } from "./wires.ts";

export class Script {
  /** How many expectations it has come to. */
  checks = 0;
  private readonly bench: Bench;
  private readonly targets: Provider;
  private computer?: Computer;

  /** `file` evaluates among the names of the test's file. */
  constructor(
    private readonly file: Site,
    private readonly netlist: Netlist,
    private readonly start: () => Simulator,
  ) {
    this.bench = new Bench(start());
    this.targets = settable(netlist);
    if (netlist.design.machine) this.boot(targetOf(netlist), { simulator: this.bench.simulator, input: "" });
    else this.bench.applyInputs();
  }

  play(steps: readonly TestStep[]): void {
    const wires = new Names(this.file.names, readable(this.bench));
    const names = this.computer
      ? new Names(
          wires,
          results(() => this.computer as Computer),
        )
      : wires;
    try {
      this.block(steps, this.file.within(names));
    } finally {
      // A check that was put off came before whatever went wrong since.
      this.bench.flush();
    }
  }

  private boot(target: Target, options: ComputerOptions): Computer {
    this.computer = new Computer(target, options);
    this.bench.adopt(this.computer.simulator);
    return this.computer;
  }

  private block(steps: readonly TestStep[], outer: Site): void {
    let site = outer;
    for (const step of steps) {
      if ("name" in step)
        site = site.within(new Round(site.names, step.name.name, evaluateConstant(site, step.value), 0));
      else this.step(step, site);
    }
  }

  private step(step: TestStep, site: Site): void {
    if (step.kind === "assign") this.set(site, step.target, step.value);
    else if (step.kind === "expect")
      this.expect(site, step.condition, textOf(step.condition.span), step.condition.span);
    else if (step.kind === "table") this.table(site, step);
    else if (step.kind === "if") this.block(isTrue(site, step.condition) ? step.body : step.otherwise, site);
    else if (step.kind === "for")
      for (const round of rounds(site, step.variable, step.over)) this.block(step.body, site.within(round));
    else if (step.kind === "tick")
      this.tick(
        step.count ? countOf(evaluate(site, step.count), step.count.span, "the number of cycles", 0, 2 ** 40) : 1,
        step.span,
      );
    else if (step.kind === "run") this.run(site, step);
    else if (step.kind === "wait") {
      const { simulator } = this.bench;
      if (!(simulator instanceof EventSimulator))
        fail("wrong-engine", step.span, "the cycle engine has no delays to wait for", "leave out `--engine cycle`");
      simulator.advance(timeOf(evaluate(site, step.time), step.time.span));
      this.bench.hold();
    }
  }

  private set(site: Site, target: Expression, source: Expression): void {
    const valueFor = (type: Type): Logic =>
      constantOf(
        fit(evaluateConstant(site, source, type), type, source.span, `\`${textOf(target.span)}\``).nets,
      ) as Logic;
    const root = rootOf(target);
    const wire = root && this.targets.get(root.name);
    const register =
      target.kind === "name" ? this.computer?.wiring.registers.find(({ name }) => name === target.name) : undefined;
    if (register) {
      this.computer?.writeRegister(register, valueFor(bits(register.width)).value);
      return;
    }
    if (root && !wire) evaluate(site, root);
    if (!root || !wire)
      fail("bad-target", target.span, "a test cannot set this", "name an input, a flip-flop or a memory's word");
    const place = site.within(
      new Names(site.names, { get: (name) => (name === root.name ? wire : undefined), names: () => [] }),
    );
    const base = target.kind === "index" ? evaluate(place, target.base) : undefined;
    if (target.kind === "index" && base?.kind === "memory") {
      const address = countOf(evaluate(site, target.index), target.index.span, "an address", 0, base.memory.words - 1);
      this.bench.store(base.index ?? 0, address, valueFor(base.memory.type));
    } else {
      const { type, nets } = wordOf(evaluate(place, target), target.span);
      const value = valueFor(type);
      this.at(target.span, () => this.bench.set(nets, value), true);
    }
  }

  /** Gives a place to a fault that has none, or with `always` to any. */
  private at(span: Span, action: () => void, always = false): void {
    try {
      action();
    } catch (error) {
      if (!(error instanceof LatchworkError)) throw error;
      throw new LatchworkError(error.diagnostics.map((one) => ({ ...one, span: always ? span : (one.span ?? span) })));
    }
  }

  private expect(site: Site, condition: Expression, text: string, span: Span): void {
    this.checks++;
    const inputs = this.netlist.inputs.map(
      ({ name }): Expression => ({
        kind: "name",
        name,
        span: { source: { path: span.source.path, text: name }, start: 0, end: name.length },
      }),
    );
    this.bench.ask(() => check(site, condition, text, span, inputs));
  }

  private tick(cycles: number, span: Span): void {
    if (!isClocked(this.netlist))
      fail("no-clock", span, "there is no clock to tick", "name the clock input `clk`, or set it by hand");
    this.at(span, () => (this.computer ? this.computer.run(cycles) : this.bench.simulator.tick(cycles)));
    if (this.computer?.stop?.reason === "error") throw new LatchworkError(this.computer.stop.diagnostics);
  }

  private table(site: Site, table: Table): void {
    const pulses = !table.inputs.some((input) => rootOf(input)?.name === "clk") && isClocked(this.netlist);
    for (const row of table.rows) {
      const { inputs, outputs } = checkShape(table, row);
      if (!inputs) fail("table-shape", row.span, "a test's table has no `else`", "give the inputs");
      for (const [i, cell] of inputs.entries()) if (cell.kind !== "anything") this.set(site, table.inputs[i], cell);
      for (const [i, right] of outputs.entries()) {
        const left = table.outputs[i];
        const text = `${textOf(left.span)} == ${textOf(right.span)}`;
        if (right.kind !== "anything")
          this.expect(site, { kind: "binary", operator: "==", left, right, span: right.span }, text, right.span);
      }
      if (pulses) this.tick(1, row.span);
    }
  }

  private run(site: Site, step: RunStep): void {
    const { span } = step;
    const { path, options, input, limit } = readRunStep(site, step, this.netlist.design.machine);
    this.at(span, () => {
      const target = targetOf(this.netlist, options);
      const program = readProgram(site.compilation.files, path, target);
      const computer = this.boot(target, { program, input, simulator: this.start() });
      computer.run(limit);
      if (computer.stop?.reason === "error") throw new LatchworkError(computer.stop.diagnostics);
      if (!computer.stop)
        fail(
          "test-failed",
          span,
          `the program did not halt in ${limit} cycles`,
          "mend it, or allow more with `cycles: N`",
        );
    });
  }
}
